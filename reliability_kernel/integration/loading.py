"""The stress that a population's flaws feel at sample points, and the temperature there."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliability_kernel.arrays import Booleans, Floats, Integers
from reliability_kernel.compiled import TINY, inline, kernel, larger
from reliability_kernel.criteria.principal import by_component, principal_stresses
from reliability_kernel.laws.population import Population
from reliability_kernel.meshes.mesh import Field
from reliability_kernel.meshes.part import Vector
from reliability_kernel.meshes.sampling import Samples, cross, unit
from reliability_kernel.units import Units

# Within this sine of the normal, a grinding direction says nothing about the marks on a face.
END_ON = 0.02


@dataclass(frozen=True, eq=False)
class State:
    """One solved step: ``stress`` times ``factor``, and the temperature, in the model's units."""

    stress: Field
    temperature: Field | float | None = None
    factor: float = 1.0

    @property
    def sign(self) -> float:
        """Of the factor. The principal stresses follow the rest of it in proportion."""
        return -1.0 if self.factor < 0 else 1.0


@dataclass(frozen=True, eq=False)
class PointStates:
    """Stress by state, component and point, and temperature by state and point, in card units.

    The components are in a frame that is fixed in the material, or are the ``principal`` stresses.
    """

    stress: Sequence[Floats]
    temperature: Sequence[Floats | None]
    principal: bool = False

    @classmethod
    def joined(cls, parts: Sequence["PointStates"]) -> "PointStates":
        stress = zip(*(part.stress for part in parts), strict=True)
        temperature = zip(*(part.temperature for part in parts), strict=True)
        return cls(
            [np.hstack(each) for each in stress],
            [None if each[0] is None else np.hstack(each) for each in temperature],
        )

    def of(self, points: Integers | Booleans) -> "PointStates":
        return PointStates(
            [np.ascontiguousarray(each[:, points]) for each in self.stress],
            [None if each is None else each[points] for each in self.temperature],
            self.principal,
        )


@dataclass(frozen=True, eq=False)
class Loading:
    """The ``states`` of a model, as one population feels them."""

    states: Sequence[State]
    population: Population
    model_units: Units
    card_units: Units

    @property
    def nodal(self) -> bool:
        """Whether the state at a node is the same from every piece around it."""
        return self.population.site == "volume" and self._locations == {"node"}

    @property
    def even(self) -> bool:
        """Whether the state is the same all over each piece."""
        return self.population.site == "volume" and self._locations == {"cell"}

    @cached_property
    def _locations(self) -> set[str]:
        fields = [each for state in self.states for each in (state.stress, state.temperature)]
        return {each.location for each in fields if isinstance(each, Field)}

    def at(self, samples: Samples) -> PointStates:
        stress = [samples.values(each.stress, self._factor(each)) for each in self.states]
        if self.population.site != "volume":
            stress = self.projected(stress, samples)
        temperature = [
            samples.values(each)[0] if isinstance(each, Field) else each
            for each in (state.temperature for state in self.states)
        ]
        return PointStates(stress, [self._converted(each, len(samples)) for each in temperature])

    def at_nodes(self, nodes: slice | Integers) -> PointStates:
        """Only for a ``nodal`` loading."""
        stress = [
            by_component(each.stress.values[nodes], self._factor(each)) for each in self.states
        ]
        temperature = [
            each.values[nodes].astype(float) if isinstance(each, Field) else each
            for each in (state.temperature for state in self.states)
        ]
        return PointStates(
            stress, [self._converted(each, stress[0].shape[1]) for each in temperature]
        )

    def _factor(self, state: State) -> float:
        return float(state.factor * self.model_units.stress_factor(self.card_units))

    def _converted(self, temperature: Floats | float | None, count: int) -> Floats | None:
        if temperature is None:
            return None
        values = temperature if isinstance(temperature, np.ndarray) else np.full(count, temperature)
        return self.model_units.convert_temperature(
            values.astype(float, copy=False), self.card_units
        )

    def projected(self, stress: list[Floats], samples: Samples) -> list[Floats]:
        if self.population.site == "edge":
            return [_along_edge(each, samples.tangents[0]) for each in stress]
        first, other = samples.tangents[:2]
        normal = cross(first, other)
        if not self.population.directional:
            return [_in_surface(each, first, normal) for each in stress]
        across = cross(unit(normal), self._grinding_marks(samples))
        unmarked = (across**2).sum(axis=0) < END_ON**2
        first = np.where(unmarked, first, across)
        projected = [_in_surface(each, first, normal) for each in stress]
        if unmarked.any():  # Take the marks to lie across the highest tension.
            for each in projected:
                each[:2, unmarked] = principal_stresses(each)[:, unmarked]
                each[2, unmarked] = 0.0
        return projected

    def _grinding_marks(self, samples: Samples) -> Floats:
        given = self.population.grinding_direction or self.population.grinding_axis
        vector = np.repeat(np.array(given)[:, None], len(samples), axis=1)
        circling = self.population.grinding_axis is not None
        return unit(cross(vector, samples.positions) if circling else vector)


@inline
def _unit_at(vectors: Floats, i: int) -> Vector:
    x, y, z = vectors[0, i], vectors[1, i], vectors[2, i]
    inverse = 1.0 / larger(math.sqrt(x * x + y * y + z * z), TINY)
    return x * inverse, y * inverse, z * inverse


@inline
def _between(stress: Floats, i: int, a: Vector, b: Vector) -> float:
    """a·σ·b."""
    xy, yz, xz = stress[3, i], stress[4, i], stress[5, i]
    return (
        a[0] * (stress[0, i] * b[0] + xy * b[1] + xz * b[2])
        + a[1] * (xy * b[0] + stress[1, i] * b[1] + yz * b[2])
        + a[2] * (xz * b[0] + yz * b[1] + stress[2, i] * b[2])
    )


@kernel
def _along_edge(stress: Floats, tangent: Floats) -> Floats:
    out = np.empty((1, stress.shape[1]))
    for i in range(stress.shape[1]):
        along = _unit_at(tangent, i)
        out[0, i] = _between(stress, i, along, along)
    return out


@kernel
def _in_surface(stress: Floats, first: Floats, normal: Floats) -> Floats:
    """The components 11, 22 and 12, with the axis 1 along ``first``."""
    out = np.empty((3, stress.shape[1]))
    for i in range(stress.shape[1]):
        a, n = _unit_at(first, i), _unit_at(normal, i)
        b = n[1] * a[2] - n[2] * a[1], n[2] * a[0] - n[0] * a[2], n[0] * a[1] - n[1] * a[0]
        out[0, i], out[1, i] = _between(stress, i, a, a), _between(stress, i, b, b)
        out[2, i] = _between(stress, i, a, b)
    return out

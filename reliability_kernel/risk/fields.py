"""Checking a model's fields, and reading their extremes over the cells that count."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from reliability_kernel.arrays import Booleans, Floats
from reliability_kernel.compiled import kernel, smaller
from reliability_kernel.criteria.principal import (
    by_component,
    principal_between,
    principal_stresses,
)
from reliability_kernel.errors import InputError, unknown_name
from reliability_kernel.integration.loading import State
from reliability_kernel.meshes.cells import describe_cell
from reliability_kernel.meshes.kept import KeptField, kept
from reliability_kernel.meshes.mesh import Field, Location, Mesh, float_kind, kernel_array
from reliability_kernel.meshes.model import Model
from reliability_kernel.meshes.nodes import all_within, greatest, least, rows_used
from reliability_kernel.meshes.patch import Patch
from reliability_kernel.risk.summary import NO_RANGE, Range, span
from reliability_kernel.threads import in_parallel, slices, unlocked_cache
from reliability_kernel.units import SI, Units

# Cubes of a stress must not overflow. Solvers also write numbers this large to mean "no value".
_LARGEST = 1e30
_BLOCK = 500

_USED: "WeakKeyDictionary[Patch, dict[Location, Booleans | slice]]" = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Envelope:
    """The highest principal stress over some states: by cell, by face, and in all.

    ``peak_temperature`` and ``peak_state`` belong to ``peak``; ``least`` is the lowest stress.
    """

    by_cell: Floats
    by_face: list[Floats]
    peak: float
    peak_state: int
    peak_temperature: float | None
    least: float
    temperature_range: Range


def checked_state(mesh: Mesh, cells: list[Patch], state: State, units: Units) -> State:
    """``state`` in the layout of the kernels, once it is known to be finite on ``cells``."""
    if np.ndim(state.stress.values) != 2 or np.shape(state.stress.values)[1] != 6:
        raise InputError(
            "The stress must be a tensor with the six components xx, yy, zz, xy, yz, xz. A scalar "
            "such as von Mises stress cannot say which flaws open; choose the stress tensor."
        )
    stress = _checked_field(mesh, cells, state.stress, "stress")
    temperature = state.temperature
    if isinstance(temperature, Field):
        if np.size(temperature.values) != len(temperature.values):
            raise InputError("The temperature must have one component. Choose another array.")
        if np.ndim(temperature.values) != 1:
            temperature = Field(np.ravel(temperature.values), temperature.location)
        temperature = _checked_field(mesh, cells, temperature, "temperature")
    elif temperature is not None and not abs(temperature) < _LARGEST:
        raise InputError(f"The temperature is {temperature}. Give a finite number.")
    everywhere = partial(_range, temperature, lambda location: slice(None))
    coldest = kept(temperature, mesh, "range", everywhere)[0]
    if not units.convert_temperature(coldest, SI) >= 0:  # It may lie outside the cells.
        coldest = _range(temperature, partial(_rows_used, mesh, cells))[0]
    if units.convert_temperature(coldest, SI) < 0:
        raise InputError(
            f"The temperature falls to {coldest:g} {units.temperature}, below absolute zero. "
            "Check the temperature array and its unit."
        )
    return State(stress, temperature, state.factor)


def _rows_used(mesh: Mesh, cells: list[Patch], location: Location) -> Booleans | slice:
    """``rows_used`` as an index, kept while the patches live."""
    known = _USED.setdefault(cells[0], {}) if len(cells) == 1 else {}
    if location not in known:
        used = rows_used(mesh, cells, location)
        known[location] = slice(None) if used.all() else used
    return known[location]


def _range(
    temperature: Field | float | None, used: Callable[[Location], Booleans | slice]
) -> Range:
    if temperature is None:
        return NO_RANGE
    if not isinstance(temperature, Field):
        return float(temperature), float(temperature)
    values = temperature.values[used(temperature.location)]
    return (float(values.min()), float(values.max())) if len(values) else NO_RANGE


def envelope(mesh: Mesh, cells: list[Patch], faces: list[Patch], states: list[State]) -> Envelope:
    by_cell: Floats = np.zeros(mesh.cell_count)
    by_face = [np.full(len(each), -np.inf) for each in faces]
    peak, lowest, peak_state, peak_temperature, temperature = -np.inf, np.inf, 0, None, NO_RANGE
    used = partial(_rows_used, mesh, cells)
    for number, state in enumerate(states):
        extremes = _Extremes(mesh, state, used(state.stress.location))
        lowest = min(lowest, extremes.least(cells[0])) if cells else lowest
        for patch, known in zip(faces, by_face, strict=True):
            np.maximum(known, extremes.highest(patch), out=known)
        for patch in cells:
            found = extremes.highest(patch)
            if number:
                by_cell[patch.cells] = np.maximum(by_cell[patch.cells], found)
            elif len(patch) < mesh.cell_count:
                by_cell[patch.cells] = found
            else:
                by_cell = found
            if found[top := found.argmax()] > peak:
                peak, peak_state = float(found[top]), number
                peak_temperature = _temperature_at_peak(mesh, int(patch.parents[top]), state)
        if cells:
            own = partial(_range, state.temperature, used)
            temperature = span(temperature, kept(state.temperature, cells[0], "range", own))
    return Envelope(by_cell, by_face, peak, peak_state, peak_temperature, lowest, temperature)


@dataclass(frozen=True, eq=False)
class _Extremes:
    """The principal stresses of a state, which are found under a factor of 1 or -1 and scaled."""

    mesh: Mesh
    state: State
    used: Booleans | slice

    def highest(self, patch: Patch) -> Floats:
        """σ1 in each piece, as a new array."""
        stress, factor = self.state.stress, abs(self.state.factor)
        found = kept(
            stress,
            patch,
            ("highest", self.state.sign),
            lambda: greatest(self.mesh, patch, self._solved[0], stress.location),
        )
        return factor * found if factor != 1 or isinstance(stress, KeptField) else found

    def least(self, owner: Patch) -> float:
        """σ3 in the ``used`` rows."""
        found = kept(self.state.stress, owner, ("least", self.state.sign), lambda: self._solved[1])
        return abs(self.state.factor) * found

    @unlocked_cache
    def _solved(self) -> tuple[Floats, float]:
        values, sign = self.state.stress.values, self.state.sign
        highest = np.empty(len(values))
        counts = np.empty(0, bool) if isinstance(self.used, slice) else self.used

        def solve(rows: slice) -> float:
            return _extremes(values[rows], sign, counts[rows], highest[rows])

        return highest, min(in_parallel(solve, slices(len(values), 2**16)), default=np.inf)


@kernel
def _extremes(tensors: Floats, factor: float, used: Booleans, highest: Floats) -> float:
    """All rows are ``used`` if that is empty."""
    lowest = np.full(_BLOCK, np.inf)
    for start in range(0, len(tensors), _BLOCK):
        block = by_component(tensors[start : start + _BLOCK], factor)
        principal = principal_between(block, 0, block.shape[1])
        for k in range(block.shape[1]):
            row = np.uint64(start + k)
            highest[row] = principal[0, k]
            lowest[k] = smaller(
                principal[2, k] if not len(used) or used[row] else np.inf, lowest[k]
            )
    return float(lowest.min())


def _temperature_at_peak(mesh: Mesh, cell: int, state: State) -> float | None:
    if not isinstance(state.temperature, Field):
        return state.temperature
    slots = np.arange(mesh.offsets[cell], mesh.offsets[cell + 1])
    rows = {"node": mesh.connectivity[slots], "cell": np.full(len(slots), cell), "cell-node": slots}
    tensors = state.stress.values[rows[state.stress.location]]
    at_nodes = principal_stresses(by_component(tensors, float(state.factor)))[0]
    chosen = rows[state.temperature.location][at_nodes == at_nodes.max()]
    return float(state.temperature.values[chosen].mean())


def counted_patches(model: Model, patches: list[Patch], region: str | None = None) -> list[Patch]:
    """The pieces of the counted cells, and of those only the ones in ``region``."""
    if model.counted is not None:
        if np.shape(model.counted) != (model.mesh.cell_count,):
            raise InputError("The mask of counted cells needs one entry for each cell.")
        counted = np.asarray(model.counted, dtype=bool)
        patches = [patch.where(counted[patch.parents]) for patch in patches]
    if region is not None:
        if region not in model.regions:
            raise unknown_name("region", region, model.regions)
        marks = model.regions[region]
        _check_length(model.mesh, marks, f"region {region!r}")
        inside = np.asarray(marks.values, dtype=bool).astype(float)
        patches = [
            patch.where(least(model.mesh, patch.corners_only(), inside, marks.location) > 0)
            for patch in patches
        ]
    return [patch for patch in patches if len(patch)]


def _check_length(mesh: Mesh, field: Field, name: str) -> None:
    if len(field.values) != mesh.count_of(field.location):
        raise InputError(
            f"The {name} has {len(field.values)} values, but the mesh has "
            f"{mesh.count_of(field.location)} {field.location}s. Give it on the same mesh."
        )


def _checked_field(mesh: Mesh, cells: list[Patch], field: Field, name: str) -> Field:
    _check_length(mesh, field, name)
    values = kernel_array(field.values, float_kind(field.values))
    if not kept(field, mesh, "finite", partial(all_within, values, _LARGEST)):
        bad = ~(np.abs(values) < _LARGEST).reshape(len(values), -1).all(axis=1)
        hit = [
            patch.parents[greatest(mesh, patch, bad.astype(float), field.location) > 0]
            for patch in cells
        ]
        if count := sum(map(len, hit)):
            raise InputError(
                f"The {name} is NaN or infinite in {count} of the cells, first in "
                f"{describe_cell(mesh, int(np.concatenate(hit).min()))}. Export the result again, "
                "or leave that region out."
            )
    return field if values is field.values else Field(values, field.location)

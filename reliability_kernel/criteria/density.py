"""The density of risk in fast fracture: ρ = ⟨(σe/σ0)^m⟩ / k(m), in the material's units.

With a threshold σu, which only pia takes, each principal stress acts by its excess over σu.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from reliability_kernel.arguments import number_array, require_flag
from reliability_kernel.arrays import Booleans, Floats
from reliability_kernel.compiled import exp, inline, kernel, larger, log, smaller
from reliability_kernel.criteria.equivalent import across_grinding, criterion_of
from reliability_kernel.criteria.orientation import log_means, order_for
from reliability_kernel.criteria.principal import (
    COMPRESSION_RATIO,
    by_component,
    compression_dominated,
    principal_between,
    principal_stresses,
)
from reliability_kernel.criteria.table import TABLE_MODULI, MeanTable, look_up, mean_table
from reliability_kernel.errors import InputError, require_kind
from reliability_kernel.laws.population import Population
from reliability_kernel.meshes.mesh import kernel_array
from reliability_kernel.threads import run_in_parallel

# Points in one call of a kernel: enough that threads seldom wait for the GIL between calls, and few
# enough to stay in cache.
BATCH = 32000
_BLOCK = 1000


def risk_density(
    stress: ArrayLike,
    population: Population,
    temperature: ArrayLike | None = None,
    *,
    drop_compressive: bool = False,
) -> Floats:
    """Risk for each unit of volume, area or length, at each row of ``stress``.

    Surface flaws lie in the xy plane and edge flaws along x. All is in the population's units.

    Parameters
    ----------
    stress
        Rows of xx, yy, zz, xy, yz, xz.
    population
        The flaws.
    temperature
        One value, or one for each row. It is needed if the population's values vary with it.
    drop_compressive
        Give zero where the compression is over three times the tension, as CARES does.

    Examples
    --------
    >>> flaws = ck.Population(modulus=10, scale=600)
    >>> print(f"{ck.risk_density([300, 0, 0, 0, 0, 0], flaws)[0]:.2e}")
    9.77e-04
    """
    require_kind("population", population, Population, "a Population")
    require_flag("drop_compressive", drop_compressive)
    tensors = kernel_array(np.atleast_2d(number_array("stress", stress)), np.float64)
    if tensors.ndim != 2 or tensors.shape[1] != 6:
        raise InputError("Give the stress as rows of six components: xx, yy, zz, xy, yz, xz.")
    temperatures = None
    if temperature is not None:
        given = number_array("temperature", temperature)
        if given.shape not in ((), (1,), (len(tensors),)):
            raise InputError("Give one temperature, or one for each row of the stress.")
        temperatures = np.broadcast_to(given, len(tensors))
    law = FastFracture(population)
    density = np.empty(len(tensors))

    def evaluate(part: slice) -> None:
        components = by_component(tensors[part], 1.0)
        local = None if temperatures is None else np.array(temperatures[part], dtype=float)
        if not math.isfinite(components.sum() + (0.0 if local is None else local.sum())):
            raise InputError("A stress or temperature is NaN or infinite. Remove those rows.")
        found, compressive = law.at(_stress_on_flaws(components, population), local)
        density[part] = np.where(compressive, 0.0, found) if drop_compressive else found

    run_in_parallel(evaluate, len(tensors), BATCH)
    return density


def _stress_on_flaws(components: Floats, population: Population) -> Floats:
    """The components that act on the flaws, if the surface is the xy plane and the edge is x."""
    if population.site != "surface":
        return components if population.site == "volume" else components[:1]
    if not population.directional:
        return components[[0, 1, 3]]
    if population.grinding_direction is not None:
        y, x = population.grinding_direction[0], -population.grinding_direction[1]
    else:
        x, y, _ = population.grinding_axis or ()
    if x == 0 == y:
        raise InputError("The grinding direction or axis is normal to the xy plane. Turn it.")
    c, s = x / math.hypot(x, y), y / math.hypot(x, y)
    turn = [[c * c, s * s, 2 * c * s], [s * s, c * c, -2 * c * s], [-c * s, c * s, c * c - s * s]]
    return np.array(turn) @ components[[0, 1, 3]]


def tabulated(population: Population, key: str, temperature: Floats | None, count: int) -> Floats:
    """``Population.value_at`` for a batch of ``count`` points, and faster. B comes as ln B."""
    knots = _knots(population, key, temperature is None)
    return np.full(count, knots[1, 0]) if temperature is None else _interpolate(temperature, knots)


def _knots(population: Population, key: str, constant: bool) -> Floats:
    """A row of temperatures, and one of the values there."""
    form = np.log if key == "crack_constant" else np.array
    if constant or not population.varies(key):
        return np.array([[0.0], [form(population.value_at(key))]])
    return np.array([population.temperatures_of(key), form(getattr(population, key))], float)


class FastFracture:
    """One population's density, for batches of points."""

    def __init__(self, population: Population, moduli: tuple[float, float] | None = None) -> None:
        """Populations that differ can share one table of ``moduli``. Outside it, they have none."""
        self.population = population
        self._criterion = criterion_of(population)
        self._per_uniaxial = population.scale_reference == "uniaxial"
        on_principal_planes = population.criterion == "pia" or population.site == "edge"
        low, high = float(np.min(population.modulus)), float(np.max(population.modulus))
        least, most = moduli or TABLE_MODULI
        self._order = order_for(low, high)
        self._table = None
        self.oriented = not (on_principal_planes or population.directional)
        if (
            self.oriented
            and max(least, TABLE_MODULI[0]) <= low
            and high <= min(most, TABLE_MODULI[1])
        ):
            low, high = moduli or (low, high)
            self._table = mean_table(
                population.dimension, self._criterion, low, high, self._per_uniaxial
            )

    def at(
        self,
        stress: Floats,
        temperature: Floats | None,
        principal: Floats | None = None,
        log_factor: Callable[[Floats], Floats] | None = None,
    ) -> tuple[Floats, Booleans]:
        """The density, and whether compression dominates, for the stress that the flaws feel.

        ``log_factor`` scales each term of the density; it is given the stress in that term.
        """
        count = stress.shape[1]
        if log_factor is None and self._table is not None:
            laws = (
                _knots(self.population, key, temperature is None) for key in ("modulus", "scale")
            )
            given = np.zeros(count) if temperature is None else temperature
            known = stress if principal is None else np.ascontiguousarray(principal)
            return _by_table(self._table, known, principal is not None, given, *laws)
        modulus = tabulated(self.population, "modulus", temperature, count)
        scale = tabulated(self.population, "scale", temperature, count)
        principal = principal_stresses(stress) if principal is None else principal
        if self.oriented:
            terms, logs = principal[:1], self._log_means(principal, modulus)
        elif self.population.directional:
            terms, logs = across_grinding(stress, *self._criterion)[None], np.zeros(count)
        else:
            terms = principal
            logs = np.full(count, 0.0 if self._per_uniaxial else -math.log(len(principal)))
        if self.population.threshold is not None:
            if log_factor:  # The threshold comes off the strength that is needed, not the stress.
                terms = np.array([each * np.exp(log_factor(each) / modulus) for each in terms])
            terms = terms - tabulated(self.population, "threshold", temperature, count)
            log_factor = None
        density, *others = (
            _power(term, scale, modulus, logs + log_factor(term) if log_factor else logs)
            for term in terms
        )
        return sum(others, density), compression_dominated(principal[0], principal[-1])

    def _log_means(self, principal: Floats, modulus: Floats) -> Floats:
        if self._table is not None:
            return look_up(self._table, principal, modulus)
        ratios = principal[1:] / np.where(principal[0] > 0, principal[0], np.inf)
        logs = log_means(ratios, modulus[:, None], self._criterion, self._order)[:, 0]
        if self._per_uniaxial:
            moduli, which = np.unique(modulus, return_inverse=True)
            uniaxial = np.zeros((len(ratios), 1))
            logs -= log_means(uniaxial, moduli[None], self._criterion, self._order)[0, which]
        return logs


@kernel
def _by_table(
    table: MeanTable,
    stress: Floats,
    solved: bool,
    temperature: Floats,
    moduli: Floats,
    scales: Floats,
) -> tuple[Floats, Booleans]:
    """The usual case of ``FastFracture.at`` in one call, so that threads seldom need the GIL.

    If it is ``solved``, the ``stress`` has the principal stresses.
    """
    count = stress.shape[1]
    density, compressive = np.empty(count), np.empty(count, np.bool_)
    for start in range(0, count, _BLOCK):
        end = min(start + _BLOCK, count)
        principal = (
            _between(stress, start, end) if solved else principal_between(stress, start, end)
        )
        local = temperature[start:end]
        modulus, highest, lowest = _interpolate(local, moduli), principal[0], principal[-1]
        logs = look_up(table, principal, modulus)
        found = _power(highest, _interpolate(local, scales), modulus, logs)
        for k in range(end - start):
            density[np.uint64(start + k)] = found[k]
            compressive[np.uint64(start + k)] = lowest[k] < -COMPRESSION_RATIO * highest[k]
    return density, compressive


@inline
def _between(rows: Floats, start: int, end: int) -> Floats:
    """``rows[:, start:end].copy()``, which numba would not vectorise."""
    out = np.empty((len(rows), end - start))
    for row in range(len(rows)):
        for k in range(end - start):
            out[row, k] = rows[row, np.uint64(start + k)]
    return out


@kernel
def _interpolate(temperature: Floats, knots: Floats) -> Floats:
    """A sum of ramps, since that vectorises and a search does not."""
    table, values = knots[0], knots[1]
    out = np.full(len(temperature), values[0])
    for k in range(len(table) - 1):
        start, width = table[k], table[k + 1] - table[k]
        slope = (values[k + 1] - values[k]) / width
        for i in range(len(out)):
            out[i] += slope * smaller(larger(temperature[i] - start, 0.0), width)
    return out


@kernel
def _power(stress: Floats, scale: Floats, modulus: Floats, log_factor: Floats) -> Floats:
    out = np.empty(len(stress))
    for i in range(len(out)):
        value = exp(modulus[i] * log(stress[i] / scale[i]) + log_factor[i])
        out[i] = value if stress[i] > 0.0 else 0.0
    return out

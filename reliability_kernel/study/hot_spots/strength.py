"""Why a place is critical: which flaws lead there, how strong they are, and how near the stress is.

The local strength is the uniaxial stress at which one mm³, mm² or mm of the leading flaws breaks
with a probability of 63 %, in fast fracture at the local temperature.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliability_kernel.arrays import Floats, Integers
from reliability_kernel.compiled import kernel, larger
from reliability_kernel.criteria.density import tabulated
from reliability_kernel.criteria.scales import log_scale_ratio
from reliability_kernel.laws.population import Population
from reliability_kernel.meshes.kept import kept
from reliability_kernel.meshes.mesh import Field
from reliability_kernel.meshes.nodes import mean_and_peak
from reliability_kernel.meshes.patch import Patch
from reliability_kernel.risk.analysis import Analysis
from reliability_kernel.risk.fields import envelope
from reliability_kernel.risk.results import PieceRisk
from reliability_kernel.threads import in_parallel, slices
from reliability_kernel.units import Units

_IN_MM = Units()
_SAMPLES = 33
_BATCH = 2**16


class LocalStrengths(NamedTuple):
    """By cell, in the step in which ``stress_over_strength`` is highest; NaN where none counts.

    ``leading`` counts from 1 along the populations of all materials, and is 0 where there is no
    risk. The ``strength`` is then that of the material's first population.
    """

    leading: NDArray[np.int16]
    strength: NDArray[np.float32]
    stress_over_strength: NDArray[np.float32]


def local_strengths(pieces: Sequence[tuple[Analysis, PieceRisk]]) -> LocalStrengths:
    """Those of one mesh, with one of ``pieces`` for each material on it."""
    count, before = pieces[0][0].model.mesh.cell_count, 0
    leading = np.zeros(count, np.int16)
    strength, ratio = (np.full(count, np.nan, np.float32) for _ in range(2))
    found = LocalStrengths(leading, strength, ratio)
    for analysis, result in pieces:
        states = analysis.schedule.service_states()
        for state in states:
            stress = result.cells.max_principal_stress
            if len(states) > 1:
                stress = envelope(analysis.model.mesh, analysis.cells, [], [state]).by_cell
            keep = partial(_keep_worse, found, analysis, result, before, stress, state.temperature)
            batches = [(it, some) for it in analysis.cells for some in slices(len(it), _BATCH)]
            list(in_parallel(keep, batches))
        before += len(analysis.material.populations)
    return found


def _keep_worse(
    found: LocalStrengths,
    analysis: Analysis,
    result: PieceRisk,
    before: int,
    stress: Floats,
    temperature: Field | float | None,
    batch: tuple[Patch, slice],
) -> None:
    """Enter one step in some cells of a patch, wherever it is the worst so far."""
    (whole, some), populations, local = batch, analysis.material.populations, None
    patch = whole.where(some)
    places = _leading_places(populations, result, patch)
    if any(map(_varies, populations)):
        means = partial(_means, analysis, patch, temperature)
        local = kept(temperature, whole, ("means", some.start), means)
    here = np.empty(len(patch), np.float32)
    here[:] = strength_at(analysis, populations[0], local)
    for place, population in enumerate(populations[1:], 1):
        own = np.flatnonzero(places == place)
        theirs = local[own] if isinstance(local, np.ndarray) else local
        here[own] = strength_at(analysis, population, theirs)
    places += before + 1
    _enter(found, patch.parents, places, here, stress, result.cells.risk, result.cells.size)


@kernel
def _enter(
    found: LocalStrengths,
    cells: Integers,
    leading: Integers,
    strength: Floats,
    stress: Floats,
    risk: Floats,
    size: Floats,
) -> None:
    """``stress``, ``risk`` and ``size`` are for all cells, and the rest for each of ``cells``."""
    for i in range(len(cells)):
        cell = np.uint64(cells[i])
        found.leading[cell] = leading[i] if risk[cell] > 0.0 else 0
        ratio = np.float32(larger(stress[cell], 0.0)) / strength[i]
        if size[cell] > 0.0 and not found.stress_over_strength[cell] >= ratio:
            found.strength[cell], found.stress_over_strength[cell] = strength[i], ratio


def strength_at(
    analysis: Analysis, population: Population, temperature: Floats | float | None
) -> Floats:
    """The local strength at ``temperature``, both in the model's units."""
    units, card = analysis.model.units, analysis.material.units
    if temperature is not None:
        temperature = np.asarray(units.convert_temperature(np.asarray(temperature, float), card))
    if not _varies(population):
        temperature = None
    modulus, scale = (_value_at(population, key, temperature) for key in ("modulus", "scale"))
    size = _IN_MM.length_factor(card) ** population.dimension
    if size != 1:
        scale = scale * size ** (-1 / modulus)
    if population.scale_reference != "uniaxial":
        moduli = np.unique(
            np.linspace(np.min(population.modulus), np.max(population.modulus), _SAMPLES)
        )
        ratios = np.exp(log_scale_ratio(population, moduli, "uniaxial"))
        scale = scale * np.interp(modulus, moduli, ratios)
    return np.asarray((scale + population.threshold_at(temperature)) / units.stress_factor(card))


def _varies(population: Population) -> bool:
    return any(map(population.varies, ("modulus", "scale", "threshold")))


def _value_at(population: Population, key: str, temperature: Floats | None) -> Floats:
    if temperature is None or not temperature.ndim:
        return population.value_at(key, temperature)
    return tabulated(population, key, temperature, len(temperature))


def _leading_places(
    populations: Sequence[Population], result: PieceRisk, patch: Patch
) -> NDArray[np.int16]:
    places = np.zeros(len(patch), np.int16)
    most = np.zeros(len(patch))
    for place, each in enumerate(populations if len(populations) > 1 else ()):
        risk = result.population_risk.at(each.name, patch.cells)
        _keep_greater(most, places, risk, each.fraction or 1.0, place)
    return places


@kernel
def _keep_greater(most: Floats, places: Integers, risk: Floats, weight: float, place: int) -> None:
    for i in range(len(most)):
        places[i] = place if weight * risk[i] > most[i] else places[i]
        most[i] = larger(most[i], weight * risk[i])


def _means(
    analysis: Analysis, patch: Patch, temperature: Field | float | None
) -> Floats | float | None:
    """The mean over each cell's nodes."""
    if not isinstance(temperature, Field):
        return temperature
    mean, peak = np.empty(len(patch)), np.empty(len(patch))
    mean_and_peak(analysis.model.mesh, patch, temperature.values, temperature.location, mean, peak)
    return mean

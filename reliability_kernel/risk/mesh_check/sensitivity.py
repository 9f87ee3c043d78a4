"""The power of the stress by which a risk grows, which turns an error of one into the other's."""

from dataclasses import replace

import numpy as np

from reliability_kernel.arrays import Floats
from reliability_kernel.integration.loading import PointStates, State
from reliability_kernel.laws.population import Population
from reliability_kernel.life.properties import grows_with_cycles, grows_with_time
from reliability_kernel.life.schedule import Schedule
from reliability_kernel.meshes.patch import Patch
from reliability_kernel.meshes.sampling import Samples, gauss_points, node_points
from reliability_kernel.risk.analysis import Analysis
from reliability_kernel.risk.results import PieceRisk

_STEP = 1.02
_PIECES_TRIED = 3
# Just above a threshold the power has no limit, though the risk there soon stops following it.
_MOST_GAIN = 5.0


def stress_exponent(
    analysis: Analysis,
    population: Population,
    schedule: Schedule,
    piece: PieceRisk,
    patch: Patch,
    state: State,
) -> tuple[float, float]:
    """d ln R / d ln σ, about, and the most that it can still be at a far higher stress.

    ``patch`` holds much of the risk, and ``state`` loads it most.
    """
    mesh, risk = analysis.model.mesh, piece.population_risk.at(population.name, patch.parents)
    patch = patch.where(np.sort(np.argsort(-risk)[:_PIECES_TRIED]))
    centres = Samples(mesh, patch, gauss_points(patch.element, 1))
    temperature = analysis.loading(population, (state,)).at(centres).temperature[0]

    def value(key: str) -> float:
        return float(np.mean(population.value_at(key, temperature)))

    laws = [value("crack_exponent")] if schedule.duration and grows_with_time(population) else []
    if schedule.service[0].cyclic and grows_with_cycles(population):
        laws.append(value("cycle_exponent"))
    exponent = value("modulus") * max((n / (n - 2) for n in laws), default=1.0)
    schedule = schedule.for_population(population)
    if not laws and not schedule.screened and population.threshold is None:
        return exponent, exponent
    # Cracks may grow little, and a risk that is a difference grows faster than either of its terms.
    loading, density = analysis.history(population, schedule, piece.cells.max_principal_stress)
    nodes = loading.at(Samples(mesh, patch, node_points(patch.element)))
    lower, higher = (density(_scaled(nodes, each))[0].sum() for each in (1.0, _STEP))
    if not lower > 0:
        return _MOST_GAIN * exponent, exponent
    measured = np.log(max(higher / lower, 1.0)) / np.log(_STEP)
    measured = float(np.clip(measured, value("modulus"), _MOST_GAIN * exponent))
    return measured, min(measured, exponent)


def _scaled(states: PointStates, factor: float) -> PointStates:
    stress: list[Floats] = [factor * each for each in states.stress]
    return replace(states, stress=stress)

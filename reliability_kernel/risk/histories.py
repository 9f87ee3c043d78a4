"""The risk of a history, a proof test or cycles, without the full rule at every point."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reliability_kernel.integration.adaptive import Density, Integral, integrate
from reliability_kernel.integration.loading import Loading, PointStates
from reliability_kernel.integration.options import Options
from reliability_kernel.integration.sampled import Guess, Sample, corrected
from reliability_kernel.life.guide import GuideDensity
from reliability_kernel.life.history import HistoryDensity
from reliability_kernel.life.schedule import Phase, Schedule
from reliability_kernel.meshes.mesh import Mesh
from reliability_kernel.meshes.patch import Patch
from reliability_kernel.progress import Progress, stage
from reliability_kernel.risk.scouting import Survivors, add_hidden_slivers, scouted

# No sample reaches a tolerance below this, so the full rule is then taken everywhere.
LEAST_SAMPLED_TOLERANCE = 1e-4
_FULL_RULE_TOLERANCE = 1e-3
# The guide's share of the tolerance.
_GUIDE_SHARE = 0.5
# The order of the rule that looks for survivors at the nodes.
_SCOUTING_ORDER, _SCOUTING_COARSER = 3, 6
# Flaws on fixed planes are cheap, so beyond so many draws the full rule everywhere is quicker.
_LEAST_WORTHWHILE, _WORTHWHILE_A_PIECE = 10_000, 100


def sampled_history(
    mesh: Mesh,
    patches: Sequence[Patch],
    schedule: Schedule,
    loading: Loading,
    survey: PointStates,
    options: Options,
    negligible: float,
    progress: Progress,
) -> tuple[list[Integral], Sample | None]:
    """The risk of each piece, and the sample that it rests on.

    Where any risk is ``negligible``, the first sample is kept as it is.
    """

    def guide_of(own: Schedule) -> Density:
        return GuideDensity(own, loading, survey, options).above_threshold(loading.population)

    guide = guide_of(schedule)
    # It is taken at few points, so it can be finer than the tolerance asks.
    finer = replace(options, tolerance=min(options.tolerance, _FULL_RULE_TOLERANCE))
    full = HistoryDensity(schedule, loading, survey, finer)
    tolerance, start = options.tolerance, 0.0
    survivors = weight = doubtful = None
    weighted = list(patches)
    # A threshold, like screening, can leave risk in only a few places.
    if schedule.screened or loading.population.threshold is not None:
        start, proof = 0.5, None
        if schedule.proof.legs:
            instant = Phase(tuple(replace(leg, duration=0.0) for leg in schedule.proof.legs))
            proof = guide_of(replace(schedule, service=(instant,)))
        scout = full.at_order(_SCOUTING_ORDER, _SCOUTING_COARSER)
        report = stage(progress, 0, start)
        survivors = scouted(mesh, patches, loading, Survivors(guide, proof), scout, report)
        guide, shares = survivors.guide, survivors.shares
        weight, doubtful = np.concatenate(shares), np.concatenate(survivors.empty)
        weighted = [replace(it, size=it.size * w) for it, w in zip(patches, shares, strict=True)]
    end = start

    def guided(fraction: float) -> None:
        """The sample gets whatever the guide leaves of the whole."""
        nonlocal end
        end = start + (1 - start) * fraction
        progress(end)

    integrals = integrate(
        mesh,
        weighted,
        loading,
        guide,
        _GUIDE_SHARE * tolerance,
        guided,
        negligible if negligible < np.inf and doubtful is not None and not doubtful.all() else 0.0,
    )
    reached = end

    def sampled(fraction: float) -> None:
        nonlocal reached
        reached = end + (1 - end) * fraction
        progress(reached)

    worthwhile = np.inf
    if weight is not None and full.fixed_planes:
        worthwhile = max(_LEAST_WORTHWHILE, _WORTHWHILE_A_PIECE * len(weight))
    found = corrected(
        mesh,
        patches,
        loading,
        Guess(guide, integrals, weight, doubtful),
        full.ladder()[: None if negligible < np.inf else 1],
        tolerance,
        negligible,
        sampled,
        worthwhile,
    )
    if found is None:
        rest = stage(progress, reached, 1)
        found = integrate(mesh, list(patches), loading, full, tolerance, rest, negligible), None
    if survivors is not None:
        add_hidden_slivers(
            mesh, loading, survivors, full.ladder()[0], found[0], stage(progress, 1, 1)
        )
    return found

"""What fits of the stress show in a sample of cells, which is drawn by their risk.

So the work does not grow with the mesh, nor with the steps of a history: each cell is judged at
the step that loads it most.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import partial

import numpy as np

from reliability_kernel.arrays import Booleans, Floats, Integers
from reliability_kernel.criteria.equivalent import criterion_of
from reliability_kernel.criteria.principal import by_component, principal_stresses
from reliability_kernel.integration.loading import State
from reliability_kernel.laws.population import Population
from reliability_kernel.life.schedule import Schedule
from reliability_kernel.meshes.incidence import incidences_near
from reliability_kernel.meshes.mesh import Field, Mesh
from reliability_kernel.meshes.neighbours import Neighbourhoods, slots_of
from reliability_kernel.meshes.part import AXES
from reliability_kernel.meshes.patch import Patch
from reliability_kernel.meshes.patch_fit import PatchFit
from reliability_kernel.meshes.sampling import Samples, gauss_points
from reliability_kernel.risk.analysis import Analysis
from reliability_kernel.risk.mesh_check.borrowing import Gather, Loan, alone
from reliability_kernel.risk.mesh_check.exactness import has_few_patterns, is_from_formula, runs_on
from reliability_kernel.risk.mesh_check.fits import Kind, fits_of
from reliability_kernel.risk.mesh_check.sample import NO_SHARE, SAMPLE, sampled
from reliability_kernel.risk.mesh_check.sensitivity import stress_exponent
from reliability_kernel.risk.mesh_check.singularities import singularities, values_at
from reliability_kernel.risk.results import PieceRisk

_LARGEST_LOG = 40.0
# Two layers of cells give a variance of 0.2 across them.
_ONE_LAYER = 0.02
# A field is exact if it is shown to be for this share of the risk. The last cell of a row
# can't show it, and keeps at most this misfit in the logarithm of its risk.
_MOSTLY, _UNSHOWN = 0.75, 0.25


@dataclass(frozen=True, eq=False)
class Evidence:
    """A row for each of the sampled ``cells`` of one material. ``risk`` is what it stands for.

    The columns of ``gains`` are the logarithms of the cell's risk, over that assessed, with: the
    stress as the solver gave it; the fit of the lower degree; that of the higher; and the fit of
    values moved to their cells' centre. The columns of ``misfits`` are those of the lower and the
    higher degree, and of values moved half and all of the way, as shares of the stress.
    ``exponent`` is the power of the stress by which the risk grows. It falls to ``far_exponent``
    well above a threshold or a proof stress. A cell is ``blind`` if its neighbours are too few to
    show a change across it. For ``singular``, see ``singularities``.
    """

    kind: Kind
    cells: Integers
    risk: Floats
    position: Floats
    length: Floats
    exponent: Floats
    far_exponent: Floats
    gains: Floats
    misfits: Floats
    blind: Booleans
    singular: Integers

    @classmethod
    def joined(cls, pieces: Sequence["Evidence"]) -> "Evidence":
        names = [each.name for each in fields(cls)[1:]]
        columns = (np.concatenate([getattr(each, name) for each in pieces]) for name in names)
        return cls(pieces[0].kind, *columns)

    def where(self, rows: Booleans) -> "Evidence":
        return Evidence(self.kind, *(getattr(self, each.name)[rows] for each in fields(self)[1:]))

    def mean(self, values: Floats | Booleans) -> Floats:
        """Over the rows, weighted by risk."""
        return self.risk @ values / self.risk.sum()


def evidence_of(
    analysis: Analysis,
    schedule: Schedule,
    piece: PieceRisk,
    given: Schedule | None = None,
    gather: Gather = alone,
    emphasis: Floats | None = None,
) -> Evidence | None:
    """That on ``piece``, the risk of ``schedule``; None if it has no risk.

    If the stress of ``schedule`` was recovered, ``given`` is the same with the solver's. Cells
    are drawn by their risk, times any ``emphasis``. Under MPI, all ranks call this together.
    """
    mesh, total = analysis.model.mesh, float(piece.cells.risk.sum())
    assessed = schedule.service_states()
    states = given.service_states() if given else assessed
    loan = Loan.of(mesh, analysis.geometry.volume, analysis.model.counted, gather)

    def stresses(numbers: Integers) -> Iterator[tuple[int, Field]]:
        """Those of the states that any rank needs."""
        for number in np.unique(np.concatenate(gather(np.unique(numbers)))):
            yield number, loan.filled(states[number].stress)

    if not 0 < total < np.inf:
        for _ in stresses(np.zeros(0, int)):  # The other ranks borrow from this one.
            pass
        return None
    cells, risk = sampled(piece.cells.risk if emphasis is None else piece.cells.risk * emphasis)
    risk = risk if emphasis is None else risk / emphasis[cells]
    own = [patch.where(patch.rows_of(cells)) for patch in analysis.cells]
    main = max(own, key=lambda it: risk[np.searchsorted(cells, it.parents)].sum())
    governing, peak = _governing(mesh, cells, states)
    foremost = int(np.bincount(governing, risk).argmax())
    # Steps of one history are read alike. Where they are not, the foremost stands for the others.
    nodal = np.array([each.stress.location != "cell" for each in states])
    governing[nodal[governing] != nodal[foremost]] = foremost
    kind = Kind.of(main.element, states[foremost].stress.location)
    for incidence in incidences_near(mesh, analysis.geometry.volume, cells):
        around = loan.neighbourhoods(kind, incidence, cells)
        if incidence.covers(around.reach):
            break
    values = np.empty((*around.sites.shape, 6))
    for number, stress in stresses(governing):
        if len(rows := np.flatnonzero(governing == number)):
            values[rows] = states[number].factor * around.values(stress, rows)
    fits, moved, hidden = fits_of(kind, around, values)
    fitted = _Fitted(cells, around, [*fits, *moved[1:]], governing, peak)

    ratios, exponent = np.zeros((len(cells), 4)), np.zeros(len(cells))
    far_exponent, counted = np.zeros(len(cells)), np.zeros(len(cells))
    for population in analysis.material.populations:
        risk_at = partial(piece.population_risk.at, population.name)
        share = risk_at(cells) / piece.cells.risk[cells]
        if share.max() < NO_SHARE:
            continue
        drawn = (each.where(each.rows_of(cells)) for each in analysis.patches(population))
        patches = [each for each in drawn if len(each)]
        most = max(patches, key=lambda it: risk_at(it.parents).max())
        power, far = stress_exponent(analysis, population, schedule, piece, most, states[foremost])
        found = fitted.ratios(analysis, population, patches, power, assessed, states)
        ratios += share[:, None] * found
        exponent += share * power
        far_exponent += share * far
        counted += share
    kept = counted > 0
    counted[~kept] = 1.0
    gains = np.log(np.maximum(ratios / counted[:, None], np.exp(-_LARGEST_LOG)))
    misfits = np.transpose([each.misfit for each in (*fits, *(moved or fits[:1] * 2))])
    misfits = np.minimum(misfits / peak[:, None], 1.0)
    singular = singularities(analysis, cells, states, governing, peak, misfits[:, 2 - kind.degree])
    hidden = hidden / peak
    misfits = np.minimum(np.hypot(misfits, hidden[:, None]), 1.0)
    if not kind.by_cell and has_few_patterns(values):
        rows = np.searchsorted(cells, main.parents)
        exact = np.zeros(len(cells), bool)
        exact[rows] = runs_on(main, around, rows, values, peak)
        if risk @ exact > _MOSTLY * total:
            moving = 0.0 if is_from_formula(values) else gains[:, 3] - gains[:, 1]
            left = np.where(
                exact, 0.0, np.minimum(misfits[:, 0], _UNSHOWN / np.maximum(exponent, 1))
            )
            # A cell runs on across a wall that has no other, which proves nothing of a solver.
            left = left if is_from_formula(values) else np.maximum(left, np.minimum(hidden, 1.0))
            misfits[:, 2:] = np.maximum(misfits[:, 2:] - misfits[:, :1], 0.0) + left[:, None]
            gains[:, 1:], misfits[:, :2], singular[:] = gains[:, :1], left[:, None], 0
            gains[:, 3] += moving
    blind = np.full(len(cells), len(around.reach) < 3)
    if kind.by_cell:
        blind = _blind(analysis, around, around.places)
    elif kind is Kind.NODES_OF_LINEAR and not is_from_formula(values):
        # A solver's values at the nodes of such cells tell little more than those at their centres.
        blind |= _blind(analysis, around, around.places + around.shifts)
    evidence = Evidence(
        kind,
        cells,
        risk,
        around.origins,
        _edge_lengths(mesh, cells, own),
        exponent / counted,
        far_exponent / counted,
        gains,
        misfits,
        blind,
        singular,
    )
    return evidence.where(kept)


@dataclass(frozen=True, eq=False)
class _Fitted:
    """The ``fits`` around ``cells``, each at its ``governing`` state, whose stress is ``peak``."""

    cells: Integers
    around: Neighbourhoods
    fits: Sequence[PatchFit]
    governing: Integers
    peak: Floats

    def ratios(
        self,
        analysis: Analysis,
        population: Population,
        patches: Sequence[Patch],
        power: float,
        assessed: Sequence[State],
        given: Sequence[State],
    ) -> Floats:
        """By cell, the risk with the ``given`` stress and with each fit, over that ``assessed``.

        A sum of powers of the principal stresses is near enough to any density for a ratio.
        """
        mesh, loading = analysis.model.mesh, analysis.loading(population, ())
        sums = np.zeros((len(self.cells), 2 + len(self.fits)))
        for patch in patches:
            rule = gauss_points(patch.element, 5 if len(self.cells) < SAMPLE // 4 else 3)
            samples, rows = Samples(mesh, patch, rule), np.searchsorted(self.cells, patch.parents)
            places = self.around.local(samples.positions.reshape(3, len(rule), -1).T, rows)
            solved = (assessed,) if given is assessed else (assessed, given)
            stress = [values_at(samples, it, self.governing[rows]) for it in solved]
            stress += [
                np.ascontiguousarray(it.at(places, rows).T).reshape(6, -1) for it in self.fits
            ]
            if population.site != "volume":
                stress = loading.projected(stress, samples)
            for column, each in enumerate(stress, 2 - len(solved)):
                felt = principal_stresses(each)
                if criterion_of(population).shear:
                    felt = np.vstack([felt, (felt[0] - felt[-1]) / 2])
                felt = felt.reshape(len(felt), len(rule), -1) / self.peak[rows]
                logs = np.minimum(power * np.log(np.maximum(felt, 1e-30)), 300.0)
                density = np.exp(np.maximum(logs, -300.0)).sum(axis=0)
                sums[rows, column] += (density * np.abs(samples.signed_weights)).sum(axis=0)
        if given is assessed:
            sums[:, 0] = sums[:, 1]
        ratios = np.divide(sums, sums[:, :1], out=np.ones_like(sums), where=sums[:, :1] > 0)
        return np.minimum(
            ratios[:, [1, 2, 3, 4 if len(self.fits) > 2 else 2]], np.exp(_LARGEST_LOG)
        )


def _governing(mesh: Mesh, cells: Integers, states: Sequence[State]) -> tuple[Integers, Floats]:
    """For each cell, the state with the most tension in it, and a measure of its stress then."""
    slots, widths = slots_of(mesh, cells), mesh.offsets[cells + 1] - mesh.offsets[cells]
    rows = {"node": mesh.connectivity[slots], "cell": np.repeat(cells, widths), "cell-node": slots}
    peaks = []
    for state in states:
        values = state.stress.values[rows[state.stress.location]]
        highest, _, lowest = principal_stresses(by_component(values, float(state.factor)))
        # Shear can give risk where there is next to no tension.
        measure = np.maximum(highest, np.where(highest > 0, -lowest / 10, 0.0))
        peaks.append(np.maximum.reduceat(measure, np.cumsum(widths) - widths))
    peak = np.max(peaks, axis=0)
    return np.argmax(peaks, axis=0), np.maximum(peak, 1e-6 * peak.max() + 1e-200)


def _edge_lengths(mesh: Mesh, cells: Integers, patches: Sequence[Patch]) -> Floats:
    """The mean edge of each cell: its size, as a mesher takes it."""
    lengths = np.zeros(len(cells))
    for patch in patches:
        ends = np.array(
            [(it[k - 1], it[k]) for it in patch.element.shape.sides for k in range(len(it))]
        )
        corners = mesh.points[patch.nodes(mesh)]
        edges = np.linalg.norm(corners[:, ends[:, 0]] - corners[:, ends[:, 1]], axis=2)
        lengths[np.searchsorted(cells, patch.parents)] = edges.mean(axis=1)
    return lengths


def _blind(analysis: Analysis, around: Neighbourhoods, centres: Floats) -> Booleans:
    """Where the ``centres`` lie in one layer, though the stress could change across it."""
    weights = around.weights / around.weights.sum(axis=1, keepdims=True)
    arms = centres - weights[:, None] @ centres
    spread = (arms * weights[:, :, None]).transpose(0, 2, 1) @ arms
    part, sweep = analysis.model.part, analysis.cells[0].sweep
    even = [np.array(plane.normal) for plane in (*part.symmetry, *part.cuts)]
    if sweep is not None:
        even.append(np.array(sweep.normal))
    if (axis := analysis.geometry.sector_axis) is not None:
        even.append(np.cross(np.eye(3)[AXES.index(axis)], around.origins))
    for direction in even:
        local = (around.frames @ direction[..., None])[:, :, 0]
        local /= np.linalg.norm(local, axis=1, keepdims=True) + 1e-300
        # Slight, so that a plane at a slant to the layer does not excuse it.
        spread += 2 * _ONE_LAYER * local[:, :, None] * local[:, None]
    return np.linalg.eigvalsh(spread)[:, 0] < _ONE_LAYER

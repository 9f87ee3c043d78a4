"""Integration that raises the Gauss order, piece by piece, where the error is.

A piece starts from the density at its nodes, and that whole value is its error. Next comes the
rule of its nodes and centre, and then Gauss rules, whose error is the change from the rule before.
That is the error of the cruder rule, so the estimate is cautious. The nodes also guard against a
peak that falls between Gauss points.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import numpy as np

from reliability_kernel.arrays import Floats, Integers
from reliability_kernel.compiled import TINY, kernel, larger, log, smaller
from reliability_kernel.criteria.density import BATCH
from reliability_kernel.integration.loading import Loading, PointStates
from reliability_kernel.integration.nodal import nodal_means, nodal_rule
from reliability_kernel.meshes.mesh import Field, Mesh
from reliability_kernel.meshes.nodes import mean_and_peak
from reliability_kernel.meshes.patch import Patch
from reliability_kernel.meshes.sampling import Rule, Samples, centre_and_nodes, gauss_points
from reliability_kernel.threads import in_parallel, run_in_parallel, slices

# The Gauss order of each level; the first two are the nodes, and the nodes with the centre.
_ORDERS = (1, 1, 2, 3, 5, 8, 12, 18, 28, 42, 64, 96, 144)
_LAST_LEVEL = {0: 1, 1: 12, 2: 12, 3: 9}
# Work is counted in points of fast fracture. This much goes unnoticed, and is spent on every piece.
_FREE_WORK = 100_000
# A density with jumps converges slowly; refinement gives up here and reports its error.
_MOST_WORK, _MOST_POINTS_A_PIECE = 1e8, 500
# Two orders can agree by chance, so an error falls by no more than this in one step.
_FASTEST_FALL = 0.01
_MISSED_PEAK = 8.0
_OCTAVES = 64
_BATCH_WORK = 2e6
# Pieces at a time, where each takes a few nanoseconds.
_SWEEP = 2**16
_HALFWAY_WORK = 1.5e7


class Density(Protocol):
    """A function of the stress and temperature at points. Row 0 is all, and others parts of it.

    ``cost`` is the time that a point takes, roughly, beside one of fast fracture.
    """

    @property
    def rows(self) -> int: ...

    @property
    def cost(self) -> float: ...

    def __call__(self, states: PointStates) -> Floats: ...


@dataclass(eq=False)
class Integral:
    """The integral of a density over each piece of a patch, and its further rows' ``shares``."""

    patch: Patch
    value: Floats
    shares: Floats
    error: Floats
    level: Integers
    node_peak: Floats

    @property
    def last_level(self) -> int:
        return _LAST_LEVEL[self.patch.element.dimension]

    def totals(self) -> Floats:
        """The integral of each row over the whole patch."""
        return np.array([self.value.sum(), *(_weighted_sum(self.value, it) for it in self.shares)])

    def keep(self, pieces: Integers, rows: Floats) -> None:
        """Enter the integral of each of the ``rows`` over ``pieces``."""
        self.value[pieces], self.shares[:, pieces] = rows[0], rows[1:] / np.maximum(rows[0], TINY)

    def next_points(self, pieces: Integers) -> int:
        """How many points it takes to refine ``pieces``."""
        levels, dimension = self.level[pieces], self.patch.element.dimension
        return (
            sum(
                np.count_nonzero(levels == level) * _ORDERS[level + 1] ** dimension
                for level in range(levels.max(initial=0) + 1)
            )
            if len(pieces)
            else 0
        )

    def rules(self, pieces: Integers, levels: Integers) -> Iterator[tuple[Integers, Rule]]:
        """``pieces`` in groups, each with the rule of its level."""
        low, high = (levels.min(), levels.max()) if len(levels) else (1, 0)
        for level in range(low, high + 1):
            if len(group := pieces if low == high else pieces[levels == level]):
                yield group, gauss_points(self.patch.element, _ORDERS[level])


def integrate(
    mesh: Mesh,
    patches: list[Patch],
    loading: Loading,
    density: Density,
    tolerance: float,
    progress: Callable[[float], None],
    negligible: float = 0.0,
) -> list[Integral]:
    """Integrate over ``patches`` until the estimated error is within ``tolerance`` of the total.

    A total below ``negligible`` is only shown to be so.
    """
    run = _Run(mesh, loading, density, progress)
    integrals = run.start(patches)
    pieces = sum(map(len, patches))
    for level in (1, 2, 3):
        points = sum(len(patch) * _ORDERS[level] ** patch.element.dimension for patch in patches)
        if points * density.cost <= _FREE_WORK:
            run.refine(
                [
                    (each, np.flatnonzero(each.level < min(level, each.last_level)))
                    for each in integrals
                ]
            )
    budget = max(_MOST_WORK / density.cost, _MOST_POINTS_A_PIECE * pieces)
    while True:
        total = sum(each.value.sum() for each in integrals)
        allowed = max(tolerance * total, negligible - total)
        if sum(each.error.sum() for each in integrals) <= allowed:
            break
        chosen = _worst(integrals, 0.5 * allowed)
        points = sum(each.next_points(some) for each, some in chosen)
        if not points or run.points + points > budget:
            break
        run.refine(chosen)
    return integrals


def batch_size(loading: Loading, density: Density) -> int:
    """Points at a time: the memory is the same for any number of states, and the wait is short."""
    states = len(loading.states)
    by_memory = BATCH if states == 1 else max(4 * BATCH // states, 32)
    return max(4, min(by_memory, int(_BATCH_WORK / density.cost)))


def _worst(integrals: list[Integral], allowed: float) -> list[tuple[Integral, Integers]]:
    """The pieces to refine: all but those of least error, whose errors add up to ``allowed``."""

    def by_octave_in(task: tuple[Integral, slice]) -> Floats:
        each, some = task
        return _by_octave(each.error[some], allowed, each.level[some], each.last_level)

    tasks = [(each, some) for each in integrals for some in slices(len(each.patch), _SWEEP)]
    by_octave = sum(in_parallel(by_octave_in, tasks), np.zeros(_OCTAVES + 1))
    octave = int(np.searchsorted(np.cumsum(by_octave), allowed, side="right"))
    least = max(math.ldexp(allowed, min(octave, _OCTAVES) - _OCTAVES), TINY)
    return [
        (each, np.flatnonzero((each.error >= least) & (each.level < each.last_level)))
        for each in integrals
    ]


class _Run:
    """Evaluates rules on pieces, in batches, and keeps the count and the progress."""

    def __init__(
        self, mesh: Mesh, loading: Loading, density: Density, progress: Callable[[float], None]
    ) -> None:
        self._mesh, self._loading, self._density = mesh, loading, density
        self._progress = progress
        self._done, self._halfway = 0, max(len(mesh.points), _HALFWAY_WORK / density.cost)
        self._batch = batch_size(loading, density)
        self._at_nodes: Field | None = None
        self.points = 0

    def start(self, patches: list[Patch]) -> list[Integral]:
        mesh = self._mesh
        if self._loading.nodal and sum(len(p) * len(p.local) for p in patches) > len(mesh.points):
            at_nodes = np.empty(len(mesh.points))

            def evaluate(nodes: slice) -> None:
                at_nodes[nodes] = self._density(self._loading.at_nodes(nodes))[0]

            self._run(evaluate, slices(len(mesh.points), self._batch), len(mesh.points))
            self._at_nodes = Field(at_nodes)
        integrals = []
        for patch in patches:
            value, error, peak = (np.zeros(len(patch)) for _ in range(3))
            shares = np.zeros((self._density.rows - 1, len(patch)), np.float32)
            level = np.zeros(len(patch), np.int8)
            integrals.append(Integral(patch, value, shares, error, level, peak))
        if self._at_nodes is None:
            self.refine([(each, np.arange(len(each.patch))) for each in integrals])
        for each in integrals if self._at_nodes else ():
            run_in_parallel(partial(self._by_nodes, each), len(each.patch), _SWEEP)
        return integrals

    def _by_nodes(self, integral: Integral, some: slice) -> None:
        assert self._at_nodes is not None
        patch = integral.patch.where(some)
        mean, peak = integral.value[some], integral.node_peak[some]
        mean_and_peak(self._mesh, patch, self._at_nodes.values, "node", mean, peak)
        mean *= patch.size
        np.multiply(peak, patch.size, out=integral.error[some])

    def refine(self, chosen: list[tuple[Integral, Integers]]) -> None:
        """Take the chosen pieces to their next level."""
        tasks, before = [], self.points
        for integral, pieces in chosen:
            for group, rule in integral.rules(pieces, _raised(integral.level, pieces)):
                first = integral.level[group[0]] == 1
                points = len(rule)
                if first and not self._loading.even:
                    points = 1 if self._at_nodes else len(integral.patch.local) + 1
                self.points += len(group) * len(rule)
                improve = self._with_centre if first else self._by_gauss
                parts = slices(len(group), max(16, self._batch // points))
                tasks += [partial(improve, integral, group[part], rule) for part in parts]
        self._run(lambda task: task(), tasks, self.points - before)

    def _with_centre(self, integral: Integral, pieces: Integers, rule: Rule) -> None:
        whole = integral.patch
        patch = whole.unmeasured().where(pieces)
        centres = Samples(self._mesh, patch, rule)
        if self._loading.even or not patch.element.dimension:
            integral.keep(pieces, self._at(centres)[:, 0] * whole.size[pieces])
            integral.error[pieces] = 0.0
            return
        if self._at_nodes is None:
            both = self._at(Samples(self._mesh, patch, centre_and_nodes(patch.element)))
            rows, nodal = np.ascontiguousarray(both[:, 0]), both[0, 1:]
        else:
            rows, nodal = self._at(centres)[:, 0], centres.nodal_values(self._at_nodes)[0]
        found = nodal_means(nodal_rule(patch.element), nodal, rows[0], whole.lean, pieces)
        kept = integral.value, integral.shares, integral.error, integral.node_peak
        _store(rows, found, whole.size, pieces, *kept)

    def _by_gauss(self, integral: Integral, pieces: Integers, rule: Rule) -> None:
        patch = integral.patch.where(pieces)
        sums = np.zeros((self._density.rows + 2, len(pieces)))
        for part in slices(len(rule), max(1, self._batch // len(pieces))):
            samples = Samples(self._mesh, patch, rule.part(part))
            _accumulate(self._at(samples), samples.signed_weights, sums)
        # Scaling to the known size makes an even density exact at any order.
        value = sums[:-2] * (patch.size / np.maximum(sums[-2], 1e-300))
        change = np.abs(value[0] - integral.value[pieces])
        error = np.maximum(change, _FASTEST_FALL * integral.error[pieces])
        peak = integral.node_peak[pieces]
        # The layer outside the Gauss points, where a missed peak would lie, thins as 1/order².
        unseen = peak * patch.size * min(1.0, 3 / len(rule) ** (2 / patch.element.dimension))
        error = np.where(peak > _MISSED_PEAK * sums[-1], np.maximum(error, unseen), error)
        integral.keep(pieces, value)
        integral.error[pieces] = error

    def _at(self, samples: Samples) -> Floats:
        """The density by row, rule point and piece."""
        return self._density(self._loading.at(samples)).reshape(
            -1, len(samples.rule), len(samples.patch)
        )

    def _run(self, work: Callable, tasks: list, points: int) -> None:
        """The passes are not known ahead, so progress follows the ``points``, and slows down."""
        start, self._done = self._done, self._done + points
        for count, _ in enumerate(in_parallel(work, tasks), 1):
            done = start + points * count / len(tasks)
            self._progress(done / (done + self._halfway))


@kernel
def _raised(level: Integers, pieces: Integers) -> Integers:
    """Add one to the level of ``pieces``, and give it."""
    raised = np.empty(len(pieces), level.dtype)
    for i in range(len(pieces)):
        raised[i] = level[np.uint64(pieces[i])] = level[np.uint64(pieces[i])] + 1
    return raised


@kernel
def _store(
    centre: Floats,
    found: Floats,
    size: Floats,
    pieces: Integers,
    value: Floats,
    shares: Floats,
    error: Floats,
    peak: Floats,
) -> None:
    """Keep what ``nodal_means`` has ``found``. Further rows take their share at the ``centre``."""
    for i in range(len(pieces)):
        at = np.uint64(pieces[i])
        value[at], error[at] = found[0, i] * size[at], found[1, i] * size[at]
        peak[at] = found[2, i]
        for row in range(1, len(centre)):
            if centre[row, i]:  # Most are zero, and memory that is never written takes no room.
                shares[row - 1, at] = centre[row, i] / larger(centre[0, i], TINY)


@kernel
def _weighted_sum(values: Floats, weights: Floats) -> float:
    total = 0.0
    for i in range(len(values)):
        total += values[i] * weights[i]
    return total


@kernel
def _accumulate(density: Floats, weights: Floats, sums: Floats) -> None:
    """Add to each row's weighted sum, then to the sum of weights; the last row is the peak."""
    rows, points, pieces = density.shape
    for q in range(points):
        for row in range(rows):
            for i in range(pieces):
                sums[row, i] += density[row, q, i] * abs(weights[q, i])
        for i in range(pieces):
            sums[rows, i] += abs(weights[q, i])
            sums[rows + 1, i] = larger(sums[rows + 1, i], density[0, q, i])


@kernel
def _by_octave(error: Floats, allowed: float, level: Integers, last_level: int) -> Floats:
    """Octaves count down from ``allowed``, so that the choice does not depend on the units."""
    octaves, totals = np.empty(len(error), np.uint8), np.zeros(_OCTAVES + 1)
    for i in range(len(error)):
        octave = log(error[i] / allowed) / math.log(2.0) + _OCTAVES
        octaves[i] = np.int32(smaller(larger(octave, 0.0), _OCTAVES))
    for i in range(len(error)):
        if level[i] < last_level and error[i] > 0.0:
            totals[octaves[i]] += error[i]
    return totals

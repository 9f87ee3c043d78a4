"""The integral of a costly density: that of a cheap guide, times a ratio found on a sample.

The pieces are lined up along a curve that fills space, and cut into strata of about equal risk.
In each, one piece is drawn by its guide's integral, and in that piece one point by its guide's
density. The costly density is taken only there. The estimate has no bias whatever the guide is, so
long as it is not zero where the density is not. Its scatter is read from how neighbouring strata
differ. Finer forms of the density then correct it in turn, each on a sample of the last sample.

The random numbers have a fixed seed, so the same input gives the same result.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reliability_kernel.arrays import Booleans, Floats, Integers
from reliability_kernel.compiled import TINY
from reliability_kernel.integration.adaptive import Density, Integral, batch_size
from reliability_kernel.integration.loading import Loading, PointStates
from reliability_kernel.integration.strata import (
    cube_places,
    curve_order,
    drawn,
    from_neighbours,
    runs_of,
    spread,
)
from reliability_kernel.meshes.mesh import Mesh
from reliability_kernel.meshes.patch import Patch
from reliability_kernel.meshes.scattered import Scattered
from reliability_kernel.progress import Progress, stage
from reliability_kernel.threads import in_parallel, slices

# The error is this many standard deviations.
_DEVIATIONS = 3.0
# The share of the error that the first sample may take. Variances add, so much is left.
_FIRST_SHARE = 0.75
# One that takes this much is still kept, since another would start afresh.
_MOST_SHARE = 0.88
_FIRST_DRAWS, _FIRST_CHECKS = 256, 24
# With strata, the scatter falls about as a power of the draws, which lies between these.
_SLOWEST, _FASTEST = 0.65, 0.9
# The work, in points of fast fracture, at which a sample stops growing and reports its error.
_MOST_WORK = 4e8
_MOST_DRAWS, _MOST_CANDIDATES = 500_000, 32
# If the guide's integral is worse than this, no Gauss rule will do better with the density.
_FAILED = 0.1
# A piece with this many draws is judged by its own.
_SELF_CONTAINED = 4


@dataclass(frozen=True, eq=False)
class Points:
    """Each lies in the piece ``pieces`` of the patch ``owners``, at its place in the unit cube."""

    mesh: Mesh
    patches: Sequence[Patch]
    owners: Integers
    pieces: Integers
    places: Floats

    def __len__(self) -> int:
        return len(self.pieces)

    def of(self, which: Integers) -> "Points":
        return replace(
            self, owners=self.owners[which], pieces=self.pieces[which], places=self.places[which]
        )

    def each(
        self, work: Callable[[Scattered], Floats], batch: int, progress: Progress = lambda _: None
    ) -> Floats:
        """``work`` on all points in batches. Its results have the points along their last axis."""
        tasks = [
            (patch.unmeasured(), own[part])
            for number, patch in enumerate(self.patches)
            for own in [np.flatnonzero(self.owners == number)]
            for part in slices(len(own), batch)
        ]

        def run(task: tuple[Patch, Integers]) -> Floats:
            patch, own = task
            return work(Scattered.at(self.mesh, patch.where(self.pieces[own]), self.places[own]))

        out, done = np.empty(0), 0
        for (_, own), found in zip(tasks, in_parallel(run, tasks), strict=True):
            out = out if done else np.empty((*found.shape[:-1], len(self)))
            out[..., own] = found
            done += len(own)
            progress(done / len(self))
        return out

    def states(self, loading: Loading) -> PointStates:
        """All at once, so only for a few points."""
        parts, order = [], np.argsort(self.owners, kind="stable")
        for number in np.unique(self.owners):
            own = self.owners == number
            patch = self.patches[number].unmeasured().where(self.pieces[own])
            parts.append(loading.at(Scattered.at(self.mesh, patch, self.places[own])))
        return PointStates.joined(parts).of(np.argsort(order))


@dataclass(frozen=True, eq=False)
class Sample:
    """``points`` that stand for the whole: each for one of ``sizes``."""

    points: Points
    sizes: Floats


@dataclass(frozen=True, eq=False)
class Guess:
    """The ``integrals`` of the ``guide``, each piece's times its ``weight`` if those are given.

    Pieces that are ``doubtful`` seem to have no risk, and are sampled apart to see if that is so.
    """

    guide: Density
    integrals: Sequence[Integral]
    weight: Floats | None = None
    doubtful: Booleans | None = None


@dataclass(frozen=True, eq=False)
class _Draws:
    """One sample. ``runs`` has the run of each piece, and all else is by draw.

    ``ratio`` is that of the density to the guess, which is ``guessed`` at the point and ``mass``
    in the stratum. ``share`` is the stratum's estimate of the integral.
    """

    runs: Integers
    run: Integers
    points: Points
    guessed: Floats
    mass: Floats
    ratio: Floats
    smoothed: Floats
    share: Floats
    variance: Floats


def corrected(
    mesh: Mesh,
    patches: Sequence[Patch],
    loading: Loading,
    guess: Guess,
    densities: Sequence[Density],
    tolerance: float,
    negligible: float,
    progress: Progress,
    worthwhile: float = math.inf,
) -> tuple[list[Integral], Sample | None] | None:
    """The integrals of the last of ``densities``, of which each is a finer form of the one before.

    Their error is within ``tolerance`` of the total. A total below ``negligible`` is only shown
    to be so. There is no result if it would take more draws than are ``worthwhile``.
    """
    sampler = _Sampler(mesh, patches, loading, guess)
    if not len(sampler.live):
        return [
            replace(it, patch=own) for it, own in zip(guess.integrals, patches, strict=True)
        ], None
    first, *finer = densities
    count = _FIRST_DRAWS * (1 if guess.weight is None else 4)
    most = int(min(max(_MOST_WORK / first.cost, 4 * count), _MOST_DRAWS))
    chance, done, step = sampler.first_chance(), 0.0, 0.15
    before = None
    while True:
        start, done = done, done + (0.7 - done) * step
        draws = sampler.draw(chance * count, first, stage(progress, start, done))
        total, variance = draws.share.sum(), draws.variance.sum()
        # No sample makes up for a guide whose own integral has missed the tolerance.
        known = sampler.guide_error(draws)
        room = max(tolerance * total, negligible - total, known, 1e-150)
        room *= math.sqrt(max(1 - (known / room) ** 2, 0.25)) / _DEVIATIONS
        excess = math.sqrt(variance) / (_FIRST_SHARE * room)
        if excess <= _MOST_SHARE / _FIRST_SHARE or count >= most:
            break
        power = math.log(before[0] / excess) / math.log(count / before[1]) if before else 0.0
        growth = 1.1 * min(excess, 1e3) ** (1 / min(max(power, _SLOWEST), _FASTEST))
        before = excess, count
        count, step = min(int(count * min(max(growth, 1.5), 16)), most), 0.8 if growth < 16 else 0.2
        if 1.5 * count > most:  # Each sample starts afresh, so one just short of the last is lost.
            count = most
        if count > worthwhile and known <= _FAILED * total:
            return None
        chance = sampler.next_chance(draws)

    values: Floats = draws.ratio * draws.guessed
    shift, mass, check = np.zeros(len(values)), draws.mass, np.arange(len(values))
    covering: Integers = check
    for number, density in enumerate(finer):
        marks = (done + (1 - done) * k / len(finer) for k in (number, number + 1))
        # Where the coarser form finds nothing, the finer one may.
        floor = 0.05 * max(total, 0.0) / draws.mass.sum() or 1.0
        base = values / draws.guessed[check] + floor
        runs, which, found, sums, own_variance = sampler.check(
            draws.points.of(check),
            mass * base,
            values,
            base * draws.guessed[check],
            density,
            max(0.9 * room**2 - variance, 0.2 * variance) / (len(finer) - number),
            stage(progress, *marks),
        )
        change = (found - values[which]) / (base * draws.guessed[check])[which]
        total, variance = total + sums @ change, variance + own_variance
        covering = runs[covering]
        shift += change[covering] * (draws.ratio + floor)
        check, mass, values = check[which], sums / base[which], found
    # The guide's error and the sample's are independent. The integrals hold the first already.
    error = math.hypot(known, _DEVIATIONS * math.sqrt(variance)) - known
    integrals = sampler.integrals(draws, np.maximum(draws.smoothed + shift, 0.0), total, error)
    sizes = np.where(draws.guessed > TINY, draws.mass, 0.0) / draws.guessed
    return integrals, Sample(draws.points, sizes)


class _Sampler:
    """Holds the pieces that have any risk, in their order along the curve."""

    def __init__(
        self, mesh: Mesh, patches: Sequence[Patch], loading: Loading, guess: Guess
    ) -> None:
        self._mesh, self._patches, self._loading, self._guess = mesh, patches, loading, guess
        self._random = np.random.default_rng(0)
        self._starts = np.cumsum([0, *map(len, patches)])
        mass = np.concatenate([each.value for each in guess.integrals])
        self.live = np.flatnonzero(mass > 0)
        if not len(self.live):
            return
        corners = np.concatenate(
            [mesh.connectivity[mesh.offsets[each.parents] + each.local[0]] for each in patches]
        )
        # Faces that meet at an edge feel other stresses, so each patch has a curve of its own.
        classes = np.searchsorted(self._starts, self.live, side="right") - 1
        if guess.doubtful is not None:
            classes += len(patches) * guess.doubtful[self.live]
        order = curve_order(mesh.points[corners[self.live]].astype(float), classes)
        self.live, self._classes = self.live[order], classes[order]
        self._mass = mass[self.live]
        self._errors = np.concatenate([each.error for each in guess.integrals])[self.live]

    def first_chance(self) -> Floats:
        """Mostly by risk, and in part by its root, so that places of little risk are seen too."""
        size = np.concatenate([each.size for each in self._patches])[self.live]
        chance = 0.8 * _shares(self._mass) + 0.2 * _shares(np.sqrt(self._mass * size))
        if (doubtful := self._guess.doubtful) is not None:
            chance += 0.2 * _shares(chance * doubtful[self.live])
        return _shares(chance)

    def next_chance(self, draws: _Draws) -> Floats:
        """More goes to where the last sample scattered."""
        spread = np.convolve(draws.variance / draws.mass**2, np.ones(7))[3:-3]
        by_run = np.sqrt(np.bincount(draws.run, spread) / np.bincount(draws.run))
        return _shares(0.4 * self.first_chance() + 0.6 * _shares(self._mass * by_run[draws.runs]))

    def draw(self, expected: Floats, density: Density, progress: Progress) -> _Draws:
        loading, guess, random = self._loading, self._guess, self._random
        runs = runs_of(expected, self._classes)
        chosen, mass = drawn(runs, self._mass, np.ones(runs.max() + 1, int), random)
        counts = np.maximum(np.rint(expected[chosen]), 1).astype(int)
        index = self.live[chosen]
        weight = np.ones(len(index)) if guess.weight is None else guess.weight[index]
        owners = np.searchsorted(self._starts, index, side="right") - 1
        pieces, candidates = index - self._starts[owners], np.ones(len(index), int)
        if loading.even:
            counts[:] = 1
        else:
            for number, each in enumerate(guess.integrals):
                own = pieces[owners == number]
                steepness = each.node_peak[own] * each.patch.size[own] / each.value[own]
                candidates[owners == number] = np.clip(np.rint(steepness), 2, _MOST_CANDIDATES)
            candidates *= counts

        run, along = spread(candidates, random)
        places = np.empty((len(run), 3))
        for number, patch in enumerate(self._patches):
            own = owners[run] == number
            places[own] = cube_places(along[own], patch.element.dimension, random)
        points = Points(self._mesh, self._patches, owners[run], pieces[run], places)
        guided, sizes = points.each(
            lambda at: np.stack([guess.guide(loading.at(at))[0], np.abs(at.signed_weights[0])]),
            batch_size(loading, guess.guide) // 4,
            stage(progress, 0, 0.2),
        )
        guided *= weight[run]
        which, seen = drawn(run, guided * sizes / candidates[run], counts, random)
        run, points, guessed = run[which], points.of(which), np.maximum(guided[which], TINY)
        # How the candidates' own estimate of the guide's integral compares with the known one.
        luck = np.ones(len(run)) if loading.even else (seen / self._mass[chosen])[run]
        ratio = self._at(points, density, stage(progress, 0.2, 1)) / guessed * (luck > 0)

        # In a very steep piece few candidates count, and one that is drawn again tells nothing new.
        repeats = np.bincount(which)[which]
        distinct = np.bincount(run, 1 / repeats)[run]
        own_run = np.where(distinct > _SELF_CONTAINED - 0.5, run, -1 - np.arange(len(run)))
        classes = self._classes[chosen][run]
        foretold, variance = from_neighbours(ratio, own_run, classes, np.zeros(len(run), int))
        variance *= (repeats * np.maximum(luck, 1.0)) ** 2
        # As much of such a piece as they weigh wrongly may have any of the piece's ratios.
        apart = ratio - (np.bincount(run, ratio) / counts)[run]
        wrong = np.abs(luck - 1) - (self._errors[chosen] / self._mass[chosen])[run]
        variance += (np.maximum(wrong, 0.0) * (1 - distinct / counts[run])) ** 2 * np.bincount(
            run, apart**2
        )[run]
        alone = (np.bincount(runs) == 1)[run]
        if loading.even:
            variance[alone] = 0.0
        mass = (mass / counts)[run]
        return _Draws(
            runs,
            run,
            points,
            guessed,
            mass,
            ratio,
            np.where(luck > 0, np.where(alone, ratio, (ratio + 2 * foretold) / 3), foretold),
            mass * (foretold + luck * (ratio - foretold)),
            variance * mass**2,
        )

    def check(
        self,
        points: Points,
        mass: Floats,
        values: Floats,
        scale: Floats,
        density: Density,
        allowed_variance: float,
        progress: Progress,
    ) -> tuple[Integers, Integers, Floats, Floats, float]:
        """``density`` at enough ``points`` to know the sum of mass·(density - value)/scale.

        Gives each point's run; by run the point drawn, its density and the mass; and the variance.
        """
        count, most = _FIRST_CHECKS, max(_MOST_WORK / 2 / density.cost, 4 * _FIRST_CHECKS)
        known, done = np.full(len(points), np.nan), 0.0
        while True:
            expected = _shares(mass) * count if count < len(points) else np.ones(len(points))
            runs = runs_of(expected, np.zeros(len(points), int))
            which, sums = drawn(runs, mass, np.ones(runs.max() + 1, int), self._random)
            start, done = done, done + (1 - done) / 2
            if len(new := which[np.isnan(known[which])]):
                known[new] = self._at(points.of(new), density, stage(progress, start, done))
            change = (known[which] - values[which]) / scale[which]
            each = from_neighbours(change, np.zeros(len(which), int))[1]
            variance = float(each @ (sums**2 * (np.bincount(runs) > 1)))
            if variance <= allowed_variance or count >= most:
                return runs, which, known[which], sums, variance
            growth = 1.3 * variance / max(allowed_variance, 1e-300)
            count = int(min(count * min(max(growth, 1.5), 8), math.ceil(most)))

    def guide_error(self, draws: _Draws) -> float:
        """What the error in the guide's own integral comes to."""
        by_run = np.bincount(draws.run, draws.smoothed) / np.bincount(draws.run)
        return float(self._errors @ by_run[draws.runs])

    def integrals(self, draws: _Draws, ratio: Floats, total: float, error: float) -> list[Integral]:
        """The guess times each piece's ``ratio``, scaled to add up to ``total``."""
        by_run = np.bincount(draws.run, ratio) / np.bincount(draws.run)
        own = by_run[draws.runs]
        mapped = float(own @ self._mass)
        factor = np.zeros(self._starts[-1])
        factor[self.live] = own * (max(total, 0.0) / mapped if mapped else 0.0)
        # A piece that the guide passed over keeps its error, at the usual ratio.
        usual, found = max(total, 0.0) / self._mass.sum(), []
        for each, patch, start in zip(
            self._guess.integrals, self._patches, self._starts, strict=False
        ):
            scale = factor[start : start + len(patch)]
            errors = each.error * np.where(each.value > 0, scale, usual)
            errors += error * each.value / self._mass.sum()
            found.append(replace(each, patch=patch, value=each.value * scale, error=errors))
        return found

    def _at(self, points: Points, density: Density, progress: Progress) -> Floats:
        loading = self._loading
        batch = batch_size(loading, density)
        return points.each(lambda at: density(loading.at(at))[0], batch, progress)


def _shares(amounts: Floats) -> Floats:
    return amounts / max(amounts.sum(), 1e-300)

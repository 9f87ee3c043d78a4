"""Where a proof test, an inspection or a threshold leaves any risk, so that slivers are sampled."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np

from reliability_kernel.arrays import Booleans, Floats, Integers
from reliability_kernel.compiled import TINY
from reliability_kernel.integration.adaptive import Density, Integral, batch_size
from reliability_kernel.integration.fast_fracture import RISK_ROWS
from reliability_kernel.integration.loading import Loading, PointStates
from reliability_kernel.integration.nodal_pass import over_nodes
from reliability_kernel.meshes.mesh import Mesh
from reliability_kernel.meshes.nodes import one_node_each, rows_used
from reliability_kernel.meshes.patch import Patch
from reliability_kernel.meshes.scattered import Scattered
from reliability_kernel.progress import Progress, stage
from reliability_kernel.threads import in_parallel, slices

# Each piece is taken to keep at least this much of the share that the part keeps.
_LEAST_SURVIVING = 0.02
# So many pieces, those of most risk, are scouted at all their nodes, and the others at one or more.
_FULLY_SCOUTED = 20_000
# A lesser share of a piece's risk is rounding, as of a principal stress that should be zero.
_NOISE = 1e-14
# A sliver is sought between the nodes of so many linear pieces, and so many of a higher degree: on
# a lattice of so many places each way, which closes in so many times.
_SEARCHED, _MOST_SEARCHED, _LATTICE, _ZOOMS = 32, 1024, 5, 10
# Within a piece, a field stays within so many standard deviations of its nodes' mean.
_REACH = 8.0
_WIDEST = 30.0
# A piece that could not add this share to the risk that is left is not searched.
_SLIGHT = 1e-4


@dataclass(frozen=True)
class Survivors:
    """A guide to what screening leaves: all that the ``service`` demands beyond the ``proof``,
    and the share ``missed`` of the rest, for the flaws that the proof loads less."""

    service: Density
    proof: Density | None
    missed: float = 1.0
    rows: int = RISK_ROWS

    @property
    def cost(self) -> float:
        return self.service.cost + (self.proof.cost if self.proof else 0.0)

    def __call__(self, states: PointStates) -> Floats:
        rows = self.service(states)
        beyond = np.maximum(rows[0] - self.proof(states)[0], 0.0) if self.proof else 0.0
        return rows * (beyond / np.maximum(rows[0], TINY) + self.missed)

    def demands(self, states: PointStates) -> Floats:
        """What the service demands, what of that is beyond the proof, the margin, and its square.

        The margin is the logarithm of what the service demands over what the test does.
        """
        demanded = self.service(states)[0]
        if self.proof is None:
            return np.stack([demanded, *np.zeros((3, len(demanded)))])
        tested = self.proof(states)[0]
        margin = np.log(demanded + TINY) - np.log(tested + TINY)
        margin = np.where(demanded > 0, margin.clip(-_WIDEST, _WIDEST), -_WIDEST)
        return np.stack([demanded, np.maximum(demanded - tested, 0.0), margin, margin**2])


@dataclass(frozen=True, eq=False)
class Scouted:
    """The ``guide`` as fitted to a rough rule at the nodes.

    By patch, ``shares`` are still to multiply each piece by, ``empty`` marks where nothing at all
    seems to be left, and a positive ``suspicion`` where a sliver could lie between the nodes.
    """

    guide: Survivors
    shares: list[Floats]
    empty: list[Booleans]
    suspicion: list[Floats]


def scouted(
    mesh: Mesh,
    patches: Sequence[Patch],
    loading: Loading,
    guide: Survivors,
    scout: Density,
    progress: Progress,
) -> Scouted:
    sizes = np.concatenate([each.size for each in patches])
    ends = np.cumsum([len(each) for each in patches])[:-1]

    def rough(states: PointStates) -> Floats:
        return np.stack([scout(states)[0], guide.service(states)[0]])

    batch, report = batch_size(loading, guide), stage(progress, 0, 0.4)
    means = over_nodes(mesh, patches, loading, guide.demands, batch, "mean", report)
    demanded, beyond, margin, square = np.hstack(means)
    spread = np.sqrt(np.maximum(square - margin**2, 0.0))
    suspicion = np.where(spread > 1e-5, _REACH + margin / np.maximum(spread, 1e-5), 0.0)
    demanded, beyond, only = demanded * sizes, beyond * sizes, None
    if loading.nodal and len(sizes) > _FULLY_SCOUTED:
        leading = np.zeros(len(sizes), bool)
        leading[np.argpartition(-demanded, _FULLY_SCOUTED)[:_FULLY_SCOUTED]] = True
        whole = [it.where(own) for it, own in zip(patches, np.split(leading, ends), strict=True)]
        only = one_node_each(mesh, patches) | rows_used(mesh, whole)
    batch, report = batch_size(loading, scout), stage(progress, 0.4, 1)
    left, seen = np.hstack(over_nodes(mesh, patches, loading, rough, batch, "mean", report, only))
    left = left * np.divide(demanded, seen, out=sizes.copy(), where=seen > 0)
    if only is not None:
        left = np.where(leading, left, np.maximum(left, beyond))
    left[left < _NOISE * demanded] = 0.0
    suspicion[((left > 0) & (beyond > 0)) | (demanded <= _SLIGHT * left.sum())] = 0.0

    if left.sum() > 0 and demanded.sum() > 0:
        unexplained = np.abs(left - beyond).sum() + _LEAST_SURVIVING * left.sum()
        guide = replace(guide, missed=unexplained / demanded.sum())
    guessed = beyond + guide.missed * demanded
    floor = _LEAST_SURVIVING * left.sum() / guessed.sum() if left.any() and guessed.any() else 1.0
    shares = np.minimum(left / np.maximum(guessed, TINY), 1e6) + floor
    return Scouted(guide, *(np.split(each, ends) for each in (shares, left <= 0, suspicion)))


def add_hidden_slivers(
    mesh: Mesh,
    loading: Loading,
    found: Scouted,
    rule: Density,
    integrals: Sequence[Integral],
    progress: Progress,
) -> None:
    """Enter what a proof test leaves between the nodes, if the ``integrals`` have missed it.

    Only its worst place is known, so its error is the risk of two such sheets across the piece.
    """
    for integral, suspicion in zip(integrals, found.suspicion, strict=True):
        element, suspects = integral.patch.element, np.flatnonzero(suspicion > 0)
        count = _SEARCHED if element.degree == 1 else _MOST_SEARCHED
        suspects = np.sort(suspects[np.argsort(-suspicion[suspects], kind="stable")[:count]])
        size = min(_SEARCHED, 1 + batch_size(loading, found.guide) // _LATTICE**element.dimension)
        batches = [suspects[part] for part in slices(len(suspects), size)]
        search = partial(_sliver_risks, mesh, loading, found.guide, rule)
        results = in_parallel(search, map(integral.patch.where, batches))
        for pieces, (risks, errors) in zip(batches, results, strict=True):
            missed = integral.value[pieces] < risks / 2
            integral.value[pieces[missed]] = risks[missed]
            integral.error[pieces[missed]] += errors[missed]
            progress(1.0)


def _sliver_risks(
    mesh: Mesh, loading: Loading, guide: Survivors, rule: Density, patch: Patch
) -> tuple[Floats, Floats]:
    """Close in on the place of each piece where the service comes nearest to the proof test.

    The window narrows only along the axes across a sliver, so it keeps the length of a thin one.
    """
    dimension = patch.element.dimension
    steps = (np.arange(_LATTICE) + 0.5) / _LATTICE
    lattice = np.array(list(product(steps, repeat=dimension)))
    (risks, errors), open_ = np.zeros((2, len(patch))), np.arange(len(patch))
    corners, widths = np.zeros((len(patch), dimension)), np.ones((len(patch), dimension))

    def samples(pieces: Integers) -> Scattered:
        places = (corners[pieces, None] + widths[pieces, None] * lattice).reshape(-1, dimension)
        return Scattered.at(mesh, patch.unmeasured().where(np.repeat(pieces, len(lattice))), places)

    for _ in range(_ZOOMS):
        margins = guide.demands(loading.at(samples(open_)))[2].reshape(len(open_), -1)
        if len(hit := open_[margins.max(axis=1) > 0]):
            at = samples(hit)
            amounts = (rule(loading.at(at))[0] * np.abs(at.signed_weights[0])).reshape(len(hit), -1)
            risks[hit] = amounts.mean(axis=1) * widths[hit].prod(axis=1)
            errors[hit] = 2 * amounts.mean(axis=1) * widths[hit].min(axis=1)
        best = corners[open_] + widths[open_] * lattice[margins.argmax(axis=1)]
        across = _unresolved_axes(margins.reshape(-1, *[_LATTICE] * dimension))
        halved = widths[open_] / 2
        corners[open_] = np.where(across, np.clip(best - halved / 2, 0, 1 - halved), corners[open_])
        widths[open_] = np.where(across, halved, widths[open_])
        reachable = 2 * margins.max(axis=1) - margins.min(axis=1) > 0
        if not len(open_ := open_[reachable & across.any(axis=1)]):
            break
    return risks, errors


def _unresolved_axes(margins: Floats) -> Booleans:
    """By piece, the steeper of the axes on which under three layers of the lattice are positive."""
    axes = set(range(1, margins.ndim))
    layers = np.stack([margins.max(axis=tuple(axes - {each})) for each in sorted(axes)], axis=1)
    fall = np.ptp(layers, axis=2) * (np.count_nonzero(layers > 0, axis=2) < 3)
    return fall > 0.1 * fall.max(axis=1, keepdims=True)

"""A few weighted points that stand for a whole model, for parameters near the fitted ones."""

import math

import numpy as np

from reliability_kernel.arrays import Floats, Integers
from reliability_kernel.integration.adaptive import Integral
from reliability_kernel.integration.loading import Loading, PointStates
from reliability_kernel.meshes.mesh import Field, Mesh
from reliability_kernel.meshes.nodes import greatest
from reliability_kernel.meshes.sampling import Samples


def importance(risk: Floats, size: Floats) -> Floats:
    """Shares that serve this risk, and the flatter one of half its modulus."""
    shares = np.zeros(len(risk))
    for each in (risk, np.sqrt(risk * size)):
        shares += each / max(each.sum(), 1e-300)
    return shares


def thinned(
    shares: Floats, size: Floats, temperature: Floats, count: int
) -> tuple[Integers, Floats]:
    """About ``count`` items, drawn by their ``shares``, and the weight of each.

    Draws are evenly spaced along bands of temperature, each sorted by density, so that a draw
    stands for items much like it. An item whose share is worth a draw or more is simply kept.
    """
    chance = (shares > 0).astype(float)
    if chance.sum() > count:
        chance = shares * (count / shares.sum())
        for _ in range(4):  # Hand the surplus of the certain items to the rest.
            certain = chance >= 1
            chance *= max(count - certain.sum(), 1) / max(chance[~certain].sum(), 1e-300)
            chance[certain] = 1.0
        chance = np.minimum(chance, 1.0)
    bands = max(1, round(math.sqrt(count) / 2))
    band = (
        (temperature - temperature.min()) / max(np.ptp(temperature), 1e-300) * (bands - 1e-6)
    ).astype(np.uint16)
    grade = np.log(np.maximum(shares / np.maximum(size, 1e-300), 1e-300))
    grade = np.minimum(32 * (grade.max() - grade), 1023).astype(np.uint16)
    order = np.argsort(1024 * band + np.where(band % 2, grade, 1023 - grade), kind="stable")
    steps = np.floor(np.cumsum(chance[order]) + 0.5)
    drawn = np.union1d(order[np.diff(steps, prepend=0.0) > 0], np.flatnonzero(chance == 1))
    return drawn, 1 / chance[drawn]


def sample_points(
    mesh: Mesh, loading: Loading, runs: list[list[Integral]], count: int
) -> tuple[PointStates, Floats]:
    """The states at the Gauss points of about ``count`` pieces, and the size each stands for.

    ``runs`` are integrals over the same patches, whose risks the pieces must represent.
    """
    size = np.concatenate([each.patch.size for each in runs[0]])
    shares = sum(importance(np.concatenate([each.value for each in run]), size) for run in runs)
    assert isinstance(shares, np.ndarray)
    if len(size) <= count:
        shares = np.ones(len(size))
    temperature = np.zeros(len(size))
    if isinstance(field := loading.states[0].temperature, Field):
        temperature = np.concatenate(
            [greatest(mesh, each.patch, field.values, field.location) for each in runs[0]]
        )
    drawn, weights = thinned(shares if shares.any() else size, size, temperature, count)
    found, sizes, start = [], [], 0
    for integrals in zip(*runs, strict=True):
        first, patch = integrals[0], integrals[0].patch
        own = (drawn >= start) & (drawn < start + len(patch))
        pieces, factors = drawn[own] - start, weights[own]
        levels = np.max([each.level[pieces] for each in integrals], axis=0)
        for group, rule in first.rules(
            pieces, np.clip(levels, 3, first.last_level) if first.last_level else levels
        ):
            samples = Samples(mesh, patch.where(group), rule)
            found.append(loading.at(samples))
            share = np.abs(samples.signed_weights)
            share /= np.maximum(share.sum(axis=0), 1e-300)
            sizes.append(
                (share * patch.size[group] * factors[np.searchsorted(pieces, group)]).ravel()
            )
        start += len(patch)
    return PointStates.joined(found), np.concatenate(sizes)

"""One pass of a function of the states over the nodes of every piece."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal

import numpy as np

from reliability_kernel.arrays import Booleans, Floats
from reliability_kernel.integration.loading import Loading, PointStates
from reliability_kernel.meshes.mesh import Field, Mesh
from reliability_kernel.meshes.patch import Patch
from reliability_kernel.meshes.sampling import Samples, gauss_points, node_points
from reliability_kernel.threads import in_parallel, slices

_GATHERED = 8192


def over_nodes(
    mesh: Mesh,
    patches: Sequence[Patch],
    loading: Loading,
    evaluate: Callable[[PointStates], Floats],
    batch: int,
    keep: Literal["mean", "highest"],
    progress: Callable[[float], None],
    only: Booleans | None = None,
) -> list[Floats]:
    """By patch, row and piece: the mean of the rows, or the rows where the first is highest.

    If pieces share their nodes' values and ``only`` some nodes are marked, the others give zero.
    """

    def kept(values: Floats) -> Floats:
        if keep == "mean":
            return values.mean(axis=1)
        return np.take_along_axis(values, values[:1].argmax(axis=1, keepdims=True), 1)[:, 0]

    def in_pieces(patch: Patch) -> Floats:
        rule = gauss_points(patch.element, 1) if loading.even else node_points(patch.element)
        found = evaluate(loading.at(Samples(mesh, patch, rule)))
        return kept(found.reshape(len(found), len(rule), -1))

    def from_nodes(rows: list[Field], patch: Patch) -> Floats:
        samples = Samples(mesh, patch, node_points(patch.element))
        return kept(np.concatenate([samples.nodal_values(each) for each in rows]))

    def gathered(work: Callable, tasks: list, start: float, end: float) -> list[Floats]:
        found = []
        for each in in_parallel(work, tasks):
            found.append(each)
            progress(start + (end - start) * len(found) / len(tasks))
        return found

    work, start = in_pieces, 0.0
    sizes = [max(1, batch // (1 if loading.even else len(each.local))) for each in patches]
    if loading.nodal and sum(len(p) * len(p.local) for p in patches) > len(mesh.points):
        start = 0.95
        nodes: list = slices(len(mesh.points), batch)
        if only is not None:
            marked = np.flatnonzero(only)
            nodes = [marked[part] for part in slices(len(marked), batch)]
        rows = np.hstack(gathered(lambda it: evaluate(loading.at_nodes(it)), nodes, 0.0, start))
        if only is not None:
            rows, own_rows = np.zeros((len(rows), len(only))), rows
            rows[:, only] = own_rows
        work, sizes = partial(from_nodes, list(map(Field, rows))), [_GATHERED] * len(patches)
    parts = [slices(len(patch), size) for patch, size in zip(patches, sizes, strict=True)]
    tasks = [
        it.unmeasured().where(part) for it, own in zip(patches, parts, strict=True) for part in own
    ]
    found = iter(gathered(work, tasks, start, 1.0))
    return [np.hstack([next(found) for _ in own]) for own in parts]

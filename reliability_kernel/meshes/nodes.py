"""Values carried between nodes and cells."""

from collections.abc import Sequence

import numpy as np

from reliability_kernel.arrays import Booleans, Floats, Integers
from reliability_kernel.compiled import inline, kernel, larger, scalar_kernel, smaller
from reliability_kernel.instructions import prefetch
from reliability_kernel.meshes.mesh import Location, Mesh, float_kind, kernel_array
from reliability_kernel.meshes.patch import Patch
from reliability_kernel.threads import in_parallel, run_in_parallel, slices

LOCATION_CODES = {"node": 0, "cell": 1, "cell-node": 2}
_SLOTS_AHEAD = 1024


@inline
def first_slot(offsets: Integers, connectivity: Integers, cell: int) -> int:
    """Where a cell's nodes begin. Fetching those of later cells meanwhile halves a pass's time."""
    slot = np.int64(offsets[np.uint64(cell)])
    prefetch(connectivity, slot + _SLOTS_AHEAD)
    return int(slot)


@inline
def row_of(code: int, connectivity: Integers, cell: int, slot: int) -> np.uint64:
    """The row that a field at the location ``code`` has for one ``slot`` of a cell's nodes."""
    if code == 1:
        return np.uint64(cell)
    return np.uint64(connectivity[np.uint64(slot)] if code == 0 else slot)


def kernel_labels(mesh: Mesh) -> Integers:
    """The mesh's node labels as the kernels take them: empty if it has none."""
    return np.empty(0, mesh.connectivity.dtype) if mesh.node_labels is None else mesh.node_labels


def labels_at(mesh: Mesh, nodes: Integers) -> Integers:
    """The numbers by which ``nodes`` go once those that are bonded count as one."""
    return nodes if mesh.node_labels is None else mesh.node_labels[nodes]


def least(mesh: Mesh, patch: Patch, values: Floats, location: Location = "node") -> Floats:
    """The least of ``values`` over each piece's nodes."""
    return -greatest(mesh, patch, -values, location)


def greatest(mesh: Mesh, patch: Patch, values: Floats, location: Location = "node") -> Floats:
    """The greatest of ``values`` over each piece's nodes."""
    peak = np.empty(len(patch))
    mean_and_peak(mesh, patch, values, location, peak, peak)
    return peak


def mean_and_peak(
    mesh: Mesh, patch: Patch, values: Floats, location: Location, mean: Floats, peak: Floats
) -> None:
    """Fill in ``mean``, and then ``peak``, of ``values`` over each piece's nodes."""
    values = kernel_array(values, float_kind(values))
    layout = (LOCATION_CODES[location], mesh.offsets, mesh.connectivity, patch.local)
    run_in_parallel(
        lambda part: _mean_and_peak(values, *layout, patch.parents[part], mean[part], peak[part]),
        len(patch),
        2**16,
    )


def rows_used(mesh: Mesh, patches: list[Patch], location: Location = "node") -> Booleans:
    """Which rows of a field at ``location`` the patches read."""
    used = np.zeros(mesh.count_of(location), dtype=bool)
    layout = (LOCATION_CODES[location], mesh.offsets, mesh.connectivity)
    pieces = [patch.where(part) for patch in patches for part in slices(len(patch), 2**17)]
    list(in_parallel(lambda patch: _mark(used, *layout, patch.local, patch.parents), pieces))
    return used


@kernel
def bounds_of(points: Floats) -> Floats:
    """The least (row 0) and greatest (row 1) coordinates; NaN if any is."""
    bounds = np.empty((2, 3))
    x0 = y0 = z0 = np.inf
    x1 = y1 = z1 = -np.inf
    spoilt = 0.0
    for i in range(len(points)):
        x, y, z = points[i, 0], points[i, 1], points[i, 2]
        x0, y0, z0 = smaller(x0, x), smaller(y0, y), smaller(z0, z)
        x1, y1, z1 = larger(x1, x), larger(y1, y), larger(z1, z)
        spoilt += 0.0 * (x + y + z)
    bounds[0, 0], bounds[0, 1], bounds[0, 2] = x0, y0, z0
    bounds[1, 0], bounds[1, 1], bounds[1, 2] = x1, y1, z1
    return bounds + spoilt


def all_within(values: Floats, limit: float) -> bool:
    """Whether every value is a number of less than this size."""
    flat = values.reshape(-1)
    return not any(
        in_parallel(lambda part: _count_beyond(flat[part], limit), slices(len(flat), 2**20))
    )


@kernel
def _count_beyond(values: Floats, limit: float) -> int:
    count = 0
    for i in range(len(values)):
        count += 0 if abs(values[i]) < limit else 1
    return count


def node_means(mesh: Mesh, amounts: Floats, sizes: Floats) -> Floats:
    """At each node, the mean of amount over size in the cells around it that have a size.

    It is NaN where none has.
    """
    totals, counts = np.zeros(len(mesh.points)), np.zeros(len(mesh.points), np.int32)
    labels = kernel_labels(mesh)
    _spread(amounts, sizes, mesh.offsets, mesh.connectivity, labels, totals, counts)
    return totals[labels] if len(labels) else totals


@scalar_kernel
def _mean_and_peak(
    values: Floats,
    code: int,
    offsets: Integers,
    connectivity: Integers,
    local: Integers,
    parents: Integers,
    mean: Floats,
    peak: Floats,
) -> None:
    for i in range(len(parents)):
        high, total, first = -np.inf, 0.0, first_slot(offsets, connectivity, parents[i])
        for j in range(len(local)):
            value = values[row_of(code, connectivity, parents[i], first + local[j])]
            high, total = larger(high, value), total + value
        mean[i] = total / len(local)
        peak[i] = high


@kernel
def _mark(
    used: Booleans,
    code: int,
    offsets: Integers,
    connectivity: Integers,
    local: Integers,
    parents: Integers,
) -> None:
    for cell in parents:
        first = first_slot(offsets, connectivity, cell)
        for j in range(len(local)):
            used[row_of(code, connectivity, cell, first + local[j])] = True


@kernel
def _spread(
    amounts: Floats,
    sizes: Floats,
    offsets: Integers,
    connectivity: Integers,
    labels: Integers,
    totals: Floats,
    counts: Integers,
) -> None:
    for cell in range(len(sizes)):
        if sizes[cell] > 0.0:
            value = amounts[cell] / sizes[cell]
            for slot in range(first_slot(offsets, connectivity, cell), offsets[cell + 1]):
                node = np.uint64(connectivity[np.uint64(slot)])
                node = np.uint64(labels[node]) if len(labels) else node
                totals[node] += value
                counts[node] += 1
    for i in range(len(totals)):
        totals[i] /= counts[i]


def one_node_each(mesh: Mesh, patches: Sequence[Patch]) -> Booleans:
    """Few nodes, of which each piece has one at least."""
    marked = np.zeros(len(mesh.points), bool)
    for patch in patches:
        for part in slices(len(patch), 2**16):
            _mark_missing(marked, patch.where(part).nodes(mesh).astype(np.int64, order="C"))
    return marked


@kernel
def _mark_missing(marked: Booleans, nodes: Integers) -> None:
    """The highest node is the one that pieces still to come are likeliest to share."""
    for i in range(len(nodes)):
        seen, highest = False, 0
        for node in nodes[i]:
            seen, highest = seen or marked[node], max(highest, node)
        if not seen:
            marked[highest] = True

"""Where cells of different kinds meet."""

import numpy as np

from reliability_kernel.arrays import Booleans, Integers
from reliability_kernel.compiled import kernel
from reliability_kernel.meshes.mesh import Mesh
from reliability_kernel.meshes.nodes import first_slot, kernel_labels
from reliability_kernel.threads import run_in_parallel


def shared_by_kinds(mesh: Mesh, kinds: Integers, cells: Booleans) -> Booleans:
    """The nodes at which marked ``cells`` of different ``kinds`` meet, also through a bond."""
    labels = kernel_labels(mesh)
    # From 1, so that 0 marks a cell that does not count, and a node that none has reached.
    numbers = np.where(cells, kinds.astype(np.int64) - kinds.min(initial=0) + 1, 0)
    latest, shared = np.zeros(len(mesh.points), np.int64), np.zeros(len(mesh.points), bool)
    _share(numbers, mesh.offsets, mesh.connectivity, labels, latest, shared)
    return shared[labels] if len(labels) else shared


def cells_at(mesh: Mesh, nodes: Booleans) -> Booleans:
    """Which cells have one of the marked ``nodes``."""
    found = np.empty(mesh.cell_count, bool)
    run_in_parallel(
        lambda part: _touch(nodes, mesh.offsets[part.start :], mesh.connectivity, found[part]),
        mesh.cell_count,
        2**17,
    )
    return found


def cells_bonded_to(mesh: Mesh, nodes: Booleans) -> Booleans:
    """Which cells have one of the marked ``nodes``, or a node that is bonded to one."""
    if (labels := mesh.node_labels) is None:
        return cells_at(mesh, nodes)
    marked = np.zeros_like(nodes)
    marked[labels[nodes]] = True
    return cells_at(mesh, marked[labels])


@kernel
def _share(
    kinds: Integers,
    offsets: Integers,
    connectivity: Integers,
    labels: Integers,
    latest: Integers,
    shared: Booleans,
) -> None:
    for cell in range(len(kinds)):
        kind = kinds[cell]
        for slot in range(offsets[cell], offsets[cell + 1] if kind else 0):
            node = np.uint64(connectivity[np.uint64(slot)])
            node = np.uint64(labels[node]) if len(labels) else node
            if latest[node] != kind:
                shared[node] |= latest[node] != 0
                latest[node] = kind


@kernel
def _touch(nodes: Booleans, offsets: Integers, connectivity: Integers, found: Booleans) -> None:
    for cell in range(len(found)):
        touches = False
        for slot in range(first_slot(offsets, connectivity, cell), offsets[cell + 1]):
            touches |= nodes[np.uint64(connectivity[np.uint64(slot)])]
        found[cell] = touches

"""The cells of other ranks that touch this rank's, so that partition cuts are not surface."""

from collections.abc import Sequence

import numpy as np

from paraview_plugin.datasets.grids import nodes_of, offsets_for
from paraview_plugin.framework.ranks import Ranks
from reliability_kernel.arrays import Booleans, Integers
from reliability_kernel.meshes.coincidence import place_keys
from reliability_kernel.meshes.interfaces import cells_at
from reliability_kernel.meshes.mesh import Mesh


def neighbouring_cells(
    mesh: Mesh, owned: Booleans, outer: Booleans, extent: float, ranks: Ranks
) -> list[Mesh]:
    """From each other rank, the cells that share a node with the ``owned`` cells of ``mesh``.

    Only the ``outer`` nodes, those on the piece's own boundary, can be shared.
    """
    keys = place_keys(mesh.points, extent)
    offered = ranks.gather(keys[outer])
    own = offered.pop(ranks.index)
    shared = outer.copy()
    shared[outer] = np.isin(own, np.concatenate(offered))
    borders = ranks.gather(extract(mesh, owned & cells_at(mesh, shared)))
    del borders[ranks.index]
    return [
        extract(border, cells_at(border, np.isin(place_keys(border.points, extent), own)))
        for border in borders
    ]


def extract(mesh: Mesh, cells: Booleans) -> Mesh:
    """The marked ``cells`` with just their own points."""
    used = nodes_of(mesh, cells)
    sizes = np.diff(mesh.offsets)
    kept, numbers = np.flatnonzero(used), np.empty(len(used), np.int64)
    numbers[kept] = np.arange(len(kept))
    nodes = numbers[mesh.connectivity[np.repeat(cells, sizes)]]
    return Mesh(mesh.points[kept], mesh.cell_types[cells], offsets_for(sizes[cells]), nodes)


def join(meshes: Sequence[Mesh]) -> Mesh:
    """The points and cells of ``meshes``, one after another."""
    if len(meshes) == 1:
        return meshes[0]
    point_count = sum(len(mesh.points) for mesh in meshes)
    entries = sum(len(mesh.connectivity) for mesh in meshes)
    kind: type = np.int32 if max(point_count, entries) < 2**31 else np.int64
    connectivity: Integers = np.empty(entries, kind)
    offsets: Integers = np.zeros(sum(mesh.cell_count for mesh in meshes) + 1, kind)
    entry = point = cell = 0
    for mesh in meshes:
        np.add(mesh.offsets, entry, out=offsets[cell:][: len(mesh.offsets)])
        own = connectivity[entry:][: len(mesh.connectivity)]
        own[:] = mesh.connectivity
        own += point
        entry, point, cell = entry + len(own), point + len(mesh.points), cell + mesh.cell_count
    filled = [mesh.points for mesh in meshes if len(mesh.points)]
    points = np.concatenate([np.zeros((0, 3), np.float32), *filled])
    types = np.concatenate([np.zeros(0, np.uint8), *(mesh.cell_types for mesh in meshes)])
    return Mesh(points, types, offsets, connectivity)

"""One bonded mesh from the blocks of a data object, and the way from its rows back to theirs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from vtkmodules.vtkCommonDataModel import VTK_POLYHEDRON

from paraview_plugin.datasets.blocks import Block, Place
from paraview_plugin.datasets.grids import IGNORED, ghost_marks, mesh_of, offsets_for
from paraview_plugin.datasets.halo import join, neighbouring_cells
from paraview_plugin.datasets.polyhedra import Face, Split, faces_of, split_cells
from paraview_plugin.framework.ranks import Ranks
from reliability_kernel.arrays import Booleans, Floats, Integers
from reliability_kernel.elements.catalogue import cell_dimension
from reliability_kernel.errors import InputError
from reliability_kernel.meshes.boundary import free_sides
from reliability_kernel.meshes.cells import cell_patches, highest_dimension
from reliability_kernel.meshes.coincidence import cell_keys, first_equal, place_keys
from reliability_kernel.meshes.mesh import Field, Mesh
from reliability_kernel.meshes.nodes import bounds_of, rows_used
from reliability_kernel.threads import unlocked_cache

_DIMENSIONS = np.array([cell_dimension(kind) or 0 for kind in range(256)], np.int8)
_DIMENSIONS[VTK_POLYHEDRON] = 3  # It is split before the kernel sees it.


@dataclass(frozen=True, eq=False)
class Geometry:
    """A mesh that lists the blocks' rows, then what splitting added, then other ranks' cells.

    Block ``i`` has the rows from ``starts[place][i]`` to ``starts[place][i + 1]``. ``owned`` marks
    the cells of the highest ``dimension`` that are not ghosts. ``bounds`` (low and high corner),
    ``dimension`` and ``bonded_inside``, the nodes bonded to another of their own dataset, are the
    whole model's. ``outer`` marks the nodes on this rank's boundary, where there are several.
    ``unowned`` counts the cells that occur only as ghosts, on any rank.
    """

    mesh: Mesh
    starts: dict[Place, Integers]
    split: Split
    owned: Booleans
    dimension: int
    bounds: Floats
    bonded_inside: int
    outer: Booleans | None
    unowned: int

    @property
    def extent(self) -> float:
        return _extent(self.bounds)

    @property
    def flat(self) -> bool:
        """Whether the mesh is two-dimensional, in a plane across one of the axes."""
        depth = np.min(self.bounds[1] - self.bounds[0])
        return bool(self.dimension == 2 and depth <= 1e-6 * self.extent)

    def rows(self, block: int, place: Place) -> slice:
        return slice(*self.starts[place][block : block + 2].tolist())

    def joined(
        self, pieces: Sequence[NDArray[Any] | None], place: Place, blank: NDArray[Any]
    ) -> NDArray[Any]:
        """Each block's values as one array on the mesh, with the row ``blank`` where none are."""
        count = len(self.mesh.points) if place == "node" else self.mesh.cell_count
        if len(pieces) == 1 and pieces[0] is not None and len(pieces[0]) == count:
            return pieces[0]
        values = np.full((count, *blank.shape), blank)
        for block, piece in enumerate(pieces):
            if piece is not None:
                values[self.rows(block, place)] = piece
        added = self.split.at_new_points(values) if place == "node" else values[self.split.parents]
        values[self.starts[place][-1] :][: len(added)] = added
        return values

    def folded(self, values: NDArray[Any], combine: np.ufunc = np.add) -> NDArray[Any]:
        """Cell ``values`` on the blocks' own cells: the pieces of a split cell are combined."""
        count, parents = self.starts["cell"][-1], self.split.parents
        if not len(parents):
            return values[:count]
        folded = values[:count].copy()
        firsts = np.flatnonzero(np.diff(parents, prepend=-1))
        folded[parents[firsts]] = combine.reduceat(values[count:][: len(parents)], firsts)
        return folded

    def blocks_with(self, cells: Booleans) -> list[int]:
        """The blocks that hold any of the marked ``cells``."""
        marked = self.folded(cells, np.logical_or)
        return [
            block
            for block in range(len(self.starts["cell"]) - 1)
            if marked[self.rows(block, "cell")].any()
        ]


@dataclass(frozen=True, eq=False, repr=False)
class JoinedField(Field):
    """The blocks' arrays as one. That copy can be released, and is made again when it is read."""

    join: Callable[[], Field] = field(kw_only=True)

    @unlocked_cache  # type: ignore[misc]
    def values(self) -> NDArray[Any]:  # type: ignore[override]
        return self.join().values

    def release(self) -> None:
        vars(self).pop("values", None)


def dimensions_of(mesh: Mesh) -> Integers:
    """The dimension of each cell."""
    return _DIMENSIONS[mesh.cell_types]


def build_geometry(blocks: Sequence[Block], bond: bool, ranks: Ranks) -> Geometry:
    """The geometry of ``blocks``. With ``bond``, nodes at one place are one node."""
    mesh, starts, ghosts = _joined_blocks(blocks)
    dimension = max(ranks.gather(int(dimensions_of(mesh).max(initial=0))))
    bounds = _bounds(mesh.points, ranks)

    def faces(cell: int) -> list[Face]:
        block = int(np.searchsorted(starts["cell"], cell, side="right")) - 1
        first_cell, first_point = int(starts["cell"][block]), int(starts["node"][block])
        return faces_of(blocks[block].dataset, cell - first_cell, first_point)

    mesh, split = split_cells(mesh, dimension, faces)
    highest_dimension(mesh)  # Refuses a cell of unknown type, which might be a solid.
    ghosts = np.concatenate([ghosts, ghosts[split.parents]])
    owned = (dimensions_of(mesh) == dimension) & ~ghosts
    unowned = _unowned(mesh, ghosts, owned, dimension, _extent(bounds), ranks)
    outer = None
    if not bond and ranks.any(ranks.count > 1 or ghosts.any()):
        raise InputError(
            "The model is partitioned, and partitions are joined by their coincident nodes. "
            "Turn the bonding of coincident nodes on, or use the undivided model on one rank."
        )
    if ranks.count > 1:
        # The true neighbours replace the input's ghost layer, which may be partial or absent.
        mesh = _ignoring(mesh, ghosts)
        outer = _outer_nodes(mesh, dimension)
        mesh = join([mesh, *neighbouring_cells(mesh, owned, outer, _extent(bounds), ranks)])
        owned = np.pad(owned, (0, mesh.cell_count - len(owned)))
        ghosts = np.zeros_like(owned)
    bonded_inside = 0
    if bond:
        mesh = _bonded(mesh, ghosts, dimension, _extent(bounds))
        bonded_inside = sum(ranks.gather(0 if ghosts.any() else _inside(mesh, starts["node"])))
    return Geometry(mesh, starts, split, owned, dimension, bounds, bonded_inside, outer, unowned)


def _joined_blocks(blocks: Sequence[Block]) -> tuple[Mesh, dict[Place, Integers], Booleans]:
    meshes, ghosts = [], [np.zeros(0, bool)]
    for block in blocks:
        mesh = mesh_of(block.dataset)
        copies, blanked = ghost_marks(block, mesh)
        meshes.append(_ignoring(mesh, blanked))
        ghosts.append(copies)
    starts: dict[Place, Integers] = {
        "node": offsets_for([len(mesh.points) for mesh in meshes]),
        "cell": offsets_for([mesh.cell_count for mesh in meshes]),
    }
    return join(meshes), starts, np.concatenate(ghosts)


def _ignoring(mesh: Mesh, cells: Booleans) -> Mesh:
    return (
        replace(mesh, cell_types=np.where(cells, IGNORED, mesh.cell_types)) if cells.any() else mesh
    )


def _bounds(points: Floats, ranks: Ranks) -> Floats:
    own = bounds_of(points)
    if len(points) and not np.isfinite(own).all():
        node = np.isfinite(points).all(axis=1).argmin()
        raise InputError(f"Node {node} has a NaN or infinite coordinate. Export the model again.")
    corners = np.array(ranks.gather(own))
    return np.array([corners[:, 0].min(axis=0), corners[:, 1].max(axis=0)])


def _extent(bounds: Floats) -> float:
    return max(float(np.max(bounds[1] - bounds[0])), 0.0)


def _unowned(
    mesh: Mesh, ghosts: Booleans, owned: Booleans, dimension: int, extent: float, ranks: Ranks
) -> int:
    if not ranks.any(ghosts.any()):
        return 0
    keys = cell_keys(mesh, place_keys(mesh.points, extent))
    copied = keys[ghosts & (dimensions_of(mesh) == dimension)]
    wanted = np.unique(np.concatenate(ranks.gather(copied)))
    return int(np.sum(~np.any(ranks.gather(np.isin(wanted, keys[owned])), axis=0)))


def _outer_nodes(mesh: Mesh, dimension: int) -> Booleans:
    cells = cell_patches(mesh, dimension) if dimension > 1 else []
    return rows_used(mesh, free_sides(mesh, cells)[0])


def _bonded(mesh: Mesh, ghosts: Booleans, dimension: int, extent: float) -> Mesh:
    """``mesh`` with its coincident nodes labelled, less the ghosts of cells that it holds."""
    keys = place_keys(mesh.points, extent)
    labels = first_equal(keys)
    if labels is None and not ghosts.any():
        return mesh
    solid = dimensions_of(mesh) == dimension
    # Real cells come first, so that of two equal cells the ghost is the repeat.
    order = np.concatenate([np.flatnonzero(solid & ~ghosts), np.flatnonzero(solid & ghosts)])
    firsts = first_equal(cell_keys(mesh, keys)[order])
    repeats = np.zeros(mesh.cell_count, bool)
    if firsts is not None:
        repeats[order] = firsts != np.arange(len(order))
    doubled = np.flatnonzero(repeats & ~ghosts)
    if len(doubled):
        x, y, z = mesh.points[mesh.connectivity[mesh.offsets[doubled[0]]]]
        raise InputError(
            f"Some cells occur twice and are not marked as ghosts; one is at ({x:.4g}, {y:.4g}, "
            f"{z:.4g}). Load each block once, without element sets that repeat its cells. In a "
            ".pvd file, give each step a time of its own."
        )
    return replace(_ignoring(mesh, repeats), node_labels=labels)


def _inside(mesh: Mesh, starts: Integers) -> int:
    """How many nodes are bonded to an earlier node of their own block."""
    if mesh.node_labels is None:
        return 0
    count = 0
    for start, end in zip(starts[:-1], starts[1:], strict=True):
        labels = mesh.node_labels[start:end]
        count += int(np.sum((labels >= start) & (labels != np.arange(start, end))))
    return count

"""The cells at each corner of a mesh."""

from collections.abc import Iterator
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from reliability_kernel.arrays import Booleans, Floats, Integers
from reliability_kernel.compiled import kernel
from reliability_kernel.meshes.interfaces import cells_bonded_to
from reliability_kernel.meshes.mesh import Mesh
from reliability_kernel.meshes.nodes import first_slot, kernel_labels, rows_used
from reliability_kernel.meshes.patch import Patch

_MOST_NODES = 27
# Rings of cells around a cell, within which most neighbourhoods lie.
_USUAL_RINGS = 2

_known: "WeakKeyDictionary[Mesh, Incidence]" = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Incidence:
    """The cells at the corner labelled n are ``cells[starts[n]:starts[n + 1]]``.

    By VTK type, ``corners`` counts a cell's corners, and ``centres`` weighs its nodes for its
    centre. If only some cells are ``covered``, the lists are whole only at the nodes of those.
    """

    starts: Integers
    cells: Integers
    corners: Integers
    centres: Floats
    dimension: int
    covered: Booleans | None = None

    def covers(self, cells: Integers) -> bool:
        return self.covered is None or bool(self.covered[cells].all())


def incidence_of(mesh: Mesh, volume: list[Patch]) -> Incidence:
    """That of the cells in ``volume``, kept while the mesh lives."""
    if mesh not in _known:
        _known[mesh] = _listed(mesh, volume, mesh.cell_types)
    return _known[mesh]


def incidences_near(mesh: Mesh, volume: list[Patch], cells: Integers) -> Iterator[Incidence]:
    """Those that cover ever more around ``cells``, or just the whole.

    The whole is quicker from its second use on, but as large as a connectivity of 32-bit numbers.
    So it serves only beside one of 64.
    """
    if mesh in _known or mesh.connectivity.itemsize > 4:
        yield incidence_of(mesh, volume)
        return
    covered = np.zeros(mesh.cell_count, bool)
    covered[cells] = True
    for _ in range(_USUAL_RINGS):
        covered = _touching(mesh, volume, covered)
    while True:
        wider = _touching(mesh, volume, covered)
        yield _listed(mesh, volume, mesh.cell_types * wider, covered)
        covered = wider


def corner_counts(volume: list[Patch]) -> Integers:
    """By VTK type, the corners of the cells in ``volume``."""
    counts = np.zeros(256, np.int64)
    for patch in volume:
        counts[patch.element.vtk_type] = len(patch.corners)
    return counts


def _touching(mesh: Mesh, volume: list[Patch], cells: Booleans) -> Booleans:
    nodes = rows_used(mesh, [each.unmeasured().where(cells[each.cells]) for each in volume])
    return cells_bonded_to(mesh, nodes)


def _listed(
    mesh: Mesh, volume: list[Patch], types: Integers, covered: Booleans | None = None
) -> Incidence:
    """Cells whose ``types`` are zero are left out."""
    corners, centres = corner_counts(volume), np.zeros((256, _MOST_NODES))
    for element in (patch.element for patch in volume):
        kind, count = element.vtk_type, len(element.shape.corners)
        if sum(patch.element.vtk_type == kind for patch in volume) == 1 and element.degree < 3:
            middle = element.node_coordinates[:count].mean(axis=0)
            centres[kind, : len(element.nodes)] = element.shape_functions(middle[None])[0]
        else:
            centres[kind, :count] = 1 / count
    layout = (mesh.offsets, mesh.connectivity, kernel_labels(mesh), types, corners)
    starts = np.zeros(len(mesh.points) + 2, mesh.offsets.dtype)
    cells = np.empty(_count_corners(*layout, starts), np.int32)
    _list_cells(*layout, starts, cells)
    return Incidence(starts[:-1], cells, corners, centres, volume[0].element.dimension, covered)


@kernel
def _count_corners(
    offsets: Integers,
    connectivity: Integers,
    labels: Integers,
    types: Integers,
    corners: Integers,
    starts: Integers,
) -> int:
    """Leave in ``starts[n + 1]`` where the cells of node n will begin."""
    for cell in range(len(types)):
        first = first_slot(offsets, connectivity, cell)
        for slot in range(first, first + corners[types[cell]]):
            node = np.uint64(connectivity[np.uint64(slot)])
            starts[(np.uint64(labels[node]) if len(labels) else node) + np.uint64(2)] += 1
    for place in range(1, len(starts)):
        starts[place] += starts[place - 1]
    return starts[-1]


@kernel
def _list_cells(
    offsets: Integers,
    connectivity: Integers,
    labels: Integers,
    types: Integers,
    corners: Integers,
    starts: Integers,
    cells: Integers,
) -> None:
    for cell in range(len(types)):
        first = first_slot(offsets, connectivity, cell)
        for slot in range(first, first + corners[types[cell]]):
            node = np.uint64(connectivity[np.uint64(slot)])
            at = (np.uint64(labels[node]) if len(labels) else node) + np.uint64(1)
            cells[np.uint64(starts[at])] = cell
            starts[at] += 1

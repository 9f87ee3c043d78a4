"""The cell centres or the nodes that lie nearest to a cell, found through shared corners.

So a neighbourhood never reaches across a notch. Distances are in units of the cells there, which
may be far longer one way than another.
"""

from dataclasses import dataclass

import numpy as np

from reliability_kernel.arrays import Booleans, Floats, Integers
from reliability_kernel.compiled import scalar_inline, scalar_kernel
from reliability_kernel.meshes.incidence import Incidence
from reliability_kernel.meshes.mesh import Field, Mesh, kernel_array
from reliability_kernel.meshes.nodes import kernel_labels

_MOST_RINGS = 4
# Room for the rings of any usable mesh. Beyond it, as at the hub of a fan, cells are passed over.
_ROOM = 4096
_REACHED, _IN_RING = 1, 2
_RECENT = 1021


@dataclass(frozen=True, eq=False)
class Neighbourhoods:
    """The sites around each of some cells: nodes if ``of_nodes``, and else the centres of cells.

    ``sites`` has a row of their numbers for each cell, filled up with repeats of no ``weight``.
    ``places`` are local: ``frames`` times the way from ``origins``, the cells' centres. ``shifts``
    lead from a node to the mean centre of the cells around it. ``reach`` lists every cell visited.
    """

    mesh: Mesh
    of_nodes: bool
    sites: Integers
    weights: Floats
    places: Floats
    shifts: Floats
    origins: Floats
    frames: Floats
    reach: Integers

    @classmethod
    def around(
        cls,
        mesh: Mesh,
        incidence: Incidence,
        cells: Integers,
        among: Booleans | None,
        of_nodes: bool,
        count: int,
        shifted: bool = False,
    ) -> "Neighbourhoods":
        """Up to ``count`` sites for each of ``cells``, from the cells ``among``, or from all."""
        found = _nearest(
            kernel_array(cells, np.int64),
            np.empty(0, bool) if among is None else kernel_array(among, bool),
            of_nodes,
            shifted,
            count,
            1e-4 if incidence.dimension == 2 else 1e-9,
            mesh.points,
            mesh.offsets,
            mesh.connectivity,
            kernel_labels(mesh),
            mesh.cell_types,
            incidence.starts,
            incidence.cells,
            incidence.corners,
            incidence.centres,
        )
        return cls(mesh, of_nodes, *found)

    def local(self, positions: Floats, rows: Integers | slice = slice(None)) -> Floats:
        """``positions[cell, point]`` in the frames of the cells in these ``rows``."""
        return (positions - self.origins[rows, None]) @ self.frames[rows].transpose(0, 2, 1)

    def values(self, field: Field, rows: Integers | slice = slice(None)) -> Floats:
        """``field`` by cell, site and component. Where it jumps at a node, the mean is taken."""
        mesh, sites = self.mesh, self.sites[rows]
        if not self.of_nodes or (field.location == "node" and mesh.node_labels is None):
            return field.values[sites].astype(float)
        slots = slots_of(mesh, self.reach)
        nodes = mesh.connectivity[slots]
        values = field.values[nodes if field.location == "node" else slots]
        if mesh.node_labels is not None:
            nodes, sites = mesh.node_labels[nodes], mesh.node_labels[sites]
        names, which = np.unique(nodes, return_inverse=True)
        means = np.array([np.bincount(which, each) for each in values.T]) / np.bincount(which)
        return means.T[np.searchsorted(names, sites)]


def slots_of(mesh: Mesh, cells: Integers) -> Integers:
    """The entries of the connectivity that belong to ``cells``."""
    return runs_from(mesh.offsets[cells], mesh.offsets[cells + 1] - mesh.offsets[cells])


def runs_from(starts: Integers, counts: Integers) -> Integers:
    """``counts`` numbers in a row from each of ``starts``."""
    return np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())


@scalar_inline
def _centre(
    cell: int,
    points: Floats,
    offsets: Integers,
    connectivity: Integers,
    types: Integers,
    centres: Floats,
) -> tuple[float, float, float]:
    x = y = z = 0.0
    first, kind = offsets[cell], types[cell]
    for j in range(min(offsets[cell + 1] - first, centres.shape[1])):
        share, node = centres[kind, j], np.uint64(connectivity[np.uint64(first + j)])
        x += share * points[node, 0]
        y += share * points[node, 1]
        z += share * points[node, 2]
    return x, y, z


@scalar_kernel
def _whiten(spread: Floats, thinnest: float, frame: Floats) -> None:
    """The inverse of the Cholesky factor of ``spread``, whose lower half is filled."""
    least = thinnest * (spread[0, 0] + spread[1, 1] + spread[2, 2]) + 1e-200
    a = np.sqrt(spread[0, 0] + least)
    b, c = spread[1, 0] / a, spread[2, 0] / a
    d = np.sqrt(max(spread[1, 1] - b * b, 0.0) + least)
    e = (spread[2, 1] - b * c) / d
    f = np.sqrt(max(spread[2, 2] - c * c - e * e, 0.0) + least)
    frame[0, 0], frame[1, 1], frame[2, 2] = 1 / a, 1 / d, 1 / f
    frame[1, 0], frame[2, 1] = -b / (a * d), -e / (d * f)
    frame[2, 0] = (b * e - c * d) / (a * d * f)


@scalar_kernel
def _ranked(values: Floats, count: int, rank: int) -> float:
    """The value of this ``rank`` among the first ``count``, which are reordered: quickselect."""
    low, high = 0, count - 1
    while low < high:
        pivot, i, j = values[rank], low, high
        while i <= j:
            while values[i] < pivot:
                i += 1
            while values[j] > pivot:
                j -= 1
            if i <= j:
                values[i], values[j] = values[j], values[i]
                i, j = i + 1, j - 1
        low, high = i if j < rank else low, j if rank < i else high
    return values[rank]


@scalar_kernel
def _nearest(
    targets: Integers,
    among: Booleans,
    of_nodes: bool,
    shifted: bool,
    count: int,
    thinnest: float,
    points: Floats,
    offsets: Integers,
    connectivity: Integers,
    labels: Integers,
    types: Integers,
    starts: Integers,
    cells: Integers,
    corners: Integers,
    centres: Floats,
) -> tuple[Integers, Floats, Floats, Floats, Floats, Floats, Integers]:
    total = len(targets)
    sites, weights = np.empty((total, count), np.int64), np.zeros((total, count))
    places, shifts = np.zeros((total, count, 3)), np.zeros((total if shifted else 0, count, 3))
    origins, frames = np.empty((total, 3)), np.zeros((total, 3, 3))
    cell_seen, node_seen = np.zeros(len(types), np.uint8), np.zeros(len(points), np.bool_)
    reach, reached = np.empty(min(len(types), total * _ROOM), np.int64), 0
    ring, nodes = np.empty(_ROOM, np.int64), np.empty(_ROOM * centres.shape[1], np.int64)
    at, squares, spare = np.empty((len(nodes), 3)), np.empty(len(nodes)), np.empty(len(nodes))
    spread, arm = np.empty((3, 3)), np.empty(3)
    recent, middles = np.full(_RECENT, -1), np.empty((_RECENT, 3))
    for row in range(total):
        target = targets[row]
        if not cell_seen[target]:
            reach[reached], reached = target, reached + 1
        ring[0], cell_seen[target] = target, _IN_RING
        size, opened, listed, inner = 1, 0, 0, 1
        for number in range(_MOST_RINGS + 1):
            first, end = listed, size
            for k in range(opened, end):
                cell = ring[k]
                last = offsets[cell + 1] if of_nodes else offsets[cell] + corners[types[cell]]
                for slot in range(offsets[cell], last):
                    node = connectivity[slot]
                    label = labels[node] if len(labels) else node
                    if not node_seen[label] and listed < len(nodes):
                        node_seen[label], nodes[listed], listed = True, node, listed + 1
            opened = end
            if number == _MOST_RINGS or (number and (listed if of_nodes else size) > count):
                break
            for k in range(first, listed):
                label = labels[nodes[k]] if len(labels) else nodes[k]
                for entry in range(starts[label], starts[label + 1]):
                    cell = cells[entry]
                    wanted = cell_seen[cell] != _IN_RING and (not len(among) or among[cell])
                    if wanted and size < _ROOM:
                        if not cell_seen[cell]:
                            reach[reached], reached = cell, reached + 1
                        cell_seen[cell], ring[size], size = _IN_RING, cell, size + 1
            inner = size if number == 0 else inner
        for k in range(size):
            cell_seen[ring[k]] = _REACHED
        for k in range(listed):
            node_seen[labels[nodes[k]] if len(labels) else nodes[k]] = False

        # A cube's side becomes 1. The cell itself counts as much as all that touch it.
        spread[:] = 0.0
        for k in range(inner):
            cell = ring[k]
            middle = _centre(cell, points, offsets, connectivity, types, centres)
            share = (2.0 / inner + 2.0 * (k == 0)) / corners[types[cell]]
            for slot in range(offsets[cell], offsets[cell] + corners[types[cell]]):
                for a in range(3):
                    arm[a] = points[connectivity[slot], a] - middle[a]
                    for b in range(a + 1):
                        spread[a, b] += share * arm[a] * arm[b]
        frame = frames[row]
        _whiten(spread, thinnest, frame)
        origin = _centre(target, points, offsets, connectivity, types, centres)
        origins[row, 0], origins[row, 1], origins[row, 2] = origin

        found = listed if of_nodes else size
        for k in range(found):
            if of_nodes:
                arm[0], arm[1], arm[2] = (
                    points[nodes[k], 0],
                    points[nodes[k], 1],
                    points[nodes[k], 2],
                )
            else:
                arm[0], arm[1], arm[2] = _centre(
                    ring[k], points, offsets, connectivity, types, centres
                )
            x, y, z = arm[0] - origin[0], arm[1] - origin[1], arm[2] - origin[2]
            for a in range(3):
                at[k, a] = frame[a, 0] * x + frame[a, 1] * y + frame[a, 2] * z
            squares[k] = spare[k] = at[k, 0] ** 2 + at[k, 1] ** 2 + at[k, 2] ** 2
        # The weight falls to nothing at the first site left out, so ties there do not matter.
        limit = _ranked(spare, found, min(count, found - 1))
        limit = limit if found > count else 2.0 * limit + 1.0
        sites[row], kept = nodes[0] if of_nodes else target, 0
        for k in range(found):
            if squares[k] >= limit or kept == count:
                continue
            sites[row, kept] = nodes[k] if of_nodes else ring[k]
            weights[row, kept] = (1.0 - squares[k] / limit) ** 2
            for a in range(3):
                places[row, kept, a] = at[k, a]
            if shifted:
                label = labels[nodes[k]] if len(labels) else nodes[k]
                around = starts[label + 1] - starts[label]
                x = y = z = 0.0
                for entry in range(starts[label], starts[label + 1]):
                    cell = cells[entry]
                    place = np.uint64(cell) % np.uint64(_RECENT)
                    if recent[place] != cell:  # Each cell is met from several of its nodes.
                        middle = _centre(cell, points, offsets, connectivity, types, centres)
                        recent[place] = cell
                        middles[place, 0], middles[place, 1], middles[place, 2] = middle
                    x += middles[place, 0] - points[nodes[k], 0]
                    y += middles[place, 1] - points[nodes[k], 1]
                    z += middles[place, 2] - points[nodes[k], 2]
                for a in range(3):
                    way = frame[a, 0] * x + frame[a, 1] * y + frame[a, 2] * z
                    shifts[row, kept, a] = way / max(around, 1)
            kept += 1
    return sites, weights, places, shifts, origins, frames, reach[:reached].copy()

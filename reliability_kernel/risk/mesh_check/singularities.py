"""Cells at which the stress has no limit: at a sharp inner corner, a clamp or a point load.

The stress there is rough on every mesh. So it is in a fillet that is too coarsely meshed, and what
tells them apart is the surface: its shape, and the traction on it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from reliability_kernel.arrays import Floats, Integers
from reliability_kernel.criteria.principal import AS_MATRIX
from reliability_kernel.integration.loading import State
from reliability_kernel.meshes.incidence import corner_counts
from reliability_kernel.meshes.mesh import Mesh
from reliability_kernel.meshes.neighbours import slots_of
from reliability_kernel.meshes.nodes import labels_at
from reliability_kernel.meshes.patch import Patch
from reliability_kernel.meshes.sampling import Samples, cross, gauss_points, node_points, unit
from reliability_kernel.risk.analysis import Analysis

CORNER, LOAD = 1, 2

# In degrees. A hollow is a corner if it turns by the first, or by the second between flat faces;
# by the third it is a fillet, which accounts for a peak of stress.
_SHARP, _KINK, _CURVED = 65.0, 25.0, 2.0
_MOST_FACES_AT_A_NODE = 16


class _Signs(NamedTuple):
    """The least that shows a load, as shares of the stress. Pressure and mirrors have no drag."""

    misfit: float
    traction: float
    drag: float


_CLAMP, _POINT = _Signs(0.02, 0.4, 0.1), _Signs(0.05, 0.6, 0.04)


def singularities(
    analysis: Analysis,
    cells: Integers,
    states: Sequence[State],
    governing: Integers,
    peak: Floats,
    misfit: Floats,
) -> Integers:
    """``CORNER``, ``LOAD`` or 0 for each of ``cells``.

    At its ``governing`` state, a cell has the stress ``peak``, and ``misfit`` as a share of that.
    """
    mesh, found = analysis.model.mesh, np.zeros(len(cells), np.int8)
    rough = np.flatnonzero(misfit > _CLAMP.misfit)
    if not len(rough):
        return found
    nodes = labels_at(mesh, mesh.connectivity[slots_of(mesh, cells[rough])])
    widths = mesh.offsets[cells[rough] + 1] - mesh.offsets[cells[rough]]
    # The turn at a corner is compared with those beside it, which takes a second ring of faces.
    faces = _faces_at(analysis, nodes)
    if not faces:
        return found
    faces = _faces_at(analysis, _Corners.nodes_of(mesh, faces))
    corners = _Corners.of(mesh, faces, corner_counts(analysis.geometry.volume))
    turn = _turns(corners.with_images(analysis))

    def greatest(values: NDArray[Any]) -> Floats:
        """By cell, from a value for each row of ``corners``."""
        by_node = np.zeros(len(mesh.points), np.float32)
        np.maximum.at(by_node, corners.nodes, values)
        return np.maximum.reduceat(by_node[nodes], np.cumsum(widths) - widths)

    turn = turn[: len(corners.nodes)]
    hollow = np.maximum(turn, corners.own_turns())
    flattest = np.full(corners.faces.max() + 1, np.inf)
    np.minimum.at(flattest, corners.faces, turn)
    # Of the faces at a kink, those that lie along a curved edge may have no flat corner.
    flat = np.bincount(corners.nodes, flattest[corners.faces] < turn / 4) / np.maximum(
        np.bincount(corners.nodes), 1
    )
    sharp = (turn > _SHARP) | ((turn > _KINK) & (flat[corners.nodes] > 0.9))
    tractions = np.zeros((3, len(rough)))
    for number in np.unique(governing[rough]):
        own = governing[rough] == number
        tractions[:, own] = [greatest(it)[own] for it in corners.tractions(mesh, states[number])]
    on_face, on_corner, drag = tractions / peak[rough]
    clamped = (on_face > _CLAMP.traction) & (drag > _CLAMP.drag)
    pointed = (on_corner > _POINT.traction) & (drag > _POINT.drag) & (misfit[rough] > _POINT.misfit)
    loaded = clamped | pointed
    # Beside a corner, as at the edge of a region that is left out, faces seem to bear a load.
    beside = np.bincount(corners.faces, sharp)[corners.faces]
    found[rough[loaded & (greatest(hollow) < _CURVED) & (greatest(beside) == 0)]] = LOAD
    found[rough[greatest(sharp) > 0]] = CORNER
    return found


def values_at(samples: Samples, states: Sequence[State], numbers: Integers) -> Floats:
    """The stress at ``samples``, with each piece at the state that ``numbers`` gives it."""
    values = np.empty((6, len(samples.rule), len(numbers)))
    for number in np.unique(numbers):
        own, state = numbers == number, states[number]
        some = Samples(samples.mesh, samples.patch.where(own), samples.rule)
        values[:, :, own] = some.values(state.stress, float(state.factor)).reshape(
            6, len(samples.rule), -1
        )
    return values.reshape(6, -1)


@dataclass(frozen=True, eq=False)
class _Corners:
    """A row for each corner of each face of ``patches``: its node, its face's number, its place,
    the outward normal there, and the unit vector from there into the face.
    """

    patches: Sequence[Patch]
    nodes: Integers
    faces: Integers
    places: Floats
    normals: Floats
    inward: Floats

    @staticmethod
    def nodes_of(mesh: Mesh, patches: Sequence[Patch]) -> Integers:
        return labels_at(
            mesh, np.concatenate([it.corners_only().nodes(mesh).T.ravel() for it in patches])
        )

    @classmethod
    def of(cls, mesh: Mesh, patches: Sequence[Patch], by_type: Integers) -> "_Corners":
        """``by_type`` counts the corners of the cells."""
        faces, places, normals, inward, first = [], [], [], [], 0
        for patch in patches:
            element, count = patch.element, len(patch.corners)
            samples = Samples(mesh, patch, node_points(element).part(slice(count)))
            inside = _mean_corners(mesh, patch.parents, by_type)
            normal = unit(cross(*samples.tangents)).T.reshape(count, -1, 3)
            place = samples.positions.T.reshape(count, -1, 3)
            normal *= np.where(
                ((place.mean(axis=0) - inside) * normal).sum(axis=(0, 2)) < 0, -1, 1
            )[:, None]
            reference = element.node_coordinates[:count]
            towards = np.repeat(reference.mean(axis=0) - reference, len(patch), axis=0).T
            ways = [a * b for a, b in zip(towards, samples.tangents, strict=False)]
            inward.append(unit(np.sum(ways, axis=0)).T)
            faces.append(np.tile(first + np.arange(len(patch)), count))
            places.append(place.reshape(-1, 3))
            normals.append(normal.reshape(-1, 3))
            first += len(patch)
        places_and_ways = (np.concatenate(each) for each in (places, normals, inward))
        return cls(patches, cls.nodes_of(mesh, patches), np.concatenate(faces), *places_and_ways)

    def with_images(self, analysis: Analysis) -> "_Corners":
        """With further rows for the mirror images that meet these on a plane of symmetry."""
        columns: list[NDArray[Any]] = [
            self.nodes,
            self.faces,
            self.places,
            self.normals,
            self.inward,
        ]
        gap = 1e-4 * np.ptp(analysis.geometry.bounds, axis=1).max()
        for plane in analysis.model.part.symmetry:
            normal = np.array(plane.normal)
            on = np.abs(columns[2] @ normal - plane.offset) < gap
            mirror = np.eye(3) - 2 * np.outer(normal, normal)
            images = [it[on] @ mirror if k > 2 else it[on] for k, it in enumerate(columns)]
            columns = [np.concatenate(pair) for pair in zip(columns, images, strict=True)]
        return _Corners(self.patches, *columns)

    def own_turns(self) -> Floats:
        """By row, the angle in degrees by which a curved face turns from there, if it is hollow."""
        means = np.array([np.bincount(self.faces, each) for each in self.normals.T], float)
        change = np.subtract(self.normals, unit(means).T[self.faces])
        return np.degrees(2 * (change * self.inward).sum(axis=1))

    def tractions(self, mesh: Mesh, state: State) -> Floats:
        """By row, the size of the traction on the face and at the corner, and that of its shear."""
        found = []
        for patch in self.patches:
            corners = node_points(patch.element).part(slice(len(patch.corners)))
            at_corners, at_centre = (
                _traction(Samples(mesh, patch, rule), state)
                for rule in (corners, gauss_points(patch.element, 1))
            )
            sizes, shears = np.tile(at_centre, len(corners))
            # The corners of linear cells have shear even on a free face.
            if patch.element.degree > 1:
                shears = np.maximum(shears, at_corners[1])
            found.append([sizes, at_corners[0], shears])
        return np.hstack(found)


def _traction(samples: Samples, state: State) -> Floats:
    """Its size, and that of its shear."""
    normal = unit(cross(*samples.tangents))
    stress = samples.values(state.stress, float(state.factor))[np.array(AS_MATRIX)]
    traction = np.einsum("abf,bf->af", stress, normal)
    return np.linalg.norm([traction, cross(np.ascontiguousarray(traction), normal)], axis=1)


def _mean_corners(mesh: Mesh, cells: Integers, by_type: Integers) -> Floats:
    """A point on the inner side of every face, even where a thin cell is bent past its centre."""
    counts = by_type[mesh.cell_types[cells], None]
    slots = mesh.offsets[cells, None] + np.minimum(np.arange(8), counts - 1)
    shares = (np.arange(8) < counts) / counts
    return np.einsum("cn,cna->ca", shares, mesh.points[mesh.connectivity[slots]])


def _faces_at(analysis: Analysis, nodes: Integers) -> list[Patch]:
    """The pieces of the part's skin with a corner at one of these ``nodes``."""
    mesh, geometry = analysis.model.mesh, analysis.geometry
    marked = np.zeros(len(mesh.points), bool)
    marked[nodes] = True
    skin = [it for it in geometry.surface if it.element.dimension < geometry.dimension]
    found = [
        it.where(marked[labels_at(mesh, it.corners_only().nodes(mesh))].max(axis=1)) for it in skin
    ]
    return [each for each in found if len(each)]


def _turns(corners: _Corners) -> Floats:
    """By row, the greatest angle in degrees by which two faces at its node form a hollow."""
    order = np.argsort(corners.nodes, kind="stable")
    nodes, normals, inward = corners.nodes[order], corners.normals[order], corners.inward[order]
    cosines = np.ones(len(order))
    for step in range(1, _MOST_FACES_AT_A_NODE):
        one = np.flatnonzero(nodes[step:] == nodes[:-step])
        other = one + step
        cosine = (normals[one] * normals[other]).sum(axis=1)
        rise = np.minimum(
            (normals[one] * inward[other]).sum(axis=1), (normals[other] * inward[one]).sum(axis=1)
        )
        # Each face rises above the plane of the other, or they are the two lips of a crack.
        hollow = (rise > 0.2 * np.sqrt(np.abs(1 - cosine**2))) | ((cosine < -0.99) & (rise > -1e-3))
        cosines[one] = np.minimum(cosines[one], np.where(hollow, cosine, 1.0))
    starts = np.flatnonzero(np.append(True, nodes[1:] != nodes[:-1]))
    least = np.repeat(np.minimum.reduceat(cosines, starts), np.diff(starts, append=len(nodes)))
    turns = np.empty(len(order))
    turns[order] = np.degrees(np.arccos(np.clip(least, -1, 1)))
    return turns

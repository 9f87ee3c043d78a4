"""The volume, the free surface and the sharp edges of the real part, as measured patches."""

from dataclasses import replace
from functools import cached_property
from weakref import WeakKeyDictionary, proxy

import numpy as np

from reliability_kernel.arrays import Booleans, Floats, Integers
from reliability_kernel.errors import InputError
from reliability_kernel.meshes.boundary import free_sides, sharp_sides
from reliability_kernel.meshes.cells import cell_patches, highest_dimension, measured
from reliability_kernel.meshes.mesh import Mesh
from reliability_kernel.meshes.nodes import bounds_of, rows_used
from reliability_kernel.meshes.part import AXES, Part, Plane
from reliability_kernel.meshes.patch import Extrusion, Patch, as_mesh
from reliability_kernel.meshes.sector import find_sector

# How far from a plane a node may lie, of the mesh's size: text formats keep five or six digits.
_GAP = 2e-5

_latest: "WeakKeyDictionary[Mesh, tuple[object, PartGeometry]]" = WeakKeyDictionary()


def geometry_of(
    mesh: Mesh, part: Part, dimension: int | None = None, outline: Floats | None = None
) -> "PartGeometry":
    """The geometry, kept while the mesh lives so that a new load or material can reuse it."""
    key = (part, dimension, None if outline is None else hash(outline.tobytes()))
    if mesh not in _latest or _latest[mesh][0] != key:
        _latest[mesh] = (key, PartGeometry(proxy(mesh), part, dimension, outline))
    return _latest[mesh][1]


class PartGeometry:
    """Sizes are of one copy of the mesh. ``flaws`` lists suspect cells under what is wrong."""

    def __init__(
        self, mesh: Mesh, part: Part, dimension: int | None, outline: Floats | None
    ) -> None:
        self._mesh, self._part = mesh, part
        self.dimension = max(highest_dimension(mesh), dimension or 0)
        cells = cell_patches(mesh, self.dimension) if self.dimension > 1 else []
        self.volume: list[Patch] = []
        self.surface: list[Patch] = []
        self.bounds = np.array([[np.inf, -np.inf]] * 3)
        self.flaws: dict[str, Integers] = {}
        self.planes_met: set[Plane] = set()
        self.sector_axis: str | None = None
        self._skin: list[Patch] = []
        self._gap = 0.0
        self._flat_faces = 0
        # The mirrors that cross the mesh. One in a plate's own plane has no part of its rim.
        self._mirrors = list(part.symmetry)
        if not cells:
            return
        used = rows_used(mesh, cells)
        points = mesh.points if used.all() else mesh.points[used]
        self.bounds = bounds_of(points).T
        if not np.isfinite(self.bounds).all():
            raise InputError("A node's position is NaN or infinite. Export the mesh again.")
        self._gap = _GAP * (np.ptp(self.bounds, axis=1).max() + 0.01 * np.abs(self.bounds).max())
        self._check_symmetry(points)
        if self.dimension == 2:
            sweep = self._sweep(points.astype(float))
            cells = [replace(each, sweep=sweep, factor=part.thickness or 1.0) for each in cells]
        elif part.axisymmetric or part.thickness:
            raise InputError(
                "The mesh is solid, so it can be neither axisymmetric nor given a thickness. "
                "Turn that option off; for a sector, give the number of copies."
            )
        self._measure_cells(cells)
        sides, self.flaws["overlapping"] = free_sides(mesh, cells)
        self._skin = self._without_cuts(sides, outline)
        self.surface = self._measured(self._skin + self._on_flat_faces(cells))

    @cached_property
    def cell_numbers(self) -> Integers:
        """0, 1, 2 and so on, for every cell of the mesh."""
        count = self._mesh.cell_count
        whole = [patch.parents for patch in self.volume if len(patch) == count]
        return whole[0] if whole else np.arange(count, dtype=np.int32)

    @cached_property
    def surface_mesh(self) -> Mesh:
        return as_mesh(self.surface, self._mesh)

    @cached_property
    def edge(self) -> list[Patch]:
        part = self._part
        halves = sharp_sides(self._mesh, self._skin, self._mirrors, self._gap, part.edge_angle)
        edges = [replace(each, factor=each.factor / 2) for each in halves]
        return self._measured(edges + self._on_flat_faces(self._skin))

    def _measured(self, patches: list[Patch]) -> list[Patch]:
        return [measured(self._mesh, patch)[0] for patch in patches]

    def _on_flat_faces(self, patches: list[Patch]) -> list[Patch]:
        """A plate has each cell on its two flat faces, and each rim side on their edges."""
        faces = self._flat_faces
        return [replace(each, sweep=None, factor=faces) for each in patches] if faces else []

    def _measure_cells(self, cells: list[Patch]) -> None:
        inverted, flat = [], []
        for unmeasured in cells:
            patch, inside_out = measured(self._mesh, unmeasured)
            self.volume.append(patch)
            inverted.append(inside_out)
            flat.append(patch.parents[patch.size <= 1e-14 * patch.size.max()])
        self.flaws["degenerate"] = np.concatenate(flat)
        self.flaws["inverted"] = np.setdiff1d(np.concatenate(inverted), self.flaws["degenerate"])

    def _check_symmetry(self, points: Floats) -> None:
        for number, plane in enumerate(self._part.symmetry):
            heights = points @ np.array(plane.normal) - plane.offset
            if heights.min() < -self._gap and heights.max() > self._gap:
                raise InputError(
                    f"The mesh lies on both sides of the symmetry plane {plane}, so its mirror "
                    "image would count it twice. Remove the plane or correct its position."
                )
            for other in self._part.symmetry[:number]:
                facing = np.dot(plane.normal, other.normal)
                if abs(facing) > 1 - 1e-9 and abs(plane.offset - facing * other.offset) < self._gap:
                    raise InputError(f"The symmetry plane {plane} is given twice. Remove one.")

    def _sweep(self, points: Floats) -> Extrusion:
        """The plane of a mesh of triangles and quads, checked against the part's description."""
        part = self._part
        centred = points - points.mean(axis=0)
        normal = np.linalg.eigh(centred.T @ centred)[1][:, 0]
        if np.abs(centred @ normal).max() > self._gap:
            raise InputError(
                "The mesh has no solid cells and is not flat: it is a shell, or the surface of a "
                "solid. Give the solid mesh, or a flat plane or axisymmetric one."
            )
        if part.axisymmetric is None:
            if part.thickness is None:
                raise InputError(
                    "The mesh is two-dimensional, and nothing in it says what part it stands "
                    "for. Give its axis if it is axisymmetric, or its thickness if it is plane."
                )
            own = [each for each in part.symmetry if abs(normal @ each.normal) > 1 - 1e-6]
            self.planes_met.update(own)
            self._mirrors = [each for each in part.symmetry if each not in own]
            self._flat_faces = max(2 - len(own), 0)
            return Extrusion(tuple(normal))
        axis = AXES.index(part.axisymmetric)
        radii = points @ np.cross(np.eye(3)[axis], normal)
        if abs(normal[axis]) > 1e-4 or abs(points[0] @ normal) > 10 * self._gap:
            raise InputError(
                f"The {part.axisymmetric} axis does not lie in the plane of the mesh. Choose the "
                "axis of revolution; in most solvers it is y."
            )
        if radii.min() < -self._gap and radii.max() > self._gap:
            raise InputError(
                f"The mesh lies on both sides of the {part.axisymmetric} axis. Choose the axis "
                "of revolution, and give one half of the section."
            )
        for plane in part.symmetry:
            if abs(plane.normal[axis]) < 1 - 1e-9:
                raise InputError(
                    f"Revolving already covers both sides of the symmetry plane {plane}. Remove "
                    f"it; only a plane across the {part.axisymmetric} axis can be one."
                )
        return Extrusion(tuple(normal), axis)

    def _without_cuts(self, sides: list[Patch], outline: Floats | None) -> list[Patch]:
        mesh, part = self._mesh, self._part
        nodes = np.flatnonzero(rows_used(mesh, sides))
        points = mesh.points[nodes].astype(float)

        def drop(on_cut: Booleans) -> bool:
            marked = np.zeros(len(mesh.points), dtype=bool)
            marked[nodes[on_cut]] = True
            before = sum(map(len, sides))
            sides[:] = [side.where(~marked[side.nodes(mesh)].min(axis=1)) for side in sides]
            return sum(map(len, sides)) < before

        for plane in (*self._mirrors, *part.cuts):
            if drop(np.abs(points @ plane.normal - plane.offset) <= self._gap):
                self.planes_met.add(plane)
        if part.axisymmetric is not None:
            across = np.delete(points, AXES.index(part.axisymmetric), axis=1)
            drop(np.hypot(*across.T) <= self._gap)
        elif part.copies > 1 and not part.cuts and len(points):
            whole = points if outline is None else outline.astype(float)
            sector = find_sector(whole, points, part, _GAP * np.ptp(whole, axis=0).max())
            for on_cut in sector.cuts if sector else ():
                if drop(on_cut) and sector:
                    self.sector_axis = AXES[sector.axis]
        return [side for side in sides if len(side)]

"""Patches: like pieces of like cells, which are sampled together."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliability_kernel.arrays import Booleans, Floats, Integers
from reliability_kernel.elements.catalogue import sides_of
from reliability_kernel.elements.element import Element
from reliability_kernel.meshes.mesh import Mesh
from reliability_kernel.meshes.part import Vector

LEAN_STEP = 2.0**-15


@dataclass(frozen=True)
class Extrusion:
    """A plane mesh made solid: moved along its ``normal``, and around the axis if there is one."""

    normal: Vector
    axis: int | None = None


@dataclass(frozen=True, eq=False)
class Patch:
    """The same piece of each of the cells ``parents``: the whole, one face, or one edge.

    The piece is an ``element`` on the cell's nodes numbered ``local``. Its size is multiplied by
    ``factor``, and by the circumference where the ``sweep`` has an axis. ``size`` holds the result,
    and ``lean`` the reference coordinates of each true centroid less those of the reference shape,
    in ``LEAN_STEP``s.
    """

    element: Element
    local: Integers
    parents: Integers
    factor: float = 1.0
    sweep: Extrusion | None = None
    size: Floats = field(default_factory=lambda: np.empty(0))
    lean: Integers = field(default_factory=lambda: np.empty(0, np.int16))

    def __len__(self) -> int:
        return len(self.parents)

    @property
    def dimension(self) -> int:
        """Of the real thing: a swept line is a surface."""
        return self.element.dimension + (self.sweep is not None)

    @property
    def corners(self) -> Integers:
        return self.local[: len(self.element.shape.corners)]

    @property
    def cells(self) -> Integers | slice:
        """``parents`` as an index. They rise, and a slice is much faster where it will do."""
        if len(self) and self.parents[-1] - self.parents[0] == len(self) - 1:
            return slice(int(self.parents[0]), int(self.parents[-1]) + 1)
        return self.parents

    def rows_of(self, cells: Integers) -> Integers:
        """The pieces of those ``cells`` that have one. A large patch is not gone through."""
        rows = np.minimum(self.parents.searchsorted(cells.astype(np.int32)), len(self) - 1)
        return rows[self.parents[rows] == cells]

    def unmeasured(self) -> "Patch":
        return Patch(self.element, self.local, self.parents, self.factor, self.sweep)

    def corners_only(self) -> "Patch":
        """The pieces without their other nodes: for looking up values, not for sampling."""
        return replace(self, local=self.corners)

    def nodes(self, mesh: Mesh) -> Integers:
        """The mesh's nodes, one row for each piece."""
        return mesh.connectivity[mesh.offsets[self.parents][:, None] + self.local]

    def where(self, keep: Booleans | Integers | slice) -> "Patch":
        rows: Any = keep if isinstance(keep, slice) or keep.dtype != bool else np.flatnonzero(keep)
        parents, size, lean = (_rows(each, rows) for each in (self.parents, self.size, self.lean))
        return Patch(self.element, self.local, parents, self.factor, self.sweep, size, lean)

    def sides(self) -> list["Patch"]:
        """One patch for each side of the element."""
        return [
            Patch(side.element, self.local[list(side.nodes)], self.parents, self.factor, self.sweep)
            for side in sides_of(self.element)
        ]


def _rows(values: NDArray[Any], keep: Integers | slice) -> NDArray[Any]:
    if not len(values):  # It is not measured.
        return values
    return values[keep] if isinstance(keep, slice) else values.take(keep, 0)


def as_mesh(patches: list[Patch], mesh: Mesh) -> Mesh:
    """The pieces as the cells of a mesh on the same points."""
    counts = [len(patch) for patch in patches]
    types = np.repeat([patch.element.vtk_type for patch in patches], counts)
    widths = np.repeat([len(patch.local) for patch in patches], counts)
    nodes = [np.empty(0, np.int64), *(patch.nodes(mesh).ravel() for patch in patches)]
    return Mesh(mesh.points, types, np.append(0, np.cumsum(widths)), np.concatenate(nodes))

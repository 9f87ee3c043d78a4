"""A mesh and the fields on it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reliability_kernel.arguments import (
    brief_repr,
    number_array,
    require_number,
)
from reliability_kernel.arrays import Floats, Integers
from reliability_kernel.errors import InputError, require_kind, unknown_name, wrong_kind

Location = Literal["node", "cell", "cell-node"]


@dataclass(frozen=True, eq=False)
class Mesh:
    """Cells laid out as in a ``vtkUnstructuredGrid``, with VTK's type numbers and node order.

    What is derived from a mesh is kept as long as the mesh lives, so its arrays must not change.

    Parameters
    ----------
    points
        A row of x, y and z for each node.
    cell_types
        The VTK type of each cell, such as 10 for a tetrahedron.
    offsets, connectivity
        Cell ``i`` has the nodes ``connectivity[offsets[i]:offsets[i + 1]]``.
    node_labels
        Nodes with equal labels are one node when free surfaces are sought, which bonds blocks that
        keep their own copies of shared nodes. Labels lie in ``range(len(points))``.

    Examples
    --------
    >>> corners = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
    >>> ck.Mesh.of_one_type(corners, 10, [[0, 1, 2, 3]])
    Mesh(points=4, cells=1)
    """

    points: Floats
    cell_types: Integers
    offsets: Integers
    connectivity: Integers
    node_labels: Integers | None = None

    def __post_init__(self) -> None:
        narrow = _is_of(self.connectivity, np.int32) and len(self.connectivity) < 2**31
        index = np.int32 if narrow else np.int64
        for name, kind in (
            ("points", float_kind(self.points)),
            ("cell_types", np.uint8),
            ("offsets", index),
            ("connectivity", index),
            ("node_labels", index),
        ):
            values = getattr(self, name)
            if values is not None or name != "node_labels":
                object.__setattr__(self, name, kernel_array(number_array(name, values), kind))
        if self.points.ndim != 2 or self.points.shape[1] != 3:
            raise InputError("Mesh points need three coordinates each. Use z = 0 in a plane.")
        if (
            self.connectivity.ndim != 1
            or self.cell_types.ndim != 1
            or self.offsets.shape != (self.cell_count + 1,)
            or self.offsets[0] != 0
            or self.offsets[-1] != len(self.connectivity)
            or np.any(self.offsets[1:] < self.offsets[:-1])
        ):
            raise InputError("The mesh's offsets do not match its cells. Export the mesh again.")
        if self.node_labels is not None and self.node_labels.shape != (len(self.points),):
            raise InputError("node_labels needs one entry for each point.")
        for nodes in (self.connectivity, self.node_labels):
            if nodes is None or not nodes.size:
                continue
            if nodes.view(f"u{nodes.itemsize}").max() >= len(self.points):  # Or is negative.
                raise InputError("The mesh refers to nodes that it lacks. Export the mesh again.")

    def __repr__(self) -> str:
        return f"Mesh(points={len(self.points)}, cells={self.cell_count})"

    @classmethod
    def of_one_type(cls, points: ArrayLike, cell_type: int, cells: ArrayLike) -> "Mesh":
        """A mesh whose ``cells``, one row of nodes each, all have the VTK type ``cell_type``."""
        require_number("cell_type", cell_type, "a VTK type number, such as 12 for a hexahedron")
        nodes = number_array("cells", cells)
        if nodes.ndim != 2:
            raise InputError("`cells` needs a row of nodes for each cell, as in [[0, 1, 2, 3]].")
        count, width = nodes.shape
        offsets = np.arange(count + 1) * width
        return cls(
            number_array("points", points), np.full(count, cell_type), offsets, nodes.ravel()
        )

    @property
    def cell_count(self) -> int:
        return len(self.cell_types)

    @cached_property
    def types_present(self) -> list[int]:
        """The VTK cell types in the mesh."""
        runs = np.flatnonzero(self.cell_types[1:] != self.cell_types[:-1])
        return np.union1d(self.cell_types[runs], self.cell_types[-1:]).tolist()

    def count_of(self, location: Location) -> int:
        """How many rows a field at ``location`` has."""
        counts = {"node": self.points, "cell": self.cell_types, "cell-node": self.connectivity}
        if location not in counts:
            raise unknown_name("field location", location, counts)
        return len(counts[location])


@dataclass(frozen=True, eq=False)
class Field:
    """Values on a mesh, such as a stress or a temperature.

    Parameters
    ----------
    values
        One row for each place. A stress has the columns xx, yy, zz, xy, yz, xz.
    location
        The places: each ``node``, each ``cell``, or each ``cell-node``. The last is each entry of
        the connectivity, and holds a field that jumps between cells.

    Examples
    --------
    >>> ck.Field(np.zeros((500, 6)), "cell")
    Field(values=<500 × 6 array>, location='cell')
    """

    values: NDArray[Any]
    location: Location = "node"

    def __post_init__(self) -> None:
        if not number_array("values", self.values).ndim:
            raise wrong_kind("values", self.values, "an array, with a row for each node or cell")
        require_kind("location", self.location, str, "'node', 'cell' or 'cell-node'")
        if self.location not in get_args(Location):
            raise unknown_name("field location", self.location, get_args(Location))

    def __repr__(self) -> str:
        return brief_repr(self)


def float_kind(values: ArrayLike) -> type:
    """The type in which the kernels take ``values``. Single precision is read as it is."""
    return np.float32 if _is_of(values, np.float32) else np.float64


def _is_of(values: ArrayLike, kind: type) -> bool:
    return isinstance(values, np.ndarray) and values.dtype == kind


def kernel_array(values: ArrayLike, kind: type) -> NDArray[Any]:
    """``values`` in the one layout that the compiled kernels take; copied only if it must be."""
    return np.require(values, kind, ["C_CONTIGUOUS", "ALIGNED", "WRITEABLE", "ENSUREARRAY"])

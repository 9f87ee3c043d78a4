"""A mesh's cells sorted by element, and measured."""

from dataclasses import replace

import numpy as np

from reliability_kernel.arrays import Floats, Integers
from reliability_kernel.compiled import TINY, kernel, larger, smaller
from reliability_kernel.elements.catalogue import cell_dimension, find_element
from reliability_kernel.elements.shapes import TETRAHEDRON, gauss_rule
from reliability_kernel.errors import InputError
from reliability_kernel.meshes.mesh import Mesh
from reliability_kernel.meshes.patch import LEAN_STEP, Patch
from reliability_kernel.meshes.sampling import Samples, gauss_points
from reliability_kernel.threads import run_in_parallel

_NEGATIVE, _POSITIVE = 1, 2
_CURE = "Convert it to tetrahedra, hexahedra, wedges, pyramids, triangles or quads."


def highest_dimension(mesh: Mesh) -> int:
    """The dimension of the cells that count. An unknown type might be a solid, so is refused."""
    highest = 0
    for vtk_type in mesh.types_present:
        dimension = cell_dimension(int(vtk_type))
        if dimension is None:
            cell = int(np.argmax(mesh.cell_types == vtk_type))
            raise InputError(f"Cell {cell} has the unknown VTK cell type {vtk_type}. {_CURE}")
        highest = max(highest, dimension)
    return highest


def cell_patches(mesh: Mesh, dimension: int) -> list[Patch]:
    """The cells of this dimension, one patch for each element."""
    patches = []
    widths = np.diff(mesh.offsets)
    for vtk_type in mesh.types_present:
        if cell_dimension(int(vtk_type)) != dimension:
            continue
        of_type = mesh.cell_types == vtk_type
        while of_type.any():
            first = int(np.argmax(of_type))
            element = find_element(int(vtk_type), int(widths[first]))
            if element is None:
                raise InputError(
                    f"Cell {first}, of VTK cell type {vtk_type} with {widths[first]} nodes, is of "
                    f"no kind that can be integrated. {_CURE}"
                )
            alike = of_type & (widths == widths[first])
            cells = np.flatnonzero(alike).astype(np.int32)
            patches.append(Patch(element, np.arange(int(widths[first])), cells))
            of_type &= ~alike
    return patches


def measured(mesh: Mesh, patch: Patch) -> tuple[Patch, Integers]:
    """The patch with its sizes, and the cells that are inside out beside the majority.

    Writers disagree on which way round a cell goes, so one way throughout is accepted.
    """
    degree = patch.element.degree
    if patch.dimension < 3 or patch.sweep is not None:
        order = 2 * degree + 1
    else:  # The Jacobian is a polynomial, and these orders are exact for it.
        order = (3 * degree - (1 if patch.element.shape is TETRAHEDRON else -1)) // 2
    rule = gauss_points(patch.element, order)
    points, shares = gauss_rule(patch.element.shape, order)
    arms = np.ascontiguousarray((points - shares @ points / shares.sum()).T)
    size, lean = np.empty(len(patch)), np.empty((len(patch), len(arms)), np.int16)
    signs = np.empty(len(patch), np.int8)

    def measure(part: slice) -> None:
        weights = Samples(mesh, patch.where(part), rule).signed_weights
        _moments(weights, arms, size[part], lean[part], signs[part])

    run_in_parallel(measure, len(patch), max(64, 48000 // len(rule)))
    minority = min(signs & _NEGATIVE, signs & _POSITIVE, key=np.count_nonzero)
    return replace(patch, size=size, lean=lean), patch.parents[minority > 0]


@kernel
def _moments(weights: Floats, arms: Floats, size: Floats, lean: Integers, signs: Integers) -> None:
    """From weights by point and piece: each piece's size, centroid, and the signs among them."""
    low, high, moment = np.zeros(len(size)), np.zeros(len(size)), np.zeros((len(arms), len(size)))
    size[:] = 0.0
    for q in range(len(weights)):
        for i in range(len(size)):
            size[i] += abs(weights[q, i])
            low[i], high[i] = smaller(low[i], weights[q, i]), larger(high[i], weights[q, i])
        for axis in range(len(arms)):
            for i in range(len(size)):
                moment[axis, i] += arms[axis, q] * abs(weights[q, i])
    for i in range(len(size)):
        noise = 1e-9 * size[i]
        signs[i] = _NEGATIVE * (low[i] < -noise) + _POSITIVE * (high[i] > noise)
        for axis in range(len(arms)):
            lean[i, axis] = np.rint(moment[axis, i] / larger(size[i], TINY) / LEAN_STEP)


def centre_of(mesh: Mesh, cell: int) -> tuple[float, float, float]:
    """The mean of one cell's nodes."""
    nodes = mesh.connectivity[mesh.offsets[cell] : mesh.offsets[cell + 1]]
    x, y, z = mesh.points[nodes].mean(axis=0, dtype=float)
    return float(x), float(y), float(z)


def describe_cell(mesh: Mesh, cell: int) -> str:
    return "cell {}, at ({:.4g}, {:.4g}, {:.4g})".format(cell, *centre_of(mesh, cell))

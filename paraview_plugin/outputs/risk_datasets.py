"""The risk of a part, laid on its mesh and on its surface."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import DTypeLike, NDArray
from vtkmodules.util.numpy_support import get_vtk_array_type
from vtkmodules.vtkCommonCore import vtkDataArray
from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid

from paraview_plugin.datasets.blocks import Place, blocks_of, values_of
from paraview_plugin.datasets.geometry import JoinedField
from paraview_plugin.datasets.halo import extract
from paraview_plugin.datasets.models import reading_of
from paraview_plugin.datasets.unstructured import grid_of, named_array
from paraview_plugin.framework.colouring import (
    LEADING_POPULATION,
    LOG_DENSITY,
    LOG_LIFE,
    RISK_DECADES,
    STRENGTH,
    STRESS_OVER_STRENGTH,
)
from reliability_kernel.arrays import Floats
from reliability_kernel.compiled import kernel, larger, log
from reliability_kernel.meshes.mesh import Mesh
from reliability_kernel.meshes.nodes import node_means
from reliability_kernel.meshes.patch import Patch
from reliability_kernel.risk.analysis import Analysis
from reliability_kernel.risk.results import RiskMap
from reliability_kernel.study.assessment import Assessment
from reliability_kernel.study.hot_spots.strength import local_strengths
from reliability_kernel.threads import meanwhile, run_in_parallel

_NO_DENSITY = 1e-300
_BATCH = 2**16
_CELL_ARRAYS = (
    ("RiskDensity", np.float64),
    (LOG_DENSITY, np.float32),
    ("Risk", np.float64),
    ("RiskShare", np.float64),
    ("MaxPrincipalStress", np.float64),
)

# Each free surface on its own points, kept so that a new load or material can reuse it.
_SURFACES: "WeakKeyDictionary[Mesh, tuple[Mesh, vtkUnstructuredGrid]]" = WeakKeyDictionary()


def mesh_output(part: Assessment, decades: float = RISK_DECADES, *, private: bool = False) -> Any:
    """The input, with the risk arrays added. Logarithms stop ``decades`` below the highest.

    If no user holds ``part``, it is ``private``, and gives up its copies of arrays to make room.
    """
    reading, analyses = reading_of(part.model), part.analyses()
    geometry = reading.geometry
    copies = [shallow_copy(block.dataset) for block in reading.blocks]
    on_cells = [[_added(it, "cell", *array) for array in _CELL_ARRAYS] for it in copies]
    if private:
        _make_room(part, analyses[0].geometry.volume, on_cells)
    cells = part.cells
    highest = cells.max_principal_stress
    if len(geometry.split.parents):
        highest = geometry.folded(np.where(cells.size > 0, highest, -np.inf), np.maximum)
    folded = replace(
        cells,
        size=geometry.folded(cells.size),
        risk=geometry.folded(cells.risk),
        max_principal_stress=highest[: geometry.starts["cell"][-1]],
    )
    floor = least_density(part, folded, decades)
    with meanwhile(partial(_node_logarithms, cells, floor)) as logarithms:
        for name, values in chain(_life(part, folded), _strengths(part, analyses), _mesh_error(part)):
            for index, copy in enumerate(copies):
                attach(copy, name, "cell", values[geometry.rows(index, "cell")])
        for index, copy in enumerate(copies):
            attach(copy, LOG_DENSITY, "node", logarithms()[geometry.rows(index, "node")])
    for index, arrays in enumerate(on_cells):
        _fill_cells(arrays, part, folded, geometry.rows(index, "cell").start, floor)
    output = with_leaves(reading.data, copies)
    probability = named_array("FailureProbability", np.array([part.summary.failure_probability]))
    for each in (output, *copies):
        each.GetFieldData().AddArray(probability)
    return output


def surface_output(part: Assessment, decades: float) -> vtkUnstructuredGrid:
    """The free surface, with the risk of the surface flaws."""
    faces = part.surface.mesh
    if faces not in _SURFACES:
        mesh = extract(faces, np.ones(faces.cell_count, bool))
        _SURFACES[faces] = mesh, grid_of(mesh)
    mesh, bare = _SURFACES[faces]
    surface, grid = replace(part.surface, mesh=mesh), shallow_copy(bare)
    floor = least_density(part, surface, decades)
    _fill_cells([_added(grid, "cell", *array) for array in _CELL_ARRAYS], part, surface, 0, floor)
    attach(grid, LOG_DENSITY, "node", _node_logarithms(surface, floor))
    return grid


def blank_output(data: Any, name: str = LOG_DENSITY) -> Any:
    """The bare mesh of ``data``, with NaN for the array that colours it."""
    leaves = []
    for block in blocks_of(data):
        leaf = block.dataset.NewInstance()
        leaf.CopyStructure(block.dataset)
        attach(leaf, name, "node", np.full(leaf.GetNumberOfPoints(), np.nan, np.float32))
        leaves.append(leaf)
    return with_leaves(data, leaves)


def least_density(part: Assessment, shown: RiskMap, decades: float) -> float:
    """The density at which the logarithm is held: ``decades`` below the highest on any rank."""
    top = max(part.model.ranks.gather(_top_density(shown.risk, shown.size)))
    return max(top * 10.0**-decades, _NO_DENSITY)


def _make_room(part: Assessment, volume: Sequence[Patch], on_cells: list[list[Floats]]) -> None:
    """Let ``part`` keep no array that the input, the geometry or the output holds too."""
    cells, stress = part.cells, reading_of(part.model).stress.field
    if isinstance(stress, JoinedField):
        stress.release()
    if len(volume) != 1 or not np.array_equal(cells.size, volume[0].size):
        return
    cells.share("size", volume[0].size)
    _, _, risk, _, highest = on_cells[0]
    if len(risk) == len(cells.risk) and cells.size.all():
        for name, array in (("risk", risk), ("max_principal_stress", highest)):
            array[:] = getattr(cells, name)
            cells.share(name, array)


def _fill_cells(
    arrays: Sequence[Floats], part: Assessment, shown: RiskMap, first: int, floor: float
) -> None:
    """The ``_CELL_ARRAYS`` of a dataset, which has the cells of ``shown`` from the ``first`` on."""
    total = sum(each.risk for each in part.summary.populations) or 1.0

    def fill(some: slice) -> None:
        cells = slice(first + some.start, first + some.stop)
        given = shown.risk[cells], shown.size[cells], shown.max_principal_stress[cells]
        _fill(*given, total, floor, *(each[some] for each in arrays))

    run_in_parallel(fill, len(arrays[0]), _BATCH)


def _node_logarithms(whole: RiskMap, floor: float) -> Floats:
    means = node_means(whole.mesh, whole.risk, whole.size)
    np.maximum(means, floor, out=means)
    return np.log10(means, out=np.empty(len(means), np.float32))


@kernel
def _top_density(risk: Floats, size: Floats) -> float:
    top = 0.0
    for i in range(len(risk)):
        top = larger(top, risk[i] / larger(size[i], _NO_DENSITY))
    return top


@kernel
def _fill(
    risk: Floats,
    size: Floats,
    highest: Floats,
    total: float,
    floor: float,
    density: Floats,
    logarithm: Floats,
    own_risk: Floats,
    share: Floats,
    stress: Floats,
) -> None:
    """The ``_CELL_ARRAYS``, which come last."""
    for i in range(len(risk)):
        density[i] = risk[i] / larger(size[i], _NO_DENSITY)
        logarithm[i] = log(larger(density[i], floor)) / math.log(10) if size[i] > 0.0 else np.nan
    for i in range(len(risk)):
        own_risk[i], share[i] = risk[i], risk[i] / total
        stress[i] = highest[i] if size[i] > 0.0 else np.nan


def _life(part: Assessment, shown: RiskMap) -> Iterator[tuple[str, Floats]]:
    geometry = reading_of(part.model).geometry
    if part.unscreened_risk is not None:
        before = geometry.folded(part.unscreened_risk)
        left = np.divide(shown.risk, before, out=np.zeros_like(before), where=before > 0)
        yield "UnprotectedShare", np.where(shown.size > 0, left, np.nan)
    for name, values in part.least_by_cell.items():
        yield name, np.where(shown.size > 0, geometry.folded(values, np.minimum), np.nan)


def _strengths(part: Assessment, analyses: Sequence[Analysis]) -> Iterator[tuple[str, NDArray[Any]]]:
    geometry = reading_of(part.model).geometry
    found = local_strengths(list(zip(analyses, part.pieces, strict=True)))
    yield STRENGTH, geometry.folded(found.strength, np.fmin)
    yield STRESS_OVER_STRENGTH, geometry.folded(found.stress_over_strength, np.fmax)
    yield LEADING_POPULATION, geometry.folded(found.leading, np.maximum)


def _mesh_error(part: Assessment) -> Iterator[tuple[str, Floats]]:
    if (error := part.mesh_error) is not None:
        yield "MeshError", reading_of(part.model).geometry.folded(error)


def attach(dataset: Any, name: str, place: Place, values: NDArray[Any]) -> None:
    """Add a copy of the scalar ``values``."""
    _added(dataset, place, name, values.dtype)[:] = values


def _added(dataset: Any, place: Place, name: str, kind: DTypeLike) -> NDArray[Any]:
    """A new scalar array of ``dataset``, to be filled in."""
    at_nodes = place == "node"
    array = vtkDataArray.CreateDataArray(get_vtk_array_type(np.dtype(kind)))
    array.SetName(name)
    array.SetNumberOfTuples(dataset.GetNumberOfPoints() if at_nodes else dataset.GetNumberOfCells())
    attributes = dataset.GetPointData() if at_nodes else dataset.GetCellData()
    attributes.AddArray(array)
    if name in (LOG_DENSITY, LOG_LIFE):
        attributes.SetActiveScalars(name)  # ParaView colours a new display by the active scalars.
    return values_of(array)


def shallow_copy(dataset: Any) -> Any:
    copy = dataset.NewInstance()
    copy.ShallowCopy(dataset)
    return copy


def with_leaves(data: Any, leaves: list[Any]) -> Any:
    """A data object with the structure of ``data``, and ``leaves`` in place of its datasets."""
    if not data.IsA("vtkCompositeDataSet"):
        return leaves[0]
    output = data.NewInstance()
    output.CopyStructure(data)
    output.GetFieldData().ShallowCopy(data.GetFieldData())
    position = data.NewIterator()
    position.InitTraversal()
    for leaf in leaves:
        output.SetDataSet(position, leaf)
        position.GoToNextItem()
    return output

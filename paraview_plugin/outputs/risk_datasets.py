"""The risk of a part, laid on its mesh and on its surface."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from itertools import chain, product
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import DTypeLike, NDArray
from vtkmodules.util.numpy_support import get_vtk_array_type
from vtkmodules.vtkCommonCore import vtkDataArray
from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid

from paraview_plugin.datasets.blocks import Block, Place, blocks_of, values_of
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
from paraview_plugin.outputs.densities import fill_densities, logarithms, top_density
from reliability_kernel.arrays import Floats
from reliability_kernel.compiled import TINY
from reliability_kernel.meshes.kept import KeptField
from reliability_kernel.meshes.mesh import Mesh
from reliability_kernel.meshes.nodes import node_means
from reliability_kernel.meshes.patch import Patch
from reliability_kernel.risk.analysis import Analysis
from reliability_kernel.risk.results import RiskMap
from reliability_kernel.study.assessment import Assessment
from reliability_kernel.study.hot_spots.strength import local_strengths
from reliability_kernel.threads import meanwhile, run_in_parallel

Named = tuple[str, NDArray[Any]]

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
    for copy, array in product(copies, _CELL_ARRAYS):
        _add(copy, "cell", *array)  # They get their memory last, when the rest has been worked out.
    if private:
        _make_room(part, analyses[0].geometry.volume, copies)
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

    def attach_all(place: Place, arrays: Iterable[Named]) -> None:
        for name, values in arrays:
            for index, copy in enumerate(copies):
                attach(copy, name, place, values[geometry.rows(index, place)])

    by_cell = chain(_life(part, folded), _strengths(part, analyses), _mesh_error(part))
    # A second thread takes memory of its own, so it needs the room that a kept field has.
    beside = meanwhile if isinstance(reading.stress.field, KeptField) else nullcontext
    with beside(partial(_node_logarithms, cells, floor)) as at_nodes:
        attach_all("cell", by_cell)
        attach_all("node", [(LOG_DENSITY, at_nodes())])
    del at_nodes  # It holds its result.
    for index, copy in enumerate(copies):
        _fill_cells(copy, part, folded, geometry.rows(index, "cell").start, floor)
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
    for array in _CELL_ARRAYS:
        _add(grid, "cell", *array)
    _fill_cells(grid, part, surface, 0, floor)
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
    top = max(part.model.ranks.gather(top_density(shown.risk, shown.size)))
    return max(top * 10.0**-decades, TINY)


def _make_room(part: Assessment, volume: Sequence[Patch], datasets: Sequence[Any]) -> None:
    """Let ``part`` keep no array that the input, the geometry or the output holds too."""
    cells, stress = part.cells, reading_of(part.model).stress.field
    if isinstance(stress, JoinedField):
        stress.release()
    if not datasets or len(volume) != 1 or not np.array_equal(cells.size, volume[0].size):
        return
    cells.share("size", volume[0].size)
    if datasets[0].GetNumberOfCells() == len(cells.size) and cells.size.min() > 0:
        for name, shown in (("risk", "Risk"), ("max_principal_stress", "MaxPrincipalStress")):
            array = _sized(datasets[0], "cell", shown)
            array[:] = getattr(cells, name)
            cells.share(name, array)


def _fill_cells(dataset: Any, part: Assessment, shown: RiskMap, first: int, floor: float) -> None:
    """The ``_CELL_ARRAYS`` of ``dataset``, which has the cells of ``shown`` from ``first`` on."""
    total = sum(each.risk for each in part.summary.populations) or 1.0
    arrays = [_sized(dataset, "cell", name) for name, _ in _CELL_ARRAYS]

    def fill(some: slice) -> None:
        cells = slice(first + some.start, first + some.stop)
        density, logarithm, risk, share, stress = (each[some] for each in arrays)
        risk[:], stress[:] = shown.risk[cells], shown.max_principal_stress[cells]
        fill_densities(risk, shown.size[cells], total, floor, density, logarithm, share, stress)

    run_in_parallel(fill, len(arrays[0]), _BATCH)


def _node_logarithms(whole: RiskMap, floor: float) -> Floats:
    return logarithms(node_means(whole.mesh, whole.risk, whole.size), floor)


def _life(part: Assessment, shown: RiskMap) -> Iterator[Named]:
    geometry = reading_of(part.model).geometry
    if part.unscreened_risk is not None:
        before = geometry.folded(part.unscreened_risk)
        left = np.divide(shown.risk, before, out=np.zeros_like(before), where=before > 0)
        yield "UnprotectedShare", np.where(shown.size > 0, left, np.nan)
    for name, values in part.least_by_cell.items():
        yield name, np.where(shown.size > 0, geometry.folded(values, np.minimum), np.nan)


def _strengths(part: Assessment, analyses: Sequence[Analysis]) -> Iterator[Named]:
    geometry = reading_of(part.model).geometry
    found = local_strengths(list(zip(analyses, part.pieces, strict=True)))
    yield STRENGTH, geometry.folded(found.strength, np.fmin)
    yield STRESS_OVER_STRENGTH, geometry.folded(found.stress_over_strength, np.fmax)
    yield LEADING_POPULATION, geometry.folded(found.leading, np.maximum)


def _mesh_error(part: Assessment) -> Iterator[Named]:
    if (error := part.mesh_error) is not None:
        yield "MeshError", reading_of(part.model).geometry.folded(error)


def attach(dataset: Any, name: str, place: Place, values: NDArray[Any]) -> None:
    """Add a copy of the scalar ``values``."""
    _add(dataset, place, name, values.dtype)
    _sized(dataset, place, name)[:] = values


def _add(dataset: Any, place: Place, name: str, kind: DTypeLike) -> None:
    """A new scalar array, with no values yet."""
    array = vtkDataArray.CreateDataArray(get_vtk_array_type(np.dtype(kind)))
    array.SetName(name)
    attributes = Block(dataset).attributes(place)
    attributes.AddArray(array)
    if name in (LOG_DENSITY, LOG_LIFE):
        attributes.SetActiveScalars(name)  # ParaView colours a new display by the active scalars.


def _sized(dataset: Any, place: Place, name: str) -> NDArray[Any]:
    """That array with a row for each node or cell, to be filled in."""
    array = Block(dataset).attributes(place).GetArray(name)
    count = dataset.GetNumberOfPoints() if place == "node" else dataset.GetNumberOfCells()
    if array.GetNumberOfTuples() != count:
        array.SetNumberOfTuples(count)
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

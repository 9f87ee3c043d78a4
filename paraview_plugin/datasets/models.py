"""A dataset and the user's choices, read as the kernel's model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from paraview_plugin.datasets.bending_check import bending_warnings
from paraview_plugin.datasets.blocks import Block, blocks_of, values_of
from paraview_plugin.datasets.choices import ModelChoices
from paraview_plugin.datasets.geometry import Geometry, build_geometry
from paraview_plugin.datasets.grids import mesh_stamp
from paraview_plugin.datasets.invariant_check import invariant_warnings
from paraview_plugin.datasets.marks import ABOUT_Y, PLANE, Marks
from paraview_plugin.datasets.material_check import material_warnings
from paraview_plugin.datasets.selections import Selector
from paraview_plugin.datasets.step_check import (
    marks_on,
    mode_warnings,
    require_load,
    step_statements,
)
from paraview_plugin.datasets.stress import Stress, read_stress
from paraview_plugin.datasets.surface_check import surface_warnings
from paraview_plugin.datasets.temperature import read_temperature
from paraview_plugin.datasets.time_steps import time_of
from paraview_plugin.datasets.unit_check import unit_warnings
from paraview_plugin.framework.ranks import Ranks
from reliability_kernel.arrays import Booleans, Integers
from reliability_kernel.errors import InputError
from reliability_kernel.laws.population import Population
from reliability_kernel.meshes.kept import Keeper, KeptField, digest_of
from reliability_kernel.meshes.mesh import Field
from reliability_kernel.meshes.model import Model
from reliability_kernel.meshes.part import Part
from reliability_kernel.risk.results import RiskMap
from reliability_kernel.study.solved_model import SolvedModel

_ALONE = Ranks()
_SECTION_CURES = {
    ABOUT_Y: "Choose that (Model Type, or --axisymmetric y)",
    PLANE: "Give the thickness instead (Model Type, or --thickness)",
}


@dataclass(frozen=True, eq=False)
class Reading:
    """The source of a model: its dataset, and the selection of each of its ``regions``."""

    data: Any
    blocks: Sequence[Block]
    geometry: Geometry
    stress: Stress
    regions: Mapping[str, str]
    ranks: Ranks
    marks: Marks
    # Whether some flaws lie on the surface or its edges, and so feel the axes of the stress.
    oriented: bool = False
    # A filter upstream that has turned the mesh without its stress.
    turned_by: str = ""
    # Cells whose nodes hold an average with another material, which a filter has taken away.
    averaged: Integers | None = None

    @property
    def selector(self) -> Selector:
        return Selector(self.blocks, self.geometry, self.ranks)

    def assessable(self) -> Booleans:
        return self.geometry.owned

    def cells(self, selection: str) -> Booleans:
        return self.selector.cells(selection)

    def place_of(self, cells: Booleans) -> str:
        own = [self.blocks[index].title for index in self.geometry.blocks_with(cells)]
        return next(title for titles in self.ranks.gather(own) for title in titles)

    def with_flaws(self, model: SolvedModel, flaws: Sequence[Population]) -> SolvedModel:
        names = sorted({each.region for each in flaws if each.region is not None})
        for name in sorted(set(self.regions) - set(names)):
            raise InputError(
                f"No flaw population is limited to the region {name!r}. Add "
                f'region = "{name}" to one on the card, or remove the region.'
            )
        regions = {name: self.selector.field(self.regions.get(name, name)) for name in names}
        oriented = any(each.site != "volume" for each in flaws)
        model = replace(model, regions=regions, source=replace(self, oriented=oriented))
        # Where components are glued into a vector, that alone is turned, which spoils the tensor.
        if self.turned_by and (oriented or "*" in self.stress.name):
            model = model.stating(
                {},
                f"The {self.turned_by} filter turns, mirrors or stretches the mesh, and the stress "
                f"{self.stress.name!r} does not follow, so the risk is wrong. Assess the model "
                "before that filter; Symmetry Planes and Copies make it the whole part.",
            )
        ours = self.marks.averaged_by_material and not self.marks.unmerged_nodes
        bonded = self.geometry.bonded_inside and not ours
        if not bonded or not oriented:
            return model
        return model.stating(
            {},
            "Some nodes lie on others of the same block, and count as bonded, so the faces "
            "between them are not surface. That suits partitions and unmerged exports. For "
            "contacts or cracks, turn it off (Bond Coincident Nodes, or --no-bond).",
        )

    def surface_warnings(self, model: Model, surface: RiskMap) -> list[str]:
        geometry, axes = self.geometry, self.oriented and not self.turned_by
        return surface_warnings(geometry, model.part, self.stress, surface, axes, self.ranks)

    def material_warnings(self, by_material: Sequence[RiskMap]) -> list[str]:
        stress, marks = self.stress.field, self.marks
        return material_warnings(
            self.blocks, self.geometry, stress, marks, by_material, self.ranks, self.averaged
        )


def reading_of(model: SolvedModel) -> Reading:
    """The source of a model that a ``ModelReader`` gave."""
    assert isinstance(model.source, Reading)
    return model.source


class ModelReader:
    """Reads models, and keeps one ``Mesh``, with all the kernel derives from it, while it lasts."""

    def __init__(self) -> None:
        self._stamp: object = None
        self._geometry: Geometry | None = None
        self._stress, self._temperature = Keeper(), Keeper()

    def read(self, data: Any, choices: ModelChoices, ranks: Ranks = _ALONE) -> SolvedModel:
        """One solution in ``data``, as a model."""
        blocks, part, marks = blocks_of(data), choices.part, marks_on(data, ranks)
        require_load(marks, choices.stress is not None)
        sectors = marks.sectors if part.copies == 1 and marks.sectors > 1 else 0
        if sectors:
            part = replace(part, copies=sectors)
        geometry = self._geometry_of(blocks, choices.bond, ranks)
        counted = geometry.owned
        if exclude := choices.exclude.strip():
            counted = counted & ~Selector(blocks, geometry, ranks).cells(exclude)
        if geometry.dimension < 2 or not ranks.any(counted.any()):
            raise InputError(
                "The mesh has no cell to assess: it is empty, holds only points and lines, or is "
                "left out whole. Give a mesh of solid or plane elements."
            )
        if geometry.flat and not (part.axisymmetric or part.thickness):
            if marks.section in _SECTION_CURES:
                cure = _SECTION_CURES[marks.section]
                raise InputError(f"The file's elements are {marks.section}, not solid. {cure}.")
            raise InputError(
                "The mesh is two-dimensional, and nothing in it says what part it stands for. Say "
                "that it is axisymmetric or plane (Model Type, --axisymmetric or --thickness)."
            )
        stress = read_stress(blocks, geometry, counted, choices, ranks)
        temperature = read_temperature(blocks, geometry, counted, choices.temperature, ranks)
        outline = None
        if geometry.outer is not None and part.copies > 1:
            outer = geometry.mesh.points[: len(geometry.outer)][geometry.outer]
            outline = np.concatenate(ranks.gather(outer))
        model = SolvedModel(
            geometry.mesh,
            stress.field,
            temperature.value,
            choices.units,
            part,
            None if counted.all() else counted,
            dimension=geometry.dimension,
            outline=outline,
            source=Reading(data, blocks, geometry, stress, choices.regions, ranks, marks),
            missing_temperature=temperature.problem,
        )
        statements = {
            "Stress": f"{stress.name} ({stress.origin})",
            "Component order": stress.order_statement,
            "Temperature": temperature.statement,
            "Solver time": _time(data, ranks),
            "Left out": exclude,
            "Sectors": f"{sectors}, as the file states" if sectors else "",
        }
        of_step, warnings = step_statements(marks)
        if not marks.step_kinds:
            warnings += mode_warnings(data, blocks, stress.name, ranks)
        warnings += unit_warnings(marks, choices.units, stress.name, temperature.name)
        warnings += _section_warnings(marks, part)
        if part.thickness:
            warnings += bending_warnings(blocks, geometry, counted, stress, ranks)
        warnings += invariant_warnings(blocks, geometry, counted, stress, ranks)
        if geometry.unowned:
            warnings.append(
                f"{geometry.unowned} cells are marked as ghosts, and no piece owns them, so their "
                "risk is missing. Load all the pieces of the model; if all are here, export it "
                "again without ghost cells."
            )
        statements |= of_step | dict(marks.notes)
        return model.stating(statements, *marks.warnings, *warnings, *stress.warnings)

    def kept(self, model: SolvedModel) -> SolvedModel:
        """``model``, whose fields keep what the next load or material can reuse.

        Several blocks are already held twice, which leaves no room for that.
        """
        reading, temperature = reading_of(model), model.temperature
        if len(reading.blocks) != 1 or model.counted is not None or model.fixed:
            return model
        stress = replace(reading.stress, field=self._stress.keep(model.stress))
        if isinstance(temperature, Field) and isinstance(stress.field, KeptField):
            temperature = self._temperature.keep(temperature)
        source = replace(reading, stress=stress)
        return replace(model, stress=stress.field, temperature=temperature, source=source)

    def _geometry_of(self, blocks: Sequence[Block], bond: bool, ranks: Ranks) -> Geometry:
        stamp = (bond, ranks.count, [_stamp_of(block.dataset) for block in blocks])
        if ranks.any(stamp != self._stamp) or self._geometry is None:
            self._stamp = self._geometry = None  # Free the old mesh before making the new one.
            self._geometry = build_geometry(blocks, bond, ranks)
            self._stamp = stamp
        return self._geometry


def _section_warnings(marks: Marks, part: Part) -> list[str]:
    chosen = f"axisymmetric about {part.axisymmetric}" if part.axisymmetric else PLANE
    if marks.section in ("", chosen):
        return []
    cure = _SECTION_CURES.get(marks.section, "Leave one kind out (Exclude, or --exclude)")
    return [
        f"The file's elements are {marks.section}, and are assessed as {chosen}, so the part's "
        f"size and risk are wrong. {cure}."
    ]


def _time(data: Any, ranks: Ranks) -> str:
    times = ranks.gather(time_of(data))
    return next((f"{time:g}" for time in times if time is not None), "")


def _stamp_of(dataset: Any) -> object:
    """A script can move the points in place, which leaves no mark but on their values."""
    points = dataset.GetPoints() if dataset.IsA("vtkPointSet") else None
    return mesh_stamp(dataset), None if points is None else digest_of(values_of(points.GetData()))

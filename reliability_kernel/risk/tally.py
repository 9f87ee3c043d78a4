"""Collecting the populations' integrals into maps and totals for the whole part."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reliability_kernel.arrays import Floats
from reliability_kernel.criteria.scales import log_scale_ratio
from reliability_kernel.integration.adaptive import Integral
from reliability_kernel.integration.fast_fracture import outside_table
from reliability_kernel.integration.loading import State
from reliability_kernel.laws.population import Population
from reliability_kernel.life.schedule import Schedule
from reliability_kernel.materials.material import Material
from reliability_kernel.meshes.cells import centre_of, describe_cell
from reliability_kernel.meshes.geometry import PartGeometry
from reliability_kernel.meshes.model import Model
from reliability_kernel.meshes.patch import as_mesh
from reliability_kernel.risk import fields
from reliability_kernel.risk.by_population import PopulationRisks, RiskOfCells
from reliability_kernel.risk.results import PieceRisk, RiskMap
from reliability_kernel.risk.summary import PopulationRisk, Summary

_MESH_FLAWS = {
    "inverted": "They count with their absolute volume. Check the mesh and its node order.",
    "degenerate": "They have no volume and add no risk. Check the mesh.",
    "overlapping": "Each counts, so volume is counted twice. Remove duplicate cells.",
}


class Tally:
    """``states`` are the loads whose highest stresses are reported."""

    def __init__(
        self, model: Model, material: Material, geometry: PartGeometry, states: list[State]
    ) -> None:
        self._model, self._material, self._geometry = model, material, geometry
        self._cells = fields.counted_patches(model, geometry.volume)
        self._faces = fields.counted_patches(model, geometry.surface)
        self._face_risk = [np.zeros(len(patch)) for patch in self._faces]
        self._cell_risk: dict[str, list[RiskOfCells]] = {}
        self._populations: list[PopulationRisk] = []
        self.envelope = fields.envelope(model.mesh, self._cells, self._faces, states)

    def add(self, population: Population, integrals: list[Integral]) -> None:
        model, copies = self._model, self._model.part.multiplicity
        to_card = model.units.length_factor(self._material.units) ** population.dimension
        factor = copies * to_card
        self._cell_risk[population.name] = [
            RiskOfCells(each.patch.parents, factor * each.value) for each in integrals
        ]
        for each in integrals:
            for faces, risk in zip(self._faces, self._face_risk, strict=True):
                if faces.local is each.patch.local and population.site == "surface":
                    some = len(each.patch) < len(faces)
                    rows = faces.parents.searchsorted(each.patch.parents) if some else slice(None)
                    risk[rows] += factor * each.value
        total, outside, compressive = factor * sum(
            (each.totals() for each in integrals), np.zeros(3)
        )
        self._populations.append(
            PopulationRisk(
                name=population.name,
                site=population.site,
                material=self._material.name,
                region=population.region,
                fraction=population.fraction,
                forms_in_service=bool(population.exposure and population.exposure.forms_pits),
                has_threshold=population.threshold is not None,
                risk=float(total),
                error=factor * float(sum(each.error.sum() for each in integrals)),
                size=copies * float(sum(each.patch.size.sum() for each in integrals)),
                peak_stress=self.envelope.peak,
                peak_log_density=self._peak_log_density(population) + math.log(to_card),
                leaves_table=self._leaves_table(population),
                risk_outside_table=float(outside),
                risk_in_compression=float(compressive),
            )
        )

    def assessment(self, tolerance: float, schedule: Schedule, notes: list[str]) -> PieceRisk:
        model, geometry, mesh = self._model, self._geometry, self._model.mesh
        risks = PopulationRisks(mesh.cell_count, self._cell_risk)
        cells = RiskMap(
            mesh, geometry.cell_numbers, self._sizes(), risks.total(), self.envelope.by_cell
        )
        faces, none = self._faces, np.empty(0)
        surface = RiskMap(
            geometry.surface_mesh if model.counted is None else as_mesh(faces, mesh),
            np.concatenate([none.astype(int), *(patch.parents for patch in faces)]),
            np.concatenate([none, *(patch.size * model.part.multiplicity for patch in faces)]),
            np.concatenate([none, *self._face_risk]),
            np.concatenate([none, *self.envelope.by_face]),
        )
        x, y, z = ((float(low), float(high)) for low, high in geometry.bounds)
        summary = Summary(
            units=model.units,
            part=model.part,
            tolerance=tolerance,
            populations=tuple(self._populations),
            cell_count=sum(map(len, self._cells)),
            volume=float(cells.size.sum()),
            area=float(surface.size.sum()),
            peak_stress=self.envelope.peak,
            least_stress=self.envelope.least,
            bounds=(x, y, z),
            temperature_range=self.envelope.temperature_range,
            planes_met=frozenset(geometry.planes_met),
            sector_found=geometry.sector_axis is not None,
            proof_tested=bool(schedule.proof.legs),
            screened=schedule.screened,
            input_warnings=(*self._notes(), *notes),
        )
        if mesh.cell_count and cells.risk[worst := int(cells.risk.argmax())]:
            summary = replace(
                summary,
                worst_cell_risk=float(cells.risk[worst]),
                worst_cell_size=float(cells.size[worst]),
                worst_cell_position=centre_of(mesh, worst),
            )
        return PieceRisk(summary, cells, surface, risks)

    def _sizes(self) -> Floats:
        """Each cell's, with its copies; zero where it does not count."""
        sizes = np.zeros(self._model.mesh.cell_count)
        for patch in self._cells:
            sizes[patch.cells] = patch.size
        if (copies := self._model.part.multiplicity) != 1:
            sizes *= copies
        return sizes

    def _leaves_table(self, population: Population) -> bool:
        """Even where held values give no risk to speak of, the true ones might."""
        low, high = self.envelope.temperature_range
        if low > high or population.region is not None:
            return False
        ends = self._model.units.convert_temperature(np.array([low, high]), self._material.units)
        return bool(np.any(outside_table(population, "modulus", ends)))

    def _peak_log_density(self, population: Population) -> float:
        """ln ((σmax - σu)/σ0)^m, with the uniaxial σ0 and the values where the peak is."""
        if self.envelope.peak <= 0:
            return 0.0
        units, card = self._model.units, self._material.units
        temperature = self.envelope.peak_temperature
        if temperature is not None:
            temperature = units.convert_temperature(float(temperature), card)
        modulus, scale = (float(population.value_at(k, temperature)) for k in ("modulus", "scale"))
        scale *= math.exp(log_scale_ratio(population, modulus, "uniaxial"))
        peak = self.envelope.peak * units.stress_factor(card)
        excess = peak - float(population.threshold_at(temperature))
        return modulus * math.log(excess / scale) if excess > 0 else math.inf  # No effective size.

    def _notes(self) -> Iterator[str]:
        model, geometry = self._model, self._geometry
        for kind, suspects in geometry.flaws.items():
            if model.counted is not None:
                suspects = suspects[np.asarray(model.counted, dtype=bool)[suspects]]
            if len(suspects):
                yield (
                    f"The mesh has {kind} cells: {len(np.unique(suspects))}, the first being "
                    f"{describe_cell(model.mesh, int(suspects.min()))}. {_MESH_FLAWS[kind]}"
                )
        if geometry.sector_axis is not None:
            yield (
                f"The model is taken as a sector around the {geometry.sector_axis} axis, and its "
                "cut faces are not counted as surface. Give the cut planes to confirm this."
            )

"""The critical flaw size: what an inspection would have to find."""

import numpy as np

from reliability_kernel.arrays import Floats
from reliability_kernel.life.properties import check_toughness, room_flaw
from reliability_kernel.life.worst_flaw import worst_log_hazards
from reliability_kernel.progress import Progress, stage
from reliability_kernel.risk import fields
from reliability_kernel.risk.analysis import Analysis
from reliability_kernel.risk.at_nodes import least_by_cell


def flaw_sizes(analysis: Analysis, progress: Progress | None) -> Floats:
    """For each cell of one material, the smallest initial flaw that fails there in service."""
    model, material = analysis.model, analysis.material
    for population in material.populations:
        check_toughness(population)
    schedule = analysis.schedule.unscreened()
    stress = fields.envelope(model.mesh, analysis.cells, [], schedule.service_states()).by_cell
    sizes = np.full(model.mesh.cell_count, np.inf)
    count = len(material.populations)
    for number, population in enumerate(material.populations):
        report = stage(progress, number / count, (number + 1) / count)
        log_hazard = -least_by_cell(
            analysis,
            population,
            schedule,
            stress,
            lambda points: -worst_log_hazards(points),
            report,
        )
        modulus, size = room_flaw(population, material.units)
        with np.errstate(over="ignore"):
            sizes = np.minimum(sizes, size * np.exp(-2 * log_hazard / modulus))
    return sizes * material.units.length_factor(model.units)

"""A small run that calls every compiled kernel with every array type that it takes."""

from dataclasses import replace
from itertools import product

import numpy as np

from paraview_plugin.outputs.densities import fill_densities, logarithms, top_density
from paraview_plugin.report.raster import Camera, Raster
from reliability_kernel.criteria.density import risk_density
from reliability_kernel.criteria.orientation import flaw_stresses
from reliability_kernel.elements.shapes import HEXAHEDRON
from reliability_kernel.laws.population import SITE_DIMENSIONS, Population
from reliability_kernel.life.service import Proof, Service
from reliability_kernel.materials.material import Material
from reliability_kernel.meshes.coincidence import cell_keys, first_equal, place_keys
from reliability_kernel.meshes.interfaces import cells_at, shared_by_kinds
from reliability_kernel.meshes.kept import Keeper
from reliability_kernel.meshes.mesh import Field, Mesh
from reliability_kernel.meshes.model import Model
from reliability_kernel.risk.mesh_check.sample import sampled
from reliability_kernel.study.hot_spots.regions import Cells, basins
from reliability_kernel.study.hot_spots.strength import local_strengths
from reliability_kernel.study.shortcuts import assess_screening, critical_flaw_size
from reliability_kernel.study.study import Study

_POINTS = np.array([(x, y, z) for z in range(3) for x, y, _ in HEXAHEDRON.corners[:4]], float)
_STRESS = 100.0 * np.hstack([_POINTS, _POINTS[:, ::-1]])
_FLAWS = Population(
    temperature=(0, 2),
    modulus=(10, 11),
    scale=500,
    crack_exponent=20,
    crack_constant=9,
    toughness=99,
)


def precompile() -> None:
    """Fill numba's cache, so that no later run waits for the compiler."""
    ground = Population(
        name="ground", site="surface", grinding_axis=(0, 0, 1), modulus=9, scale=500
    )
    plain = [replace(_FLAWS, name=site, site=site) for site in SITE_DIMENSIONS]
    for real, whole in product((np.float32, np.float64), (np.int32, np.int64)):
        model = _model(real, whole)
        found = Study(model, Material([ground, *plain])).assess()
        found.cells.node_density()
        local_strengths(list(zip(found.analyses(), found.pieces, strict=True)))
        first_equal(np.tile(cell_keys(model.mesh, place_keys(model.mesh.points, 1.0)), 2))
        cells_at(model.mesh, shared_by_kinds(model.mesh, np.arange(2), np.ones(2, bool)))
    material = Material([_FLAWS])
    stress, temperature = (Keeper().keep(Field(each)) for each in (_STRESS, _POINTS[:, 2].copy()))
    Study(Model(model.mesh, stress, temperature), material).assess()
    service = Service(time=1.0, proof=Proof(factor=2.0))
    assess_screening(model, material, service)
    critical_flaw_size(model, material, service)
    risk_density(_STRESS, _FLAWS, 1.0)
    flaw_stresses(_STRESS.T.copy(), _FLAWS, 10.0)
    one = np.ones(1, np.int64)
    basins(Cells(one * 1.0, one * 1.0, one * 1.0, one, one), one - 1, 10.0)
    risk = np.ones(400)
    sampled(risk)
    top = top_density(risk, risk)
    logarithms(risk, top)
    fill_densities(risk, risk, top, top, risk, risk.astype(np.float32), risk, risk)
    Raster.of(np.eye(3)[None], Camera(np.eye(3), np.zeros(3), 1.0, (1, 1)))


def _model(real: type, whole: type) -> Model:
    mesh = Mesh.of_one_type(_POINTS.astype(real), 12, np.array([range(8), range(4, 12)], whole))
    return Model(mesh, Field(_STRESS.astype(real)), Field(_POINTS[:, 2].astype(real)))

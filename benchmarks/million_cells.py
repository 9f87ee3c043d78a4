"""Failure Risk on large meshes, beside the time that VTK takes to read them compressed.

The part is a block whose six stresses and temperature all vary smoothly, with volume and surface
flaws whose properties vary with temperature. The compiled code is loaded before the clock starts.
"""

import tempfile
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader, vtkXMLUnstructuredGridWriter

from benchmarks.timing import at_most, median_times
from paraview_plugin.datasets.materials import material_to_table
from paraview_plugin.datasets.unstructured import grid_of, named_array
from paraview_plugin.filters.failure_risk import FailureRisk
from reliability_kernel import Field, Material, Model, assess, confidence_bounds
from tests.blocks import block, tensors
from tests.simulated_fits import TRUTH, fitted_card

ROUNDS = 15
MESHES = {
    "A million hexahedra": ("hex8", 100),
    "Half a million quadratic tetrahedra": ("tet10", 44),
}


def part(kind: str, side: int) -> Model:
    mesh = block(kind, (0, 0, 0), (50, 50, 50), (side,) * 3)
    x, y, z = mesh.points.T / 50
    stress = tensors(
        len(x),
        xx=200 * np.sin(3 * x) * np.cos(2 * y) + 50,
        yy=150 * y * z,
        zz=-100 * np.cos(4 * x * z),
        xy=40 * np.sin(5 * z),
        yz=30 * x * y,
        xz=20 * np.cos(3 * y),
    )
    return Model(mesh, Field(stress), Field(20 + 980 * x * z))


def dataset(model: Model) -> Any:
    grid = grid_of(model.mesh)
    grid.GetPointData().AddArray(named_array("Stress", model.stress.values))
    grid.GetPointData().AddArray(named_array("Temperature", model.temperature.values))
    return grid


def read(path: Path) -> Any:
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


_changes = count()


def new_material() -> Any:
    """Moduli that no earlier run has had, so that no table can be reused."""
    factor = 1 + 0.001 * next(_changes)
    growth = {"crack_exponent": (30, 20), "crack_constant": (1e5, 1e3)}
    populations = [
        replace(each, modulus=(factor * each.modulus, 0.8 * each.modulus), **growth)
        for each in TRUTH.populations
    ]
    return material_to_table(Material(populations))


def written(model: Model, folder: str) -> Path:
    path, writer = Path(folder, "part.vtu"), vtkXMLUnstructuredGridWriter()
    writer.SetInputData(dataset(model))
    writer.SetFileName(str(path))
    writer.SetCompressorTypeToZLib()
    writer.Write()
    return path


def measure(name: str, kind: str, side: int) -> None:
    model = part(kind, side)
    risk, life, loaded = FailureRisk(), FailureRisk(service_time="1000h"), FailureRisk()
    material, loads = new_material(), count(1001)
    materials = iter([new_material() for _ in range(4 * ROUNDS)])

    def new_load() -> None:
        loaded.load_factor = next(loads) / 1000
        loaded.run(data, material)

    with tempfile.TemporaryDirectory() as folder:
        path = written(model, folder)
        data = read(path)
        reading, first, unchecked, again, load, lasting = median_times(
            lambda: read(path),
            lambda: FailureRisk().run(data, next(materials)),
            lambda: FailureRisk(check_mesh=False).run(data, next(materials)),
            lambda: risk.run(data, next(materials)),
            new_load,
            lambda: life.run(data, next(materials)),
            rounds=ROUNDS,
        )
    print(f"{name}: read in {reading:.2f} s, first Apply {first:.2f} s")
    at_most("  first Apply / read", first / reading, 1)
    at_most("  the same without the mesh check / read", unchecked / reading, 0.7)
    at_most("  first Apply / the same without the mesh check", first / unchecked, 1.3)
    at_most("  Apply with a new material / read", again / reading, 0.3)
    at_most("  Apply with a new load / read", load / reading, 0.3)
    print(f"  the same two, over the first Apply: {again / first:.2f} and {load / first:.2f}")
    at_most("  held-load life / fast fracture", lasting / again, 3)
    if kind == "hex8":
        card = fitted_card(np.random.default_rng(0))
        once, bounds = median_times(
            lambda: assess(replace(model, mesh=replace(model.mesh)), card),
            lambda: confidence_bounds(model, card),
            rounds=5,
        )
        at_most("  bounds from 2,000 resamples / one assessment", bounds / once, 3)


def main() -> None:
    for name, (kind, side) in MESHES.items():
        FailureRisk(service_time="1h").run(dataset(part(kind, 4)), new_material())
        measure(name, kind, side)


if __name__ == "__main__":
    main()

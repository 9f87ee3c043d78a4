"""Failure Risk from 0.5 to 5 million hexahedra: time a cell, and memory beside the dataset's.

Memory is the rise of the process's peak resident size during the first Apply, which Linux reports.
Each size runs in a process of its own.
"""

import ctypes
import multiprocessing
import time
from pathlib import Path
from typing import Any

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkMultiBlockDataSet

from benchmarks.timing import at_most
from paraview_plugin.datasets.grids import mesh_of
from paraview_plugin.datasets.materials import material_to_table
from paraview_plugin.datasets.unstructured import grid_of, named_array
from paraview_plugin.filters.failure_risk import FailureRisk
from reliability_kernel import Material, Population

SIDES = (80, 100, 126, 172)
MATERIAL = Material(
    [
        Population(
            site=site,
            criterion="shetty",
            shear_constant=0.82,
            temperature=(20, 1000),
            modulus=(12, 10),
            scale=(1500, 1200),
        )
        for site in ("volume", "surface")
    ]
)


def cube(side: int, blocks: int, narrow: bool) -> Any:
    """A 10 mm cube in bending and shear, with nodal stress and temperature; 32-bit if narrow."""
    data = vtkMultiBlockDataSet()
    for block in range(blocks):
        image = vtkImageData()
        image.SetExtent(0, side, 0, side, side * block // blocks, side * (block + 1) // blocks)
        image.SetSpacing(*[10 / side] * 3)
        mesh = mesh_of(image)
        x, y, z = (mesh.points / 5 - 1).T
        bending = 400 * y * (1 - x * x)
        stress = np.column_stack([bending, 50 * x, 30 * z, 60 * (1 - y * y), 10 * x * z, 20 * y])
        grid, kind = grid_of(mesh), np.float32 if narrow else np.float64
        if narrow:
            grid.GetCells().ConvertTo32BitStorage()
            grid.GetPoints().SetData(named_array("Points", mesh.points.astype(kind)))
        grid.GetPointData().AddArray(named_array("Stress", stress.astype(kind)))
        grid.GetPointData().AddArray(named_array("Temperature", (500 + 400 * z).astype(kind)))
        data.SetBlock(block, grid)
    return data if blocks > 1 else data.GetBlock(0)


def kibibytes(key: str) -> int:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(key))


def measure(side: int, blocks: int, narrow: bool) -> tuple[float, float]:
    """Processor seconds for a million cells, and the extra memory over the dataset's."""
    table = material_to_table(MATERIAL)
    FailureRisk().run(cube(8, blocks, narrow), table)
    data = cube(side, blocks, narrow)
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")  # Restart this process's record of its peak.
    before, start = kibibytes("VmRSS"), time.process_time()
    FailureRisk().run(data, table)
    seconds = time.process_time() - start
    return 1e6 * seconds / side**3, (kibibytes("VmHWM") - before) / data.GetActualMemorySize()


def main() -> None:
    for blocks, narrow in (1, False), (1, True), (4, False), (4, True):
        print(f"Blocks: {blocks}, with numbers of {32 if narrow else 64} bits")
        paces = []
        for side in SIDES:
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                pace, memory = pool.apply(measure, (side, blocks, narrow))
            paces.append(pace)
            size = f"{side**3 / 1e6:.1f} million cells"
            print(f"{size}: {pace:.2f} processor seconds a million")
            if side < 100:  # The surface and the threads' batches still weigh much.
                print(f"  extra memory over the dataset's: {memory:.2f}")
            else:
                at_most("  extra memory over the dataset's", memory, 1.5)
        at_most("Time a cell, largest over smallest", paces[-1] / paces[0], 1.2)


if __name__ == "__main__":
    main()

"""Histories, proof tests and cycles, beside one step that is read and assessed in fast fracture.

The part is that of ``million_cells``, in compressed files. From step to step its stress rises and
falls, its axes turn and it heats up. The flaws are Shetty's, in the volume and at the surface, and
m, n and B vary with temperature. Give the cells along a side to run one size only: 40 or 100.
"""

import sys
import tempfile
import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.million_cells import part, written
from benchmarks.timing import at_most, median_times
from paraview_plugin import read_model
from reliability_kernel import Field, Material, Model, Proof, Service, Study
from reliability_kernel.life.service import parse_loads
from reliability_kernel.units import Units
from tests.histories import turned
from tests.life_models import valve_card
from tests.simulated_fits import TRUTH

STEPS, PEAK = 10, 4
GROWTH = {
    "crack_exponent": (30, 20),
    "crack_constant": (1e5, 1e3),
    "cycle_exponent": (25, 18),
    "cycle_constant": (1e8, 1e6),
}
MATERIAL = Material(
    [replace(it, modulus=(it.modulus, 0.8 * it.modulus), **GROWTH) for it in TRUTH.populations]
)


def saved(model: Model, folder: Path, size: float, turn: float, heat: float) -> Path:
    x = model.mesh.points[:, 0] / 50
    stress = Field(size * turned(model.stress.values, turn * (0.5 + x)))
    temperature = Field(20 + heat * (model.temperature.values - 20))
    folder.mkdir()
    return written(Model(model.mesh, stress, temperature), str(folder))


def series(model: Model, folder: Path) -> tuple[Path, list[Path]]:
    paths, lines = [], []
    for k in range(STEPS):
        size, along = 0.5 + 0.5 * np.exp(-(((k - PEAK) / 3) ** 2)), k / (STEPS - 1)
        paths.append(saved(model, folder / str(k), size, along, 0.4 + 0.6 * along))
        lines.append(f'<DataSet timestep="{10 * k}" file="{k}/{paths[-1].name}"/>')
    path = folder / "steps.pvd"
    path.write_text(
        f'<VTKFile type="Collection"><Collection>{"".join(lines)}</Collection></VTKFile>'
    )
    return path, paths


def jobs(side: int, folder: Path) -> dict[str, Callable[[], object]]:
    """Each reads its files and gives its answer."""
    model, fitted = part("hex8", side), valve_card(folder, life=True)
    steps, paths = series(model, folder)
    proof = saved(model, folder / "proof", 1.3, PEAK / (STEPS - 1) + 0.2, 0.0)
    alike = saved(model, folder / "alike", 1.6, PEAK / (STEPS - 1), 0.0)
    loads = parse_loads("0 to 1.2 in 30s, 1.2 for 1h, 1 for 8h, 1 to 0 in 30s", Units())

    def one(service: Service | None = None, **more: Path) -> object:
        return Study(read_model(paths[PEAK], **more), MATERIAL, service).assess()

    def tested(**keys: float) -> Service:
        return Service(time=3600, proof=Proof(hold_time=10, **keys))

    def history(service: Service | None = None) -> Study:
        return Study(read_model(steps, history=True), MATERIAL, service)

    return {
        "one step": one,
        "history": lambda: history().assess(),
        "history, 10,000 times": lambda: history(Service(cycles=1e4)).assess(),
        "proof test": lambda: one(tested(), proof=proof),
        "proof test, cold, of the service's pattern": lambda: one(tested(), proof=alike),
        "proof test by a factor": lambda: one(tested(factor=1.3)),
        "proof test by a factor that leaves little": lambda: one(tested(factor=2, unload_time=1)),
        "stepped loads": lambda: one(Service(steps=loads)),
        "cycles": lambda: one(Service(cycles=1e6)),
        "allowable load": lambda: history().allowable_load(1e-4),
        "allowable life": lambda: history().allowable_life(0.5),
        "fitted": lambda: Study(read_model(steps, history=True), fitted).assess(),
        "bounds": lambda: Study(read_model(steps, history=True), fitted).bounds(),
        "curve through the history": lambda: history().curve("time"),
        "curve against load": lambda: history().curve("load"),
        "curve against cycles": lambda: history(Service(cycles=1e4)).curve("cycles"),
    }


def measure(side: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        work = jobs(side, Path(folder))
        times = median_times(*work.values(), rounds=3 if side < 100 else 1)
    took = dict(zip(work, times, strict=True))
    step, history = took.pop("one step"), took["history"]
    fitted = took.pop("fitted")  # Bounds need a card with tests behind it.
    print(f"{side**3:,} cells: one step {step:.2f} s, a history of {STEPS} steps {history:.2f} s")
    for name, time in took.items():
        if name.startswith("history"):
            at_most(f"  {name} / ({STEPS} × one step)", time / STEPS / step, 3)
        elif name.startswith(("proof test", "stepped loads", "cycles")):
            at_most(f"  {name} / one step", time / step, 10)
        else:
            at_most(f"  {name} / history", time / (fitted if name == "bounds" else history), 5)


def main() -> None:
    warnings.simplefilter("ignore", UserWarning)  # They are about the invented part.
    with tempfile.TemporaryDirectory() as folder:
        for job in jobs(4, Path(folder)).values():
            job()  # Loads the kernels.
    for side in map(int, sys.argv[1:] or (40, 100)):
        measure(side)


if __name__ == "__main__":
    main()

"""The Shetty point kernel on 4 million random tensors, beside a copy of them and two rivals."""

import re

import numba
import numpy as np

from benchmarks.rivals import grid_density, srlife_density
from benchmarks.timing import at_least, at_most, best_time, median_times
from reliability_kernel import Population, risk_density
from reliability_kernel.criteria import density, principal, table
from reliability_kernel.criteria.orientation import orientation_mean
from reliability_kernel.threads import set_thread_count
from tests.blocks import as_matrices

POPULATION = Population(criterion="shetty", shear_constant=0.82, modulus=10, scale=900)


def speed(stress: np.ndarray) -> None:
    def pace(work, count: int, repeats: int) -> float:
        work(stress[:10], POPULATION)
        return 1e9 * best_time(lambda: work(stress[:count], POPULATION), repeats) / count

    def on_threads(count: int) -> None:
        set_thread_count(count)
        risk_density(stress, POPULATION)

    times = median_times(stress.copy, lambda: on_threads(1), lambda: on_threads(2), rounds=20)
    copy, one, two = (1e9 * each / len(stress) for each in times)
    grid, srlife = pace(grid_density, 20_000, 3), pace(srlife_density, 200, 2)
    print(f"ns a tensor: copy {copy:.1f}, CeraLife {two:.1f} ({one:.1f} on one thread)")
    print(f"ns a tensor, on one thread: 24 × 24 grid {grid:,.0f}, srlife {srlife:,.0f}")
    at_most("kernel / copy", two / copy, 4)
    at_least("one thread / two", one / two, 1.7)
    at_least("srlife / kernel", srlife / two, 5000)


def errors(stress: np.ndarray) -> None:
    """Against direct quadrature, which the tests check by brute force."""
    values = np.linalg.eigvalsh(as_matrices(stress)) / POPULATION.scale
    exact = orientation_mean(values, POPULATION, 10) / orientation_mean([1, 0, 0], POPULATION, 10)
    # srlife also counts closed flaws, which is another model and not an error of integration.
    for name, keep in (("any tension", values[:, 2] > 0), ("no compression", values[:, 0] > 0)):
        chosen, worst = np.flatnonzero(keep)[:300], []
        for work in (risk_density, grid_density, srlife_density):
            gaps = np.abs(work(stress[chosen], POPULATION) / exact[chosen] - 1)
            worst.append(f"{100 * np.median(gaps):.2g} and {100 * gaps.max():.2g}")
        print(
            f"median and largest error in %, {name}: CeraLife {{}}, grid {{}}, srlife {{}}".format(
                *worst
            )
        )


def vectorisation() -> None:
    """A cached kernel keeps no assembly, so each is compiled afresh.

    Divisions are counted, since the table's reading adds and multiplies in vectors of its own.
    """
    row, means = np.ones(8), table.MeanTable(np.zeros((1, 4, 4)), 1.0, 10.0, 0.0)
    for each, arguments in (
        (principal.principal_between, (np.ones((6, 8)), 0, 8)),
        (table.look_up, (means, np.ones((3, 8)), row)),
        (density._power, (row, row, row, row)),
    ):
        fresh = numba.jit(**each.targetoptions)(each.py_func)
        fresh(*arguments)
        code = fresh.inspect_llvm(fresh.signatures[0])
        lanes = [int(found) for found in re.findall(r"= fdiv[a-z ]*<(\d+) x double>", code)]
        at_least(f"doubles in a vector, {each.__name__}", max(lanes, default=1), 2)


def main() -> None:
    stress = np.random.default_rng(0).normal(scale=100, size=(4_000_000, 6))
    speed(stress)
    errors(stress[:30_000])
    vectorisation()


if __name__ == "__main__":
    main()

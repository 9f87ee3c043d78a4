"""Histories at the default tolerance, against the full rule at every point of a fine Gauss rule."""

from benchmarks.timing import at_most
from reliability_kernel import assess
from tests.histories import MATERIAL, case, full_risks

# The history, its seeds, the cells along a side of the block, and the reference's Gauss order.
CASES = (
    ("random", range(8), 2, 4),
    ("spike", range(2), 2, 5),
    ("reversals", range(2), 2, 4),
    ("hot and loaded only between steps", range(2), 2, 5),
    ("sliver of the part", range(3), 4, 6),
    ("sliver of the flaws", range(3), 3, 16),
)


def main() -> None:
    misses, beyond = [], 0
    for name, seeds, cells, order in CASES:
        for seed in seeds:
            model, service = case(name, seed, cells=cells)
            found = assess(model, MATERIAL, service).summary.populations
            for own, full in zip(found, full_risks(model, MATERIAL, service, order), strict=True):
                misses.append(100 * abs(own.risk / full.sum() - 1))
                beyond += abs(own.risk - full.sum()) > own.error
                reported = 100 * own.error / own.risk
                print(f"{name} {seed}, {own.name}: {misses[-1]:.3f} % off, of {reported:.3f} %")
    at_most("largest miss, in %", max(misses), 0.5)
    at_most(f"misses beyond the reported error, of {len(misses)}", beyond, 0)


if __name__ == "__main__":
    main()

"""The cells at which a mesh is checked: all that carry much of the risk, and others by chance."""

import numpy as np

from reliability_kernel.arrays import Floats, Integers
from reliability_kernel.compiled import kernel

SAMPLE = 300
# A cell or a population with less of the risk than this is passed over.
NO_SHARE = 1e-6
_GOLDEN = 0.6180339887498949


def sampled(risk: Floats, count: int = SAMPLE) -> tuple[Integers, Floats]:
    """About ``count`` cells, in order, and the risk that each stands for."""
    total = float(risk.sum())
    least, most = min(NO_SHARE, 1e-3 / len(risk)) * total, total / count
    notable, rest = _between(risk, least, most)
    large = np.flatnonzero(risk > most)
    if notable + len(large) <= count:
        cells = np.flatnonzero(risk > least)
        return cells, risk[cells]
    draws = max(count - len(large), count // 4)
    # One draw in each equal share of the rest, off any step that the rows of a grid could keep.
    marks = (np.arange(draws) + np.arange(1, draws + 1) * _GOLDEN % 1) * rest / draws
    drawn, times = np.unique(_reached(risk, least, most, marks), return_counts=True)
    cells = np.append(large, drawn)
    order = np.argsort(cells)
    return cells[order], np.append(risk[large], times * rest / draws)[order]


@kernel
def _between(risk: Floats, least: float, most: float) -> tuple[int, float]:
    """The count and the sum of the risks above ``least`` and up to ``most``."""
    count, total = 0, 0.0
    for cell in range(len(risk)):
        inside = (risk[cell] > least) & (risk[cell] <= most)
        count, total = count + inside, total + (risk[cell] if inside else 0.0)
    return count, total


@kernel
def _reached(risk: Floats, least: float, most: float, marks: Floats) -> Integers:
    """The cell at which the running sum of those risks reaches each of the rising ``marks``."""
    cells, found, total = np.empty(len(marks), np.int64), 0, 0.0
    for cell in range(len(risk)):
        total += risk[cell] if (risk[cell] > least) & (risk[cell] <= most) else 0.0
        while found < len(marks) and marks[found] <= total:
            cells[found], found = cell, found + 1
    return cells[:found]

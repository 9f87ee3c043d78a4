"""The arrays that follow from each cell's risk and size."""

import math

import numpy as np

from reliability_kernel.arrays import Floats
from reliability_kernel.compiled import TINY, kernel, larger, log


@kernel
def top_density(risk: Floats, size: Floats) -> float:
    top = 0.0
    for i in range(len(risk)):
        top = larger(top, risk[i] / larger(size[i], TINY))
    return top


@kernel
def logarithms(density: Floats, floor: float) -> Floats:
    """To the base 10, of ``floor`` at least. NaN stays."""
    out = np.empty(len(density), np.float32)
    for i in range(len(density)):
        value = log(larger(density[i], floor)) / math.log(10)
        out[i] = np.nan if math.isnan(density[i]) else value
    return out


@kernel
def fill_densities(
    risk: Floats,
    size: Floats,
    total: float,
    floor: float,
    density: Floats,
    logarithm: Floats,
    share: Floats,
    stress: Floats,
) -> None:
    """``total`` is the part's risk, and ``floor`` the least density of the logarithm.

    A cell that does not count gets NaN for that, and for its ``stress``.
    """
    for i in range(len(risk)):
        density[i], share[i] = risk[i] / larger(size[i], TINY), risk[i] / total
        logarithm[i] = log(larger(density[i], floor)) / math.log(10) if size[i] > 0.0 else np.nan
    for i in range(len(risk)):
        if not size[i] > 0.0:
            stress[i] = np.nan

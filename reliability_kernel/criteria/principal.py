"""Principal stresses in closed form, for many tensors at once.

Kernels hold tensors by component: six rows in the volume (xx, yy, zz, xy, yz, xz), three in a
surface (11, 22, 12) and one along an edge.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from reliability_kernel.arrays import Booleans, Floats
from reliability_kernel.compiled import inline, kernel, larger, polynomial, smaller
from reliability_kernel.instructions import prefetch

# Indexing six components with this gives their 3 × 3 matrix.
AS_MATRIX = [[0, 3, 5], [3, 1, 4], [5, 4, 2]]

# Where two principal stresses coincide the closed form keeps half the digits. A tension below
# this fraction of the compression is rounding noise.
_NOISE = 1e-7
# CARES leaves out points whose compression exceeds their tension by this factor.
COMPRESSION_RATIO = 3.0
_ROWS_AHEAD = 128


def _series(function: Callable[[Floats], Floats]) -> tuple[float, ...]:
    fit = Chebyshev.interpolate(function, 13, domain=[0, 1])
    return tuple(map(float, fit.convert(kind=Polynomial).coef[::-1]))


# With c = cos(3φ/2), both cos φ and sin φ / sin(3φ/2) are smooth in c, so no arccos is needed.
_COSINE = _series(lambda c: np.cos(np.arccos(c) / 1.5))
_SINE_RATIO = _series(lambda c: np.sin(np.arccos(c) / 1.5) / np.sqrt(1 - c * c))


def principal_stresses(stress: Floats) -> Floats:
    """The principal stresses, highest row first, of tensors given by component."""
    if len(stress) == 1:
        return stress
    return principal_between(stress, 0, stress.shape[1])


def compression_dominated(highest: Floats, lowest: Floats) -> Booleans:
    """Where the ``lowest`` principal stress is a compression of over three times the tension."""
    return lowest < -COMPRESSION_RATIO * highest


@inline
def eigenvalues(
    xx: float, yy: float, zz: float, xy: float, yz: float, xz: float
) -> tuple[float, float, float]:
    """σ1, σ2 and σ3, by the trigonometric solution of the cubic, φ being the Lode angle."""
    mean = (xx + yy + zz) * (1 / 3)
    x, y, z = xx - mean, yy - mean, zz - mean
    square = (x * x + y * y + z * z) * (1 / 6) + (xy * xy + yz * yz + xz * xz) * (1 / 3)
    radius = math.sqrt(square)
    determinant = x * (y * z - yz * yz) - xy * (xy * z - yz * xz) + xz * (xy * yz - y * xz)
    half = smaller(larger(0.25 * determinant / larger(square * radius, 1e-300), -0.5), 0.5)
    c = math.sqrt(0.5 + half)
    along = radius * polynomial(_COSINE, c)
    across = radius * math.sqrt(1.5 - 3.0 * half) * polynomial(_SINE_RATIO, c)
    first, third = mean + 2.0 * along, mean - along - across
    first = 0.0 if abs(first) < -_NOISE * third else first
    return first, smaller(mean - along + across, first), smaller(third, first)


@kernel
def principal_between(stress: Floats, start: int, end: int) -> Floats:
    """``principal_stresses`` of the tensors from ``start`` to ``end``, in a volume or a surface."""
    out = np.empty((3 if len(stress) == 6 else 2, end - start))
    if len(stress) == 6:
        for k in range(end - start):
            i = np.uint64(start + k)
            out[0, k], out[1, k], out[2, k] = eigenvalues(
                stress[0, i], stress[1, i], stress[2, i], stress[3, i], stress[4, i], stress[5, i]
            )
        return out
    for k in range(end - start):
        i = np.uint64(start + k)
        mean = 0.5 * (stress[0, i] + stress[1, i])
        radius = math.sqrt((stress[0, i] - mean) ** 2 + stress[2, i] ** 2)
        first, second = mean + radius, mean - radius
        out[0, k] = 0.0 if abs(first) < -_NOISE * second else first
        out[1, k] = second
    return out


@kernel
def by_component(tensors: Floats, factor: float) -> Floats:
    """Tensors given one a row, times ``factor``, as one row a component."""
    out = np.empty((6, len(tensors)))
    for i in range(len(tensors)):
        prefetch(tensors, 6 * (i + _ROWS_AHEAD))
        for component in range(6):
            out[component, i] = factor * tensors[i, component]
    return out

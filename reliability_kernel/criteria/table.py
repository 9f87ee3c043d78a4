"""ln⟨(σe/σ1)^m⟩ as a table over the two stress ratios and m.

With L = ln(2 - σ3/σ1) and y = ln(2 - σ2/σ1) / L, rows are even in L / (L + 1.5) and columns in
√y - √(1 - y). That crowds the nodes where the function bends and reaches any compression. The
power law that holds under heavy compression is taken out, and the rest is interpolated: by cubics
over the ratios, and linearly between closely spaced values of m.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from reliability_kernel.arrays import Floats
from reliability_kernel.compiled import inline, kernel, larger, log, smaller
from reliability_kernel.criteria.equivalent import Criterion
from reliability_kernel.criteria.orientation import log_means, order_for
from reliability_kernel.instructions import add_scaled, store, zeros
from reliability_kernel.threads import in_parallel, slices

# Below, the function has a kink at σ3 = 0; above, a table costs more than it saves.
TABLE_MODULI = (2.0, 200.0)

_KNEE = 1.5
_UNIAXIAL_ROW = math.log(2) / (math.log(2) + _KNEE)
_DEEPEST = math.log(1e7)  # Beyond, σ1 is rounding noise.
_LOG_MODULUS_STEP = 0.02

Four = tuple[float, float, float, float]


class MeanTable(NamedTuple):
    """``values`` by modulus, row and column. ``rows_per_unit`` puts σ3 = 0 on a row."""

    values: Floats
    rows_per_unit: float
    least_modulus: float
    shear_power: float


@lru_cache(maxsize=16)
def mean_table(
    dimension: int, criterion: Criterion, low: float, high: float, per_uniaxial: bool
) -> MeanTable:
    """The table for moduli from ``low`` to ``high``; of ⟨σe^m⟩ / k(m) if ``per_uniaxial``."""
    rows_to_uniaxial = math.ceil(max(24 + 1.6 * high, 200 / low**1.5))
    rows_per_unit = rows_to_uniaxial / _UNIAXIAL_ROW
    row = np.arange(math.ceil(rows_per_unit * _DEEPEST / (_DEEPEST + _KNEE)) + 1) / rows_per_unit
    depth = (_KNEE * row / (1 - row))[:, None]
    if dimension == 3:
        column = np.linspace(-1, 1, math.ceil(max(36 + 10 * math.sqrt(high), 200 / low**0.4)))
        between = 0.5 + 0.5 * column * np.sqrt(2 - column**2)
    else:
        between = np.zeros(1)
    middle, least = np.broadcast_arrays(2 - np.exp(between * depth), 2 - np.exp(depth))
    ratios = np.stack([middle.ravel(), least.ravel()])[3 - dimension :]

    computed, moduli, spread = _moduli(low, high)
    order = order_for(low, high)
    logs = np.concatenate(
        list(
            in_parallel(
                lambda part: log_means(ratios[:, part], computed[None], criterion, order),
                slices(ratios.shape[1], 2048),
            )
        )
    ).T.reshape(len(computed), *least.shape)
    if per_uniaxial:
        logs = logs - logs[:, rows_to_uniaxial, -1, None, None]
    shear_power = 0.5 if criterion.shear > 0 else 0.0
    logs = logs - depth * (shear_power * computed[:, None, None] - 0.5 - 0.5 * between)
    values = np.einsum("pm,mrc->prc", spread, logs, order="C")
    if dimension == 2:
        values = np.repeat(values, 4, axis=2)
    return MeanTable(values, rows_per_unit, float(moduli[0]), shear_power)


def _moduli(low: float, high: float) -> tuple[Floats, Floats, Floats]:
    """The few moduli to compute, the many to tabulate, and the matrix from the one to the other."""
    if low == high:
        return np.array([low]), np.array([low]), np.ones((1, 1))
    steps = math.ceil(math.log(high / low) / _LOG_MODULUS_STEP)
    span = steps * _LOG_MODULUS_STEP
    moduli = low * np.exp(np.linspace(0, span, steps + 1))
    nodes = chebyshev.chebpts2(math.ceil(3.5 + 2.6 * span))
    computed = low * np.exp(span * (nodes + 1) / 2)
    spread = chebyshev.chebvander(np.linspace(-1, 1, steps + 1), len(nodes) - 1) @ np.linalg.inv(
        chebyshev.chebvander(nodes, len(nodes) - 1)
    )
    # Interpolating the logarithm over m leaves its large part, which is linear in m, exact.
    return computed, moduli, spread * moduli[:, None] / computed


@inline
def _cubic(t: float) -> Four:
    """Lagrange weights at t for nodes at 0, 1, 2 and 3."""
    low, high = t * (t - 1.0), (t - 2.0) * (t - 3.0)
    return (1.0 - t) * high * (1 / 6), t * high * 0.5, (3.0 - t) * low * 0.5, (t - 2.0) * low / 6


@kernel
def look_up(table: MeanTable, principal: Floats, modulus: Floats) -> Floats:
    """The tabulated logarithm for each column of ``principal``; meaningless where σ1 ≤ 0.

    The loop that reads the table cannot vectorise, so others do all the arithmetic around it.
    """
    values, rows_per_unit, least_modulus, shear_power = table
    # A surface has no third stress: it sits in the column where σ2 = σ1.
    first, middle, least = principal[0], principal[len(principal) - 2], principal[-1]
    count, (planes, rows, columns) = len(first), values.shape
    out = np.empty(count)
    down, across, onward = np.empty(count), np.empty(count), np.zeros(count)
    corner = np.empty(count, np.int32)
    for i in range(count):
        inverse = 1.0 / larger(first[i], 1e-300) if first[i] > 0.0 else 0.0
        depth = smaller(log(2.0 - least[i] * inverse), _DEEPEST)
        between = smaller(larger(log(2.0 - middle[i] * inverse) / larger(depth, 1e-12), 0.0), 1.0)
        row = rows_per_unit * larger(depth, 0.0) / (depth + _KNEE)
        column = 0.5 * (columns - 1) * (1.0 + math.sqrt(between) - math.sqrt(1.0 - between))
        top = smaller(larger(np.floor(row) - 1.0, 0.0), rows - 4.0)
        left = smaller(larger(np.floor(column) - 1.0, 0.0), columns - 4.0)
        down[i], across[i] = row - top, column - left
        corner[i] = np.int32(top * columns + left)
        out[i] = depth * (shear_power * modulus[i] - 0.5 - 0.5 * between)
    if planes > 1:
        for i in range(count):
            place = log(modulus[i] / least_modulus) * (1 / _LOG_MODULUS_STEP)
            plane = smaller(larger(np.floor(place), 0.0), planes - 2.0)
            part = place - plane
            onward[i] = part + part * (part - 1.0) * (_LOG_MODULUS_STEP / 2)  # Linear in m itself.
            corner[i] += np.int32(plane * (rows * columns))
    by_row, lines = np.empty((8, count)), np.empty(4 * count)
    for i in range(count):
        weights = _cubic(down[i])
        for k in range(4):
            by_row[k, i], by_row[k + 4, i] = weights[k] * (1.0 - onward[i]), weights[k] * onward[i]
    flat = values.ravel()
    step, leap = np.uint64(columns), np.uint64(rows * columns if planes > 1 else 0)
    for i in range(count):
        line, at = zeros(4), np.uint64(corner[i])
        for k in range(4 if first[i] > 0.0 else 0):
            line = add_scaled(line, flat, at, by_row[k, i])
            line = add_scaled(line, flat, at + leap, by_row[k + 4, i])
            at += step
        store(line, lines, np.uint64(4 * i))
    for i in range(count):
        a, b, c, d = _cubic(across[i])
        out[i] += (
            a * lines[4 * i] + b * lines[4 * i + 1] + c * lines[4 * i + 2] + d * lines[4 * i + 3]
        )
    return out

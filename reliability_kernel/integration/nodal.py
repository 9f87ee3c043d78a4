"""The cheapest rule: a piece's nodes, which its neighbours share, and its centre.

On a fine mesh this already meets the tolerance. Its error is judged from the logarithm of the
density, which is nearly linear there: by its range over the nodes, and by how far the centre
departs from what the nodes foretell, which also shows a kink.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from reliability_kernel.arrays import Floats, Integers
from reliability_kernel.compiled import TINY, kernel, larger, log, smaller
from reliability_kernel.elements.element import Element, monomials
from reliability_kernel.elements.shapes import gauss_rule
from reliability_kernel.meshes.patch import LEAN_STEP

# For a range r, the relative error is below r^(degree + 1) times these: three times the worst
# that an exponential gives. Of the centre's departure, a kink leaves up to these shares.
_RANGE_ERRORS = {1: 1 / 8, 2: 1 / 200, 3: 1 / 1000}
_DEPARTURE_ERRORS = {1: 1.0, 2: 0.1, 3: 0.1}
# Over such a ratio the error is all of the value anyway, and a product of many stays finite.
_STEEPEST = 1e5
_BLOCK = 256


class NodalRule(NamedTuple):
    """Weights of the nodes and the centre, exact to ``degree``; shape functions at the centre."""

    weights: Floats
    centre_weight: float
    degree: int
    range_error: float
    departure_error: float
    functions: Floats
    gradients: Floats


@cache
def nodal_rule(element: Element) -> NodalRule:
    centre = gauss_rule(element.shape, 1)[0]
    points = np.vstack([element.node_coordinates, centre])
    exact, shares = gauss_rule(element.shape, 2)
    for degree in (3, 2, 1):
        powers = np.array(
            [each for each in monomials(element.dimension, degree) if sum(each) <= degree]
        )
        matrix = np.prod(points ** powers[:, None], axis=2)
        means = np.prod(exact ** powers[:, None], axis=2) @ shares / shares.sum()
        weights = np.linalg.lstsq(matrix, means, rcond=1e-12)[0]
        if np.abs(matrix @ weights - means).max() < 1e-12:
            break
    return NodalRule(
        weights[:-1].copy(),
        float(weights[-1]),
        degree,
        _RANGE_ERRORS[degree],
        _DEPARTURE_ERRORS[degree],
        element.shape_functions(centre)[0],
        np.pad(element.shape_gradients(centre)[:, 0], ((0, 3 - element.dimension), (0, 0))).copy(),
    )


@kernel
def nodal_means(
    rule: NodalRule, nodal: Floats, centre: Floats, leans: Integers, pieces: Integers
) -> Floats:
    """Each piece's mean density (row 0), its error (row 1) and its greatest density (row 2).

    ``nodal`` is by node and piece. The rows ``pieces`` of ``leans`` say how far the true centre of
    a distorted piece lies from that of its reference shape.
    """
    out = np.empty((3, len(centre)))
    for start in range(0, len(centre), _BLOCK):  # All of a block stays in the nearest cache.
        count, end = min(_BLOCK, len(centre) - start), start + _BLOCK
        lean = np.zeros((3, count))
        for i in range(count):
            for axis in range(leans.shape[1]):
                lean[axis, i] = LEAN_STEP * leans[np.uint64(pieces[np.uint64(start + i)]), axis]
        x, y, z, middle = lean[0], lean[1], lean[2], centre[start:end]
        mean, low, high = rule.centre_weight * middle, middle.copy(), middle.copy()
        inverse = 1.0 / np.maximum(middle, TINY)
        product, departure = np.ones(count), np.zeros(count)
        for j in range(len(nodal)):
            own, weight, function = nodal[j, start:end], rule.weights[j], rule.functions[j]
            a, b, c = rule.gradients[0, j], rule.gradients[1, j], rule.gradients[2, j]
            for i in range(count):
                value = own[i]
                mean[i] += (weight + a * x[i] + b * y[i] + c * z[i]) * value
                product[i] *= smaller(larger(value * inverse[i], 1 / _STEEPEST), _STEEPEST)
                low[i], high[i] = smaller(low[i], value), larger(high[i], value)
            # Nodes that count alike at the centre share one logarithm.
            if j + 1 == len(nodal) or abs(rule.functions[j + 1] - function) > 1e-12:
                for i in range(count):
                    departure[i], product[i] = departure[i] - function * log(product[i]), 1.0
        for i in range(count):
            span = log(smaller(high[i] / larger(low[i], TINY), _STEEPEST**2)) if high[i] else 0.0
            leaning = abs(x[i]) + abs(y[i]) + abs(z[i])
            power = span * span * (span if rule.degree > 1 else 1.0)
            power *= span if rule.degree > 2 else 1.0
            relative = rule.range_error * power + rule.departure_error * abs(departure[i])
            relative += leaning * span * (leaning + 0.05 * span * span) + 1.5 * LEAN_STEP * span
            at = np.uint64(start + i)
            out[0, at] = smaller(larger(mean[i], low[i]), high[i])
            out[1, at], out[2, at] = high[i] * smaller(relative, 1.0), high[i]
    return out

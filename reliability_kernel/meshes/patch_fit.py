"""Polynomials fitted to the values around each of some cells, by weighted least squares."""

import math
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from reliability_kernel.arrays import Booleans, Floats, Integers
from reliability_kernel.compiled import inline, kernel
from reliability_kernel.meshes.mesh import kernel_array

# By degree, a ridge that holds at zero the terms that the sites cannot fix, as in a thin wall.
# It is the same in every direction, and too slight to bend a term that they can fix.
_RIDGE = (0.0, 1e-7, 1e-3, 1e-2)
# The variance over the sites, in units of the cell, of a polynomial that all but vanishes there.
_VANISHING = 5e-4


@dataclass(frozen=True, eq=False)
class PatchFit:
    """For each cell, the ``coefficients`` of a polynomial, and the root mean square ``misfit``."""

    degree: int
    coefficients: Floats
    misfit: Floats

    @classmethod
    def of(cls, places: Floats, weights: Floats, values: Floats, degree: int) -> "PatchFit":
        """Fit ``values[cell, site, component]`` at ``places[cell, site]``."""
        ridge = np.array([_RIDGE[len(axes)] for axes in _powers(degree)])
        places, weights, values = (kernel_array(it, np.float64) for it in (places, weights, values))
        return cls(degree, *_fitted(places, weights, values, *_recipes(degree), ridge))

    def at(self, places: Floats, rows: Integers | slice = slice(None)) -> Floats:
        """The polynomials in these ``rows`` at ``places[cell, point]``."""
        return _terms(places, self.degree).transpose(0, 2, 1) @ self.coefficients[rows]


def terms_fixed(places: Floats, used: Booleans, degree: int) -> Integers:
    """For each cell, how many terms of a polynomial the ``used`` sites can fix."""
    terms = _terms(places, degree) * used[:, None]
    squares = np.linalg.eigvalsh(terms @ terms.transpose(0, 2, 1))
    return np.count_nonzero(squares > 1e-9 * squares[:, -1:], axis=1)


def layered_slope(places: Floats, used: Booleans, slopes: Floats, layers: int) -> Floats:
    """For each cell, the size of ``slopes[cell, axis, component]`` across so few ``layers``.

    Where the ``used`` sites lie in no more than those, a polynomial of that degree vanishes at all
    of them, and one of a degree less fits any profile across them.
    """
    terms, lower = _terms(places, layers) * used[:, None], len(_powers(layers - 1))
    sums = terms @ terms.swapaxes(1, 2) / used.sum(axis=1)[:, None, None]
    known, mixed = sums[:, :lower, :lower] + _RIDGE[1] * np.eye(lower), sums[:, :lower, lower:]
    left = sums[:, lower:, lower:] - mixed.swapaxes(1, 2) @ np.linalg.solve(known, mixed)
    thin, found = ~_is_positive(left - _VANISHING * np.eye(left.shape[1])), np.zeros(len(left))
    variances, shapes = np.linalg.eigh(left[thin])
    along = np.einsum("ctk,cts->cs", _terms(slopes[thin].swapaxes(1, 2), layers)[:, lower:], shapes)
    found[thin] = (along**2 * (variances < _VANISHING)).sum(axis=1) ** (0.5 / layers)
    return found


def _is_positive(matrices: Floats) -> Booleans:
    """Which symmetric ``matrices`` are positive definite. Pivots cost less than eigenvalues."""
    positive, rest = np.ones(len(matrices), bool), matrices.transpose(1, 2, 0).copy()
    while len(rest):
        positive &= rest[0, 0] > 0
        rest = rest[1:, 1:] - rest[1:, :1] * (rest[0, 1:] / np.where(positive, rest[0, 0], np.inf))
    return positive


@cache
def _powers(degree: int) -> list[tuple[int, ...]]:
    """Each term as the axes that it multiplies."""
    return [it for n in range(degree + 1) for it in combinations_with_replacement(range(3), n)]


@cache
def _recipes(degree: int) -> tuple[Integers, Floats]:
    """For each term but the first: an earlier term and an axis to multiply, and a factor.

    The factors are such that a turn of the axes keeps the terms' norm.
    """
    powers = _powers(degree)
    parts = [(powers.index(each[:-1]), each[-1]) for each in powers[1:]]
    factors = [math.sqrt(len(each) / each.count(each[-1])) for each in powers[1:]]
    return np.array(parts, np.int64).reshape(-1, 2), np.array(factors)


def _terms(places: Floats, degree: int) -> Floats:
    """By cell, term and place."""
    return _all_terms(kernel_array(places, np.float64), *_recipes(degree))


@kernel
def _all_terms(places: Floats, parts: Integers, factors: Floats) -> Floats:
    terms = np.empty((len(places), len(parts) + 1, places.shape[1]))
    for cell in range(len(places)):
        _fill_terms(places[cell], parts, factors, terms[cell])
    return terms


@inline
def _fill_terms(places: Floats, parts: Integers, factors: Floats, terms: Floats) -> None:
    for site in range(len(places)):
        terms[0, site] = 1.0
    for k in range(len(parts)):
        earlier, axis = parts[k, 0], parts[k, 1]
        for site in range(len(places)):
            terms[k + 1, site] = terms[earlier, site] * places[site, axis] * factors[k]


@kernel
def _fitted(
    places: Floats, weights: Floats, values: Floats, parts: Integers, factors: Floats, ridge: Floats
) -> tuple[Floats, Floats]:
    """By the normal equations. LAPACK takes several times as long on such small ones."""
    cells, sites, components = values.shape
    count = len(ridge)
    coefficients, misfit = np.empty((cells, count, components)), np.zeros(cells)
    # The values follow the terms, so that one product gives both sides of the equations.
    rows, weighted = np.empty((count + components, sites)), np.empty(sites)
    sums = np.empty((count, count + components))
    for cell in range(cells):
        _fill_terms(places[cell], parts, factors, rows)
        share = 1.0 / weights[cell].sum()
        for c in range(components):
            for site in range(sites):
                rows[count + c, site] = values[cell, site, c]
        for a in range(count):
            for site in range(sites):
                weighted[site] = share * weights[cell, site] * rows[a, site]
            for b in range(a, len(rows)):
                total = ridge[a] if a == b else 0.0
                for site in range(sites):
                    total += weighted[site] * rows[np.uint64(b), site]
                sums[a, b] = total
        _solve(sums, coefficients[cell])
        for c in range(components):
            for a in range(count):
                for site in range(sites):
                    rows[np.uint64(count + c), site] -= coefficients[cell, a, c] * rows[a, site]
            for site in range(sites):
                misfit[cell] += share * weights[cell, site] * rows[np.uint64(count + c), site] ** 2
    return coefficients, np.sqrt(misfit)


@inline
def _solve(sums: Floats, solution: Floats) -> None:
    """Eliminate in the upper half of a positive definite matrix, with its right sides beside it."""
    count, width = sums.shape
    for a in range(count):
        for b in range(a + 1, count):
            factor = sums[a, b] / sums[a, a]
            for c in range(b, width):
                sums[b, np.uint64(c)] -= factor * sums[a, np.uint64(c)]
    for a in range(count - 1, -1, -1):
        for c in range(width - count):
            total = sums[a, count + c]
            for b in range(a + 1, count):
                total -= sums[a, b] * solution[b, c]
            solution[a, c] = total / sums[a, a]

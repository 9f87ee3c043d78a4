"""Fields, tangents and weights at points inside a patch's pieces.

Every result has the points along its last axis, ordered by reference point and then by piece, so
that the innermost loops run over pieces and vectorise.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from reliability_kernel.arrays import Floats, Integers
from reliability_kernel.compiled import kernel, scalar_kernel
from reliability_kernel.elements.element import Element
from reliability_kernel.elements.shapes import gauss_rule
from reliability_kernel.instructions import add_scaled, store, unpacked, zeros
from reliability_kernel.meshes.mesh import Field, Mesh
from reliability_kernel.meshes.nodes import LOCATION_CODES, first_slot, row_of
from reliability_kernel.meshes.patch import Patch
from reliability_kernel.threads import unlocked_cache

_BLOCK = 128
_LANES = 8


@dataclass(frozen=True, eq=False)
class Rule:
    """An element's shape functions and their gradients at weighted reference points."""

    functions: Floats
    gradients: Floats
    weights: Floats

    @classmethod
    def at(cls, element: Element, points: Floats, weights: Floats | None = None) -> "Rule":
        weights = np.zeros(len(points)) if weights is None else weights
        return cls(element.shape_functions(points), element.shape_gradients(points), weights)

    def __len__(self) -> int:
        return len(self.weights)

    def part(self, points: slice) -> "Rule":
        return Rule(self.functions[points], self.gradients[:, points], self.weights[points])


@lru_cache(maxsize=64)
def gauss_points(element: Element, order: int) -> Rule:
    return Rule.at(element, *gauss_rule(element.shape, order))


@lru_cache(maxsize=64)
def node_points(element: Element) -> Rule:
    """Points a hair inside the nodes, where even a collapsed cell still has a normal."""
    nodes = element.node_coordinates
    return Rule.at(element, nodes + 1e-7 * (nodes.mean(axis=0) - nodes))


@lru_cache(maxsize=64)
def centre_and_nodes(element: Element) -> Rule:
    centre, nodes = gauss_points(element, 1), node_points(element)
    functions = np.concatenate([centre.functions, nodes.functions])
    gradients = np.concatenate([centre.gradients, nodes.gradients], axis=1)
    return Rule(functions, gradients, np.zeros(len(functions)))


@dataclass(frozen=True, eq=False)
class Samples:
    """The points of ``rule`` in every piece of ``patch``."""

    mesh: Mesh
    patch: Patch
    rule: Rule

    def __len__(self) -> int:
        return len(self.rule) * len(self.patch)

    def values(self, field: Field, factor: float = 1.0) -> Floats:
        """``field`` times ``factor``, one row a component."""
        if field.location == "cell":
            return _combine(np.full((len(self.rule), 1), factor), self.nodal_values(field))
        if len(self.rule) == 1:
            return _at_one_point(self.rule.functions[0] * factor, *self._layout(field))
        return _combine(self.rule.functions * factor, self.nodal_values(field))

    @unlocked_cache
    def positions(self) -> Floats:
        return _combine(self.rule.functions, self._nodes)

    @unlocked_cache
    def tangents(self) -> list[Floats]:
        """A vector along each reference axis, and last the direction of the sweep."""
        vectors = [_combine(gradient, self._nodes) for gradient in self.rule.gradients]
        if self.patch.sweep is not None:
            vectors.append(np.repeat(np.array(self.patch.sweep.normal)[:, None], len(self), axis=1))
        return vectors

    @unlocked_cache
    def signed_weights(self) -> Floats:
        """The size that each point stands for, by rule point and piece; negative if inverted."""
        if len(self.rule.gradients) == 3:
            gradients = np.ascontiguousarray(self.rule.gradients)
            measure = _jacobians(gradients, *self._layout(Field(self.mesh.points)))
        else:
            measure = (_length, _area, _volume)[self.patch.dimension - 1](*self.tangents)
        sweep = self.patch.sweep
        if sweep is not None and sweep.axis is not None:
            positions = self.positions
            measure *= 2 * math.pi * np.hypot(positions[sweep.axis - 1], positions[sweep.axis - 2])
        weights = measure.reshape(len(self.rule), len(self.patch))
        weights *= self.patch.factor * self.rule.weights[:, None]
        return weights

    @unlocked_cache
    def _nodes(self) -> Floats:
        return self.nodal_values(Field(self.mesh.points))

    def nodal_values(self, field: Field) -> Floats:
        """``field`` by component, node and piece; a field on cells has one node."""
        return _gather(*self._layout(field))

    def _layout(self, field: Field) -> tuple[Floats, int, Integers, Integers, Integers, Integers]:
        local = self.patch.local[:1] if field.location == "cell" else self.patch.local
        return (
            field.values.reshape(len(field.values), -1),
            LOCATION_CODES[field.location],
            self.mesh.offsets,
            self.mesh.connectivity,
            local,
            self.patch.parents,
        )


@scalar_kernel
def _gather(
    values: Floats,
    code: int,
    offsets: Integers,
    connectivity: Integers,
    local: Integers,
    parents: Integers,
) -> Floats:
    """The pieces' nodal values, by component (1, 3 or 6), node and piece."""
    out = np.empty((values.shape[1], len(local), len(parents)))
    width, firsts = values.shape[1], np.empty(_BLOCK, np.int64)
    for start in range(0, len(parents), _BLOCK):  # A block's connectivity stays in cache.
        count = min(_BLOCK, len(parents) - start)
        for k in range(count):
            firsts[k] = first_slot(offsets, connectivity, parents[np.uint64(start + k)])
        for j in range(len(local)):
            node = local[j]
            for k in range(count):
                i = np.uint64(start + k)
                row = row_of(code, connectivity, parents[i], firsts[k] + node)
                out[0, j, i] = values[row, 0]
                if width >= 3:  # Written out, since a loop this short costs more than its work.
                    out[1, j, i], out[2, j, i] = values[row, 1], values[row, 2]
                if width >= 6:
                    out[3, j, i], out[4, j, i] = values[row, 3], values[row, 4]
                    out[5, j, i] = values[row, 5]
    return out


@scalar_kernel
def _at_one_point(
    functions: Floats,
    values: Floats,
    code: int,
    offsets: Integers,
    connectivity: Integers,
    local: Integers,
    parents: Integers,
) -> Floats:
    """A field at one point of each piece, without storing the nodal values."""
    out, flat = np.empty((values.shape[1], len(parents))), values.ravel()
    for i in range(len(parents)):
        first = first_slot(offsets, connectivity, parents[i])
        if len(out) == 6:
            head, tail = zeros(4), zeros(2)
            for j in range(len(local)):
                at = np.uint64(6) * row_of(code, connectivity, parents[i], first + local[j])
                head = add_scaled(head, flat, at, functions[j])
                tail = add_scaled(tail, flat, at + np.uint64(4), functions[j])
            out[0, i], out[1, i], out[2, i], out[3, i] = unpacked(head)
            out[4, i], out[5, i] = unpacked(tail)
            continue
        for component in range(len(out)):
            total = 0.0
            for j in range(len(local)):
                row = row_of(code, connectivity, parents[i], first + local[j])
                total += functions[j] * values[row, component]
            out[component, i] = total
    return out


@kernel
def _combine(matrix: Floats, nodal: Floats) -> Floats:
    """``matrix`` applied to the node axis. Four nodes a pass save loads and stores."""
    components, nodes, pieces = nodal.shape
    out = np.empty((components, len(matrix), pieces))
    for c in range(components):
        for q in range(len(matrix)):
            for i in range(pieces):
                out[c, q, i] = 0.0
            for j in range(0, nodes - 3, 4):
                a, b, d, e = matrix[q, j], matrix[q, j + 1], matrix[q, j + 2], matrix[q, j + 3]
                for i in range(pieces):
                    out[c, q, i] += (a * nodal[c, j, i] + b * nodal[c, j + 1, i]) + (
                        d * nodal[c, j + 2, i] + e * nodal[c, j + 3, i]
                    )
            for j in range(nodes - nodes % 4, nodes):
                a = matrix[q, j]
                for i in range(pieces):
                    out[c, q, i] += a * nodal[c, j, i]
    return out.reshape(components, len(matrix) * pieces)


def _length(tangent: Floats) -> Floats:
    return np.sqrt(np.einsum("ai,ai->i", tangent, tangent))


def _area(one: Floats, other: Floats) -> Floats:
    return _length(cross(one, other))


@kernel
def cross(a: Floats, b: Floats) -> Floats:
    """Cross products of vectors given by component."""
    out = np.empty_like(a)
    for i in range(a.shape[1]):
        out[0, i] = a[1, i] * b[2, i] - a[2, i] * b[1, i]
        out[1, i] = a[2, i] * b[0, i] - a[0, i] * b[2, i]
        out[2, i] = a[0, i] * b[1, i] - a[1, i] * b[0, i]
    return out


def unit(vectors: Floats) -> Floats:
    """Vectors given by component, scaled to unit length; zero stays zero."""
    return vectors / np.maximum(_length(vectors), 1e-300)


def _volume(a: Floats, b: Floats, c: Floats) -> Floats:
    return np.einsum("ai,ai->i", cross(a, b), c)


@kernel
def _jacobians(
    gradients: Floats,
    positions: Floats,
    code: int,
    offsets: Integers,
    connectivity: Integers,
    local: Integers,
    parents: Integers,
) -> Floats:
    """The determinant at each point of solid pieces, in blocks whose tangents stay in cache."""
    _, points, nodes = gradients.shape
    pieces = len(parents)
    out, t = np.empty(points * pieces), np.empty((9, _BLOCK))
    for start in range(0, pieces, _BLOCK):
        count = min(_BLOCK, pieces - start)
        width = -(-count // _LANES) * _LANES
        block = np.full(width, parents[start], parents.dtype)
        block[:count] = parents[start : start + count]
        nodal = _gather(positions, code, offsets, connectivity, local, block).ravel()
        for q in range(points):
            for c in range(3):
                for i in range(0, width, _LANES):
                    u = v = w = zeros(_LANES)
                    for j in range(nodes):
                        at = np.uint64((c * nodes + j) * width + i)
                        u = add_scaled(u, nodal, at, gradients[0, q, j])
                        v = add_scaled(v, nodal, at, gradients[1, q, j])
                        w = add_scaled(w, nodal, at, gradients[2, q, j])
                    store(u, t, np.uint64(c * _BLOCK + i))
                    store(v, t, np.uint64((c + 3) * _BLOCK + i))
                    store(w, t, np.uint64((c + 6) * _BLOCK + i))
            for i in range(count):
                out[np.uint64(q * pieces + start + i)] = (
                    t[6, i] * (t[1, i] * t[5, i] - t[2, i] * t[4, i])
                    + t[7, i] * (t[2, i] * t[3, i] - t[0, i] * t[5, i])
                    + t[8, i] * (t[0, i] * t[4, i] - t[1, i] * t[3, i])
                )
    return out

"""The sides that no two cells share, and the sharp edges between them.

A side is known by a 64-bit hash of its distinct corners. Hashes are first XORed into each side's
lowest corner, where shared sides cancel, so only the few sides near the boundary need sorting.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from reliability_kernel.arrays import Floats, Integers
from reliability_kernel.compiled import kernel
from reliability_kernel.meshes.coincidence import occurrences, scramble
from reliability_kernel.meshes.mesh import Mesh
from reliability_kernel.meshes.nodes import first_slot, greatest, kernel_labels
from reliability_kernel.meshes.part import Plane
from reliability_kernel.meshes.patch import Patch
from reliability_kernel.meshes.sampling import Rule, Samples, gauss_points, unit
from reliability_kernel.threads import in_parallel, slices

Hashes = NDArray[np.uint64]

_BLOCK = 128


def free_sides(mesh: Mesh, cells: list[Patch]) -> tuple[list[Patch], Integers]:
    """The sides that belong to one cell alone, and cells at a side that three or more share."""
    parity = np.zeros(len(mesh.points), np.uint64)

    def batches(size: int) -> list[Patch]:
        return [patch.where(part) for patch in cells for part in slices(len(patch), size)]

    def hashed(patch: Patch) -> tuple[Hashes, Integers]:
        return _side_hashes(mesh, patch)

    def unmatched(patch: Patch) -> Integers:
        patch = patch.where(greatest(mesh, patch.corners_only(), marked) > 0)
        hashes, lowest = hashed(patch)
        piece, side = np.nonzero(((parity[lowest] != 0) & (hashes != 0)).T)
        return np.stack([patch.parents[piece], side, hashes[side, piece].view(np.int64)])

    for hashes, lowest in in_parallel(hashed, batches(2**13)):
        _toggle(parity, hashes.ravel(), lowest.ravel())
    by_node = parity if mesh.node_labels is None else parity[mesh.node_labels]
    marked = (by_node != 0).astype(np.float32)
    parents, sides, keys = np.concatenate(
        [np.empty((3, 0), np.int64), *in_parallel(unmatched, batches(2**16))], axis=1
    )
    counts = occurrences(keys.view(np.uint64))
    overlapping = parents[counts > 2]
    parents, sides = parents[counts == 1], sides[counts == 1]
    free = []
    for patch in cells:
        run = patch.cells
        position = parents - run.start if isinstance(run, slice) else run.searchsorted(parents)
        position = position.clip(0, len(patch) - 1)
        own = patch.parents[position] == parents
        free += [side.where(position[own & (sides == k)]) for k, side in enumerate(patch.sides())]
    return [patch for patch in free if len(patch)], overlapping


def sharp_sides(
    mesh: Mesh, surface: list[Patch], mirrors: Sequence[Plane], gap: float, angle: float
) -> list[Patch]:
    """The sides of the surface's pieces at which it turns by more than ``angle`` degrees.

    An edge is found once from each of its two faces, so each finding is half of it. On a mirror
    plane, to within ``gap``, the second face is the image of the first.
    """
    sides, keys, inward, middles = [], [], [], []
    for patch in surface:
        hashes = _side_hashes(mesh, patch)[0]
        for k, side in enumerate(patch.sides()):
            sides.append(side)
            keys.append(hashes[k])
            direction, middle = _inward(mesh, patch, k, side)
            inward.append(direction)
            middles.append(middle)
    if not sides:
        return []
    key, direction, middle = np.concatenate(keys), np.hstack(inward), np.hstack(middles)
    _, which, counts = np.unique(key, return_inverse=True, return_counts=True)
    # On a smooth surface the two inward directions cancel; their sum is 2·sin(turn / 2) long.
    bend = np.sqrt(sum(np.bincount(which, row) ** 2 for row in direction))[which]
    alone = counts[which] == 1
    bend[alone] = 0.0
    bend[counts[which] > 2] = 2.0
    for plane in mirrors:
        on_plane = alone & (np.abs(plane.normal @ middle - plane.offset) <= gap)
        across = plane.normal @ direction[:, on_plane]
        bend[on_plane] = 2 * np.sqrt(np.maximum(1 - across**2, 0.0))
    sharp = (key != 0) & (bend > 2 * math.sin(math.radians(angle) / 2) + 1e-4)
    masks = np.split(sharp, np.cumsum([len(side) for side in sides])[:-1])
    return [side.where(mask) for side, mask in zip(sides, masks, strict=True) if mask.any()]


def _inward(mesh: Mesh, patch: Patch, number: int, side: Patch) -> tuple[Floats, Floats]:
    """At the middle of one side: the unit tangent that leads into each piece, and the position."""
    corners = np.array(patch.element.shape.corners, dtype=float)
    middle = corners[list(patch.element.shape.sides[number])].mean(axis=0)
    samples = Samples(mesh, patch, Rule.at(patch.element, middle[None]))
    towards = corners.mean(axis=0) - middle
    direction = np.tensordot(towards, samples.tangents[: len(towards)], axes=1)
    if side.element.dimension:
        along = unit(Samples(mesh, side, gauss_points(side.element, 1)).tangents[0])
        direction -= along * (along * direction).sum(axis=0)
    return unit(direction), samples.positions


def _side_hashes(mesh: Mesh, patch: Patch) -> tuple[Hashes, Integers]:
    """Each side's hash and lowest corner, by side and piece. A collapsed side hashes to 0."""
    sides = patch.element.shape.sides
    table = np.array([(*side, *side[:1] * (4 - len(side))) for side in sides], np.uint64)
    labels = kernel_labels(mesh)
    return _hashes(
        mesh.offsets,
        mesh.connectivity,
        labels,
        patch.parents,
        patch.corners,
        table,
        patch.element.dimension,
    )


@kernel
def _hashes(
    offsets: Integers,
    connectivity: Integers,
    labels: Integers,
    parents: Integers,
    corners: Integers,
    sides: Integers,
    fewest: int,
) -> tuple[Hashes, Integers]:
    hashes = np.empty((len(sides), len(parents)), np.uint64)
    lowest = np.empty((len(sides), len(parents)), np.int64)
    node, zero = np.empty((len(corners), _BLOCK), np.int64), np.uint64(0)
    mixed = np.empty((len(corners), _BLOCK), np.uint64)
    for start in range(0, len(parents), _BLOCK):  # All loops but the first vectorise.
        count = min(_BLOCK, len(parents) - start)
        for i in range(count):
            first = first_slot(offsets, connectivity, parents[np.uint64(start + i)])
            for j in range(len(corners)):
                found = connectivity[np.uint64(first + corners[j])]
                node[j, i] = labels[np.uint64(found)] if len(labels) else found
        for j in range(len(corners)):
            for i in range(count):
                mixed[j, i] = scramble(node[j, i])
        for k in range(len(sides)):
            p, q, r, s = sides[k]
            for i in range(count):
                a, b, c, d = node[p, i], node[q, i], node[r, i], node[s, i]
                second, third, fourth = b != a, (c != a) & (c != b), (d != a) & (d != b) & (d != c)
                one, two, three = mixed[q, i], mixed[r, i], mixed[s, i]
                total = mixed[p, i] + (one if second else zero)
                total += (two if third else zero) + (three if fourth else zero)
                at = np.uint64(start + i)
                hashes[k, at] = total if 1 + second + third + fourth >= fewest else zero
                lowest[k, at] = min(min(a, b), min(c, d))
    return hashes, lowest


@kernel
def _toggle(parity: Hashes, hashes: Hashes, lowest: Integers) -> None:
    for i in range(len(hashes)):
        parity[np.uint64(lowest[i])] ^= hashes[i]

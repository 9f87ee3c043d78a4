"""The history rule over all flaw orientations at each point of a batch."""

from typing import NamedTuple

import numpy as np

from reliability_kernel.arrays import Booleans, Floats, Integers
from reliability_kernel.compiled import exp, kernel, larger, log, smaller
from reliability_kernel.life import rule
from reliability_kernel.life.planes import axis_planes, meridian_planes
from reliability_kernel.life.rule import NO_HAZARD, back_through, block_rate, blocks_between, repeat

_ROUNDS = 6
# Planes at a time, so that what is kept for each piece stays in cache.
_CHUNK = 192
# A difference in log hazard below this is rounding.
_SAME_HAZARD = 1e-9
# Tensors within this angle are multiples of each other, but for rounding.
_PARALLEL = 1e-6
# The count of blocks comes mostly from the last part of the rise.
_RISE_STEPS = (0.4, 0.7, 0.85, 0.93, 0.97, 1.0)


class PointHistories(NamedTuple):
    """A batch of points, each in its own frame, for the kernels.

    ``pieces`` is by point and piece. Phase k has the pieces from ``phases[k]`` to the next; phase
    0 is the proof test. ``cuts``, ``deciding`` and ``octant`` are for ``meridian_planes``, unless
    the flaws lie on ``axes`` fixed planes. Inspection removes the flaws whose log hazard is
    below ``inspected``. ``threshold`` is the log hazard m·ln(σu/σ0) of the weakest flaw that there
    is, or NO_HAZARD, and ``modulus`` is that m. The rule carries m·ln(S/σ0) even so, and the
    threshold comes off at its end.
    """

    pieces: Floats
    phases: Integers
    repeats: Floats
    cuts: Floats
    deciding: int
    octant: Booleans
    inspected: Floats
    threshold: Floats
    modulus: Floats
    axes: int
    sphere: bool
    order: int
    blend: float
    shear: float
    rules: Floats


@kernel
def _planes(points: PointHistories, i: int, order: int, sphere: bool) -> Floats:
    if points.axes:
        return axis_planes(points.axes)
    return meridian_planes(
        points.cuts[i], points.deciding, order, sphere, points.octant[i], points.rules
    )


@kernel
def _planes_for_worst(points: PointHistories, i: int) -> Floats:
    """If every load is a multiple of the leading one, the worst flaw is that of the greatest σe,
    whose normal lies between the axes of σ1 and σ3: on one meridian.

    That fails if m falls after the proof test, which then covers the lightly loaded flaws least.
    """
    x, y, z = points.cuts[i, 0, 0], points.cuts[i, 0, 1], points.cuts[i, 0, 2]
    size = x * x + y * y + z * z
    multiples, pieces = points.octant[i] and size > 0.0, points.pieces[i]
    proved = pieces[0, rule.MODULUS] if points.phases[1] else 0.0
    for piece in pieces:
        multiples &= smaller(piece[rule.MODULUS], piece[rule.MODULUS + 1]) >= proved * (1 - 1e-12)
        for at in (rule.TENSOR, rule.END_TENSOR):
            a, b, c = piece[at], piece[at + 1], piece[at + 2]
            apart = (b * z - c * y) ** 2 + (c * x - a * z) ** 2 + (a * y - b * x) ** 2
            multiples &= apart <= _PARALLEL**2 * size * (a * a + b * b + c * c)
    return _planes(points, i, 2 * points.order, points.sphere and not multiples)


@kernel
def _chunk(planes: Floats, start: int) -> Floats:
    out = np.empty((4, min(_CHUNK, planes.shape[1] - start)))
    for row in range(4):
        for j in range(out.shape[1]):
            out[row, j] = planes[row, start + j]
    return out


@kernel
def _back(
    points: PointHistories, i: int, phases: range, planes: Floats, log_hazard: Floats
) -> None:
    for phase in phases:
        pieces = points.pieces[i, points.phases[phase] : points.phases[phase + 1]]
        rate, power = back_through(pieces, planes, points.blend, points.shear, log_hazard)
        if points.repeats[phase] > 1.0:
            one_power = True
            for piece in pieces:
                for at in (rule.MODULUS, rule.EXPONENT):
                    one_power &= piece[at] == pieces[0, at] and piece[at + 1] == pieces[0, at]
            repeat(log_hazard, rate, power, points.repeats[phase] - 1.0, one_power)


@kernel
def _less_threshold(log_hazard: Floats, threshold: float, modulus: float) -> None:
    """Turn m·ln(S/σ0) into m·ln((S - σu)/σ0)."""
    for j in range(len(log_hazard)):
        left = 1.0 - exp(smaller(threshold - log_hazard[j], 0.0) / modulus)
        log_hazard[j] = log_hazard[j] + modulus * log(left) if left > 0.0 else NO_HAZARD


@kernel
def _densities(points: PointHistories, i: int, order: int) -> tuple[float, float]:
    """The survivors' density, and that of the flaws which fail in the proof test or after it."""
    every = _planes(points, i, order, points.sphere)
    survivors = total = 0.0
    for start in range(0, every.shape[1], _CHUNK):
        planes = _chunk(every, start)
        log_hazard, removed = (
            np.full(planes.shape[1], NO_HAZARD),
            np.full(planes.shape[1], NO_HAZARD),
        )
        _back(points, i, range(len(points.repeats) - 1, -1, -1), planes, log_hazard)
        _back(points, i, range(0, -1, -1), planes, removed)
        for j in range(len(removed)):
            removed[j] = larger(removed[j], points.inspected[i])
        if points.threshold[i] > NO_HAZARD:
            _less_threshold(log_hazard, points.threshold[i], points.modulus[i])
            _less_threshold(removed, points.threshold[i], points.modulus[i])
        for j in range(len(log_hazard)):
            margin = log_hazard[j] - removed[j]
            hazard = planes[3, j] * exp(log_hazard[j])
            total += hazard
            survivors += hazard * (1.0 - exp(-margin)) if margin > _SAME_HAZARD else 0.0
    return survivors, total


@kernel
def survivor_densities(points: PointHistories, tolerance: float) -> Floats:
    """The density at each point, on ever more planes until two rules agree, if asked to."""
    out = np.empty(len(points.pieces))
    for i in range(len(out)):
        order = points.order
        out[i] = _densities(points, i, order)[0]
        for _ in range(0 if points.axes or tolerance == 0.0 else _ROUNDS - 1):
            order += (order + 1) // 2
            before = out[i]
            out[i], total = _densities(points, i, order)
            # What a proof test leaves can be a sliver, so the screened flaws set a floor.
            if abs(out[i] - before) <= tolerance * (out[i] + 1e-3 * total):
                break
    return out


@kernel
def worst_log_hazards(points: PointHistories) -> Floats:
    """At each point, the log hazard that the worst-lying flaw needs for the service."""
    out = np.full(len(points.pieces), NO_HAZARD)
    for i in range(len(out)):
        planes = _planes_for_worst(points, i)
        log_hazard = np.full(planes.shape[1], NO_HAZARD)
        _back(points, i, range(len(points.repeats) - 1, 0, -1), planes, log_hazard)
        for value in log_hazard:
            out[i] = larger(out[i], value)
    return out


@kernel
def assured_blocks(points: PointHistories, least_stress: float) -> Floats:
    """At each point, how many runs of phase 1 the weakest flaw left by the screening survives.

    Flaws that the service loads by less than ``least_stress`` are passed over.
    """
    out = np.full(len(points.pieces), np.inf)
    for i in range(len(out)):
        planes = _planes_for_worst(points, i)
        for start in range(0, planes.shape[1], _CHUNK):
            if out[i] > 0.0:
                least = _least_blocks(points, i, _chunk(planes, start), least_stress)
                out[i] = smaller(out[i], least)
    return out


@kernel
def _least_blocks(points: PointHistories, i: int, planes: Floats, least_stress: float) -> float:
    count = planes.shape[1]
    block = points.pieces[i, points.phases[1] : points.phases[2]]
    log_hazard = np.full(count, NO_HAZARD)
    rate, power = back_through(block, planes, points.blend, points.shear, log_hazard)
    weakest = _weakest_survivors(points, i, planes)
    blocks, reached = np.ones(count), log_hazard.copy()
    total, mean = block_rate(reached, rate, power)
    for share in _RISE_STEPS:
        if len(block) == 1 and share < 1.0:  # With one p, a single step is exact.
            continue
        rise = np.empty(count)
        for j in range(count):
            goal = log_hazard[j] + share * larger(weakest[j] - log_hazard[j], 0.0)
            rise[j], reached[j] = goal - reached[j], goal
        end_total, end_mean = block_rate(reached, rate, power)
        for j in range(count):
            blocks[j] += blocks_between(rise[j], total[j], mean[j], end_total[j], end_mean[j])
        total, mean = end_total, end_mean
    loaded, least = np.zeros(count), np.inf
    for piece in block:
        for at in (rule.TENSOR, rule.END_TENSOR):
            equivalent = rule.equivalent_stresses(piece[at:], planes, points.blend, points.shear)
            for j in range(count):
                loaded[j] = larger(loaded[j], equivalent[j])
    for j in range(count):
        if loaded[j] > least_stress:
            least = smaller(least, blocks[j] if weakest[j] >= log_hazard[j] - _SAME_HAZARD else 0.0)
    return least


@kernel
def _weakest_survivors(points: PointHistories, i: int, planes: Floats) -> Floats:
    """The least log hazard that a flaw can have as it enters service.

    One that just outlasts an unloading at the rate u is critical at σ = (u·B·(n - 2))^(1/3), or at
    the proof stress if that is lower, and then loses σ^(n+1) / (u·B·(n + 1)) of its S^(n-2).
    """
    proof = points.pieces[i, : points.phases[1]]
    weakest = np.full(planes.shape[1], points.inspected[i])
    if points.threshold[i] > NO_HAZARD:
        weakest[:] = larger(points.inspected[i], points.threshold[i])
    if len(proof) == 0:
        return weakest
    log_hazard = np.full(len(weakest), NO_HAZARD)
    rate, power = back_through(proof, planes, points.blend, points.shear, log_hazard)
    lost, mean = block_rate(weakest, rate, power)
    last = proof[len(proof) - 1]
    equivalent = rule.equivalent_stresses(last, planes, points.blend, points.shear)
    n, unloading = last[rule.EXPONENT], last[rule.DURATION] * (last[rule.KIND] == rule.RAMP)
    for j in range(len(weakest)):
        kept = 1.0 - mean[j] * lost[j]
        weakest[j] = weakest[j] + log(kept) / mean[j] if kept > 0.0 else NO_HAZARD
        if equivalent[j] > 0.0:
            log_stress = log(equivalent[j])
            log_cube = log_stress - log(unloading) + last[rule.LOG_CONSTANT] + log(n - 2.0)
            critical = smaller(log_cube / 3.0, log_stress)
            kept = 1.0 - (n - 2.0) / (n + 1.0) * exp(3.0 * critical - log_cube)
            strength = critical + log(kept) / (n - 2.0)
            weakest[j] = larger(weakest[j], last[rule.MODULUS] * (strength - last[rule.LOG_SCALE]))
    return weakest

"""What the worst-lying flaw at each point of a batch needs, and how long it is sure to last."""

import math

import numpy as np

from reliability_kernel.arrays import Floats
from reliability_kernel.compiled import exp, kernel, larger, log, smaller
from reliability_kernel.life import rule
from reliability_kernel.life.planes import axis_planes, trial_planes
from reliability_kernel.life.points import CHUNK, SAME_HAZARD, PointHistories, carry_back, chunk_of
from reliability_kernel.life.rule import NO_HAZARD, back_through, block_rate, blocks_between

# Tensors within this angle are multiples of each other, but for rounding.
_PARALLEL = 1e-6
# The count of blocks comes mostly from the last part of the rise.
_RISE_STEPS = (0.4, 0.7, 0.85, 0.93, 0.97, 1.0)
# The search closes in so many times, each on a window that is so many times narrower.
_ZOOMS, _NARROWER, _WINDOW = 2, 4.0, np.linspace(-1, 1, 9)
# Planes this near the pole show in which direction from it the life falls.
_OFF_POLE = 1e-3


@kernel
def worst_log_hazards(points: PointHistories) -> Floats:
    """At each point, the log hazard that the worst-lying flaw needs for the service."""
    out = np.full(len(points.pieces), NO_HAZARD)
    for i in range(len(out)):
        planes = _first_planes(points, i)[0]
        log_hazard = np.full(planes.shape[1], NO_HAZARD)
        carry_back(points, i, range(len(points.repeats) - 1, 0, -1), planes, log_hazard)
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
        planes, along, across = _first_planes(points, i)
        polar = azimuth = 0.0
        for zoom in range(1 + _ZOOMS):
            if zoom:
                azimuths = azimuth + across * _WINDOW[: len(_WINDOW) if across else 1]
                planes = trial_planes(points.cuts[i], azimuths, polar + along * _WINDOW, math.pi)
                along, across = along / _NARROWER, across / _NARROWER
            for start in range(0, planes.shape[1], CHUNK):
                blocks = _blocks(points, i, chunk_of(planes, start), least_stress)
                j = blocks.argmin()
                if blocks[j] < out[i]:
                    x, y, z = planes[0, start + j], planes[1, start + j], planes[2, start + j]
                    polar, azimuth = math.atan2(math.hypot(x, y), z), math.atan2(y, x)
                    out[i] = blocks[j]
                if out[i] == 0.0:
                    break
            if along == 0.0 or not 0.0 < out[i] < np.inf:
                break
    return out


@kernel
def _first_planes(points: PointHistories, i: int) -> tuple[Floats, float, float]:
    """With how far along its meridian, and across it, a worse flaw may lie from the worst of them.

    If every load is a multiple of the leading one, only σe tells flaws apart. The greatest is the
    worst, and lies between the axes of σ1 and σ3. But if m falls after the proof test, that covers
    the lightly loaded flaws least, and the meridian through the axis of σ2 has the rest of those.
    """
    if points.axes:
        return axis_planes(points.axes), 0.0, 0.0
    cuts, reach = points.cuts[i], 0.5 * math.pi if points.octant[i] else math.pi
    steps = 2 * points.order * (1 if points.octant[i] else 2)
    multiples = _are_multiples(points, i)
    if points.sphere and not multiples:
        polar = np.linspace(0.0, reach, steps + 1)
        azimuths = polar.copy()
        polar[0], polar[-1] = _OFF_POLE, smaller(reach, math.pi - _OFF_POLE)
        return trial_planes(cuts, azimuths, polar, reach), reach / steps, reach / steps
    falls = _modulus_falls(points, i)
    azimuths = np.linspace(0.0, reach, 2 if points.sphere and falls else 1)
    planes = trial_planes(cuts, azimuths, np.linspace(0.0, reach, 2 * steps + 1), reach)
    return planes, 0.0 if multiples and not falls else 0.5 * reach / steps, 0.0


@kernel
def _are_multiples(points: PointHistories, i: int) -> bool:
    x, y, z = points.cuts[i, 0, 0], points.cuts[i, 0, 1], points.cuts[i, 0, 2]
    size = x * x + y * y + z * z
    multiples = points.octant[i] and size > 0.0
    for piece in points.pieces[i]:
        for at in (rule.TENSOR, rule.END_TENSOR):
            a, b, c = piece[at], piece[at + 1], piece[at + 2]
            apart = (b * z - c * y) ** 2 + (c * x - a * z) ** 2 + (a * y - b * x) ** 2
            multiples &= apart <= _PARALLEL**2 * size * (a * a + b * b + c * c)
    return bool(multiples)


@kernel
def _modulus_falls(points: PointHistories, i: int) -> bool:
    moduli = points.pieces[i, :, rule.MODULUS : rule.MODULUS + 2]
    return bool(points.phases[1] > 0 and moduli.min() < moduli[0, 0] * (1 - 1e-12))


@kernel
def _blocks(points: PointHistories, i: int, planes: Floats, least_stress: float) -> Floats:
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
    loaded = np.zeros(count)
    for piece in block:
        for at in (rule.TENSOR, rule.END_TENSOR):
            equivalent = rule.equivalent_stresses(piece[at:], planes, points.blend, points.shear)
            for j in range(count):
                loaded[j] = larger(loaded[j], equivalent[j])
    for j in range(count):
        lasts = blocks[j] if weakest[j] >= log_hazard[j] - SAME_HAZARD else 0.0
        blocks[j] = lasts if loaded[j] > least_stress else np.inf
    return blocks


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

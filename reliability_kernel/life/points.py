"""The history rule over all flaw orientations at each point of a batch."""

from typing import NamedTuple

import numpy as np

from reliability_kernel.arrays import Booleans, Floats, Integers
from reliability_kernel.compiled import exp, kernel, larger, log, smaller
from reliability_kernel.life import rule
from reliability_kernel.life.planes import axis_planes, meridian_planes
from reliability_kernel.life.rule import NO_HAZARD, back_through, repeat

_ROUNDS = 6
# Planes at a time, so that what is kept for each piece stays in cache.
CHUNK = 192
# A difference in log hazard below this is rounding.
SAME_HAZARD = 1e-9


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
def _planes(points: PointHistories, i: int, order: int) -> Floats:
    if points.axes:
        return axis_planes(points.axes)
    return meridian_planes(
        points.cuts[i], points.deciding, order, points.sphere, points.octant[i], points.rules
    )


@kernel
def chunk_of(planes: Floats, start: int) -> Floats:
    out = np.empty((4, min(CHUNK, planes.shape[1] - start)))
    for row in range(4):
        for j in range(out.shape[1]):
            out[row, j] = planes[row, start + j]
    return out


@kernel
def carry_back(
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
    every = _planes(points, i, order)
    survivors = total = 0.0
    for start in range(0, every.shape[1], CHUNK):
        planes = chunk_of(every, start)
        log_hazard, removed = (
            np.full(planes.shape[1], NO_HAZARD),
            np.full(planes.shape[1], NO_HAZARD),
        )
        carry_back(points, i, range(len(points.repeats) - 1, -1, -1), planes, log_hazard)
        carry_back(points, i, range(0, -1, -1), planes, removed)
        for j in range(len(removed)):
            removed[j] = larger(removed[j], points.inspected[i])
        if points.threshold[i] > NO_HAZARD:
            _less_threshold(log_hazard, points.threshold[i], points.modulus[i])
            _less_threshold(removed, points.threshold[i], points.modulus[i])
        for j in range(len(log_hazard)):
            margin = log_hazard[j] - removed[j]
            hazard = planes[3, j] * exp(log_hazard[j])
            total += hazard
            survivors += hazard * (1.0 - exp(-margin)) if margin > SAME_HAZARD else 0.0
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

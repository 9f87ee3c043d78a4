"""Flaw orientations for a history, in which each load closes flaws along its own boundary.

Planes lie on meridians through the z axis. Each meridian is cut where the leading loads close
its flaws, and each stretch gets its own Gauss rule. A surface is the one meridian in the xz plane.
"""

import math

import numpy as np

from reliability_kernel.arrays import Floats
from reliability_kernel.compiled import inline, kernel, polynomial

_LONGEST_RULE = 24
# How far beside a closure, in radians, a flaw is taken. Two closures that are nearer are one.
_BESIDE = 1e-6
_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(8, -1, -1))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in range(9, -1, -1))


def _gauss_rules() -> Floats:
    """Points and weights on (0, 1), by the number of points."""
    rules = np.zeros((_LONGEST_RULE + 1, 2, _LONGEST_RULE))
    for count in range(1, _LONGEST_RULE + 1):
        points, weights = np.polynomial.legendre.leggauss(count)
        rules[count, :, :count] = (points + 1) / 2, weights / 2
    return rules


GAUSS_RULES = _gauss_rules()


@kernel
def axis_planes(count: int) -> Floats:
    """The planes across z, x and y, or the first of them, with equal shares."""
    planes = np.zeros((4, count))
    for j in range(count):
        planes[(j + 2) % 3, j], planes[3, j] = 1.0, 1.0 / count
    return planes


@kernel
def meridian_planes(
    cuts: Floats, deciding: int, order: int, sphere: bool, octant: bool, rules: Floats
) -> Floats:
    """Rows of nx, ny, nz and each plane's share of all orientations.

    ``cuts`` are the leading tensors. Where the first ``deciding`` of them all close a flaw, it is
    left out. ``octant`` says that every tensor of the history is diagonal.
    """
    reach = 0.5 * math.pi if octant else math.pi
    meridians = (order if octant else 2 * order) if sphere else 1
    density = order if sphere else 2 * order
    room = meridians * (2 * len(cuts) + 3) * (density + _LONGEST_RULE)
    angle, weight, turn = np.empty(room), np.empty(room), np.empty((room, 2))
    ends, forms = np.empty(2 * len(cuts) + 2), np.empty((len(cuts), 3))
    count = 0
    for meridian in range(meridians):
        azimuth = (meridian + 0.5) * reach / meridians if sphere else 0.0
        c, s = math.cos(azimuth), math.sin(azimuth)
        found = _closures(cuts, c, s, reach, forms, ends)
        for k in range(found - 1):
            start, width = ends[k], ends[k + 1] - ends[k]
            opens = deciding == 0
            for i in range(deciding):
                opens |= forms[i, 0] + forms[i, 1] * math.cos(2 * start + width - forms[i, 2]) > 0
            if width < 1e-9 or not opens:
                continue
            wanted = math.ceil(density * (0.45 + 0.35 * width))
            panels = (wanted + _LONGEST_RULE - 1) // _LONGEST_RULE
            each = (wanted + panels - 1) // panels
            for panel in range(panels):
                for j in range(each):
                    angle[count] = start + width * (panel + rules[each, 0, j]) / panels
                    weight[count] = width * rules[each, 1, j] / panels
                    turn[count, 0], turn[count, 1] = c, s
                    count += 1
    planes = np.empty((4, count))
    whole = meridians * 2 * reach / math.pi if sphere else reach
    for j in range(count):
        sine, cosine = _sine_and_cosine(angle[j])
        planes[0, j], planes[1, j], planes[2, j] = sine * turn[j, 0], sine * turn[j, 1], cosine
        planes[3, j] = weight[j] * (sine if sphere else 1.0) / whole
    return planes


@kernel
def trial_planes(cuts: Floats, azimuths: Floats, polar: Floats, reach: float) -> Floats:
    """Planes among which to seek the worst flaw, with no shares.

    Each meridian has those at the ``polar`` angles, and one on either side of each closure up to
    ``reach``: a flaw that is only just open can be the worst, by its shear.
    """
    planes = np.zeros((4, len(azimuths) * (len(polar) + 4 * len(cuts))))
    ends, forms = np.empty(2 * len(cuts) + 2), np.empty((len(cuts), 3))
    count = 0
    for azimuth in azimuths:
        c, s = math.cos(azimuth), math.sin(azimuth)
        closures = _closures(cuts, c, s, reach, forms, ends) - 2
        for k in range(-len(polar), 2 * closures):
            angle = polar[k] if k < 0 else ends[1 + k // 2] + (2 * (k % 2) - 1) * _BESIDE
            sine, cosine = _sine_and_cosine(angle)
            planes[0, count], planes[1, count], planes[2, count] = sine * c, sine * s, cosine
            count += 1
    return planes[:, :count].copy()


@inline
def _sine_and_cosine(angle: float) -> tuple[float, float]:
    """Of an angle between 0 and π, or near them."""
    x = angle - 0.5 * math.pi
    return polynomial(_COSINE, x * x), -x * polynomial(_SINE, x * x)


@kernel
def _closures(cuts: Floats, c: float, s: float, reach: float, forms: Floats, ends: Floats) -> int:
    """Sort into ``ends`` the polar angles θ at which σn = mean + swing·cos(2θ - phase) is zero."""
    ends[0], ends[1] = 0.0, reach
    found = 2
    for i in range(len(cuts)):
        t = cuts[i]
        across = t[0] * c * c + t[1] * s * s + 2.0 * t[3] * c * s
        mixed, half = t[5] * c + t[4] * s, 0.5 * (t[2] - across)
        mean, swing, phase = t[2] - half, math.hypot(half, mixed), math.atan2(mixed, half)
        forms[i, 0], forms[i, 1], forms[i, 2] = mean, swing, phase
        if swing > abs(mean):
            opening = math.acos(-mean / swing)
            for side in (-opening, opening):
                root = (0.5 * (phase + side)) % math.pi
                if root < reach:
                    at = found
                    while ends[at - 1] > root:
                        ends[at] = ends[at - 1]
                        at -= 1
                    ends[at] = root
                    found += 1
    return found

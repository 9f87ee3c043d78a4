"""The load, life or proof load at which a risk meets a target.

The risk comes as a function, so it may span several materials and processes. Each call is an
integration, so the search makes few: on logarithmic scales, a risk is nearly a straight line.
"""

import math
from collections.abc import Callable
from numbers import Real

from reliability_kernel.errors import InputError, require_kind
from reliability_kernel.probability import risk_of

Risk = Callable[[float], float]

LOAD_RANGE = (1e-6, 1e6)
_PROOF_RANGE = (1e-3, 1e3)
_LONGEST_LIFE = 1e20

_MOST_CALLS = 60
_NARROWEST = 1e-12
# A sampled risk scatters. A search then ends, if its safe side is within this share of the target.
_MOST_SCATTER = 0.05


def target_risk(probability: float) -> float:
    """R for the probability of failure P = 1 - exp(-R)."""
    require_kind("target", probability, Real, "a failure probability such as 1e-6")
    if not 1e-200 <= probability < 1:
        raise InputError(
            f"The target is {probability:g}. Give a failure probability above 0 and below 1, "
            "such as 1e-6."
        )
    return risk_of(probability)


def allowable_load(risk: Risk, probability: float, start: float, within: float = 1e-3) -> float:
    """The load factor with this ``probability``: 0 if none is low enough, infinite if all are."""
    return _crossing(risk, target_risk(probability), start, LOAD_RANGE, 10.0, math.log(2), within)


def allowable_life(
    risk: Risk, probability: float, start: float, least: float, within: float = 1e-3
) -> float:
    """The life with this ``probability``: 0 if even the ``least`` is too long, or infinite."""
    target = target_risk(probability)
    if risk(least) > target:
        return 0.0
    limits = (least or 1e-30, _LONGEST_LIFE)
    return _crossing(risk, target, start, limits, 0.5, math.log(1e3), within)


def required_proof(risk: Risk, probability: float, start: float, within: float = 1e-3) -> float:
    """The proof factor whose survivors have this ``probability``; infinite if none is enough."""
    low, high = _PROOF_RANGE
    # Its reciprocal is like a load: the greater, the more risk.
    found = _crossing(
        lambda inverse: risk(1 / inverse),
        target_risk(probability),
        1 / start,
        (1 / high, 1 / low),
        10.0,
        math.log(1.25),
        within,
    )
    return 1 / found if found else math.inf


def _crossing(
    risk: Risk,
    target: float,
    start: float,
    limits: tuple[float, float],
    slope: float,
    stride: float,
    within: float,
) -> float:
    """Where a rising ``risk`` is just under ``target``, by no more than the share ``within``.

    ``slope`` is a first guess at d ln R / d ln x, and ``stride`` a first step in ln x. If the risk
    jumps over the target, the answer is the safe side of the jump. So it is if the risk scatters
    by more than is left to gain.
    """
    aim = math.log(target) - within / 2
    lowest, highest = map(math.log, limits)
    at = min(max(math.log(start), lowest), highest)
    safe, unsafe, widths = -math.inf, math.inf, [math.inf, math.inf]
    below, above = -math.inf, math.inf
    known: list[tuple[float, float]] = []
    for _ in range(_MOST_CALLS):
        value = risk(math.exp(at))
        excess = math.log(value) - aim if value > 0 else -math.inf
        if abs(excess) <= within / 2:
            return math.exp(at)
        scatters = math.isfinite(excess + below + above) and not below <= excess <= above
        safe, unsafe = (at, unsafe) if excess < 0 else (safe, at)
        below, above = (excess, above) if excess < 0 else (below, excess)
        if safe >= highest or unsafe <= lowest:
            return math.inf if safe >= highest else 0.0
        if unsafe - safe < _NARROWEST or (scatters and below > -_MOST_SCATTER):
            break
        guess = math.nan
        if math.isfinite(excess):
            if known and at != known[-1][0]:
                slope = (excess - known[-1][1]) / (at - known[-1][0])
            known.append((at, excess))
            guess = at - excess / slope if slope > 0 else math.nan
        if math.isfinite(unsafe - safe):
            stalled = unsafe - safe > widths[-2] / 2 and abs(excess) > 0.1
            widths.append(unsafe - safe)
            at = guess if safe < guess < unsafe and not stalled else (safe + unsafe) / 2
        else:
            step = stride if math.isnan(guess) else min(abs(guess - at), 2 * stride)
            at = min(max(at - math.copysign(step, excess), lowest), highest)
            stride *= 2
    return math.exp(safe)

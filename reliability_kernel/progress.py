"""Reporting how much of a long run is done."""

from collections.abc import Callable

from reliability_kernel.errors import wrong_kind

Progress = Callable[[float], None]


def stage(progress: Progress | None, start: float, end: float) -> Progress:
    """Progress through one stage, reported as that stretch of the whole."""
    if progress is not None and not callable(progress):
        raise wrong_kind("progress", progress, "a function that takes the fraction done")
    return lambda fraction: progress(start + (end - start) * fraction) if progress else None


def over_runs(progress: Progress, expected: float) -> Progress:
    """One rising progress for runs that each count from 0.

    Their number is not known ahead. It is even through those ``expected``, and then slows down.
    """
    finished = last = 0.0

    def report(fraction: float) -> None:
        nonlocal finished, last
        finished, last = finished + last * (fraction < last - 1e-9), fraction
        done = (finished + last) / expected
        progress(0.8 * done if done < 1 else 1 - 0.2 / (4 * done - 3))

    return report

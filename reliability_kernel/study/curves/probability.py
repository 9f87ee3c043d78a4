"""Failure probability against time, cycles or load."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import cycle

import numpy as np

from reliability_kernel.confidence.bounds import bounds_warnings
from reliability_kernel.plots.chart import (
    BLACK,
    COLOURS,
    GREY,
    MARKERS,
    Chart,
    Series,
    population_colour,
)
from reliability_kernel.probability import probability_of, risk_of
from reliability_kernel.progress import Progress, over_runs, stage
from reliability_kernel.risk.load_case import LoadCase
from reliability_kernel.risk.summary import NEGLIGIBLE_RISK, Summary, mixed_risk
from reliability_kernel.study.answers import flaws_label
from reliability_kernel.study.curves.choices import AGAINST_LOAD, CurveChoices
from reliability_kernel.study.curves.curve import Curve, probability_axis
from reliability_kernel.study.curves.failures import Failures, median_of
from reliability_kernel.study.curves.sweep import Sweep, sweep_of, with_onset
from reliability_kernel.study.sweeping import risks_along
from reliability_kernel.study.uncertainty import Uncertainty
from reliability_kernel.study.whole_part import WholePart

_PROBABILITY = "Failure probability"
_BELOW_UNSCREENED = 1e-2
_BELOW_PREDICTED = 1e-3
_ONSET_TOLERANCE = 0.03


def probability_curve(
    part: WholePart,
    choices: CurveChoices,
    progress: Progress,
    uncertainty: Uncertainty | None,
    failures: Mapping[str, Failures],
) -> Curve:
    """The whole part's curve, each population's, and that without the proof test or inspection."""
    covering = [value for group in failures.values() for value in group.values.tolist()]
    search = 0.3 if choices.kind in AGAINST_LOAD and not choices.span else 0.0
    sweep = sweep_of(part, choices, over_runs(stage(progress, 0, search), 6), covering)
    progress = stage(progress, search, 1)
    screened = part.case.service.screened
    passes = 1 + screened + (uncertainty is not None)

    def along(values: Sequence[float], number: int) -> Iterator[tuple[float, Progress]]:
        marks = np.linspace(number, number + 1, len(values) + 1) / passes
        return ((value, stage(progress, *marks[at : at + 2])) for at, value in enumerate(values))

    # Where the survivors' risk sets in, it lies in slivers that are slow to integrate.
    at_onset = part.at_tolerance(max(part.options.tolerance, _ONSET_TOLERANCE))
    floor = 0.0  # The survivors' curve falls to nothing, and would take the axis with it.
    if screened:
        first = part.risk(sweep.case(sweep.values[0]).unscreened(), stage(progress, 0, 0))
        floor = _BELOW_UNSCREENED * probability_of(first)
    shown, still = (max(floor, NEGLIGIBLE_RISK), math.inf), stage(progress, 1 / passes, 1 / passes)
    points = with_onset(
        risks_along(part, sweep.values, sweep.case, stage(progress, 0, 1 / passes)),
        lambda at: at_onset.risks(sweep.case(at), still, shown),
        lambda summary: summary.risk * (not screened or summary.risk >= NEGLIGIBLE_RISK),
        floor,
    )
    values = list(points)
    x = np.multiply(values, sweep.shown)
    predicted = [each.risk for each in points.values()]
    total = [each.failure_probability for each in points.values()]
    columns = {sweep.title: values, _PROBABILITY: total}
    what = "proof test" if part.case.service.proof else "inspection"
    by_population = list(zip(*(each.populations for each in points.values()), strict=True))
    whole = BLACK if len(by_population) > 1 else population_colour(0)
    series = [Series(f"After the {what}" if screened else "Predicted", x, total, "line", whole)]
    if screened:
        name = f"Without the {what}"
        risks = [part.risk(sweep.case(at).unscreened(), report) for at, report in along(values, 1)]
        columns[name] = [probability_of(risk) for risk in risks]
        series.append(Series(name, x, columns[name], "dashed", GREY))
    spanned = [np.maximum(total, floor), *(each.y for each in series[1:])]
    for number, own in enumerate(by_population if len(by_population) > 1 else ()):
        name = flaws_label(own[0].material, own[0].name, points[values[0]].populations)
        alone = [probability_of(mixed_risk([(each.fraction, each.risk)])) for each in own]
        columns[f"Population {name}"] = alone
        series.append(Series(name, x, alone, "dotted", population_colour(number)))
    band = None
    if uncertainty is not None:
        ends = [uncertainty.bounds(sweep.case(at), each) for at, each in along(values, passes - 1)]
        band = low, high = [each[0] for each in ends], [each[1] for each in ends]
        columns |= {"Low bound": low, "High bound": high}
        # Certainty and zero have no place on the axis, and would tear the outline.
        one, other = ((x, np.clip(each, 1e-200, 1 - 1e-12)) for each in band)
        series.append(Series.band(f"{uncertainty.label} bounds", one, other, whole))
        spanned += [high, np.maximum(low, _BELOW_PREDICTED * np.maximum(total, floor))]
    findings: list[str] = []
    free = (GREY, *COLOURS[max(3, len(by_population)) :])  # Those that no population has.
    for (name, group), marker, colour in zip(failures.items(), cycle(MARKERS), cycle(free)):
        measured = group.values * sweep.shown
        series.append(Series(name, measured, group.probabilities, "points", colour, marker))
        spanned.append(group.probabilities)
        findings += _comparison(name, group, values, predicted, band)
    series += _operating_point(sweep, points, lambda case: part.risks(case, still))
    warnings = [] if any(total) else ["The risk is zero all along the curve. Widen its range."]
    warnings += sweep.warnings
    if uncertainty is not None:
        warnings += bounds_warnings(part.materials, sweep.case(values[-1]).service)
    title = f"{_PROBABILITY} against {sweep.axis.title[0].lower()}{sweep.axis.title[1:]}"
    chart = Chart(
        title.split(" (")[0], sweep.axis, probability_axis(*spanned), series, "lower right"
    )
    return Curve(chart, columns, findings, warnings)


def _operating_point(
    sweep: Sweep, points: Mapping[float, Summary], risks: Callable[[LoadCase], Summary]
) -> list[Series]:
    """The part's own load or life, if the curve reaches it."""
    if not sweep.own or not min(points) <= sweep.own <= max(points):
        return []
    own = points[sweep.own] if sweep.own in points else risks(sweep.case(sweep.own))
    probability = own.failure_probability
    label = f"Operating point: {100 * probability:.3g} %"
    return [Series(label, [sweep.own * sweep.shown], [probability], "mark", BLACK, "diamond")]


def _comparison(
    name: str,
    failures: Failures,
    values: Sequence[float],
    risks: Sequence[float],
    band: tuple[Sequence[float], Sequence[float]] | None,
) -> Iterator[str]:
    count = len(failures.values)
    at_once = f", {failures.on_loading} more on loading" if failures.on_loading else ""
    unbroken = f", {failures.survivors} unbroken" if failures.survivors else ""
    yield f"{name}: {count} failures{at_once}{unbroken}"
    if failures.values[0] < values[0] or failures.values[-1] > values[-1]:
        yield "  not compared: some lie outside the range"
        return
    early = int(failures.above(values, risks).sum())
    yield f"  {count - early} outlasted the prediction"
    yield f"  {early} broke before it"
    if band is not None:
        over_low, over_high = (failures.above(values, risk_of(each)) for each in band)
        yield f"  {int((over_low & ~over_high).sum())} lie within its bounds"
    measured, predicted = failures.median, median_of(values, risks)
    if measured is not None and predicted is not None:
        yield f"  median {measured:.4g}, predicted {predicted:.4g}"

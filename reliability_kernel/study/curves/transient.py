"""The failure probability through one run of a history."""

from dataclasses import replace

import numpy as np

from reliability_kernel.arrays import Floats
from reliability_kernel.life.service import Service
from reliability_kernel.plots.chart import BLACK, Axis, Chart, Series, population_colour
from reliability_kernel.progress import Progress, stage
from reliability_kernel.risk.analysis import Analysis
from reliability_kernel.risk.in_time import risks_until
from reliability_kernel.risk.summary import Summary
from reliability_kernel.study.answers import flaws_label
from reliability_kernel.study.curves.curve import Curve, probability_axis
from reliability_kernel.study.whole_part import WholePart

_MOST_STEPS = 40
_PROBABILITY = "Failure probability"


def is_transient(part: WholePart) -> bool:
    """Whether the service is a history that is run once."""
    service = part.case.service
    return service.block_time > 0 and service.time is None and service.cycles is None


def transient_curve(part: WholePart, summary: Summary, points: int, progress: Progress) -> Curve:
    """The curve that ends at the part's ``summary``. All ranks call this."""
    times = _times(part.case.service, points)

    def work(analysis: Analysis, report: Progress) -> list[tuple[tuple[str, str], Floats]]:
        flaws, elapsed = analysis.material.populations, (times - times[0]).tolist()
        marks = analysis.progress_marks()
        return [
            (
                (analysis.material.name, each.name),
                risks_until(analysis, each, elapsed, stage(report, *marks[k : k + 2])),
            )
            for k, each in enumerate(flaws)
        ]

    ranks = part.model.ranks.gather(part.by_material(part.case, work, progress))
    found = [each for rank in ranks for material in rank for each in material]
    rising, warnings = [], []
    for each in summary.populations:
        own = np.sum([risks for key, risks in found if key == (each.material, each.name)], axis=0)
        if each.risk and not own[-1]:
            own = np.ones(len(times))
            warnings.append(
                f"The risk of {each.name!r} lies in too small a place to follow in time, so the "
                "chart has all of it from the start. Go by MostDangerousTime."
            )
        rising.append(
            [replace(each, risk=each.risk * it / (own[-1] or 1.0)) for it in own.tolist()]
        )

    def probabilities(chosen: slice) -> list[float]:
        moments = zip(*rising[chosen], strict=True)
        return [replace(summary, populations=each).failure_probability for each in moments]

    title, total = f"Time ({summary.units.time})", probabilities(slice(None))
    columns = {title: times.tolist(), _PROBABILITY: total}
    whole = BLACK if len(rising) > 1 else population_colour(0)
    series = [Series("Predicted", times, total, "line", whole)]
    for number, each in enumerate(summary.populations if len(rising) > 1 else ()):
        name = flaws_label(each.material, each.name, summary.populations)
        alone = columns[f"Population {name}"] = probabilities(slice(number, number + 1))
        series.append(Series(name, times, alone, "dotted", population_colour(number)))
    findings = [
        f"{share:.0%} of the probability is reached by {time:g} {summary.units.time}"
        for share in ((0.5, 0.9) if total[-1] else ())
        for time in [times[np.searchsorted(total, share * total[-1])]]
    ]
    axes = Axis(title), probability_axis(np.maximum(total, 1e-4 * total[-1]))
    chart = Chart(f"{_PROBABILITY} through the history", *axes, series, "lower right")
    return Curve(chart, columns, findings, warnings=tuple(warnings))


def _times(service: Service, points: int) -> Floats:
    """The steps' own times, with more between if they are few, and fewer if they are many."""
    times = np.unique([step.time for step in service.steps]).astype(float)
    last = len(times) - 1
    if last > max(points, _MOST_STEPS):
        return times[np.unique(np.linspace(0, last, max(points, _MOST_STEPS)).round().astype(int))]
    between = max((points - 1) // last, 1)
    return np.interp(np.arange(last * between + 1) / between, np.arange(last + 1), times)

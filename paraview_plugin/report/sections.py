"""The tables and words of a report."""

from collections.abc import Iterator

import numpy as np

from paraview_plugin.framework.properties import label_of
from paraview_plugin.outputs.factors import verdict
from paraview_plugin.outputs.risk_summary import error_text
from paraview_plugin.outputs.runs import Run
from paraview_plugin.outputs.spots import (
    NO_SPOTS,
    flaws_text,
    mesh_text,
    normal_text,
    position_text,
    share_elsewhere,
)
from paraview_plugin.report.markup import bullets, facts, listing, table, tag
from paraview_plugin.report.recipe import Card
from reliability_kernel.laws.population import SITE_DIMENSIONS
from reliability_kernel.materials.material import Material
from reliability_kernel.study.answers import flaws_label, percent, probability_text
from reliability_kernel.study.design_factors import REFERENCE_PROBABILITY
from reliability_kernel.study.hot_spots.spots import Spots
from reliability_kernel.units import Units


def headline(run: Run) -> Iterator[str]:
    summary, service = run.part.summary, run.study.part.case.service
    when = "within the service" if service.duration or service.cycles else "in fast fracture"
    whose = ", for the parts that pass" if summary.screened else ""
    number = tag("strong", probability_text(summary.failure_probability))
    yield tag("p", f"Failure probability {when}{whose}: ", number, class_="headline")
    if run.part.warnings:
        yield tag("h3", "Warnings")
        yield bullets(run.part.warnings, class_="warnings")
    else:
        yield tag("p", "The run gave no warning.")


def results(run: Run) -> Iterator[str]:
    summary = run.part.summary
    units, service = summary.units, run.study.part.case.service
    # With growth or screening, the risk over the peak's density is no size of the part.
    sized = not (service.duration or service.cycles or service.screened)
    yield facts(
        [
            ("Failure probability", probability_text(summary.failure_probability)),
            *((each.label, each.text) for each in run.part.answers),
            ("Risk, −ln(1 − P)", f"{summary.risk:.6g}"),
            ("Mesh", str(run.part.mesh_check or "not checked")),
            ("Integration error", error_text(summary, " of the risk")),
            ("Peak stress", f"{summary.peak_stress:.5g} {units.stress}"),
            ("Volume", _size(summary.volume, "volume", units)),
            ("Area", _size(summary.area, "surface", units)),
        ]
    )
    yield table(
        ("Flaw population", "Site", "Share", "Risk", *["Effective size"] * sized),
        (
            (
                flaws_label(each.material, each.name, summary.populations),
                each.site,
                percent(share),
                f"{each.risk:.4g}",
                *[_size(each.effective_size, each.site, units)] * sized,
            )
            for each, share in zip(summary.populations, summary.shares, strict=True)
        ),
    )


def hot_spots(run: Run, found: Spots) -> Iterator[str]:
    summary = run.part.summary
    units = summary.units
    if not found.spots:
        yield tag("p", NO_SPOTS)
        return
    yield tag(
        "p",
        f"{percent(found.region_share)} of the risk lies in "
        f"{_size(found.region_volume, 'volume', units)}, which is "
        f"{percent(found.region_volume / summary.volume)} of the part. "
        f"{percent(share_elsewhere(found))} lies outside these hot spots.",
    )
    heads = ("Spot", "Share", f"Position ({units.length})", f"Peak stress ({units.stress})")
    timed = any(spot.flaw.time is not None for spot in found.spots)
    yield table(
        (
            *heads,
            *[f"Most dangerous time ({units.time})"] * timed,
            f"Temperature ({units.temperature})",
            "Leading flaws",
            "Flaw normal",
            "Tilt",
            "Mesh",
        ),
        (
            (
                str(number),
                percent(spot.share),
                position_text(spot, summary),
                f"{spot.peak_stress:.4g}",
                *[_optional(spot.flaw.time)] * timed,
                _optional(spot.flaw.temperature),
                flaws_text(spot, summary),
                normal_text(spot),
                f"{spot.flaw.tilt:.0f}°",
                mesh_text(spot, summary),
            )
            for number, spot in enumerate(found.spots, 1)
        ),
    )
    yield tag(
        "p",
        "The position is where the leading flaws are most dangerous; the temperature and the "
        "normal of the worst flaw's plane belong to it. The tilt is that normal's angle from the "
        "highest principal stress. The peak stress is the highest anywhere in the spot.",
        class_="quiet",
    )


def design_check(run: Run) -> Iterator[str]:
    units = run.part.summary.units
    stress = f"({units.stress})"
    heads = ("Flaws", "Reference size", f"Su {stress}", f"St {stress}", "K1", "β", "γ")
    yield table(
        (*heads, f"K1·β·γ·σmax {stress}", "Utilisation", "Target"),
        (
            (
                flaws_label(each.material, each.population, run.factors),
                _size(each.reference_size, each.site, units),
                *map(_optional, (each.minimum_strength, each.fatigue_strength)),
                *map(_optional, (each.safety_factor, each.distribution_factor, each.size_factor)),
                *map(_optional, (each.design_stress, each.utilisation)),
                verdict(each),
            )
            for each in run.factors
        ),
    )
    yield tag(
        "p",
        "The part meets its target if K1·β·γ·σmax is at most Su, or St for a life: the stress at "
        f"which {100 * REFERENCE_PROBABILITY:g} % of the reference specimens fail. K1 stands for "
        "the allowed probability, β for the stress distribution and γ for the size. The factors "
        "are those named by Hamanaka, Suzuki and Sakai; their formulas are CeraLife's own.",
        class_="quiet",
    )


def inputs(run: Run) -> Iterator[str]:
    summary = run.part.summary
    units = summary.units
    rows = [
        (label_of(name), text) for name, text in run.totals["inputs"].items() if name != "units"
    ]
    rows.append(
        (
            "Units",
            f"length {units.length}, stress {units.stress}, temperature {units.temperature}, "
            f"time {units.time}",
        )
    )
    spans = zip("xyz", summary.bounds, strict=True)
    extent = ", ".join(f"{axis} {low:.5g} to {high:.5g}" for axis, (low, high) in spans)
    rows.append(("Mesh", f"{summary.cell_count:,} cells; {extent} {units.length}"))
    coldest, hottest = summary.temperature_range
    if coldest < hottest:
        rows.append(("Temperature Range", f"{coldest:.5g} to {hottest:.5g} {units.temperature}"))
    rows.append(("Tolerance", f"{summary.tolerance:g} of the risk"))
    yield facts(rows)


def material(card: Card) -> Iterator[str]:
    own, selection = card.assignment.material, card.assignment.selection
    yield tag("h3", (own.name or "Unnamed material") + (f", for {selection}" if selection else ""))
    yield facts([("Given as", card.assignment.origin), *_origin(own)])
    units = own.units
    yield table(
        ("Flaws", "Site", "Criterion", f"Temperature ({units.temperature})", "m", "Scale"),
        (
            (
                each.name,
                each.site,
                each.criterion,
                _listed(each.temperature),
                _listed(each.modulus),
                f"{_listed(each.scale)} {units.stress}·{units.length}^({each.dimension}/m), "
                f"{each.scale_reference}"
                + (
                    f"; threshold {_listed(each.threshold)} {units.stress}"
                    if each.threshold
                    else ""
                ),
            )
            for each in own.populations
        ),
    )
    if growing := [each for each in own.populations if each.crack_exponent and each.crack_constant]:
        yield table(
            (
                "Flaws",
                f"Temperature ({units.temperature})",
                "n",
                f"B ({units.stress}²·{units.time})",
            ),
            (
                (
                    each.name,
                    _listed(each.temperatures_of("crack_exponent")),
                    _listed(each.crack_exponent),
                    _listed(each.crack_constant),
                )
                for each in growing
            ),
        )
    yield listing(card.text, card.file_name)


def _origin(own: Material) -> Iterator[tuple[str, str]]:
    if own.fit is None:
        yield "Strength", "Entered as numbers: the card holds no specimen data."
    for name, fit in (("Strength", own.fit), ("Crack growth", own.growth_fit)):
        if fit is not None:
            tests = f"{len(own.fit.tests)} tests in " if own.fit and fit is own.fit else ""
            rows = f", where {fit.selection}" if fit.selection else ""
            yield name, f"Fitted to {tests}{fit.source or 'a table'}{rows}"


def _size(size: float, site: str, units: Units) -> str:
    return f"{size:.6g} {units.length}{('', '²', '³')[SITE_DIMENSIONS[site] - 1]}"


def _optional(value: float | None) -> str:
    return "–" if value is None else f"{value:.4g}"


def _listed(values: object) -> str:
    if values is None:
        return "any"
    return ", ".join(f"{each:.5g}" for each in np.ravel(np.array(values)))

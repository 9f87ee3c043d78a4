"""The totals of a part in words, as a table, and as JSON."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from vtkmodules.vtkCommonDataModel import vtkTable

from paraview_plugin.datasets.tables import make_table
from reliability_kernel.laws.population import SITE_DIMENSIONS
from reliability_kernel.risk.summary import PopulationRisk, Summary, is_negligible
from reliability_kernel.study.answers import flaws_label, probability_text

if TYPE_CHECKING:
    from reliability_kernel.risk.mesh_check.verdict import MeshCheck
    from reliability_kernel.study.assessment import Assessment
    from reliability_kernel.study.solved_model import SolvedModel

Row = tuple[str, float | None, str]


def summary_text(part: "Assessment") -> str:
    """The result for the panel and the terminal, less the warnings."""
    summary = part.summary
    length = summary.units.length
    lines = [f"Failure probability: {probability_text(summary.failure_probability)}"]
    if summary.screened:
        lines.append("  of the parts that pass")
    for each, share in zip(summary.populations, summary.shares, strict=True):
        lines.append(f"  {_label(part, each)}: {100 * share:.1f} % of the risk")
    lines += [f"{each.label}: {each.text}" for each in part.answers]
    if part.mesh_check is not None:
        lines.append(f"Mesh: {part.mesh_check}")
    if part.warnings:
        lines.append(f"Warnings: {len(part.warnings)}, see below")
    lines += [
        f"Peak stress: {summary.peak_stress:.5g} {summary.units.stress}",
        f"Volume: {summary.volume:.5g} {length}^3",
        f"Area: {summary.area:.5g} {length}^2",
        f"Integration error: {error_text(summary)}",
    ]
    return "\n".join([*lines, *part.notes])


def error_text(summary: Summary, ending: str = "") -> str:
    """The integration error in per cent, with this ``ending``."""
    if is_negligible(summary) and summary.integration_error > summary.tolerance:
        return "not sought, at so small a risk"
    return f"{float(f'{100 * summary.integration_error:.2g}'):g} %{ending}"


def summary_table(part: "Assessment") -> vtkTable:
    """A row for each quantity, with its number or its text. Only the first rank has rows."""
    if part.model.ranks.index:
        return vtkTable()
    names, values, texts = zip(*_rows(part), strict=True)
    return make_table({"Quantity": names, "Value": values, "Text": texts})


def summary_json(part: "Assessment") -> dict[str, Any]:
    summary = part.summary
    return {
        "failure_probability": summary.failure_probability,
        "risk": summary.risk,
        "mesh_check": mesh_check_json(part.mesh_check),
        "integration_error": summary.integration_error,
        "volume": summary.volume,
        "area": summary.area,
        "peak_stress": summary.peak_stress,
        **{each.key: each.plain for each in part.answers},
        "populations": [
            {
                "name": each.name,
                "site": each.site,
                "material": each.material,
                "risk": each.risk,
                "share": share,
                "effective_size": each.effective_size,
            }
            for each, share in zip(summary.populations, summary.shares, strict=True)
        ],
        **inputs_json(part.model, part.warnings),
    }


def mesh_check_json(check: "MeshCheck | None") -> dict[str, Any] | None:
    if check is None:
        return None
    return {
        "verdict": check.verdict,
        "risk_range": list(check.risk_range),
        "failure_probability_range": list(check.failure_probability_range),
        "element_size": check.element_size,
    }


def _rows(part: "Assessment") -> Iterator[Row]:
    summary = part.summary
    length = summary.units.length
    yield "Failure probability", summary.failure_probability, ""
    yield from (("Warning", None, warning) for warning in part.warnings)
    for answer in part.answers:
        if isinstance(answer.value, tuple):
            for end, value in zip(("low", "high"), answer.value, strict=True):
                yield f"{answer.label}: {end}", value, answer.unit
        else:
            yield answer.label, answer.value, answer.unit
    yield "Risk", summary.risk, ""
    for each, share in zip(summary.populations, summary.shares, strict=True):
        label, power = _label(part, each), SITE_DIMENSIONS[each.site]
        yield f"Share: {label}", share, ""
        yield f"Risk: {label}", each.risk, ""
        unit = f"{length}^{power}" if power > 1 else length
        yield f"Effective size: {label}", each.effective_size, unit
    yield "Peak stress", summary.peak_stress, summary.units.stress
    yield "Volume", summary.volume, f"{length}^3"
    yield "Area", summary.area, f"{length}^2"
    if (check := part.mesh_check) is not None:
        yield "Mesh check", None, check.verdict
        for end, bound in zip(("low", "high"), check.failure_probability_range, strict=True):
            yield f"Converged probability: {end}", bound, ""
    yield "Integration error", summary.integration_error, ""
    yield from ((name, None, text) for name, text in part.model.statements.items())


def inputs_json(model: "SolvedModel", warnings: Sequence[str]) -> dict[str, Any]:
    """What every result of a model ends with."""
    return {
        "units": asdict(model.units),
        "inputs": {name.lower().replace(" ", "_"): text for name, text in model.statements.items()},
        "warnings": list(warnings),
        "notes": list(model.notes),
    }


def _label(part: "Assessment", population: PopulationRisk) -> str:
    return flaws_label(population.material, population.name, part.summary.populations)

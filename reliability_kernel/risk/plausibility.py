"""Warnings for a result that could look right and be wrong."""

from collections.abc import Iterator
from itertools import combinations

from reliability_kernel.risk.summary import Summary, is_negligible
from reliability_kernel.units import SI

_PART_METRES = (5e-4, 3.0)
_STRESS_PASCALS = (1e5, 5e9)
_KELVINS = (150.0, 2800.0)
_ROOM_KELVINS = (273.15, 293.15, 295.15, 298.15)
_WORST_CELL_SHARE = 0.2
_WORST_CELL_CONTRAST = 5.0
_NOTABLE_SHARE = 0.01


def warnings_for(summary: Summary) -> Iterator[str]:
    """Every warning that the totals of a whole part call for."""
    yield from _units(summary)
    yield from _geometry(summary)
    yield from _populations(summary)
    if summary.mesh_warning:
        yield summary.mesh_warning
    if not is_negligible(summary):
        yield from _compression(summary)
        yield from _mesh(summary)


def _units(summary: Summary) -> Iterator[str]:
    units = summary.units
    extent = max(high - low for low, high in summary.bounds)
    if not _PART_METRES[0] <= extent * units.length_factor(SI) <= _PART_METRES[1]:
        yield (
            f"The model measures {extent:.3g} {units.length}, an unusual size for a ceramic part. "
            "Check the length unit."
        )
    stress = max(summary.peak_stress, -summary.least_stress)
    # Ceramics bear about ten times more in compression than in tension.
    demand = max(summary.peak_stress, -summary.least_stress / 10) * units.stress_factor(SI)
    if stress * units.stress_factor(SI) < _STRESS_PASCALS[0] or demand > _STRESS_PASCALS[1]:
        yield (
            f"The peak stress is {stress:.3g} {units.stress}, far from the strength of any "
            "ceramic. Check the stress unit."
        )
    low, high = summary.temperature_range
    if low > high:
        return
    cold, hot = (units.convert_temperature(each, SI) for each in (low, high))
    kelvin_like = units.temperature != "K" and any(abs(low - each) < 1e-3 for each in _ROOM_KELVINS)
    if cold < _KELVINS[0] or hot > _KELVINS[1] or kelvin_like:
        yield (
            f"The temperature runs from {low:.5g} to {high:.5g} {units.temperature}, which "
            "suggests another unit. Check the temperature unit."
        )


def _geometry(summary: Summary) -> Iterator[str]:
    part = summary.part
    for plane in (*part.symmetry, *part.cuts):
        if plane not in summary.planes_met:
            yield f"No free face lies on the plane {plane}. Check its position."
    for one, other in combinations(part.symmetry, 2):
        if abs(sum(a * b for a, b in zip(one.normal, other.normal, strict=True))) > 1e-3:
            yield (
                f"The symmetry planes {one} and {other} are not at right angles, yet each only "
                f"doubles the part. Check that it holds the mesh {part.multiplicity} times; if "
                "not, give these as cut planes, with the number of copies."
            )
    if part.copies > 1 and not part.cuts and not summary.sector_found:
        yield (
            f"No sector cuts were found for {part.copies} copies around the x, y or z axis, so "
            "the copies count as separate parts and all their faces as surface. If the model is "
            "a sector, give its cut planes."
        )


def _populations(summary: Summary) -> Iterator[str]:
    total = sum(each.risk for each in summary.populations)
    bounded = any(each.has_threshold for each in summary.populations)
    if summary.peak_stress <= 0:
        yield (
            "No point of the part is in tension, so no flaw opens and the risk is zero. "
            "Crushing is not assessed. Check the sign of the stress."
        )
    elif total == 0 and not summary.screened and bounded:
        yield (
            "The risk is zero only because no flaw is loaded beyond the threshold, which tests fix "
            "poorly. Check the stress unit, and compare with a two-parameter fit."
        )
    elif total == 0 and not summary.screened:
        yield (
            "The risk is zero, or below 1e-280, although the part is in tension. Check the stress "
            "unit, and that the flaws lie where the tension is."
        )
    pits = sum(each.risk for each in summary.populations if each.forms_in_service)
    if summary.proof_tested and pits > total / 2:
        yield (
            f"The proof load is above the level at which it still helps: {_per_cent(pits / total)} "
            "of the survivors' risk is from pits that form in service, which no test can find. "
            "A higher proof load breaks more parts for little gain."
        )
    for each in summary.populations:
        if each.size == 0:
            yield f"The part has no {each.site} for population {each.name!r}, so it adds no risk."
        if each.leaves_table or each.risk_outside_table > 0:
            share = each.risk_outside_table / (each.risk or 1)
            yield (
                f"{_per_cent(share)} of the risk of population "
                f"{each.name!r} lies at temperatures outside its table, where the end values are "
                "held. Extend the table, or check the temperature unit."
            )


def _compression(summary: Summary) -> Iterator[str]:
    total = sum(each.risk for each in summary.populations)
    for each in summary.populations:
        if each.risk_in_compression > _NOTABLE_SHARE * total:
            yield (
                f"{_per_cent(each.risk_in_compression / each.risk)} of the risk of population "
                f"{each.name!r} comes from points whose compression is over 3 times their "
                "tension, where shear-sensitive criteria are doubtful. The option that drops "
                "compressive points leaves them out."
            )


def _mesh(summary: Summary) -> Iterator[str]:
    total = sum(each.risk for each in summary.populations)
    if total <= 0:
        return
    share = summary.worst_cell_risk / total
    # A cell that is simply a large part of an evenly stressed model is no cause for doubt.
    by_size = summary.worst_cell_size / summary.volume
    lone = share > max(_WORST_CELL_SHARE, min(_WORST_CELL_CONTRAST * by_size, (1 + by_size) / 2))
    if lone and summary.mesh_warning is None:  # The mesh check knows better.
        x, y, z = summary.worst_cell_position
        yield (
            f"One element, at ({x:.4g}, {y:.4g}, {z:.4g}), carries {_per_cent(share)} of the "
            "risk. Refine the mesh there, or leave the region out if it is a singularity."
        )
    if summary.integration_error > summary.tolerance:
        yield (
            f"The estimated integration error, {_per_cent(summary.integration_error)}, is above "
            f"the tolerance of {_per_cent(summary.tolerance)}. Refine the mesh where the risk is."
        )


def _per_cent(share: float) -> str:
    return f"{100 * share:.3g} %"

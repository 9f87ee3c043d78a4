"""The totals of a part, in the model's units, and their sum over pieces of it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from reliability_kernel.errors import InputError
from reliability_kernel.meshes.part import Part, Plane, Vector
from reliability_kernel.probability import probability_of, risk_of
from reliability_kernel.units import Units

Range = tuple[float, float]
NO_RANGE = (math.inf, -math.inf)
# After a proof test or an inspection, a risk below this is not resolved further.
NEGLIGIBLE_RISK = 1e-15


@dataclass(frozen=True, kw_only=True, repr=False)
class PopulationRisk:
    """One population's risk, with the parts of it that deserve a warning.

    ``size`` is the volume, area or length that holds the flaws. ``peak_log_density`` is the
    logarithm of the density that ``peak_stress`` would give in uniaxial tension.
    """

    name: str
    site: str
    material: str = ""
    region: str | None = None
    fraction: float | None = None
    forms_in_service: bool = False
    has_threshold: bool = False
    risk: float
    error: float
    size: float
    peak_stress: float
    peak_log_density: float
    leaves_table: bool = False
    risk_outside_table: float = 0.0
    risk_in_compression: float = 0.0

    @property
    def effective_size(self) -> float:
        """The size that, all under the peak stress in uniaxial tension, has the same risk."""
        if self.risk <= 0 or self.peak_stress <= 0:
            return 0.0
        return math.exp(min(math.log(self.risk) - self.peak_log_density, 700.0))

    def __repr__(self) -> str:
        return f"<{self.site} flaws {self.name!r}: risk {self.risk:.4g}>"

    def plus(self, other: "PopulationRisk") -> "PopulationRisk":
        """The same population over this piece and another."""
        return replace(
            max(self, other, key=lambda each: each.peak_stress),
            risk=self.risk + other.risk,
            error=self.error + other.error,
            size=self.size + other.size,
            leaves_table=self.leaves_table or other.leaves_table,
            risk_outside_table=self.risk_outside_table + other.risk_outside_table,
            risk_in_compression=self.risk_in_compression + other.risk_in_compression,
        )


@dataclass(frozen=True, kw_only=True, repr=False)
class Summary:
    """The totals of a whole part, or of one rank's or one material's piece. It can be pickled.

    ``peak_stress`` is the highest principal stress and ``least_stress`` the lowest. The ``worst``
    values are those of the cell with the most risk. ``bounds`` holds the range of x, y and z.
    Its own ``warnings`` stand between those of the input and those of further answers.
    ``mesh_warning`` is that of the mesh check, which may be empty, or None if it found nothing out.

    >>> material = ck.Material([ck.Population(modulus=10, scale=1200)])
    >>> ck.assess(read_model("valve.vtu", axisymmetric="y"), material).summary.shares
    (1.0,)
    """

    units: Units
    part: Part
    tolerance: float
    populations: tuple[PopulationRisk, ...] = ()
    cell_count: int = 0
    volume: float = 0.0
    area: float = 0.0
    peak_stress: float = -math.inf
    least_stress: float = math.inf
    bounds: tuple[Range, Range, Range] = (NO_RANGE, NO_RANGE, NO_RANGE)
    temperature_range: Range = NO_RANGE
    worst_cell_risk: float = 0.0
    worst_cell_size: float = 0.0
    worst_cell_position: Vector = (0.0, 0.0, 0.0)
    planes_met: frozenset[Plane] = frozenset()
    sector_found: bool = False
    proof_tested: bool = False
    screened: bool = False
    mesh_warning: str | None = None
    input_warnings: tuple[str, ...] = ()
    answer_warnings: tuple[str, ...] = ()

    @classmethod
    def combine(cls, pieces: Iterable["Summary"]) -> "Summary":
        """The whole part from its pieces. Refuses a whole whose risk would mean nothing."""
        first, *others = pieces
        for other in others:
            first = first._plus(other)
        first._check()
        return first

    @property
    def risk(self) -> float:
        """R in P = 1 - exp(-R)."""
        return sum(
            mixed_risk(
                [(each.fraction, each.risk) for each in self.populations if each.material == name]
            )
            for name in dict.fromkeys(each.material for each in self.populations)
        )

    @property
    def failure_probability(self) -> float:
        return probability_of(self.risk)

    @property
    def integration_error(self) -> float:
        """The estimated error of the integration, as a fraction of the risk."""
        total = sum(each.risk for each in self.populations)
        return sum(each.error for each in self.populations) / total if total > 0 else 0.0

    @property
    def shares(self) -> tuple[float, ...]:
        """Each population's share of the risk."""
        weighted = [each.risk * (each.fraction or 1.0) for each in self.populations]
        return tuple(each / sum(weighted) if each > 0 else 0.0 for each in weighted)

    @property
    def warnings(self) -> tuple[str, ...]:
        from reliability_kernel.risk.plausibility import warnings_for

        return tuple(
            dict.fromkeys((*self.input_warnings, *warnings_for(self), *self.answer_warnings))
        )

    def __repr__(self) -> str:
        return (
            f"<Summary: failure probability {self.failure_probability:.4g}, peak stress "
            f"{self.peak_stress:.4g} {self.units.stress}, warnings {len(self.warnings)}>"
        )

    def _plus(self, other: "Summary") -> "Summary":
        x, y, z = map(span, self.bounds, other.bounds)
        return replace(
            max(self, other, key=lambda each: each.worst_cell_risk),
            populations=summed_populations((*self.populations, *other.populations)),
            cell_count=self.cell_count + other.cell_count,
            volume=self.volume + other.volume,
            area=self.area + other.area,
            peak_stress=max(self.peak_stress, other.peak_stress),
            least_stress=min(self.least_stress, other.least_stress),
            bounds=(x, y, z),
            temperature_range=span(self.temperature_range, other.temperature_range),
            planes_met=self.planes_met | other.planes_met,
            sector_found=self.sector_found or other.sector_found,
            input_warnings=tuple(dict.fromkeys(self.input_warnings + other.input_warnings)),
        )

    def _check(self) -> None:
        if self.cell_count == 0 or self.volume == 0:
            raise InputError(
                "The mesh has no cell to assess: it is empty, holds only points and lines, or is "
                "left out whole. Give a mesh of solid or plane elements."
            )
        if self.peak_stress == 0 == self.least_stress:
            raise InputError(
                "The stress is zero everywhere. Choose the stress array, and a time step, in "
                "which the part is loaded."
            )
        for each in self.populations:
            if each.size == 0 and each.region is not None:
                raise InputError(
                    f"The region {each.region!r} of population {each.name!r} holds no "
                    f"{each.site} of the part. Check the region, or remove it from the card."
                )
        if all(each.size == 0 for each in self.populations):
            sites = " or ".join(dict.fromkeys(each.site for each in self.populations))
            raise InputError(
                f"The material has only {sites} flaws, and the part has no such place. Check the "
                "symmetry planes and the sharp-edge angle, or add a volume population."
            )


def is_negligible(summary: Summary) -> bool:
    """Whether screening has left so little risk that its size is not resolved."""
    return summary.screened and summary.risk <= NEGLIGIBLE_RISK * len(summary.populations)


def summed_populations(pieces: Iterable[PopulationRisk]) -> tuple[PopulationRisk, ...]:
    """Each population of each material, from its ``pieces``."""
    found: dict[tuple[str, str], PopulationRisk] = {}
    for each in pieces:
        key = each.material, each.name
        found[key] = found[key].plus(each) if key in found else each
    return tuple(found.values())


def mixed_risk(populations: Sequence[tuple[float | None, float]]) -> float:
    """One material's risk from each population's ``fraction`` and risk.

    Competing risks add. Exclusive populations mix their probabilities.
    """
    risk = sum(own for fraction, own in populations if fraction is None)
    exclusive = [(fraction, own) for fraction, own in populations if fraction is not None]
    failing = sum(fraction * probability_of(own) for fraction, own in exclusive)
    return risk + (risk_of(failing) if failing < 1 - 1e-12 else min(r for _, r in exclusive))


def span(one: Range, other: Range) -> Range:
    return min(one[0], other[0]), max(one[1], other[1])

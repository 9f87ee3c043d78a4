"""Any schedule as a density for the integrator."""

import math
from collections.abc import Iterator, Sequence
from copy import copy

import numpy as np

from reliability_kernel.arrays import Booleans, Floats
from reliability_kernel.criteria.equivalent import criterion_of
from reliability_kernel.criteria.principal import compression_dominated, principal_stresses
from reliability_kernel.integration.fast_fracture import RISK_ROWS, outside_table, risk_rows
from reliability_kernel.integration.loading import Loading, PointStates
from reliability_kernel.integration.options import DEFAULT_OPTIONS, Options
from reliability_kernel.laws.population import Population
from reliability_kernel.life import rule
from reliability_kernel.life.frames import coaxial, in_leading_frame
from reliability_kernel.life.pieces import PieceTable
from reliability_kernel.life.planes import GAUSS_RULES
from reliability_kernel.life.points import PointHistories, survivor_densities
from reliability_kernel.life.properties import held_log_hazard, room_flaw, threshold_log_hazard
from reliability_kernel.life.schedule import Load, Phase, Schedule, loads_of
from reliability_kernel.life.subdivision import piece_count, staged, subdivided
from reliability_kernel.threads import slices

# Meridians are cut where this many of the service's loads close flaws.
_LEADING_LOADS = 3
_PIECES_AT_A_TIME = 6000
_COARSER = 2
_NO_INSPECTION = 2 * rule.NO_HAZARD


class HistoryDensity:
    """The survivors' risk density. ``survey`` holds the states of points all over the part.

    Without ``refine``, the first rule over the orientations is taken as it is.
    """

    rows = RISK_ROWS

    def __init__(
        self,
        schedule: Schedule,
        loading: Loading,
        survey: PointStates,
        options: Options = DEFAULT_OPTIONS,
        *,
        refine: bool = True,
    ) -> None:
        population = self._population = loading.population
        self._options = options
        self._tolerance = max(options.tolerance, 1e-4) if refine else 0.0
        card = loading.card_units
        seconds = loading.model_units.time_factor(card)
        self._schedule, self._card, self._seconds = schedule, card, seconds
        self._counts = [
            np.array([piece_count(leg, survey, population) for leg in phase.legs])
            for phase in schedule.service
        ]
        self._exposure_rate = None
        if (exposure := population.exposure) is not None and schedule.duration:
            hottest = max(
                float(np.max(each, initial=-np.inf)) for each in _given(survey.temperature)
            )
            self._exposure_rate = float(exposure.rate_at(hottest, card)) * seconds
        self._table = self._pieces(1)
        self._loads = _extreme_loads(schedule.service)
        self._proof_loads = [each for each in loads_of(schedule.proof.legs) if each.factor]
        self._duration = schedule.duration * seconds
        self._inspected = _NO_INSPECTION
        if schedule.inspection_size is not None:
            modulus, size = room_flaw(population, card)
            largest = schedule.inspection_size * loading.model_units.length_factor(card)
            self._inspected = 0.5 * modulus * math.log(size / largest)
        fixed = population.site == "edge" or population.directional
        principal_axes = population.dimension if population.criterion == "pia" else 0
        self._axes = 1 if fixed else principal_axes
        exponents = population.crack_exponent, population.cycle_exponent
        lowest = min(np.min(each or np.inf) for each in exponents)
        sharpest = np.max(population.modulus) * (1 + 2 / (lowest - 2))
        self._order = math.ceil(3.5 + 1.3 * math.sqrt(min(sharpest, 1000)))
        self.cost = self._cost()

    @property
    def fixed_planes(self) -> bool:
        """Whether the flaws lie on a few planes, so that no rule over orientations is needed."""
        return bool(self._axes)

    def at_order(self, order: int, coarser: int = 1) -> "HistoryDensity":
        """The same history on one rule over the orientations, in pieces so many times as long."""
        other = copy(self)
        other._order, other._tolerance = order, 0.0
        other._table = self._table if coarser == 1 else self._pieces(coarser)
        other.cost = other._cost()
        return other

    def ladder(self) -> list["HistoryDensity"]:
        """Ever finer forms of the rule, up to this one."""
        order = self._order
        if self._axes:
            return [self]
        # A surface has few planes, and what screening leaves is a difference that needs many.
        if self._schedule.screened:
            return [self.at_order(order, _COARSER), self.at_order(2 * order), self]
        if self._population.site == "surface":
            return [self.at_order(order, _COARSER), self]
        return [self.at_order(math.ceil(0.75 * order), _COARSER), self.at_order(order), self]

    def _pieces(self, coarser: int) -> PieceTable:
        phases = tuple(
            subdivided(phase, (-(-counts // coarser)).tolist())
            for phase, counts in zip(self._schedule.service, self._counts, strict=True)
        )
        if self._exposure_rate is not None:
            phases = tuple(staged(phases, self._exposure_rate))
        return PieceTable(self._schedule.proof, phases, self._population, self._card, self._seconds)

    def _cost(self) -> float:
        planes = self._axes or 5 * self._order ** (self._population.dimension - 1)
        rounds = 4 if self._tolerance and not self._axes else 1
        return 100 + rounds * (20 * len(self._table) + planes * self._table.cost)

    def __call__(self, states: PointStates) -> Floats:
        rows = np.empty((self.rows, states.stress[0].shape[1]))
        for part, points, outside, compressive in self.batches(states):
            density = survivor_densities(points, self._tolerance)
            rows[:, part] = risk_rows(self._population, density, outside, compressive)
        return rows

    def batches(
        self, states: PointStates
    ) -> Iterator[tuple[slice, PointHistories, Booleans, Booleans]]:
        """The points for the kernels, with where the table is left and compression dominates."""
        count = states.stress[0].shape[1]
        for part in slices(count, max(1, _PIECES_AT_A_TIME // len(self._table))):
            stress = np.stack([each[:, part] for each in states.stress], axis=2)
            known = all(each is not None for each in states.temperature)
            temperature = (
                np.stack([each[part] for each in _given(states.temperature)], 1) if known else None
            )
            # Nodes of cells that do not count may hold anything.
            stress[~(np.abs(stress) < 1e100)] = 0.0
            yield (
                part,
                *self._points(stress, None if temperature is None else np.nan_to_num(temperature)),
            )

    def _points(
        self, stress: Floats, temperature: Floats | None
    ) -> tuple[PointHistories, Booleans, Booleans]:
        """``stress`` is by component, point and state, and ``temperature`` by point and state."""
        population, loads = self._population, self._loads + self._proof_loads
        states, factors = (np.array(each) for each in zip(*loads, strict=True))
        loaded = stress[..., states] * factors
        principal = principal_stresses(np.ascontiguousarray(loaded.reshape(len(stress), -1)))
        highest, lowest = principal[[0, -1]].reshape(2, -1, len(loads))
        compressive = compression_dominated(highest, lowest)
        temperatures = None if temperature is None else temperature[:, states]
        danger = self._danger(highest, lowest, temperatures)[:, : len(self._loads)]
        self._options.drop(danger, compressive[:, : len(self._loads)], to=-np.inf)
        by_danger = np.argsort(-danger, axis=1, kind="stable")[:, :_LEADING_LOADS]
        every, leading = np.arange(len(by_danger)), by_danger[:, 0]

        service = np.arange(len(loads)) < len(self._loads)
        by_point = (loaded / np.where(factors, np.abs(factors), 1)).transpose(1, 2, 0)
        framed = in_leading_frame(by_point, by_point[every, leading], population, service)
        self._options.drop(framed, compressive)
        cuts = np.concatenate([framed[every[:, None], by_danger], framed[:, ~service]], axis=1)
        lead_temperature = None if temperatures is None else temperatures[every, leading]
        threshold = np.full(len(every), rule.NO_HAZARD)
        if population.threshold is not None:
            threshold = np.maximum(threshold, threshold_log_hazard(population, lead_temperature))
        points = PointHistories(
            pieces=self._table.fill(framed, loads, len(self._loads), temperature, lead_temperature),
            phases=self._table.phases,
            repeats=self._table.repeats,
            cuts=np.ascontiguousarray(cuts),
            deciding=len(self._loads) if len(self._loads) <= _LEADING_LOADS else 0,
            octant=coaxial(framed),
            inspected=np.full(len(every), self._inspected),
            threshold=threshold,
            modulus=np.full(len(every), population.value_at("modulus", lead_temperature)),
            axes=self._axes,
            sphere=population.site == "volume",
            order=self._order,
            blend=criterion_of(population).blend,
            shear=criterion_of(population).shear,
            rules=GAUSS_RULES,
        )
        outside = np.zeros(len(every), dtype=bool)
        if temperatures is not None and lead_temperature is not None:
            # A cold start is harmless, but a held value can hide the danger of any hot step.
            hottest = temperatures[:, service].max(axis=1)
            for each in (lead_temperature, hottest):
                outside |= outside_life_tables(population, each, self._duration > 0)
        return points, outside, compressive[every, leading]

    def _danger(self, highest: Floats, lowest: Floats, temperature: Floats | None) -> Floats:
        """Roughly the log hazard that each load would demand if held for the whole service."""
        blend, shear = criterion_of(self._population)
        tension = np.maximum(highest, 1e-100)
        at_closure = (1 - blend) * np.sqrt(shear * tension * np.maximum(-lowest, 0.0))
        log_stress = np.log(np.maximum(tension, at_closure))
        return held_log_hazard(self._population, log_stress, temperature, self._duration)


def outside_life_tables(
    population: Population, temperature: Floats | None, timed: bool
) -> Booleans | bool:
    """Where a property that the life depends on is held at an end value."""
    outside = outside_table(population, "modulus", temperature)
    if timed:
        outside = outside | outside_table(population, "crack_exponent", temperature)
        if population.exposure is not None and temperature is not None:
            outside = outside | population.exposure.untested(temperature)
    return outside


def _given(temperatures: Sequence[Floats | None]) -> list[Floats]:
    return [each for each in temperatures if each is not None]


def _extreme_loads(phases: tuple[Phase, ...]) -> list[Load]:
    """For each state and each sense in which it is applied, the greatest load."""
    extremes: dict[tuple[int, bool], Load] = {}
    loads = [load for phase in phases for load in loads_of(phase.legs)]
    for load in sorted(loads, key=lambda each: abs(each.factor)):
        if load.factor:
            extremes[load.state, load.factor > 0] = load
    return list(extremes.values()) or loads[:1]

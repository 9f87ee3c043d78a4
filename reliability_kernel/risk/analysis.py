"""A model, a material and a service, checked and ready to integrate."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from reliability_kernel.arguments import (
    require_number,
)
from reliability_kernel.arrays import Floats
from reliability_kernel.errors import InputError, require_kind
from reliability_kernel.integration.adaptive import Density, Integral, integrate
from reliability_kernel.integration.centres import with_kept_centres
from reliability_kernel.integration.fast_fracture import FastFractureDensity
from reliability_kernel.integration.loading import Loading, PointStates, State
from reliability_kernel.integration.options import DEFAULT_OPTIONS, Options
from reliability_kernel.laws.population import Population
from reliability_kernel.life.history import HistoryDensity
from reliability_kernel.life.properties import (
    check_card,
    grows_with_cycles,
    grows_with_time,
    without_growth,
)
from reliability_kernel.life.schedule import Schedule, schedule_of
from reliability_kernel.life.service import Service
from reliability_kernel.life.steady import SteadyDensity, has_short_cut
from reliability_kernel.materials.material import Material
from reliability_kernel.meshes.geometry import geometry_of
from reliability_kernel.meshes.model import Model
from reliability_kernel.meshes.patch import Patch
from reliability_kernel.meshes.sampling import Samples, node_points
from reliability_kernel.progress import Progress, stage
from reliability_kernel.risk import fields
from reliability_kernel.risk.histories import LEAST_SAMPLED_TOLERANCE, sampled_history
from reliability_kernel.risk.results import PieceRisk
from reliability_kernel.risk.summary import NEGLIGIBLE_RISK
from reliability_kernel.risk.tally import Tally

# Pieces at which a history is surveyed, to see how finely its steps must be cut.
# Beyond so many steps they are fewer, to keep the memory level.
_SURVEYED, _SURVEYED_STEPS = 96, 40
_FOR_FEW_POINTS = 0.02


def _held(population: Population, schedule: Schedule) -> bool:
    """Whether the service is one held load, on flaws that nothing screens, heals or forms."""
    exposed = schedule.duration and population.exposure is not None
    return schedule.steady_load is not None and not schedule.screened and not exposed


class Analysis:
    def __init__(
        self,
        model: Model,
        material: Material,
        service: Service | None = None,
        load_factor: float = 1.0,
        options: Options = DEFAULT_OPTIONS,
    ) -> None:
        require_kind("model", model, Model, "a Model, such as read_model gives")
        require_kind("material", material, Material, "a Material, such as read_card gives")
        require_kind("service", service, (Service, type(None)), "a Service")
        require_number("load_factor", load_factor)
        if not 0 < abs(load_factor) < 1e30:
            raise InputError(f"The load factor is {load_factor:g}. Give a finite number, not 0.")
        material.require_populations()
        if service is not None and not service.growth:
            material = replace(material, populations=[*map(without_growth, material.populations)])
        self.model, self.material, self.options = model, material, options
        self.geometry = geometry_of(model.mesh, model.part, model.dimension, model.outline)
        self.cells = fields.counted_patches(model, self.geometry.volume)
        self.schedule = schedule_of(
            model,
            service or Service(),
            load_factor,
            lambda state: fields.checked_state(model.mesh, self.cells, state, model.units),
            lambda states: fields.envelope(model.mesh, self.cells, [], states).peak_state,
        )
        for population in material.populations:
            check_card(population, self.schedule, material.name)

    def patches(self, population: Population) -> list[Patch]:
        """Where the population's flaws are."""
        patches = getattr(self.geometry, population.site)
        return fields.counted_patches(self.model, patches, population.region)

    def assess(self, schedule: Schedule, progress: Progress | None = None) -> PieceRisk:
        """The risk of ``schedule``, which is ``self.schedule`` or one made from it."""
        stage(progress, 0, 1)(0.0)
        tally = Tally(self.model, self.material, self.geometry, schedule.service_states())
        marks = self.progress_marks(0.1 if schedule.steady_load and not schedule.screened else 0.03)
        for number, population in enumerate(self.material.populations):
            report = stage(progress, *marks[number : number + 2])
            tally.add(
                population, self.integrals(population, schedule, tally.envelope.by_cell, report)
            )
        stage(progress, 0, 1)(1.0)
        return tally.assessment(self.options.tolerance, schedule, list(self._notes(schedule)))

    def progress_marks(self, start: float = 0.0) -> Floats:
        """Where each population's work begins and ends: more dimensions take longer."""
        work = np.cumsum([0, *(3.0**each.dimension for each in self.material.populations)])
        return np.interp(work, (0, work[-1]), (start, 1.0))

    def integrals(
        self,
        population: Population,
        schedule: Schedule,
        stress_by_cell: Floats,
        progress: Progress,
        tolerance: float | None = None,
    ) -> list[Integral]:
        """The risk of each piece that holds the population, for one copy, in the model's sizes."""
        schedule, patches = schedule.for_population(population), self.patches(population)
        if not patches:
            return []
        # What screening leaves can be slivers, which take long to resolve and matter to no one.
        negligible = NEGLIGIBLE_RISK / self.whole_part(population) if schedule.screened else 0.0
        tolerance = tolerance or self.options.tolerance
        if self._sampled(population, schedule, tolerance):
            loading = self.loading(population, schedule.states)
            survey, options = (
                self.survey(loading, stress_by_cell),
                replace(self.options, tolerance=tolerance),
            )
            return sampled_history(
                self.model.mesh, patches, schedule, loading, survey, options, negligible, progress
            )[0]
        loading, density = self._density(population, schedule, stress_by_cell)
        return integrate(
            self.model.mesh, patches, loading, density, tolerance, progress, negligible
        )

    def few_points(
        self, population: Population, progress: Progress
    ) -> tuple[PointStates, Floats] | None:
        """Some hundred points that stand for the whole part in its history, with their sizes."""
        schedule, patches = self.schedule.for_population(population), self.patches(population)
        if not patches:
            return None
        mesh, loading = self.model.mesh, self.loading(population, schedule.states)
        survey = self.survey(loading, np.zeros(mesh.cell_count))
        options = replace(self.options, tolerance=_FOR_FEW_POINTS)
        sample = sampled_history(
            mesh, patches, schedule, loading, survey, options, np.inf, progress
        )[1]
        if sample is None:
            return None
        return sample.points.states(loading), sample.sizes * self.whole_part(population)

    def whole_part(self, population: Population) -> float:
        """What turns the mesh's sizes into the whole part's, in the card's unit."""
        length = self.model.units.length_factor(self.material.units)
        return self.model.part.multiplicity * length**population.dimension

    def loading(self, population: Population, states: tuple[State, ...]) -> Loading:
        return Loading(states, population, self.model.units, self.material.units)

    def history(
        self, population: Population, schedule: Schedule, stress_by_cell: Floats
    ) -> tuple[Loading, HistoryDensity]:
        """The schedule by the full history rule."""
        loading = self.loading(population, schedule.states)
        survey = self.survey(loading, stress_by_cell)
        return loading, HistoryDensity(schedule, loading, survey, self.options)

    def _sampled(self, population: Population, schedule: Schedule, tolerance: float) -> bool:
        """Whether the schedule needs the history rule, and a guide can stand in for it."""
        return tolerance >= LEAST_SAMPLED_TOLERANCE and not _held(population, schedule)

    def _density(
        self, population: Population, schedule: Schedule, stress_by_cell: Floats
    ) -> tuple[Loading, Density]:
        """The quickest form of the rule that covers the schedule."""
        load, duration = schedule.steady_load, schedule.duration
        if load is None or not _held(population, schedule):
            return self.history(population, schedule, stress_by_cell)
        steady = replace(schedule.states[load.state], factor=load.factor)
        loading = self.loading(population, (steady,))
        if not duration or not grows_with_time(population):
            loading = with_kept_centres(loading, self.model.mesh, self.cells)
            return loading, FastFractureDensity(population, self.options)
        held = Schedule.held(steady, duration)
        in_full = self.history(population, held, stress_by_cell)[1]
        if not has_short_cut(population):
            return loading, in_full
        time = duration * self.model.units.time_factor(self.material.units)
        return loading, SteadyDensity(population, time, self.options, in_full)

    def survey(self, loading: Loading, stress_by_cell: Floats) -> PointStates:
        """The states at the nodes of the most stressed pieces, and of others all over."""
        patches = self.patches(loading.population)
        pieces = np.clip(_SURVEYED * _SURVEYED_STEPS // len(loading.states), 16, _SURVEYED)
        count, found = max(2, int(pieces) // (2 * len(patches))), []
        for patch in patches:
            top = np.argpartition(-stress_by_cell[patch.parents], min(count, len(patch)) - 1)[
                :count
            ]
            chosen = np.union1d(top, np.linspace(0, len(patch) - 1, count, dtype=int))
            samples = Samples(self.model.mesh, patch.where(chosen), node_points(patch.element))
            found.append(loading.at(samples))
        return PointStates.joined(found)

    def _notes(self, schedule: Schedule) -> Iterator[str]:
        block = schedule.service[0]
        if not block.cyclic:
            return
        for population in self.material.populations:
            if not grows_with_cycles(population):
                continue
            mesh, states = self.model.mesh, schedule.states
            loads = [
                load
                for load, _ in groupby(
                    each for leg in block.legs for each in (leg.origin, leg.target)
                )
            ]
            peaks = np.array(
                [
                    fields.envelope(
                        mesh, self.cells, [], [replace(states[state], factor=factor)]
                    ).peak
                    for state, factor in loads
                ]
            )
            high = peaks > 0.8 * peaks.max()
            if np.count_nonzero(high & ~np.roll(high, 1)) > 1:
                yield (
                    "The block rises to near its peak stress more than once, but counts as one "
                    "fatigue cycle. Make the block a single cycle, or the risk is too low."
                )
            return

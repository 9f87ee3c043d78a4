"""A whole part under any load case: the sums over materials and ranks behind every answer."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import TypeVar

import numpy as np

from reliability_kernel.arrays import Floats, Integers
from reliability_kernel.integration.options import Options
from reliability_kernel.life.properties import grows_with_cycles, grows_with_time
from reliability_kernel.life.schedule import Schedule
from reliability_kernel.materials.material import Material
from reliability_kernel.progress import Progress, stage
from reliability_kernel.risk.analysis import Analysis
from reliability_kernel.risk.fields import envelope
from reliability_kernel.risk.flaw_size import flaw_sizes
from reliability_kernel.risk.in_time import dangerous_times
from reliability_kernel.risk.load_case import LoadCase
from reliability_kernel.risk.mesh_check.evidence import evidence_of
from reliability_kernel.risk.mesh_check.verdict import MeshCheck
from reliability_kernel.risk.results import PieceRisk
from reliability_kernel.risk.screening import Screening, screen_piece
from reliability_kernel.risk.summary import (
    NEGLIGIBLE_RISK,
    Range,
    Summary,
    is_negligible,
    summed_populations,
)
from reliability_kernel.study.answers import Answer, life_answer, probability_answer
from reliability_kernel.study.assessment import Assessment, whole_summary
from reliability_kernel.study.assignments import Assignment, Share
from reliability_kernel.study.design_factors import DesignFactors, design_factors
from reliability_kernel.study.mesh_findings import MeshFindings
from reliability_kernel.study.solved_model import SolvedModel

Piece = TypeVar("Piece")

_ROUGH = 0.1


@dataclass(frozen=True, eq=False)
class WholePart:
    """A model, its materials and its own ``case``. Under MPI, all ranks call each method.

    If the stress of that case was recovered, ``given`` is the same case with the solver's.
    """

    model: SolvedModel
    shares: Sequence[Share]
    case: LoadCase
    options: Options
    checks_mesh: bool = True
    given: LoadCase | None = None

    @property
    def assignments(self) -> list[Assignment]:
        return [assignment for assignment, _ in self.shares]

    @property
    def materials(self) -> list[Material]:
        return [assignment.material for assignment, _ in self.shares]

    def at_tolerance(self, tolerance: float) -> "WholePart":
        return replace(self, options=replace(self.options, tolerance=tolerance))

    def by_material(
        self, case: LoadCase, work: Callable[[Analysis, Progress], Piece], progress: Progress
    ) -> list[Piece]:
        """``work`` on this rank's cells of each material."""
        case, count, pieces = case.resolved(), len(self.shares), []
        for number, (assignment, cells) in enumerate(self.shares):
            model, material = replace(case.model, counted=cells), assignment.material
            analysis = Analysis(model, material, case.service, case.load_factor, self.options)
            pieces.append(work(analysis, stage(progress, number / count, (number + 1) / count)))
        return pieces

    def analyses(self) -> list[Analysis]:
        """That of each material, under the part's own case."""
        return self.by_material(self.case, lambda analysis, _: analysis, lambda _: None)

    def summary(self, case: LoadCase, progress: Progress) -> Summary:
        """The totals of the whole part under ``case``."""
        return whole_summary(self.model, self.by_material(case, _totals, progress))

    def risks(
        self, case: LoadCase, progress: Progress, of_interest: Range = (NEGLIGIBLE_RISK, math.inf)
    ) -> Summary:
        """A ``summary`` of the populations alone, for a ``case`` that may have no load at all.

        What a proof test leaves can lie in slivers, which take long to integrate. So the survivors'
        risk is left rough where it falls outside the range ``of_interest``.
        """
        if case.service.screened and self.options.tolerance < _ROUGH:
            rough = self.at_tolerance(_ROUGH).risks(case, stage(progress, 0, 0))
            if not of_interest[0] <= rough.risk <= of_interest[1]:
                return rough
        return self._populations(self.by_material(case, _totals, progress))

    def risk(self, case: LoadCase, progress: Progress) -> float:
        return self.risks(case, progress).risk

    def proof_loss(self, case: LoadCase, progress: Progress) -> float:
        """The share of the parts that break in the proof test of ``case``."""
        own = self.by_material(
            case, lambda it, report: it.assess(it.schedule.proof_alone(), report).summary, progress
        )
        return self._populations(own).failure_probability

    def ages(self, in_cycles: bool) -> bool:
        """Whether every population has the law that a life in time, or in cycles, needs."""
        populations = [each for material in self.materials for each in material.populations]
        if not self.case.service.growth:
            return False
        if in_cycles and not self.case.service.duration:
            return all(map(grows_with_cycles, populations))
        return all(grows_with_time(each) or each.exposure is not None for each in populations)

    def assess(self, progress: Progress) -> Assessment:
        """The risk under the part's own case, with what a proof test or inspection brings."""
        end = 0.8 if len(self.case.service.steps) > 1 else 1.0
        if self.case.service.screened:
            found, screened = self._survivors(stage(progress, 0, end))
            analyses, pieces = None, [each.unscreened for each in screened]
        else:
            analyses, pieces = self._with_analyses(_assessed, stage(progress, 0, end))
            schedules = [each.schedule for each in analyses]
            found = self._mesh_checked(self._joined(pieces), analyses, schedules, pieces)
            if end == 1 and not self.case.fixed and self.shares[0][1] is None:
                # Then they hold no arrays of their own, and are worth keeping.
                found = replace(found, analyses=analyses.copy)
        if end == 1:
            return found
        times = dangerous_times(analyses or self.analyses(), pieces, stage(progress, end, 1))
        return replace(found, least_by_cell={**found.least_by_cell, "MostDangerousTime": times})

    def screening(self, progress: Progress) -> Screening:
        survivors, pieces = self._survivors(progress)
        unscreened = self._joined([each.unscreened for each in pieces])
        lives = survivors.least_by_cell.get("AssuredLife")
        return Screening(survivors, unscreened, self._lost(pieces), lives, pieces[0].in_cycles)

    def assured_life(self, pieces: Sequence[Screening]) -> float | None:
        """The least over the whole part; None if a material has no law of growth."""
        own = [each.minimum_life for each in pieces]
        lives = [life for rank in self.model.ranks.gather(own) for life in rank]
        return None if None in lives else min(life for life in lives if life is not None)

    def flaw_sizes(self, progress: Progress) -> Floats:
        """For each cell, the smallest flaw that fails there in service."""
        return reduce(np.minimum, self.by_material(self.case.unscreened(), flaw_sizes, progress))

    def design_factors(
        self, summary: Summary, target: float, reference_sizes: Sequence[float]
    ) -> tuple[DesignFactors, ...]:
        """Those of each material, at the temperature of its own peak stress."""
        factors = []
        for analysis in self.analyses():
            states = analysis.schedule.service_states()
            own = envelope(analysis.model.mesh, analysis.cells, [], states)
            peaks = self.model.ranks.gather((own.peak, own.peak_temperature))
            temperature = max(peaks, key=lambda each: each[0])[1]
            factors += design_factors(analysis, summary, target, temperature, reference_sizes)
        return tuple(factors)

    def spot_checks(
        self,
        pieces: Sequence[tuple[Analysis, PieceRisk]],
        numbers: Integers,
        risks: Sequence[float],
    ) -> list[MeshCheck]:
        """The mesh check of each spot's risk. ``numbers`` has the spot of each cell, from 1."""
        # As many cells are drawn from a slight spot as from the worst.
        emphasis = np.array([1.0, *(max(risks) / each for each in risks)])[numbers]
        analyses, found = zip(*pieces, strict=True)
        schedules = [each.schedule for each in analyses]
        return self._findings(analyses, schedules, found, emphasis=emphasis).by_spot(numbers, risks)

    def _with_analyses(
        self, work: Callable[[Analysis, Progress], Piece], progress: Progress
    ) -> tuple[list[Analysis], list[Piece]]:
        found = self.by_material(self.case, lambda it, report: (it, work(it, report)), progress)
        return [analysis for analysis, _ in found], [piece for _, piece in found]

    def _survivors(self, progress: Progress) -> tuple[Assessment, list[Screening]]:
        analyses, pieces = self._with_analyses(screen_piece, progress)
        found = self._joined([each.survivors for each in pieces])
        schedules, checked = [each.schedule for each in analyses], found.pieces
        if is_negligible(found.summary):
            # Nothing is left to check, but the figures that come with it rest on the mesh too.
            schedules = [each.unscreened() for each in schedules]
            checked = [each.unscreened for each in pieces]
        found, proof = (
            self._mesh_checked(found, analyses, schedules, checked),
            self.case.service.proof,
        )
        if self.checks_mesh and proof is not None and proof.stress is not None:
            alone = [each.schedule.proof_alone() for each in analyses]
            tested = [each.tested for each in pieces if each.tested is not None]
            findings = self._findings(analyses, alone, tested, Schedule.proof_alone)
            found = found.with_proof_check(findings.check(1.0))
        return self._screened(found, pieces), pieces

    def _mesh_checked(
        self,
        found: Assessment,
        analyses: Sequence[Analysis],
        schedules: Sequence[Schedule],
        pieces: Sequence[PieceRisk],
    ) -> Assessment:
        if not self.checks_mesh:
            return found
        return found.with_findings(self._findings(analyses, schedules, pieces))

    def _findings(
        self,
        analyses: Sequence[Analysis],
        schedules: Sequence[Schedule],
        pieces: Sequence[PieceRisk],
        part_of: Callable[[Schedule], Schedule] = lambda whole: whole,
        emphasis: Floats | None = None,
    ) -> MeshFindings:
        """``part_of`` takes, from a whole schedule, what ``schedules`` have in service."""
        given: Sequence[Schedule | None] = [None] * len(pieces)
        if self.given is not None:
            given = self.by_material(self.given, lambda it, _: part_of(it.schedule), lambda _: None)
        own = [
            evidence_of(*each, self.model.ranks.gather, emphasis)
            for each in zip(analyses, schedules, pieces, given, strict=True)
        ]
        return MeshFindings.gathered(self.model, own, self.given is not None)

    def _joined(self, pieces: Sequence[PieceRisk]) -> Assessment:
        joined = Assessment.joined(self.model, self.assignments, pieces)
        return replace(joined, analyses=self.analyses)

    def _populations(self, own: Sequence[Summary]) -> Summary:
        ranks = self.model.ranks.gather([each for it in own for each in it.populations])
        return Summary(
            units=self.model.units,
            part=self.model.part,
            tolerance=self.options.tolerance,
            populations=summed_populations(each for rank in ranks for each in rank),
        )

    def _lost(self, pieces: Sequence[Screening]) -> Summary | None:
        if self.case.service.proof is None:
            return None
        return whole_summary(self.model, [each.lost for each in pieces if each.lost])

    def _screened(self, survivors: Assessment, pieces: Sequence[Screening]) -> Assessment:
        before = whole_summary(self.model, [each.unscreened.summary for each in pieces])
        label = f"Without the {'proof test' if self.case.service.proof else 'inspection'}"
        answers = [
            probability_answer(label, "unscreened_failure_probability", before.failure_probability)
        ]
        warnings, least = [], {}
        if (lost := self._lost(pieces)) is not None:
            share = lost.failure_probability
            answers.append(
                Answer("Lost in the proof test", "proof_loss", share, f"{100 * share:.4g} %")
            )
            known = (*survivors.warnings, *before.warnings)
            if self.checks_mesh:
                lost = replace(lost, mesh_warning="")  # The check has seen the proof's stress.
            warnings = [f"Proof test: {it}" for it in lost.warnings if it not in known]
        if (life := self.assured_life(pieces)) is not None:
            in_cycles, label = pieces[0].in_cycles, "Assured minimum life"
            answers.append(
                life_answer(label, "assured_minimum_life", life, in_cycles, before.units)
            )
            lives = (each.assured_life for each in pieces if each.assured_life is not None)
            least["AssuredLife"] = reduce(np.minimum, lives)
        unscreened = reduce(np.add, (each.unscreened.cells.risk for each in pieces))
        told = survivors.adding(answers, warnings)
        return replace(told, unscreened_risk=unscreened, least_by_cell=least)


def _assessed(analysis: Analysis, progress: Progress) -> PieceRisk:
    return analysis.assess(analysis.schedule, progress)


def _totals(analysis: Analysis, progress: Progress) -> Summary:
    return _assessed(analysis, progress).summary

"""One part, its materials and its service: what every question is put to."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Real
from os import PathLike
from typing import TYPE_CHECKING, Any
from warnings import warn

import numpy as np

from reliability_kernel.arguments import require_flag, require_number
from reliability_kernel.arrays import Floats
from reliability_kernel.errors import InputError, require_kind
from reliability_kernel.integration.options import Options
from reliability_kernel.life.service import Proof, Service
from reliability_kernel.materials.material import Material
from reliability_kernel.meshes.model import Model
from reliability_kernel.progress import Progress, over_runs, stage
from reliability_kernel.risk.load_case import LoadCase
from reliability_kernel.risk.screening import Screening
from reliability_kernel.study.answers import LIFE, LOAD, PROOF, Answer, Questions
from reliability_kernel.study.assessment import Assessment
from reliability_kernel.study.assignments import assignments_of, shares_of
from reliability_kernel.study.curves.choices import TIME, CurveChoices
from reliability_kernel.study.design_answers import DesignAnswers
from reliability_kernel.study.needs import check_needs
from reliability_kernel.study.recovering import recovered_case
from reliability_kernel.study.solved_model import SolvedModel, notes_of
from reliability_kernel.study.statements import service_warnings, statements_of
from reliability_kernel.study.whole_part import WholePart
from reliability_kernel.study.worse_steps import step_warnings

# A first Apply should not wait for SciPy and the fits, which only these answers need.
if TYPE_CHECKING:
    from reliability_kernel.confidence.bounds import ProbabilityBounds
    from reliability_kernel.study.curves.curve import Curve
    from reliability_kernel.study.design_factors import DesignFactors
    from reliability_kernel.study.hot_spots.spots import Spots
    from reliability_kernel.study.part_creep import CreepAssessment

MaterialLike = Material | str | PathLike[str]
Interval = tuple[float, float]


class Study:
    """A part in service, which can be asked for its risk and for all that follows from it.

    ``model`` comes from ``read_model`` or is a ``Model``. ``material`` is a ``Material``, the path
    of a card or a fit; or a dict of them by selection, with ``""`` for all the rest. With no
    ``service``, the load lasts an instant. ``load_factor`` multiplies the stress, or with
    ``speed_squared`` every factor is squared, as a speed is. ``tolerance`` is the integration error
    allowed, as a fraction of the risk. ``drop_compressive`` leaves out points whose compression is
    over three times their tension, as CARES does. With ``recover``, every answer is for the stress
    as recovered from the solver's. ``mesh_check=False`` leaves out the check of the mesh.

    Each method takes a ``progress`` function, which is called with the fraction done and may raise
    to stop. A method that gives bare numbers shows its warnings as Python warnings.

    The examples of the methods go on from this one.

    >>> bars = "bend4:width=4,height=3,inner=20,outer=40"
    >>> fit = ck.fit_weibull("nt551_specimens.csv", ck.TableChoices(where="Set=1", specimens=bars))
    >>> model = read_model("valve.vtu", axisymmetric="y")
    >>> study = ck.Study(model, fit)
    >>> study.assess().failure_probability < 0.1
    True
    """

    def __init__(
        self,
        model: Model,
        material: MaterialLike | Mapping[str, MaterialLike] | Any,
        service: Service | None = None,
        *,
        load_factor: float = 1.0,
        speed_squared: bool = False,
        tolerance: float = 1e-3,
        drop_compressive: bool = False,
        recover: bool = False,
        mesh_check: bool = True,
    ) -> None:
        require_kind("model", model, Model, "a Model, such as read_model gives")
        require_kind("service", service, (Service, type(None)), "a Service")
        require_number("load_factor", load_factor)
        require_kind("speed_squared", speed_squared, (int, np.bool_), "True or False")
        require_flag("recover", recover)
        require_flag("mesh_check", mesh_check)
        options, assignments = Options(tolerance, drop_compressive), assignments_of(material)
        solved = SolvedModel.of(model)
        flaws = [it for each in assignments for it in each.material.populations]
        solved = solved.source.with_flaws(solved, flaws)
        service = _with_solutions(service or Service(), solved)
        case = LoadCase(
            solved, service, load_factor, speed_squared, solved.fixed, gather=solved.ranks.gather
        )
        shares = shares_of(solved, assignments)
        statements = statements_of(solved, [each for each, _ in shares], case, drop_compressive)
        solved = replace(solved, statements=statements).stating({}, *service_warnings(case))
        given = case if recover else None
        if recover:
            solved, case = recovered_case(solved, shares, case)
        self.part = WholePart(solved, shares, case, options, mesh_check, given)
        self._assessed: Assessment | None = None

    def __repr__(self) -> str:
        lines = notes_of(self.part.model.statements)
        return "\n  ".join([f"<Study of {self.part.model.mesh.cell_count:,} cells>", *lines])

    def assess(self, *, progress: Progress | None = None) -> Assessment:
        """The risk of the part; after a proof test or an inspection, that of the survivors.

        >>> study.assess().dataset().GetCellData().HasArray("RiskDensity")
        1
        """
        if self._assessed is None:
            part = self.checked()
            end = 1.0 if part.model.others is None else 0.5
            found = part.assess(stage(progress, 0, end))
            self._assessed = found.adding((), [*step_warnings(part, stage(progress, end, 1))])
        return self._assessed

    def screening(self, *, progress: Progress | None = None) -> Screening:
        """What the service's proof test or inspection costs, and what it assures.

        >>> found = ck.Study(model, fit, ck.Service(proof=ck.Proof(factor=1.2))).screening()
        >>> found.survivors.failure_probability
        0.0
        """
        return self.checked().screening(stage(progress, 0, 1))

    def bounds(
        self, confidence: float = 0.95, resamples: int = 2000, *, progress: Progress | None = None
    ) -> "ProbabilityBounds":
        """Bounds on the failure probability, for the scatter of the specimens behind a fit.

        ``confidence`` is their two-sided level, from ``resamples`` simulated test series.

        >>> low, high = study.bounds(0.9, resamples=200).bootstrap
        >>> low < study.assess().failure_probability < high
        True
        """
        from reliability_kernel.study.uncertainty import Uncertainty

        uncertainty = Uncertainty(self.checked(), confidence, resamples)
        _show([*self.assess(progress=stage(progress, 0, 0.3)).warnings, *uncertainty.warnings()], 3)
        return uncertainty.own_bounds(stage(progress, 0.3, 1))

    def allowable_load(self, target: float, *, progress: Progress | None = None) -> float:
        """The load factor at which the failure probability is ``target``.

        >>> study.allowable_load(1e-6) < study.allowable_load(1e-3)
        True
        """
        return self._solved(Questions(target, (LOAD,)), progress)

    def allowable_life(self, target: float, *, progress: Progress | None = None) -> float:
        """The time, or if the service counts cycles their number, with the ``target`` probability.

        It is 0 if the first loading misses the target, and infinite if no life does.

        >>> flaws = ck.Population(modulus=10, scale=900, crack_exponent=20, crack_constant=500)
        >>> ck.Study(model, ck.Material([flaws])).allowable_life(0.01) > 0
        True
        """
        return self._solved(Questions(target, (LIFE,)), progress)

    def required_proof(self, target: float, *, progress: Progress | None = None) -> float:
        """The proof factor whose survivors have the ``target`` probability.

        It is 0 if no test is needed, and infinite if none is enough.

        >>> study.required_proof(0.1)
        0.0
        """
        return self._solved(Questions(target, (PROOF,)), progress)

    def allowable_load_bounds(
        self,
        target: float,
        confidence: float = 0.95,
        resamples: int = 2000,
        *,
        progress: Progress | None = None,
    ) -> Interval:
        """Bounds on ``allowable_load(target)``, with ``confidence`` and ``resamples`` as in
        ``bounds``.

        >>> low, high = study.allowable_load_bounds(1e-4, 0.9, 200)
        >>> low < study.allowable_load(1e-4) < high
        True
        """
        _require_level(confidence)
        return self._solved(Questions(target, (LOAD,), confidence, resamples), progress, "_bounds")

    def allowable_life_bounds(
        self,
        target: float,
        confidence: float = 0.95,
        resamples: int = 2000,
        *,
        progress: Progress | None = None,
    ) -> Interval:
        """Bounds on ``allowable_life(target)``, with ``confidence`` and ``resamples`` as in
        ``bounds``. The material's n and B must come from ``fit_growth``.

        >>> rates = ck.TableChoices(where="Set=1,2,3", specimens=bars)
        >>> aging = ck.Study(model, ck.fit_growth("nt551_specimens.csv", fit, rates))
        >>> low, high = aging.allowable_life_bounds(0.01, 0.8, 200)
        >>> low < high
        True
        """
        _require_level(confidence)
        return self._solved(Questions(target, (LIFE,), confidence, resamples), progress, "_bounds")

    def critical_flaw_size(self, *, progress: Progress | None = None) -> Floats:
        """For each cell, the smallest flaw that fails there in service. It needs a toughness.

        The size is a in K = Y·σ·√a, in the model's length unit; infinite where no flaw opens.

        >>> flaws = ck.Population(modulus=10, scale=900, toughness=190)
        >>> bool(ck.Study(model, ck.Material([flaws])).critical_flaw_size().min() < 2)
        True
        """
        part = self.checked(flaw_size=True)
        sizes = part.flaw_sizes(stage(progress, 0, 1))
        _show(part.model.warnings, 3)
        return sizes

    def hot_spots(
        self,
        count: int = 10,
        region_share: float = 0.9,
        contrast: float = 10.0,
        *,
        progress: Progress | None = None,
    ) -> "Spots":
        """Up to ``count`` hot spots, and the least region with ``region_share`` of the risk.

        Two peaks of risk density are apart if it falls between them by the factor ``contrast``.

        >>> study.hot_spots().spots[0].share > 0.5
        True
        """
        from reliability_kernel.study.hot_spots.spots import SpotChoices, find_hot_spots

        choices = SpotChoices(count=count, share=region_share, contrast=contrast)
        result, ranks = self.assess(progress=stage(progress, 0, 0)), self.part.model.ranks
        pieces = list(zip(self.part.analyses(), result.pieces, strict=True))
        found = find_hot_spots(pieces, choices, ranks.gather, ranks.index, stage(progress, 0, 1))
        if result.mesh_findings is not None and found.spots:
            risks = [each.share * result.summary.risk for each in found.spots]
            checks = zip(
                found.spots, self.part.spot_checks(pieces, found.numbers, risks), strict=True
            )
            found = replace(found, spots=tuple(replace(it, mesh_check=own) for it, own in checks))
        return replace(found, warnings=result.warnings)

    def design_factors(
        self,
        target: float,
        reference_sizes: Sequence[float] = (0.0, 0.0, 0.0),
        *,
        progress: Progress | None = None,
    ) -> "tuple[DesignFactors, ...]":
        """Each population's check against ``target``, by a design strength and K1, β and γ.

        ``reference_sizes`` are the volume, area and length of the tensile specimen behind that
        strength; 0 is the card's unit size.

        >>> all(each.utilisation < 1 for each in study.design_factors(0.1))
        True
        """
        result = self.assess(progress=progress)
        factors = self.part.design_factors(result.summary, target, reference_sizes)
        _show(result.warnings, 3)
        return factors

    def curve(
        self,
        kind: str = "load",
        *,
        range: Sequence[float] | str = "",
        points: int = 21,
        values: Sequence[float] | str = "",
        reference_load: float = 1.0,
        load_name: str = "",
        confidence: float | None = None,
        resamples: int = 2000,
        failures: Any = None,
        failure_column: str = "",
        failure_groups: str = "",
        progress: Progress | None = None,
    ) -> "Curve":
        """The failure probability against ``"load"``, ``"time"`` or ``"cycles"``, or a diagram.

        The other ``kind``s are ``"spt"`` (strength, probability, time), ``"minimum-life"`` and
        ``"effective-size"``, with a line for each of ``values``. ``range`` has the ends of the axis
        and ``points`` their number. An axis of load reads ``reference_load`` at a factor of 1,
        under the title ``load_name``. ``confidence`` and ``resamples`` add bounds. ``failures`` is
        a table of parts that were broken, with their load or life in ``failure_column``, to be
        ranked apart by the column ``failure_groups``. With none of these, ``"time"`` follows a
        history that is run once from its first step to its last.

        >>> curve = study.curve("load", range=(0.5, 2), points=5)
        >>> list(curve.columns)[:2]
        ['Load factor', 'Failure probability']
        >>> figure = curve.plot()
        """
        from reliability_kernel.study.curves.kinds import curve_of
        from reliability_kernel.study.curves.transient import is_transient, transient_curve
        from reliability_kernel.tables.reading import as_table

        in_cycles = self.part.case.service.cycles is not None
        choices = CurveChoices.of(kind, range, values, self.part.model.units.time, in_cycles)
        choices = replace(
            choices,
            points=points,
            reference_load=reference_load,
            load_name=load_name,
            failure_column=failure_column,
            failure_groups=failure_groups,
        )
        table = None if failures is None else as_table(failures)
        plain = choices.kind == TIME and not choices.span and table is None and confidence is None
        transient = plain and is_transient(self.part)
        part = self.checked(life=choices.ages and not transient)
        share = 0.6 if transient else 0.25
        done = 0.0 if self._assessed or not self.part.case.service.varies else share
        result = self.assess(progress=stage(progress, 0, done))
        if transient:
            curve = transient_curve(part, result.summary, points, stage(progress, done, 1))
        else:
            curve = curve_of(part, choices, stage(progress, done, 1), confidence, resamples, table)
        warnings = dict.fromkeys([*curve.warnings, *result.warnings, *part.model.warnings])
        return replace(curve, warnings=tuple(warnings), notes=(*result.notes, *curve.notes))

    def creep(
        self, mechanism: bool = True, *, progress: Progress | None = None
    ) -> "CreepAssessment":
        """Creep strain, rupture life and oxidation; with ``mechanism``, also which one governs.

        >>> bar = read_model("../notched_bar/deep.vtu", axisymmetric="y", symmetry="y=0")
        >>> creep = ck.Study(bar, "../notched_bar/nt154.toml", ck.Service(time=3600)).creep()
        >>> creep.worst["rupture_life"].value > 3600
        True
        """
        from reliability_kernel.study.part_creep import creep_of

        return creep_of(self.part, mechanism, stage(progress, 0, 1))

    def answer(self, questions: Questions, progress: Progress) -> Assessment:
        """The assessment with the answer to each of the ``questions``: what Failure Risk shows."""
        # Among several unknowns, a life is passed over where cracks do not grow.
        life = LIFE in questions.unknowns and (
            self.part.case.service.growth or len(questions.unknowns) == 1
        )
        part = self.checked(life=life, flaw_size=questions.flaw_size)
        uncertainty = None
        if questions.confidence is not None:
            from reliability_kernel.study.uncertainty import Uncertainty

            uncertainty = Uncertainty(part, questions.confidence, questions.resamples)
        if questions.unknowns or uncertainty is not None or questions.flaw_size:
            progress = over_runs(progress, 1 + (4 * len(questions.unknowns) or 0.5))
        result = self.assess(progress=progress)
        result = result.adding((), [it for it in part.model.warnings if it not in result.warnings])
        if questions.flaw_size:
            by_cell = part.flaw_sizes(progress)
            least = min(part.model.ranks.gather(float(by_cell.min(initial=np.inf))))
            unit = part.model.units.length
            size = Answer("Critical flaw", "critical_flaw_size", least, f"{least:.4g} {unit}", unit)
            arrays = {**result.least_by_cell, "CriticalFlawSize": by_cell}
            result = replace(result.adding([size], ()), least_by_cell=arrays)
        found = DesignAnswers(part, uncertainty, progress)
        found.add_probability_bounds()
        if questions.unknowns:
            found.add_target(questions.target, questions.unknowns)
        return result.adding(found.answers, found.warnings)

    def checked(self, life: bool = False, flaw_size: bool = False) -> WholePart:
        """The part, with the warnings of the card's values that such a question uses."""
        part = self.part
        warnings = check_needs(part.model, part.materials, part.case.service, life, flaw_size)
        return replace(part, model=part.model.stating({}, *warnings))

    def _solved(self, questions: Questions, progress: Progress | None, ending: str = "") -> Any:
        """The one unknown's value or, with that ``ending`` of its key, its bounds."""
        result = self.answer(questions, stage(progress, 0, 1))
        _show(result.warnings, 4)
        found = {each.key: each.value for each in result.answers}
        key = next(key for key in _SOLVED if key in found)
        # An unlimited load has no bounds of its own.
        return found.get(key + ending, (found[key], found[key]))


_SOLVED = ("allowable_load_factor", "allowable_life", "allowable_cycles", "required_proof_factor")


def _with_solutions(service: Service, model: SolvedModel) -> Service:
    """``service`` with the history and the proof model that were read with the model."""
    if model.steps:
        if service.steps:
            raise InputError(
                "The model was read as a history, and the service has steps too. Give one of them."
            )
        service = replace(service, steps=model.steps)
    if model.proof is None:
        return service
    proof = service.proof or Proof()
    if proof.stress is not None:
        raise InputError(
            "The model was read with a proof model, and the proof test has a stress too. Give one "
            "of them."
        )
    temperature = model.proof.temperature if proof.temperature is None else proof.temperature
    return replace(
        service, proof=replace(proof, stress=model.proof.stress, temperature=temperature)
    )


def _require_level(confidence: object) -> None:
    require_kind("confidence", confidence, Real, "a level such as 0.95")


def _show(warnings: Sequence[str], depth: int) -> None:
    """A bare number has nowhere else to carry its ``warnings``. ``depth`` reaches the caller."""
    for each in warnings:
        warn(each, stacklevel=depth)

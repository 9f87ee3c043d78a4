"""The risk of a whole part: over its materials, and over the ranks that hold its pieces."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from reliability_kernel.arrays import Floats
from reliability_kernel.meshes.mesh import Mesh
from reliability_kernel.risk.analysis import Analysis
from reliability_kernel.risk.by_population import PopulationRisks, RiskOfCells
from reliability_kernel.risk.mesh_check.verdict import CONVERGED, UNKNOWN, MeshCheck
from reliability_kernel.risk.results import PieceRisk, RiskMap
from reliability_kernel.risk.summary import Summary
from reliability_kernel.study.answers import Answer, flaws_label, probability_text
from reliability_kernel.study.assignments import Assignment
from reliability_kernel.study.solved_model import SolvedModel, notes_of

if TYPE_CHECKING:
    from reliability_kernel.study.mesh_findings import MeshFindings


@dataclass(frozen=True, eq=False, repr=False)
class Assessment(PieceRisk):
    """A part's ``failure_probability``, with its ``warnings`` and ``notes``, and where it lies.

    ``summary`` has the totals. ``cells`` and ``surface`` have the risk by cell and by free face,
    and ``population_risk`` splits that of the cells by name. Under MPI, those are this rank's.
    ``mesh_check`` says how far a converged mesh's risk may lie, and ``mesh_error`` has each cell's
    part in that. Both are None if the check is off.

    >>> material = ck.Material([ck.Population(modulus=10, scale=1200)])
    >>> ck.Study(read_model("valve.vtu", axisymmetric="y"), material).assess()
    <Assessment: failure probability 1.4...e-07>

    ``pieces`` has this rank's result for each of the ``assignments``, and ``analyses`` makes what
    gave them.
    ``unscreened_risk`` is each cell's risk without the proof test or inspection, if there is one.
    ``least_by_cell`` holds arrays by name, whose value in a cell is the least within it.
    """

    model: SolvedModel
    assignments: Sequence[Assignment]
    pieces: Sequence[PieceRisk]
    answers: tuple[Answer, ...] = ()
    unscreened_risk: Floats | None = None
    least_by_cell: Mapping[str, Floats] = field(default_factory=dict)
    analyses: Callable[[], Sequence[Analysis]] = field(default=tuple, kw_only=True)
    mesh_check: MeshCheck | None = None
    mesh_findings: "MeshFindings | None" = None

    @classmethod
    def joined(
        cls, model: SolvedModel, assignments: Sequence[Assignment], pieces: Sequence[PieceRisk]
    ) -> "Assessment":
        """The part from this rank's piece for each of the ``assignments``."""
        summary = whole_summary(model, [piece.summary for piece in pieces])
        cells = reduce(_overlaid, (piece.cells for piece in pieces))
        surface = reduce(_followed_by, (piece.surface for piece in pieces))
        by_name: dict[str, list[RiskOfCells]] = {}
        for assignment, piece in zip(assignments, pieces, strict=True):
            for population, parts in piece.population_risk.parts.items():
                name = flaws_label(assignment.material.name, population, summary.populations)
                by_name.setdefault(name, []).extend(parts)
        averaged = model.source.material_warnings([piece.cells for piece in pieces])
        of_input = (*model.source.surface_warnings(model, surface), *averaged, *model.warnings)
        summary = replace(summary, input_warnings=(*of_input, *summary.input_warnings))
        risks = PopulationRisks(len(cells.risk), by_name)
        return cls(summary, cells, surface, risks, model, assignments, pieces)

    @property
    def notes(self) -> tuple[str, ...]:
        """How the input was read."""
        return notes_of(self.model.statements)

    @property
    def mesh_error(self) -> Floats | None:
        """Where to refine: each cell's share of the risk, times how far ln R may be off there."""
        total = sum(each.risk for each in self.summary.populations)
        return self.mesh_findings.by_cell(self.cells, total) if self.mesh_findings else None

    def with_findings(self, findings: "MeshFindings") -> "Assessment":
        """The same risk, with the mesh check that follows from the ``findings``."""
        check = findings.check(self.summary.risk)
        said = check.warning or (None if check.verdict == UNKNOWN else "")
        summary = replace(self.summary, mesh_warning=said)
        return replace(self, summary=summary, mesh_check=check, mesh_findings=findings)

    def with_proof_check(self, proof: MeshCheck) -> "Assessment":
        """The same, given the check of a proof test that has a stress of its own.

        The survivors' risk is a difference, so a stress of the test that is in doubt leaves it no
        range.
        """
        check = self.mesh_check
        if check is None or not proof.warning:
            return self
        if check.verdict == CONVERGED:
            check = MeshCheck(verdict=UNKNOWN, warning=f"Proof test: {proof.warning}")
        return replace(self, mesh_check=check).adding((), [f"Proof test: {proof.warning}"])

    def dataset(self) -> Any:
        """The dataset that ``read_model`` read, with the arrays that Failure Risk adds."""
        return self.model.dataset_of(self)

    def adding(self, answers: Sequence[Answer], warnings: Sequence[str]) -> "Assessment":
        """The same risk, with further ``answers`` and the ``warnings`` that came with them."""
        summary = replace(self.summary, answer_warnings=(*self.summary.answer_warnings, *warnings))
        return replace(self, summary=summary, answers=(*self.answers, *answers))

    def __repr__(self) -> str:
        probability = probability_text(self.failure_probability)
        lines = [f"<Assessment: failure probability {probability}>"]
        return "\n".join([*lines, *(f"Warning: {each}" for each in self.warnings)])


def whole_summary(model: SolvedModel, pieces: Sequence[Summary]) -> Summary:
    """The totals of the part, from this rank's ``pieces`` and those of the others."""
    return Summary.combine(each for rank in model.ranks.gather(pieces) for each in rank)


def _overlaid(one: RiskMap, other: RiskMap) -> RiskMap:
    highest = np.where(other.size > 0, other.max_principal_stress, one.max_principal_stress)
    return RiskMap(one.mesh, one.parents, one.size + other.size, one.risk + other.risk, highest)


def _followed_by(one: RiskMap, other: RiskMap) -> RiskMap:
    first, second = one.mesh, other.mesh
    mesh = Mesh(
        first.points,
        np.append(first.cell_types, second.cell_types),
        np.append(first.offsets, first.offsets[-1] + second.offsets[1:]),
        np.append(first.connectivity, second.connectivity),
    )
    names = ("parents", "size", "risk", "max_principal_stress")
    return RiskMap(mesh, *(np.append(getattr(one, name), getattr(other, name)) for name in names))

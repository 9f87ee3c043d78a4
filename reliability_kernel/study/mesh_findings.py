"""The mesh check of a whole part: over its materials, its ranks and its hot spots."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reliability_kernel.arrays import Floats, Integers
from reliability_kernel.risk.mesh_check.evidence import Evidence
from reliability_kernel.risk.mesh_check.ranges import averaging_of, cell_ranges
from reliability_kernel.risk.mesh_check.verdict import Finding, MeshCheck, judged
from reliability_kernel.risk.results import RiskMap
from reliability_kernel.study.solved_model import SolvedModel

# A cell outside the sample takes the error of the nearest in it, if it has this share of the risk.
_NOTABLE_SHARE = 5e-5


@dataclass(frozen=True, eq=False)
class MeshFindings:
    """``findings`` has the evidence of all ranks on each material; ``owners`` each row's rank."""

    model: SolvedModel
    recovered: bool
    findings: Sequence[Finding]
    owners: Sequence[Integers]

    @classmethod
    def gathered(
        cls, model: SolvedModel, own: Sequence[Evidence | None], recovered: bool
    ) -> "MeshFindings":
        """From this rank's evidence on each material. All ranks call it together."""
        groups: dict[object, list[tuple[int, Evidence]]] = {}
        for rank, offered in enumerate(model.ranks.gather(list(own))):
            for material, each in enumerate(offered):
                if each is not None and len(each.cells):
                    groups.setdefault((material, each.kind), []).append((rank, each))
        joined = [Evidence.joined([it for _, it in group]) for group in groups.values()]
        owners = [
            np.concatenate([np.full(len(it.cells), rank) for rank, it in group])
            for group in groups.values()
        ]
        return cls(model, recovered, [(each, averaging_of(each)) for each in joined], owners)

    def check(self, risk: float) -> MeshCheck:
        return judged(self.findings, risk, self.model.units.length, not self.recovered)

    def by_spot(self, numbers: Integers, risks: Sequence[float]) -> list[MeshCheck]:
        """The check of each spot's risk. ``numbers`` has the spot of each own cell, from 1."""
        ranks, spots = self.model.ranks, []
        for (evidence, _), owners in zip(self.findings, self.owners, strict=True):
            spots.append(
                np.concatenate(ranks.gather(numbers[evidence.cells[owners == ranks.index]]))
            )
        return [
            judged(
                [
                    (it.where(of == number), how)
                    for (it, how), of in zip(self.findings, spots, strict=True)
                ],
                risk,
                self.model.units.length,
                not self.recovered,
            )
            for number, risk in enumerate(risks, 1)
        ]

    def by_cell(self, cells: RiskMap, total: float) -> Floats:
        """Each cell's share of the ``total`` risk, times how far ln R may be off there."""
        if not self.findings or not total > 0:
            return np.zeros(len(cells.risk), np.float32)
        every = Evidence.joined([evidence for evidence, _ in self.findings])
        errors = np.concatenate([np.abs(cell_ranges(*it)).max(axis=0) for it in self.findings])
        own = np.concatenate(self.owners) == self.model.ranks.index
        found = np.empty(len(cells.risk), np.float32)
        np.multiply(cells.risk, every.mean(errors) / total, out=found)
        notable = np.flatnonzero(cells.risk > _NOTABLE_SHARE * total)
        mesh, middle = cells.mesh, every.mean(every.position)
        places = mesh.points[mesh.connectivity[mesh.offsets[notable]]] - middle
        sample = every.position - middle
        nearest = ((sample**2).sum(axis=1) / 2 - places @ sample.T).argmin(axis=1)
        for some, error in ((notable, errors[nearest]), (every.cells[own], errors[own])):
            found[some] = error * cells.risk[some] / total
        return found

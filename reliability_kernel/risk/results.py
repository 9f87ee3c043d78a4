"""What an assessment gives: totals, and where the risk lies. All in the model's units."""

from dataclasses import dataclass

import numpy as np

from reliability_kernel.arrays import Floats, Integers
from reliability_kernel.meshes.mesh import Mesh
from reliability_kernel.risk.by_population import PopulationRisks
from reliability_kernel.risk.summary import Summary


@dataclass(frozen=True, eq=False, repr=False)
class RiskMap:
    """Risk on the cells of ``mesh``, which has the model's points.

    ``parents`` holds the model's cell behind each. ``size`` and ``risk`` include mirror images
    and copies, so they add up to the whole part's; both are zero where a cell does not count.
    """

    mesh: Mesh
    parents: Integers
    size: Floats
    risk: Floats
    max_principal_stress: Floats

    def __repr__(self) -> str:
        return f"<Risk on {len(self.risk):,} cells, {self.risk.sum():.4g} in all>"

    @property
    def density(self) -> Floats:
        """Risk for each unit of volume, area or length."""
        return np.divide(self.risk, self.size, out=np.zeros_like(self.risk), where=self.size > 0)

    def share(self, name: str, equal: Floats) -> None:
        """Let go of the array ``name``, and hold an ``equal`` one that is kept anyway."""
        object.__setattr__(self, name, equal)

    def node_density(self) -> Floats:
        """The density at each point, for smooth contours: the mean over the cells around it."""
        from reliability_kernel.meshes.nodes import node_means

        return np.nan_to_num(node_means(self.mesh, self.risk, self.size), copy=False)


@dataclass(frozen=True, eq=False)
class PieceRisk:
    """The risk of one material, on the piece of a part that one process holds.

    ``cells`` carries all the risk: each cell's own, and that of its free faces and sharp edges.
    ``surface`` carries that of the surface flaws alone. ``population_risk`` splits ``cells.risk``
    by population name.
    """

    summary: Summary
    cells: RiskMap
    surface: RiskMap
    population_risk: PopulationRisks

    @property
    def failure_probability(self) -> float:
        return self.summary.failure_probability

    @property
    def warnings(self) -> tuple[str, ...]:
        """Why the number may be wrong, and what to do about it."""
        return self.summary.warnings

"""The smooth fields that are fitted to a solver's stress, for each way in which it can be given."""

import enum
import math
from dataclasses import dataclass

import numpy as np

from reliability_kernel.arrays import Booleans, Floats, Integers
from reliability_kernel.elements.element import Element
from reliability_kernel.meshes.incidence import Incidence
from reliability_kernel.meshes.mesh import Location, Mesh
from reliability_kernel.meshes.neighbours import Neighbourhoods
from reliability_kernel.meshes.patch_fit import PatchFit, layered_slope
from reliability_kernel.threads import meanwhile

# A misfit below this share of the stress is the rounding of a result file.
ROUNDING = 1e-4
# A misfit that changes by less than this share cannot tell where a value belongs.
_TELLING = 2e-3
# The shares of a slope over two layers, and of a third difference over three, that stand for a
# misfit. With these the range holds the stress of a wall that is cooled, or that conducts heat.
_OF_SLOPE, _OF_THIRD = 0.07, 0.5


class Kind(enum.Enum):
    """Stress errs in its own way in each. Simplices are linear triangles and tetrahedra."""

    # The sites of a fit in a plane and in a solid, and the lower of its two degrees.
    NODES_OF_SIMPLICES = (18, 47, 2)
    NODES_OF_LINEAR = (18, 48, 2)
    NODES_OF_QUADRATIC = (20, 66, 2)
    CELLS_OF_SIMPLICES = (16, 52, 1)
    CELLS = (12, 32, 2)
    CELLS_OF_QUADRATIC_SIMPLICES = (16, 52, 2)

    @classmethod
    def of(cls, element: Element, location: Location) -> "Kind":
        simplex, linear = len(element.shape.corners) == element.dimension + 1, element.degree == 1
        if location == "cell":
            of_simplices = cls.CELLS_OF_SIMPLICES if linear else cls.CELLS_OF_QUADRATIC_SIMPLICES
            return of_simplices if simplex else cls.CELLS
        if not linear:
            return cls.NODES_OF_QUADRATIC
        return cls.NODES_OF_SIMPLICES if simplex else cls.NODES_OF_LINEAR

    @property
    def by_cell(self) -> bool:
        return self.name.startswith("CELLS")

    @property
    def may_be_averaged(self) -> bool:
        """Whether a node's value may be the mean of cells that each have nearly one stress."""
        return self in (Kind.NODES_OF_SIMPLICES, Kind.NODES_OF_LINEAR)

    @property
    def loss_regained(self) -> float:
        """How much of the effect of moving the values to believe: in simplices it overshoots."""
        return 0.8 if self is Kind.NODES_OF_SIMPLICES else 1.0

    @property
    def degree(self) -> int:
        return self.value[2]

    def neighbourhoods(
        self, mesh: Mesh, incidence: Incidence, cells: Integers, among: Booleans | None
    ) -> Neighbourhoods:
        count = self.value[incidence.dimension - 2]
        return Neighbourhoods.around(
            mesh, incidence, cells, among, not self.by_cell, count, self.may_be_averaged
        )


def moved_fit(around: Neighbourhoods, values: Floats, way: float) -> PatchFit:
    """The quadratic, with each node's value moved this share of the ``way`` to its cells' centre.

    That is where the mean of the cells belongs. On the surface it lies inside the part, so a mean
    understates the stress there.
    """
    return PatchFit.of(around.places + way * around.shifts, around.weights, values, 2)


def fits_of(
    kind: Kind, around: Neighbourhoods, values: Floats
) -> tuple[list[PatchFit], list[PatchFit], Floats]:
    """The fits of the lower and the higher degree; if values may be averaged, those with them moved
    half and all of the way; and the misfit that a thin wall hides."""

    def of_degree(degree: int) -> PatchFit:
        return PatchFit.of(around.places, around.weights, values, degree)

    def lower() -> tuple[PatchFit, Floats]:
        fit = of_degree(kind.degree)
        seen = of_degree(1) if kind.by_cell and kind.degree > 1 else fit
        return fit, _hidden_misfit(kind, around, seen)

    with meanwhile(lower) as found:
        higher = of_degree(kind.degree + 1)
        moved = [moved_fit(around, values, way) for way in (0.5, 1.0) if kind.may_be_averaged]
        fit, hidden = found()
    return [fit, higher], moved, hidden


def _hidden_misfit(kind: Kind, around: Neighbourhoods, fit: PatchFit) -> Floats:
    """What a thin wall hides: a line fits any profile on two layers, and a parabola on three."""
    slopes, bends, used = fit.coefficients[:, 1:4], fit.coefficients[:, 4:], around.weights > 0
    if kind.by_cell:  # Their range allows for three layers, as most fits at a surface have no more.
        return _OF_SLOPE * layered_slope(around.places, used, slopes, 2)
    slope, bend = (np.linalg.norm(each, axis=(1, 2)) + 1e-100 for each in (slopes, bends))
    # Each difference is to the last as that is to the one before, as in an exponential.
    third = bend * np.minimum(bend / slope, 1.0)
    return _OF_THIRD * third * layered_slope(around.places, used, slopes / slope[:, None, None], 3)


@dataclass(frozen=True)
class Averaging:
    """How much of the ``way`` the nodal values should be moved, and the ``doubt`` about that."""

    way: float = 0.0
    doubt: float = 0.0

    @classmethod
    def of(cls, misfits: Floats, effect: float = 0.0) -> "Averaging":
        """The best of all ways, from the relative ``misfits`` at none, half and all of it.

        ``effect`` is the share by which the whole move changes the stress.
        """
        if np.ptp(misfits) < _TELLING * effect:  # As with two cells across a bent wall.
            return cls(0.0, 1.0)
        none, half, whole = misfits**2
        bend = 2 * (none - 2 * half + whole)
        slope, way = whole - none - bend, 0.0
        if none - min(half, whole) > ROUNDING**2:
            way = float(np.clip(-slope / (2 * bend), 0, 1)) if bend > 0 else 1.0
        least = max(none + slope * way + bend * way**2, 0.0)
        return cls(way, min(1 - way, 0.05 * math.sqrt(least / (max(bend, 0) + _TELLING**2))))

    @property
    def share(self) -> float:
        """Of the full move's effect. A short way is mostly noise, so it counts for still less."""
        return self.way**2

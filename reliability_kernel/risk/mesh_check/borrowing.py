"""Under MPI, the stress of other ranks' cells next to this rank's, so that fits cross the cuts.

A rank's mesh has copies of those cells, which do not count and have no stress of their own.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from reliability_kernel.arrays import Booleans, Floats, Integers
from reliability_kernel.meshes.incidence import Incidence, incidence_of
from reliability_kernel.meshes.interfaces import cells_bonded_to
from reliability_kernel.meshes.mesh import Field, Mesh
from reliability_kernel.meshes.neighbours import Neighbourhoods, runs_from, slots_of
from reliability_kernel.meshes.nodes import labels_at
from reliability_kernel.meshes.patch import Patch
from reliability_kernel.risk.mesh_check.fits import Kind

# Lists a value from each process that holds a piece of the model.
Gather = Callable[[Any], list[Any]]


def alone(own: Any) -> list[Any]:
    return [own]


@dataclass(frozen=True, eq=False)
class Loan:
    """A rank lends its ``lent`` cells. Its ``borrowed`` ones are ``sources`` among all those lent.

    ``cells`` marks its own and the borrowed. ``shifts`` lead from each node near a cut to the mean
    centre of its cells, some of which this rank may lack; at other nodes they are NaN.
    """

    mesh: Mesh
    cells: Booleans | None
    gather: Gather = alone
    lent: Integers | None = None
    borrowed: Integers | None = None
    sources: Integers | None = None
    source_slots: Integers | None = None
    shifts: Floats | None = None

    @classmethod
    def of(cls, mesh: Mesh, volume: list[Patch], own: Booleans | None, gather: Gather) -> "Loan":
        """For the ``own`` cells of one material, in the ``volume``. All ranks call it together."""
        if len(gather(None)) == 1:
            return cls(mesh, own)
        solid = np.zeros(mesh.cell_count, bool)
        for patch in volume:
            solid[patch.parents] = True
        own = solid if own is None else own & solid
        lent, wanted = _touching(mesh, own, solid & ~own), _touching(mesh, solid & ~own, own)
        offers = gather((_keys(mesh, lent), np.diff(mesh.offsets)[lent]))
        keys, widths = (np.concatenate(each) for each in zip(*offers, strict=True))
        _, rows, sources = np.intersect1d(_keys(mesh, wanted), keys, return_indices=True)
        slots = runs_from((np.cumsum(widths) - widths)[sources], widths[sources])
        own[wanted[rows]] = True
        loan = cls(mesh, own, gather, lent, wanted[rows], sources, slots)
        shifts, nodes = np.full(mesh.points.shape, np.nan), mesh.connectivity[slots_of(mesh, lent)]
        if len(nodes := np.unique(nodes)):
            shifts[nodes] = _mean_centres(mesh, incidence_of(mesh, volume), nodes)
            shifts[nodes] -= mesh.points[nodes]
        return replace(loan, shifts=loan.filled(Field(shifts, "node")).values)

    def neighbourhoods(self, kind: Kind, incidence: Incidence, cells: Integers) -> Neighbourhoods:
        """Those of ``cells``, which reach into the borrowed ones."""
        around = kind.neighbourhoods(self.mesh, incidence, cells, self.cells)
        if self.shifts is None or not kind.may_be_averaged:
            return around
        known = self.shifts[around.sites] @ around.frames.transpose(0, 2, 1)
        return replace(around, shifts=np.where(np.isnan(known), around.shifts, known))

    def filled(self, stress: Field) -> Field:
        """``stress`` with its values in the borrowed cells too. All ranks call it together."""
        if self.lent is None or self.borrowed is None:
            return stress
        offers = self.gather(stress.values[self._rows(stress, self.lent)])
        if not len(self.borrowed):
            return stress
        values, offered = np.array(stress.values), np.concatenate([it for it in offers if len(it)])
        sources = self.sources if stress.location == "cell" else self.source_slots
        values[self._rows(stress, self.borrowed)] = offered[sources]
        return Field(values, stress.location)

    def _rows(self, stress: Field, cells: Integers) -> Integers:
        if stress.location == "cell":
            return cells
        slots = slots_of(self.mesh, cells)
        return self.mesh.connectivity[slots] if stress.location == "node" else slots


def _touching(mesh: Mesh, cells: Booleans, others: Booleans) -> Integers:
    """Those of ``cells`` that share a node with one of the ``others``."""
    if not (cells.any() and others.any()):
        return np.zeros(0, np.int64)
    nodes = np.zeros(len(mesh.points), bool)
    nodes[mesh.connectivity[slots_of(mesh, np.flatnonzero(others))]] = True
    return np.flatnonzero(cells & cells_bonded_to(mesh, nodes))


def _mean_centres(mesh: Mesh, incidence: Incidence, nodes: Integers) -> Floats:
    """That of the cells with a corner at each of ``nodes``, or NaN if there are none."""
    names = labels_at(mesh, nodes)
    starts, counts = incidence.starts[names], np.diff(incidence.starts)[names]
    cells = incidence.cells[runs_from(starts, counts)]
    widths = incidence.corners[mesh.cell_types[cells]]
    corners = mesh.points[mesh.connectivity[runs_from(mesh.offsets[cells], widths)]]
    owners = np.repeat(np.repeat(np.arange(len(nodes)), counts), widths)
    shares = np.repeat(1 / widths, widths)
    sums = np.transpose([np.bincount(owners, shares * each, len(nodes)) for each in corners.T])
    return sums / np.where(counts, counts, np.nan)[:, None]


def _keys(mesh: Mesh, cells: Integers) -> Any:
    """The sum of each cell's nodes, as bytes. A copy of a cell has the same to the last bit."""
    sums: Floats = np.zeros((len(cells), 3))
    widths = mesh.offsets[cells + 1] - mesh.offsets[cells]
    places = mesh.points[mesh.connectivity[slots_of(mesh, cells)]]
    np.add.at(sums, np.repeat(np.arange(len(cells)), widths), places)
    return sums.view("S24").ravel()

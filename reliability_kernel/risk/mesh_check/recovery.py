"""Stress recovery: a field at the nodes that lies nearer to the converged one.

One value a cell is fitted around each cell, after Zienkiewicz and Zhu, and the fits are averaged at
the nodes. Values at the nodes keep their detail, and get back what averaging took from the surface.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from reliability_kernel.arrays import Booleans, Floats, Integers
from reliability_kernel.criteria.principal import by_component, principal_stresses
from reliability_kernel.integration.loading import State
from reliability_kernel.meshes.geometry import geometry_of
from reliability_kernel.meshes.incidence import Incidence, incidence_of
from reliability_kernel.meshes.mesh import Field, Location, float_kind
from reliability_kernel.meshes.model import Model
from reliability_kernel.meshes.nodes import greatest, labels_at
from reliability_kernel.meshes.patch import Patch
from reliability_kernel.meshes.patch_fit import PatchFit
from reliability_kernel.risk.fields import checked_state, counted_patches
from reliability_kernel.risk.mesh_check.borrowing import Gather, Loan, alone
from reliability_kernel.risk.mesh_check.fits import Averaging, Kind, moved_fit
from reliability_kernel.risk.mesh_check.sample import sampled
from reliability_kernel.threads import in_parallel, slices

_BATCH = 2048
# A fit rounds off a peak or a kink. Each pass adds back what that took from the cells there.
_SHARPENINGS = 2
# How the stress was averaged is read where a material of this modulus would have its risk.
_TYPICAL_MODULUS = 10


def recovered(
    model: Model,
    materials: Sequence[Booleans | None],
    stresses: Sequence[Field],
    gather: Gather = alone,
) -> list[Field]:
    """Each of ``stresses``, recovered within the cells of each of the ``materials``.

    Under MPI, all ranks call this together.
    """
    mesh = model.mesh
    volume = geometry_of(mesh, model.part, model.dimension, model.outline).volume
    counted = counted_patches(model, volume)
    stresses = [checked_state(mesh, counted, State(it), model.units).stress for it in stresses]
    # Materials each keep their own value at a node that they share.
    location: Location = "node" if len(materials) == 1 else "cell-node"
    found: list[Floats] = [
        np.zeros((mesh.count_of(location), 6), float_kind(it.values)) for it in stresses
    ]
    labels = labels_at(mesh, np.arange(len(mesh.points)))
    for own in materials:
        loan = Loan.of(mesh, volume, own, gather)
        cells, filled = loan.cells, [loan.filled(each) for each in stresses]
        patches = [it if cells is None else it.where(cells[it.parents]) for it in volume]
        patches = [each for each in patches if len(each)]
        body = _Body(model, incidence_of(mesh, volume), loan, patches) if patches else None
        misfits = gather(body.misfits(filled) if body else np.zeros(4))
        if body is None:
            continue
        total = np.sum(misfits, axis=0)
        averaging = Averaging.of(total[1:] / total[0]) if total[0] else Averaging()
        for whole, means in zip(found, body.means(filled, averaging, labels), strict=True):
            if location == "node":
                whole[:] = means[labels]
            for patch in patches if location != "node" else ():
                slots = mesh.offsets[patch.parents, None] + patch.local
                whole[slots] = means[labels[mesh.connectivity[slots]]]
    return [Field(each, location) for each in found]


@dataclass(frozen=True, eq=False)
class _Body:
    """The cells of one material, own and on ``loan``, which make up ``patches``."""

    model: Model
    incidence: Incidence
    loan: Loan
    patches: Sequence[Patch]

    def misfits(self, stresses: Sequence[Field]) -> Floats:
        """A weight, and its product with each misfit that ``Averaging`` takes."""
        mesh, patch = self.model.mesh, max(self.patches, key=len)
        best: Floats = np.zeros(1)
        stress = None
        for each in stresses:
            if Kind.of(patch.element, each.location).may_be_averaged:
                principal = principal_stresses(by_component(each.values, 1.0))
                highest = np.maximum(principal[0], -principal[2] / 10)
                peaks = greatest(mesh, patch, highest, each.location)
                best, stress = (peaks, each) if peaks.max() > best.max() else (best, stress)
        if stress is None:
            return np.zeros(4)
        rows, weights = sampled(patch.size * (best / best.max()) ** _TYPICAL_MODULUS)
        kind = Kind.of(patch.element, stress.location)
        around = self.loan.neighbourhoods(kind, self.incidence, patch.parents[rows])
        values = around.values(stress)
        misfits = [moved_fit(around, values, way).misfit / best[rows] for way in (0.0, 0.5, 1.0)]
        return np.append(weights.sum(), misfits @ weights) * best.max() ** _TYPICAL_MODULUS

    def means(
        self, stresses: Sequence[Field], averaging: Averaging, labels: Integers
    ) -> list[Floats]:
        """For each stress, the mean of what the cells give at each labelled node."""
        mesh = self.model.mesh
        sums: list[Floats] = [np.zeros((len(labels), 6)) for _ in stresses]
        counts = np.zeros(len(labels))
        batches = [it.where(part) for it in self.patches for part in slices(len(it), _BATCH)]
        work = partial(self._at_nodes, stresses, averaging)
        for batch, found in zip(batches, in_parallel(work, batches), strict=True):
            nodes, which = np.unique(labels[batch.nodes(mesh).ravel()], return_inverse=True)
            counts[nodes] += np.bincount(which)
            for total, values in zip(sums, found, strict=True):
                total[nodes] += np.transpose(
                    [np.bincount(which, it) for it in values.reshape(-1, 6).T]
                )
        for stress, total in zip(stresses, sums, strict=True):
            total /= np.maximum(counts, 1)[:, None]
            for _ in range(_SHARPENINGS if stress.location == "cell" else 0):
                total += self._left_out(stress, total, labels) / np.maximum(counts, 1)[:, None]
        return sums

    def _left_out(self, stress: Field, means: Floats, labels: Integers) -> Floats:
        """At each node, the sum of what the ``means`` lack of the values of the cells around it."""
        lacking = np.zeros_like(means)
        for patch in self.patches:
            if Kind.of(patch.element, "cell") is Kind.CELLS_OF_SIMPLICES:
                continue  # What they lack is scatter.
            shares = self.incidence.centres[patch.element.vtk_type, : len(patch.local)]
            nodes = labels[patch.nodes(self.model.mesh)]
            for component in range(6):
                fitted = means[nodes[:, : len(shares)], component] @ shares
                rest = np.repeat(stress.values[patch.parents, component] - fitted, nodes.shape[1])
                lacking[:, component] += np.bincount(nodes.ravel(), rest, len(means))
        return lacking

    def _at_nodes(
        self, stresses: Sequence[Field], averaging: Averaging, patch: Patch
    ) -> list[Floats]:
        """Each stress by cell, node and component."""
        mesh, found, known = self.model.mesh, [], {}
        slots = mesh.offsets[patch.parents, None] + patch.local
        nodes = mesh.connectivity[slots]
        for stress in stresses:
            kind = Kind.of(patch.element, stress.location)
            if not kind.by_cell:
                own = stress.values[nodes if stress.location == "node" else slots]
                if not (kind.may_be_averaged and averaging.share):
                    found.append(own)
                    continue
            if kind not in known:
                known[kind] = self.loan.neighbourhoods(kind, self.incidence, patch.parents)
            around = known[kind]
            values, places = around.values(stress), around.local(mesh.points[nodes])
            if not kind.by_cell:
                still, moved = (moved_fit(around, values, way).at(places) for way in (0.0, 1.0))
                found.append(own + kind.loss_regained * averaging.share * (moved - still))
                continue
            # In linear simplices the scatter is such that the higher degree alone overshoots.
            degrees = (1, 2) if kind is Kind.CELLS_OF_SIMPLICES else (3,)
            fits = [PatchFit.of(around.places, around.weights, values, it) for it in degrees]
            found.append(np.mean([each.at(places) for each in fits], axis=0))
        return found

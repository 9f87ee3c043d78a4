"""Quantities of the worst-lying flaw, found at the nodes of each cell."""

from collections.abc import Callable

import numpy as np

from reliability_kernel.arrays import Booleans, Floats
from reliability_kernel.integration.loading import PointStates
from reliability_kernel.laws.population import Population
from reliability_kernel.life.points import PointHistories
from reliability_kernel.life.schedule import Schedule
from reliability_kernel.meshes.nodes import least, one_node_each, rows_used
from reliability_kernel.meshes.sampling import Samples, node_points
from reliability_kernel.progress import Progress, stage
from reliability_kernel.risk.analysis import Analysis
from reliability_kernel.threads import in_parallel, slices

_BATCH = 1024
_GLANCING_ORDER = 2


def least_by_cell(
    analysis: Analysis,
    population: Population,
    schedule: Schedule,
    stress_by_cell: Floats,
    quantity: Callable[[PointHistories], Floats],
    progress: Progress,
    wanted: Booleans | None = None,
    glance: bool = False,
) -> Floats:
    """The least ``quantity`` where each ``wanted`` cell holds the population; elsewhere infinite.

    A ``glance`` takes a node or so of each cell, and few planes, so the true least may be lower.
    """
    mesh, patches = analysis.model.mesh, analysis.patches(population)
    if wanted is not None:
        patches = [it for each in patches if len(it := each.where(wanted[each.parents]))]
    by_cell = np.full(mesh.cell_count, np.inf)
    if not patches:
        return by_cell
    loading, history = analysis.history(population, schedule, stress_by_cell)
    if glance:
        history = history.at_order(_GLANCING_ORDER)
    batch = max(16, _BATCH // len(schedule.states) * 2)

    def evaluate(states: PointStates) -> Floats:
        return np.concatenate([quantity(points) for _, points, *_ in history.batches(states)])

    def gathered(work: Callable[[slice], Floats], parts: list[slice], report: Progress) -> Floats:
        found = []
        for each in in_parallel(work, parts):
            found.append(each)
            report(len(found) / len(parts))
        return np.concatenate(found)

    at_nodes = None
    if loading.nodal:
        at_nodes = np.full(len(mesh.points), np.inf)
        nodes = np.flatnonzero(one_node_each(mesh, patches) if glance else rows_used(mesh, patches))
        at_nodes[nodes] = gathered(
            lambda part: evaluate(loading.at_nodes(nodes[part])),
            slices(len(nodes), batch),
            progress,
        )
    marks = np.cumsum([0, *map(len, patches)]) / sum(map(len, patches))
    for number, patch in enumerate(patches):
        rule = node_points(patch.element)
        if glance or loading.even:
            rule = rule.part(slice(0, 1))

        def by_piece(part: slice) -> Floats:
            states = loading.at(Samples(mesh, patch.where(part), rule))  # noqa: B023
            return evaluate(states).reshape(len(rule), -1).min(axis=0)  # noqa: B023

        if at_nodes is None:
            report = stage(progress, *marks[number : number + 2])
            found = gathered(by_piece, slices(len(patch), max(1, batch // len(rule))), report)
        else:
            found = least(mesh, patch, at_nodes)
        by_cell[patch.parents] = np.minimum(by_cell[patch.parents], found)
    return by_cell

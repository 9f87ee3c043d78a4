"""What a proof test or an inspection costs, and what it assures."""

import math
from dataclasses import dataclass, replace

import numpy as np

from reliability_kernel.arrays import Floats
from reliability_kernel.errors import InputError
from reliability_kernel.life.properties import grows_with_time
from reliability_kernel.life.schedule import Phase, Schedule
from reliability_kernel.life.worst_flaw import assured_blocks
from reliability_kernel.progress import Progress, stage
from reliability_kernel.risk.analysis import Analysis
from reliability_kernel.risk.at_nodes import least_by_cell
from reliability_kernel.risk.results import PieceRisk
from reliability_kernel.risk.summary import Summary

# A flaw under less than this share of the peak stress would have to be 10,000 times the size of
# the critical one there. Without such a floor, rounding noise would leave no life assured.
_UNLOADED = 0.01
# A held load counts as blocks of this length, short enough for their number to be a time.
_INSTANT = 1e-9
_FOREVER = 1e100
# For progress: the work of the sample, and of a cell's assured life, beside scouting a cell.
_SAMPLING_WORK, _LIFE_WORK = 500_000, 10


@dataclass(frozen=True, eq=False)
class Screening:
    """A part that is inspected or proof tested before service, as ``assess_screening`` gives it.

    Attributes
    ----------
    survivors
        The risk of the parts that pass.
    unscreened
        What the risk would have been without the screening.
    lost
        The risk in the proof test itself, if there is one.
    assured_life
        For each cell, the time that even the weakest survivor lasts there. It is None if the card
        has no law of growth.
    in_cycles
        Whether that life is a number of cycles, and not a time.
    tested
        Where the risk of ``lost`` lies.

    Examples
    --------
    >>> model = read_model("valve.vtu", axisymmetric="y")
    >>> material = ck.Material([ck.Population(modulus=10, scale=1200, criterion="pia")])
    >>> screening = ck.assess_screening(model, material, ck.Service(proof=ck.Proof(factor=1.2)))
    >>> screening.survivors.summary.failure_probability  # No crack grows, so all of them hold.
    0.0
    """

    survivors: PieceRisk
    unscreened: PieceRisk
    lost: Summary | None
    assured_life: Floats | None
    in_cycles: bool
    tested: PieceRisk | None = None

    def __repr__(self) -> str:
        summaries = {
            "survivors": self.survivors.summary,
            "unscreened": self.unscreened.summary,
            "lost": self.lost,
        }
        shown = [
            f"{name} P={summary.failure_probability:.3g}"
            for name, summary in summaries.items()
            if summary is not None
        ]
        if self.minimum_life is not None:
            shown.append(f"minimum_life={self.minimum_life:.3g}")
        return f"Screening({', '.join(shown)})"

    @property
    def unprotected(self) -> Floats:
        """For each cell, the share of its risk that the screening leaves: 1 where it is no help."""
        before, after = self.unscreened.cells.risk, self.survivors.cells.risk
        return np.divide(after, before, out=np.zeros_like(before), where=before > 0)

    @property
    def minimum_life(self) -> float | None:
        """The least of ``assured_life``."""
        return None if self.assured_life is None else float(self.assured_life.min(initial=np.inf))


def screen_piece(analysis: Analysis, progress: Progress | None = None) -> Screening:
    """The screening of one piece of a part; its summaries are yet to be combined."""
    schedule = analysis.schedule
    if not schedule.screened:
        raise InputError("The service has no proof test and no inspection. Add one.")
    unscreened = analysis.assess(schedule.unscreened(), stage(progress, 0, 0.03))
    tested = None
    if schedule.proof.legs:
        tested = analysis.assess(schedule.proof_alone(), stage(progress, 0.03, 0.06))
    in_cycles = schedule.growth and schedule.service[0].cyclic and not schedule.duration
    block = _block_of_life(analysis, in_cycles)
    blocks = np.full(analysis.model.mesh.cell_count, math.inf if block else 0.0)
    # One untested flaw leaves a cell no life, and under another load pattern a glance finds most.
    if block:
        _lower(blocks, analysis, block, unscreened, stage(progress, 0.06, 0.15), glance=True)
    sampling = _SAMPLING_WORK + len(blocks)
    end = 0.15 + 0.85 * sampling / (sampling + _LIFE_WORK * np.count_nonzero(blocks))
    survivors, life = analysis.assess(schedule, stage(progress, 0.15, end)), None
    if block:
        _lower(blocks, analysis, block, unscreened, stage(progress, end, 1), glance=False)
        blocks[blocks > _FOREVER] = math.inf
        life = np.floor(blocks) * (1.0 if in_cycles else block.block_time)
        life = life if schedule.steady_load is None else np.where(blocks < 2, 0.0, life)
    lost = None if tested is None else tested.summary
    return Screening(survivors, unscreened, lost, life, in_cycles, tested)


def _block_of_life(analysis: Analysis, in_cycles: bool) -> Phase | None:
    """The part of the service whose repeats the assured life counts, if there is such a life."""
    schedule = analysis.schedule
    if not in_cycles and not all(map(grows_with_time, analysis.material.populations)):
        return None
    if (load := schedule.steady_load) is not None:
        return Schedule.held_phase(load, _INSTANT)
    block = replace(schedule.block, repeats=1.0)
    return block if block.block_time or in_cycles else None


def _lower(
    blocks: Floats,
    analysis: Analysis,
    block: Phase,
    unscreened: PieceRisk,
    progress: Progress,
    glance: bool,
) -> None:
    """Bring each cell's ``blocks`` down to the repeats of ``block`` that its weakest flaw lasts."""
    to_card = analysis.model.units.stress_factor(analysis.material.units)
    floor = _UNLOADED * max(unscreened.summary.peak_stress, 0.0) * to_card
    marks = analysis.progress_marks()
    for number, population in enumerate(analysis.material.populations):
        found = least_by_cell(
            analysis,
            replace(population, exposure=None),  # Healing only lengthens the life.
            replace(analysis.schedule, service=(block,)).for_population(population),
            unscreened.cells.max_principal_stress,
            lambda points: assured_blocks(points, floor),
            stage(progress, *marks[number : number + 2]),
            blocks > 0,
            glance,
        )
        np.minimum(blocks, found, out=blocks)

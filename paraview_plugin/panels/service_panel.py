"""The properties that say what a part goes through in service, for every filter with a life."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from paraview_plugin.datasets.choices import ModelChoices
from paraview_plugin.datasets.time_steps import (
    TimeSteps,
    input_steps,
    input_times,
    snapshot,
    time_of,
)
from paraview_plugin.framework.flags import Flag
from paraview_plugin.framework.properties import ArrayChoice, Choice, Number, Switch, Text
from paraview_plugin.panels.model_panel import ModelPanel
from reliability_kernel.errors import InputError
from reliability_kernel.life.durations import parse_time
from reliability_kernel.life.service import Service, parse_loads
from reliability_kernel.units import SECONDS

if TYPE_CHECKING:
    from reliability_kernel.study.solved_model import OtherSteps, SolvedModel

STEADY, STEPPED, TIME_STEPS = "Steady", "Stepped", "Time steps"
LINEAR, SQUARED = "Linear", "Speed squared"
NONE = "None"
_READING = 0.25


class ServicePanel(ModelPanel):
    """A filter on a solved model that is loaded for a time."""

    loading = Choice(
        """Steady is the stress at the time shown. Stepped multiplies it by a list of factors. Time
        steps takes all the input's steps as a history, whatever time is shown.""",
        (STEADY, STEPPED, TIME_STEPS),
        group="Service",
        flag=Flag(
            "--history",
            help="take the model's time steps as the load; in s, or the fourth unit of --units",
            value=TIME_STEPS,
            excludes=["--loads", "--step"],
        ),
    )
    stepped_loads = Text(
        "Load factors that are held ('1.2 for 10min') or ramped ('0 to 1 in 30s'), in turn.",
        placeholder="e.g. 0 to 1 in 30s, 1 for 8h",
        group="Service",
        when={"loading": STEPPED},
        flag=Flag(
            "--loads",
            "LIST",
            help="stepped load factors: '0 to 1 in 30s, 1 for 8h'",
            sets={"loading": STEPPED},
        ),
    )
    time_unit = Choice(
        "The unit of the input's time steps, and of the lives in tables and arrays.",
        tuple(SECONDS),
        group="Service",
    )
    service_time = Text(
        """How long the part serves, with a unit: s, min, h, d, w or y. Stepped loads or time steps
        repeat until then. Left empty, a steady load lasts an instant, and the others run once.""",
        placeholder="none; e.g. 1000h",
        group="Service",
        flag=Flag("--time", if_empty="The time is empty. Write it as 1000h, 30y, 15min or 0.5s."),
    )
    cycles = Number(
        "The count of times that a steady load is applied, or the steps are run; 0 for no cycling.",
        0.0,
        group="Service",
        advanced=True,
        flag=Flag("--cycles", "N", if_empty="The number of cycles is 0. Give 1 or more."),
    )
    stress_ratio = Number(
        "The least stress of a cycle over the greatest, without unit, from -1 to 1.",
        0.0,
        group="Service",
        advanced=True,
        when={"loading": STEADY},
        flag=Flag(
            "--stress-ratio",
            "R",
            default=None,
            needs=["--cycles"],
            excludes=["--history", "--loads"],
        ),
    )
    no_crack_growth = Switch(
        """Take fast fracture over the whole service, each flaw at its worst moment. The material
        then needs no n and B. Where cracks do grow, the true risk is higher.""",
        False,
        group="Service",
        advanced=True,
        flag="--no-growth",
    )
    load_factor = Number(
        "What the load is multiplied by, without unit.", 1.0, group="Service", flag="--load-factor"
    )
    load_law = Choice(
        "Whether the stress goes with each load factor, or with its square, as with a speed.",
        (LINEAR, SQUARED),
        group="Service",
        advanced=True,
        flag=Flag(
            "--speed-squared", help="the stress goes with each factor's square", value=SQUARED
        ),
    )
    fixed_stress_array = ArrayChoice(
        """A stress that is added and that no factor scales, such as a thermal stress. Stress Array
        is then the rest, such as the centrifugal stress, and not the total.""",
        NONE,
        group="Service",
        advanced=True,
        flag=Flag("--fixed-stress", "ARRAY"),
    )

    # Set outside a pipeline, where the input has no steps of its own.
    file_steps: TimeSteps | None = None
    named_step: int | None = None
    # The input's other steps, and what they were read from: they outlast a change of the time.
    _others: "tuple[object, OtherSteps] | None" = None

    def RequestInformation(self, request: Any, inInfo: Any, outInfo: Any) -> int:
        # An output without times is not asked for again when the time shown changes.
        for port in range(len(self.outputs) if self.loading == TIME_STEPS else 0):
            outInfo.GetInformationObject(port).Remove(Pipeline.TIME_STEPS())
            outInfo.GetInformationObject(port).Remove(Pipeline.TIME_RANGE())
        return 1

    def model_choices(self) -> ModelChoices:
        choices = super().model_choices()
        fixed = None if self.fixed_stress_array == NONE else self.fixed_stress_array
        units = replace(choices.units, time=self.time_unit)
        return replace(choices, units=units, fixed_stress=fixed)

    def service_choices(self) -> Service:
        """What the panel says, less its hidden values and all that needs the model."""
        self.check_choices("loading", "load_law")
        units = self.model_choices().units
        steps = parse_loads(self.stepped_loads, units) if self.loading == STEPPED else ()
        if self.loading == STEPPED and not steps:
            raise InputError("No stepped loads are given. Write them as '1.2 for 10min, 1 for 8h'.")
        return Service(
            time=parse_time(self.service_time, units) if self.service_time.strip() else None,
            steps=steps,
            cycles=self.cycles or None,
            stress_ratio=self.stress_ratio if self.loading == STEADY and self.cycles else 0.0,
            growth=not self.no_crack_growth,
        )

    def report_progress(self, fraction: float) -> None:
        """Of all that follows the reading, which for a history has a share of its own."""
        start = _READING * (self.loading == TIME_STEPS)
        super().report_progress(start + (1 - start) * fraction)

    def _report_reading(self, fraction: float) -> None:
        super().report_progress(_READING * fraction)

    def read_model(self, data: Any) -> "SolvedModel":
        """The first input, as one solution or as a history."""
        from paraview_plugin.formats.upstream import check_files, with_upstream

        check_files(self, 0)
        return with_upstream(self._read_solutions(data), self, 0, self.ranks)

    def _read_solutions(self, data: Any) -> "SolvedModel":
        from paraview_plugin.datasets.other_steps import among_named_steps
        from paraview_plugin.datasets.solutions import read_history, read_steady

        reader, choices, ranks = self.model_reader(), self.model_choices(), self.ranks
        if self.loading == TIME_STEPS:
            with input_steps(self, 0, ranks) as piped:
                # A dataset that has no time steps may have them in its arrays' names.
                whole = TimeSteps(1, lambda _: (0.0, data))
                steps = self.file_steps or (piped if piped.count else whole)
                return read_history(reader, steps, choices, ranks, self._report_reading)
        loads = " ".join(self.stepped_loads.split()) if self.loading == STEPPED else ""
        times = input_times(self, 0)
        data = snapshot(data) if len(times) > 1 else data  # Fetching a step moves the source.
        model = reader.kept(read_steady(reader, data, choices, ranks))
        model = among_named_steps(model.stating({"Stepped loads": loads}), data, choices)
        return self._among_steps(model, choices, times, time_of(data))

    def _among_steps(
        self, model: "SolvedModel", choices: ModelChoices, times: list[float], time: float | None
    ) -> "SolvedModel":
        """``model`` as one of the file's steps, or as the one at ``time`` among the input's."""
        from paraview_plugin.datasets.other_steps import as_one_step, read_other_steps

        if (steps := self.file_steps) is not None:
            others = read_other_steps(model, steps, choices) if self.named_step is None else None
            return as_one_step(model, self.named_step, steps.count, others)
        time = next((each for each in self.ranks.gather(time) if each is not None), None)
        if len(times) < 2 or time is None:
            return model
        executive: Any = self.GetInputConnection(0, 0).GetProducer().GetExecutive()
        basis = executive.__this__, executive.GetPipelineMTime(), times, choices
        if self._others is None or self._others[0] != basis:
            with input_steps(self, 0, self.ranks) as piped:
                self._others = basis, read_other_steps(model, piped, choices)
        shown = min(range(len(times)), key=lambda index: abs(times[index] - time))
        return as_one_step(model, shown, len(times), self._others[1])

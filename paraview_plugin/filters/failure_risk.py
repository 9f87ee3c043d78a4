"""The Failure Risk filter."""

from contextlib import suppress
from functools import partial
from typing import Any

from paraview_plugin.framework.algorithms import Outcome
from paraview_plugin.framework.colouring import RISK_DECADES
from paraview_plugin.framework.flags import Flag
from paraview_plugin.framework.ports import CAPTION, HIDDEN, SAME_AS_INPUT, WHOLE, Output
from paraview_plugin.framework.properties import Choice, Number, Numbers, Switch
from paraview_plugin.outputs.risk_summary import summary_json, summary_table, summary_text
from paraview_plugin.panels.study_panel import ConfidencePanel
from reliability_kernel.errors import InputError
from reliability_kernel.study.answers import LIFE, LOAD, PROOF, Questions

_NO_TARGET = "Design factors need the allowed failure probability. Add --target."


def _reference_sizes(text: str) -> dict[str, Any]:
    try:
        sizes = [float(each) for each in text.split(",")]
    except ValueError:
        raise InputError(
            f"Cannot read the reference sizes {text!r}. Write them as 8600 or 8600,1700,0."
        ) from None
    return {"reference_sizes": (*sizes, *[0.0] * (3 - len(sizes)))}


class FailureRisk(ConfidencePanel):
    """How likely a ceramic part is to break, and where, from its solved stress field.

    Gives the mesh and its free surface with the risk on them, a table of the totals, a caption
    for the view, and the whole part.
    """

    outputs = (
        Output("Mesh", SAME_AS_INPUT),
        Output("Surface", "vtkUnstructuredGrid", view=HIDDEN),
        Output("Summary", "vtkTable", view=HIDDEN),
        Output("Caption", "vtkTable", look=CAPTION),
        Output("Part", "vtkUnstructuredGrid", view=HIDDEN, look=WHOLE),
    )
    scene_properties = ("build_part",)
    # ParaView would draw only the outline of an image or a structured grid.
    hints = '<RepresentationType view="RenderView" type="Surface" port="0"/>'

    design_factors = Switch(
        """Check the part against the target probability with a design strength and the factors K1
        (safety), beta (stress distribution) and gamma (size).""",
        False,
        group="Design",
        advanced=True,
        flag=Flag("--design-factors", needs=["--target"], if_unmet=_NO_TARGET),
    )
    reference_sizes = Numbers(
        """The volume, area and edge length of the tensile specimen behind the design strength, in
        the model's length unit. 0 stands for the card's unit size.""",
        (0.0, 0.0, 0.0),
        group="Design",
        advanced=True,
        when={"design_factors": True},
        flag=Flag(
            "--reference-sizes",
            "V,A,L",
            read=_reference_sizes,
            sets={"design_factors": True},
            needs=["--target"],
            if_unmet=_NO_TARGET,
        ),
    )

    target_probability = Number(
        """A failure probability, as a fraction such as 1e-6, for which to find the allowable load
        factor, the allowable life and the required proof factor; 0 for none.""",
        0.0,
        group="Design",
        flag=Flag(
            "--target",
            "P",
            if_empty="The target is 0. Give a failure probability above 0 and below 1.",
        ),
    )
    solve_for = Choice(
        "Which of those to find. Each takes several integrations, and the proof factor most.",
        ("All", LOAD, LIFE, PROOF),
        group="Design",
        advanced=True,
        flag=Flag(
            "--solve-for",
            help="find only one of those",
            default=None,
            choices={"load": LOAD, "life": LIFE, "proof": PROOF},
            needs=["--target"],
        ),
    )
    critical_flaw_size = Switch(
        "Add the size of the smallest flaw that fails in service. The card needs a toughness.",
        False,
        group="Risk",
        advanced=True,
        flag="--critical-flaw-size",
    )
    decades = Number(
        "The count of powers of ten that Log10RiskDensity spans, down from its highest value.",
        RISK_DECADES,
        group="Risk",
        advanced=True,
    )
    build_part = Switch(
        """Fill the Part output even if it is large. Showing that output, or applying a filter to
        it, turns this on.""",
        False,
        group="Risk",
        advanced=True,
    )

    # The last result, as the command line prints it with --json.
    totals: dict[str, Any] | None = None

    def compute(self, *inputs: Any) -> Outcome:
        from paraview_plugin.outputs.factors import factors_json, factors_text
        from paraview_plugin.outputs.risk_datasets import mesh_output, surface_output
        from paraview_plugin.outputs.risk_scene import risk_scene
        from paraview_plugin.outputs.runs import Run, attach_run

        self.totals = None
        if not 0 < self.decades <= 300:
            raise InputError(f"Decades is {self.decades:g}. Give a number above 0, such as 6.")
        questions = self.questions()
        study = self.read_study(*inputs)
        part = study.answer(questions, self.report_progress)
        totals, text = summary_json(part), summary_text(part)
        factors = None
        if self.design_factors:
            factors = study.part.design_factors(
                part.summary, questions.target, self.reference_sizes
            )
            totals["design_factors"] = factors_json(factors)
            text += f"\n{factors_text(factors, part.summary.units)}"
        mesh = mesh_output(part, self.decades, private=True)
        attach_run(mesh, Run.of(self, study, part, totals, factors or ()))
        datasets = (mesh, surface_output(part, self.decades), summary_table(part))
        self.totals = totals
        return Outcome(datasets, text, part.warnings, partial(risk_scene, part, mesh, self.decades))

    def questions(self) -> Questions:
        """What the panel asks beyond the risk."""
        unknowns: tuple[str, ...] = ()
        if self.target_probability:
            self.check_choices("solve_for")
            unknowns = (LOAD, LIFE, PROOF) if self.solve_for == "All" else (self.solve_for,)
        return Questions(
            self.target_probability,
            unknowns,
            self.confidence or None,
            self.resamples,
            self.critical_flaw_size,
        )

    def stand_in(self, *inputs: Any) -> Any:
        # ParaView chooses the colouring once, at the first Apply, which often fails for want of a
        # material. After an empty output, the next Apply would show no contours.
        from paraview_plugin.outputs.risk_datasets import blank_output

        with suppress(InputError):
            return blank_output(inputs[0])
        return None

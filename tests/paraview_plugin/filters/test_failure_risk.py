"""Failure Risk on the plain vtk package."""

import math
from dataclasses import replace

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkTable

from paraview_plugin.filters.failure_risk import FailureRisk
from paraview_plugin.outputs.risk_summary import error_text
from reliability_kernel import InputError, assess, write_card
from reliability_kernel.errors import Cancelled
from tests.blocks import bend_bar, block, flaws, tensors
from tests.vtk_models import EVERY_SITE, PULL, PULLED_RISKS, box, cell_values, run, stressed

TYPED = {"volume_modulus": 10.0, "volume_scale": 900.0}


def test_the_outputs_agree_with_the_closed_form():
    result = run(stressed(box(counts=(8, 1, 1))), decades=4.0)
    ends = np.linspace(0, 1, 9)
    shares = np.diff(ends**11)
    assert cell_values(result.mesh, "RiskShare") == pytest.approx(shares, abs=1e-5)
    assert cell_values(result.mesh, "Risk") == pytest.approx(48 * PULL * shares, abs=1e-7)
    density = cell_values(result.mesh, "RiskDensity")
    assert density == pytest.approx(48 * PULL * shares, abs=1e-7)  # Each cell has volume 1.
    logarithm = np.log10(np.maximum(density, density.max() / 1e4))
    assert cell_values(result.mesh, "Log10RiskDensity") == pytest.approx(logarithm)
    assert cell_values(result.mesh, "MaxPrincipalStress") == pytest.approx(450 * ends[1:])
    contours = result.mesh.GetPointData().GetScalars()
    assert contours.GetName() == "Log10RiskDensity"
    assert contours.GetRange() == pytest.approx((logarithm.min(), logarithm.max()))
    assert result.mesh.GetPointData().HasArray("Stress")

    assert result.surface.GetNumberOfCells() == 34
    surface_risk = cell_values(result.surface, "Risk").sum()
    assert surface_risk == pytest.approx(PULLED_RISKS["surface"], rel=1e-4)

    names = [
        result.table.GetValue(row, 0).ToString() for row in range(result.table.GetNumberOfRows())
    ]
    values = dict(zip(names, vtk_to_numpy(result.table.GetColumnByName("Value")), strict=True))
    probability = -math.expm1(-48 * PULL)
    assert values["Failure probability"] == pytest.approx(probability, rel=1e-4)
    assert values["Share: surface"] == pytest.approx(0.5, rel=1e-4)
    assert values["Effective size: volume"] == pytest.approx(8 / 11, rel=1e-4)
    assert {"Mesh check", "Stress", "Component order", "Temperature"} <= set(names)
    assert f"Failure probability: {probability:.4g}" in result.text
    assert "surface: 50.0 %" in result.text
    assert "Mesh: converged" in result.text and "Warning" not in result.text
    assert result.totals["mesh_check"]["risk_range"] == pytest.approx([48 * PULL] * 2, rel=1e-3)
    assert cell_values(result.mesh, "MeshError").max() < 1e-3


def test_typed_card_and_input_materials_agree(tmp_path):
    write_card(EVERY_SITE, tmp_path / "card.toml")
    typed = {
        f"{site}_{key}": value
        for site in PULLED_RISKS
        for key, value in [("modulus", 10), ("scale", 900)]
    }
    exact = pytest.approx(PULLED_RISKS, rel=1e-4)
    assert run(stressed(box()), None, **typed).risks == exact
    assert run(stressed(box()), None, material_card=str(tmp_path / "card.toml")).risks == exact
    overruled = run(stressed(box()), volume_modulus=3.0)
    assert overruled.risks == exact
    assert overruled.warned("The Material input is used")


def test_a_typed_criterion_gives_the_reference_density():
    cube = stressed(
        block("hex8", (0, 0, 0), (1, 1, 1), (1, 1, 1)), lambda p: tensors(len(p), xx=900, zz=-900)
    )
    shetty = {"criterion": "shetty", "shear_constant": 0.82}
    assert run(cube, None, **TYPED, **shetty).totals["risk"] == pytest.approx(5.77042, rel=1e-3)
    hidden = shetty | {
        "criterion": "energy-release",
        "volume_crack": "penny",
        "poisson_ratio": 0.25,
    }
    assert run(cube, None, **TYPED, **hidden).totals["risk"] == pytest.approx(3.66728, rel=1e-3)


def test_model_units_do_not_change_the_typed_material():
    in_si = stressed(
        block("hex8", (0, 0, 0), (4e-3, 2e-3, 1e-3), (2, 1, 1)),
        lambda points: tensors(len(points), xx=450e6 * points[:, 0] / 4e-3),
    )
    result = run(in_si, None, length_unit="m", stress_unit="Pa", **TYPED)
    assert result.totals["risk"] == pytest.approx(8 * PULL, rel=1e-4)
    assert not result.warned("unit")
    wrong = run(in_si, None, **TYPED)
    assert wrong.warned("length unit")
    assert wrong.warned("stress unit")


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({}, "No material is given"),
        ({"volume_modulus": 10.0}, "scale is 0"),
        ({"surface_scale": 900.0}, "modulus is 0"),
        (TYPED | {"criterion": "shetty"}, "needs shear_constant"),
        (TYPED | {"criterion": "max-tensile", "volume_crack": "penny"}, "needs poisson_ratio"),
        (TYPED | {"model_type": "axisymmetric"}, "Did you mean 'Axisymmetric'"),
        (TYPED | {"model_type": "Plane"}, "thickness is 0"),
    ],
)
def test_no_default_stands_in_for_what_was_not_entered(typed, message):
    with pytest.raises(InputError, match=message):
        run(stressed(box()), None, **typed)


def test_a_table_that_is_no_material_does_not_fall_back_on_the_panel():
    with pytest.raises(InputError, match="holds no material"):
        FailureRisk(**TYPED).run(stressed(box()), vtkTable())


def test_symmetry_copies_cuts_and_load_factor():
    result = run(
        stressed(box()),
        flaws("volume", "surface"),
        symmetry_planes="z=0",
        cut_planes="y=0,y=2",
        copies=3,
        load_factor=1.1,
    )
    risk = 6 * 8 * PULL * 1.1**10
    assert result.risks == pytest.approx({"volume": risk, "surface": risk}, rel=1e-3)


def test_the_compression_rule():
    squeezed = stressed(box(), lambda p: tensors(len(p), xx=300, yy=-2000 * (p[:, 0] > 0.5)))
    material = flaws("volume", criterion="shetty", shear_constant=0.82)
    kept = run(squeezed, material, tolerance=0.01)
    dropped = run(squeezed, material, tolerance=0.01, drop_compressive=True)
    assert kept.warned("compression")
    assert 0 < dropped.totals["risk"] < kept.totals["risk"] / 100


def test_progress_rises_and_a_cancelled_run_leaves_nothing():
    risk, seen = FailureRisk(**TYPED), []
    risk.AddObserver("ProgressEvent", lambda *_: seen.append(risk.GetProgress()))
    risk.run(stressed(box()))
    assert seen == sorted(seen)
    assert len(set(seen)) > 2
    stopper = risk.AddObserver(
        "ProgressEvent", lambda *_: risk.GetProgress() > 0 and risk.SetAbortExecute(1)
    )
    risk.load_factor = 2.0
    with pytest.raises(Cancelled):
        risk.run()
    assert risk.GetOutputDataObject(0).GetNumberOfCells() == 0
    assert risk.GetOutputDataObject(2).GetNumberOfRows() == 0
    assert risk.totals is None
    assert "cancelled" in risk.result
    risk.RemoveObserver(stopper)
    risk.load_factor = 1.0
    risk.run()
    assert risk.totals["risk"] == pytest.approx(8 * PULL, rel=1e-3)


@pytest.mark.parametrize(
    ("risk", "text"), [(1e-24, "not sought, at so small a risk"), (1e-9, "170 %")]
)
def test_a_wide_integration_error_is_worded_plainly(risk, text):
    summary = assess(bend_bar(), flaws("volume")).summary
    left = replace(summary.populations[0], risk=risk, error=1.7 * risk)
    assert error_text(replace(summary, populations=(left,), screened=True)) == text

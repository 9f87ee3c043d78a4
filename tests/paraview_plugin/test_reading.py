"""From Python, ``read_model`` and ``Study`` give what the command gives."""

import inspect
import json
import math
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import pyvista

import reliability_kernel as ck
from paraview_plugin import read_model
from paraview_plugin.commands.main import build_parser, main
from paraview_plugin.formats.result_files import open_result
from tests.compatibility.interface import EXAMPLES

VALVE = EXAMPLES / "valve" / "valve.vtu"
FLAWS = {"modulus": 10, "scale": 900, "criterion": "pia"}
AGING = ck.Material([ck.Population(**FLAWS, crack_exponent=20, crack_constant=500, toughness=190)])

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ck.write_card(AGING, "card.toml")


@pytest.fixture
def command(capsys):
    def run(line):
        assert main([*shlex.split(line), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def cube(stress=300.0, **arrays):
    """10 mm a side in 8 cells, pulled along x."""
    grid = pyvista.ImageData(dimensions=(3, 3, 3), spacing=(5, 5, 5)).cast_to_unstructured_grid()
    for name, value in {"Stress": stress, **arrays}.items():
        grid.cell_data[name] = np.tile([float(value), 0, 0, 0, 0, 0], (8, 1))
    return grid


def series(*stresses):
    for index, stress in enumerate(stresses):
        cube(stress).save(f"{index}.vtu")
    sets = "".join(f'<DataSet timestep="{at}" file="{at}.vtu"/>' for at in range(len(stresses)))
    Path("run.pvd").write_text(
        f'<VTKFile type="Collection"><Collection>{sets}</Collection></VTKFile>'
    )
    return "run.pvd"


def test_a_pyvista_mesh_has_the_closed_form_and_comes_back_as_one():
    grid = cube()
    study = ck.Study(read_model(grid), AGING)
    grid.cell_data["Stress"] *= 2  # The model is of the mesh as it was read.
    result = study.assess()
    assert result.summary.risk == pytest.approx(1000 * (300 / 900) ** 10)
    assert result.warnings == ()
    assert study.allowable_load(1e-6) == pytest.approx(3 * 1e-9**0.1, rel=2e-4)
    mesh = result.dataset()
    assert isinstance(mesh, pyvista.UnstructuredGrid)
    assert mesh.cell_data["Risk"].sum() == pytest.approx(result.summary.risk)
    assert "Risk" not in grid.cell_data


def test_every_answer_is_that_of_the_command(command):
    found = command(
        f"risk {VALVE} --axisymmetric y --material card.toml --time 1h --target 1e-6 --hot-spots "
        "--design-factors --critical-flaw-size"
    )
    study = ck.Study(read_model(VALVE, axisymmetric="y"), "card.toml", ck.Service(time=3600))
    result = study.assess()
    assert result.failure_probability == found["failure_probability"]
    assert list(result.notes) == found["notes"]
    assert study.allowable_load(1e-6) == found["allowable_load_factor"]
    assert study.allowable_life(1e-6) == found["allowable_life"]
    assert study.required_proof(1e-6) == found["required_proof_factor"]
    assert study.critical_flaw_size().min() == found["critical_flaw_size"]
    assert study.hot_spots().spots[0].share == found["hot_spots"][0]["share"]
    assert study.design_factors(1e-6)[0].utilisation == found["design_factors"][0]["utilisation"]


def test_a_curve_takes_numbers_and_a_data_frame():
    study = ck.Study(read_model(cube()), AGING)
    broken = pd.DataFrame({"Time (s)": [20.0, 300.0, 900.0]})
    curve = study.curve("time", range=(10, 1000), points=3, failures=broken)
    times, probabilities = list(curve.columns.values())[:2]
    risks = [1000 * 3.0**-10 * (1 + 300**2 * time / 500) ** (10 / 18) for time in times]
    assert times == pytest.approx([10, 100, 1000])
    assert probabilities == pytest.approx([-math.expm1(-risk) for risk in risks], rel=2e-3)
    assert curve.findings[0] == "Measured: 3 failures"
    assert len(curve.plot().axes[0].lines) == 2


@pytest.mark.parametrize(
    ("flags", "keywords", "service"),
    [
        ("--history", {"history": True}, None),
        ("--step 0 --symmetry x=0 --copies 2", {"step": 0, "symmetry": "x=0", "copies": 2}, None),
        ("--units m,Pa,K --exclude x>5", {"units": "m,Pa,K", "exclude": ["x>5"]}, None),
        ("--step 1 --proof 0.vtu", {"step": 1, "proof": "0.vtu"}, None),
        (
            "--step 1 --proof run.pvd --proof-step 0 --proof-factor 1.1 --time 9s",
            {"step": 1, "proof": "run.pvd", "proof_step": 0},
            ck.Service(time=9, proof=ck.Proof(factor=1.1)),
        ),
    ],
)
def test_keywords_are_the_flags(command, flags, keywords, service):
    found = command(f"risk {series(250, 300, 100)} --material card.toml {flags}")
    result = ck.assess(read_model("run.pvd", **keywords), "card.toml", service)
    assert result.summary.risk == found["risk"] > 0
    assert list(result.warnings) == found["warnings"]


def test_no_keyword_is_without_its_flag():
    flags = vars(build_parser().parse_args(["risk", "model.vtu"]))
    assert set(inspect.signature(read_model).parameters) <= set(flags)


def test_a_fixed_stress_is_not_scaled():
    model = read_model(cube(100, Thermal=50), stress="Stress", fixed_stress="Thermal")
    result = ck.Study(model, AGING, load_factor=1.5, speed_squared=True).assess()
    assert result.summary.risk == pytest.approx(1000 * (275 / 900) ** 10)


def test_each_selection_has_its_material():
    weak = ck.Material([ck.Population(**FLAWS | {"scale": 600})])
    wanted = 500 * ((300 / 900) ** 10 + (300 / 600) ** 10)
    model = read_model(cube())
    result = ck.Study(model, {"": AGING, "x>5": weak}).assess()
    assert result.summary.risk == pytest.approx(wanted)
    assert sum(map(np.sum, result.population_risk.values())) == pytest.approx(wanted)
    half = {"half": ck.Field(np.arange(8) < 4, "cell")}
    bare = ck.Model(model.mesh, model.stress, regions=half)
    assert ck.assess(bare, {"half": weak, "": AGING}).summary.risk == pytest.approx(wanted)
    with pytest.raises(ck.InputError, match="have no material"):
        ck.Study(model, {"x>5": weak})


def test_a_bare_number_shows_the_warnings_of_its_study():
    study = ck.Study(read_model(cube(3e8)), AGING)
    with pytest.warns(UserWarning, match="Check the stress unit") as shown:
        study.allowable_load(0.5)
    assert {each.filename for each in shown} == {__file__}


def test_a_temperature_is_asked_for_only_where_it_matters():
    cooling = ck.Population(
        **FLAWS, crack_temperature=(20, 900), crack_exponent=(30, 20), crack_constant=(9, 9)
    )
    study = ck.Study(read_model(cube()), ck.Material([cooling]))
    assert study.assess().summary.risk == pytest.approx(1000 * 3.0**-10)
    with pytest.raises(ck.InputError, match="varies with temperature, and none was found"):
        study.allowable_life(0.5)


def test_what_a_notebook_shows_is_short():
    model = read_model(open_result(VALVE), axisymmetric="y")
    study = ck.Study(model, AGING)
    result = study.assess()
    for each in (model, study, result, result.summary, result.cells, study.hot_spots()):
        assert len(repr(each)) < 700 and " at 0x" not in repr(each)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: read_model(None), "`model` must be a file's path"),
        (lambda: read_model(np.zeros(3)), "`model`"),
        (lambda: read_model("none.vtu"), "no such file"),
        (lambda: read_model(cube(), step=1), "holds one step"),
        (lambda: read_model(cube(), history=True), "for a history"),
        (lambda: read_model(cube(), symmetry=0), "`symmetry`"),
        (lambda: read_model(cube(), units=None), "`units`"),
        (lambda: read_model(cube(), temperature=[20]), "`temperature`"),
        (lambda: read_model(cube(), proof_step=0), "need `proof`"),
        (lambda: ck.Study(cube(), AGING), "read_model"),
        (lambda: ck.Study(read_model(cube()), 5), "`material`"),
        (lambda: ck.Study(read_model(cube()), {1: AGING}), "selections"),
        (lambda: ck.Study(read_model(cube()), AGING, 3600), "`service`"),
        (lambda: ck.Study(read_model(cube()), AGING).allowable_load("1e-6"), "`target`"),
        (lambda: ck.Study(read_model(cube()), AGING).design_factors("1e-6"), "`target`"),
        (lambda: ck.Study(read_model(cube()), AGING).bounds(None), "`confidence`"),
        (lambda: ck.Study(read_model(cube()), AGING).curve("lode"), "Did you mean 'load'"),
        (lambda: ck.Study(read_model(cube()), AGING).curve(range=2), "`range`"),
        (lambda: ck.Study(read_model(cube()), AGING).hot_spots(1.5), "`count`"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(ck.InputError, match=message):
        call()


def test_neither_pandas_nor_pyvista_is_needed():
    script = f"""
import sys
sys.modules.update(pandas=None, pyvista=None, paraview=None)
import reliability_kernel as ck
from paraview_plugin import read_model
mesh = ck.assess(read_model({str(VALVE)!r}, axisymmetric="y"), "card.toml").dataset()
print(mesh.GetClassName())
"""
    assert "vtkUnstructuredGrid" in subprocess.check_output(
        [sys.executable, "-c", script], text=True
    )


def test_what_a_script_does_to_a_result_changes_no_other():
    model, material = read_model(VALVE, axisymmetric="y"), ck.Material([ck.Population(**FLAWS)])
    first = ck.Study(model, material).assess()
    shown = first.dataset()
    first.cells.size[:], first.cells.risk[:] = 1.0, 0.0
    assert ck.Study(model, material).assess().summary == first.summary
    assert shown.GetCellData().GetArray("Risk").GetRange()[1] > 0

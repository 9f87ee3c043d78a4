import gc
import json
import weakref

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersGeneral import vtkWarpVector

from paraview_plugin import read_model
from paraview_plugin.commands.main import main
from paraview_plugin.datasets.halo import extract
from paraview_plugin.datasets.materials import material_to_table
from paraview_plugin.filters.failure_risk import FailureRisk
from paraview_plugin.filters.hot_spots import HotSpots
from paraview_plugin.formats.result_files import open_result
from paraview_plugin.outputs.risk_datasets import shallow_copy
from paraview_plugin.outputs.runs import run_behind
from reliability_kernel import InputError, Study, write_card
from tests.blocks import flaws
from tests.planted import PEAKS, RISKS, SHARES, bar, two_peaks
from tests.vtk_models import add, cell_values, centres, multiblock, run, save, stressed


def assessed(dataset=None, **properties):
    dataset = dataset or stressed(bar(), two_peaks)
    return run(dataset, flaws("volume"), tolerance=1e-3, **properties).mesh


def cut_at(place):
    """The bar as two blocks, each with its own nodes."""
    mesh = bar()
    left = centres(mesh)[:, 0] < place
    one, other = (stressed(extract(mesh, cells), two_peaks) for cells in (left, ~left))
    return multiblock(left=one, right=other)


def column(table, name):
    return vtk_to_numpy(table.GetColumnByName(name))


def test_the_outputs_tell_one_story():
    spots = HotSpots()
    region, labels, table, mesh, outline = spots.run(assessed())
    assert outline.GetNumberOfLines() == 4 * (12 + 6 + 6)
    assert column(table, "Share") == pytest.approx(SHARES, abs=0.003)
    assert column(table, "PositionX") == pytest.approx([9, 3])
    assert [labels.GetPoint(index) for index in (0, 1)] == [pytest.approx(it[0]) for it in PEAKS]
    label = labels.GetPointData().GetAbstractArray("Label").GetValue(1)
    assert f"stress {column(table, 'Stress')[1]:.4g} MPa" in label
    assert f"2: {100 * column(table, 'Share')[1]:.1f} %" in label
    held = cell_values(region, "RiskShare").sum()
    assert 0.9 <= held == pytest.approx(spots.totals["critical_region"]["share"])
    assert region.GetNumberOfCells() == cell_values(mesh, "InCriticalRegion").sum() < 60
    by_spot = np.bincount(cell_values(mesh, "HotSpot"), cell_values(mesh, "RiskShare"))
    assert by_spot[1:] == pytest.approx(column(table, "Share"))


def test_a_spot_that_straddles_two_blocks_is_one():
    whole, split = HotSpots(), HotSpots()
    region = whole.run(assessed())[0]
    parts, _, _, mesh, _ = split.run(assessed(cut_at(9)))
    shares = [[spot["share"] for spot in each.totals["hot_spots"]] for each in (whole, split)]
    assert shares[1] == pytest.approx(shares[0], rel=1e-3)
    assert parts.GetNumberOfCells() == region.GetNumberOfCells()
    assert set(cell_values(mesh.GetBlock(1), "HotSpot")) == {0, 1}


def test_a_weaker_material_in_one_block_takes_the_lead(tmp_path):
    write_card(flaws("volume", scale=750.0), tmp_path / "weak.toml")
    spots = HotSpots()
    spots.run(assessed(cut_at(6), block_materials=f"left: {tmp_path / 'weak.toml'}"))
    first, second = spots.totals["hot_spots"]
    assert first["material"] == "weak.toml" != second["material"]
    assert first["share"] / second["share"] == pytest.approx(
        1.2**10 * RISKS[1] / RISKS[0], rel=0.02
    )


def test_what_is_left_out_has_no_spot():
    spots = HotSpots()
    spots.run(assessed(exclude="x>6"))
    assert [spot["position"] for spot in spots.totals["hot_spots"]] == [pytest.approx(PEAKS[1][0])]


def test_no_risk_gives_empty_outputs_and_says_so():
    spots = HotSpots()
    region, labels, *_ = spots.run(assessed(load_factor=-1.0))
    assert "no hot spot" in spots.result
    assert region.GetNumberOfCells() == labels.GetNumberOfPoints() == 0


def test_a_mesh_that_is_not_the_fresh_result_is_refused(tmp_path):
    mesh = assessed()
    for other in (stressed(bar()), open_result(save(mesh, tmp_path / "saved.vtu"))):
        with pytest.raises(InputError, match="Mesh output of a Failure Risk"):
            HotSpots().run(other)
    warp = vtkWarpVector()
    warp.SetInputData(add(mesh, "Move", bar().points))
    mesh.GetPointData().SetActiveVectors("Move")
    warp.Update()
    with pytest.raises(InputError, match="changed the mesh"):
        HotSpots().run(warp.GetOutput())


def test_a_run_is_freed_by_the_next_and_with_its_filter():
    risk = FailureRisk()
    mesh = risk.run(stressed(bar("hex8"), two_peaks), material_to_table(flaws("volume")))[0]
    first = weakref.ref(run_behind(mesh, "The test"))
    risk.load_factor = 2.0
    second = weakref.ref(run_behind(risk.run()[0], "The test"))
    assert first() is None and second() is not None
    del risk, mesh
    gc.collect()
    assert second() is None


@pytest.fixture
def command(tmp_path):
    write_card(flaws("volume"), tmp_path / "card.toml")
    model = save(stressed(bar(), two_peaks), tmp_path / "bar.vtu")
    return ["risk", model, "--material", str(tmp_path / "card.toml")]


def test_the_command_lists_spots_and_factors_and_marks_its_output(command, tmp_path, capsys):
    output = str(tmp_path / "out.vtu")
    design = ["--target", "1e-6", "--solve-for", "load", "--reference-sizes", "8600"]
    assert main([*command, "--hot-spots", "--json", "--output", output, *design]) == 0
    totals = json.loads(capsys.readouterr().out)
    assert [spot["share"] for spot in totals["hot_spots"]] == pytest.approx(SHARES, abs=0.003)
    assert set(cell_values(open_result(output), "HotSpot")) == {0, 1, 2}
    (factors,) = totals["design_factors"]
    assert factors["size_factor"] == pytest.approx((432 / 8600) ** 0.1)
    assert factors["utilisation"] * totals["allowable_load_factor"] == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--region-share", "90"], "such as 0.9"),
        (["--design-factors"], "Add --target"),
        (["--target", "0.1", "--reference-sizes", "big"], "reference sizes"),
        (["--target", "0.1", "--reference-sizes", "1,2,3,4"], "a volume, an area and a length"),
        (["--report", "bar.vtu"], "End its name in .html"),
        (["--report", "no/such/folder.html"], "folder does not exist"),
        (["--title", "Disc"], "need --report"),
    ],
)
def test_a_bad_flag_gets_one_message(command, flags, words, capsys):
    assert main([*command, *flags]) == 2
    printed = capsys.readouterr()
    assert words in printed.err and printed.err.count("\n") == 1 and not printed.out


@pytest.mark.parametrize("blocks", [False, True])
def test_a_later_apply_leaves_an_earlier_result_as_it_was(blocks):
    """To save memory, a run shares arrays with its output, the input and the kept geometry."""
    data, material = cut_at(6) if blocks else stressed(bar(), two_peaks), flaws("volume", "surface")
    risk, table = FailureRisk(), material_to_table(material)
    first = shallow_copy(risk.run(data, table)[0])
    before = run_behind(first, "the test").part
    risk.load_factor = 2.0
    doubled = run_behind(risk.run(data, table)[0], "the test").part
    alone = Study(read_model(data), material).assess()
    for name in ("size", "risk", "max_principal_stress"):
        assert np.array_equal(getattr(before.cells, name), getattr(alone.cells, name))
    assert np.array_equal(before.model.stress.values, alone.model.stress.values)
    assert doubled.cells.risk == pytest.approx(2**10 * alone.cells.risk, rel=1e-6)
    assert sum(before.population_risk.values()) == pytest.approx(alone.cells.risk, rel=1e-12)

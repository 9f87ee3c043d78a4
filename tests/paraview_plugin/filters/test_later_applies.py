"""A later Apply reuses what it can of the stress, and gives what a new filter would."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, strategies as st
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy

from paraview_plugin import read_model
from paraview_plugin.datasets.materials import material_to_table
from paraview_plugin.filters.failure_risk import FailureRisk
from reliability_kernel import Field, Material, Population, assess
from reliability_kernel.meshes.kept import Keeper, kept
from reliability_kernel.risk import fields
from tests.blocks import block, tensors
from tests.vtk_models import add, stressed

FLAWS = Population(
    criterion="shetty",
    shear_constant=0.82,
    temperature=(20, 1000),
    modulus=(12, 9),
    scale=(900, 700),
)


def material(**changes):
    return Material([replace(FLAWS, site=it, name=it, **changes) for it in ("volume", "surface")])


def part(kind="hex8", count=6):
    def stress(points):
        x, y, z = points.T
        return tensors(len(x), xx=300 * x - 100, yy=100 * y * z, xy=60 * z, xz=-40 * x * y)

    mesh = block(kind, (0, 0, 0), (1, 1, 1), (count,) * 3)
    return add(stressed(mesh, stress), "Temperature", 20 + 900 * mesh.points[:, 1])


def applied(risk, data, flaws=None):
    """The totals, and every array on the mesh and its surface."""
    mesh, surface, *_ = risk.run(data, material_to_table(flaws or material()))
    every = [mesh.GetPointData(), mesh.GetCellData(), surface.GetCellData()]
    arrays = [it.GetArray(k) for it in every for k in range(it.GetNumberOfArrays())]
    return risk.totals, [vtk_to_numpy(each).copy() for each in arrays]


@pytest.mark.parametrize("kind", ["hex8", "tet10"])
def test_a_new_load_or_material_gives_what_a_new_filter_gives(kind):
    data, risk = part(kind, 6 if kind == "hex8" else 3), FailureRisk()
    for factor, flaws in (1, None), (1.3, None), (-0.7, None), (1, material(modulus=(5, 30))):
        risk.load_factor = factor
        found = applied(risk, data, flaws)
        np.testing.assert_equal(found, applied(FailureRisk(load_factor=factor), data, flaws))
        plain = assess(read_model(data), flaws or material(), load_factor=factor)
        assert found[0]["failure_probability"] == pytest.approx(plain.failure_probability, 1e-9)


@pytest.mark.parametrize("name", ["Stress", "Temperature"])
def test_an_array_that_is_changed_in_place_is_read_anew(name):
    data, risk = part(), FailureRisk()
    before = applied(risk, data)
    vtk_to_numpy(data.GetPointData().GetArray(name))[200:] *= 0.5
    after = applied(risk, data)
    assert after[0]["failure_probability"] < before[0]["failure_probability"]
    np.testing.assert_equal(after, applied(FailureRisk(), data))


@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_the_same_stress_on_a_moved_mesh_or_other_cells_is_assessed_anew(kind):
    data, risk = part(), FailureRisk()
    points = vtk_to_numpy(data.GetPoints().GetData()).astype(kind)
    data.GetPoints().SetData(numpy_to_vtk(points, deep=True))
    applied(risk, data)
    vtk_to_numpy(data.GetPoints().GetData())[:] **= 2
    np.testing.assert_equal(applied(risk, data), applied(FailureRisk(), data))
    risk.symmetry_planes = "x=0"
    np.testing.assert_equal(applied(risk, data), applied(FailureRisk(symmetry_planes="x=0"), data))


def test_a_change_to_one_output_does_not_reach_the_next():
    data, risk = part(), FailureRisk()
    cells = risk.run(data, material_to_table(material()))[0].GetCellData()
    vtk_to_numpy(cells.GetArray("MaxPrincipalStress"))[:] = 0
    np.testing.assert_equal(applied(risk, data), applied(FailureRisk(), data))


def test_the_principal_stresses_are_not_solved_again(monkeypatch):
    data, risk, calls, solve = part(), FailureRisk(), [], fields._extremes
    monkeypatch.setattr(fields, "_extremes", lambda *it: calls.append(it) or solve(*it))
    applied(risk, data)
    risk.load_factor = 1.1
    applied(risk, data, material(scale=800))
    assert len(calls) == 1


@given(
    st.integers(0, 383), st.integers(0, 63), st.sampled_from(["bit", "swap", "double", "negate"])
)
def test_any_change_of_the_values_empties_the_memory(place, bit, change):
    keeper, values = Keeper(), np.arange(1.0, 385.0).reshape(64, 6)

    def remembered(value):
        return kept(keeper.keep(Field(values.copy())), FLAWS, "value", lambda: value)

    assert (remembered("first"), remembered("second")) == ("first", "first")
    flat = values.reshape(-1)
    if change == "bit":
        flat.view(np.uint64)[place] ^= np.uint64(1 << bit)
    elif change == "swap":
        flat[[place, place - 1 - bit]] = flat[[place - 1 - bit, place]]
    else:
        flat *= 2 if change == "double" else -1
    assert remembered("third") == "third"

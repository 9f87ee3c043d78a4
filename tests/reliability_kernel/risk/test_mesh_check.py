"""The mesh check and stress recovery, on fields whose risk is known in closed form."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy.integrate import quad
from scipy.spatial.transform import Rotation

from reliability_kernel import Field, Mesh, Model, Part, Plane, Proof, Service, Step, Study
from reliability_kernel.meshes.nodes import node_means
from reliability_kernel.risk.mesh_check.sample import sampled
from reliability_kernel.risk.solved_specimen import solve_specimen
from tests.blocks import bend_bar, block, flaws, loaded, rotated, tensors

PEAK, SCALE = 600.0, 900.0


def centres(mesh):
    return mesh.points[mesh.connectivity.reshape(mesh.cell_count, -1)].mean(axis=1)


def by_cell(mesh, stress, **options):
    values = tensors(mesh.cell_count, **stress(*centres(mesh).T))
    return Model(mesh, Field(values, "cell"), **options)


def averaged(model):
    ones = np.ones(model.mesh.cell_count)
    columns = [node_means(model.mesh, each.copy(), ones) for each in model.stress.values.T]
    return replace(model, stress=Field(np.column_stack(columns)))


def bending(x, y, z):
    return {"xx": PEAK * y / 1.5}


def plate(kind="hex8", layers=6, **options):
    """10 long, 3 high and 4 wide, in pure bending, with one value a cell."""
    return by_cell(block(kind, (0, -1.5, 0), (10, 1.5, 4), (8, layers, 4)), bending, **options)


def plate_risk(modulus):
    return 60 / (modulus + 1) * (PEAK / SCALE) ** modulus


def assessed(model, modulus=10, service=None, site="volume", **options):
    return Study(model, flaws(site, modulus=modulus), service, **options).assess()


def holds(found, truth):
    low, high = found.mesh_check.risk_range
    return low * 0.998 <= truth <= high * 1.002


def mesh_warnings(found):
    return [each for each in found.warnings if "mesh" in each or "element" in each]


@pytest.mark.parametrize("kind", ["hex8", "tet4", "wedge6", "hex20", "tet10"])
def test_one_value_a_cell_is_too_low_and_recovery_mends_it(kind):
    given_, mended = (assessed(plate(kind), 22, recover=each) for each in (False, True))
    assert given_.summary.risk < plate_risk(22) / 1.5
    assert given_.mesh_check.verdict == "coarse"
    assert holds(given_, plate_risk(22))
    (warning,) = given_.warnings
    assert "probably too low" in warning and "--recover" in warning
    assert mended.summary.risk == pytest.approx(plate_risk(22), rel=0.01)
    assert (mended.mesh_check.verdict, mended.warnings) == ("converged", ())
    assert any(note.startswith("Recovery") for note in mended.notes)


@pytest.mark.parametrize("cells", [(8, 6, 2), (20, 6, 4), (40, 6, 2)])
def test_recovery_of_a_four_point_bar(cells):
    mesh = block("hex8", (-20, -1.5, -2), (20, 1.5, 2), cells)
    model = by_cell(mesh, lambda x, y, z: {"xx": PEAK * y / 1.5 * np.minimum(1, 2 - abs(x) / 10)})
    exact = 6 * (20 * 22 + 40) / 23**2 * (PEAK / SCALE) ** 22
    assert assessed(model, 22, recover=True).summary.risk == pytest.approx(exact, rel=0.05)


@pytest.mark.parametrize("kind", ["quad4", "tri3", "quad8"])
def test_plane_and_axisymmetric_models(kind):
    mesh = block(kind, (0, -1.5), (10, 1.5), (8, 6))
    for part, truth in (
        (Part(thickness=4), plate_risk(10)),
        (Part("y"), plate_risk(10) * 2.5 * math.pi),
    ):
        model = by_cell(mesh, bending, part=part)
        assert holds(assessed(model), truth)
        assert assessed(model, recover=True).summary.risk == pytest.approx(truth, rel=0.01)


@pytest.mark.parametrize("site", ["volume", "surface", "edge"])
def test_means_at_the_nodes_are_told_from_true_values(site):
    exact = assessed(loaded(plate().mesh, bending), site=site)
    assert (exact.mesh_check.verdict, exact.warnings) == ("converged", ())
    means, truth = averaged(plate()), exact.summary.risk
    found = assessed(means, site=site)
    assert found.summary.risk < truth / 1.5
    assert holds(found, truth) and "probably too low" in found.mesh_check.warning
    assert assessed(means, site=site, recover=True).summary.risk == pytest.approx(truth, rel=0.05)


def test_two_layers_from_a_solver_cannot_be_trusted():
    """Their means lie on a straight line, as true values would."""
    found = assessed(from_a_solver(averaged(plate(layers=2))))
    assert found.summary.risk < plate_risk(10) / 100
    assert holds(found, plate_risk(10)) and "too low" in found.mesh_check.warning


def wall(layers, kind="hex8"):
    """1 thick, with an area of 16."""
    return block(kind, (0, 0, 0), (4, 1, 4), (6, layers, 6))


def from_a_solver(model):
    noise = np.random.default_rng(0).normal(0, 1e-10, model.stress.values.shape)
    return replace(model, stress=replace(model.stress, values=model.stress.values + noise))


@pytest.mark.parametrize("recover", [False, True])
@pytest.mark.parametrize(
    "profile", [lambda y: 150 * (3 * y * y - 1), lambda y: 400 * np.exp(4 * y - 4) - 98]
)
def test_two_layers_of_cells_do_not_prove_a_straight_profile(profile, recover):
    truth = 16 * quad(lambda y: (max(profile(y), 0) / SCALE) ** 15, 0, 1, epsabs=0)[0]
    found = assessed(by_cell(wall(2), lambda x, y, z: {"xx": profile(y)}), 15, recover=recover)
    assert found.summary.risk < truth / 50
    assert holds(found, truth) and "too low" in found.mesh_check.warning


@pytest.mark.parametrize(("kind", "layers"), [("hex8", 2), ("hex20", 1)])
def test_three_layers_of_nodes_do_not_prove_a_parabola(kind, layers):
    truth = 16 * quad(lambda y: (400 * math.exp(4 * y - 4) / SCALE) ** 15, 0, 1, epsabs=0)[0]
    model = loaded(wall(layers, kind), lambda x, y, z: {"xx": 400 * np.exp(4 * y - 4)})
    found = assessed(from_a_solver(model), 15)
    assert found.summary.risk > 1.4 * truth
    assert holds(found, truth) and found.mesh_check.warning


def test_one_linear_cell_across_from_a_solver_is_unknown():
    """With one integration point, both faces of a bent wall get the stress of its middle."""
    model = by_cell(wall(1), lambda x, y, z: {"xx": 300 + x**2 + 200 * y})
    found = assessed(model := from_a_solver(averaged(model)))
    assert found.mesh_check.verdict == "unknown"
    assert "one linear cell thick" in found.mesh_check.warning
    mirrored = assessed(replace(model, part=Part(symmetry=Plane.parse_list("y=0"))))
    assert mirrored.mesh_check.verdict != "unknown"


def test_means_at_the_nodes_raise_a_surface_with_less_stress_than_the_inside():
    mesh = block("hex8", (0, 0, 0), (8, 8, 8), (8, 8, 8))

    def stress(x, y, z):
        return {"xx": PEAK - 2 * ((x - 4) ** 2 + (y - 4) ** 2 + (z - 4) ** 2) - 3 * y}

    truth = assessed(
        loaded(block("hex20", (0, 0, 0), (8, 8, 8), (2, 2, 2)), stress), 30, site="surface"
    )
    found = assessed(from_a_solver(averaged(by_cell(mesh, stress))), 30, site="surface")
    assert found.summary.risk > 1.25 * truth.summary.risk
    assert holds(found, truth.summary.risk) and found.mesh_check.verdict == "coarse"


def test_a_place_has_no_rounding_for_zero():
    mesh = block("quad4", (0, -1.5), (10, 1.5), (8, 6), lambda it: it + [0, 0, 6e-16])
    assert ", 0), from" in assessed(by_cell(mesh, bending, part=Part(thickness=4))).warnings[0]


@pytest.mark.parametrize("kind", ["hex8", "hex20", "tet10"])
@pytest.mark.parametrize("counts", [(4, 2, 1), (16, 4, 4)])
def test_beam_theory_with_its_kinks_on_nodes_is_no_alarm(kind, counts):
    found = assessed(bend_bar(kind, counts))
    assert (found.mesh_check.verdict, found.warnings) == ("converged", ())


def boundary_layer(cells, kind="hex8"):
    mesh = block(kind, (0, 0, 0), (6, 4, 4), (cells, 3, 3))
    return loaded(mesh, lambda x, y, z: {"yy": PEAK * np.exp(-x)})


def test_the_advised_size_converges():
    truth = 16 * quad(lambda x: (PEAK * math.exp(-x) / SCALE) ** 10, 0, 6)[0]
    coarse = assessed(boundary_layer(5))
    assert coarse.summary.risk > 1.5 * truth
    assert holds(coarse, truth) and mesh_warnings(coarse)
    fine = assessed(boundary_layer(math.ceil(6 / coarse.mesh_check.element_size)))
    assert fine.mesh_check.verdict == "converged" and holds(fine, truth)


def test_one_cell_across_is_unknown_unless_a_mirror_excuses_it():
    mesh = block("hex8", (0, 0, 0), (10, 1, 4), (8, 1, 4))
    model = by_cell(mesh, lambda x, y, z: {"xx": 300 + x**2})
    found = assessed(model)
    assert (found.mesh_check.verdict, found.mesh_check.risk_range) == ("unknown", (None, None))
    assert "one cell thick" in found.warnings[0]
    mirrored = assessed(replace(model, part=Part(symmetry=Plane.parse_list("y=0"))))
    assert (mirrored.mesh_check.verdict, mirrored.warnings) == ("converged", ())


def test_no_fit_crosses_materials():
    model = plate()
    left = centres(model.mesh)[:, 0] < 5
    stress = Field(model.stress.values * np.where(left, 1.0, 0.5)[:, None], "cell")
    model = replace(model, stress=stress, regions={"left": Field(left, "cell")})
    materials = {"left": flaws("volume"), "": flaws("volume", scale=SCALE / 2)}
    assert holds(Study(model, materials).assess(), plate_risk(10))
    found = Study(model, materials, recover=True).assess()
    assert found.summary.risk == pytest.approx(plate_risk(10), rel=0.005)
    alone = assessed(replace(model, counted=left), recover=True)
    assert alone.summary.risk == pytest.approx(plate_risk(10) / 2, rel=0.005)


def test_values_that_jump_between_cells():
    model = plate()
    jumping = replace(model, stress=Field(np.repeat(model.stress.values, 8, axis=0), "cell-node"))
    assert holds(assessed(jumping), plate_risk(10))
    assert assessed(jumping, recover=True).summary.risk == pytest.approx(plate_risk(10), rel=0.05)


def services(stress):
    quiet = Field(0.3 * stress.values[::-1], stress.location)
    yield Service(time=3600)
    yield Service(steps=[Step(0, quiet), Step(50, stress), Step(60, quiet)])
    yield Service(time=3600, proof=Proof(factor=1.2))


@pytest.mark.parametrize("number", range(3))
def test_lives_histories_and_proof_tests(number):
    material = flaws("volume", criterion="pia", crack_exponent=12, crack_constant=1e7)
    coarse = plate()
    exact = loaded(coarse.mesh, bending)
    found, mended, truth = (
        Study(
            it, material, list(services(it.stress))[number], recover=recover, tolerance=0.01
        ).assess()
        for it, recover in ((coarse, False), (coarse, True), (exact, False))
    )
    assert found.summary.risk < truth.summary.risk / 1.5
    assert holds(found, truth.summary.risk)
    assert mended.summary.risk == pytest.approx(truth.summary.risk, rel=0.02)


def test_a_threshold():
    material = flaws("volume", criterion="pia", threshold=300)
    truth = 40 * quad(lambda y: ((400 * y - 300) / SCALE) ** 10, 0.75, 1.5)[0]
    found = Study(plate(), material).assess()
    assert found.summary.risk < truth / 5
    assert holds(found, truth) and "probably too low" in found.mesh_check.warning


@pytest.mark.parametrize("recover", [False, True])
def test_the_stress_of_a_proof_model_is_checked(recover):
    service = Service(proof=Proof(stress=plate().stress, factor=0.9))
    model = loaded(plate().mesh, bending)
    found = assessed(model, service=service, recover=recover, tolerance=0.05)
    assert found.mesh_check.verdict == ("converged" if recover else "unknown")
    said = [each[:34] for each in found.warnings]
    assert said == ([] if recover else ["Proof test: The mesh is too coarse"])


def test_allowables_follow_the_recovered_stress():
    factor = Study(plate(), flaws("volume"), recover=True).allowable_load(1e-6)
    assert factor == pytest.approx((1e-6 / plate_risk(10)) ** 0.1, rel=1e-3)


def test_the_field_and_the_spots_say_where_to_refine():
    """Two peaks with like risks: a broad one, and one that is a cell wide."""
    mesh = block("hex8", (0, 0, 0), (60, 2, 2), (60, 2, 2))

    def peaks(x, y, z):
        return {
            "yy": 500 * np.exp(-(((x - 15) / 16) ** 2)) + 620 * np.exp(-(((x - 50) / 1.6) ** 2))
        }

    study = Study(loaded(mesh, peaks), flaws("volume"))
    found, x = study.assess(), centres(mesh)[:, 0]
    assert found.cells.risk[x < 40].sum() > 0.3 * found.summary.risk
    assert found.mesh_error[x < 40].sum() < 0.1 * found.mesh_error.sum()
    broad, narrow = sorted(study.hot_spots().spots, key=lambda each: each.flaw.position[0])
    assert (broad.mesh_check.verdict, narrow.mesh_check.verdict) == ("converged", "coarse")
    assert narrow.mesh_check.element_size < broad.mesh_check.element_size / 2


def test_a_slight_spot_on_a_large_mesh_has_a_verdict():
    mesh = block("hex8", (0, 0, 0), (60, 6, 6), (60, 8, 8))

    def peaks(x, y, z):
        return {"yy": 500 * np.exp(-(((x - 15) / 16) ** 2)) + 450 * np.exp(-((x - 50) ** 2))}

    broad, slight = Study(loaded(mesh, peaks), flaws("volume")).hot_spots().spots
    assert slight.share < 0.03
    assert holds(slight, 36 * quad(lambda x: (peaks(x, 0, 0)["yy"] / SCALE) ** 10, 45, 55)[0])
    assert (broad.mesh_check.verdict, slight.mesh_check.verdict) == ("converged", "coarse")


def test_a_corner_along_the_stress_is_not_singular():
    whole = block("hex8", (0, 0, 0), (4, 4, 6), (4, 4, 6))
    kept = ~(centres(whole)[:, :2] > 2).all(axis=1)
    mesh = Mesh.of_one_type(whole.points, 12, whole.connectivity.reshape(-1, 8)[kept])
    assert (
        assessed(loaded(mesh, lambda x, y, z: {"zz": 300 + 10 * x})).mesh_check.verdict
        == "converged"
    )

    def across(x, y, z):
        return {"xx": 300 / (0.2 + np.hypot(x - 2, y - 2)) ** 0.45}

    found = assessed(loaded(mesh, across))
    assert found.mesh_check.verdict == "singular"
    assert found.mesh_check.failure_probability_range[1] is None
    assert "sharp inner corner" in found.warnings[0]


def test_switched_off():
    found = assessed(plate(), mesh_check=False)
    assert (found.mesh_check, found.mesh_error, found.warnings) == (None, None, ())
    assert found.summary.risk == assessed(plate()).summary.risk


def test_a_solved_specimen_is_checked():
    populations = flaws("volume").populations
    assert "too coarse" in solve_specimen(plate(), populations).warnings[0]
    assert not solve_specimen(bend_bar(), populations).warnings


@settings(max_examples=10)
@given(st.integers(0, 1000), st.floats(0.5, 20))
def test_turning_and_scaling_change_no_factor(seed, stretch):
    model, turn = plate("tet4", 4), Rotation.random(random_state=seed).as_matrix()
    mesh = replace(model.mesh, points=stretch * model.mesh.points @ turn.T + 50)
    turned = Model(mesh, Field(rotated(model.stress.values, turn), "cell"))
    one, other = (
        np.array(it.mesh_check.risk_range) / it.summary.risk
        for it in map(assessed, (model, turned))
    )
    assert other == pytest.approx(one, rel=0.05)


@given(st.integers(0, 1000), st.integers(1, 20_000), st.floats(0, 30))
def test_the_sample_stands_for_the_risk(seed, count, power):
    risk = np.random.default_rng(seed).random(count) ** power
    cells, weights = sampled(risk)
    assert len(cells) <= 400 and np.all(np.diff(cells) > 0)
    assert weights.sum() == pytest.approx(risk.sum(), rel=2e-3)
    assert weights[cells < count / 2].sum() == pytest.approx(
        risk[: math.ceil(count / 2)].sum(), abs=0.02 * risk.sum()
    )

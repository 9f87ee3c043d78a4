"""Histories on a mesh, by guide and sample, against the full rule at every point."""

import itertools
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy.ndimage import map_coordinates

from reliability_kernel import (
    Field,
    InputError,
    Material,
    Model,
    Population,
    Proof,
    Service,
    Step,
    Study,
    assess,
)
from reliability_kernel.integration.strata import curve_order
from reliability_kernel.life.history import HistoryDensity
from reliability_kernel.meshes.geometry import geometry_of
from reliability_kernel.meshes.part import Part
from reliability_kernel.meshes.scattered import Scattered
from reliability_kernel.risk import histories, scouting, screening
from reliability_kernel.risk.at_nodes import least_by_cell
from reliability_kernel.study.solving import required_proof
from tests.blocks import block
from tests.histories import MATERIAL, SIDE, SURFACE, VOLUME, case, full_risks, turned

LOOSE = 3e-3


@pytest.mark.parametrize(
    ("name", "seed", "order"),
    [
        ("random", 1, 5),
        ("spike", 0, 6),
        ("reversals", 0, 5),
        ("hot and loaded only between steps", 0, 7),
        ("sliver of the flaws", 3, 12),
    ],
)
def test_the_reported_error_covers_the_shortcuts(name, seed, order):
    model, service = case(name, seed, cells=1)
    found = assess(model, MATERIAL, service, tolerance=LOOSE).summary
    assert found.integration_error <= LOOSE
    for own, full in zip(
        found.populations, full_risks(model, MATERIAL, service, order), strict=True
    ):
        assert abs(own.risk - full.sum()) <= own.error


def test_a_sliver_of_the_part_is_found_and_the_rest_has_no_risk():
    model, service = case("sliver of the part", cells=4)
    material = Material([VOLUME])
    found, (full,) = assess(model, material, service), full_risks(model, material, service, 6)
    assert np.count_nonzero(full > 1e-6 * full.sum()) == 16 and np.count_nonzero(full == 0) > 16
    assert found.summary.risk == pytest.approx(full.sum(), rel=found.summary.integration_error)
    assert found.cells.risk == pytest.approx(full, rel=0.02, abs=1e-4 * full.sum())
    assert not found.cells.risk[full == 0].any()


def test_each_cell_has_its_own_risk_and_the_same_every_time(monkeypatch):
    model, service = case("spike", cells=8)
    material = Material([SURFACE])
    found, (full,) = assess(model, material, service), full_risks(model, material, service, 3)
    matters = full > 0.01 * full.max()
    assert found.cells.risk[matters] == pytest.approx(full[matters], rel=0.1)
    monkeypatch.setenv("CERALIFE_THREADS", "3")
    assert np.array_equal(assess(model, material, service).cells.risk, found.cells.risk)


def test_random_tensors_in_many_cells():
    mesh, random = block("hex8", (0, 0, 0), (SIDE,) * 3, (10,) * 3), np.random.default_rng(0)
    stress = np.array([200, 80, 0, 0, 0, 0]) + random.normal(scale=15, size=(1000, 6))
    model = Model(mesh, Field(stress, "cell"), 600.0)
    other = Field(turned(stress, random.uniform(0, 1, 1000)), "cell")
    service = Service(steps=[Step(0), Step(50), Step(50, other), Step(100, other)])
    material = Material([VOLUME])
    found, (full,) = assess(model, material, service), full_risks(model, material, service, 1)
    assert found.summary.risk == pytest.approx(full.sum(), rel=1e-3)


@pytest.mark.parametrize("kind", ["hex20", "tet10", "wedge6", "pyramid5", "quad8", "tri6"])
def test_scattered_points_weigh_what_the_piece_measures(kind):
    plane = kind in ("quad8", "tri6")
    corner = (2, 3) if plane else (2, 3, 4)
    mesh = block(kind, (1,) * len(corner), corner, (1,) * len(corner))
    geometry = geometry_of(mesh, Part(axisymmetric="y" if plane else None), None, None)
    cube = np.array(list(itertools.product((np.arange(12) + 0.5) / 12, repeat=3)))
    for patch in (*geometry.volume, *geometry.surface):
        weights = Scattered.at(mesh, patch.where(np.zeros(len(cube), int)), cube).signed_weights
        assert np.abs(weights).mean() == pytest.approx(patch.size[0], rel=5e-3)


def test_the_curve_goes_from_neighbour_to_neighbour():
    boxes = np.array(list(itertools.product(range(8), repeat=3)), float)
    order = curve_order(boxes, np.zeros(len(boxes), int))
    assert np.all(np.abs(np.diff(boxes[order], axis=0)).sum(axis=1) == 1)


def test_progress_rises_in_small_steps_and_can_stop_the_run():
    model, service = case("reversals", cells=6)
    seen = []
    assess(model, MATERIAL, service, progress=seen.append)
    assert min(np.diff(seen)) > -1e-12 and max(np.diff(seen)) < 0.25 and seen[-1] == 1

    def cancel(done):
        if done > 0.4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        assess(model, MATERIAL, service, progress=cancel)


def test_no_step_is_held_in_memory(monkeypatch):
    # With several threads, the peak depends on how their batches happen to overlap.
    monkeypatch.setenv("CERALIFE_THREADS", "1")
    model, _ = case("spike", cells=20)
    material = Material([replace(VOLUME, criterion="pia", shear_constant=None)])
    peaks = []
    for count in (2, 20, 80):
        steps = [Step(k, Field(model.stress.values)) for k in range(count)]
        tracemalloc.start()
        assess(model, material, Service(steps=steps), tolerance=0.05)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert (peaks[2] - peaks[1]) / 60 < 0.3 * model.stress.values.nbytes


def test_without_growth_each_flaw_meets_its_worst_moment():
    mesh = block("hex8", (0, 0, 0), (1, 1, 1), (2, 2, 2))
    along_x, along_y = (Field(np.tile(300 * it, (27, 1))) for it in np.eye(6)[:2])
    steps = [Step(0, factor=0), Step(1, along_x), Step(2, factor=0), Step(1e6, along_y, factor=0.9)]
    model = Model(mesh, along_x, 20.0)
    flaws = replace(VOLUME, criterion="normal-stress", shear_constant=None)
    bare = Material([replace(flaws, crack_exponent=None, crack_constant=None)])
    index = (np.arange(100_000) + 0.5) / 100_000
    turn = np.pi * (1 + 5**0.5) * np.arange(len(index))
    normal = (1 - index**2) * np.maximum(np.cos(turn) ** 2, 0.9 * np.sin(turn) ** 2)
    expected = 25 * np.mean((0.3 * normal) ** 12)
    for material in (bare, Material([flaws])):
        study = Study(model, material, Service(steps=steps, cycles=10, growth=False))
        assert study.assess().summary.risk == pytest.approx(expected, rel=1e-3)
    held = assess(model, bare, Service(time=1e6, growth=False))
    assert held.summary.risk == pytest.approx(0.3**12, rel=1e-4)
    with pytest.raises(InputError, match="--no-growth"):
        assess(model, bare, Service(steps=steps))
    with pytest.raises(InputError, match="needs cracks that grow"):
        study.allowable_life(0.1)


def test_a_glance_at_the_assured_life_changes_no_cell(monkeypatch):
    mesh = block("hex8", (0, 0, 0), (SIDE,) * 3, (4, 2, 2))
    stress = np.tile([200.0, 80, 60, 0, 0, 0], (len(mesh.points), 1))
    proof = Proof(stress=Field(1.6 * turned(stress, mesh.points[:, 0] / SIDE)))
    service = Service(time=1.0, proof=proof)
    study = Study(Model(mesh, Field(stress), 20.0), MATERIAL, service, tolerance=0.05)
    found = study.screening().assured_life
    assert 0 < np.count_nonzero(found) < len(found)

    def in_full(*arguments):
        return least_by_cell(*arguments[:6])

    monkeypatch.setattr(screening, "least_by_cell", in_full)
    assert found == pytest.approx(study.screening().assured_life, rel=0.01)


def test_the_progress_of_a_search_never_goes_back():
    model, service = case("spike", cells=1)
    seen = []
    Study(model, Material([SURFACE]), service).allowable_load(1e-4, progress=seen.append)
    assert min(np.diff(seen)) > -1e-9 and seen[-1] > 0.4


def with_threshold(share):
    return replace(
        VOLUME,
        criterion="pia",
        shear_constant=None,
        modulus=6,
        threshold=tuple(share * np.array(VOLUME.scale)),
    )


@pytest.fixture
def ruled(monkeypatch):
    """How many points went through the full rule, batch by batch."""
    counts, rule = [], HistoryDensity.__call__

    def counted(self, states):
        counts.append(states.stress[0].shape[1])
        return rule(self, states)

    monkeypatch.setattr(HistoryDensity, "__call__", counted)
    return counts


def test_a_threshold_takes_the_rule_at_few_points(ruled):
    model, service = case("spike", cells=10)
    material = Material([with_threshold(0.3)])
    (found,) = assess(model, material, service).summary.populations
    assert sum(ruled) < 3 * len(model.mesh.points)
    (full,) = full_risks(model, material, service, 4)
    assert abs(found.risk - full.sum()) <= found.error <= 1e-3 * found.risk


def test_a_corner_just_above_the_threshold_meets_the_tolerance():
    model, service = case("reversals")
    material, seen = Material([with_threshold(0.3)]), []
    (found,) = assess(model, material, service, progress=seen.append).summary.populations
    (full,) = assess(model, material, service, tolerance=5e-5).summary.populations
    assert abs(found.risk - full.risk) <= found.error + full.error <= 1e-3 * found.risk
    assert min(np.diff(seen)) > -1e-12


@pytest.mark.parametrize("tolerance", [0.1, 0.03])
def test_the_error_covers_a_cell_so_steep_that_points_are_drawn_again(tolerance, monkeypatch):
    model, service = case("reversals")
    material = Material([with_threshold(0.3)])
    full = assess(model, material, service, tolerance=5e-5).summary.risk
    monkeypatch.setattr(histories, "_LEAST_WORTHWHILE", np.inf)
    (found,) = assess(model, material, service, tolerance=tolerance).summary.populations
    assert abs(found.risk - full) <= found.error


def test_a_layer_too_thin_to_integrate_is_not_sampled_on_and_on(ruled):
    """The test just fails to protect the top of a bent bar."""
    mesh = block("hex8", (0, 0, 0), (1, 1, 1), (1, 1, 1))
    model = Model(mesh, Field(300 * mesh.points[:, 1:2] * np.eye(6)[0]))
    flaws = Population(
        criterion="pia", modulus=10, scale=900, crack_exponent=25, crack_constant=1e3
    )

    def needed(y):
        return y * (1 + (300 * y) ** 2 * 3.6e6 / 1e3) ** (1 / 23)

    factor, y = needed(1.0) * (1 - 2e-5), 1 - (np.arange(100_000) + 0.5) * 1e-8
    exact = 1e-8 * np.maximum((needed(y) / 3) ** 10 - (factor * y / 3) ** 10, 0).sum()
    service = Service(time=3.6e6, proof=Proof(factor=factor))
    (found,) = assess(model, Material([flaws]), service).summary.populations
    assert found.risk > 0 and abs(found.risk - exact) <= found.error
    assert sum(ruled) < 200_000


def dipping_proof(mesh, dip, centre, across=3, **keys):
    """Even tension, and a test that exceeds it everywhere but within √(dip / 2) of ``centre``."""
    stress = np.tile(300.0 * np.eye(6)[0], (len(mesh.points), 1))
    factor = 1 - dip + 2 * ((mesh.points / SIDE - centre)[:, :across] ** 2).sum(axis=1)
    service = Service(proof=Proof(stress=Field(stress * factor[:, None])))
    flaws = Population(
        modulus=10, scale=900, **keys or {"criterion": "shetty", "shear_constant": 0.82}
    )
    return Study(Model(mesh, Field(stress)), Material([flaws]), service, mesh_check=False)


@pytest.mark.parametrize("dip", [1e-3, 1e-4, 1e-5])
@pytest.mark.parametrize("kind", ["hex20", "tet10", "wedge15"])
@pytest.mark.parametrize("centre", [(0.37, 0.13, 0.62), (0.23, 0.76, 0.72)])
def test_a_sliver_between_the_nodes_is_not_taken_for_no_risk(centre, kind, dip):
    mesh = block(kind, (0, 0, 0), (SIDE,) * 3, (2, 2, 2))
    found = dipping_proof(mesh, dip, centre).assess()
    # Within the ball, the share 1 - factor^m of the flaws is left, which is 2/5 m·dip on average.
    exact = 4 / 3 * np.pi * (SIDE * np.sqrt(dip / 2)) ** 3 * 4 * dip * 3.0**-10
    (own,) = found.summary.populations
    assert own.risk == pytest.approx(exact, rel=0.5) and abs(own.risk - exact) <= own.error
    assert any("integration error" in each for each in found.warnings)


@pytest.mark.parametrize("centre", [(0.32, 0.23, 0), (0.61, 0.84, 0), (0.15, 0.4, 0)])
def test_rounding_in_a_zero_principal_stress_hides_no_sliver(centre):
    mesh = block("tet10", (0, 0, 0), (SIDE,) * 3, (2, 2, 2))
    found = dipping_proof(mesh, 1e-3, centre, criterion="pia", site="surface").assess()
    exact = np.pi * SIDE**2 * 1e-3 / 2 * 5e-3 * 3.0**-10
    assert found.summary.risk == pytest.approx(exact, rel=0.3)


@pytest.mark.parametrize("place", [0.272, 0.435, 0.658])
def test_a_thin_sheet_between_the_nodes_counts_with_its_whole_area(place):
    mesh = block("hex20", (0, 0, 0), (SIDE,) * 3, (10, 2, 2))
    found = dipping_proof(mesh, 1e-5, (place, 0, 0), across=1, criterion="pia")
    (own,) = found.part.at_tolerance(0.1).assess(lambda _: None).summary.populations
    exact = SIDE**3 * 2 * np.sqrt(1e-5 / 2) * 2 / 3 * 1e-4 * 3.0**-10
    assert abs(own.risk - exact) <= min(own.error, 0.3 * exact)


def test_many_cells_that_are_narrowly_covered_hide_no_sliver():
    mesh = block("hex20", (0, 0, 0), (SIDE,) * 3, (5, 6, 6))
    stress = np.tile(300.0 * np.eye(6)[0], (len(mesh.points), 1))
    factors = [1.02, 1.02, 1.02, 1.1, 1.3, 1.3, 1.3, 1.3, 1.3, 1.002, 1.03]
    tested = Field(stress * np.interp(mesh.points[:, :1], np.arange(11), factors))
    material = Material([Population(criterion="pia", modulus=10, scale=900)])
    model, service = Model(mesh, Field(stress)), Service(proof=Proof(stress=tested))
    (found,) = assess(model, material, service, tolerance=0.01).summary.populations
    last = np.polyval(np.polyfit([0, 1, 2], factors[-3:], 2), (np.arange(2000) + 0.5) / 1000)
    exact = np.maximum(1 - last**10, 0).mean() * 200 * 3.0**-10
    assert abs(found.risk - exact) <= min(found.error, 0.3 * exact)


def test_a_search_does_not_chase_the_scatter_of_a_sample():
    random, calls = np.random.default_rng(0), []

    def risk(factor):
        calls.append(factor)
        return 1e-5 * (1.05 / factor) ** 200 * (1 + 0.02 * random.choice([-1, 1]))

    assert required_proof(risk, 1e-5, 1.0) == pytest.approx(1.05, rel=3e-4)
    assert len(calls) < 15


def test_a_test_that_only_just_covers_the_service_leaves_nothing():
    mesh = block("hex20", (0, 0, 0), (SIDE,) * 3, (2, 2, 2))
    found = dipping_proof(mesh, -1e-4, (0.37, 0.13, 0.62)).assess()
    assert found.summary.risk == 0 and not any("integration" in each for each in found.warnings)


def test_nodes_that_are_not_scouted_hide_no_risk(monkeypatch):
    """Each node that the test misses is a sliver, far from the cells of most risk."""
    monkeypatch.setattr(scouting, "_FULLY_SCOUTED", 20)
    mesh = block("hex8", (0, 0, 0), (SIDE,) * 3, (8, 8, 8))
    stress = (300 - 3 * mesh.points[:, :1]) * np.eye(6)[0]
    factor = np.where(mesh.points[:, 0] < 1, 0.99, 1.1)
    missed = np.flatnonzero((mesh.points % 2.5 == 0).all(axis=1) & (mesh.points[:, 0] > 4))
    factor[missed[::7]] = 0.5
    model = Model(mesh, Field(stress), 20.0)
    service = Service(proof=Proof(stress=Field(stress * factor[:, None])))
    material = Material([replace(VOLUME, criterion="pia", shear_constant=None)])
    (found,) = assess(model, material, service, tolerance=0.01).summary.populations
    places = np.random.default_rng(0).uniform(0, SIDE, (2_000_000, 3))
    grid = np.zeros((9, 9, 9))
    grid[tuple(np.rint(mesh.points.T / 1.25).astype(int))] = stress[:, 0] * factor
    tested = map_coordinates(grid, places.T / 1.25, order=1)
    left = np.maximum((0.3 - 0.003 * places[:, 0]) ** 12 - (tested / 1000) ** 12, 0) * SIDE**3
    assert abs(found.risk - left.mean()) <= found.error + 3 * left.std() / len(left) ** 0.5
    assert found.error <= 0.01 * found.risk


def test_a_threshold_has_its_chart_through_a_transient():
    model, service = case("random")
    material = Material([with_threshold(0.1)])
    columns = Study(model, material, service, tolerance=0.01).curve("time").columns
    times, probabilities = list(columns.values())[:2]
    for count in (2, 3, 4):
        shorter = replace(service, steps=service.steps[:count])
        risk = full_risks(model, material, shorter, 5)[0].sum()
        shown = np.interp(shorter.steps[-1].time, times, probabilities)
        assert shown == pytest.approx(-np.expm1(-risk), rel=0.03, abs=1e-3 * probabilities[-1])
    assert probabilities[0] < 0.1 * probabilities[-1]


def test_a_sliver_that_no_point_follows_is_charted_from_the_start_with_a_warning():
    mesh = block("hex20", (0, 0, 0), (SIDE,) * 3, (2, 2, 2))
    proved = dipping_proof(mesh, 1e-5, (0.37, 0.13, 0.62)).part
    steps = [Step(0, factor=0), Step(1), Step(2, factor=0)]
    service = replace(proved.case.service, steps=steps, growth=False)
    study = Study(proved.model, proved.materials[0], service, mesh_check=False)
    curve, whole = study.curve("time"), study.assess().failure_probability
    assert whole > 0 and curve.columns["Failure probability"][0] == pytest.approx(whole, abs=0)
    assert any("too small a place to follow in time" in each for each in curve.warnings)

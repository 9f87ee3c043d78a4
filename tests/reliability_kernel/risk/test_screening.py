import math
from dataclasses import replace

import numpy as np
import pytest

from reliability_kernel import (
    Field,
    InputError,
    Proof,
    Service,
    Units,
    assess,
    assess_screening,
    critical_flaw_size,
)
from reliability_kernel.life.service import parse_loads
from tests.blocks import bend_bar, block, flaws, loaded, tensors

N, B = 20.0, 500.0
GROWING = {"crack_exponent": N, "crack_constant": B, "toughness": 150}
BLOCK = block("hex8", (0, 0, 0), (2, 1, 1), (2, 1, 1))


def pulled(**stress):
    return loaded(BLOCK, lambda x, y, z: stress or {"xx": 300})


def life_from(strength, stress=300):
    return B * (strength ** (N - 2) - stress ** (N - 2)) / stress**N


def unloaded_strength(time, peak=450):
    """The weakest survivor, by following many flaws forwards through the unloading."""
    share = np.linspace(0, 1, 200_001)
    stress = peak * (1 - share)
    still_to_lose = stress ** (N + 1) * time / (peak * (N + 1) * B)
    return (stress ** (N - 2) - still_to_lose).max() ** (1 / (N - 2))


@pytest.mark.parametrize("site", ["volume", "surface", "edge"])
@pytest.mark.parametrize("unload_time", [0, 0.01, 5])
def test_assured_life_is_that_of_the_weakest_survivor(site, unload_time):
    proof = Proof(factor=7.5, load_time=3, hold_time=1, unload_time=unload_time)
    result = assess_screening(pulled(xx=60), flaws(site, **GROWING), Service(time=1, proof=proof))
    assert result.minimum_life == pytest.approx(
        life_from(unloaded_strength(unload_time), 60), rel=1e-3
    )


def test_slow_unloading_matches_ritters_formula():
    strength = (90 * B * (N - 2)) ** (1 / 3) * (3 / (N + 1)) ** (1 / (N - 2))
    assert unloaded_strength(5) == pytest.approx(strength)


@pytest.mark.parametrize("keys", [{}, {"criterion": "shetty", "shear_constant": 0.82}])
def test_no_survivor_fails_before_the_assured_life_and_some_do_after(keys):
    material, proof = (
        flaws("volume", "surface", **GROWING | keys),
        Proof(factor=1.6, unload_time=1e-3),
    )
    life = assess_screening(bend_bar(), material, Service(proof=proof)).minimum_life
    before, after = (
        assess(bend_bar(), material, Service(time=f * life, proof=proof), tolerance=0.1)
        for f in (0.99, 1.3)
    )
    assert before.summary.risk == 0 < after.summary.risk


@pytest.mark.parametrize("middle", [200, 0, -150])
def test_assured_life_is_that_of_the_worst_plane_where_shear_turns_it_off_the_axes(middle):
    principal, constant = np.array([300, middle, -400]), 0.82
    normals = np.random.default_rng(0).normal(size=(1_000_000, 3)) ** 2
    normals /= normals.sum(axis=1, keepdims=True)
    normal = normals @ principal
    shear = np.sqrt(np.maximum(normals @ principal**2 - normal**2, 0))
    worst = (normal + np.hypot(normal, 2 * shear / constant))[normal > 0].max() / 2
    material = flaws("volume", criterion="shetty", shear_constant=constant, **GROWING)
    model = pulled(xx=middle, yy=-400, zz=300)
    result = assess_screening(model, material, Service(proof=Proof(factor=1.5)))
    assert worst > 350
    assert result.minimum_life == pytest.approx(life_from(1.5 * worst, worst), rel=2e-3)


@pytest.mark.parametrize("site", ["volume", "surface"])
@pytest.mark.parametrize("proof", [500, 350, 345])
def test_assured_life_is_that_of_a_flaw_that_is_only_just_open(site, proof):
    # Its normal is 30° from x, where it feels no tension and a shear of 200·√3.
    model = replace(pulled(xx=200, yy=-600), regions={"top": Field(BLOCK.points[:, 2] == 1)})
    region = "top" if site == "surface" else None
    material = flaws(site, criterion="energy-release", region=region, **GROWING)
    even = Proof(stress=pulled(xx=proof, yy=proof, zz=proof).stress)
    life = assess_screening(model, material, Service(proof=even)).minimum_life
    assert life == pytest.approx(max(life_from(proof, 200 * math.sqrt(3)), 0), rel=1e-3)


@pytest.mark.parametrize("seed", range(12))
def test_assured_life_after_another_pattern_is_the_least_over_all_planes(seed):
    random = np.random.default_rng(seed)
    axes = np.linalg.qr(random.normal(size=(3, 3)))[0]
    service = axes @ np.diag([random.uniform(20, 300), *random.uniform(-600, 300, 2)]) @ axes.T
    extra = random.normal(size=(3, 3))
    proof = 1.5 * service + 20 * extra @ extra.T + 100 * np.eye(3)
    normals = random.normal(size=(400_000, 3))
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)

    def felt(tensor):
        traction = normals @ tensor
        return np.linalg.norm(traction, axis=1) * ((traction * normals).sum(axis=1) > 0)

    def uniform(t):
        return pulled(xx=t[0, 0], yy=t[1, 1], zz=t[2, 2], xy=t[0, 1], yz=t[1, 2], xz=t[0, 2])

    stress, strength = felt(service), felt(proof)
    counted = stress > 0.01 * np.linalg.eigvalsh(service)[-1]
    least = max(life_from(strength[counted], stress[counted]).min(), 0)
    material = flaws("volume", criterion="energy-release", **GROWING)
    test = Proof(stress=uniform(proof).stress)
    life = assess_screening(uniform(service), material, Service(proof=test)).minimum_life
    assert 0.95 * least <= life <= 1.001 * least  # No random plane is quite the worst.


def test_a_cold_proof_test_assures_no_life_to_slight_stresses_once_the_modulus_falls():
    # Flaws near the y axis feel little, and 1.5 times that at m = 12 is less than it is at m = 8.
    hot = {"temperature": (20, 1000), "modulus": (12, 8), "scale": 400}
    material = flaws("volume", criterion="shetty", shear_constant=0.82, **GROWING | hot)
    model = replace(pulled(xx=300, yy=5, zz=-300), temperature=1000.0)
    cold, warm = (
        assess_screening(model, material, Service(proof=Proof(factor=1.5, temperature=each)))
        for each in (20.0, 1000.0)
    )
    assert cold.minimum_life == 0 < warm.minimum_life


@pytest.mark.parametrize("principal", [(300, 200, 120), (300, 200, -100), (300, -100, -400)])
def test_a_falling_modulus_leaves_the_least_life_to_the_least_loaded_flaw(principal):
    # An equiaxial scale makes the strength that is left 400·(3·σe/400)^(12/10).
    hot = {"temperature": (20, 1000), "modulus": (12, 10), "scale": 400}
    material = flaws(
        "volume", criterion="energy-release", scale_reference="equiaxial", **GROWING | hot
    )
    high, middle, low = principal
    model = replace(pulled(xx=high, yy=middle, zz=low), temperature=1000.0)
    service = Service(proof=Proof(factor=3, temperature=20.0))
    # A flaw is just open where the Mohr circle through σ2 crosses zero.
    least = low if low > 0 else math.sqrt(-middle * (low if middle > 0 else high))
    expected = life_from(400 * (3 * least / 400) ** 1.2, least)
    assert assess_screening(model, material, service).minimum_life == pytest.approx(expected, 1e-3)


def test_assured_life_of_a_repeated_block_and_of_cycles():
    proof = Proof(factor=1.5)
    duty = Service(steps=parse_loads("1 for 0.1s, 0 for 0.9s", Units()), cycles=3, proof=proof)
    result = assess_screening(pulled(), flaws("volume", **GROWING), duty)
    assert result.minimum_life == math.floor(life_from(450) / 0.1)
    cyclic = flaws("volume", cycle_exponent=N, cycle_constant=100 * B)
    result = assess_screening(pulled(), cyclic, Service(cycles=3, proof=proof))
    assert result.in_cycles and result.minimum_life == math.floor(100 * life_from(450))


def test_proof_of_another_pattern_shows_where_it_does_not_protect():
    pattern = Field(tensors(2, xx=[450, 0], yy=[0, 450]), "cell")
    result = assess_screening(
        pulled(), flaws("volume", **GROWING), Service(proof=Proof(stress=pattern))
    )
    assert result.unprotected == pytest.approx([0, 1], abs=0.02)
    assert result.assured_life == pytest.approx([life_from(450), 0], rel=1e-3)
    assert result.lost.risk == pytest.approx(2 * 0.5**10)


def test_inspection_assures_a_life_too():
    size = (150 / (2 / math.sqrt(math.pi)) / 400) ** 2
    result = assess_screening(pulled(), flaws("volume", **GROWING), Service(inspection_size=size))
    assert result.lost is None and result.survivors.summary.risk == 0
    assert result.minimum_life == pytest.approx(life_from(400), rel=1e-3)


def test_critical_flaw_size():
    model = loaded(BLOCK, lambda x, y, z: {"xx": 300 * (x - 1)}, units=Units(length="cm"))
    material = flaws("volume", "surface", **GROWING)
    at_once = (150 / 1.282 / 300) ** 2 / 10
    assert critical_flaw_size(model, material) == pytest.approx([np.inf, at_once], rel=1e-4)
    later = at_once / (1 + 300**2 * 3600 / B) ** (2 / (N - 2))
    assert critical_flaw_size(model, material, Service(time=3600))[1] == pytest.approx(
        later, rel=1e-4
    )
    with pytest.raises(InputError, match="toughness"):
        critical_flaw_size(model, flaws("volume"))


def test_critical_flaw_size_is_that_of_a_flaw_that_is_only_just_open():
    material = flaws("volume", criterion="energy-release", **GROWING)
    sheared, plain = (
        critical_flaw_size(model, material)
        for model in (pulled(xx=200, yy=-600), pulled(xx=200 * math.sqrt(3)))
    )
    assert sheared == pytest.approx(plain, rel=1e-4)


def test_block_with_two_peaks_is_warned_of():
    material = flaws("volume", cycle_exponent=N, cycle_constant=B, **GROWING)
    for loads, warned in (("0 to 1 in 1s, 1 to 0 in 1s", False), ("1 for 1s, 0 for 1s," * 2, True)):
        service = Service(steps=parse_loads(loads, Units()), cycles=9)
        warnings = assess(pulled(), material, service).summary.warnings
        assert ("one fatigue cycle" in " ".join(warnings)) == warned


def test_history_passes_over_nan_in_cells_that_do_not_count():
    model = loaded(
        block("hex8", (0, 0, 0), (4, 2, 2), (4, 2, 2)),
        lambda x, y, z: {"xx": np.where(x < 4, 300, np.nan)},
        counted=np.arange(16) < 12,
    )
    found = assess(
        model, flaws("volume", **GROWING), Service(steps=parse_loads("1 for 1h, 0 for 1s", Units()))
    )
    assert found.summary.risk == pytest.approx(12 * 0.0259272, rel=1e-4)

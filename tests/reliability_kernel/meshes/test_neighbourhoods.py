"""The cells around a cell and the fits over them, against plain searches and LAPACK."""

from dataclasses import replace
from itertools import combinations_with_replacement, islice

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from reliability_kernel import Field, Mesh, Model, Study
from reliability_kernel.meshes.cells import cell_patches
from reliability_kernel.meshes.incidence import incidences_near
from reliability_kernel.meshes.patch_fit import PatchFit
from tests.blocks import block, flaws, tensors


def narrow(mesh):
    return replace(mesh, connectivity=mesh.connectivity.astype(np.int32))


def unmerged(mesh):
    """Each cell with nodes of its own, which labels bond."""
    nodes = mesh.connectivity
    firsts = np.unique(nodes, return_index=True, return_inverse=True)
    own = np.arange(len(nodes))
    return Mesh(mesh.points[nodes], mesh.cell_types, mesh.offsets, own, firsts[1][firsts[2]])


@pytest.mark.parametrize("bonded", [False, True])
def test_a_part_of_the_incidence_is_whole_where_it_says_so(bonded):
    whole = block("hex8", (0, 0, 0), (12, 3, 1), (12, 3, 1))
    mesh = narrow(unmerged(whole) if bonded else whole)
    labels = mesh.node_labels[mesh.connectivity] if bonded else mesh.connectivity
    rows, counts = labels.reshape(-1, 8), []
    for incidence in islice(incidences_near(mesh, cell_patches(mesh, 3), np.array([0])), 3):
        counts.append(np.count_nonzero(incidence.covered))
        for label in rows[incidence.covered].ravel():
            listed = incidence.cells[incidence.starts[label] : incidence.starts[label + 1]]
            assert listed.tolist() == np.flatnonzero((rows == label).any(axis=1)).tolist()
    assert counts == [9, 12, 15]


@pytest.mark.parametrize(
    ("kind", "counts", "location"),
    [("hex8", (60, 1, 1), "node"), ("hex8", (40, 2, 2), "cell"), ("tet10", (12, 2, 2), "node")],
)
def test_the_mesh_check_is_the_same_with_32_bit_numbers(kind, counts, location):
    """In a thin bar a neighbourhood takes more rings than are first listed."""
    mesh = block(kind, (0, 0, 0), (30, 1, 1), counts)
    places = mesh.points
    if location == "cell":
        places = places[mesh.connectivity.reshape(mesh.cell_count, -1)].mean(axis=1)
    x, y, _ = places.T
    peak = 500 * np.exp(-(((x - 9) / 3) ** 2)) * (1 + 0.2 * y)
    stress = Field(tensors(len(x), xx=peak, xy=20 * np.sin(x), yy=9 * y * y), location)
    wide, thin = (Study(Model(it, stress), flaws("volume")).assess() for it in (mesh, narrow(mesh)))
    assert thin.mesh_check == wide.mesh_check and thin.mesh_error.any()
    assert np.array_equal(thin.mesh_error, wide.mesh_error)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.integers(0, 2**32), st.integers(1, 3), st.integers(45, 70))
def test_a_fit_is_that_of_least_squares(seed, degree, sites):
    random = np.random.default_rng(seed)
    # So far apart that the ridge has no say.
    places, weights = random.uniform(-300, 300, (1, sites, 3)), random.random((1, sites))
    values = random.normal(size=(1, sites, 6))
    powers = [it for n in range(degree + 1) for it in combinations_with_replacement(range(3), n)]
    terms = np.transpose([np.prod(places[0][:, list(it)] / 300, axis=1) for it in powers])
    root = np.sqrt(weights[0] / weights.sum())[:, None]
    fitted = terms @ np.linalg.lstsq(root * terms, root * values[0], rcond=None)[0]
    fit = PatchFit.of(places, weights, values, degree)
    assert fit.at(places)[0] == pytest.approx(fitted, abs=1e-7)
    assert fit.misfit[0] == pytest.approx(np.linalg.norm(root * (values[0] - fitted)))

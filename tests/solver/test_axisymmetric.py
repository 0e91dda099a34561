"""The axisymmetric solver against closed forms and an independent solver's converged values."""

from math import pi, sqrt

import numpy as np
import pytest
from helpers import GROOVE
from hypothesis import given, settings
from hypothesis import strategies as st
from reference_kt import AXISYMMETRIC

import notchfe
from notchfe._mesh.meridian import mesh_meridian
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.parts import build_part
from notchfe._solver.revolved.solve import MeridianSolver
from notchfe.fields._interface import concentration
from notchfe.fields._tensors import principal, traction
from notchfe.shapes._read import read_geometry

LOADS = ("axial", "torsion", "bending")


def part_of(geometry, poissons_ratio=0.3, **mesh):
    return build_part(read_geometry(geometry, "test"), MeshSettings(**mesh), poissons_ratio)


@pytest.mark.parametrize("reference", AXISYMMETRIC, ids=lambda reference: reference.name)
def test_kt_matches_converged_values_within_its_own_error_estimate(reference):
    found = notchfe.kt({"geometry": reference.geometry}).kt
    for load, expected in reference.factors.items():
        pair = found[load].principal, found[load].von_mises
        assert pair == pytest.approx(expected, rel=0.003)
        # The reference is good to 0.05%, and is rounded to three decimals.
        assert pair == pytest.approx(expected, rel=found[load].error + 0.001)
        assert found[load].error < 0.01


@pytest.mark.parametrize("bore", [0, 7])
def test_plain_bar_and_tube_carry_beam_theory_everywhere(bore):
    field = part_of({"shape": "plain", "diameter": 10, "bore": bore}).field(
        [*LOADS, "cross_bending"]
    )
    for samples in (field.volume(), field.surface()):
        x, y = samples.points[:, :2].T / 5
        expected = np.zeros_like(samples.stress)
        expected[0, :, 2], expected[2, :, 2], expected[3, :, 2] = 1, x, y
        expected[1, :, 4], expected[1, :, 5] = x, -y
        np.testing.assert_allclose(samples.stress, expected, atol=1e-7)
    length = field.extent[1] - field.extent[0]
    assert field.volume().weights.sum() == pytest.approx(pi / 4 * (100 - bore**2) * length)


def test_reactions_balance_the_loads():
    shape = read_geometry(GROOVE | {"bore": 2}, "test")
    solver = MeridianSolver(mesh_meridian(shape, MeshSettings(refinement=0.5)), shape.section, 0.3)
    modulus = pi * (5**4 - 2**4) / (32 * 5)
    applied = {"axial": pi * (5**2 - 2**2) / 4, "torsion": 2 * modulus, "bending": modulus}
    for load, size in applied.items():
        assert solver.solve(load).reaction == pytest.approx(-size, rel=1e-8)


def test_the_stresses_on_the_net_section_add_up_to_the_loads():
    field = part_of(GROOVE).field(LOADS)
    r, weights = np.polynomial.legendre.leggauss(40)
    r, area = 1.25 * (r + 1), 1.25 * weights * 2 * pi * 1.25 * (r + 1)
    stress = field.stress_at(np.outer(r, [1, 0, 0]))
    assert stress[0, :, 2] @ area == pytest.approx(pi * 5**2 / 4, rel=1e-3)
    assert stress[1, :, 4] @ (r * area) == pytest.approx(pi * 5**3 / 16, rel=1e-3)
    assert stress[2, :, 2] @ (r * area) / 2 == pytest.approx(pi * 5**3 / 32, rel=1e-3)


def test_the_surface_is_free_of_traction_all_round():
    surface = part_of(GROOVE).field([*LOADS, "cross_bending"]).surface()
    root = np.abs(surface.points[:, 2]) < 0.8
    assert np.abs(traction(surface.stress[:, root], surface.normals[root])).max() < 0.005


def test_a_deep_groove_approaches_neubers_hyperboloid_in_torsion():
    geometry = {"shape": "groove", "diameter": 40, "net_diameter": 4, "radius": 1, "angle": 60}
    root = sqrt(2 / 1 + 1)
    neuber = 3 * (1 + root) ** 2 / (4 * (1 + 2 * root))
    kt, _ = concentration(part_of(geometry).field(["torsion"]), "torsion")
    assert kt == pytest.approx(neuber, rel=0.03)  # a circular root is no exact hyperbola


def test_a_small_semicircular_groove_approaches_the_notch_in_a_half_plane():
    geometry = {"shape": "groove", "diameter": 100, "net_diameter": 99.6, "radius": 0.2}
    field = part_of(geometry).field(["axial", "torsion"])
    assert concentration(field, "axial")[0] == pytest.approx(3.065, rel=0.012)
    assert concentration(field, "torsion")[0] == pytest.approx(2.0, rel=0.02)


def test_the_stress_below_the_root():
    field = part_of(GROOVE | {"radius": 0.2}).field(["axial", "torsion"])
    stress = field.stress_at(np.outer(2.5 - np.array([0.05, 0.1, 0.2, 0.4]), [0.6, 0.8, 0]))
    expected = [[2.53, 1.94, 1.39, 0.99], [1.62, 1.36, 1.05, 0.75]]
    np.testing.assert_allclose(principal(stress)[..., 0], expected, rtol=0.01)


def test_the_root_is_found_and_the_air_beside_it_is_not():
    field = part_of(GROOVE).field(["axial"])
    assert field.contains(np.array([[2.5, 0, 0], [2.51, 0, 0], [0, 0, 0]])).tolist() == [1, 0, 1]
    with pytest.raises(notchfe.ComputationError, match="outside the part"):
        field.stress_at(np.array([[2.6, 0.0, 0.0]]))


@pytest.mark.parametrize("scale", [1e-3, 1e3])
def test_scaling_every_length_changes_nothing(scale):
    scaled = GROOVE | {key: GROOVE[key] * scale for key in ("diameter", "net_diameter", "radius")}
    for load in LOADS:
        expected = concentration(part_of(GROOVE).field([load]), load)
        assert concentration(part_of(scaled).field([load]), load) == pytest.approx(expected, 1e-7)


def test_a_longer_stub_changes_nothing():
    short, long = part_of(GROOVE).field(LOADS), part_of(GROOVE, stub_length=40).field(LOADS)
    for load in LOADS:
        assert concentration(long, load) == pytest.approx(concentration(short, load), rel=1e-4)


@st.composite
def turned_shapes(draw):
    """Cover the whole range, with the tangent cases of a radius equal to the depth."""
    net = draw(st.sampled_from([0.1, 0.5, 0.8, 0.98, 0.999]))
    depth = (1 - net) / 2
    any_radius = st.floats(np.log(0.002), np.log(2)).map(lambda x: net * np.exp(x))
    tangent = st.sampled_from([1, 1 - 1e-9, 1 + 1e-9, 0.9998, 2]).map(lambda x: x * depth)
    geometry = {
        "shape": draw(st.sampled_from(["groove", "shoulder"])),
        "diameter": 10,
        "net_diameter": 10 * net,
        "radius": 10 * draw(any_radius | tangent),
        "bore": 10 * net * draw(st.sampled_from([0, 0, 0.02, 0.6, 0.98])),
    }
    if geometry["shape"] == "groove":
        geometry["angle"] = draw(st.sampled_from([0, 1e-6, 60, 150]))
    return geometry


@settings(max_examples=20)
@given(turned_shapes())
def test_every_shape_has_a_finite_kt_of_at_least_one(geometry):
    field = part_of(geometry, refinement=0.6).field(LOADS)
    for load in LOADS:
        assert 0.999 <= min(concentration(field, load)) < 100

"""The plane search against closed forms, and against a brute-force grid that shares no code."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from notchfe.fatigue._multiaxial.cycle import Cycle, on_plane, shear_direction
from notchfe.fatigue._multiaxial.planes import (
    max_damage_plane,
    max_normal_plane,
    max_shear_plane,
    shear_only,
)
from notchfe.fatigue._multiaxial.tresca import principal_axes
from notchfe.fields._tensors import as_matrix, principal

XX, YY, ZZ, XY, YZ, XZ = np.eye(6)
NONE = np.zeros(6)
TILT, TURN = np.radians(np.mgrid[0:180:1.5, 0:180:1.5].reshape(2, -1))
NORMALS = np.array([np.sin(TILT) * np.cos(TURN), np.sin(TILT) * np.sin(TURN), np.cos(TILT)])

# Small whole numbers make equal principal values, zero waves and exact ties common.
tensors = st.lists(st.integers(-3, 3), min_size=6, max_size=6)


def one(mean, *waves):
    return Cycle.of([mean], *([wave] for wave in waves))


def findley(shear, amplitude, mean, index=None):
    return shear + 0.3 * (amplitude + mean)


def opening(shear, amplitude, mean, index=None):
    return amplitude + mean


def brute_force(mean, sine, cosine):
    """Return the two half-axes of the shear path, σ_n,a and σ_n,m on every plane of the grid."""
    pull = as_matrix(np.array([mean, sine, cosine], dtype=float)) @ NORMALS
    normal = (pull * NORMALS).sum(axis=1)
    u, v = (pull - normal[:, None] * NORMALS)[1:]
    total, area = (u**2 + v**2).sum(axis=0), np.linalg.norm(np.cross(u, v, axis=0), axis=0)
    plus, minus = np.sqrt(total + 2 * area), np.sqrt(np.maximum(total - 2 * area, 0))
    return (plus + minus) / 2, (plus - minus) / 2, np.hypot(*normal[1:]), normal[0]


def assert_not_below_the_grid(mean, sine, cosine):
    major, minor, amplitude, normal_mean = brute_force(mean, sine, cosine)
    cycle = one(mean, sine, cosine)
    worst = max_damage_plane(cycle, findley)
    strain, *_ = max_normal_plane(cycle, shear_only)
    for found, grid in (
        (max_shear_plane(cycle, shear_only).shear, major),
        (max_shear_plane(cycle, shear_only, "rectangular-hull").shear, np.hypot(major, minor)),
        (
            findley(worst.shear, worst.normal_amplitude, worst.normal_mean),
            findley(major, amplitude, normal_mean),
        ),
        (strain, amplitude),
    ):
        assert grid.max() - 1e-6 <= found[0] <= grid.max() + 0.02


@settings(max_examples=60)
@given(tensors, tensors, tensors)
def test_search_is_never_below_a_fine_grid(mean, sine, cosine):
    assert_not_below_the_grid(mean, sine, cosine)


def test_search_is_never_below_a_fine_grid_near_tension_and_in_phase():
    for number, (mean, sine, cosine) in enumerate(np.random.default_rng(1).normal(size=(40, 3, 6))):
        if number % 2:
            assert_not_below_the_grid(mean, 2 * ZZ + 0.05 * sine, 0.3 * cosine)
        else:
            assert_not_below_the_grid(mean, sine, NONE)


@given(tensors)
def test_closed_form_axes_agree_with_lapack(tensor):
    tensor = np.array([tensor], dtype=float)
    axes, (first, _, third) = principal_axes(tensor.T), principal(tensor)[0]
    assert (axes.centre[0], abs(axes.radius[0])) == pytest.approx(
        ((first + third) / 2, (first - third) / 2), abs=1e-7
    )
    frame = np.hstack(axes[:3])
    turned = frame.T @ as_matrix(tensor[0]) @ frame
    assert frame.T @ frame == pytest.approx(np.eye(3), abs=1e-9)
    assert turned == pytest.approx(np.diag(np.diag(turned)), abs=1e-7)


def test_a_circular_shear_path_separates_the_definitions():
    cycle, normal = one(NONE, 100 * XZ, 100 * YZ), [[0, 0, 1]]
    assert on_plane(cycle, normal, "maximum-variance").shear == pytest.approx(100)
    assert on_plane(cycle, normal, "circumscribed-circle").shear == pytest.approx(100)
    assert on_plane(cycle, normal, "rectangular-hull").shear == pytest.approx(100 * 2**0.5)
    flat = one(NONE, 50 * XZ, 100 * YZ)
    assert abs(shear_direction(flat, np.array(normal))[0]) == pytest.approx([0, 1, 0])


@pytest.mark.parametrize("torsion", [100.0, 99.0, 101.0, 130.0])
def test_ties_out_of_phase_go_to_the_plane_that_the_tension_opens(torsion):
    """At σ = 2τ and 90°, every plane normal to the surface has the same shear amplitude."""
    plane = max_shear_plane(one(NONE, 200 * ZZ, torsion * YZ), opening)
    assert plane.shear == pytest.approx(torsion, rel=1e-6)
    assert plane.normal_amplitude == pytest.approx(200, rel=1e-6)


def test_a_lone_peak_does_not_tie_with_its_flanks():
    plane = max_shear_plane(one(NONE, 200 * ZZ, 60 * YZ), opening)
    assert plane.shear == pytest.approx(100)
    assert plane.normal_amplitude == pytest.approx(np.hypot(100, 60))


@pytest.mark.parametrize("hoop", [0.0, 1.0])
def test_the_cone_of_tension_turns_towards_a_static_shear(hoop):
    plane = max_shear_plane(one(40 * YZ, 200 * ZZ + hoop * YY), opening)
    assert plane.normal_mean == pytest.approx(40)


def test_strain_gives_the_shear_and_stress_the_normal_components():
    plane = max_shear_plane(one(NONE, 1e-3 * YZ), opening, stress=one(30 * ZZ, 80 * YZ))
    assert (plane.shear[0], plane.normal_mean[0]) == pytest.approx((1e-3, 30))

import numpy as np
import pytest
from blocks import KINDS, block, tube

from notchfe._errors import ComputationError
from notchfe.fields._elements import ELEMENTS
from notchfe.fields._solid import SolidField

MIXED = ("hexahedron20", "wedge15")
PARITY = np.array([[1, 1, 1], [-1, 1, 1], [-1, -1, -1]])


def exact(points):
    """Three fields of six different components, with the symmetries of PARITY."""
    x, y, z = points.T
    one = np.ones_like(x)
    even = np.stack([one + x * x, 2 * one, 3 + z * z, 4 * x * y, 5 * y * z, 6 * x * z], axis=-1)
    bent = np.stack([x, 2 * x, 3 * x, 4 * y, 0 * x, 6 * z], axis=-1)
    twisted = np.stack([0 * x, 0 * x, 0 * x, 4 * z, 5 * x, -6 * y], axis=-1)
    return np.stack([even, bent, twisted])


def eighth(kinds, mirrors=(0, 1, 2)):
    points, cells = block(kinds, (2, 2, 2), lambda p: p * [1, 2, 3])
    return SolidField(points, cells, exact(points), "abc", 1, mirrors, PARITY[:, mirrors])


@pytest.mark.parametrize("mirrors", [(0, 1, 2), (2, 0), (1,), ()])
@pytest.mark.parametrize("kinds", ["tetra10", MIXED])
def test_every_view_unfolds_with_the_right_signs(kinds, mirrors):
    field = eighth(kinds, mirrors)
    for view in (field.volume(), field.volume(2), field.surface(), field.grid()):
        np.testing.assert_allclose(view.stress, exact(view.points), atol=1e-10)
        assert len(np.unique(view.points.round(9), axis=0)) == len(view.points)
    low = [-1 if axis in mirrors else 0 for axis in range(3)]
    points = np.random.default_rng(1).uniform(low, 1, (200, 3)) * [1, 2, 3]
    np.testing.assert_allclose(field.stress_at(points), exact(points), atol=1e-7)
    assert field.volume().weights.sum() == pytest.approx(6 * 2 ** len(mirrors))
    assert field.extent == (3 * low[2], 3)


@pytest.mark.parametrize("kinds", [*KINDS, MIXED])
def test_the_surface_of_a_box_is_its_four_sides_and_edges_bisect_them(kinds):
    field = eighth(kinds)
    surface = field.surface()
    sides = np.trunc(surface.points / [1, 2, np.inf])
    assert sides.any(axis=1).all()
    expected = sides / np.linalg.norm(sides, axis=1, keepdims=True)
    np.testing.assert_allclose(surface.normals, expected, atol=1e-12)
    assert len(surface.points) == np.trunc(field.grid().points / [1, 2, np.inf]).any(axis=1).sum()
    assert field.contains(surface.points - 0.2 * surface.normals).all()
    assert not field.contains(surface.points + 0.02 * surface.normals).any()


@pytest.mark.parametrize("kinds", ["tetra10", "wedge15", "hexahedron20"])
def test_a_curved_tube_has_its_volume_and_radial_normals(kinds):
    points, cells = block(kinds, (2, 6, 2), tube(1, 2, 0, 1, np.pi / 2))
    field = SolidField(points, cells, exact(points), "abc", 1, (0, 1, 2), PARITY)
    assert field.volume().weights.sum() == pytest.approx(6 * np.pi, rel=1e-4)
    surface = field.surface()
    radial = surface.points * [1, 1, 0]
    radius = np.linalg.norm(radial, axis=1, keepdims=True)
    np.testing.assert_allclose(surface.normals, np.sign(radius - 1.5) * radial / radius, atol=2e-3)


def test_collapsed_hexahedra_on_the_axis_add_no_surface():
    points, cells = block("hexahedron20", (2, 8, 2), tube(0, 2, 0, 1))
    surface = SolidField(points, cells, exact(points), "abc", 1).surface()
    np.testing.assert_allclose(np.hypot(*surface.points.T[:2]), 2)


def test_chosen_cells_are_sampled_again_in_their_own_image():
    field = eighth(MIXED)
    whole = field.volume()
    chosen = (whole.points < 0).all(axis=1)
    finer = field.volume(3, whole.cells[chosen])
    assert (finer.points < 0).all()
    assert set(finer.cells) == set(whole.cells[chosen])
    assert len(finer.points) == 27 * chosen.sum()
    assert finer.weights.sum() == pytest.approx(6)
    assert field.volume(2, whole.cells[:0]).stress.shape == (3, 0, 6)
    assert field.volume() is whole


def test_reflected_cells_keep_their_handedness():
    grid = eighth(MIXED).grid()
    for kind, cells in grid.cells.items():
        slopes = ELEMENTS[kind].gradient(ELEMENTS[kind].nodes)
        assert (np.linalg.det(np.einsum("cnd,qne->cqde", grid.points[cells], slopes)) > 0).all()


def test_a_span_leaves_the_ends_out():
    points, cells = block("tetra", (1, 1, 4))
    field = SolidField(points, cells, exact(points), "abc", 1, span=(0.25, 0.75))
    assert field.extent == (0.25, 0.75)
    assert field.volume().weights.sum() == pytest.approx(0.5)
    assert set(field.surface().points[:, 2]) == {0.25, 0.5, 0.75}


def test_a_point_outside_is_an_error_that_names_it():
    with pytest.raises(ComputationError, match=r"\(-1.5, 0, 0\)"):
        eighth("tetra").stress_at(np.array([[0, 0, 0], [-1.5, 0, 0]]))


def test_a_long_cell_is_found_behind_hundreds_of_nearer_small_ones():
    def place(p):
        return np.column_stack([p[:, :2], np.interp(p[:, 2], [0, 0.9, 1], [0, 0.5, 40])])

    points, cells = block("hexahedron", (9, 9, 10), place)
    field = SolidField(points, cells, exact(points), "abc", 1)
    inside = np.random.default_rng(2).uniform([0, 0, 0.5], [1, 1, 3], (50, 3))
    np.testing.assert_allclose(field.stress_at(inside)[1], exact(inside)[1], atol=1e-7)
    assert not field.contains(inside + np.array([1.01, 0, 0])).any()
    assert field.contains(inside[:0]).shape == (0,)

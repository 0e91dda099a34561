"""The built-in shapes in 3D, against closed forms, converged values and the axisymmetric solver."""

from functools import cache

import numpy as np
import pytest
from helpers import GROOVE, sed_case

import notchfe
from notchfe._api.study_folder import study_folder
from notchfe._errors import InputError
from notchfe._mesh.settings import MeshSettings
from notchfe._mesh.solid import shapes as solid_shapes
from notchfe._solver.parts import build_part
from notchfe._solver.solid import part as solid_part
from notchfe._solver.solid import solve as solid
from notchfe.fields._interface import concentration
from notchfe.fields._tensors import traction
from notchfe.shapes import CrossHole, Groove, LateralNotch, Plain, Shoulder, Undercut
from notchfe.shapes._section import CHANNELS

LOADS = CHANNELS[:3]
BAR = CrossHole(diameter=12, hole_diameter=4.5)
TUBE = CrossHole(diameter=29, bore=25.4, hole_diameter=3.2, through=False)
LATERAL = LateralNotch(diameter=16, radius=1.5, depth=3)


@cache
def part(shape, poissons_ratio=0.3, **settings):
    return build_part(shape, MeshSettings(**{"solver": "3d"} | settings), poissons_ratio)


def factors(part, loads=LOADS):
    return np.array([concentration(part.field(loads), load) for load in loads])


# Principal and von Mises factors from an independent model, themselves good to about 1%.
@pytest.mark.parametrize(
    ("shape", "poissons_ratio", "expected"),
    [
        (BAR, 0.28, [(4.54, 4.42), (4.41, 2.52), (4.10, 4.09)]),
        (TUBE, 0.343, [(3.23, 3.14), (4.25, 2.36), (3.05, 2.99)]),
        (LATERAL, 0.296, [(4.20, 3.86), (3.01, 2.08), (3.05, 2.80)]),
    ],
)
def test_kt_of_the_specimens(shape, poissons_ratio, expected):
    solved = part(shape, poissons_ratio)
    errors = np.abs(factors(solved) / expected - 1).max(axis=1)
    assert errors.max() < 0.02
    for load, error in zip(LOADS, errors, strict=True):
        assert error < solved.kt_error(load) < 0.04


@pytest.mark.parametrize(
    "shape",
    [
        Groove(**GROOVE),
        Groove(diameter=10, net_diameter=8, radius=4, bore=5),
        Shoulder(diameter=15, net_diameter=10, radius=3),
        Shoulder(diameter=10, net_diameter=3, radius=20),
        Undercut(diameter=14, seat_diameter=10, radius=1, depth=0.3, width=3),
    ],
)
def test_kt_agrees_with_the_axisymmetric_solver_within_the_stated_error(shape):
    errors = np.abs(factors(part(shape)) / factors(part(shape, solver="auto")) - 1).max(axis=1)
    assert errors.max() < 0.01
    assert (errors < [part(shape).kt_error(load) for load in LOADS]).all()


def test_a_coarse_mesh_admits_its_error():
    exact, coarse = part(Groove(**GROOVE), solver="auto"), part(Groove(**GROOVE), refinement=0.3)
    errors = np.abs(factors(coarse) / factors(exact) - 1).max(axis=1)
    assert errors.max() > 0.02
    assert "this coarse" in coarse.warnings[0]
    assert (errors < [coarse.kt_error(load) for load in LOADS]).all()


def test_every_depth_below_the_root_is_resolved_all_round_the_bar():
    radius, angle = 2.5 - np.geomspace(1e-3, 2, 60), np.arange(60.0)
    points = np.column_stack(
        [radius * np.cos(angle), radius * np.sin(angle), 0.1 * np.sin(3 * angle)]
    )
    ours, exact = (
        part(Groove(**GROOVE), solver=solver).field(CHANNELS, resolve=1e-3).stress_at(points)
        for solver in ("3d", "auto")
    )
    assert np.abs(ours - exact).max() < 0.015


@pytest.mark.parametrize("region", ["threshold", "sections"])
def test_lives_agree_with_the_axisymmetric_solver(region):
    case = sed_case(
        {"axial_stress": 200},
        {"torsion_stress": 140},
        {"bending_stress": 200, "torsion_stress": 120},
        {"bending_stress": 150, "cross_bending_stress": 120, "axial_stress": 60},
        region=region,
    )
    flat, solid = (notchfe.run(case, {"mesh.solver": s}).results for s in ("axisymmetric", "3d"))
    assert [r.life for r in solid] == pytest.approx([r.life for r in flat], rel=0.05)


@pytest.mark.parametrize("symmetry", [True, False])
def test_a_plain_tube_follows_beam_theory(symmetry):
    volume = part(Plain(diameter=10, bore=6), symmetry=symmetry).field(CHANNELS).volume()
    x, y, _ = volume.points.T / 5
    expected = np.zeros_like(volume.stress)
    expected[0, :, 2], expected[2, :, 2], expected[3, :, 2] = 1, x, y
    expected[1, :, 4], expected[1, :, 5] = x, -y
    assert np.abs(volume.stress - expected).max() < 0.015


@pytest.mark.parametrize("shape", [BAR, LateralNotch(diameter=10, radius=4, depth=2)])
def test_the_unfolded_piece_is_the_whole_model(shape):
    piece, whole = (
        part(shape, symmetry=flag, refinement=1.4).field(CHANNELS) for flag in (True, False)
    )
    points = np.random.default_rng(1).uniform(-6, 6, (600, 3))
    points = points[whole.contains(points) & piece.contains(points)]
    assert whole.dofs > 2.5 * piece.dofs
    assert np.abs(piece.stress_at(points) - whole.stress_at(points)).max() < 0.07
    for load in CHANNELS:
        assert concentration(piece, load) == pytest.approx(concentration(whole, load), rel=0.01)


def test_the_notched_length_passes_on_the_loads_and_its_surface_is_free():
    field = part(LATERAL, 0.296, refinement=1.4).field(CHANNELS)
    volume, surface = field.volume(), field.surface()
    x, y, z = volume.points.T
    _, _, zz, _, yz, xz = np.moveaxis(volume.stress, -1, 0)
    weights = volume.weights * np.exp(-((z / 3) ** 2)) / (3 * np.sqrt(np.pi))  # round the notch
    carried = np.array([zz, x * yz - y * xz, x * zz, y * zz]) @ weights
    applied = np.array([[LATERAL.section.resultant(load)] for load in CHANNELS])
    assert carried / applied == pytest.approx(np.eye(4), abs=0.005)
    at_root = (np.abs(surface.points[:, 1:]) < [5, 1]).all(axis=1)
    assert np.abs(traction(surface.stress, surface.normals)[:, at_root]).max() < 0.01


def test_a_small_hole_in_a_tube_gives_kirsch_s_factors():
    """With a Poisson's ratio of 0 the plane solution holds through the wall."""
    shape = CrossHole(diameter=100, bore=92, hole_diameter=1.2)
    found = factors(part(shape, 0.0), LOADS[:2])[:, 0]
    assert found == pytest.approx([3, 4], rel=0.02)


@pytest.mark.parametrize("scale", [1e-3, 1e3])
def test_kt_does_not_depend_on_size(scale):
    scaled = CrossHole(diameter=12 * scale, hole_diameter=4.5 * scale)
    assert factors(part(scaled, 0.28)) == pytest.approx(factors(part(BAR, 0.28)), rel=1e-4)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        [CrossHole(diameter=10, bore=5, hole_diameter=hole) for hole in (4.9999, 5)],
        [CrossHole(diameter=10, bore=5, hole_diameter=hole) for hole in (5, 5.0001)],
        [LateralNotch(diameter=10, radius=2, depth=depth) for depth in (1.9999, 2.0001)],
        [LateralNotch(diameter=10, radius=2, depth=depth) for depth in (2.099, 2.101)],
    ],
)
def test_kt_is_continuous_where_the_topology_changes(first, second):
    assert factors(part(first)) == pytest.approx(factors(part(second)), rel=0.01)


def test_shank_and_stub_lengths_set_the_extent_and_leave_kt_alone():
    short = part(BAR, 0.28, shank_length=9, stub_length=12)
    assert short.field(LOADS).extent == pytest.approx((-11.25, 11.25))
    assert factors(short) == pytest.approx(factors(part(BAR, 0.28)), rel=0.01)


@pytest.mark.parametrize(
    ("shape", "refinement"),
    [
        (BAR, 16),
        (CrossHole(diameter=10, hole_diameter=0.001), 1),
        (CrossHole(diameter=10, hole_diameter=1, bore=9.996), 1),
        (LateralNotch(diameter=10, radius=0.001, depth=3), 1),
        (Groove(diameter=10, net_diameter=8, radius=0.002), 1),
    ],
)
def test_a_mesh_over_the_limit_is_refused_before_it_is_made(shape, refinement, monkeypatch):
    monkeypatch.setattr(solid_shapes, "tetrahedra", None)
    with pytest.raises(InputError, match=r"over the limit.*mesh\.refinement"):
        part(shape, refinement=refinement).field(["axial"])


@pytest.mark.parametrize(
    ("shape", "length"), [(BAR, 3), (CrossHole(diameter=29, bore=27, hole_diameter=9), 25)]
)
def test_ends_that_would_disturb_the_notch_are_refused(shape, length):
    with pytest.raises(InputError, match=r"stub_length.*add up to"):
        part(shape, shank_length=length, stub_length=length).field(["axial"])


def test_a_nearly_incompressible_bar_is_solved_within_the_stated_error():
    shape = Groove(diameter=8, net_diameter=5, radius=4)
    exact = factors(part(shape, 0.49, solver="auto"))
    errors = np.abs(factors(part(shape, 0.49)) / exact - 1).max(axis=1)
    for load, error in zip(LOADS, errors, strict=True):
        assert error < part(shape, 0.49).kt_error(load) < 0.05


def test_only_loads_missing_from_the_cache_are_solved(monkeypatch):
    solved, solve = [], solid.solve_solid
    monkeypatch.setattr(solid, "solve_solid", lambda *a: solved.append(a[1]) or solve(*a))
    settings = MeshSettings(refinement=0.51)
    first = build_part(BAR, settings, 0.3).field(["torsion"]).surface()
    second = build_part(BAR, settings, 0.3).field(LOADS).surface()
    build_part(BAR, settings, 0.3).field(["bending", "axial"])
    build_part(BAR, settings, 0.31).field(["axial"])
    assert solved == [["torsion"], ["axial", "bending"], ["axial"]]
    assert np.array_equal(first.stress[0], second.stress[1])


def test_cached_loads_from_different_meshes_are_never_mixed(monkeypatch):
    settings, other = MeshSettings(refinement=0.52), MeshSettings(refinement=0.4)
    with monkeypatch.context() as patch:
        patch.setattr(solid_part, "mesh_solid", lambda *_: solid_shapes.mesh_solid(BAR, other))
        build_part(BAR, settings, 0.3).field(["torsion"])
    mixed, fresh = (build_part(BAR, settings, 0.3, cache) for cache in (True, False))
    assert factors(mixed) == pytest.approx(factors(fresh))


# Life ÷ published life in an independent model of each specimen, and its exceptions.
@pytest.mark.parametrize(
    ("name", "usual", "others"),
    [
        ("sae1045-cross-hole", (0.97, 1.04), {}),
        ("al2024-tube", (0.97, 0.99), {}),
        ("34crnimo6-lateral", (0.90, 0.96), {"6": (1.21, 1.21), "9": (1.99, 1.99)}),
    ],
)
def test_studies_reproduce_the_thesis(name, usual, others):
    for result in notchfe.study(name).results:
        low, high = others.get(result.case, usual)
        assert 0.95 * low < result.life / result.published_life < 1.05 * high, result.case


def test_a_shoulder_in_bending_and_torsion_has_the_same_lives_in_3d():
    case = study_folder("sae1045-shoulder") / "case.toml"
    flat, solid = (notchfe.run(case, {"mesh.solver": s}).results for s in ("axisymmetric", "3d"))
    assert [r.life for r in solid] == pytest.approx([r.life for r in flat], rel=0.05)


def test_the_en3b_study_compares_2d_with_3d():
    tables = notchfe.study("en3b-groove").to_dict()["tables"]
    for name, count, tolerance in (("kt-2d-3d", 4, 0.01), ("lives-2d-3d", 23, 0.05)):
        ratios = [row["3D / 2D"] for row in tables[name]]
        assert ratios == pytest.approx([1] * count, abs=tolerance)
        assert set(ratios) != {1}

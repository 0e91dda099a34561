"""The studies of the local strain method, against what Branco et al. and Liao et al. print."""

import runpy
import shutil
from functools import cache

import numpy as np
import pytest
from matplotlib.figure import Figure
from skfem import (
    Basis,
    BilinearForm,
    ElementQuad2,
    ElementVector,
    LinearForm,
    MeshQuad,
    condense,
    solve,
)

import notchfe

study = cache(notchfe.study)


def table(name, sheet):
    return study(name).to_dict()["tables"][sheet]


def test_brancos_ratios_in_bending_lie_within_the_printed_ranges():
    rows = {(r["method"], r["series"]): r for r in table("34crnimo6-local-strain", "ratios")}
    for method, (low, high) in {"line method": (1.12, 3.29), "Glinka": (0.58, 1.60)}.items():
        assert low <= rows[method, "B"]["min"] < rows[method, "B"]["max"] <= high


def test_brancos_means_are_met_within_4_percent_of_stress_where_the_cracks_start():
    """The bound is the 3D mesh's 1%, and the 3% by which the paper's Kt in B=2T is too low."""
    rows = table("34crnimo6-local-strain", "sites")
    edge = {"B=T", "B=2T/3"}
    observed = [r for r in rows if (r["site"] == "near the edge") == (r["series"] in edge)]
    assert len(observed) == 8
    assert all(abs(r["stress gap, %"]) < 4 for r in observed)
    others = [r for r in rows if r not in observed]
    for near, far in zip((r for r in observed if r["series"] in edge), others, strict=True):
        assert abs(near["stress gap, %"]) < abs(far["stress gap, %"])
    run = {(r["method"], r["series"]): r for r in table("34crnimo6-local-strain", "ratios")}
    for row in (r for r in rows if r["site"] == "largest σ₁"):  # the blocks, against the method
        assert row["mean"] == pytest.approx(run[row["method"], row["series"]]["mean"], rel=0.01)


def test_brancos_figures():
    (fitted,) = table("34crnimo6-local-strain", "stress-life")
    assert fitted["r"] > 0.938 and fitted["band at 75%"] < 1.406  # printed, with torsion tests
    profiles = table("34crnimo6-local-strain", "profiles")
    near, deep = (np.ptp(np.log([row[key] for row in profiles])) for key in ("at 1", "at 4"))
    assert near < deep / 2


def test_brancos_length_comes_from_the_amplitude():
    for row in table("34crnimo6-local-strain", "el-haddad"):
        assert 121 <= row["a₀ from amplitude, µm"] <= 129
        assert row["a₀ from range, µm"] == pytest.approx(32, abs=0.5)


def test_torsion_moves_the_crack_towards_the_edge_and_turns_it():
    bending, little, equal, much = table("34crnimo6-local-strain", "cracks")
    assert bending["from"] == little["from"] == 0 < 2 < much["from"] <= much["offset"]
    assert max(bending["to"], little["to"]) < equal["to"] < much["to"]
    assert 0 == bending["angle"] < abs(little["angle"]) < abs(equal["angle"]) < abs(much["angle"])


def groove_stresses(outer, root, radius, length, nu):
    """Solve half a 60° groove on a mapped mesh, with nothing of notchfe's.

    Return volumes, and there σ_r, σ_θ, σ_z, τ_rz and the shear τ per unit of nominal stress.
    """
    z = np.r_[np.linspace(0, 2.2, 34), np.geomspace(2.2, length / 2, 14)[1:]]
    grid = MeshQuad.init_tensor(np.linspace(0, 1, 11) ** 0.6, z)
    (share, z), tangent = grid.p, radius * 3**0.5 / 2
    arc = root + radius - np.sqrt(radius**2 - np.minimum(z, tangent) ** 2)
    wall = np.minimum(arc + np.maximum(z - tangent, 0) * 3**0.5, outer)
    mesh = MeshQuad(np.array([share * wall, z]), grid.t)
    axis, middle, end = (
        mesh.facets_satisfying(lambda x, k=k, at=at: np.isclose(x[k], at))
        for k, at in ((0, 0), (1, 0), (1, length / 2))
    )

    def strain(u, r):
        return np.array([u.grad[0, 0], u[0] / r, u.grad[1, 1], u.grad[0, 1] + u.grad[1, 0]])

    def stress(u, r):
        e = strain(u, r)
        return np.array([*(e[:3] + nu / (1 - 2 * nu) * e[:3].sum(axis=0)), e[3] / 2]) / (1 + nu)

    pulled, twisted = Basis(mesh, ElementVector(ElementQuad2())), Basis(mesh, ElementQuad2())
    u = solve(
        *condense(
            BilinearForm(
                lambda u, v, w: (stress(u, w.x[0]) * strain(v, w.x[0])).sum(0) * w.x[0]
            ).assemble(pulled),
            LinearForm(lambda v, w: v[1] * w.x[0] * (root / outer) ** 2).assemble(
                pulled.boundary(end)
            ),
            D=np.r_[pulled.get_dofs(axis).all("u^1"), pulled.get_dofs(middle).all("u^2")],
        )
    )
    angle = solve(
        *condense(
            BilinearForm(lambda u, v, w: (u.grad * v.grad).sum(0) * w.x[0] ** 3).assemble(twisted),
            LinearForm(lambda v, w: v * (w.x[0] * root / outer) ** 3 / outer).assemble(
                twisted.boundary(end)
            ),
            D=twisted.get_dofs(middle),
        )
    )
    r = pulled.global_coordinates()[0]
    shear = r * np.linalg.norm(twisted.interpolate(angle).grad, axis=0)
    return 4 * np.pi * r * pulled.dx, stress(pulled.interpolate(u), r), shear


@pytest.mark.parametrize(
    ("name", "shape", "constants"),
    [  # E, K' and n' are those of Liao et al., Table 1
        ("al7050-groove", (4.8, 3, 1.5, 25, 0.33), (70_300, 734.5139, 0.09697)),
        ("gh4169-groove", (5, 4, 1, 50, 0.325), (182_000, 1950, 0.15)),
    ],
)
def test_the_load_table_holds_the_stresses_of_the_printed_gauge_strains(name, shape, constants):
    """Neuber's strains, summed by virtual work over an independent field, are the printed ones."""
    (outer, root, _, length, nu), (modulus, coefficient, exponent) = shape, constants
    volume, pull, shear = groove_stresses(*shape)
    square, swell = (pull**2).sum(axis=0) + pull[3] ** 2, pull[:3].sum(axis=0) ** 2
    stresses = np.geomspace(1e-3, 2500, 3000)
    strains = stresses / modulus + (stresses / coefficient) ** (1 / exponent)
    time = np.radians(np.arange(0, 180, 3))[:, None, None]
    loads = {result.case: result.loads for result in study(name).results}
    for row in table(name, "gauge"):
        load = loads[row["case"]]
        sigma, tau, lag = (
            load["axial_stress"],
            load["torsion_stress"],
            np.radians(load.get("phase", 0)),
        )
        mises = (1.5 * square - swell / 2) * (sigma * np.sin(time)) ** 2
        elastic = np.sqrt(mises + 3 * (shear * tau * np.sin(time - lag)) ** 2).max(axis=0)
        stress = np.interp(elastic, np.sqrt(modulus * stresses * strains), stresses)
        compliance, ratio = elastic / (modulus * stress), 0.5 - (0.5 - nu) * (stress / elastic) ** 2
        stretch = sigma * (volume * compliance * ((1 + ratio) * square - ratio * swell)).sum()
        twist = tau * (volume * compliance * (1 + ratio) * 2 * shear**2).sum()
        found = np.array([stretch, twist * 2 * outer / root]) / (np.pi * root**2 * length)
        assert found == pytest.approx([row["ε"], row["γ"]], rel=0.01)
    assert len(table(name, "procedures")) == 8


@pytest.mark.parametrize("sequence", ["plane-first", "distance-first"])
def test_a_tests_own_distance_returns_its_life_from_a_case_file(sequence):
    run = study("al7050-groove")
    own = table("al7050-groove", "distances")[9]
    changes = {"method.sequence": sequence, "method.variant": "line"}
    changes["material.critical_distance"] = own[f"{sequence} line"]
    assert notchfe.run(run.case, changes).results[9].life == pytest.approx(4447, rel=0.02)


def test_leave_one_out_never_sees_the_test_that_it_scores():
    run = study("gh4169-groove")
    tested, kept = np.array([r.test_life for r in run.results]), np.ones(9, dtype=bool)
    wrong = tested * np.r_[3, np.ones(8)]
    liao = runpy.run_path(str(notchfe.study_folder("al7050-groove") / "procedures.py"))
    first, second = (
        liao["trial"](run, liao["Route"](run, "plane-first", "point", lives), "law", kept)
        for lives in (tested, wrong)
    )
    assert first.left_out[0] == second.left_out[0]
    assert first.results[0].life < second.results[0].life
    by_curve = [first.route.life(n, first.distance) for n in range(9)]
    assert by_curve == pytest.approx([r.life for r in first.results], rel=0.01)


@pytest.mark.parametrize("released", [False, True])
def test_a_copied_folder_finds_the_shared_procedures(released, tmp_path):
    folder = shutil.copytree(notchfe.study_folder("gh4169-groove"), tmp_path / "mine")
    if released:
        (folder / "study.py").unlink()
        (folder / "study.toml").write_text('extras = "liao"')
    assert notchfe.study(folder).to_dict()["tables"] == study("gh4169-groove").to_dict()["tables"]


def test_the_drawn_loop_closes_and_has_the_reported_size():
    run, ax = study("34crnimo6-local-strain"), Figure().subplots()
    run.plot("hysteresis", ax)
    (strain, stress), details = ax.lines[0].get_data(), run.results[-3].details
    assert (strain[0], stress[0]) == pytest.approx((strain[-1], stress[-1]))
    assert np.ptp(strain) / 200 == pytest.approx(details["strain_amplitude"])
    assert (stress.max() + stress.min()) / 2 == pytest.approx(details["mean_stress"])


def test_the_plastic_study_takes_the_printed_strains_and_forces():
    """NA5 is all but elastic, so it takes the stresses that virtual work gave tests.csv."""
    folder = notchfe.study_folder("al7050-groove")
    plastic, liao = (runpy.run_path(str(folder / name)) for name in ("plastic.py", "procedures.py"))
    case = plastic["gauged_case"](folder, "sine")
    run = notchfe.run(case | {"load": [case["load"][4], case["load"][9]]})
    gauged, forced = (result.loads for result in run.results)
    assert (gauged["axial_stress"], gauged["torsion_stress"]) == pytest.approx(
        (156.9, 126.1), 0.005
    )
    assert forced == {"axial_stress": 244.594, "torsion_stress": 141.9901}
    options = {"plasticity": "fe", "gauge_length": 25}
    route = liao["Route"](run, "plane-first", "point", np.array([48_671, 4447]), options)
    at_root = [result.life for result in run.results]
    assert np.exp(route.log_lives[:, 0]) == pytest.approx(at_root, rel=0.01)

"""Method local-strain on plastic fields, as a case file asks for it."""

import meshio
import numpy as np
import pytest
from scipy.optimize import brentq

import notchfe
from notchfe.fatigue import Cycles, lives_by_distance, method
from notchfe.fatigue._strain import sampled
from notchfe.fatigue._strain.criteria import FatemiSocie, SmithWatsonTopper
from notchfe.fatigue._strain.strain_life import StrainLife
from notchfe.fields import as_matrix
from notchfe.fields._plastic import States

E, G, K, N = 210e3, 210e3 / 2.6, 1100, 0.15
STEEL = {
    "youngs_modulus": E,
    "yield_strength": 430,
    "cyclic_strength_coefficient": K,
    "cyclic_hardening_exponent": N,
    "fatigue_strength_coefficient": 1000,
    "fatigue_strength_exponent": -0.09,
    "fatigue_ductility_coefficient": 0.5,
    "fatigue_ductility_exponent": -0.6,
}
SHEAR = {
    "shear_fatigue_strength_coefficient": 500,
    "shear_fatigue_strength_exponent": -0.08,
    "shear_fatigue_ductility_coefficient": 0.4,
    "shear_fatigue_ductility_exponent": -0.45,
}
GROOVE = {"shape": "groove", "diameter": 20, "net_diameter": 16, "radius": 1}
BAR = {"shape": "plain", "diameter": 10}
TUBE = {"shape": "plain", "diameter": 20, "bore": 19}
SHORT = {"shank_length": 2, "stub_length": 2, "refinement": 0.5}


def case(geometry, *loads, material=None, mesh=None, **options):
    return {
        "geometry": geometry,
        "material": STEEL | (material or {}),
        "load": list(loads),
        "mesh": mesh or {},
        "method": {"name": "local-strain", "plasticity": "fe", **options},
    }


def life_at(amplitude, elastic, b, plastic, c):
    return (
        np.exp(
            brentq(lambda x: elastic * np.exp(b * x) + plastic * np.exp(c * x) - amplitude, 0, 40)
        )
        / 2
    )


@pytest.mark.parametrize("criterion", ["von-mises", "swt"])
def test_a_bar_under_strain_control_returns_the_strain_life_curve(criterion):
    load = {"gauge_axial_strain": "0.6 %"}
    bar = case(BAR, load, mesh={"refinement": 0.5}, criterion=criterion, gauge_length=50)
    (result,) = notchfe.run(bar).results
    stress = brentq(lambda s: s / E + (s / K) ** (1 / N) - 0.006, 0, K)
    expected = life_at(0.006, 1000 / E, -0.09, 0.5, -0.6)
    if criterion == "swt":
        expected = life_at(0.006 * stress, 1e6 / E, -0.18, 500, -0.69)
    assert result.life == pytest.approx(expected, rel=0.01)
    assert result.loads == pytest.approx(
        {"axial_stress": stress, "gauge_axial_strain": 0.006}, 2e-3
    )
    assert not any("elastic stresses no longer hold" in text for text in result.warnings)


def test_measured_shear_constants_are_the_curve_of_fatemi_and_socie():
    options = {"material": SHEAR, "mesh": SHORT, "criterion": "fatemi-socie"}
    twisted = case(TUBE, {"gauge_shear_strain": 0.008}, gauge_length=8, **options)
    expected = life_at(0.008, 500 / G, -0.08, 0.4, -0.45)
    assert notchfe.run(twisted).results[0].life == pytest.approx(expected, rel=0.01)
    elastic = case(TUBE, {"torsion_stress": 0.003 * G}, **options, plasticity="none")
    expected = life_at(0.003, 500 / G, -0.08, 0.4, -0.45)
    assert notchfe.run(elastic).results[0].life == pytest.approx(expected, rel=0.01)
    with pytest.raises(notchfe.InputError, match="lacks shear_fatigue_strength_exponent"):
        notchfe.run(case(BAR, {"torque": 9}, material={"shear_fatigue_strength_coefficient": 500}))


@pytest.mark.parametrize(
    "options",
    [
        {"criterion": "von-mises", "variant": "area"},
        {"criterion": "swt", "variant": "line"},
        {"criterion": "fatemi-socie", "variant": "point", "sequence": "plane-first"},
        {"criterion": "fatemi-socie", "variant": "line", "site": "principal"},
    ],
)
def test_without_yielding_the_sampled_cycle_reads_as_the_sinusoid_does(options):
    material = {
        "chaboche": {"yield_stress": 5000, "moduli": [1000], "rates": [0]},
        "critical_distance": {"coefficient": 1.0, "exponent": -0.15},
    }
    loads = {"axial_stress": 200, "torsion_stress": 60, "phase": 60, "axial_stress_mean": 40}
    found, expected = (
        notchfe.run(case(GROOVE, loads, material=material, plasticity=p, **options)).results[0]
        for p in ("fe", "none")
    )
    assert found.life == pytest.approx(expected.life, rel=0.1)
    for key, value in expected.details.items():
        if key != "plane_normal":
            assert found.details[key] == pytest.approx(value, rel=0.025), key


def test_the_planes_of_any_path_are_those_of_an_exhaustive_search():
    rng = np.random.default_rng(3)
    stress, strain = rng.normal(size=(2, 10, 4, 6))
    normals = rng.normal(size=(8000, 3))
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    moved = as_matrix(strain) @ normals.T
    stretch, opening = ((t * normals.T).sum(axis=2) for t in (moved, as_matrix(stress) @ normals.T))
    slip = moved - stretch[:, :, None] * normals.T
    shear = np.linalg.norm(slip[:, None] - slip, axis=3).max(axis=(0, 1, 3))
    product = (np.ptp(stretch, axis=0) / 2 * opening.max(axis=0)).max(axis=1)
    curve, states = StrainLife(E, 1000, -0.1, 0.5, -0.6), States(stress, strain, strain, stress)
    no_rule = type("Rule", (), {"poissons_ratio": 0.3})
    readings = [
        sampled.read(one, states, sampled.critical_planes(one, states)[0])
        for one in (FatemiSocie(curve, no_rule, 1.0), SmithWatsonTopper(curve, no_rule))
    ]
    assert readings[0].strain == pytest.approx(shear, rel=0.002)
    assert readings[1].strain * readings[1].stress == pytest.approx(product, rel=0.003)


def test_a_run_draws_exports_and_caches_its_cycle(tmp_path, monkeypatch):
    grooved = case(GROOVE, {"axial_stress": 250, "torsion_stress": 150})
    run = notchfe.run(grooved)
    assert run.results[0].details["strain_amplitude"] == pytest.approx(0.00533, rel=0.015)
    assert run.plot("plastic-zone") and run.plot("loop")
    monkeypatch.delattr("notchfe._solver.revolved.plastic.cycling.solve_cycle")
    monkeypatch.setattr("notchfe._output.closeup.Closeup.pictures", lambda self: [])
    notchfe.run(grooved).save(tmp_path)
    data = meshio.read(tmp_path / "plastic.vtu").point_data
    assert data["strain_amplitude"].max() == pytest.approx(0.00533, rel=0.015)
    assert data["stress_00"] == pytest.approx(-data["stress_06"], abs=1e-3)


def test_lives_by_distance_read_the_plastic_field():
    """Below the root of a yielded groove the strain is not that of Neuber's rule."""
    options = {"criterion": "fatemi-socie", "variant": "point"}
    loads = {"axial_stress": 250, "torsion_stress": 150}
    grooved = case(GROOVE, loads, material={"critical_distance": 0.6}, **options)
    rows = Cycles(("axial", "torsion"), *np.array([[[0, 0]], [[250, 150]], [[0, 0]]]), ("a",))
    plastic, neuber = (
        lives_by_distance(
            method("local-strain", plasticity=p, **options),
            notchfe.solve(grooved),
            STEEL,
            rows,
            [0.6],
        )[0, 0]
        for p in ("fe", "neuber")
    )
    assert plastic == pytest.approx(notchfe.run(grooved).results[0].life)
    assert abs(plastic / neuber - 1) > 0.05


def test_each_fillet_of_a_stepped_shaft_has_its_own_life():
    steps = {"diameters": [10, 14, 10], "segment_lengths": [12, 12, 12], "radii": [0.7, 1.8]}
    shaft = case({"shape": "stepped", **steps}, {"gauge_axial_strain": 0.001}, gauge_length=30)
    (result,) = notchfe.run(shaft).results
    sharp, blunt = result.details["hot_spots"][:2]
    assert sharp["life"] == result.life < blunt["life"] / 2
    assert blunt["place"][2] - sharp["place"][2] == pytest.approx(14, abs=1)


def test_ratcheting_and_collapse_are_no_life_in_a_table_a_sweep_or_a_check():
    material = {"chaboche": {"yield_stress": 300, "moduli": [2e4], "rates": [200]}}
    rows = [{"axial_stress": a, "axial_stress_mean": m} for a, m in ((320, 0), (370, 25), (410, 0))]
    options = {"material": material, "mesh": SHORT | {"refinement": 0.3}}
    with pytest.raises(notchfe.ComputationError, match=r"2: Ratcheting.*\n.*3: Plastic collapse"):
        notchfe.run(case(TUBE, *rows, **options))
    swept = notchfe.sweep(
        case(TUBE, rows[0], **options), {"load.axial_stress": [320, 410]}, workers=1
    )
    assert "Plastic collapse" in str(swept) and "no failure" not in str(swept)
    checked = notchfe.check(case(TUBE, rows[1], **options) | {"service": {"safety": 1}})
    assert not checked.passed
    assert "Ratcheting" in str(checked) and "no failure" not in str(checked)


def test_a_mean_beyond_the_tensile_strength_is_collapse_too():
    load, material = {"axial_stress": 20, "axial_stress_mean": 520}, {"tensile_strength": 500}
    with pytest.raises(notchfe.ComputationError, match=r"Plastic collapse.*tensile strength"):
        notchfe.run(case(TUBE, load, material=material, mesh=SHORT))


def test_a_relaxing_mean_stress_warns_and_an_elastic_cycle_keeps_it():
    rows = ({"axial_stress": a, "ratio": 0} for a in (90, 150))
    small, large = notchfe.run(case(GROOVE, *rows, mesh={"refinement": 0.4})).results
    assert small.details["mean_stress"] > 100 > large.details["mean_stress"]
    assert [any("relaxes" in text for text in r.warnings) for r in (small, large)] == [False, True]


PULL, STRAIN = {"axial_stress": 100}, {"gauge_axial_strain": 0.002}
HOLE = {"shape": "cross-hole", "diameter": 12, "hole_diameter": 3}


@pytest.mark.parametrize(
    ("stated", "message"),
    [
        (case(GROOVE, {"bending_stress": 100}), "not bending.*neuber"),
        (case(GROOVE, {"rotating_bending_stress": 100}), "not bending.*neuber"),
        (case(HOLE, PULL), "body of revolution.*neuber"),
        (case(GROOVE) | {"history": {"axial_stress": [0, 99, -99]}}, "not a history.*neuber"),
        (case(GROOVE) | {"spectrum": {"axial_stress": [99], "cycles": [5]}}, "spectrum.*neuber"),
        (case(GROOVE, STRAIN), "lacks gauge_length"),
        (case(GROOVE, STRAIN, plasticity="neuber"), 'only by.*plasticity = "fe"'),
        (case(GROOVE, STRAIN) | {"method": {"name": "din743"}}, 'only by.*plasticity = "fe"'),
        (case(GROOVE, PULL | STRAIN), "both axial_stress and gauge_axial_strain"),
        (case(GROOVE, {"gauge_axial_strain": 0.3}), '"0.3 %"'),
        (case(GROOVE, PULL, plasticity="glinka", waveform="triangle"), "belong to plasticity 'fe'"),
        (
            case(
                GROOVE, PULL, material={"chaboche": {"yield_stress": 9, "moduli": [9], "rates": []}}
            ),
            "same length",
        ),
    ],
)
def test_what_it_cannot_take_is_refused_with_the_mend(stated, message):
    with pytest.raises(notchfe.InputError, match=message):
        notchfe.run(stated)

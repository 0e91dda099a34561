import tomllib

import numpy as np
import pytest
from scipy import optimize, stats

from notchfe._api.fit import fit
from notchfe._errors import InputError
from notchfe._paths import STUDIES
from notchfe.fatigue._fitting import Series, deviations, fit_basquin, fit_kohout_vechet
from notchfe.materials._material import read_material

STUDY = STUDIES / "s355-notches"
# Serri (2024), series FF2030 without its run-out
STRESS = [300.8, 292.7, 283.4, 277.7, 270.8, 267.1, 260.3, 249.7]
LIFE = [16430, 23026, 101809, 194250, 243850, 576227, 772578, 1341204]
ROWS = "".join(f"{s},{n}\n" for s, n in zip(STRESS, LIFE, strict=True))


@pytest.fixture
def table(tmp_path):
    def write(text):
        path = tmp_path / "tests.csv"
        path.write_text(text, encoding="utf-8")
        return path

    return write


def test_basquin_and_scatter_band_of_the_thesis(table):
    """Tables 9.1 and 6.2. The rounding of the printed slope moves the strength by 0.1%."""
    (series,) = fit(table("stress,life\n" + ROWS), confidence=0.95).series
    assert series.basquin.slope == pytest.approx(25.49, abs=0.005)
    assert series.basquin.strength == pytest.approx((2.75e67 / 2e6) ** (1 / 25.49), rel=2e-3)
    assert series.basquin.scatter == pytest.approx(0.155, abs=5e-4)
    assert series.scatter_band == pytest.approx(1.08, abs=0.005)


def test_kohout_vechet_recovers_a_known_curve():
    life = np.geomspace(1e3, 1e8, 12)
    stress = 2428.7 * ((life + 12138) * 781268 / (life + 781268)) ** -0.2
    curve = fit_kohout_vechet(Series("made", stress, life, np.zeros(12, dtype=bool)))
    found = curve.coefficient, curve.exponent, curve.low_bend, curve.high_bend
    assert found == pytest.approx((2428.7, -0.2, 12138, 781268), rel=0.01)


def test_censored_fit_agrees_with_a_direct_maximisation():
    stress = np.repeat([300.0, 260, 220, 190], 10)
    life = 2e6 * (200 / stress) ** 8 * 10 ** np.random.default_rng(1).normal(0, 0.25, 40)
    out = life > 2e6
    life = np.minimum(life, 2e6)

    def misfit(p):
        law = stats.norm(np.log10(2e6 * (p[0] / stress) ** p[1]), abs(p[2]))
        return -np.where(out, law.logsf(np.log10(life)), law.logpdf(np.log10(life))).sum()

    best = optimize.minimize(misfit, [200, 8, 0.25], method="Nelder-Mead").x
    curve, failures = fit_basquin(Series("made", stress, life, out)), 40 - out.sum()
    assert out.sum() > 5
    assert (curve.strength, curve.slope) == pytest.approx(best[:2], rel=1e-3)
    assert curve.scatter == pytest.approx(best[2] * (failures / (failures - 2)) ** 0.5, rel=1e-3)


def test_a_runout_far_below_the_limit_changes_nothing_and_a_near_one_does(table):
    bare, far, near = (
        fit(table(f"S [MPa],N\n{ROWS}{more}")).series[0] for more in ("", "90,>1e7", "250,>1e7")
    )
    assert far.basquin.model_dump() == pytest.approx(bare.basquin.model_dump())
    assert far.kohout_vechet.amplitude(1e6) == pytest.approx(bare.kohout_vechet.amplitude(1e6))
    assert near.basquin.strength > 1.01 * bare.basquin.strength


def test_survival_curve_and_tolerance_factor(table):
    result = fit(table("stress,life\n" + ROWS), survival=0.9)
    median, lower = result.series[0].basquin, result.series[0].survival_curve
    assert lower.life(280) / median.life(280) == pytest.approx(10 ** (-1.28155 * 0.155), rel=2e-3)
    assert "scatter" not in result.material["axial_curve"]
    assert deviations(0.9, 0.95, 10, parameters=1) == pytest.approx(2.355, abs=0.001)  # tabulated


def test_the_material_block_is_a_material(tmp_path):
    result = fit(STUDY / "plain.csv")
    result.save(tmp_path)
    block = tomllib.loads((tmp_path / "material.toml").read_text(encoding="utf-8"))
    material = read_material(block["material"])
    assert material.axial_curve.amplitude(5e5) == pytest.approx(264.5, rel=0.03)  # Table 5.1
    assert material.torsion_curve.amplitude(5e5) == pytest.approx(170.9, rel=0.04)
    assert (tmp_path / "sn-torsion.png").stat().st_size > 10_000


def test_series_are_kept_apart_and_the_plain_one_makes_the_block(table):
    rows = [
        f"{name},{load},{name}{load}{i},{scale * s},{n},false"
        for name, size in (("V-notch", 0.5), ("Unnotched", 1))
        for load, scale in (("Push-pull", size), ("Torsion", 0.6 * size))
        for i, (s, n) in enumerate(zip(STRESS, LIFE, strict=True))
    ]
    path = table("\n".join(["specimen,load,id,nominal_stress,test_life,runout", *rows]))
    result = fit(path)
    strengths = [series.basquin.strength for series in result.series]
    assert strengths == pytest.approx(250.3 * np.array([0.5, 0.3, 1, 0.6]), rel=2e-3)
    assert result.material["torsion_curve"]["strength"] == strengths[3]
    assert list(result.to_frame()["strength"]) == strengths
    assert fit(path, specimen="v-notch").material["axial_curve"]["strength"] == strengths[0]


def test_tests_with_a_mean_stress_make_no_block(table):
    result = fit(table("stress,life,ratio\n" + ROWS.replace("\n", ",0.1\n")))
    assert result.material == {}
    assert "fully reversed" in result.warnings[0]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("stress,life\n200,1e5\n200,2e5\n200,3e5\n150,>1e7", {}, "one load level"),
        ("stress,life\n200,>1e7\n150,>1e7", {}, "no load level"),
        ("stress,life\n200,1e5\n100,32e5", {"survival": 0.9}, "no scatter"),
        ("stress,life\n200,1e5\n100,32e5\n400,3125", {"survival": 0.9}, "no scatter"),
        ("stress,life\n200,1e6\n100,1e5", {}, "slope"),
        ("stress,life\n200,1e5\n100,", {}, "line 3"),
        ("stress,life\n200,1e5\n-100,1e6", {}, "line 3"),
        ("axial_stress,torsion_stress,life\n200,0,1e5\n100,50,1e6", {}, "line 3"),
        ("stress,life\n2e8,1e5\n1e8,1e6", {}, "MPa"),
        ("stress,life\n200,1e5\n100,1e6", {"survival": 90}, "0.9 for 90%"),
    ],
)
def test_refusals(table, text, options, message):
    with pytest.raises(InputError, match=message):
        fit(table(text), **options)

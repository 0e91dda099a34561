"""`calibrate` recovers laws from tests that were made with another solver's stresses."""

import csv
import json
import tomllib
from math import acos, pi, sqrt
from pathlib import Path

import numpy as np
import pytest
from test_released import form

import notchfe
from notchfe.materials import DistanceLaw, SNCurve

# Stresses and volumes of these two grooves are those of an independent, converged model.
SHARP = {"shape": "groove", "diameter": 8, "net_diameter": 5, "radius": 0.2, "angle": 60}
ROUND = {"shape": "groove", "diameter": 15, "net_diameter": 9.5, "radius": 1.5}
PLAIN, TWISTED = SNCurve(strength=333.9, slope=19.7), SNCurve(strength=258.5, slope=18.7)
LIVES = np.array([1e4, 1e5, 1e6])


def series(stresses, lives=LIVES, load="axial", **cells):
    pairs = zip(stresses, lives, strict=True)
    return [{"stress": s, "test_life": n, "load": load, "runout": "no"} | cells for s, n in pairs]


def plain(curve=PLAIN, **cells):
    return series(curve.amplitude(LIVES), **cells)


def written(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, dict.fromkeys(key for row in rows for key in row))
        writer.writeheader()
        writer.writerows(rows)
    return path


@pytest.fixture
def calibrate(tmp_path):
    return lambda rows, **keys: notchfe.calibrate(written(tmp_path / "t.csv", rows), **keys)


def promised_and_run(found, geometry, load):
    """Return one series' lives in the result, and by a case that holds the printed block."""
    tests = [row for row in found.to_dict()["tests"] if row["load"] == load]
    case = {"geometry": geometry, "load": [{f"{load}_stress": row["stress"]} for row in tests]}
    run = notchfe.run(tomllib.loads(found.material_block) | case)
    return [row["life"] for row in tests], [result.life for result in run.results]


def test_a_distance_law_is_recovered_and_its_block_gives_the_lives(calibrate):
    below = np.array([0.99, 1.39, 1.94])  # σ₁ ÷ nominal at 0.4, 0.2 and 0.1 mm
    notched = series(PLAIN.amplitude(LIVES) / below, **SHARP)
    found = calibrate(plain() + notched, criterion="principal")
    law = DistanceLaw(**found.material["critical_distance"])
    assert law.at(LIVES) == pytest.approx([0.8, 0.4, 0.2], rel=0.025)
    promised, run = promised_and_run(found, SHARP, "axial")
    assert promised == pytest.approx(run, rel=1e-9)
    assert run == pytest.approx(LIVES, rel=0.1)
    assert any("one notch" in text for text in found.warnings)


@pytest.mark.parametrize(
    ("variant", "load", "kf"), [("line", "axial", 1.64), ("point", "torsion", 1.36)]
)
def test_a_constant_is_recovered(calibrate, variant, load, kf):
    curve = TWISTED if load == "torsion" else PLAIN
    rows = plain() + plain(TWISTED, load="torsion")
    rows += series(curve.amplitude(LIVES) / kf, load=load, **SHARP)
    criterion = "principal" if load == "axial" else None
    found = calibrate(rows, law="constant", variant=variant, criterion=criterion)
    assert found.material["critical_distance"] == pytest.approx(0.2, rel=0.025)
    assert found.to_dict()["series"][0]["kt"] == pytest.approx(
        2.036 if load == "torsion" else 3.784, rel=0.01
    )


def test_a_test_that_is_left_out_has_no_say_in_its_own_life(calibrate):
    lives = np.geomspace(2e4, 1e6, 5)
    notched = series(PLAIN.amplitude(lives) / 1.94, lives * [1, 1, 10, 1, 1], **SHARP)
    outlier = calibrate(plain() + notched, criterion="principal", law="constant").to_dict()
    with_it, without = (outlier["tests"][2][key] / lives[2] for key in ("life", "life_left_out"))
    assert without == pytest.approx(1, abs=0.02)
    assert with_it == pytest.approx(10 ** (1 / 5), rel=0.05)


def test_a_distance_that_would_grow_with_life_is_a_constant(calibrate):
    notched = series(PLAIN.amplitude(LIVES) / [1.94, 1.9, 1.85], **SHARP)
    found = calibrate(plain() + notched, criterion="principal")
    assert 0.2 < found.material["critical_distance"] < 0.23
    assert any("so it is a constant" in text for text in found.warnings)


def test_no_distance_exists_where_kf_is_above_kt(calibrate):
    """En3B at r = 0.2 mm, by Tables 1 to 3 of Susmel (2022): Kf is 3.93 at 2e6 cycles."""

    def en3b(*lives):
        notched = series(SNCurve(strength=85, slope=3.5).amplitude(np.array(lives)), lives, **SHARP)
        return calibrate(plain() + notched, criterion="principal")

    assert not any("No critical" in text for text in en3b(1e4, 5e4, 3e5).warnings)
    (warning,) = (text for text in en3b(1e4, 1e5, 2e6).warnings if "No critical" in text)
    assert "at 2e+06 cycles: the tested Kf reaches 3.93, above its Kt of 3.7" in warning
    with pytest.raises(notchfe.InputError, match=r"No critical distance exists .* above its Kt"):
        en3b(2e6, 3e6, 5e6)


def test_a_volume_law_is_recovered_and_its_block_gives_the_lives(calibrate):
    bar, rows = {"shape": "plain", "diameter": 6, "length": 20}, []
    for cells, load, kt, volume in (  # at z = 0.8; Kt from Table 3.5 of Serri (2024)
        (ROUND, "axial", 1.885, 3.83),
        (ROUND, "bending", 1.558, 0.848),
        (bar, "axial", 1, pi * 9 * 20),
        (bar, "bending", 1, 2 * 9 * (acos(0.8) - 0.8 * sqrt(1 - 0.8**2)) * 20),
    ):
        curve = SNCurve(strength=500 * volume**-0.08 / kt, slope=8 * volume**0.05, cycles=1e5)
        rows += plain(curve, load=load, **cells)
    found = calibrate(rows, law="volume")
    law = found.material["axial_volume_law"]
    assert law["threshold"] == pytest.approx(0.8, abs=0.021)
    fitted = [law[key] for key in ("strength", "exponent", "slope", "slope_exponent", "cycles")]
    assert fitted == pytest.approx([500, -0.08, 8, 0.05, 1e5], rel=0.04)
    promised, run = promised_and_run(found, ROUND, "bending")
    assert promised == pytest.approx(run, rel=1e-9)
    assert run == pytest.approx(LIVES, rel=0.05)


def test_serris_fillets_and_grooves(tmp_path):
    folder = notchfe.study_folder("s355-notches")
    rows = list(csv.DictReader((folder / "tests.csv").read_text("utf-8").splitlines()))
    pulled = [row for row in rows if row["axial_stress"] and row["radius"] != "5"]
    notched = written(tmp_path / "notched.csv", pulled)
    found = notchfe.calibrate(folder / "plain.csv", notched, criterion="principal")
    depth = DistanceLaw(**found.material["critical_distance"]).at(1e6) / 2
    assert 0.14 < depth < 0.27  # where these four notches cross the plain bar (section 6.1.1)
    assert found.left_out.count == found.statistics.count == 30
    assert found.left_out.t_rms > found.statistics.t_rms


NOTCHED = series([300, 220, 170], **SHARP)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (plain(), {}, "no notched series"),
        (NOTCHED, {}, "needs fully reversed plain tests under axial load"),
        (plain() + series([200, 170, 150], load="torsion", **SHARP), {}, "under torsion"),
        (plain() + series([300, 220, 170], radius=0.2), {}, r"t\.csv, series .*give a shape"),
        (plain() + series([300, 220, 170], **SHARP | {"net_diameter": 9}), {}, "net_diameter"),
        (plain(series="A") + plain(series="B") + NOTCHED, {}, "'A' and 'B' are both plain"),
        (plain(material="C45") + [r | {"material": "S355"} for r in NOTCHED], {}, "several"),
        (plain() + series([200, 200], [1e5, 2e5], **SHARP), {}, "one load level"),
        (plain() + series([300, 220, 170], ratio=0.1, **SHARP), {}, "only fully reversed"),
        (plain() + series([1500, 1400, 1300], **SHARP), {}, "below the stress concentration"),
        (plain() + NOTCHED, {"law": "volume"}, "gauge length"),
        (plain() + NOTCHED, {"law": "volume", "variant": "line"}, "has no variant"),
        (plain() + NOTCHED, {"criterion": "mises"}, "von-mises"),
    ],
)  # fmt: skip
def test_bad_input_is_refused_with_its_mend(calibrate, rows, options, message):
    with pytest.raises(notchfe.InputError, match=message):
        calibrate(rows, **options)


def test_the_command_keeps_the_released_form_and_writes_its_block(tmp_path):
    folder = Path(__file__).parents[1] / "released" / "calibrate-1"
    assert not notchfe.main(["calibrate", str(folder / "tests.csv"), "--out", str(tmp_path)])
    now, released = (
        json.loads((f / "calibration.json").read_text("utf-8")) for f in (tmp_path, folder)
    )
    assert form(released) <= form(now)
    block = tomllib.loads((tmp_path / "material.toml").read_text("utf-8"))
    assert block == {"material": now["material"], "method": now["method"]}
    assert (tmp_path / "law.png").exists()

"""The studies of Susmel (2022) and Serri (2024) against their printed tables."""

import pytest

from notchfe._api.study import study


@pytest.fixture(scope="module")
def s355():
    return study("s355-notches").to_dict()


@pytest.fixture(scope="module")
def mwcm():
    return study("mwcm-nominal").to_dict()


def worst(rows, key, printed=None):
    pairs = [(row[key], row[printed or f"{key}_thesis"]) for row in rows]
    return max(abs(found / expected - 1) for found, expected in pairs if expected)


def test_susmel_tables_3_and_4(mwcm):
    tables = mwcm["tables"]
    apart = {(r["material"], r["r"]) for r in tables["curves"] if abs(r["gap_percent"]) > 1}
    assert len(tables["curves"]) == 46
    assert apart == {("AISI 316L", 2), ("AISI 316L", 5)}  # where the paper rounds Kf to 1
    apart = {row["material"] for row in tables["kt"] if abs(row["gap_percent"]) > 3.5}
    assert apart == {"SAE 1045", "En8", "2024-T3"}
    (shaft,) = (row for row in tables["kf"] if row["material"] == "SAE 1045")
    assert shaft["rho_limit"] == pytest.approx(1.9, abs=0.05)


def test_susmel_figure_6(mwcm):
    rows = {(r["material"], r["curves"]): r for r in mwcm["tables"]["measured"][::2]}
    assert rows["SAE 1045", "measured"]["rho_limit"] == pytest.approx(1.26, abs=0.005)
    for material in ("SAE 1045", "2024-T3"):
        measured, estimated = rows[material, "measured"], rows[material, "estimated"]
        assert measured["within_band"] >= 0.8 * measured["tests"]  # between 10% and 90% survival
        assert measured["t_rms"] < estimated["t_rms"]


def test_serri_crossings(s355):
    depths = {row["specimen"]: row["depth"] for row in s355["tables"]["plain_crossings"]}
    assert depths.pop("U R5") == pytest.approx(0.75, rel=0.04)
    assert (min(depths.values()), max(depths.values())) == pytest.approx((0.14, 0.27), abs=0.005)
    for row in s355["tables"]["distances"]:  # the thesis does not say how deep it looked
        assert row["to_0.5_mm"] < row["depth_thesis"] < row["depth"]


def test_serri_volume_ratios_and_bent_law(s355):
    for name in ("ratios", "ratios_dang_van"):
        rows = s355["tables"][name]
        here, thesis = (
            [r["z 0.6"] for r in rows if r["volumes"] == k] for k in ("exact", "thesis")
        )
        del here[2], thesis[2]  # fillet R0.7, where the thesis's coarse mesh scatters by 15% with z
        assert here == pytest.approx(thesis, rel=0.05)
    _, fitted, printed, _ = s355["tables"]["bent_law"]
    assert fitted["r2"] == pytest.approx(0.8889, abs=0.01)
    for key in (key for key in fitted if key.startswith("at ")):
        assert fitted[key] == pytest.approx(printed[key], rel=0.015)


def test_serri_fits_and_concentrations(s355):
    tables = s355["tables"]
    assert worst(tables["curves"], "peak") < 0.015
    assert worst(tables["curves"], "band") < 0.05
    assert max(worst(tables["kt"], "mises"), worst(tables["kt"], "principal")) < 0.03


def test_serri_best_thresholds_and_dang_van(s355):
    laws = [row for row in s355["tables"]["laws"] if row["volumes"] == "exact"]
    assert [row["z"] for row in laws] == pytest.approx([0.56, 0.60, 0.70, 0.70], abs=0.026)
    assert worst(laws, "r2") < 0.02
    assert worst(s355["tables"]["dang_van"], "kt_small_k", "kt_thesis") < 0.04


def test_serri_point_method_lies_between_the_two_paths(s355):
    normal, radial, nominal = (row["band"] for row in s355["tables"]["point_method"])
    assert radial < 1.48 < normal < nominal


@pytest.mark.parametrize("kind", ["axial", "torsion"])
def test_the_built_in_laws_are_those_of_the_calibration(s355, kind):
    built_in = s355["material"][f"{kind}_volume_law"]
    fresh = next(row for row in s355["tables"]["laws"] if row["law"] == kind)
    assert built_in["threshold"] == pytest.approx(fresh["z"], abs=0.011)
    for key in ("strength", "exponent", "slope", "slope_exponent"):
        assert built_in[key] == pytest.approx(fresh[key], rel=0.02)

"""Input that cannot be right is refused with its mend, and a likely slip is warned about."""

import errno
import json
from pathlib import Path

import pytest
from helpers import CASE_FILE

import notchfe
from notchfe import _limits


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("case.toml").write_text(CASE_FILE)


def run_with(changes):
    return ["run", "case.toml", *(word for c in changes.split() for word in ("--set", c))]


def refusal(capsys, arguments):
    assert notchfe.main([*arguments, "--json"]) == 2
    out, err = capsys.readouterr()
    assert out == ""
    assert err.startswith("Error: ") and "Traceback" not in err
    return err


def results(capsys, arguments):
    assert notchfe.main([*arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)["results"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ("materail.name=en3b", "Did you mean 'material'?"),
        ("geometry.raduis=1", "Did you mean 'radius'?"),
        ("load.axial_stres=1", "Did you mean 'axial_stress'?"),
        ("method.regoin=1", "Did you mean 'region'?"),
        ("load.axial_force_mean=100", "both axial_stress and axial_force"),
        ("load.ratio=0 load.axial_stress_mean=100", "contradicts axial_stress_mean"),
        ("material.axial_curve={strength=250,slope=-0.08}", "a slope of -1/b"),
        ("load.ratio=1", "static load"),
        ("load.axial_stress=-5", "cannot be negative"),
        ("load.axial_stress=nan", "finite"),
        ("geometry.diameter=inf", "finite"),
        ("material.fatigue_strength_exponent=0.1", "must be negative"),
        ("material.poissons_ratio=0.5", "0.49"),
        ("material.poissons_ratio=-0.1", "poissons_ratio"),
        ("geometry.bore=5", "leaves no wall"),
        ("geometry.net_diameter=9", "smaller than diameter"),
        ("material.youngs_modulus=210", '"210 GPa"'),
        ("material.youngs_modulus=2.1e11", '"2.1e+11 Pa"'),
        ("material.youngs_modulus=30e6", '"3e+07 psi"'),
        ("material.tensile_strength=6.8e8", "Pa"),
        ("material.fatigue_strength_coefficient=1.2", '"1.2 GPa"'),
        ("load.torque=3900", "not N·mm"),
        ("load.axial_stress=275e6", "far above any strength"),
        ("load_factor=1e308", "load_factor"),
        ("geometry.radius=1e-9", "below the limit"),
        ("geometry.radius=0.001 mesh.refinement=16", f"{_limits.MERIDIAN_ELEMENTS:,}"),
        ("mesh.solver=3d mesh.refinement=16", f"{_limits.SOLID_UNKNOWNS:,}"),
    ],
)
def test_refused_with_the_mend(capsys, changes, words):
    assert words in refusal(capsys, run_with(changes))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CASE_FILE + 'loads = "tests.csv"', "above the first ["),
        (CASE_FILE.replace("[[load]]", "[[loads]]"), "[[load]]"),
        (CASE_FILE.replace("1.25", "1,25"), "radius = 1.25"),
        ("", "'geometry' is missing"),
        ("#" * (_limits.CASE_FILE_BYTES + 1), "limit of 10 MB"),
    ],
    ids=["late key", "plural", "comma", "empty", "huge"],
)
def test_slips_in_typing_a_case(capsys, text, words):
    Path("case.toml").write_text(text)
    assert words in refusal(capsys, ["run", "case.toml"])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ("load.axial_stress=900", "exceeds the tensile strength"),
        ("load.axial_stress=0.275 load.torsion_stress=0", "under 1 MPa"),
        ("load.axial_stress=0 load.torsion_stress=0", "does not alternate"),
        ("material.youngs_modulus=30000", "youngs_modulus is unusual for steel"),
        ("material.fatigue_strength_coefficient=140", "below the yield strength"),
        ("material.fatigue_ductility_coefficient=50", "not a percentage"),
        ("material.axial_curve={strength=1100,slope=12}", "above the tensile strength"),
        ("material.critical_distance=5e-5", "critical_distance is under"),
        ("geometry.diameter=0.008 geometry.net_diameter=0.005 geometry.radius=0.00125", "0.5 mm"),
    ],
)
def test_a_likely_slip_is_warned_about(capsys, changes, words):
    assert any(words in warning for warning in results(capsys, run_with(changes))[0]["warnings"])


@pytest.mark.parametrize(("hardness", "warned"), [(32, True), (300, False)])
def test_a_rockwell_hardness_is_warned_about(capsys, hardness, warned):
    Path("case.toml").write_text(CASE_FILE.replace('name = "en3b"', f"hardness = {hardness}"))
    warnings = results(capsys, run_with("method.name=auto"))[0]["warnings"]
    assert any("Rockwell" in warning for warning in warnings) == warned


@pytest.mark.parametrize(
    ("changes", "left"),
    [
        ("method.name=auto material.fatigue_strength_coefficient=800", "axial_curve"),
        ("method.name=auto material.axial_curve={strength=200,slope=12}", "torsion_curve"),
        ("material.name=s460n material.axial_curve={strength=200,slope=12}", "fatigue_strength"),
        ("material.name=34crnimo6 material.tensile_strength=1400", "fatigue_strength"),
        ("material.tensile_strength=900", None),  # En3B's constants are estimated from it
        ("material.fatigue_strength_coefficient=800", None),
        ("material.name=s460n method.name=auto material.axial_curve={strength=200,slope=12}", None),
        ("material.name=s460n material.tensile_strength=620", None),
    ],
)
def test_built_in_fatigue_data_that_outlast_an_override_are_named(capsys, changes, left):
    found = [w for w in results(capsys, run_with(changes))[0]["warnings"] if "still rests" in w]
    assert [f"on the {left}" in warning for warning in found] == [True] * bool(left)


def test_a_column_that_may_be_a_load_is_in_the_warnings_of_every_row(capsys):
    Path("t.csv").write_text("axial_force,Cell 2 [kN]\n2000,1\n2100,1\n")
    rows = results(capsys, ["run", "case.toml", "--loads", "t.csv"])
    assert [sum("'Cell 2 [kN]'" in w for w in row["warnings"]) for row in rows] == [1, 1]


def test_a_bad_row_is_named_by_its_line(capsys):
    Path("t.csv").write_text("Title\naxial_stress,ratio\n200,-1\n\n210,1\n")
    assert "t.csv, line 5: ratio = 1" in refusal(capsys, ["run", "case.toml", "--loads", "t.csv"])


def test_a_table_in_place_of_the_case(capsys):
    assert "--loads" in refusal(capsys, ["run", "tests.csv"])


def test_a_shape_in_place_of_the_case(capsys):
    assert "[geometry]" in refusal(capsys, ["run", "shaft.STEP"])


def test_a_column_of_means_is_told_its_name(capsys):
    Path("t.csv").write_text("axial_stress,mean\n200,100\n")
    line = 'columns = { axial_stress_mean = "mean" }'
    assert line in refusal(capsys, ["run", "case.toml", "--loads", "t.csv"])


def test_units_letter_case_and_a_run_out_mark_change_nothing(capsys):
    (plain,) = results(capsys, run_with("load.test_life=1e7 load.runout=true"))
    typed = "geometry.shape=Groove geometry.radius=0.125cm load.axial_stress=0.275GPa"
    assert results(capsys, run_with(f"{typed} load.test_life=>1e7")) == [plain]


def test_paths_start_from_the_case_file(capsys):
    Path("part/data").mkdir(parents=True)
    Path("part/data/t.csv").write_text("case,axial_stress\nbeside,200\n")
    without_loads = CASE_FILE.partition("[[load]]")[0] + '[method]\nname = "sed"\n'
    Path("part/case.toml").write_text("loads = 'data\\t.csv'\n" + without_loads)
    assert results(capsys, ["run", "part/case.toml"])[0]["case"] == "beside"


@pytest.mark.parametrize(
    ("key", "limit"), [("loads", _limits.TABLE_ROWS), ("history", _limits.HISTORY_SAMPLES)]
)
def test_too_many_rows(capsys, key, limit):
    Path("t.csv").write_text("torque\n" + "1\n" * (limit + 1000))
    assert f"limit of {limit:,} rows" in refusal(capsys, run_with(f"{key}=t.csv"))


@pytest.mark.parametrize(
    "ranges", [["radius=0.1:2:1000000000"], ["radius=0.1:2:200", "angle=0:90:200"]]
)
def test_too_many_designs(capsys, ranges):
    vary = [word for text in ranges for word in ("--vary", f"geometry.{text}")]
    assert f"{_limits.SWEEP_DESIGNS:,}" in refusal(capsys, ["sweep", "case.toml", *vary])


def test_the_manual_states_every_limit():
    manual = (Path(__file__).parents[2] / "docs" / "tables.md").read_text(encoding="utf-8")
    for name in filter(str.isupper, dir(_limits)):
        value = getattr(_limits, name)
        assert (f"{value // 10**6:,} MB" if "BYTES" in name else f"{value:,}") in manual, name


def test_an_input_is_never_overwritten(capsys):
    Path("results.csv").write_text("axial_stress\n200\n")
    arguments = ["run", "case.toml", "--loads", "results.csv", "--out", ".", "--no-pictures"]
    assert "is an input" in refusal(capsys, arguments)
    assert Path("results.csv").read_text() == "axial_stress\n200\n"
    assert not Path("results.json").exists()


@pytest.mark.parametrize(
    ("code", "mend"), [(errno.ENOSPC, "Free some space"), (errno.EROFS, "you can write to")]
)
def test_a_failed_write_keeps_the_earlier_results(capsys, monkeypatch, code, mend):
    saving = ["--out", "out", "--no-pictures"]
    results(capsys, [*run_with(""), *saving])
    before = {path: path.read_bytes() for path in Path("out").iterdir()}

    def fail_half_way(path, text, **_):
        path.write_bytes(text[:10].encode())
        raise OSError(code, "refused")

    monkeypatch.setattr(Path, "write_text", fail_half_way)
    assert mend in refusal(capsys, [*run_with("load.axial_stress=200"), *saving])
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before


@pytest.mark.parametrize("method", ["sed", "gradient"])
@pytest.mark.parametrize("mean", [50, -50])
def test_a_mean_bending_moment_is_never_called_compressive(capsys, method, mean):
    Path("t.csv").write_text(f"bending_stress,bending_stress_mean\n300,{mean}\n")
    (found,) = results(capsys, ["run", "case.toml", "--loads", "t.csv", "--method", method])
    assert found["hot_spot"][0] * mean > 0
    assert not any("compressive" in warning for warning in found["warnings"])

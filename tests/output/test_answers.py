"""What a result says first, how it rounds, and the codes of its warnings."""

import json
import pickle
import re

import pytest
from helpers import GROOVE, command_json

import notchfe
from notchfe.fatigue import Method, Prediction

CASE = {"geometry": GROOVE, "material": {"name": "en3b"}, "load": [{"axial_stress": 270}]}
TORN = CASE | {"load": [{"axial_stress": 200, "axial_stress_mean": 460}]}  # it yields at 653 MPa


def opening(result, **options):
    return " ".join(result.to_text(**options).partition("\n\n")[0].split())


def number(text):
    return float(text.replace(",", ""))


def test_a_run_opens_with_its_design_life_in_two_digits_its_place_and_its_factors():
    run = notchfe.run(CASE)
    (result,), text = run.results, opening(run)
    shown = number(re.match(r"The design life is ([\d,]+) cycles, which 97.5%", text)[1])
    assert shown == pytest.approx(result.design_life, rel=0.05)
    assert len(f"{shown:.0f}".rstrip("0")) <= 2
    assert "root of the groove" in text and "270 MPa, from tension" in text
    assert "Kt 1.61" in text  # an independent model gives 1.609
    assert 1 < result.kf < result.kt
    assert run.to_dict()["results"][0]["design_life"] == result.design_life != shown


def test_the_answer_is_that_of_the_worst_row():
    rows = [{"case": name, "axial_stress": x} for name, x in (("a", 250), ("b", 300), ("c", 200))]
    assert "under 'b', the worst of 3 loads" in opening(notchfe.run(CASE | {"load": rows}))


def test_a_life_without_scatter_is_not_called_a_design_life():
    text = opening(notchfe.run(CASE, {"method.name": "sed"}))
    assert "no allowance for scatter" in text and "design" not in text


def test_a_second_method_is_quoted_by_its_design_life():
    assert "auto gives a design life of" in opening(notchfe.run(CASE, {"method.name": "sed,auto"}))


def test_internals_wait_for_verbose_and_have_names_and_units():
    run = notchfe.run(CASE)
    assert "shear" not in str(run)
    assert re.search(r"material feels +[\d.]+ MPa +effective_stress", run.to_text(verbose=True))


def test_hot_spots_are_cut_to_five_and_verbose_lists_them_all_once():
    diameters = [30, 33] * 4
    shaft = {"shape": "stepped", "diameters": diameters, "segment_lengths": [40] * 8, "radii": 1}
    run = notchfe.run(CASE | {"geometry": shaft})
    count = len(run.results[0].details["hot_spots"])
    assert count >= 7  # the steps
    assert f"--verbose and the report add {count - 5}." in str(run)
    assert run.to_text(verbose=True).count("Hot spots, worst first") == 1


def test_a_long_table_is_cut_unless_verbose():
    run = notchfe.run(CASE | {"load": [{"axial_stress": 200 + n} for n in range(70)]})
    assert "first 60 of 70 rows" in str(run)
    assert len(re.findall(r"^\d+ +2\d\d ", run.to_text(verbose=True), re.MULTILINE)) == 70


@pytest.mark.parametrize("load", ["axial_stress", "torsion_stress"])
def test_a_plain_bar_has_a_kt_of_one_and_at_the_surface_kf_is_kt(load):
    case = CASE | {"geometry": {"shape": "plain", "diameter": 10}, "load": [{load: 280}]}
    (result,) = notchfe.run(case, {"method": {"name": "tcd", "variant": "peak"}}).results
    assert (result.kt, result.kf) == pytest.approx((1, 1), rel=2e-3)


def test_a_nominal_method_shows_its_own_factors():
    method = {"name": "mwcm-nominal", "notch_sensitivity": 0.5}
    (result,) = notchfe.run(CASE, {"method": method}).results
    assert (result.kt, result.kf) == pytest.approx((1.776, 1.388), rel=2e-3)  # Kf = 1 + q (Kt − 1)


def test_an_unsafe_warning_comes_before_the_tables_and_has_its_code_in_the_json():
    run = notchfe.run(TORN)
    text, (found,) = str(run), run.to_dict()["results"]
    assert "Do not rely on it" in opening(run)
    assert text.index("UNSAFE: The net section yields") < text.index("Lives in cycles")
    assert found["unsafe"] == ["net-section-yields"]
    assert len(found["warning_codes"]) == len(found["warnings"]) > 1
    assert all(type(text) is str for text in json.loads(json.dumps(found))["warnings"])


def test_codes_come_back_from_workers_and_pickles():
    sweep = notchfe.sweep(TORN, {"geometry.radius": [1, 2]}, workers=2)
    assert [run["results"][0]["unsafe"] for run in sweep.to_dict()["runs"]] == [
        ["net-section-yields"]
    ] * 2
    warnings = pickle.loads(pickle.dumps(sweep.runs[0].results[0])).warnings
    assert "net-section-yields" in [text.code for text in warnings]


def test_a_warning_that_differs_only_in_its_figures_is_printed_once():
    study = notchfe.study("en3b-groove")
    texts = {text for r in study.results for text in r.warnings if "outlasts" in text}
    assert len(texts) > 1
    assert str(study).count("outlasts") == 1


def test_a_plug_in_s_warning_has_the_code_other():
    class Own(Method):
        def predict(self, part, material, loading):
            return [Prediction(1e4, warnings=("Mind this.",))]

    (found,) = notchfe.run(CASE, {"method": Own()}).to_dict()["results"]
    assert found["warning_codes"][found["warnings"].index("Mind this.")] == "other"


def test_the_demo_is_one_screen_that_ends_with_its_report(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert notchfe.main(["study", "en3b-groove"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert len(lines) <= 30 and max(map(len, lines)) <= 100
    assert "78% of 23" in lines[0]  # as in Gezer (2020), Table 4.17
    assert (tmp_path / lines[-1].split()[-1]).name == "report.html"
    assert (tmp_path / lines[-1].split()[-1]).is_file()


def test_a_study_is_copied_but_never_over_a_folder(tmp_path, capsys):
    command_json(capsys, "study", "alsi-groove", "--copy", tmp_path / "mine")
    assert len(notchfe.study(tmp_path / "mine").results) == 3
    assert notchfe.main(["study", "en3b-groove", "--copy", str(tmp_path / "mine")]) == 2
    assert "alsi" in (tmp_path / "mine" / "case.toml").read_text("utf-8")


def test_a_notebook_shows_the_answer_and_one_picture():
    html = notchfe.run(CASE)._repr_html_()
    assert html.index("The design life is") < html.index("<img")
    assert html.count("<img") == 1 and "<script" not in html

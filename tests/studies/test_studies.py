"""The six axisymmetric studies against the lives that Gezer (2020) predicts."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import command_json

import notchfe
from notchfe.fatigue._statistics import compare

STUDIES = Path(__file__).parents[2] / "studies"

# What an independent model gives, divided by the published lives.
INDEPENDENT = {
    "en3b-groove": (0.95, 1.00),
    "sae1045-shoulder": (0.65, 1.33),
    "aisi1141-shoulder": (0.72, 1.03),
    "aisi1141-groove": (0.99, 1.03),
    "s460n-shoulder": (0.65, 1.27),
    "alsi-groove": (0.97, 0.98),
}


def results_of(name, **overrides):
    return notchfe.run(STUDIES / name / "case.toml", overrides).results


@pytest.mark.parametrize("name", INDEPENDENT)
def test_lives_lie_in_the_independent_models_range(name):
    low, high = INDEPENDENT[name]
    ratios = [result.life / result.published_life for result in results_of(name)]
    assert low * 0.95 <= min(ratios) <= max(ratios) <= high * 1.05


def test_all_23_en3b_lives_are_within_7_percent_of_the_thesis():
    results = results_of("en3b-groove")
    assert len(results) == 23
    assert [r.life for r in results] == pytest.approx([r.published_life for r in results], 0.07)


@pytest.mark.parametrize("name", ["en3b-groove", "aisi1141-shoulder", "aisi1141-groove"])
def test_the_default_mesh_gives_converged_lives(name):
    fine = results_of(name, **{"mesh.refinement": 2})
    assert [r.life for r in results_of(name)] == pytest.approx([r.life for r in fine], rel=0.02)


def test_peak_stresses_match_the_printed_factors():
    with (STUDIES / "en3b-groove" / "published.csv").open() as stream:
        printed = [float(row["kt"]) for row in csv.DictReader(stream) if row["kt"]]
    found = [r.peak_stress / r.nominal_stress for r in results_of("en3b-groove")]
    assert found[: len(printed)] == pytest.approx(printed, abs=0.01)


def test_the_estimated_material_variant_reproduces_appendix_a():
    (results,) = notchfe.study("aisi1141-groove").variants.values()
    table_a2 = [5666, 7407, 16349, 28753, 76382, 261898]
    assert [r.published_life for r in results] == table_a2
    assert [r.life for r in results] == pytest.approx(table_a2, rel=0.05)
    assert all("estimates" in " ".join(r.warnings) for r in results)


def test_statistics_of_the_published_lives_are_those_that_the_thesis_prints():
    results = results_of("aisi1141-groove")
    found = compare((r.case, r.published_life, r.test_life) for r in results)
    assert (found.t_rms, found.correlation) == pytest.approx((3.38, 0.87), abs=0.006)
    assert (found.within_2, found.within_3) == pytest.approx((3 / 6, 4 / 6))
    assert (found.worst, found.worst_case) == (pytest.approx(4631 / 1923), "1")


def test_a_missed_failure_counts_against_the_bands():
    found = compare([("a", None, 1e5), ("b", 2e5, 1e5), ("c", 0.5e5, 4e5)])
    assert (found.count, found.missed, found.within_3) == (3, 1, pytest.approx(1 / 3))
    assert found.bias == pytest.approx(0.5)


def test_a_new_radius_overrides_the_column_and_drops_lives_that_no_longer_compare(capsys):
    output = command_json(capsys, "study", "en3b-groove", "--set", "geometry.radius=2")
    assert "statistics" not in output
    for result in output["results"]:
        assert result["geometry"]["radius"] == 2
        assert not {"test_life", "published_life"} & result.keys()


def test_rows_that_an_override_leaves_as_tested_keep_their_lives():
    results = notchfe.study("en3b-groove", {"geometry.radius": 4}).results
    assert sum(r.test_life is not None for r in results) == 11
    other = notchfe.study("alsi-groove", {"material.fatigue_strength_coefficient": 420}).results
    assert all(r.test_life and r.published_life is None for r in other)


def test_the_script_writes_tables_pictures_and_a_report(tmp_path):
    script = STUDIES / "alsi-groove" / "study.py"
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "T_RMS" in done.stdout
    folder = tmp_path / "results" / "alsi-groove"
    wanted = {"results.csv", "mesh.png", "energy.png", "scatter.png", "report.html", "field.vtu"}
    assert wanted <= {path.name for path in folder.iterdir()}
    assert len(json.loads((folder / "results.json").read_text("utf-8"))["results"]) == 3


@pytest.mark.parametrize("name", notchfe.study_names())
def test_every_study_says_where_its_inputs_come_from(name):
    from notchfe._api.study_folder import describe

    about = describe(name)
    assert about.title and about.source and about.inputs
    assert (STUDIES / name / "study.py").is_file()
    for basis in about.inputs.values():
        assert any(
            word in basis.lower() for word in ("printed", "inferred", "assumed", "estimated")
        )

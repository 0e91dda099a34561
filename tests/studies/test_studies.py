"""The axisymmetric studies against Gezer (2020), and study folders as programs."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import command_json
from matplotlib.figure import Figure
from reference_kt import AXISYMMETRIC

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


@pytest.mark.parametrize("name", [name for name in INDEPENDENT if name != "sae1045-shoulder"])
def test_the_scripts_factors_match_those_that_the_thesis_prints(name):
    # A changed material spares the variants and the solids, and leaves the elastic field alone.
    rows = notchfe.study(name, {"material.yield_strength": 150}).to_dict()["tables"]["kt"]
    assert rows and [r["Kt"] for r in rows] == pytest.approx([r["thesis"] for r in rows], rel=0.01)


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
    assert f"({name}/README.md)" in (STUDIES / "README.md").read_text("utf-8")
    readme = (STUDIES / name / "README.md").read_text("utf-8")
    stated = (about.source, *about.inputs.values(), *about.notes)
    assert all(text in readme for text in stated), f"Run: python docs/generate.py {name}"
    for basis in about.inputs.values():
        assert any(
            word in basis.lower() for word in ("printed", "inferred", "assumed", "estimated")
        )


@pytest.mark.parametrize("name", [name for name in INDEPENDENT if name != "en3b-groove"])
def test_a_copy_with_other_rows_and_another_radius_borrows_no_published_life(name, tmp_path):
    folder = shutil.copytree(STUDIES / name, tmp_path / "mine")
    (folder / "tests.csv").write_text("case,axial_stress\n1,200\nnew,180\n")
    case = folder / "case.toml"
    case.write_text(re.sub(r"radius = .*", "radius = 0.9", case.read_text("utf-8")), "utf-8")
    found = notchfe.study(folder)
    for results in (found.results, *found.variants.values()):
        assert [(r.geometry["radius"], r.published_life) for r in results] == [(0.9, None)] * 2
    for picture in found.pictures:
        assert found.plot(picture.name, Figure().subplots()).has_data()


def test_a_folder_of_the_released_form_gives_the_released_numbers():
    folder = Path(__file__).parents[1] / "released" / "study-1"
    released = json.loads((folder / "study.json").read_text("utf-8"))
    found = notchfe.study(folder).to_dict()
    assert found["tables"].keys() == released["tables"].keys()

    def numbers(output):
        (variant,) = output["variants"]
        results = [*output["results"], *variant["results"]]
        lives = [r[key] for r in results for key in ("life", "test_life", "published_life")]
        rows = [row for table in output["tables"].values() for row in table]
        return lives + [row[key] for row in rows for key in ("2D", "3D")]

    # Its 3D mesh is so coarse that it warns, and other elements have other errors there.
    assert numbers(found) == pytest.approx(numbers(released), rel=0.1)


def test_study_toml_adds_variants_to_a_script_and_its_faults_are_named(tmp_path):
    folder = shutil.copytree(STUDIES / "alsi-groove", tmp_path / "mine")
    script, about = folder / "study.py", folder / "study.toml"
    about.write_text('[[variant]]\nname = "mine"\nset = { "geometry.radius" = 2 }\n')
    script.write_text(script.read_text("utf-8").replace("depths=", "deep="), "utf-8")
    found = notchfe.study(folder)
    assert [r.geometry["radius"] for r in found.variants["mine"]] == [2, 2, 2]
    with pytest.raises(notchfe.ComputationError, match=r"picture 'gradient' of .*study\.py"):
        found.plot("gradient", Figure().subplots())
    about.write_text('extras = "laio"\n')
    with pytest.raises(notchfe.InputError, match=r"study\.toml: no extras 'laio'.*liao"):
        notchfe.study(folder)


@pytest.mark.parametrize("name", ["al2024-tube", "sae1045-cross-hole", "34crnimo6-lateral"])
def test_the_scripts_of_the_solids_run_and_follow_another_shape(name):
    """A groove is far cheaper than their own shapes. Its factors are the independent model's."""
    groove = AXISYMMETRIC[1]
    changes = {"geometry": groove.geometry, "material.poissons_ratio": 0.3}
    found = notchfe.study(name, changes | {"method": {"name": "sed"}})
    first = groove.bending if "lateral" in name else groove.axial
    assert found.sheets[0].rows[0]["Kt"] == pytest.approx(first[1], rel=0.005)
    assert found.plot(found.pictures[0].name, Figure().subplots()).has_data()

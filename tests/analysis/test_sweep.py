import csv
import json
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from importlib import import_module
from itertools import count

import psutil
import pytest
import sweep_faults

import notchfe
from notchfe import InputError, _progress
from notchfe._analysis.sweeps.journal import Journal, digest
from notchfe._analysis.sweeps.values import designs
from notchfe._analysis.sweeps.workers import Crash, packed, run_locally
from notchfe._case.case import read_case

CASE = """
loads = "loads.csv"
geometry = { shape = "groove", diameter = 8, net_diameter = 5, radius = 1.25 }
material = { name = "en3b" }
method = { name = "sed" }
mesh = { refinement = 0.3 }
"""
RADIUS = "geometry.radius"
posix = pytest.mark.skipif(os.name != "posix", reason="sends signals")


@pytest.fixture
def case(tmp_path):
    (tmp_path / "loads.csv").write_text("case,axial_stress\n=1+1,250\nidle,5\n")
    (tmp_path / "case.toml").write_text(CASE)
    return tmp_path / "case.toml"


@contextmanager
def after_designs(number, action):
    """Call `action` once `number` designs are done."""
    done = count(1)

    @contextmanager
    def display(label, total):
        yield lambda units: action() if label == "Sweeping" and next(done) == number else None

    token = _progress.display.set(display)
    try:
        yield
    finally:
        _progress.display.reset(token)


@pytest.mark.parametrize(
    ("stated", "values"),
    [
        ("0.2,0.5,1", [0.2, 0.5, 1]),
        (".5, 1e1", [0.5, 10]),
        ("0.1:0.4:4", [0.1, 0.2, 0.3, 0.4]),
        ("-1:0:3", [-1, -0.5, 0]),
        ("0.1:10:3:log", [0.1, 1, 10]),
        ("sed,tcd", ["sed", "tcd"]),
        ("0.1 in, 2", ["0.1 in", 2]),
        ("true,false", [True, False]),
        ("[1, 2],[3, 4]", [[1, 2], [3, 4]]),
        (range(2), [0, 1]),
        (7, [7]),
    ],
)
def test_lists_and_ranges(stated, values):
    assert designs({"k": stated}) == [{"k": value} for value in values]


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({}, "Name a key"),
        ({"k": []}, "give numbers"),
        ({"k": "1,,2"}, "missing"),
        ({"k": "1,nan"}, "finite"),
        ({"k": "0.2:2"}, "FIRST:LAST:COUNT"),
        ({"k": "0.2:2:0.1"}, "whole number"),
        ({"k": "1:1:10"}, "no step"),
        ({"k": "0:1:5:log"}, "positive ends"),
        ({"k": "0:1:1000000000000"}, "limit of 10,000"),
        ({"k": count()}, "limit of 10,000"),
        ({"a": "0:1:101", "b": "0:1:100"}, "10,100 designs"),
        ({"geometry.raduis": [1, 2]}, "Did you mean 'radius'"),
        ({"method.regoin": [1, 2]}, "Did you mean 'region'"),
    ],
)
def test_bad_values_are_refused(case, vary, message):
    with pytest.raises(InputError, match=message):
        notchfe.sweep(case, vary)


def test_the_command_gives_what_single_runs_give_and_reports_failures(case, tmp_path, capsys):
    vary = ["--vary", f"{RADIUS}=1,-1,1.5", "--vary", "load_factor=1,1.2"]
    assert notchfe.main(["sweep", str(case), *vary, "--json", "--out", str(tmp_path / "out")]) == 0
    runs = json.loads(capsys.readouterr().out)["runs"]
    assert [list(run["parameters"].values()) for run in runs] == [
        [radius, factor] for radius in (1, -1, 1.5) for factor in (1, 1.2)
    ]
    for run in runs:
        if run["parameters"][RADIUS] < 0:
            assert "radius" in run["error"] and "results" not in run
            continue
        single = notchfe.run(case, run["parameters"])
        assert [r["life"] for r in run["results"]] == [pytest.approx(single.results[0].life), None]
    kt = notchfe.kt(case, {RADIUS: 1}).kt["axial"].principal
    assert runs[0]["kt"]["axial"]["principal"] == pytest.approx(kt)
    with open(tmp_path / "out" / "sweep.csv", encoding="utf-8-sig") as stream:
        rows = list(csv.DictReader(stream))
    assert rows[0]["case"] == "'=1+1"
    assert [bool(row["error"]) for row in rows] == [False] * 4 + [True] * 2 + [False] * 4
    assert {"life.png", "kt.png", "report.html"} <= set(os.listdir(tmp_path / "out"))


@posix
def test_workers_survive_death_noise_and_errors(tmp_path):
    calls = [
        (sweep_faults.die_once, tmp_path / "marker", "kept"),
        (os._exit, 7),
        (sweep_faults.chatter,),
        (int, "x"),
    ]
    answers = dict(run_locally(enumerate(packed(*call) for call in calls), 2))
    assert (answers[0], answers[2]) == ("kept", "1")
    assert isinstance(answers[1], Crash) and "exit status 7" in answers[1].reason
    assert "ValueError" in answers[3].reason


@posix
def test_a_design_that_crashes_its_process_is_reported_and_alone_repeated(case, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(
            import_module("notchfe._analysis.sweeps.sweep"), "evaluate", sweep_faults.evaluate
        )
        result = notchfe.sweep(case, {RADIUS: [1, 2, 1.5]}, workers=1)
    assert [len(run.results) for run in result.runs] == [2, 0, 2]
    assert "signal 9" in result.runs[1].error
    assert "design failed" in str(result)
    again = notchfe.sweep(case, {RADIUS: [1, 2, 1.5]}, workers=1)
    assert "Resumed: 2 of 3" in str(again)
    assert again.runs[::2] == result.runs[::2] and again.runs[1].results


@posix
def test_ctrl_c_stops_the_workers_and_the_sweep_resumes(case, tmp_path, monkeypatch):
    monkeypatch.setenv("NOTCHFE_CACHE_DIR", str(tmp_path / "cache"))
    values = "1:2:8"
    command = [sys.executable, "-m", "notchfe", "sweep", str(case), "--vary", f"{RADIUS}={values}"]
    with subprocess.Popen(
        [*command, "--workers", "1"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while not list(tmp_path.glob("cache/sweep-*")) and process.poll() is None:
            time.sleep(0.01)
        workers = psutil.Process(process.pid).children()
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[1].strip() == "Stopped. Run it again to resume."
    assert process.returncode == 130
    assert workers and not any(worker.is_running() for worker in workers)
    result = notchfe.sweep(case, {RADIUS: values}, workers=1)
    assert "Resumed" in str(result) and all(run.results for run in result.runs)
    assert not list(tmp_path.glob("cache/sweep-*"))


def test_a_changed_table_is_never_resumed_from(case):
    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), after_designs(1, interrupt):
        notchfe.sweep(case, {RADIUS: [1, 1.5]}, workers=1)
    case.with_name("loads.csv").write_text("case,axial_stress\n=1+1,260\nidle,5\n")
    result = notchfe.sweep(case, {RADIUS: [1, 1.5]}, workers=1)
    assert "Resumed" not in str(result)
    assert result.runs[0].results[0].nominal_stress == pytest.approx(260)


def test_the_digest_sees_the_bytes_of_geometry_files_and_histories(tmp_path):
    script, history = tmp_path / "part.geo", tmp_path / "history.csv"
    case, seen = {"geometry": {"file": str(script)}, "history": str(history)}, []
    for text, middle in [("a = 1;", 1), ("a = 2;", 1), ("a = 2;", 2), ("a = 1;", 1)]:
        script.write_text(text)
        history.write_text("axial_stress\n" + "0\n5\n" * 999 + f"{middle}\n" + "5\n0\n" * 999)
        seen.append(digest(read_case(case)))
    assert len(set(seen)) == 3 and seen[0] == seen[3]


def test_a_torn_journal_keeps_its_whole_lines(tmp_path, monkeypatch):
    monkeypatch.setenv("NOTCHFE_CACHE_DIR", str(tmp_path))
    Journal("name", True).add("a", 1)
    with open(tmp_path / "sweep-name.jsonl", "ab") as stream:
        stream.write(b'\n["b", {"resu\xff')
    Journal("name", True).add("c", 3)
    assert Journal("name", True).entries == {"a": 1, "c": 3}
    assert Journal("name", False).entries == {}


def test_a_script_needs_no_main_guard(case):
    script = case.with_name("script.py")
    script.write_text(
        "import notchfe\nprint('top')\n"
        f"print(len(notchfe.sweep('case.toml', {{'{RADIUS}': [1]}}).runs[0].results))"
    )
    done = subprocess.run([sys.executable, script], cwd=case.parent, capture_output=True, text=True)
    assert (done.stdout.split(), done.stderr) == (["top", "2"], "")

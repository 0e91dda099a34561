"""Counts, units, footers and run-outs in forms that no list of headings foresees."""

import ast
import re

import numpy as np
import pandas as pd
import pytest

from notchfe._analysis.sn_table import read_series
from notchfe._case.load_files import read_blocks, read_history, read_load_rows
from notchfe._errors import InputError
from notchfe._io.tables import TableOptions

NONE, FIT = TableOptions(), TableOptions(for_fit=True)
SAMPLES = [0, 18.5, -12.25, 20.5, -21.5, 9.5]  # a range of 42
BLOCKS = [(300, 100), (250, 2000), (200, 30000), (150, 400000)]  # 432,100 cycles
TESTS = [(380, 41000), (340, 150000), (300, 910000), (250, 5123400)]


@pytest.fixture
def write(tmp_path):
    def write(header, rows, footer=""):
        path = tmp_path / "table.csv"
        path.write_text("\n".join([header, *rows, footer]), encoding="utf-8")
        return path

    return write


@pytest.mark.parametrize(
    ("header", "row", "footer"),
    [
        ("torque", "{f}", "\n20.5\n-21.5\n42"),
        ("time,torque", "{n},{f}", ",20.5\n,42"),
        ("torque,note", "{f},", "42,Vaihteluväli"),
        ("stage,torque", "run,{f}", "Rozstęp,42"),
        ("time,torque,", "{n},{f},", ",100,Capacity"),
    ],
)
def test_a_footer_is_known_by_its_look_and_value(write, header, row, footer):
    rows = [row.format(n=n, f=f) for n, f in enumerate(SAMPLES)]
    with pytest.raises(InputError, match="look like a total"):
        read_history(write(header, rows, footer), NONE)


@pytest.mark.parametrize("last", ["3,end", "0,end", "20.5,end", "\n3,", "42,"])
def test_a_last_sample_is_no_footer(write, last):
    path = write("torque,note", [f"{f}," for f in SAMPLES], last)
    assert len(read_history(path, NONE)[0]["torque"]) == 7


@pytest.mark.parametrize(("row", "total"), [("{n}", "Razem"), ("{a}", "Eq."), ("", "\n")])
def test_a_total_is_no_block(write, row, total):
    rows = [f"{row.format(n=n, a='ABCD'[n])},{s},{c}" for n, (s, c) in enumerate(BLOCKS)]
    with pytest.raises(InputError, match="look like a total"):
        read_blocks(write("block,axial_stress,cycles", rows, f"{total},170,432100"), NONE, {})


def test_lives_that_are_aimed_at_are_no_blocks(write):
    path = write("axial_stress,aim", ["300,1e4", "250,1e5", "200,1e6"])
    assert len(read_load_rows(path, NONE, {})[0]) == 3


def test_loads_may_add_up_by_chance(write):
    path = write("case,axial_stress", ["A,100", "B,200", "C,300"], "Overload,600")
    assert len(read_load_rows(path, NONE, {})[0]) == 4


def test_a_frame_s_index_may_mark_a_summary():
    frame = pd.DataFrame(BLOCKS, columns=["axial_stress", "cycles"], index=list("abcd"))
    assert len(read_blocks(frame, TableOptions(columns={"cycles": 2}), {})[0]) == 4
    frame.loc["Total"] = frame.sum()
    with pytest.raises(InputError, match="Total"):
        read_blocks(frame, NONE, {})
    samples = pd.DataFrame({"torque": SAMPLES})
    with pytest.raises(InputError, match="summary"):
        read_history(pd.concat([samples, samples.describe()]), NONE)


def test_a_mean_is_no_test(write):
    rows = [f"S{n},{s},{life}" for n, (s, life) in enumerate(TESTS)]
    with pytest.raises(InputError, match="look like a total"):
        read_series(write("ID,stress,cycles", rows, "Keskiarvo,317.5,1556100"), None, NONE)


@pytest.mark.parametrize(
    ("header", "per_amplitude", "per_cycle"),
    [
        ("stress;kcycles", 1, 1e-3),
        ("stress;Cycles in 1000", 1, 1e-3),
        ("stress;Lastspiele in Tsd.", 1, 1e-3),
        ("stress;Reversals", 1, 2),
        ("stress;2Nf", 1, 2),
        ("stress;Half cycles", 1, 2),
        ("2σa;cycles", 2, 1),
        ("Stress (peak-to-peak);cycles", 2, 1),
    ],
)
def test_the_proposed_line_reads_a_multiple(write, header, per_amplitude, per_cycle):
    path = write(header, [f"{s * per_amplitude};{n * per_cycle:.1f}" for s, n in TESTS])
    with pytest.raises(InputError) as refusal:
        read_series(path, None, FIT)
    columns = ast.literal_eval(re.search(r"columns=(\{.*?\})", str(refusal.value))[1])
    (tested,), _ = read_series(path, None, TableOptions(columns=columns))
    assert np.c_[tested.series.stress, tested.series.life] == pytest.approx(np.array(TESTS))


@pytest.mark.parametrize("heading", ["log N", "cum. cycles", "exceedances", "N x 10-3"])
def test_no_line_is_proposed_for_what_is_no_count(write, heading):
    with pytest.raises(InputError, match="plain count"):
        read_blocks(write(f"axial_stress,{heading}", ["300,2", "200,5"]), NONE, {})


def test_logarithms_cannot_be_chosen_as_lives(write):
    with pytest.raises(InputError, match="logarithms"):
        read_series(write("stress,lg N", ["300,5"]), None, TableOptions(columns={"test_life": 2}))


@pytest.mark.parametrize("heading", ["ForcekN", "Force.kN", "Force <kN>"])
def test_a_chosen_column_keeps_its_unit(write, heading):
    path = write(f"t,{heading}", ["0,1.5", "1,-2.5"])
    samples, _ = read_history(path, TableOptions(columns={"axial_force": 2}))
    assert samples["axial_force"].tolist() == [1500, -2500]


@pytest.mark.parametrize(
    ("header", "rows", "message"),
    [
        ("axial_stress,kierrokset", [f"{s},{n}" for s, n in BLOCKS], "spectrum"),
        ("axial_stress,Schwingspiele n", ["300,17", "200,5"], "spectrum"),
        ("axial_stress,-50,0,50", ["300,1,98,1", "250,0,2000,0"], "rainflow matrix"),
        ("axial_stress,Keskijännitys [MPa]", ["300,0", "200,100"], "could change"),
        ("axial_force", ["# forces in kN", "30", "20"], "axial_force_kN"),
    ],
)
def test_load_tables_that_are_refused(write, header, rows, message):
    with pytest.raises(InputError, match=message):
        read_load_rows(write(header, rows), NONE, {})


@pytest.mark.parametrize("cells", [(620, 430), (900, 900)])
def test_a_local_stress_or_a_strength_is_no_second_load(write, cells):
    path = write("axial_stress,X [MPa]", [f"300,{cells[0]}", f"200,{cells[1]}"])
    assert read_load_rows(path, NONE, {})[0] == [{"axial_stress": 300}, {"axial_stress": 200}]


@pytest.mark.parametrize(
    ("title", "last", "footer", "refused"),
    [
        ("Run-out at 5e6 cycles\n", "D", "", True),
        ("", "D*", "# * run-out", True),
        ("", "D (runout)", "", True),
        ("Run-out at 1e7 cycles\n", "D", "", False),
        ("No run-outs\n", "D", "", False),
    ],
)
def test_run_outs_that_only_a_remark_tells_of(write, title, last, footer, refused):
    rows = [f"{name},{s},{n}" for name, (s, n) in zip([*"ABC", last], TESTS, strict=True)]
    path = write(f"{title}ID,stress,cycles", rows, footer)
    if refused:
        with pytest.raises(InputError, match="tells of run-outs"):
            read_series(path, None, NONE)
    assert len(read_series(path, None, NONE, "none" if refused else None)[0]) == 1


@pytest.mark.parametrize(("heading", "cells"), [("Remark", ("", "invalid")), ("Qty", (1, 3))])
def test_rows_that_count_for_more_or_less_than_one_test(write, heading, cells):
    rows = [f"{s},{n},{cells[s == 340]}" for s, n in TESTS]
    with pytest.raises(InputError, match="could change"):
        read_series(write(f"stress,cycles,{heading}", rows), None, NONE)


def test_times_are_counts_and_an_average_is_a_mean(write):
    with pytest.raises(InputError, match="spectrum"):
        read_history(write("axial_stress,No. of times", [f"{s},{c}" for s, c in BLOCKS]), NONE)
    with pytest.raises(InputError, match="axial_stress_mean"):
        read_load_rows(write("axial_stress,avg", ["200,50", "150,80"]), NONE, {})


def test_a_remark_that_changes_the_unit_is_refused(write):
    rows = ["1500", "-1200", "# from here in kN", "1.5", "-1.2"]
    with pytest.raises(InputError, match="line 5 names the unit kN"):
        read_history(write("axial_force [N]", rows), NONE)
    closing = write("axial_force [N]", rows[:2], "# converted from kN")
    assert read_history(closing, NONE)[0]["axial_force"].tolist() == [1500, -1200]


@pytest.mark.parametrize("heading", ["Times", "time_s", "Time (s)"])
def test_a_clock_is_no_count_whatever_its_name(write, heading):
    rows = [f"{n / 10},{f}" for n, f in enumerate(SAMPLES)]
    assert read_history(write(f"{heading},torque", rows), NONE)[0]["torque"].tolist() == SAMPLES

"""S-N tables as papers print them."""

import json
import re
import shlex

import numpy as np
import pandas as pd
import pytest

from notchfe._analysis.sn_table import read_series
from notchfe._api.fit import fit
from notchfe._cli.app import main
from notchfe._errors import InputError
from notchfe._io.tables import TableOptions

STRESS = [380, 380, 340, 340, 300, 300, 270, 270, 250, 250]
LIFE = [41e3, 66e3, 150e3, 98e3, 420e3, 910e3, 2.1e6, 5e6, 5e6, 5e6]
OUT = [False] * 7 + [True] * 3
FAILURES = [(380, 41000), (340, 150000), (300, 420000), (270, 2100000)]


@pytest.fixture
def table(tmp_path):
    def write(header, rows):
        lines = [
            header,
            *(row if isinstance(row, str) else ";".join(map(str, row)) for row in rows),
        ]
        (tmp_path / "sn.csv").write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / "sn.csv"

    return write


def flagged(table, heading, failure, runout):
    marks = [runout if out else failure for out in OUT]
    return table(f"stress;cycles;{heading}", zip(STRESS, map(int, LIFE), marks, strict=True))


def series(path, **options):
    return read_series(path, None, TableOptions(for_fit=True, **options))[0]


@pytest.mark.parametrize(
    "flags",
    [
        ("Result", "Failure", "Runout"),
        ("Run out?", "N", "Y"),
        ("fracture", "True", "False"),
        ("Failed", 1, 0),
        ("censored", 0, 1),
        ("Durchläufer", "", "x"),
        ("Durchlaeufer", "nein", "ja"),
        ("Bruch", "ja", "nein"),
        ("Befund", "Bruch", "DL"),
        ("État", "rompue", "non rompue"),
        ("Status", "F", "RO"),
        ("Remarks", "", "did not fail"),
        ("", "", "run-out"),
        ("Status (1 = failure)", 1, 0),
        ("结果", "断裂", "未断裂"),
        ("runout", "failed", "x"),
    ],
)
def test_run_out_flags_that_are_read(table, flags):
    (found,) = series(flagged(table, *flags))
    assert list(found.series.runout) == OUT


@pytest.mark.parametrize(
    "flags",
    [
        ("status", 1, 0),
        ("status", 0, 1),
        ("censored", 1, 0),
        ("", "", "*"),
        ("Kennung", "B", "D"),
        ("Remarks", "surface crack", "run-out, retested"),
        ("Bruch", "x", ""),
        ("Failure mode", "surface", "none"),
        ("operator", "Ann", "Ann"),
    ],
)
def test_doubtful_flags_are_refused_with_the_options_that_settle_them(table, flags, capsys):
    path = flagged(table, *flags)
    with pytest.raises(InputError) as refusal:
        fit(path)
    mend = re.search(r'--runouts "[^"]*"( --\w+ ("[^"]*"|\d))?', str(refusal.value))[0]
    assert not main(["fit", str(path), "--json", *shlex.split(mend)])
    (found,) = json.loads(capsys.readouterr().out)["series"]
    assert found["runouts"] == 3
    curve = found["basquin"]  # as a direct maximisation of the censored likelihood gives it
    assert (curve["strength"], curve["slope"]) == pytest.approx((279.5, 12.85), rel=5e-4)


@pytest.mark.parametrize("cell", ["1e7+", "10000000 (run-out)", "10^7 →"])
def test_a_mark_beside_the_life(table, cell):
    (found,) = series(table("stress;cycles", [*FAILURES, (250, cell)]))
    assert (found.series.life[-1], found.series.runout.sum()) == (1e7, 1)


def test_long_tests_can_be_declared_failures(table):
    path = table("stress;cycles", zip(STRESS, LIFE, strict=True))
    assert fit(path, runouts="none").series[0].tests.failures == 10


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("stress cycles", "{s} {n}"),
        ("Stress S [MPa],Cycles N [-]", "{s},{n}"),
        ("Stress amplitude, σa (MPa);Number of cycles to failure (Nf)", "{s};{n}"),
        ("Spannungsamplitude in N/mm²;Schwingspielzahl N", "{s};{n}"),
        ("Amplitude de contrainte (MPa);Nombre de cycles à rupture", "{s};{n}"),
        ("应力幅/MPa;疲劳寿命", "{s};{n}"),
        ("Δσ [MPa];Cycles (N)", "{r};{n}"),
        ("stress;Cycles (x1000)", "{s};{k}"),
        ("stress;Max load [kN];N", "{s};{r};{n}"),
        ("Smax;R;N", "{s};-1;{n}"),
        ("Max stress;Min stress;N", "{s};-{s};{n}"),
        ("stress;N;Smax;Frequency [Hz];Result;Origin", "{s};{n};{s};{r};Failure;surface"),
    ],
)
def test_headings(table, header, form):
    (found,) = series(
        table(header, [form.format(s=s, n=n, r=2 * s, k=n // 1000) for s, n in FAILURES])
    )
    assert list(zip(found.series.stress, found.series.life, strict=True)) == FAILURES
    assert not found.mean and not found.series.runout.any()


def test_own_columns_and_frames_give_the_least_squares_line(table):
    stress, life = np.array(FAILURES).T
    slope, intercept = np.polyfit(np.log10(stress), np.log10(life), 1)
    expected = 10 ** ((np.log10(2e6) - intercept) / slope), -slope
    assert expected == pytest.approx((267.3, 11.12), rel=5e-4)
    for data, columns in [
        (table("", [(n, s / 1000) for s, n in FAILURES]), {"stress_GPa": 2, "test_life": 1}),
        ({"x": stress, "y": life}, {"stress": "x", "cycles": "y"}),
        (pd.DataFrame({"load": stress, "cycles": life, "fracture": True}), {"stress": "load"}),
    ]:
        curve = fit(data, columns=columns).series[0].basquin
        assert (curve.strength, curve.slope) == pytest.approx(expected)


def test_a_maximum_with_a_ratio_is_no_amplitude(table):
    (found,) = series(table("Maximum stress;Stress ratio R;N", [(s, 0.1, n) for s, n in FAILURES]))
    assert found.series.stress == pytest.approx([0.45 * s for s, _ in FAILURES])
    assert found.mean == "ratio 0.1"


@pytest.mark.parametrize(
    ("header", "form", "message"),
    [
        ("Smax;N", "{s};{n}", "Add stress_min, or a ratio"),
        ("R = 0.1\nstress;N", "{s};{n}", "gives ratio"),
        ("Stresses in ksi\nstress;N", "{s};{n}", "stress_ksi=stress"),
        ("stress;N;Vorlast", "{s};{n};50", "stress_mean=Vorlast"),
        ("stress;N;Kt", "{s};{n};{k}", "series=Kt"),
        ("stress;N;N2", "{s};{n};{n}", "'N2' could change"),
        ("stress;N;Versuchsart", "{s};{n};torsion {k}", "load=Versuchsart"),
        ("load;cycles;fracture", "{s};{n};True", '"stress=1"'),
        ("stress;N x 10-3", "{s};41", "plain count"),
        ("stress;log N", "{s};5.5", "no column of lives"),
        ("stress;Reversals 2Nf", "{s};{n}", "no column of lives"),
    ],
)
def test_what_could_change_the_fit_is_refused(table, header, form, message):
    rows = [form.format(s=s, n=n, k=k) for s, n in FAILURES for k in (1, 3)]
    with pytest.raises(InputError, match=message):
        series(table(header, rows))


def test_a_late_failure_at_the_lowest_level_is_warned_of(table):
    rows = [(400, 2e4), (400, 25e3), (350, 55e3), (350, 7e4), (300, 18e4), (300, 24e4), (280, 4e5)]
    for last, warned in ((9e6, True), (4.5e5, False)):
        (found,) = fit(table("stress;cycles", [*rows, (280, last)])).series
        assert any("280 MPa" in text and "7.75" in text for text in found.warnings) == warned

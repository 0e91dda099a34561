"""The table reader on chosen files: what it takes, what it notes and what it refuses."""

import datetime
import re
import tracemalloc

import numpy as np
import openpyxl
import pytest

from notchfe._case.load_files import read_history, read_load_rows
from notchfe._errors import InputError
from notchfe._io.tables import CAUTION, Column, TableOptions, read_table

CLEAN = [
    {"axial_stress": 275.5, "torque": -20.0, "test_life": 46254.0},
    {"axial_stress": 230.0, "torque": 12.25, "test_life": 1341204.0},
]


@pytest.fixture
def write(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "t.csv").write_bytes(text.encode(encoding))
        return tmp_path / "t.csv"

    return write


def load(path, **options):
    return read_load_rows(path, TableOptions(**options), {"radius": "mm", "through": "flag"})


@pytest.mark.parametrize(
    "text",
    [
        'axial_stress,torque,test_life\n275.5,-20,"46,254"\n230,12.25,"1,341,204"',
        'axial_stress,torque,test_life\n"275,5",-20,46254\n230,"12,25",1341204\n',
        "axial_stress,torque,test_life\n-,-,-\n２７５．５,-20,46254\n---\n230,12.25,1341204",
        "sep=;\nAxial stress;Torque;Test life\n275,5;−20;46.254\n230;12,25;1 341 204\n",
        "AXIAL STRESS [MPa]\tTorque (N·m)\tTestLife\n275.5\t-2e1\t46'254\n230\t12.25\t1341204\n",
        "axial_stress,torque,test_life\nN/mm²,kNm,-\n275.5,-0.02,46254\n230,0.01225,1341204\n",
        "axial_stress_MPa;Torque / N mm;test_life\n275.5;-2e4;46254\n230;12250;1341204\n",
        "Axial stress in MPa Torque [N m] Test life\n275.5 -20 46254\n230 12.25 1341204\n",
        "Axial stress   Torque   Test life\n  275,5   -20   46 254\n  230   12,25   1 341 204\n",
        "# axial_stress torque test_life\n275.5 -20 46254\n# remark\n230 12.25 1341204\n",
        "Torque\nDate,2024\n\naxial_stress,torque,test_life\n275.5,-20,46254\n,,\n230,12.25,1341204",
        '"Axial stress\n[MPa]",torque,test_life\n275.5,-20,46254\n230,12.25,1341204\n',
        "axial_stress,torque,test_life\n275.5,-20,46254,\n230,12.25,1341204,\n",
        "axial_stress,torque,test_life\n275.5 MPa,-20,4.6254×10⁴\n0.23 GPa,12.25,1341204\n",
        "axial_stress;torque;test_life\n275.5;-20;46254\n"
        "axial_stress;torque;test_life\n230;12.25;1341204\n",
    ],
)
def test_forms_of_one_table(write, text):
    rows, _, notes = load(write(text))
    assert rows == [pytest.approx(row, rel=1e-14) for row in CLEAN]
    assert notes == []


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("torque;ratio\n1,250;0,1", {}, 1.25),
        ("torque;ratio\n1,250;0.1", {}, 1250),
        ("torque;ratio\n1.250;0,1", {}, 1250),
        ("torque;seconds\n1,250;0,001", {}, 1.25),
        ("torque,ratio\n1.250,-1", {}, 1.25),
        ("torque\n1,250", {"decimal": ","}, 1.25),
        ("torque\n1,250", {"decimal": "."}, 1250),
        ("torque\n0,250", {}, 0.25),
    ],
)
def test_other_cells_or_the_option_settle_a_doubtful_mark(write, text, options, expected):
    assert load(write(text), **options)[0][0]["torque"] == expected


def test_quotes_that_start_far_below(write):
    path = write("case,torque\n" + '"a",1\n' * 100_000 + '"b,""c""",2\nd,3')
    table = read_table(path, [Column("case", kind="text"), Column("torque")])
    assert table.columns["case"][-3:] == ["a", 'b,"c"', "d"]
    assert (table.lines == np.arange(2, 100_004)).all()


def test_the_decimal_mark_is_settled_by_a_row_far_below(write):
    columns, _ = read_history(write("torque\n" + "1,250\n" * 100_000 + "0.5\n"), TableOptions())
    assert (columns["torque"][:-1] == 1250).all()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("torque;ratio\n5;-1\n1,250;-1", "line 3, column 'torque'.*1.25 or 1250.*decimal ="),
        ("torque;ratio\n1.250;-1", "1.25 or 1250"),
        ("torque;number\n1,250;1.2", "1.25 or 1250"),
        ('torque,ratio\n"1,250",-1', "1.25 or 1250"),
        ("torque;test_life\n1,5;46,254", "46.254 or 46254"),
        ("torque\n1,5\n2.5", "line 3.*decimal point.*line 2"),
        ("torque,test_life\n200,46,254", "line 2 has 3 cells"),
        ("torque,test_life,x\n1,5,\n200,46,254,", "line 3 has 4 cells"),
        ("torque,ratio\n200", "line 2 has 1 cell"),
        ("torque ratio phase\n200   90", "no cell may be blank"),
        ('torque,x\n1,"\n2,"\n3,a', "line 2: a quote"),
        ('torque,x\n1,"open\n2,b', "line 2: a quote"),
        ("torque\nNaN", "not a number"),
        ("torque\n-inf", "not a number"),
        ("torque\n1e999", "too large"),
        ("torque\n5\n#DIV/0!", "line 3.*not a number"),
        ("torque\n5\n#N/A", "line 3.*not a number"),
        ("torque\n>5", "not a number"),
        ("torque\n5-1", "not a number"),
        ("torque\n12 5", "not a number"),
        ("torque\n1.2.3", "not a number"),
        ("torque\n01.Mai", "date"),
        ("torque\n(5)", "minus sign"),
        ("case,torque\nA,1\nB,2\nTotal,3", "line 4.*summary"),
        ("torque [kN]\n5", "Give a moment"),
        ("torque\n5 kN", "Give a moment"),
        ("Axial stress (peak)\n5", "'peak' does not fit"),
        ("torque [Nm]\nkNm\n5", "contradicts"),
        ("torque,Torque (Nm)\n1,2", "gives torque already"),
        ("torque,runout\n1,maybe", "neither true nor false"),
        ("torque,test_life,runout\n1,>1e7,false", "runout is false"),
        ("torqe\n5", "Did you mean 'torque'"),
        ("case,axial_stres\n1,5", "(?s)no load column.*Did you mean 'axial_stress'"),
        ("1,2\n3,4", "no header"),
        ("torque\n\n", "no rows"),
        ("\n", "empty"),
    ],
)
def test_refusals(write, text, message):
    with pytest.raises(InputError, match=message):
        load(write(text))


def test_the_decimal_option_does_not_override_a_cell(write):
    with pytest.raises(InputError, match="not a number if the decimal mark is a comma"):
        load(write("torque\n12.5"), decimal=",")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("torque,axial_stres\n1,2", "Did you mean 'axial_stress'?"),
        ("axial_stress,axial_stress_maen\n1,2", "Did you mean 'axial_stress_mean'?"),
        ("torque,R\n1,0", "'R'"),
        ("axial_force,T\n1,5", "'T'"),
        ("torque,Kraft [kN]\n1,2", "'Kraft [kN]'"),
        ("torque,raduis\n1,2", "Did you mean 'radius'?"),
        ("torque,\n1,2", "ignore = [2]"),
        ("Loads in kN\naxial_force\n2", "'Loads in kN'"),
        ("Ratio;0.1\ntorque;x\n2;a", "'Ratio;0.1'"),
    ],
)
def test_what_may_be_a_lost_load_is_refused(write, text, words):
    with pytest.raises(InputError, match=re.escape(words)):
        load(write(text))


@pytest.mark.parametrize(
    "text",
    [
        "torque,R\n5,-1",
        "torque,Mean\n5,0",
        "torque,Tmax [Nm]\n5,5",
        "torque,Mean temperature,Frequency,Load case,Kt\n5,20,10,1,2.1",
        "torque,P [bar],m [kg]\n5,200,3",
        "torque,Upper,Lower\n5,0.2,-0.2",
        "torque,cycles\n5,1000",
        "Ratio;-1\ntorque;x\n5;a",
        ",torque\n1,5",
    ],
)
def test_columns_that_cannot_change_the_result_are_let_pass(write, text):
    assert load(write(text))[0] == [{"torque": 5}]


def test_other_columns_are_only_named(write):
    (note,) = load(write("torque,operator,tset_life\n1,Ann,5"))[2]
    assert note.endswith("ignored columns: 'operator', 'tset_life'. Did you mean 'test_life'?")
    assert not note.startswith(CAUTION)


def test_blanks_labels_and_run_outs(write):
    text = "Title\ncase,torque,radius [in],through,test_life\n#1,5,,no,>1e7\n\n007,,0.5,,-\n"
    rows, labels, _ = load(write(text))
    assert rows == [
        {"case": "#1", "torque": 5, "through": False, "test_life": 1e7, "runout": True},
        {"case": "007", "radius": 12.7},
    ]
    assert [label.rpartition(", ")[2] for label in labels] == ["line 3", "line 5"]


def test_labels_that_look_alike_are_equal(write):
    rows = load(write("case,torque\nPrüf 2,1\n Pru\u0308f\u00a02,1"))[0]
    assert [row["case"] for row in rows] == ["Prüf 2", "Prüf 2"]


def test_an_assumed_code_page_is_noted(write):
    path = write("case,torque\nОбразец,5", "cp1251")
    assert "encoding" in load(path)[2][0]
    rows, _, notes = load(path, encoding="cp1251")
    assert (rows[0]["case"], notes) == ("Образец", [])


def test_history(write):
    text = "Time [s];Axial force [kN]\n00:00:01;1,5\n00:00:02;-2\n"
    columns, notes = read_history(write(text), TableOptions())
    assert {key: list(values) for key, values in columns.items()} == {"axial_force": [1500, -2000]}
    assert notes == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,torque\n0,1\n1,\n2,3", "line 3, column 'torque' is blank"),
        ("torsion_stress,torque\n0,1\n1,2", "same load twice"),
        ("torque\n1", "at least two"),
    ],
)
def test_history_refusals(write, text, message):
    with pytest.raises(InputError, match=message):
        read_history(write(text), TableOptions())


def test_the_row_limit_is_exact(write):
    path = write("n,m\n" + "1,2\n" * 10 + ",\n" * 2000)
    assert len(read_table(path, [Column("n")], max_rows=10)) == 10
    with pytest.raises(InputError, match="limit of 9 rows"):
        read_table(path, [Column("n")], max_rows=9)


def test_too_many_rows_are_refused_before_the_file_is_held(write):
    path = write("torque\n" + "1.5\n" * 10_000_000)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="limit of 200,000 rows"):
            load(path)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < path.stat().st_size / 3


def workbook(path, merge=None, **sheets):
    book = openpyxl.Workbook()  # its first sheet stays empty
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
        if merge:
            page.merge_cells(merge)
    book.save(path / "t.xlsx")
    return path / "t.xlsx"


def test_a_merged_cell_holds_for_each_of_its_rows(tmp_path):
    rows = [["ratio", "torque"], [0.1, 5], [None, 6], [None, 7]]
    found = load(workbook(tmp_path, merge="A2:A3", Tests=rows))[0]
    assert [row.get("ratio") for row in found] == [0.1, 0.1, None]


def test_a_sheet_must_be_chosen_among_several(tmp_path):
    path = workbook(tmp_path, Old=[["torque"], [1]], New=[["torque"], [2]])
    assert load(path, sheet="new")[0] == [{"torque": 2}]
    with pytest.raises(InputError, match=r"Old, New.*sheet ="):
        load(path)
    with pytest.raises(InputError, match="no sheet 'Newer'"):
        load(path, sheet="Newer")


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("=A2*2", "cell B2: the formula has no stored value"),
        (datetime.date(2024, 5, 1), "row 2, column 'torque'.*date"),
        (True, "not a number"),
        ("1,250", "1.25 or 1250"),
    ],
)
def test_workbook_cells_that_are_refused(tmp_path, cell, message):
    with pytest.raises(InputError, match=message):
        load(workbook(tmp_path, Tests=[["axial_stress", "torque"], [1.5, cell]]))


def test_a_damaged_workbook(tmp_path):
    path = workbook(tmp_path, Tests=[["torque"], [1]])
    data = path.read_bytes()
    for end in np.linspace(4, len(data) - 30, 5).astype(int):
        path.write_bytes(data[:end])
        with pytest.raises(InputError, match="Save it again"):
            load(path)

"""Any table in any supported form reads back the same; anything else is clearly refused."""

import csv
import io
from decimal import Decimal

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from notchfe._errors import InputError
from notchfe._io.columns import Vocabulary
from notchfe._io.tables import Column, TableOptions, read_table
from notchfe._io.text import read_toml

COLUMNS = [
    Column("axial_stress", "MPa"),
    Column("torque", "N*m"),
    Column("ratio"),
    Column("test_life", kind="life"),
]
UNITS = {  # each with the power of ten that it stands for
    "axial_stress": [("MPa", 0), ("N/mm²", 0), ("GPa", 3)],
    "torque": [("N·m", 0), ("Nm", 0), ("kNm", 3), ("Nmm", -3)],
    "ratio": [("-", 0)],
    "test_life": [("cycles", 0)],
}
pick = st.sampled_from
NUMBERS = st.builds(
    lambda digits, places: Decimal(digits).scaleb(-places),
    st.integers(-9999, 9999) | st.integers(-(10**9), 10**9),
    st.integers(0, 4),
)
LIVES = st.integers(1, 10**9).map(Decimal)


@st.composite
def tables(draw):
    """Draw a table as (its true columns, its header rows, its rows in the header's units)."""
    names = draw(st.lists(pick(list(UNITS)), min_size=1, unique=True))
    count = draw(st.integers(1, 5))
    truth = {
        name: [draw(LIVES if name == "test_life" else NUMBERS) for _ in range(count)]
        for name in names
    }
    form = draw(pick(["{}", "{} [{}]", "{} ({})", "row"]))
    units = [("", 0) if form == "{}" else draw(pick(UNITS[name])) for name in names]
    style, gap = draw(pick([str.lower, str.upper, str.title])), draw(pick(["_", " ", "-", ""]))
    spelt = [style(name.replace("_", gap)) for name in names]
    if form == "row":
        head = [spelt, [f"[{unit}]" for unit, _ in units]]
    else:
        head = [[form.format(name, unit) for name, (unit, _) in zip(spelt, units, strict=True)]]
    columns = [[v.scaleb(-p) for v in truth[n]] for n, (_, p) in zip(names, units, strict=True)]
    return truth, head, list(zip(*columns, strict=True))


@st.composite
def files(draw):
    """Draw a table as (its true columns, its bytes, its decimal mark, whether it groups digits)."""
    truth, head, rows = draw(tables())
    delimiter, decimal = draw(pick(",;\t ")), draw(pick(".,"))
    encoding = draw(pick(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]))
    group = draw(pick(["", "", "," if decimal == "." else ".", "'", "\xa0", " "]))
    minus = "-" if encoding == "cp1252" else draw(pick("-−"))
    marks = str.maketrans({",": group, ".": decimal, "-": minus})
    form = draw(pick([",f", ",f", "E"]))
    body = [[format(value, form).translate(marks) for value in row] for row in rows]
    if draw(st.booleans()):
        head = [[*row, extra] for row, extra in zip(head, ["Remark", "-"], strict=False)]
        body = [[*row, draw(pick(["ok", "für", "a,b;c", "x y"]))] for row in body]
    body.insert(draw(st.integers(0, len(body))), [])
    title = draw(pick([[], [["Fatigue tests, series 2"], []], [["Torque"]], [["Rig", "7"]]]))
    out = io.StringIO()
    csv.writer(
        out,
        delimiter=delimiter,
        lineterminator=draw(pick(["\n", "\r\n", "\r"])),
        quoting=draw(pick([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    ).writerows(title + head + body)
    return truth, out.getvalue().encode(encoding), decimal


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("tables") / "table"


def assert_same(table, truth):
    assert list(table.columns) == list(truth)
    for name, values in truth.items():
        np.testing.assert_allclose(table.columns[name], [float(v) for v in values], rtol=1e-14)


@settings(max_examples=500)
@given(files())
def test_any_form_reads_back_the_same_or_asks_for_the_decimal_mark(path, file):
    truth, data, decimal = file
    path.write_bytes(data)
    assert_same(read_table(path, Vocabulary(COLUMNS, TableOptions(decimal=decimal))), truth)
    try:
        table = read_table(path, COLUMNS)
    except InputError as error:
        assert "Say which mark is decimal" in str(error)
    else:
        assert_same(table, truth)


@settings(max_examples=40)
@given(tables(), st.integers(0, 3))
def test_a_workbook_reads_back_the_same(path, table, margin):
    truth, head, rows = table
    book = openpyxl.Workbook()
    for row in [["Fatigue tests"]] * margin + head + [list(map(float, row)) for row in rows]:
        book.active.append([None] * margin + row)
    book.save(path)
    assert_same(read_table(path, COLUMNS), truth)


PIECES = [
    *(bytes([byte]) for byte in b'0123456789,,;;\t  \n\n\n\r"#.-e>[]()=\0\xff'),
    *(word.encode() for word in ["torque", "ratio", "test_life", "kNm", "nan", "−", "²", "٣"]),
    *(b"\xff\xfe", b"\xef\xbb\xbf", b"PK\x03\x04", b"10^", b"e308"),
]
JUNK = st.binary() | st.lists(pick(PIECES), max_size=30).map(b"".join)


@settings(max_examples=600)
@given(pick([b"", b"torque\n", b"torque,test_life\n1,", b"ratio torque\n"]), JUNK)
def test_arbitrary_bytes_give_a_table_or_name_the_file(path, start, junk):
    path.write_bytes(start + junk)
    try:
        table = read_table(path, COLUMNS)
    except InputError as error:
        assert str(path) in str(error)
    else:
        assert all(len(v) == len(table) and not np.isinf(v).any() for v in table.columns.values())


@given(pick([b"", b"radius = "]), JUNK)
def test_arbitrary_bytes_give_a_case_or_name_the_file(path, start, junk):
    path.write_bytes(start + junk)
    try:
        assert isinstance(read_toml(path), dict)
    except InputError as error:
        assert str(path) in str(error)

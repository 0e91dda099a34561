"""Quantities with units. Expected values follow from 1 in = 25.4 mm and 1 lbf = 4.448... N."""

import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from notchfe._io.units import convert

LBF = 0.45359237 * 9.80665
PSI = LBF / 25.4**2


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("210 GPa", "MPa", 210e3),
        ("2.1e11 Pa", "MPa", 210e3),
        ("210 000 MPa", "MPa", 210e3),
        ("200 N/mm²", "MPa", 200),
        ("200 N/mm^2", "MPa", 200),
        ("2e8 N/m2", "MPa", 200),
        ("200 mpa", "MPa", 200),
        ("200 mPa", "MPa", 200),
        ("60 ksi", "MPa", 60e3 * PSI),
        ("30 Msi", "MPa", 30e6 * PSI),
        ("10 kgf/mm2", "MPa", 98.0665),
        ("0.5 in", "mm", 12.7),
        ('0.5"', "mm", 12.7),
        ("10 mil", "mm", 0.254),
        ("0,5 mm", "mm", 0.5),
        ("1.250 MM", "mm", 1.25),
        ("50 µm", "mm", 0.05),
        ("−3 kN", "N", -3000),
        ("2 MN", "N", 2e6),
        ("100 lb", "N", 100 * LBF),
        ("1.2 kN*m", "N*m", 1200),
        ("5 Nm", "N*m", 5),
        ("5 N·m", "N*m", 5),
        ("5000 Nmm", "N*m", 5),
        ("5 kN mm", "N*m", 5),
        ("10 ft-lb", "N*m", 10 * LBF * 0.3048),
        ("10 lbf.in", "N*m", 10 * LBF * 0.0254),
        ("90°", "degree", 90),
        ("3.141592653589793 rad", "degree", 180),
        ("1e6", "", 1e6),
        ("0.3 %", "", 0.003),
        ("2000 µm/m", "", 0.002),
    ],
)
def test_converts(text, unit, expected):
    assert convert(text, unit) == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize(
    ("value", "unit", "mend"),
    [
        (True, "mm", "must be a number"),
        ([1], "mm", "must be a number"),
        (float("nan"), "mm", "finite"),
        (float("-inf"), "mm", "finite"),
        pytest.param(10**5000, "mm", "finite", id="huge"),
        ("1e999", "mm", "finite"),
        ("nan", "mm", "not a number"),
        ("9**9**9 mm", "mm", "not a number"),
        ("1 1/2 in", "mm", "not a number"),
        ("1,250 N", "N", "1.25 or 1250"),
        ("5 mm", "MPa", "a stress"),
        ("5 kg", "N", "kgf"),
        ("5 mN", "N", "a force"),
        ("5 mN", "N*m", "a moment"),
        ("5 N/m", "N*m", "a moment"),
        ("5 N/mm", "MPa", "a stress"),
        ("90°", "", "pure number"),
        ("30 %", "degree", "an angle"),
    ],
)
def test_refuses(value, unit, mend):
    with pytest.raises(ValueError, match=mend):
        convert(value, unit)


@given(st.floats(-1e300, 1e300))
def test_a_number_in_the_plain_unit_is_unchanged(number):
    assert convert(number, "mm") == convert(f"{number!r} mm", "mm") == number


def test_plain_units_do_not_import_pint():
    code = (
        "import sys; from notchfe._io.units import convert;"
        "convert('5 Nm', 'N*m'), convert('2 N/mm²', 'MPa'), convert('90°', 'degree');"
        "sys.exit('pint' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0

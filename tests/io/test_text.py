"""Text files and case files as Notepad saves them."""

import codecs

import pytest

from notchfe._errors import InputError
from notchfe._io.text import read_text, read_toml

TEXT = '[geometry]\nangle = "60°"  # Kerbe für Prüfung\n'


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    ("mark", "codec"),
    [
        (b"", "utf-8"),
        (b"", "cp1252"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
    ],
)
def test_encodings_and_line_ends(tmp_path, mark, codec, end):
    path = tmp_path / "case.toml"
    path.write_bytes(mark + TEXT.replace("\n", end).encode(codec))
    assert read_text(path) == TEXT


def test_a_named_encoding(tmp_path):
    path = tmp_path / "a.txt"
    path.write_bytes("Образец".encode("cp1251"))
    assert read_text(path, "cp1251") == "Образец"
    for name, message in [("utf-8", "not valid"), ("klingon", "unknown"), ("hex", "unknown")]:
        with pytest.raises(InputError, match=message):
            read_text(path, name)


def test_what_is_no_text_file(tmp_path):
    (tmp_path / "Tests.csv").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
    for name, message in [
        ("", "is a folder"),
        ("Tests.csv", "not a text file"),
        ("test.csv", "Did you mean 'Tests.csv'"),
        ("data\tests.csv", "single quotes"),
        ("a\0b", "not a valid path"),
    ]:
        with pytest.raises(InputError, match=message):
            read_text(tmp_path / name)
    with pytest.raises(InputError, match="limit"):
        read_text(tmp_path / "Tests.csv", max_bytes=5)


@pytest.mark.parametrize(
    ("line", "mend"),
    [
        ("radius = 1,25", "radius = 1.25"),
        ("radius = 1,250", "1.250 or 1250"),
        ("radius = .5", "radius = 0.5"),
        ("radius = 0.5 in  # root", 'radius = "0.5 in"'),
        ("life = 1 000 000", "thousands"),
        ("shape = groove", 'shape = "groove"'),
        ("shape = “groove”", "straight quotes"),
        ('shape = "groove', "Close the quotes"),
        (r'file = "C:\Users\shaft.step"', '"C:/Users/shaft.step"'),
        ("through = True", "through = true"),
        ("net diameter = 5", "net_diameter = 5"),
        ("radius: 5", "key = value"),
        ("radius =", "Give it a value"),
        ("bore = 1", "twice"),
        ("; remark", "with #"),
    ],
)
def test_a_syntax_error_names_the_line_and_the_mend(tmp_path, line, mend):
    path = tmp_path / "case.toml"
    path.write_text(f"[geometry]\nbore = 0\n{line}\n[material]\n", encoding="utf-8")
    with pytest.raises(InputError) as caught:
        read_toml(path)
    assert "case.toml, line 3" in str(caught.value)
    assert mend in str(caught.value)


def test_pasted_signs_are_read_as_plain_ones_except_in_text(tmp_path):
    path = tmp_path / "case.toml"
    path.write_text('ratio\u00a0= −1  # it\'s R\ncase = "A–1"\n', encoding="utf-8")
    assert read_toml(path) == {"ratio": -1, "case": "A–1"}


def test_one_stray_byte_leaves_the_rest_of_a_utf8_file(tmp_path):
    path = tmp_path / "a.txt"
    path.write_bytes("60° ".encode() + "für".encode("cp1252"))
    assert read_text(path) == "60° für"

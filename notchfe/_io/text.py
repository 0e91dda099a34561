"""Text files as Windows, Excel and Notepad save them."""

import codecs
import re
import stat
import tomllib
from pathlib import Path
from typing import Any

from notchfe._errors import InputError
from notchfe._io.numbers import plain_signs
from notchfe._limits import CASE_FILE_BYTES

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROLS = bytes([*range(9), *range(14, 26), *range(27, 32)])
# Byte by byte, so that a UTF-8 file with one line pasted from elsewhere keeps its other lines.
_WINDOWS = {0xDC00 + n: bytes([n]).decode("cp1252", errors="replace") for n in range(128, 256)}
_STRING_OR_SIGN = re.compile(
    r'''("""[\s\S]*?"""|\'{3}[\s\S]*?\'{3}|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*)|[^\0-\x7f]'''
)
ENCODING_OPTION = 'encoding = "cp1251" under [table] (--encoding for fit)'


def read_bytes(path: Path, max_bytes: int) -> bytes:
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path} is a folder. Name a file.")
        if status.st_size <= max_bytes:
            with path.open("rb") as file:  # a pipe reports no size
                data = file.read() if status.st_size else file.read(max_bytes + 1)
            if len(data) <= max_bytes:
                return data
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. {_nearest_file(path)}") from None
    except OSError as error:
        raise InputError(
            f"Cannot read {path}: {error.strerror}. Check the path and its permissions, "
            "and close any program that holds the file."
        ) from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{str(path)!r} is not a valid path. Retype it.") from None
    raise InputError(f"{path} is larger than the limit of {max_bytes / 1e6:g} MB. Split it.")


def _nearest_file(path: Path) -> str:
    from difflib import get_close_matches

    if not str(path).isprintable():  # "data\tests.csv" holds a tab
        return "In a case file, write a path with / or put it in single quotes."
    try:
        names = {entry.name.lower(): entry.name for entry in path.parent.iterdir()}
    except OSError:
        names = {}
    close = get_close_matches(path.name.lower(), names, n=1, cutoff=0.8)
    if close and names[close[0]] != path.name:
        return f"Did you mean '{names[close[0]]}'?"
    return "Check the name; a path in a case file starts from that file's folder."


def read_text(path: Path, encoding: str | None = None, max_bytes: int = CASE_FILE_BYTES) -> str:
    """Return the text of a file, with every line end as a line feed."""
    path = Path(path)
    return decode(read_bytes(path, max_bytes), str(path), encoding)[0]


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, bool]:
    """Return the text, and whether its code page had to be assumed (as Windows-1252)."""
    marked = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None)
    codec = marked or encoding or _wide_codec(data)
    assumed = False
    try:
        text = data.decode(codec or "utf-8")
    except LookupError:
        raise InputError(
            f"{name}: unknown encoding {encoding!r}. Use a name such as utf-8, cp1252 or cp932."
        ) from None
    except ValueError:
        if codec:
            raise InputError(
                f"{name} is not valid {codec} text. Save it again as UTF-8, or name its encoding."
            ) from None
        text, assumed = data.decode(errors="surrogateescape").translate(_WINDOWS), True
    narrow = text.encode(errors="replace") if (codec or "").startswith("utf-") else data
    if (not encoding and len(narrow.translate(None, _CONTROLS)) < len(narrow)) or "\0" in text:
        raise InputError(f"{name} is not a text file. Save it as plain text in UTF-8.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a"), assumed


def _wide_codec(data: bytes) -> str | None:
    """Recognise UTF-16 without a byte-order mark by the zero half of its Latin characters."""
    even, odd = data[0:4096:2], data[1:4096:2]
    for zeros, letters, codec in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) < len(letters) / 10:
            return codec
    return None


def read_toml(path: Path, notes: list[str] | None = None) -> dict[str, Any]:
    """Read a TOML file. A syntax error names the line and, where it can be told, the mend.

    `notes` gains one if a text in the file rests on an assumed code page.
    """
    if Path(path).suffix.lower() in (".csv", ".tsv", ".xlsx"):
        raise InputError(
            f"{path} is a table, not a case file. Name a case file, and the table after --loads."
        )
    if Path(path).suffix.lower() in (".step", ".stp", ".geo"):
        raise InputError(
            f"{path} is a shape, not a case file. Write one with `notchfe init`, and put only "
            f'file = "{Path(path).name}" under its [geometry].'
        )
    text, assumed = decode(read_bytes(Path(path), CASE_FILE_BYTES), str(path))
    quoted = (match[1] for match in _STRING_OR_SIGN.finditer(text) if match[1])
    odd = next((q for q in quoted if not (q.isascii() or q.startswith("#"))), None)
    if assumed and odd and notes is not None:
        notes.append(
            f"{path}: not UTF-8, so read as Windows-1252. If {odd[:40]} is garbled, save the file "
            "as UTF-8."
        )
    # Outside quotes, a pasted minus sign or no-break space can only mean the plain one.
    text = _STRING_OR_SIGN.sub(lambda m: m[1] or plain_signs(m[0]), text)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_syntax_message(str(path), text, str(error))) from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: a value is too long or too deeply nested. Shorten it.") from None


def _syntax_message(name: str, text: str, error: str) -> str:
    lines = text.rstrip("\n").split("\n")
    place = re.search(r"at line (\d+)", error)
    number = min(int(place[1]), len(lines)) if place else len(lines)
    line = lines[number - 1].strip()[:200]
    reason = re.sub(r" \(at .*", "", error)
    return f"{name}, line {number}: cannot read `{line}`. {_mend(line, reason)}"


def _mend(line: str, reason: str) -> str:
    code = re.sub(r"\s+#.*", "", line)
    key, equals, value = (part.strip() for part in code.partition("="))
    if re.search("[“”„‘’«»]", code):
        return 'Use straight quotes ("), not typographic ones.'
    if "\\" in value:
        return f"Write a path with forward slashes: {key} = " + re.sub(r"\\+", "/", value)
    if "twice" in reason or "overwrite" in reason:
        hint = " Start each load with [[load]]." if "load" in key else ""
        return f"It is given twice. Keep one.{hint}"
    if code.startswith((";", "//", "%")):
        return "Start a comment with #."
    if not equals:
        return "Write `key = value`, a table such as [geometry], or # before a comment."
    if " " in key:
        return f"Join the words of a key with _: {'_'.join(key.lower().split())} = {value}"
    return _value_mend(key, value) or f"{reason}."


def _value_mend(key: str, value: str) -> str | None:
    if not value:
        return "Give it a value, or remove the line."
    if value.endswith((",", ";")):
        return f"Remove the '{value[-1]}' at its end."
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", value):
        return f"Write {value.replace(',', '.')} or {value.replace(',', '')}, whichever you mean."
    if re.fullmatch(r"[+-]?\d+,\d+([eE][+-]?\d+)?", value):
        return f"Use a decimal point: {key} = {value.replace(',', '.')}"
    if re.fullmatch(r"[+-]?\d{1,3}([ ,.']\d{3})+([.,]\d+)?", value):
        return "Write the number without thousands separators, and with a decimal point."
    if re.fullmatch(r"[+-]?(\.\d+|\d+\.|0\d+\.?\d*)([eE][+-]?\d+)?", value):
        return f"Write the number in full: {key} = {float(value)}"
    if value.lower() in ("true", "false", "yes", "no"):
        return f"Write {key} = {'true' if value.lower() in ('true', 'yes') else 'false'}"
    if not re.search(r"[\"'\[\]{}=]", value):
        return f'Put text, or a number with a unit, in quotes: {key} = "{value}"'
    return "Close the quotes." if value.count('"') % 2 else None

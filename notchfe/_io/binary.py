"""Binary files: RPC III time histories are read, and other formats are named."""

import re
from pathlib import Path

import numpy as np

from notchfe._errors import InputError
from notchfe._io.arrays import from_columns
from notchfe._io.columns import Vocabulary
from notchfe._io.layout import Header, Source, with_units

_SIGNATURES = {
    rb"TDS[mh].\0\0\0": "a National Instruments TDMS file",
    rb"MATLAB \d\.\d MAT": "a MATLAB file",
    rb"\x89HDF\r\n": "an HDF5 file",
    rb"CDF[\x01\x02\x05]": "a NetCDF file",
    rb"(MDF {5}|UnFinMF )\d": "an ASAM MDF measurement file",
    rb"\|CF,\d": "an imc FAMOS file",
    rb"[\x92-\x94]\x13..[\0-\x10]\0": "an HBM catman binary file",
    rb".{0,8}MULTI_STREAM_FILE": "a Dewesoft file",
    rb" {4}-1 *\r?\n {4}58b": "a binary Universal File (UFF 58b)",
    rb"\x93NUMPY": "a NumPy array file",
    rb"PAR1\x15": "a Parquet file",
    rb"ARROW1\0": "an Arrow or Feather file",
    rb"\x80[\x04\x05]\x95": "a Python pickle",
    rb"SQLite format 3\0": "an SQLite database",
    rb"RIFF....WAVE": "a WAV file",
    rb"CPY[AU]A? \d": "an Origin project",
    rb"%PDF-\d": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff": "a picture",
    rb"\x1f\x8b\x08|7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|BZh\d1AY": "a compressed archive",
    rb"PK\x03\x04.{26}mimetypeapplication/vnd.oasis": "an OpenDocument file",
}
# Formats without a signature, for a file that proves not to be text.
_SUFFIXES = {
    ".dac": "an nCode DAC file",
    ".s3t": "an nCode S3 file",
    ".sie": "a SoMat SIE file",
    ".sif": "a SoMat SIF file",
    ".dxd": "a Dewesoft file",
    ".d7d": "a Dewesoft file",
    ".zs2": "a Zwick testXpert file",
    ".zse": "a Zwick testXpert file",
    ".mat": "a MATLAB file",
    ".tdx": "a DIAdem data file",
}
_RECORD = 128  # bytes of an RPC III header entry: 32 of keyword, 96 of value
_ORDERS = {"BINARY": "<", "BINARY_IEEE_LITTLE_END": "<", "BINARY_IEEE_BIG_END": ">"}
_TYPES = {"SHORT_INTEGER": "i2", "FLOATING_POINT": "f4"}


def refuse_binary(path: Path, data: bytes) -> None:
    """Name a binary format that cannot be read."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{path} is an old (.xls) or password-protected workbook. Save it as .xlsx or as CSV."
        )
    kind = next((k for mark, k in _SIGNATURES.items() if re.match(mark, data, re.DOTALL)), None)
    if b"\0\0\0\0" in data[:4096]:
        kind = (
            _SUFFIXES.get(path.suffix.lower(), kind) if "archive" in (kind or "archive") else kind
        )
    if kind is None and data.startswith(b"PK\x03\x04"):
        if b"xl/workbook.bin" in data:
            kind = "a binary Excel workbook (.xlsb)"
        elif b"PK\x05\x06" in data[-70_000:] and b"xl/" not in data:
            kind = "a ZIP archive"
    if kind:
        mend = "Unpack it" if "archive" in kind else "Export it as CSV, .xlsx or RPC III"
        raise InputError(f"{path} is {kind}, which cannot be read as a table. {mend}.")


def is_rpc(data: bytes) -> bool:
    return data.startswith(b"FORMAT") and data[_RECORD:].startswith(b"NUM_HEADER_BLOCKS")


def open_rpc(name: str, data: bytes, vocabulary: Vocabulary) -> Source:
    """Read MTS's RPC III: a header in blocks of 512 bytes, then groups of each channel's points."""
    try:
        start = 512 * int(_text(data[_RECORD + 32 : 2 * _RECORD]))
        records = (data[at : at + _RECORD] for at in range(0, min(start, len(data)), _RECORD))
        keys = {_text(record[:32]): _text(record[32:]) for record in records}
        if keys.get("FILE_TYPE", "TIME_HISTORY") != "TIME_HISTORY" or keys["FORMAT"] not in _ORDERS:
            raise InputError(
                f"{name} is an RPC III file of the kind {keys.get('FILE_TYPE')}, {keys['FORMAT']}. "
                "Only a binary time history can be read: export it as one, or as CSV."
            )
        kind = np.dtype(_ORDERS[keys["FORMAT"]] + _TYPES[keys.get("DATA_TYPE", "SHORT_INTEGER")])
        channels, group = int(keys["CHANNELS"]), int(keys["PTS_PER_GROUP"])
        points = int(keys["FRAMES"]) * int(keys["PTS_PER_FRAME"])
        samples = int(keys.get("SAMPLES", points))  # the last frame may be padded
        if min(channels, group, samples) < 1 or samples > points:
            raise ValueError
        stored = np.frombuffer(data, kind, -(-points // group) * group * channels, start)
        columns = []
        for n, part in enumerate(stored.reshape(-1, channels, group).swapaxes(0, 1), 1):
            scale = float(keys[f"SCALE.CHAN_{n}"]) if kind.kind == "i" else 1.0
            columns.append(part.ravel()[:samples].astype(float) * scale)
    except InputError:
        raise
    except (KeyError, ValueError, OverflowError):
        raise InputError(
            f"{name} is an RPC III file that is cut short or damaged. Copy or export it again."
        ) from None
    texts, units = (
        [keys.get(f"{key}.CHAN_{n}", "") for n in range(1, channels + 1)]
        for key in ("DESC", "UNITS")
    )
    header = Header(0, vocabulary.headings(texts)).numbered(name, vocabulary)
    return from_columns(name, with_units(header, units, name), columns, vocabulary)


def _text(field: bytes) -> str:
    return field.partition(b"\0")[0].decode("latin-1").strip()

"""Histories as rigs write them: each is read rightly, or refused with a line that makes it so."""

import re
import tomllib

import numpy as np
import openpyxl
import pytest

from notchfe._case.load_files import read_history
from notchfe._errors import InputError
from notchfe._io.tables import CAUTION, TableOptions

KN = [0, 18.5, -12.25, 20.5, -21.5, 9.5]
FORCE = {"axial_force": pytest.approx(1000 * np.array(KN))}


def rows(form, part=slice(None), comma=False):
    """Fill in the time t, the force in kN f or in N, and a running number n."""
    lines = [form.format(t=n / 100, f=f, N=1000 * f, n=n) for n, f in enumerate(KN)][part]
    text = "\n".join(lines) + "\n"
    return text.replace(".", ",") if comma else text


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "rig.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_history(path, TableOptions(**options))

    return read


PLAIN = "time,axial_force [kN]\n" + rows("{t},{f}")
MTS_TITLE = "\nData Acquisition\t\t\tTime:\t{}\tSec\t1/{}/2024 9:05:01 AM\n"
MTS_HEAD = "Time\tAxial Displacement\tAxial Force\nSec\tmm\tkN\n"
MTS = (
    "MTS793|MPT|ENU|1|2|.|/|:|1|0|0|A\n"
    + (MTS_TITLE.format(1.5, 9) + MTS_HEAD + rows("{t}\t0.1\t{f}", slice(3)))
    + (MTS_TITLE.format(12.25, 10) + MTS_HEAD + rows("{t}\t0.1\t{f}", slice(3, None)))
)


@pytest.mark.parametrize(
    "text",
    [
        MTS,
        MTS.replace("\t", ","),
        PLAIN + "\nMax,20.5\nMin,-21.5\nRange,42\n",
        PLAIN + "Mittelwert:,2.5\nSpitze-Spitze,42\n",
        PLAIN + "\nKennzahl,42\n",
        PLAIN + "End of test\n",
        "axial_force [kN]\n" + rows("{f}") + "\nMax\t20.5\n",
        "axial_force [kN],time\n" + rows("{f},{t}") + "20.5,Max\n-21.5,Min\n",
        "Running Time\tAxial Force\ns\tkN\n" + rows("{t}\t{f}"),
        "Time\tAxial Force\ns\tkN\nSerial 17\tSerial 18\ndt = 10 ms\tdt = 10 ms\n"
        + rows("{t}\t{f}"),
        "Time;Axial force\nClock;Load cell A\ns;kN\nRate:;100\n" + rows("{t};{f}", comma=True),
        "time;axial_force\ns;kN\nMax;20,5\nMin;-21,5\n" + rows("{t};{f}", comma=True),
        "Time;Axial force [кН]\n" + rows("{t};{f}", comma=True),
        "Load cell 100 kN\ntime,axial_force\n" + rows("{t},{N}"),
        "cycle,axial_force [kN]\n" + rows("{n}00,{f}"),
        "T,axial_force [kN]\n" + rows("{t},{f}"),
        "point,axial_force [kN]\n" + rows("P{n},{f}"),
        "kind,axial_force [kN]\n" + "".join(f"{'max' if f > 0 else 'min'},{f}\n" for f in KN),
        "time,axial_force [kN],note\n" + rows("{t},{f},", slice(5)) + "0.05,9.5,peak\n",
        "time,axial_force [kN],Force command [kN],Stress [MPa],Pressure [bar],Moment [Nm]\n"
        + rows("{t},{f},{f},{N},210,0.0"),
    ],
)
def test_files_that_are_read_as_they_are(read, text):
    assert read(text)[0] == FORCE


@pytest.mark.parametrize(
    "text",
    [
        "Time,Position,Force\n(s),(mm),(kN)\n" + rows("{t},0.1,{f}"),
        rows("{N}"),
        rows("{t} {N}"),
        rows("{t};{N}", comma=True),
        "Run 4\n" + rows("{t},{N}"),
        '"Total Time (s)","Total Cycles","Load(8800 (0,1):Load) (kN)"\n' + rows('"{t}","1","{f}"'),
        '"Probe";"A1"\n"d0";10;"mm"\n\n"Prüfzeit";"Standardweg";"Standardkraft"\n"s";"mm";"N"\n'
        + rows("{t};0.2;{N}", comma=True),
        "CHANNELS: 2\nSEPARATOR: 9\n\nZeit  1 - Messrate CH=1\tKraft CH=2\ns\tkN\n"
        "02.12.19 10:11:12\t02.12.19 10:11:12\nT0 =10:11:12\tT0 =10:11:12\n\n"
        + rows("{t}\t{f}", comma=True),
        "Results\n,Maximum Force,Rate\n,(kN),(mm/s)\n1,20.5,3\n\nTime,Travel,Force\n(s),(mm),(kN)\n"
        + rows("{t},0.1,{f}"),
        "Temps [s]   Charge axiale [kN]\n" + rows("{t}   {f}"),
        "时间,载荷/kN\n" + rows("{t},{f}"),
        "t,Force_kN_actual\n" + rows("{t},{f}"),
        "Loads in kN\naxial_force\n" + rows("{f}"),
    ],
)
def test_the_line_in_a_refusal_reads_the_file(read, text):
    with pytest.raises(InputError) as refusal:
        read(text)
    line = re.search("`(columns = .*?)`", str(refusal.value))[1]
    assert read(text, **tomllib.loads(line))[0] == FORCE


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (rows("{t},{f},7"), {"columns": {"axial_force_kN": 2}}),
        (rows("{f}", comma=True), {"columns": {"axial_force [kN]": 1}}),
        ("t,F\n" + rows("{t},{f}"), {"columns": {"axial_force": "f [kN]"}}),
        ("t,F (kN)\n" + rows("{t},{f}"), {"columns": {"axial_force": "F"}}),
        ("t,F\ns,V\n" + rows("{t},{f}"), {"columns": {"axial_force_kN": "F"}}),
        ("a,b\ns,kN\n" + rows("{t},{f}"), {"columns": {"axial_force": 2}}),
        ("s,kN\n" + rows("{t},{f}"), {"columns": {"axial_force": 2}}),
        (
            rows("{t},{N},", slice(2)) + rows("{t},{N},7", slice(2, None)),
            {"columns": {"axial_force": 2}},
        ),
        ("Rate;100\nClock;F\n" + rows("10:00:0{n};{N}"), {"columns": {"axial_force": 2}}),
        ("No,axial_force\n1,9\n\nt,axial_force\ns,kN\n" + rows("{t},{f}"), {"first_line": 6}),
        ("axial_force,actual\n" + rows("1,{N}"), {"columns": {"axial_force": "actual"}}),
        ("axial_force,torque\n" + rows("{N},1"), {"ignore": ["Torque"]}),
        ("t,axial_force\ns,kN\n100,100\nA,B\n" + rows("{t},{f}"), {"first_line": 5}),
    ],
)
def test_options(read, text, options):
    assert read(text, **options)[0] == FORCE


@pytest.mark.parametrize("gap", ["\t", "   "])
def test_a_heading_is_not_split_at_a_single_space(read, gap):
    text = ("Shaft torque\tSpeed\tTime\n" + rows("{f}\t20\t2024-01-02 10:00:0{n}")).replace(
        "\t", gap
    )
    with pytest.raises(InputError, match='torque = "Shaft torque"'):
        read(text)
    assert list(read(text, columns={"torque": "Shaft torque"})[0]["torque"]) == KN


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("axial_stress,cycles\n300,100\n250,2000\n200,30000\n", {}, 'spectrum = "rig.dat"'),
        ("axial_stress;Lastspiele\n300;1000\n250;1000\n", {}, "spectrum ="),
        ("axial_stress,n\n300,5000\n250,20\n", {}, "spectrum ="),
        ("axial_stress,axial_stress_mean\n300,50\n250,20\n", {}, "could change"),
        ("axial_force,Drehmoment\n1,5\n2,-5\n", {}, 'torque = "Drehmoment".*ignore = '),
        ("bending_moment,Bending y\n1,5\n2,-5\n", {}, "cross_bending"),
        (PLAIN + "Max,20.5\n0.1,3\n", {}, "line 8: 'Max'"),
        (PLAIN + "\n,42\n", {}, "line 9"),
        ("point,axial_force\nA,1\nB,-2\nRange,3\n", {}, 'ignore = ."point"'),
        (PLAIN + "time,axial_force [N]\n0.1,3\n", {}, "line 8"),
        (MTS[::-1].replace("Nk", "N", 1)[::-1], {}, "line 12"),
        ("time,torque\ns,Nm\n0,overload\n1,2\n2,3\n", {}, "line 3"),
        ("torque\nNm\noverload\n2\n3\n", {}, "line 3"),
        ("Shaft torque Speed Time\n" + rows("{f} 20 2024-01-02 10:00:00"), {}, "line up"),
        ("axial_force,unit\n1,kN\n2,kN\n", {}, "axial_force_kN"),
        ("time,torque\ns,V\n0,1\n1,2\n", {}, "torque_Nm = 2"),
        (PLAIN + "Now in N\n0.1,3\n", {}, "line 8"),
        ("No,torque\n1,9\n\nTime,torque\n0,1\n1,2\n2,1\n", {}, "first_line = 5"),
        ("axial_stress,frequency\n300,10\n200,500\n100,9000\n", {}, "spectrum ="),
        ("label,torque\n,1\n,-4\n,20\nHöchstwert,20\n", {}, "line 5"),
        ("label,torque\nMax,20\n,1\n,-4\n,20\n", {}, "line 2"),
        ("1,5\n2,5\n", {"columns": {"torque": 1}}, "one number or two"),
        (PLAIN, {"columns": {"torque": "Moment"}}, "no column 'Moment'"),
        (PLAIN, {"columns": {"torque": 3}}, "no column 3"),
        (PLAIN, {"columns": {"torque": 0}}, "number from 1"),
        (PLAIN, {"columns": {"torque": 2}}, "Give a moment"),
        (PLAIN, {"columns": {"axial_force_N": 2}}, "contradicts"),
        (PLAIN, {"columns": {"Force": "axial_force"}}, "unknown key 'Force'"),
        ("t,F [V]\n0,1\n1,2\n", {"columns": {"axial_force": "F"}}, "{ axial_force_N = 2 }"),
        (b"TDSm\x0e\0\0\0i\x12\0\0", {}, "TDMS"),
        (b"MATLAB 5.0 MAT-file, Platform", {}, "MATLAB"),
        (b"MDF     4.10    \0\0", {}, "MDF"),
        (b"\x89HDF\r\n\x1a\n\0", {}, "HDF5"),
    ],
)
def test_history_files_that_are_refused(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_many_channels_make_one_caution(read):
    names = "".join(f",C{n} [kN]" for n in range(60))
    columns, notes = read(f"axial_force [kN]{names}\n" + rows("{f}" + ",1" * 60))
    assert columns == FORCE
    assert [note.startswith(CAUTION) for note in notes] == [True]


def test_a_footer_after_a_long_history(read):
    text = "time,torque\n" + "0.001,1.5\n0.002,-1.5\n" * 30_000 + "Max,1.5\nRange,3\n"
    assert list(np.unique(read(text)[0]["torque"], return_counts=True)[1]) == [30_000, 30_000]


def test_a_workbook_with_its_own_names_and_a_footer(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Zeit", "Kraft"], ["s", "kN"], *enumerate(KN), [], ["Max", 20.5]]:
        book.active.append(row)
    book.save(tmp_path / "rig.xlsx")
    for choice in ("Kraft", 2):
        options = TableOptions(columns={"axial_force": choice})
        assert read_history(tmp_path / "rig.xlsx", options)[0] == FORCE


def rpc(form, kind, scale):
    """Two channels of six samples, in groups of four points, so that the last group is padded."""
    keys = {"FORMAT": form, "NUM_HEADER_BLOCKS": 4, "NUM_PARAMS": 15, "FILE_TYPE": "TIME_HISTORY"}
    keys |= {"DATA_TYPE": "SHORT_INTEGER" if "i" in kind else "FLOATING_POINT", "CHANNELS": 2}
    keys |= {"PTS_PER_FRAME": 2, "PTS_PER_GROUP": 4, "FRAMES": 3}
    for n, (name, unit) in enumerate([("Stroke", "mm"), ("Wheel force", "kN")], 1):
        keys |= {f"DESC.CHAN_{n}": name, f"UNITS.CHAN_{n}": unit, f"SCALE.CHAN_{n}": scale}
    head = "".join(f"{key:\0<32}{value!s:\0<96}" for key, value in keys.items()).ljust(2048, "\0")
    force = [f / scale for f in KN]
    points = [1, 2, 3, 4, *force[:4], 5, 6, 0, 0, *force[4:], 0, 0]
    return head.encode() + np.array(points).astype(kind).tobytes()


@pytest.mark.parametrize(
    "file",
    [
        ("BINARY", "<i2", 0.25),
        ("BINARY_IEEE_BIG_END", ">i2", 0.125),
        ("BINARY_IEEE_LITTLE_END", "<f4", 1),
    ],
)
def test_rpc_iii(read, file):
    data = rpc(*file)
    for choice in ("Wheel force", 2):
        assert read(data, columns={"axial_force": choice})[0] == FORCE
    with pytest.raises(InputError, match='axial_force = "Wheel force"'):
        read(data)
    with pytest.raises(InputError, match="cut short"):
        read(data[:-6], columns={"axial_force": 2})

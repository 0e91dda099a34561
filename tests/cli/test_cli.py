"""The command line: exit statuses, JSON, and the files that it writes."""

import builtins
import csv
import os
import subprocess
import sys
from html.parser import HTMLParser

import meshio
import pytest
from helpers import CASE_FILE, command_json

import notchfe
from notchfe._mesh.session import group_elements, session
from notchfe.shapes._read import SHAPES


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "case.toml").write_text(CASE_FILE)


def test_kt_takes_dimensions_as_flags_or_from_a_case(capsys):
    flags = ["--diameter", 8, "--net-diameter", "0.5 cm", "--radius", 1.25, "--angle", 60]
    for output in (
        command_json(capsys, "kt", *args) for args in (["groove", *flags], ["case.toml"])
    ):
        assert (output["schema"], output["nominal_section"]) == (1, "net")
        assert output["kt"].keys() == {"axial", "torsion", "bending"}
        assert output["kt"]["bending"]["von_mises"] == pytest.approx(1.367, rel=0.003)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("kt groove --diameter 8 --net-diameter 9 --radius 1", "must be smaller than diameter"),
        ("kt groove --diameter 8 --net-diameter 5", "'radius' is missing"),
        ("kt grove --diameter 8", "Did you mean 'groove'"),
        ("kt cross-hole --diameter 8 --hole-diameter 2 --solver axisymmetric", "no body of rev"),
        ("run case.toml --set geometry.radus=1", "Did you mean 'radius'"),
        ("run case.toml --set material={youngs_modulus=2e5}", "case.toml [material] lacks"),
        ("run case.toml --set method.regoin=window", "Did you mean 'region'"),
        ("run case.toml --method sde", "no method 'sde'"),
        ("run case.toml --set radius", "KEY=VALUE"),
        ("run missing.toml --json", "does not exist"),
        ("study en3b-grove", "Did you mean 'en3b-groove'"),
        ("study", "--all and --list"),
        ("mesh case.toml -o shaft.stl", ".msh or .vtu"),
        ("init", "will not be overwritten"),
    ],
)
def test_bad_input_gives_one_message_and_status_2(capsys, arguments, words):
    assert notchfe.main(arguments.split()) == 2
    out, err = capsys.readouterr()
    assert out == "" and words in err and err.count("\n") == 1


def test_missing_system_libraries_are_named(capsys, monkeypatch):
    def failing(name, *arguments, real=builtins.__import__, **keys):
        if name == "gmsh":
            raise OSError("libGLU.so.1: cannot open shared object file")
        return real(name, *arguments, **keys)

    monkeypatch.setattr(builtins, "__import__", failing)
    assert notchfe.main(["run", "case.toml", "--no-cache"]) == 1
    assert "apt-get install libglu1-mesa" in capsys.readouterr().err


def test_help_names_the_units_and_loads_no_heavy_library():
    code = "import notchfe, sys; notchfe.main(['--help']); print('numpy' in sys.modules)"
    output = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "amplitudes" in output and output.endswith("False\n")


@pytest.mark.parametrize("shape", SHAPES)
def test_a_new_case_runs_as_it_is(capsys, shape):
    command_json(capsys, "init", shape, "-o", "new.toml")
    (result,) = command_json(capsys, "run", "new.toml")["results"]
    assert result["method"] == "auto" and result["life"] > 1000


def test_meshes_open_in_gmsh_and_in_meshio(capsys):
    for name in ("shaft.msh", "shaft.vtu"):
        command_json(capsys, "mesh", "case.toml", "-o", name)
    grid = meshio.read("shaft.vtu")
    with session() as gmsh:
        gmsh.open("shaft.msh")
        counts = [len(group_elements(gmsh, 2, name, 9)) for name in ("part", "stub")]
    assert min(counts) > 0 and sum(counts) == len(grid.cells_dict["triangle6"])
    assert grid.points[:, 0].max() == pytest.approx(4)


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.sources, self.text = set(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.sources += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def test_users_text_stays_text(tmp_path):
    script = '<script>alert("$x^$")</script>\x1b[2J'
    run = notchfe.run("case.toml", {"name": script, "load.case": "=1+1", "method.label": script})
    run.save("out")
    for page in (Page((tmp_path / "out/report.html").read_text("utf-8")), Page(run._repr_html_())):
        assert "script" not in page.tags and script in page.text and "=1+1" in page.text
        assert all(source.startswith("data:image/png") for source in page.sources)
    with open("out/results.csv", encoding="utf-8-sig") as stream:
        assert next(csv.DictReader(stream))["case"] == "'=1+1"
    assert "\x1b" not in str(run)
    assert run.to_dict()["results"][0]["case"] == "=1+1"


def test_pictures_go_on_the_callers_axes():
    from matplotlib.figure import Figure

    run, ax = notchfe.run("case.toml"), Figure().subplots()
    assert run.plot("depth", ax) is ax
    assert ax.lines[1].get_ydata()[0] == pytest.approx(run.results[0].peak_stress)
    with pytest.raises(notchfe.InputError, match="Did you mean 'energy'"):
        run.plot("enrgy", ax)


def _command_into(stdout, *arguments):
    command = [sys.executable, "-m", "notchfe", *arguments]
    return subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, text=True)


def test_a_closed_pipe_loses_no_files(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = _command_into(writer, "run", "case.toml", "--out", "out", "--no-pictures")
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, "")
    assert (tmp_path / "out" / "results.json").exists()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_output_to_a_full_disk_is_no_bug():
    with open("/dev/full", "w") as full:
        done = _command_into(full, "init", "-o", "new.toml")
    assert done.returncode == 2
    assert done.stderr.startswith("Error: Cannot write the output") and done.stderr.count("\n") == 1


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_file_name_in_another_encoding_is_saved(tmp_path):
    name = os.fsdecode("Träger.toml".encode("latin-1"))
    (tmp_path / name).write_text(CASE_FILE)
    assert notchfe.main(["run", name, "--out", "out"]) == 0
    assert "ger.toml" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_the_table_says_what_the_design_life_is():
    text = str(notchfe.run("case.toml", {"method.name": "auto", "method.survival": 0.99}))
    assert "99% survive the design life" in " ".join(text.split())
    assert "survive" not in str(notchfe.run("case.toml"))


def test_the_help_lists_every_shape():
    from notchfe._cli import common
    from notchfe.shapes._read import SHAPES

    assert common.SHAPES.split(", ") == sorted(SHAPES)

"""The manual's examples run as they stand, and its links lead somewhere."""

import re
import shlex
import tomllib
from pathlib import Path

import matplotlib
import pytest

import notchfe
from notchfe._case.loads import Load
from notchfe._mesh.settings import MeshSettings
from notchfe.fatigue._methods import METHODS, builtin_method
from notchfe.materials import Finish, Material, builtin_names

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted([*ROOT.glob("docs/**/*.md"), *ROOT.glob("studies/**/*.md")])]
TUTORIALS, FIGURE = ("tutorial", "research"), r"\d+\.\d+"
pages = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.parent.name + "/" + page.stem)


def needs_the_readers_files(text):
    """Examples with a CAD file or outside results are run by those features' own tests."""
    return bool(re.search(r"^(file|results\.\w+) =|--scheduler", text, re.MULTILINE))


@pages
def test_examples_run(page, tmp_path, monkeypatch, capsys):
    """Blocks run in order in one folder, and each case becomes its case.toml.

    A tutorial's quoted output is what the commands before it print, to 3% in its figures.
    """
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    for kind, text in re.findall(r"```(\w+)\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        if needs_the_readers_files(text):
            continue
        if kind == "toml" and "geometry" in (case := tomllib.loads(text)):
            Path("case.toml").write_text(text, "utf-8")
            if "bearing" in case:
                assert notchfe.check("case.toml").notches
            elif "load" in case:
                assert all(result.life for result in notchfe.run("case.toml").results)
            else:
                assert notchfe.kt("case.toml").kt
        elif kind == "python":
            exec(text, {"__name__": "__main__"})
        elif kind == "sh" and page.stem in ("README", *TUTORIALS):
            capsys.readouterr()
            for line in re.findall(r"^notchfe (.*)", text, re.MULTILINE):
                status = 3 if line.endswith("exit status 3") else 0
                assert notchfe.main(shlex.split(line, comments=True)) == status, line
        elif kind == "text" and page.stem in TUTORIALS:
            quoted, printed = (" ".join(x.split()) for x in (text, capsys.readouterr().out))
            found = re.search(f"({FIGURE})".join(map(re.escape, re.split(FIGURE, quoted))), printed)
            assert found, printed
            figures = [float(figure) for figure in re.findall(FIGURE, quoted)]
            assert list(map(float, found.groups())) == pytest.approx(figures, rel=0.03)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pages
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)#?([\w-]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        assert not anchor or anchor in anchors(path), f"{target}#{anchor}"


@pages
def test_no_page_is_over_2000_words(page):
    assert sum(bool(re.search(r"\w", word)) for word in page.read_text("utf-8").split()) <= 2000


def test_the_manual_lists_every_warning_code_in_its_column():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "notchfe").rglob("*.py"))
    table = (ROOT / "docs" / "warnings.md").read_text("utf-8").partition("## The codes")[2]
    rows = [line.split("|") for line in table.splitlines() if line.startswith("|")]
    for column, maker in ((2, "unsafe"), (3, "caution")):
        listed = {code for row in rows for code in re.findall(r"`([a-z-]+)`", row[column])}
        assert listed == set(re.findall(rf'\b{maker}\(\s*"([a-z-]+)"', source))


def undocumented(names, page):
    text = (ROOT / "docs" / page).read_text("utf-8")
    return [name for name in names if not re.search(rf"[`.]{name}\b", text)]


def test_every_key_and_public_name_is_in_the_manual():
    load_keys = [key for key in Load.model_fields if not key.endswith("_mean")]
    keys = [*load_keys, *Material.model_fields, *MeshSettings.model_fields, *builtin_names()]
    keys += Finish.model_fields
    pages = ("case-file.md", "materials.md", "methods.md")
    assert set.intersection(*(set(undocumented(keys, page)) for page in pages)) == set()
    assert undocumented([*notchfe.__all__, *notchfe.Result.__annotations__], "reference.md") == []
    for name in METHODS:
        assert undocumented(builtin_method(name).model_fields, f"methods/{name}.md") == []


@pytest.mark.parametrize("package", ["shapes", "materials", "fields", "fatigue", "plots"])
def test_every_name_of_the_library_is_on_its_page(package):
    assert undocumented(getattr(notchfe, package).__all__, "library.md") == []

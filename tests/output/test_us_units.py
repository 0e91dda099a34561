"""`--units us`. An inch is 25.4 mm, a ksi 6.894757 MPa, and a lbf·in 0.1129848 N·m."""

import re
import tomllib

import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

import notchfe
from notchfe._case.starter import starter_case
from notchfe._io.display import in_words, showing

CASE = {
    "name": "The 25.4 mm bar",
    "geometry": {
        "shape": "groove",
        "diameter": "1 in",
        "net_diameter": "0.8 in",
        "radius": "0.05 in",
    },
    "material": {"name": "s460n"},
    "load": [{"case": "at 100 MPa", "bending_stress": "30 ksi"}],
}
METRIC = re.compile(r"\b(mm|MPa|N·m)\b|\d N\b")


@pytest.mark.parametrize(
    ("metric", "us"),
    [
        ("from 25.4 to 127 mm.", "from 1 to 5 in."),
        ("at 12.7, 50.8 mm and 689.5 MPa", "at 0.5, 2 in and 100 ksi"),
        ("1,130 N·m and −4,448 N axial", "10,001 lbf·in and -1,000 lbf axial"),
        ("(0, -25.4, 254) in the file", "(0, -1, 10) inches in the file"),
        ("16387 mm³, 2 1/mm", "1 in³, 50.8 1/in"),
        ("at 2e+06 cycles, 68.95 MPa", "at 2e+06 cycles, 10 ksi"),
        ("""case 'at 100 MPa' or "2 mm", 3 Newtons""",) * 2,
    ],
)
def test_quantities_in_a_sentence(metric, us):
    with showing("us"):
        assert in_words(metric) == us
    assert in_words(metric) == metric


def test_a_case_in_inches_reads_back_in_inches_but_names_stay():
    text = notchfe.run(CASE).to_text(verbose=True, units="us")
    assert "amplitude of 30 ksi" in " ".join(text.split()) and "section of 0.8 in" in text
    assert re.search(r"^at 100 MPa +30 ", text, re.MULTILINE)
    assert not METRIC.search(text.replace("at 100 MPa", "").replace("The 25.4 mm bar", ""))


def test_the_report_is_converted_and_the_files_for_programs_are_not(tmp_path):
    run = notchfe.run(CASE)
    run.save(tmp_path / "us", units="us")
    run.save(tmp_path / "si", pictures=False)
    html = (tmp_path / "us" / "report.html").read_text("utf-8")
    assert re.search(r"geometry.radius</td><td[^>]*>0.05 in<", html)
    assert re.search(r"tensile_strength</td><td[^>]*>93.26 ksi<", html)  # 643 MPa
    for name in ("results.json", "results.csv"):
        assert (tmp_path / "us" / name).read_bytes() == (tmp_path / "si" / name).read_bytes()


def drawn(result, name):
    figure = Figure()
    ax = result.plot(name, figure.subplots(), units="us")
    figure.draw_without_rendering()
    return ax, [text.get_text() for text in figure.findobj(Text) if text.get_visible()]


def test_ticks_stand_where_their_values_are():
    ax, _ = drawn(notchfe.run(CASE), "depth")
    for axis, size in ((ax.xaxis, 25.4), (ax.yaxis, 6.894757)):
        labels = [float(label.get_text()) for label in axis.get_ticklabels()]
        assert len(labels) > 2
        assert axis.get_ticklocs() / size == pytest.approx(labels)


def test_no_picture_keeps_a_metric_unit():
    run, shaft = notchfe.run(CASE), notchfe.check(tomllib.loads(starter_case("shaft")))
    for result in (run, shaft):
        for picture in result._page().pictures():
            assert not METRIC.search("\n".join(drawn(result, picture.name)[1])), picture.name
    assert {"diameter 1", "radius 0.05"} <= set(drawn(run, "sketch")[1])
    assert "2,113 lbf·in" in " ".join(drawn(shaft, "shaft")[1])  # 7.5 kW at 300 rpm
    assert not METRIC.search(shaft.to_text(verbose=True, units="us"))


def test_an_unknown_system_is_refused_before_anything_is_read(capsys):
    assert notchfe.main(["run", "missing.toml", "--units", "cgs"]) == 2
    assert "Choose si" in capsys.readouterr().err

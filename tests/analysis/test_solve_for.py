"""Solving for a key and the part's S-N curve, against Basquin's law on a plain bar."""

import json
from math import inf, log, pi, sqrt

import pytest

import notchfe
from notchfe import ComputationError, InputError
from notchfe._analysis.solve_for_search import Search

BAR = {
    "geometry": {"shape": "plain", "diameter": 10},
    "material": {
        "tensile_strength": 1000,
        "yield_strength": 900,
        "axial_curve": {"strength": 200, "slope": 8, "cycles": 1e7},
        "torsion_curve": {"strength": 130, "slope": 8, "cycles": 1e7},
    },
    "load": [{"axial_force": 10000}, {"axial_force": 20000}],
    "method": {"name": "tcd", "variant": "peak"},
    "mesh": {"refinement": 0.3},
}
STRESS = 20000 / (pi * 25)


def strength(life):
    return 200 * (1e7 / life) ** (1 / 8)


@pytest.mark.parametrize("life", [1e4, 5e6])
def test_the_load_factor_follows_from_the_worst_row(life):
    solution = notchfe.solve_for(BAR, life)
    assert solution.key == "load_factor"
    assert solution.value == pytest.approx(strength(life) / STRESS, rel=3e-4)
    assert life <= solution.life <= 1.002 * life
    assert "at most" in str(solution) and not solution.warnings


@pytest.mark.parametrize("between", [None, (30, 5)])
def test_the_diameter_follows_from_the_force(between):
    solution = notchfe.solve_for(BAR, 1e5, "geometry.diameter", between=between)
    assert solution.value == pytest.approx(10 * sqrt(STRESS / strength(1e5)), rel=3e-4)
    assert "at least" in str(solution)


def test_a_range_without_a_solution_says_what_it_holds():
    with pytest.raises(ComputationError, match=r"from 0\.8 to 1: the life stays above 10,000"):
        notchfe.solve_for(BAR, 1e4, between=(0.8, 1))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"life": 0}, "positive number"),
        ({"life": float("nan")}, "positive number"),
        ({"vary": "geometry.diametre"}, "Did you mean 'diameter'"),
        ({"vary": "geometry.diametre", "between": (1, 2)}, "Did you mean 'diameter'"),
        ({"vary": "geometry.bore"}, "--between"),
        ({"between": (1, 1)}, "two different numbers"),
    ],
)
def test_bad_requests_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        notchfe.solve_for(BAR, **{"life": 1e5} | arguments)


def test_the_command_finds_the_edge_of_no_failure(tmp_path, capsys):
    case = tmp_path / "case.toml"
    case.write_text(
        'geometry = { shape = "groove", diameter = 8, net_diameter = 5, radius = 1.25 }\n'
        'material = { name = "en3b" }\nmethod = { name = "sed" }\nmesh = { refinement = 0.3 }\n'
        "load = [{ axial_stress = 250 }]"
    )
    assert notchfe.main(["solve-for", str(case), "--life", "1e12", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["life"] is None and "jumps" in answer["warnings"][0]
    for scale, fails in ((1, False), (1.0001, True)):
        life = notchfe.run(case, {"load_factor": scale * answer["value"]}).results[0].life
        assert (life is not None) == fails


def test_a_life_that_turns_back_has_both_crossings_found():
    search = Search(lambda x: (x - 2) * (7 - x))
    search.scan(0, 10)
    (first, below), (second, above) = search.crossings()
    assert (first, second) == pytest.approx((2, 7), abs=1e-3)
    assert below < 2 <= first and second <= 7 < above


@pytest.mark.parametrize("start", [0.01, 1, 80])
def test_a_jump_is_approached_from_the_safe_side(start):
    search = Search(lambda x: inf if x <= 3 else -log(x))
    search.widen(start, 12)
    [(safe, failing)] = search.crossings()
    assert 2.9998 < safe <= 3 < failing < 3.0002


def test_a_solution_just_short_of_impossible_values_is_found():
    def margin(x):
        if x > 1.3:
            raise InputError("too large")
        return x - 1.28

    for explore in (lambda search: search.widen(1, 5), lambda search: search.scan(0, 8)):
        explore(search := Search(margin))
        assert search.crossings()[0][0] == pytest.approx(1.28, abs=1.1e-3)


@pytest.mark.parametrize("factor", [0.05, 1, 3])
def test_the_curve_of_a_plain_bar_is_the_materials(factor):
    run = notchfe.run(BAR, {"load_factor": factor}, sn_curve=True)
    rows = [row for row in run.to_dict()["tables"]["sn-curve"] if row["life"]]
    assert rows[0]["life"] > 5e6 and rows[-1]["life"] < 2e3 and len(rows) > 12
    for row in rows:
        assert row["nominal_stress"] == pytest.approx(STRESS * factor * row["factor"])
        assert row["nominal_stress"] == pytest.approx(strength(row["life"]), rel=1e-3)

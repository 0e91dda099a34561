"""The studies of the local strain method, against what Branco et al. and Liao et al. print."""

from functools import cache

import numpy as np
import pytest
from matplotlib.figure import Figure

import notchfe
from notchfe._studies import liao
from notchfe._studies.liao_curves import fit_distance
from notchfe.materials._material import DistanceLaw

study = cache(notchfe.study)


def table(name, sheet):
    return study(name).to_dict()["tables"][sheet]


def test_brancos_ratios_in_bending_lie_within_the_printed_ranges():
    rows = {(r["method"], r["series"]): r for r in table("34crnimo6-local-strain", "ratios")}
    for method, (low, high) in {"line method": (1.12, 3.29), "Glinka": (0.58, 1.60)}.items():
        assert low <= rows[method, "B"]["min"] < rows[method, "B"]["max"] <= high
    # The paper's means are over more tests, with standard deviations of half their size.
    assert rows["line method", "all"]["mean"] == pytest.approx(2.81, rel=0.25)
    assert rows["Glinka", "all"]["mean"] == pytest.approx(1.44, rel=0.25)


def test_brancos_length_comes_from_the_amplitude():
    for row in table("34crnimo6-local-strain", "el-haddad"):
        assert 121 <= row["a₀ from amplitude, µm"] <= 129
        assert row["a₀ from range, µm"] == pytest.approx(32, abs=0.5)


def test_torsion_moves_the_crack_towards_the_edge_and_turns_it():
    bending, little, equal, much = table("34crnimo6-local-strain", "cracks")
    assert bending["from"] == little["from"] == 0 < 2 < much["from"] <= much["offset"]
    assert max(bending["to"], little["to"]) < equal["to"] < much["to"]
    assert 0 == bending["angle"] < abs(little["angle"]) < abs(equal["angle"]) < abs(much["angle"])


@pytest.mark.parametrize("name", ["al7050-groove", "gh4169-groove"])
def test_the_load_table_holds_the_stresses_of_the_printed_gauge_strains(name):
    for row in table(name, "gauge"):
        assert (row["σ used"], row["τ used"]) == pytest.approx((row["σ"], row["τ"]), rel=2e-3)
    assert len(table(name, "procedures")) == 8


@pytest.mark.parametrize("sequence", ["plane-first", "distance-first"])
def test_a_tests_own_distance_returns_its_life_from_a_case_file(sequence):
    run = study("al7050-groove")
    own = table("al7050-groove", "distances")[9]
    changes = {"method.sequence": sequence, "method.variant": "line"}
    changes["material.critical_distance"] = own[f"{sequence} line"]
    assert notchfe.run(run.case, changes).results[9].life == pytest.approx(4447, rel=0.02)


def test_leave_one_out_never_sees_the_test_that_it_scores():
    run = study("gh4169-groove")
    tested, kept = np.array([r.test_life for r in run.results]), np.ones(9, dtype=bool)
    wrong = tested * np.r_[3, np.ones(8)]
    first, second = (
        liao._trial(run, liao._path(run, "plane-first", "point", lives), True, lives, kept)
        for lives in (tested, wrong)
    )
    assert first.left_out[0] == second.left_out[0]
    assert first.results[0].life < second.results[0].life
    by_curve = [first.path.curves.life(n, first.distance) for n in range(9)]
    assert by_curve == pytest.approx([r.life for r in first.results], rel=0.01)


def test_a_law_is_recovered_from_its_own_points():
    lives = np.array([1e2, 1e3, 1e4, 1e5])
    law = fit_distance(np.r_[3 * lives[:3] ** -0.2, np.nan], lives, by_life=True)
    assert isinstance(law, DistanceLaw)
    assert (law.coefficient, law.exponent) == pytest.approx((3, -0.2))


def test_the_drawn_loop_closes_and_has_the_reported_size():
    run, ax = study("34crnimo6-local-strain"), Figure().subplots()
    run.plot("hysteresis", ax)
    (strain, stress), details = ax.lines[0].get_data(), run.results[-3].details
    assert (strain[0], stress[0]) == pytest.approx((strain[-1], stress[-1]))
    assert np.ptp(strain) / 200 == pytest.approx(details["strain_amplitude"])
    assert (stress.max() + stress.min()) / 2 == pytest.approx(details["mean_stress"])

import pytest
from helpers import CASE_FILE, command_json, sed_case

import notchfe
from notchfe._analysis.converge import trend


@pytest.mark.parametrize("order", [1, 2, 3.5])
def test_richardsons_rule_recovers_the_order_and_the_limit(order):
    found = trend("x", [5 + size**order for size in (0.8, 0.4, 0.2, 0.1)], 2, 0.01)
    assert (found.order, found.extrapolated) == pytest.approx((order, 5))
    assert found.error == pytest.approx(0.2**order / 5)
    assert found.converged == (order >= 2)


def test_values_that_grow_or_swing_are_not_extrapolated():
    for values in ([2, 2.5, 3.2], [3, 3.5, 3.1]):
        found = trend("x", values, 2, 0.01)
        assert (found.order, found.extrapolated, found.converged) == (None, values[-1], False)


def test_a_verdict_of_no_failure_must_hold_on_the_finer_mesh():
    assert trend("life", [None, None, None], 2, 0.01).converged
    assert not trend("life", [None, None, 4.9e6], 2, 0.01).converged


def test_the_default_mesh_converges_to_the_reference(capsys, tmp_path):
    (tmp_path / "case.toml").write_text(CASE_FILE)
    output = command_json(capsys, "converge", tmp_path / "case.toml", "--out", tmp_path)
    dofs = [level["dofs"] for level in output["levels"]]
    assert output["converged"] and dofs == sorted(set(dofs)) and len(dofs) == 4
    assert output["trends"][0]["extrapolated"] == pytest.approx(1.609, rel=1e-3)
    assert output["levels"][-1]["results"][0]["life"] == pytest.approx(28_320, rel=0.05)
    assert (tmp_path / "convergence.png").exists()


def test_a_coarse_mesh_is_called_out():
    found = notchfe.converge(sed_case({"axial_stress": 200}), {"mesh.refinement": 0.2}, levels=3)
    assert not found.converged and "Raise mesh.refinement" in str(found)

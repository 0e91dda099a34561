"""A moment that is fixed in space, on a shaft that turns."""

import numpy as np
import pytest

import notchfe
from notchfe.fatigue import Method, Prediction
from notchfe.fields import von_mises

SHOULDER = {"shape": "shoulder", "diameter": 15, "net_diameter": 10, "radius": 1}
STEPPED = {"shape": "stepped", "diameters": [10, 15], "segment_lengths": [20, 20], "radii": 1}
HOLE = {"shape": "cross-hole", "diameter": 18, "hole_diameter": 4}
STEADY = {"torsion_stress_mean": 60, "axial_stress_mean": 30}


def result(load, method="auto", geometry=SHOULDER, material="s355", **more):
    case = {"geometry": geometry, "material": {"name": material}, "method": {"name": method}}
    return notchfe.run(case | ({"load": [load]} if load else {}) | more).results[0]


@pytest.mark.parametrize("geometry", [SHOULDER, STEPPED], ids=["shoulder", "stepped"])
@pytest.mark.parametrize("method", ["auto", "tcd", "gradient", "mwcm-nominal", "din743"])
def test_a_point_of_a_turned_part_sees_plane_bending(method, geometry):
    plane, rotating = (
        result({key: 230} | STEADY, method, geometry)
        for key in ("bending_stress", "rotating_bending_stress")
    )
    assert rotating.life == pytest.approx(plane.life, rel=1e-3)
    assert rotating.loads == {"rotating_bending_stress": 230} | STEADY


class Stressed(Method):
    """Reports the volume above 0.9 of the nominal bending stress, as a share of the whole."""

    def predict(self, part, material, loading):
        volume = part.field(loading.channels).volume(3)
        high = von_mises(volume.stress[0]) > 0.9
        return [volume.weights[high].sum() / volume.weights.sum()]


def test_the_stressed_volume_is_a_whole_ring():
    found = result({"rotating_bending_stress": 100}, Stressed(), {"shape": "plain", "diameter": 10})
    assert found.life == pytest.approx(1 - 0.9**2, rel=0.05)


class Peak(Method):
    """Reports the largest von Mises amplitude as the inverse of a life."""

    def predict(self, part, material, loading):
        turn = np.radians(np.arange(0, 180, 3))[:, None]
        loads = loading.sine * np.sin(turn) + loading.cosine * np.cos(turn)
        stress = np.tensordot(loads, part.field(loading.channels).surface().stress, 1)
        return [Prediction(1e9 / von_mises(stress).max())]


def test_a_hole_sees_the_moment_from_every_side_and_at_any_phase():
    mesh = {"refinement": 0.4}
    part = notchfe.solve({"geometry": HOLE, "mesh": mesh})
    torsion, *planes = part.field(["torsion", "bending", "cross_bending"]).surface().stress
    turn = np.radians(np.arange(0, 360, 3))
    bent = 100 * np.tensordot(np.column_stack([np.cos(turn), np.sin(turn)]), planes, 1)
    for shear in (0, 60):
        load = {"rotating_bending_stress": 100, "torsion_stress": shear, "phase": 70}
        found = result(load, Peak(), HOLE, mesh=mesh)
        assert 1e9 / found.life == pytest.approx(von_mises(bent + shear * torsion).max(), rel=0.02)


def test_a_method_that_cannot_follow_it_refuses():
    with pytest.raises(notchfe.InputError, match="rotating moment acts as"):
        result({"rotating_bending_stress": 200, "torsion_stress": 50}, "sed")


def test_a_table_may_mix_plane_and_rotating_blocks(tmp_path):
    """Both planes are then solved, and the second adds a little shear on a fillet."""
    path = tmp_path / "blocks.csv"
    path.write_text("Rotating bending moment [N mm],bending_moment,cycles\n22000,,1\n,22,2\n")
    life = result({"bending_moment": 22}).life
    assert result(None, spectrum=path).life == pytest.approx(life / 3, rel=0.02)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"rotating_bending_stress": 5}, "Keep one"),
        ({"cross_bending_moment": 5}, "no known timing"),
        ({"ratio": 0}, "always fully reversed"),
    ],
)
def test_refusals(more, message):
    with pytest.raises(notchfe.InputError, match=message):
        result({"rotating_bending_moment": 10} | more)


def test_a_table_of_rotating_loads_may_have_unread_columns():
    found = result(None, "din743", loads={"rotating_bending_stress": [90, 70], "rig": [3, 5]})
    assert found.nominal_stress == pytest.approx(90)


def test_a_history_cannot_hold_it():
    with pytest.raises(notchfe.InputError, match="how often"):
        result(None, history={"rotating_bending_moment": [1.0, 5, 2]})

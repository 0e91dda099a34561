import numpy as np
import pytest

from notchfe._api.run import run
from notchfe._errors import InputError
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.parts import build_part
from notchfe.fatigue._stressed_volume import stressed_volume
from notchfe.shapes import Groove, Plain

GROOVE = {"shape": "groove", "diameter": 15, "net_diameter": 9.5, "radius": 1.5}
# From an independent finite-element model: mm³ at z = 0.6, 0.8, 0.9 and 0.95.
VOLUMES = {
    "axial": (15.8, 3.83, 1.18, 0.390),
    "torsion": (42.6, 10.1, 3.01, 0.983),
    "bending": (4.85, 0.848, 0.184, 0.0431),
}
KT = {"axial": 1.885, "torsion": 1.390, "bending": 1.558}  # Serri (2024) Table 3.5
AXIAL = {"threshold": 0.8, "strength": 400, "exponent": -0.07, "slope": 6, "slope_exponent": 0.1}
TORSION = {"threshold": 0.8, "strength": 340, "exponent": -0.1, "slope": 14}


@pytest.fixture(scope="module")
def part():
    return build_part(Groove(**GROOVE), MeshSettings(), 0.3)


def results(*loads, geometry=GROOVE, method=None, mesh=None, **laws):
    material = {"tensile_strength": 900, "axial_volume_law": AXIAL, "torsion_volume_law": TORSION}
    case = {"geometry": geometry, "material": material | laws, "load": list(loads)}
    case |= {"mesh": mesh or {}, "method": {"name": "critical-volume"} | (method or {})}
    return run(case).results


def strength(channel, life):
    """The nominal strength that the law gives with the reference volume and Kt."""
    law, volume = TORSION if channel == "torsion" else AXIAL, VOLUMES[channel][1]
    slope = law["slope"] * volume ** law.get("slope_exponent", 0)
    return law["strength"] * volume ** law["exponent"] * (2e6 / life) ** (1 / slope) / KT[channel]


@pytest.mark.parametrize("channel", VOLUMES)
def test_reference_volumes(part, channel):
    sampled = stressed_volume(part.field([channel]), 0.6)
    found = [sampled.volume(z) for z in (0.6, 0.8, 0.9, 0.95)]
    assert found == pytest.approx(VOLUMES[channel], rel=0.03)
    assert not sampled.unbounded(0.6)


@pytest.mark.parametrize("channel", VOLUMES)
def test_the_node_count_is_right_for_large_volumes(part, channel):
    counted = stressed_volume(part.field([channel]), 0.6, "nodes")
    assert counted.volume(0.6) == pytest.approx(VOLUMES[channel][0], rel=0.04)


def test_the_node_count_overstates_small_volumes_on_a_coarse_mesh():
    coarse = build_part(Groove(**GROOVE), MeshSettings(refinement=0.45), 0.3)
    assert stressed_volume(coarse.field(["axial"]), 0.95, "nodes").volume(0.95) > 1.5 * 0.390


def test_a_plain_bar_has_the_volumes_of_beam_theory():
    bar, z = build_part(Plain(diameter=10), MeshSettings(), 0.3), 0.7
    shares = {"torsion": 1 - z**2, "bending": 2 / np.pi * (np.arccos(z) - z * np.sqrt(1 - z**2))}
    for channel, share in shares.items():
        field = bar.field([channel])
        sampled = stressed_volume(field, z)
        assert sampled.volume(z) == pytest.approx(
            share * 25 * np.pi * np.ptp(field.extent), rel=0.01
        )
        assert sampled.unbounded(z)


def test_pure_loads_return_their_laws():
    found = results(*({f"{channel}_stress": strength(channel, 3e5)} for channel in KT))
    assert [r.life for r in found] == pytest.approx([3e5] * 3, rel=0.04)
    assert [r.region_volume for r in found] == pytest.approx([3.83, 10.1, 0.848], rel=0.03)


def test_combined_loads_follow_the_ellipse_of_the_two_strengths():
    load = {"axial_stress": 0.6 * strength("axial", 1e5)}
    (found,) = results(load | {"torsion_stress": 0.8 * strength("torsion", 1e5)})
    assert found.life == pytest.approx(1e5, rel=0.04)
    assert any("single loads" in warning for warning in found.warnings)


def test_a_mean_stress_follows_goodman():
    amplitude = strength("axial", 1e5) * (1 - 1.885 * 100 / 900)
    (found,) = results({"axial_stress": amplitude, "axial_stress_mean": 100})
    assert found.life == pytest.approx(1e5, rel=0.04)


def test_twice_the_size_is_eight_times_the_volume_and_weaker():
    large = GROOVE | {"diameter": 30, "net_diameter": 19, "radius": 3}
    (one,), (two,) = (results({"torsion_stress": 200}, geometry=g) for g in (GROOVE, large))
    assert two.region_volume == pytest.approx(8 * one.region_volume)
    assert two.life / one.life == pytest.approx(8 ** (-0.1 * 14), rel=1e-4)


def test_strength_does_not_rise_below_the_tested_volumes():
    law = TORSION | {"tested_volumes": [100, 1000]}
    (found,) = results({"torsion_stress": 180}, torsion_volume_law=law)
    assert found.life == pytest.approx(2e6 * (340 * 100**-0.1 / 1.39 / 180) ** 14, rel=0.03)
    assert any("outside" in warning for warning in found.warnings)


def test_dang_van_with_k_of_two_is_the_largest_principal_stress():
    """With k = 2 the criterion is σ1 − σ3, and σ3 = 0 at the root: Table 3.5 gives 2.102."""
    axial = AXIAL | {"criterion": "dang-van"}
    torsion = axial | {"strength": 200}
    (found,) = results({"axial_stress": 200}, axial_volume_law=axial, torsion_volume_law=torsion)
    assert found.details["axial_kt"] == pytest.approx(2.102, rel=0.005)


def test_torsion_loads_a_hole_in_tension():
    hole = {"shape": "cross-hole", "diameter": 12, "hole_diameter": 4.5}
    (found,) = results({"torsion_stress": 90}, geometry=hole, mesh={"refinement": 0.5})
    assert found.details["torsion_kt"] == pytest.approx(2.52 * 3**0.5, rel=0.05)


def test_a_volume_that_fills_the_shank_between_two_steps_is_reported():
    shaft = {"shape": "stepped", "diameters": [14, 10, 14], "segment_lengths": [20, 30, 20]}
    (found,) = results({"torsion_stress": 200}, geometry=shaft | {"radii": 3})
    assert any("plain shank" in warning for warning in found.warnings)


def test_refusals():
    with pytest.raises(InputError, match="lacks axial_volume_law"):
        results({"axial_stress": 100}, axial_volume_law=None)
    with pytest.raises(InputError, match="cross bending"):
        results({"cross_bending_stress": 100})

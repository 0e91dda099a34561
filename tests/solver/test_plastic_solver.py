"""The elastic-plastic solver against closed forms, references and a separate integration."""

import re
from itertools import islice

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import notchfe
from notchfe._mesh.meridian import mesh_meridian
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.revolved.plastic.cycling import equilibrium
from notchfe.fields import PlasticLoad, von_mises
from notchfe.materials import Material
from notchfe.materials._chaboche import fit_chaboche
from notchfe.shapes import Groove

E, NU, K, N = 210e3, 0.3, 1100.0, 0.15
G = E / (2 + 2 * NU)
STEEL = Material(youngs_modulus=E, cyclic_strength_coefficient=K, cyclic_hardening_exponent=N)
GROOVE = {"shape": "groove", "diameter": 20, "net_diameter": 16, "radius": 1}
SHORT = {"shank_length": 2, "stub_length": 2}


def solve(geometry, material, load, **mesh):
    part = notchfe.solve({"geometry": geometry, "material": {"name": "s355"}, "mesh": mesh})
    return part.plastic_cycle(material, PlasticLoad(**load))


def given(yield_stress, moduli, rates):
    constants = {"yield_stress": yield_stress, "moduli": moduli, "rates": rates}
    return Material(youngs_modulus=E, chaboche=constants)


def tube(bore):
    return {"shape": "plain", "diameter": 20, "bore": bore}


@pytest.mark.parametrize("exponent", [0.05, 0.1, 0.15, 0.3])
def test_the_fitted_loop_tips_lie_on_the_cyclic_curve(exponent):
    found, strain = fit_chaboche(E, K, exponent), np.geomspace(2e-4, 0.1, 50)
    terms = zip(found.moduli, found.rates, strict=True)
    back = sum(c / rate * np.tanh(rate * strain) if rate else c * strain for c, rate in terms)
    assert found.yield_stress + back == pytest.approx(K * strain**exponent, rel=0.003)


@pytest.mark.parametrize(
    ("axial", "torsion", "stress", "strain"),
    [
        (250, 0, 428.4, 0.00390),
        (350, 0, 489.5, 0.00686),
        (0, 220, 441.1, 0.00436),
        (250, 150, 463.1, 0.00533),
    ],
)
def test_the_root_of_a_groove_against_henckys_theory(axial, torsion, stress, strain):
    """The references are separate solutions with Ramberg and Osgood's curve, good to 2%."""
    root = solve(GROOVE, STEEL, {"amplitude": {"axial": axial, "torsion": torsion}}).at([8, 0, 0])
    found = von_mises(root.stress).max()
    assert found == pytest.approx(stress, rel=0.005)
    plastic = von_mises(root.plastic_strain).max() * 2 / 3
    assert found / E + plastic == pytest.approx(strain, rel=0.015)


def test_a_plain_bar_follows_the_cyclic_curve_and_masings_rule():
    cycle = solve(tube(0), STEEL, {"amplitude": {"axial": 450}})
    states, half = cycle.at([[4, 3, 1]]), len(cycle.loads) // 2
    assert states.stress[:, 0, 2] == pytest.approx(cycle.loads[:, 0], abs=0.5)
    drop = (450 - cycle.loads[: half + 1, 0]) / 2
    plastic = (450 / K) ** (1 / N) - 2 * (drop / K) ** (1 / N)
    elastic = cycle.loads[: half + 1, 0] / E
    assert states.strain[: half + 1, 0, 2] == pytest.approx(elastic + plastic, abs=4e-5)
    assert states.strain[: half + 1, 0, 0] == pytest.approx(-NU * elastic - plastic / 2, abs=2e-5)


@pytest.mark.parametrize("bore", [0, 12])
def test_the_torque_of_a_twisted_bar_or_tube_is_the_integral_of_its_shear(bore):
    def shear(radius):
        def excess(tau):
            return tau / G + 3**0.5 * (3**0.5 * tau / K) ** (1 / N) - 0.01 * radius / 10

        return brentq(excess, 0, K)

    load = {"amplitude": {"gauge_shear_strain": 0.01}, "gauge_length": 25}
    cycle = solve(tube(bore), STEEL, load)
    torque = quad(lambda r: 2 * np.pi * r * r * shear(r), bore / 2, 10)[0]
    assert cycle.loads[0, 1] == pytest.approx(torque * 320 / np.pi / (20**4 - bore**4), rel=0.002)
    root = cycle.at([10, 0, 0])
    assert root.stress[0, 0, 4] == pytest.approx(shear(10), rel=0.005)
    assert 2 * root.strain[0, 0, 4] == pytest.approx(0.01, rel=0.01)


def test_below_yield_it_is_the_elastic_solution():
    load = {"amplitude": {"axial": 30, "torsion": 20}, "mean": {"axial": 10}, "phase": 60}
    cycle, points = solve(GROOVE, STEEL, load), [[8, 0, 0], [0, 7.7, 0.2], [3, 4, 5]]
    angle = np.linspace(0, 2 * np.pi, len(cycle.loads), endpoint=False)
    loads = np.column_stack([10 + 30 * np.cos(angle), 20 * np.cos(angle - np.pi / 3)])
    unit = notchfe.solve(GROOVE).field(["axial", "torsion"]).stress_at(np.array(points))
    expected, states = np.tensordot(loads, unit, 1), cycle.at(points)
    assert states.stress == pytest.approx(expected, abs=0.01 * expected.max())
    assert states.elastic_stress == pytest.approx(states.stress, abs=1e-6)
    assert not states.plastic_strain.any()


def test_newtons_method_converges_quadratically_after_a_turn_of_the_load():
    groove = Groove(diameter=20, net_diameter=16, radius=1)
    mesh = mesh_meridian(groove, MeshSettings(refinement=0.2))
    load = PlasticLoad(amplitude={"axial": 1, "torsion": 1})
    problem = equilibrium(
        mesh, groove.section, (E, NU), given(250, [9e4, 4e3], [600, 30]).chaboche, load
    )
    pulled = problem.advance(problem.virgin(), np.array([260.0, 0.0]), problem.virgin())
    steps = islice(problem.iterates(pulled, np.array([230.0, 110.0]), pulled, near=0), 9)
    errors = np.array([error for error, _ in steps])
    near = errors[(errors < 1e-2) & (errors > 1e-11)]
    assert len(near) >= 2 and errors[-1] < 1e-11
    assert (near[1:] < 30 * near[:-1] ** 2).all()


def at_one_point(strains, radius, moduli, rates):
    """Integrate Chaboche's rates explicitly. Vectors are (σ, √3 τ) and (ε, γ/√3)."""
    stiffness, moduli, rates = np.array([E, 3 * G]), np.array(moduli), np.array(rates)
    stress, back, found = np.zeros(2), np.zeros((len(moduli), 2)), []
    for step in np.diff(strains, axis=0, prepend=[[0, 0]]):
        stress = stress + stiffness * step
        relative = stress - back.sum(axis=0)
        if (size := np.hypot(*relative)) > radius:
            normal = relative / size
            growth = np.outer(moduli, normal) - rates[:, None] * back
            flow = (size - radius) / (normal @ (stiffness * normal + growth.sum(axis=0)))
            stress, back = stress - stiffness * flow * normal, back + flow * growth
        found.append(stress)
    return np.array(found)


@pytest.mark.parametrize(("waveform", "phase", "mean"), [("sine", 90, 0), ("triangle", 45, 0.002)])
def test_a_thin_tube_out_of_phase_against_one_material_point(waveform, phase, mean):
    constants, steps, cycles = (250, [9e4, 8e3], [600, 100]), 1200, 8
    load = {
        "amplitude": {"gauge_axial_strain": 0.004, "gauge_shear_strain": 0.006},
        "mean": {"gauge_axial_strain": mean},
    } | {"phase": phase, "waveform": waveform, "gauge_length": 8}
    cycle = solve(tube(19.6), given(*constants), load, **SHORT)
    angle = 2 * np.pi * np.arange(cycles * steps)[:, None] / steps - np.radians([0, phase])
    waves = np.cos(angle) if waveform == "sine" else np.arcsin(np.cos(angle)) * 2 / np.pi
    strains = [mean, 0] + waves * [0.004, 0.006 * 0.99 / 3**0.5]  # in the middle of the wall
    strains[:steps] *= np.linspace(0, 1, steps)[:, None]
    expected = at_one_point(strains, *constants)[-steps :: steps // 48]
    found = cycle.at([9.9, 0, 0]).stress[:, 0, [2, 4]] * [1, 3**0.5]
    assert found == pytest.approx(expected, abs=0.025 * expected.max())
    assert np.ptp(found, axis=0) == pytest.approx(np.ptp(expected, axis=0), rel=0.01)


def test_flow_at_constant_volume_does_not_lock():
    """Locking would show as a load that keeps rising past the limit, and a ragged pressure."""
    plastic = given(300, [1.0], [0]).model_copy(update={"youngs_modulus": 1e6})
    groove = GROOVE | {"net_diameter": 12, "radius": 4}
    loads = [{"amplitude": {"gauge_axial_strain": e}, "gauge_length": 20} for e in (0.004, 0.008)]
    early, late = (solve(groove, plastic, load) for load in loads)
    assert late.loads[0, 0] == pytest.approx(early.loads[0, 0], rel=0.003)
    axial = late.at(np.outer(np.linspace(0, 6, 25), [1, 0, 0])).stress[0, :, 2]
    assert np.abs(np.diff(axial, 2)).max() < 0.03 * axial.max()


def test_cycling_with_a_vanishing_mean_ends_at_masings_loop():
    load = {"amplitude": {"axial": 250, "torsion": 150}}
    steel = Material(youngs_modulus=E, chaboche=fit_chaboche(E, K, N))
    masing, cycled = (
        solve(GROOVE, steel, load | {"mean": {"axial": mean}}, refinement=fineness)
        for mean, fineness in ((0, 0.6), (1e-6, 0.4))  # the same mesh
    )
    ranges = [
        np.ptp(cycle.at([8, 0, 0]).strain[:, 0, [2, 4]], axis=0) for cycle in (masing, cycled)
    ]
    assert masing.cycles == 0 < cycled.cycles
    assert ranges[1] == pytest.approx(ranges[0], rel=0.02)


def test_a_bar_collapses_at_the_saturated_stress():
    material = given(300, [2e4], [200])  # which saturates at 400 MPa
    below = solve(tube(0), material, {"amplitude": {"axial": 396}}, refinement=0.5)
    expected = np.arctanh(0.96) / 200
    assert below.at([5, 0, 0]).plastic_strain[0, 0, 2] == pytest.approx(expected, rel=0.02)
    with pytest.raises(notchfe.ComputationError, match="Plastic collapse"):
        solve(tube(0), material, {"amplitude": {"axial": 404}}, refinement=0.5)


def test_a_bar_ratchets_at_the_rate_of_one_backstress():
    """Each cycle adds ln[(a² − α_min²) / (a² − α_max²)] / γ, with a = C/γ."""
    load = {"amplitude": {"axial": 330}, "mean": {"axial": 10}}
    rate = np.log((100**2 - 20**2) / (100**2 - 40**2)) / 200
    with pytest.raises(notchfe.ComputationError, match="Ratcheting") as caught:
        solve(tube(19), given(300, [2e4], [200]), load, refinement=0.3, **SHORT)
    found = float(re.findall(r"([\d.]+)% a cycle", str(caught.value))[0])
    assert found == pytest.approx(100 * rate, rel=0.02)

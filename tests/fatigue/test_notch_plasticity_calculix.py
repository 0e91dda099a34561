"""The notch rules, the plastic field and the gauge against CalculiX's elastic-plastic solution."""

import runpy
import shutil
import subprocess

import numpy as np
import pytest

import notchfe
from notchfe._analysis.parts import Parts
from notchfe._case.case import read_case
from notchfe.fatigue._multiaxial.cycle import Cycle
from notchfe.fatigue._strain.notch_correction import NotchCorrection
from notchfe.fatigue._strain.plasticity import CyclicCurve
from notchfe.fields import PlasticLoad
from notchfe.materials import Material

CURVE, NU, GAUGE = CyclicCurve(70_300.0, 734.5, 0.097), 0.33, 25.0
GROOVE = {"shape": "groove", "diameter": 9, "net_diameter": 7, "radius": 2}
ACROSS = 17  # nodes
STIFFER = 20  # CalculiX takes this law at finite strain, so its strains are made smaller
MATERIAL = Material(
    youngs_modulus=CURVE.modulus,
    poissons_ratio=NU,
    cyclic_strength_coefficient=CURVE.strength,
    cyclic_hardening_exponent=CURVE.hardening,
)
Gauge = runpy.run_path(str(notchfe.study_folder("al7050-groove") / "gauge.py"))["Gauge"]


def part_of(geometry):
    case = read_case({"geometry": geometry, "material": {"poissons_ratio": NU}})
    return Parts().of(case)


def mesh():
    """Return the z of each row of nodes, and the cards for half of the gauge length."""
    mouth, inward = 3**0.5, np.linspace(1, 0, ACROSS)
    z = np.r_[
        np.linspace(0, mouth, 25), mouth + (GAUGE / 2 - mouth) * np.linspace(0, 1, 25)[1:] ** 2
    ]
    z[1::2] = (z[:-1:2] + z[2::2]) / 2
    radii = np.outer(
        5.5 - np.sqrt(4 - np.minimum(z, mouth) ** 2), 1 - 0.15 * inward - 0.85 * inward**2
    )
    n = np.arange(radii.size).reshape(radii.shape) + 1
    cards = ["*NODE", *(f"{n[at]}, {r:.9f}, {z[at[0]]:.9f}" for at, r in np.ndenumerate(radii))]
    cards.append("*ELEMENT, TYPE=CAX8R, ELSET=ALL")
    for corner in n[:-1:2, :-1:2].ravel():
        nodes = (
            corner
            + np.array([0, 2, 2, 0, 1, 2, 1, 0])
            + ACROSS * np.array([0, 0, 2, 2, 0, 1, 2, 1])
        )
        cards.append(", ".join(map(str, [corner, *nodes])))
    for name, nodes in {"CUT": n[0], "END": n[-1], "AXIS": n[:, 0], "ROOT": n[:3, -1]}.items():
        cards += [f"*NSET, NSET={name}", *map(str, nodes)]
    return z, cards


def pull(folder, strain):
    """Return the nominal stress and the axial strain at the root."""
    z, cards = mesh()
    proof = CURVE.strength * 0.002**CURVE.hardening
    law = (STIFFER * CURVE.modulus, NU, proof, 1 / CURVE.hardening, 0.002 * CURVE.modulus / proof)
    cards += ["*MATERIAL, NAME=M", "*DEFORMATION PLASTICITY", ", ".join(f"{x:.6f}" for x in law)]
    cards += ["*SOLID SECTION, ELSET=ALL, MATERIAL=M", "*STEP\n*STATIC\n0.5, 1"]
    cards += ["*BOUNDARY\nCUT, 2, 2\nAXIS, 1, 1", f"END, 2, 2, {strain * GAUGE / 2 / STIFFER:.10f}"]
    cards += ["*NODE PRINT, NSET=ROOT\nU", "*NODE PRINT, NSET=END, TOTALS=ONLY\nRF", "*END STEP"]
    (folder / "bar.inp").write_text("\n".join(cards) + "\n")
    subprocess.run(["ccx", "bar"], cwd=folder, check=True, capture_output=True, timeout=300)
    lines = [line.split() for line in (folder / "bar.dat").read_text().splitlines() if line.strip()]
    first, middle, last = (float(line[2]) for line in lines[-5:-2])
    force = 180 * float(lines[-1][1])  # CalculiX solves a wedge of 2°
    return force / (np.pi * 3.5**2), STIFFER * (4 * middle - last - 3 * first) / z[2]


@pytest.mark.skipif(shutil.which("ccx") is None, reason="needs CalculiX")
def test_the_plastic_field_agrees_and_the_two_rules_bracket_it(tmp_path):
    nominal, expected = pull(tmp_path, 0.003)
    part = part_of(GROOVE)
    unit = part.field(["axial"]).stress_at(np.array([[3.5, 0, 0]]))[0]
    rules = [NotchCorrection(CURVE, NU, rule) for rule in ("none", "glinka", "neuber")]
    elastic, glinka, neuber = (c(Cycle.of(0 * unit, nominal * unit)).strain[0, 0, 2] for c in rules)
    assert max(elastic, 0.85 * expected) < glinka < expected < neuber < 1.15 * expected
    gauge = Gauge(part, MATERIAL, 9, GAUGE)
    assert gauge.stresses(np.array([0.003, 1e-9]), 0)[0] == pytest.approx(nominal, rel=0.02)
    load = PlasticLoad(amplitude={"gauge_axial_strain": 0.003}, gauge_length=GAUGE)
    cycle = part.plastic_cycle(MATERIAL, load)
    assert cycle.loads[0, 0] == pytest.approx(nominal, rel=0.003)
    assert cycle.at([3.5, 0, 0]).strain[0, 0, 2] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("length", [10.0, 200.0])
def test_a_gauge_on_a_plain_bar_reads_hookes_and_neubers_strains(length):
    part = part_of({"shape": "plain", "diameter": 9})
    gauge = Gauge(part, MATERIAL, 9, length)
    elastic = [50 / CURVE.modulus, 40 * 2 * (1 + NU) / CURVE.modulus]
    assert gauge.strains(np.array([50.0, 40.0]), 90) == pytest.approx(elastic, rel=1e-4)
    strain = 450 / CURVE.modulus + (450 / CURVE.strength) ** (1 / CURVE.hardening)
    found = gauge.stresses(np.array([strain, 1e-9]), 0)[0]
    assert found == pytest.approx((450 * strain * CURVE.modulus) ** 0.5, rel=1e-4)

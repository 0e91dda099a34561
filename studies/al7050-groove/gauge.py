"""Strain control: the nominal stresses that give the strains of an extensometer across a groove."""

import csv

import numpy as np

import notchfe
from notchfe.fatigue import Cycle, invariants, notch_response
from notchfe.fields import hydrostatic, von_mises
from notchfe.shapes import Section

CHANNELS = ("axial", "torsion")


class Gauge:
    """An extensometer of `length` mm on a solid shank, with its ends well clear of the notch.

    By virtual work, its stretch and twist are the integrals of each unit stress times the strain.
    The strain is Neuber's and Hencky's at every point, so a plain bar takes the gauge's strain
    exactly. The nominal stresses are those of the elastic field: once the section yields, they
    exceed the real load over the area.
    """

    def __init__(self, part, material, diameter, length):
        field, self.material = part.field(CHANNELS), material
        resultants = np.array([part.section.resultant(channel) for channel in CHANNELS])
        volume, shank = field.volume(), Section("gross", diameter)
        nodes, shares = np.polynomial.legendre.leggauss(12)  # rings across the plain shank
        radii, plain = diameter * (nodes + 1) / 4, np.zeros((2, len(nodes), 6))
        plain[0, :, 2] = resultants[0] / shank.area
        plain[1, :, 4] = resultants[1] * radii / (2 * shank.second_moment)
        beyond_model = length - np.ptp(field.extent)  # negative for a short gauge
        weights = np.r_[volume.weights, np.pi * radii * diameter / 2 * shares * beyond_model]
        weights = np.outer([1, diameter / 2] / (resultants * length), weights)
        self.unit = np.concatenate([volume.stress, plain], axis=1)
        self.swells = weights * (3 * hydrostatic(self.unit)) ** 2  # (tr σ)²
        self.squares = (2 * weights * von_mises(self.unit) ** 2 + self.swells) / 3  # σ : σ

    def strains(self, stresses, phase):
        """Return the amplitudes ε and γ under nominal amplitudes σ and τ, τ lagging by `phase`°."""
        lag, material = np.radians(phase), self.material
        waves = np.array([[1.0, np.cos(lag)], [0.0, np.sin(lag)]]) * stresses
        cycle = Cycle.of(0, *np.tensordot(waves, self.unit, 1))
        elastic = np.maximum(3**0.5 * invariants(cycle).root_j2_amplitude, 1e-30)
        stress, strain = notch_response(material, elastic)
        ratio = 0.5 - (0.5 - material.poissons_ratio) * stress / (material.youngs_modulus * strain)
        compliance = strain / elastic
        work = self.squares @ ((1 + ratio) * compliance) - self.swells @ (ratio * compliance)
        return stresses * work

    def stresses(self, strains, phase):
        """Invert `strains`, for amplitudes above zero. Each step scales by the secant stiffness."""
        stresses = np.ones(2)
        for _ in range(200):
            step = strains / self.strains(stresses, phase)
            stresses = stresses * step
            if np.abs(step - 1).max() < 1e-5:
                return stresses
        raise notchfe.ComputationError(
            "No load gives these gauge strains. They are absolute, not per cent."
        )


def gauge_sheet(run, path):
    """Check the nominal stresses of tests.csv against the strains that they stand for."""
    printed = list(csv.DictReader(path.read_text("utf-8").splitlines()))
    sizes = run.results[0].geometry["diameter"], float(printed[0]["gauge_length"])
    gauge, rows = Gauge(notchfe.solve(run.case), run.case.material, *sizes), []
    for row in printed:
        loads = next(result.loads for result in run.results if result.case == row["case"])
        strains = float(row["axial_strain"]), float(row["shear_strain"])
        axial, torsion = gauge.stresses(strains, loads.get("phase", 0.0)).round(1).tolist()
        rows.append(
            {"case": row["case"], "ε": strains[0], "γ": strains[1], "σ": axial, "τ": torsion}
            | {"σ used": loads["axial_stress"], "τ used": loads["torsion_stress"]}
        )
    note = "σ and τ are the elastic nominal amplitudes, in MPa, that give the gauge's ε and γ."
    return notchfe.Sheet("gauge", "Tests under gauge-strain control", rows, note)

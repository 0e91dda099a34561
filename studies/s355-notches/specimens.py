"""The eighteen test series of Serri (2024), with their fits, fields and printed values."""

import csv
from functools import cached_property

import numpy as np

import notchfe
from notchfe.fatigue import fit_basquin, fit_kohout_vechet, stressed_volume
from notchfe.fields import principal

LIFE = 5e5  # at which the thesis compares strengths
PRINTED_Z = (0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 0.99)
CHANNELS = {"0": "axial", "2": "torsion", "5": "bending"}  # by a series' last digit
RATIOS = (0.8, 2.0)  # Dang Van's k, between which the volumes are sampled
ELEMENTS_PER_RADIUS = 40  # at the notch root, where the refinement is 1


class Series:
    """One specimen under one load. The hollow plain specimen has no part: its size is unknown.

    `thesis_part` has the thesis's element size at the root.
    """

    def __init__(self, printed, printed_volumes, rows, part=None, thesis_part=None):
        self.printed, self.printed_volumes = printed, printed_volumes  # by criterion, at PRINTED_Z
        self.part, self.thesis_part = part, thesis_part
        self.channel = CHANNELS[printed["series"][-1]]
        self.law = "torsion" if self.channel == "torsion" else "axial"
        self.name = {"specimen": printed["specimen"], "load": self.channel}
        tests = [(r[f"{self.channel}_stress"], r["test_life"], r["runout"] == "true") for r in rows]
        self.tests = np.transpose(tests)  # amplitudes, lives and run-outs
        self.failures = self.tests[:2, self.tests[2] == 0]
        self.line, self.bent_curve = fit_basquin(*self.failures), fit_kohout_vechet(*self.tests)
        self.strength = float(self.bent_curve.amplitude(LIFE))  # nominal, MPa

    @property
    def field(self):
        return self.part.field([self.channel])

    @cached_property
    def exact(self):
        return stressed_volume(self.field, PRINTED_Z[0], "exact", ratios=RATIOS)

    @cached_property
    def nodes(self):
        return stressed_volume(self.thesis_part.field([self.channel]), PRINTED_Z[0], "nodes")

    def printed_volume(self, z, criterion="von-mises"):
        return float(np.exp(np.interp(z, PRINTED_Z, np.log(self.printed_volumes[criterion]))))

    def profile(self, depths, radial=False):
        """Return σ₁ ÷ nominal below the hot spot, along the normal or else the radius."""
        surface = self.field.surface()
        top = principal(surface.stress[0])[:, 0].argmax()
        outward = surface.normals[top] * [1, 1, not radial]
        steps = np.outer(depths, outward / np.linalg.norm(outward))
        return principal(self.field.stress_at(surface.points[top] - steps)[0])[:, 0]

    def at_distance(self, distance, radial=False):
        """Return the failures, in the largest principal stress at D(N) (Eqs. 6.4 to 6.7)."""
        if self.part is None:
            return self.failures
        stress, life = self.failures
        return np.array([stress * self.profile(distance.at(life) / 2, radial), life])


def read_series(folder, case):
    def read(name):  # numbers as floats, and blanks as None
        return [
            {key: float(x) if x.replace(".", "").isdigit() else x or None for key, x in row.items()}
            for row in csv.DictReader((folder / name).read_text("utf-8").splitlines())
        ]

    tests, volumes = read("plain.csv") + read("tests.csv"), read("printed-volumes.csv")
    parts, found, ratio = {}, [], case.material.poissons_ratio
    for printed in read("printed.csv"):
        code, specimen = printed["series"], printed["specimen"]
        rows = [row for row in tests if row["case"].startswith(code)]
        if printed["element_size"] and specimen not in parts:
            keys = ("shape", "diameter", "net_diameter", "radius", "angle")
            shape = {key: rows[0][key] for key in keys if rows[0][key]}
            coarse = {"refinement": shape["radius"] / ELEMENTS_PER_RADIUS / printed["element_size"]}
            parts[specimen] = [
                notchfe.solve({"geometry": shape, "mesh": mesh}, poissons_ratio=ratio)
                for mesh in (dict(case.mesh), coarse)
            ]
        table = {r["criterion"]: list(r.values())[2:] for r in volumes if r["series"] == code}
        found.append(Series(printed, table, rows, *parts.get(specimen, ())))
    return found

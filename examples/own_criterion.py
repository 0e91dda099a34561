"""Define a multiaxial criterion, and score it on the En3B tests beside a built-in one."""

import numpy as np

import notchfe
from notchfe.fatigue import Criterion, critical_plane


class Matake(Criterion):
    """Shear amplitude plus a share of the largest normal stress, on the plane of largest shear."""

    name = "matake"

    def equivalent(self, cycle, life):
        plane = critical_plane(cycle)
        ratio = self.curves.ratio(life)  # axial ÷ torsional strength of the plain material
        opening = np.maximum(plane.normal_amplitude + plane.normal_mean, 0)
        return ratio * plane.shear + np.maximum(2 - ratio, 0) * opening


if __name__ == "__main__":
    methods = [
        {"name": "tcd", "variant": "point", "criterion": Matake(), "label": "matake"},
        {"name": "tcd", "variant": "point", "criterion": "mwcm", "label": "mwcm"},
    ]
    # L in mm, from the S-N curve of a sharper En3B groove (Susmel 2022), not from these tests.
    law = {"coefficient": 74, "exponent": -0.52}
    study = notchfe.study("en3b-groove", {"method": methods, "material.critical_distance": law})
    print(study.to_frame().pivot(index="case", columns="method", values="life").round())
    found = study.statistics  # of the first method
    print(f"{found.within_3:.0%} of {found.count} within a factor of 3; T_RMS {found.t_rms:.2f}")

"""Criteria against their definitions, evaluated on a sampled cycle and sampled planes."""

import numpy as np
import pytest

from notchfe.fatigue import Criterion, Cycle, criterion
from notchfe.fields import as_matrix, von_mises

F, T, SLOPE, TENSILE = 300, 200, 8, 900
MATERIAL = {
    "tensile_strength": TENSILE,
    "axial_curve": {"strength": F, "slope": SLOPE, "cycles": 2e6},
    "torsion_curve": {"strength": T, "slope": SLOPE, "cycles": 2e6},
}


def amplitude(rule, cycle):
    return F * (2e6 / rule.on(MATERIAL).life(cycle)[0]) ** (1 / SLOPE)


def radius(path):
    """Half the longest chord, which is the enclosing radius of an ellipse."""
    return np.linalg.norm(path[:, None] - path, axis=2).max() / 2


def generalised_shear(stress):
    """Gezer (2020), Eq. 2.18, on a spiral of normals."""
    step = np.arange(3000) + 0.5
    z, turn = step / 3000, 2.399963 * step
    normal = np.c_[np.sqrt(1 - z**2) * np.cos(turn), np.sqrt(1 - z**2) * np.sin(turn), z]
    u = np.cross(normal, [0.3, 0.5, 0.81])
    u /= np.linalg.norm(u, axis=1)[:, None]
    a, b = (np.einsum("pi,tij,pj->pt", e, stress, normal) for e in (u, np.cross(normal, u)))
    ranges = [np.ptp(np.cos(x) * a + np.sin(x) * b, axis=1) for x in np.arange(6) * np.pi / 6]
    return np.sqrt(np.mean(np.square(ranges), axis=0).max() / 2)


@pytest.mark.parametrize("seed", range(2))
def test_out_of_phase_with_a_mean(seed):
    mean, sine, cosine = np.random.default_rng(seed).normal(size=(3, 6)) * [[30], [120], [90]]
    mean[:3] += 80
    time = np.radians(np.arange(360))[:, None]
    stress, ratio = as_matrix(mean + np.sin(time) * sine + np.cos(time) * cosine), F / T
    pressure = np.trace(stress, axis1=1, axis2=2) / 3
    root_j2 = radius((stress - pressure[:, None, None] * np.eye(3)).reshape(-1, 9)) / 2**0.5
    values, axes = np.linalg.eigh(stress)
    third, _, first = axes[values[:, 2].argmax()].T
    tilt, tilted = 3 * np.pi / 8 * (1 - ratio**-2), []
    for normal in (np.cos(tilt) * first + side * np.sin(tilt) * third for side in (1, -1)):
        opening = stress @ normal @ normal
        shear = radius(stress @ normal - opening[:, None] * normal)
        tilted.append(np.hypot(opening.max(), ratio * shear))
    expected = {
        "sines": 3**0.5 * root_j2 / (1 - 3 * pressure.mean() / TENSILE),
        "crossland": ratio * root_j2 + (3 - 3**0.5 * ratio) * pressure.max(),
        "papadopoulos": ratio * generalised_shear(stress[::4]) + (3 - 1.5 * ratio) * pressure.max(),
        "carpinteri-spagnoli": max(tilted),
    }
    found = {name: amplitude(criterion(name), Cycle.of(mean, sine, cosine)) for name in expected}
    assert found == pytest.approx(expected, rel=5e-3)


def test_a_criterion_may_work_in_place():
    class InPlace(Criterion):
        def equivalent(self, cycle, life):
            wave = cycle.waves[0]
            wave *= 2
            return von_mises(wave) / 2

    assert amplitude(InPlace(), Cycle.of(0, [0, 0, 400, 0, 0, 0])) == pytest.approx(400)

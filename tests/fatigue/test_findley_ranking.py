"""Findley's closed form, by which points are ranked, against a sweep over Mohr's circle."""

import numpy as np
import pytest

from notchfe.fatigue import Cycle, criterion


@pytest.mark.parametrize("ratio", [0.0, 0.7, -0.4, -3.0])
def test_it_is_the_largest_damage_on_any_plane(ratio):
    curves = {
        "axial_curve": {"strength": 300, "slope": 10},
        "torsion_curve": {"strength": 200, "slope": 10},
    }
    waves = np.random.default_rng(3).normal(0, 100, (40, 6))
    low, _, high = np.linalg.eigvalsh(waves[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]).T[..., None]
    angle = np.linspace(0, np.pi, 20_001)
    normal = (high + low) / 2 + (high - low) / 2 * np.cos(angle)
    shear = (high - low) / 2 * np.sin(angle)
    worst = (2 * 0.5**0.5 * shear + 0.5 * (np.abs(normal) + ratio * normal)).max(axis=1)  # κ = 1.5
    found = criterion("findley").on(curves).severity(Cycle.of(ratio * waves, waves))
    harmful = worst > 1
    assert harmful.sum() > 30
    assert found[harmful] == pytest.approx(
        10 * np.log(worst[harmful] / 300) - np.log(2e6), abs=1e-5
    )

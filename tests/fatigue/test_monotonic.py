"""More load never gives more life. Where a published method breaks that, its result warns."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import notchfe
from notchfe.fatigue._methods import METHODS

GEOMETRIES = [
    {"shape": "groove", "diameter": 15, "net_diameter": 9.5, "radius": 1.5},
    {"shape": "shoulder", "diameter": 14, "net_diameter": 10, "radius": 0.7, "bore": 4},
]
MATERIAL = {"name": "s355", "estimate": "uniform-material-law"}
share = st.sampled_from([0, 0.2, 0.6, 1])
mixes = st.tuples(share, share, share).filter(any)


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=5)
@given(st.sampled_from(GEOMETRIES), mixes, st.sampled_from([-1, -0.5, 0]), st.sampled_from([0, 90]))
def test_scaling_a_load_up_never_lengthens_the_life(method, geometry, mix, ratio, phase):
    keys = ("axial_stress", "bending_stress", "torsion_stress")
    unit = np.divide(mix, np.hypot(mix[0] + mix[1], 3**0.5 * mix[2]))
    common = {"ratio": ratio, "phase": 0 if method == "sed" else phase}
    rows = [
        dict(zip(keys, size * unit, strict=True)) | common for size in np.geomspace(40, 350, 12)
    ]
    case = {"geometry": geometry, "material": MATERIAL, "load": rows, "method": {"name": method}}
    results = notchfe.run(case).results
    lives = np.array([result.life or np.inf for result in results])
    assert lives[-1] < lives[0]
    for result, life, shortest in zip(results, lives, np.minimum.accumulate(lives), strict=True):
        assert life <= 1.001 * shortest or "life_at_lower_load" in result.details

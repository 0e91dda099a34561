"""The path below a hot spot, where its normal leaves the part."""

import numpy as np
import pytest

import notchfe
from notchfe.fatigue._local.depth import paths_below


@pytest.fixture(scope="module")
def tube():
    return notchfe.solve({"shape": "plain", "diameter": 20, "bore": 16}).field(["axial"])


def test_a_grazing_path_is_tilted_to_the_chord_of_its_length(tube):
    """From the surface of a circle of radius R, a chord of length L lies asin(L/2R) inwards."""
    start, along = np.array([[10.0, 0, 0]]), np.array([[0, 1.0, 0]])
    (normal,), (length,) = paths_below(tube, start, along, np.array([5.0]), 20)
    assert length == 5
    assert normal[2] == pytest.approx(0, abs=1e-12)
    assert 0 <= np.degrees(np.arcsin(normal[0]) - np.arcsin(5 / 20)) < 2.5


@pytest.mark.parametrize("reach", [1.5, 2.2, 4.0])
def test_a_path_across_a_wall_keeps_its_normal_and_ends_at_the_bore(tube, reach):
    outward = np.array([[0.6, 0.8, 0]])
    normals, lengths = paths_below(tube, 10 * outward, outward, np.array([reach]), 20)
    assert (normals == outward).all()
    assert lengths == pytest.approx([min(reach, 2)], abs=0.01)

"""The whole part, its S-N curve and the sketch of a long shaft."""

from itertools import combinations

import numpy as np
import pytest
from helpers import GROOVE
from matplotlib.figure import Figure
from matplotlib.text import Text

import notchfe
from notchfe.plots._skin import normals_of

CASE = {"geometry": GROOVE, "material": {"name": "en3b"}, "load": [{"bending_stress": 330}]}


@pytest.mark.parametrize("solver", ["axisymmetric", "3d"])
def test_the_skin_of_a_bent_bar_faces_outward_and_has_beam_theory_s_stress(solver):
    case = CASE | {"geometry": {"shape": "plain", "diameter": 10}, "mesh": {"solver": solver}}
    skin = notchfe.run(case)._closeup._scene.skin
    corners = skin.points[skin.triangles]
    wall = (np.hypot(corners[..., 0], corners[..., 1]) > 4.98).all(axis=1)
    wall &= np.ptp(corners[..., 2], axis=1) > 1e-6
    assert wall.sum() > 500
    assert (np.vecdot(normals_of(corners[wall])[:, :2], corners[wall, 0, :2]) > 4.5).all()
    nodes = np.unique(skin.triangles[wall])
    assert skin.values[nodes] == pytest.approx(330 * np.abs(skin.points[nodes, 0]) / 5, abs=5)


def test_the_s_n_picture_passes_through_the_run_s_own_lives():
    run = notchfe.run(CASE)
    ax, (result,) = run.plot("sn-curve", Figure().subplots()), run.results
    lines = {line.get_label(): line.get_xydata() for line in ax.lines}
    for label, life in (("auto: median", result.life), ("design life", result.design_life)):
        lives, loads = lines[label].T
        assert lives[np.isclose(loads, 330)] == pytest.approx([life])
        assert len(lives) > 8 and (np.diff(lives) < 0).all()
    assert lines["working point"][0] == pytest.approx([result.design_life, 330])
    assert "90% interval" in ax.get_legend_handles_labels()[1]


def test_no_two_texts_overlap_in_the_sketch_of_a_570_mm_shaft():
    lengths = [60, 12, 95, 8, 150, 6, 70, 19, 150]
    shaft = notchfe.shapes.Stepped(
        diameters=[30, 35, 40, 50, 44, 52, 42, 36, 30], segment_lengths=lengths, radii=1.5
    )
    figure = Figure(figsize=(10, 3), layout="constrained")
    notchfe.plots.draw_sketch(ax := figure.subplots(), shaft)
    figure.draw_without_rendering()
    boxes = [Text.get_window_extent(text) for text in ax.texts if text.get_text()]
    assert sum(lengths) == 570 and len(boxes) == 17
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))

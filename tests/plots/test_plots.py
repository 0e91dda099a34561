"""The public pictures show the numbers that they are given."""

import numpy as np
import pytest
from helpers import GROOVE
from matplotlib.figure import Figure

import notchfe
from notchfe import fields, plots


def test_contours_span_a_signed_measure_and_mark_its_peak():
    ax, part = Figure().subplots(), notchfe.solve(GROOVE)
    plots.draw_stress(ax, part, {"axial": 100}, lambda s: s[:, 2] - 100, "above nominal")
    levels = ax.collections[0].levels
    assert (levels[0], levels[-1]) == pytest.approx((-100, 77.6), abs=2.5)
    assert ax.lines[0].get_xydata()[0] == pytest.approx([0, 2.5], abs=1e-6)


def test_the_mesh_and_the_depth_profile_start_at_the_root():
    (left, right), part = Figure().subplots(1, 2), notchfe.solve(GROOVE)
    plots.draw_mesh(left, part)
    assert left.lines[0].get_xydata()[0] == pytest.approx([0, 2.5], abs=1e-6)
    profile = fields.depth_profile(part.field("axial"), np.linspace(0, 1, 5))
    plots.draw_depth(right, profile.depths, 100 * profile.stress[0])
    assert [line.get_ydata()[0] for line in right.lines] == pytest.approx([177.6, 160.9], 3e-3)

"""Pictures. Each function draws on the matplotlib Axes that it is given first."""

from notchfe.plots._contours import draw_mesh, draw_stress
from notchfe.plots._depth import draw_depth
from notchfe.plots._hysteresis import draw_loop
from notchfe.plots._plastic import draw_plastic_loop, draw_plastic_zone
from notchfe.plots._scatter import draw_scatter
from notchfe.plots._sketch import draw_sketch
from notchfe.plots._sn_plot import draw_sn

__all__ = [
    "draw_depth",
    "draw_loop",
    "draw_mesh",
    "draw_plastic_loop",
    "draw_plastic_zone",
    "draw_scatter",
    "draw_sketch",
    "draw_sn",
    "draw_stress",
]

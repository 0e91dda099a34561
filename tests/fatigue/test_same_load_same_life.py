"""A result depends on the loads: not on their form, the frame or rounding."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from notchfe._analysis.predict import predict
from notchfe._mesh.settings import MeshSettings
from notchfe._solver.parts import build_part
from notchfe.fatigue._loading import Blocks, Cycles, History
from notchfe.fatigue._local.criteria import CRITERIA
from notchfe.fatigue._methods import builtin_method
from notchfe.fields._interface import Part, Surface
from notchfe.fields._tensors import rotate
from notchfe.materials._material import read_material
from notchfe.shapes import Groove, Plain, Shoulder, Stepped

SHAPES = {
    "plain": Plain(diameter=10),
    "groove": Groove(diameter=8, net_diameter=5, radius=1.25, angle=60),
    "shoulder": Shoulder(diameter=30, net_diameter=25, radius=1.5),
    "twins": Stepped(diameters=[20, 26, 20], segment_lengths=[40, 40, 40], radii=1.5),
}
STRAIN = [
    {"criterion": criterion, "sequence": sequence}
    for criterion in ("von-mises", "swt", "fatemi-socie")
    for sequence in ("distance-first", "plane-first")[: 1 + (criterion != "von-mises")]
]
WITH_HISTORIES = [
    ("auto", {}),
    ("mwcm-nominal", {}),
    ("gradient", {}),
    *(("tcd", {"criterion": name}) for name in CRITERIA),
    *(("local-strain", options) for options in STRAIN),
    ("local-strain", {"site": "principal"}),
]
METHODS = [*WITH_HISTORIES, ("sed", {}), ("critical-volume", {})]
TIME = np.radians(np.arange(720))  # two cycles


def names(methods):
    return ["-".join([name, *options.values()]) for name, options in methods]


@cache
def solved(shape):
    return build_part(SHAPES[shape], MeshSettings(), 0.3)


def material(rng):
    strength, length = rng.uniform(220, 300), rng.uniform(0.1, 0.3)
    law = {"coefficient": 8 * length, "exponent": -0.15}
    return read_material(
        {
            "name": "s355",
            "tensile_strength": 1100,
            "estimate": "uniform-material-law",
            "axial_curve": {"strength": strength, "slope": rng.uniform(7, 12)},
            "torsion_curve": {"strength": strength * rng.uniform(0.55, 0.7), "slope": 12},
            "mean_stress_sensitivity": rng.uniform(0, 1),
            "critical_distance": law if rng.random() < 0.3 else length,
        }
    )


def method(name, options, rng):
    if name in ("tcd", "local-strain"):
        paths = 3 if options.get("sequence") == "plane-first" else 5
        variant = ("peak", "point", "line", "area", "volume")[rng.integers(paths)]
        options = {"variant": variant, **options}
    if name in ("tcd", "gradient", "mwcm-nominal"):
        options = {"below_knee": "same-slope", **options}
    limit = {} if name == "auto" else {"threshold_life": 1e12 if name == "sed" else 1e30}
    return builtin_method(name).model_validate(options | limit)


def run(chosen, part, steel, loading):
    return predict(chosen, part, steel, loading, None)[0]


def row(channels, sine, cosine=0.0, mean=0.0):
    parts = (np.broadcast_to(x, (1, len(channels))) * 1.0 for x in (mean, sine, cosine))
    return Cycles(channels, *parts, ("row",))


def sampled(one):
    samples = one.mean + np.sin(TIME)[:, None] * one.sine + np.cos(TIME)[:, None] * one.cosine
    return History(one.channels, samples, "history")


@pytest.mark.parametrize("phase", ["in phase", "out of phase"])
@pytest.mark.parametrize("number", range(len(WITH_HISTORIES)), ids=names(WITH_HISTORIES))
def test_a_sine_history_and_one_block_equal_their_load_row(number, phase, seed=0):
    rng = np.random.default_rng([seed, number, len(phase)])
    chosen, steel = method(*WITH_HISTORIES[number], rng), material(rng)
    part = solved(rng.choice(["groove", "shoulder"]))
    channels = ("bending" if rng.random() < 0.15 else "axial", "torsion")
    (normal, shear), lag = rng.uniform(100, 220, 2), rng.uniform(0.3, 2.8) * (phase != "in phase")
    sine, cosine = [normal, shear * np.cos(lag)], [0, shear * np.sin(lag)]
    one = row(channels, sine, cosine, rng.uniform(-60, 100, 2))
    expected = run(chosen, part, steel, one)
    for loading, cycles in ((sampled(one), 2), (Blocks(one, np.array([7.0]), "blocks"), 7)):
        found = run(chosen, part, steel, loading)
        assert found.life * cycles == pytest.approx(expected.life, rel=2e-3)
        assert found.hot_spot == expected.hot_spot


class Disturbed(Part):
    """A part turned about its axis, with noise of the size of rounding in its stresses."""

    def __init__(self, part, angle, rng):
        self.section, self.notch, self.solver = part.section, part.notch, part.solver
        self.part, self.rng, self.turn = part, rng, Rotation.from_euler("z", angle).as_matrix()

    def field(self, channels, resolve=None):
        return DisturbedField(self.part.field(channels, resolve), self.turn, self.rng)

    def kt_error(self, channel):
        return None


class DisturbedField:
    def __init__(self, field, turn, rng):
        self.field, self.turn, self.rng, skin = field, turn, rng, field.surface()
        self.channels, self.dofs, self.extent = field.channels, field.dofs, field.extent
        self.skin = Surface(skin.points @ turn.T, skin.normals @ turn.T, self.noisy(skin.stress))
        self.grid = field.grid

    def noisy(self, stress):
        return rotate(stress, self.turn) + 1e-13 * self.rng.normal(size=stress.shape)

    def surface(self):
        return self.skin

    def volume(self, *args):
        volume = self.field.volume(*args)
        return replace(volume, points=volume.points @ self.turn.T, stress=self.noisy(volume.stress))

    def contains(self, points):
        return self.field.contains(points @ self.turn)

    def stress_at(self, points):
        return self.noisy(self.field.stress_at(points @ self.turn))


def nudged(loading, rng):
    def nudge(values):
        return values * (1 + 1e-13 * rng.normal(size=values.shape))

    if isinstance(loading, History):
        return replace(loading, samples=nudge(loading.samples + 1) - 1)
    return replace(loading, **{k: nudge(getattr(loading, k)) for k in ("mean", "sine", "cosine")})


def history(channels, *columns):
    return History(channels, np.column_stack(columns) * 1.0, "history")


PAIR, TURNING = ("axial", "torsion"), ("bending", "cross_bending")
LEVELS = np.random.default_rng(0).integers(-2, 3, (2, 60))  # full of equal peaks and of rests
IN_PHASE = {
    "torsion": row(("torsion",), 220),
    "tension": row(("axial",), 330, mean=50),
    "bending": row(("bending",), 330),
    "steady torque": row(PAIR, [330, 0], mean=[0, 80]),
}
DEGENERATE = IN_PHASE | {
    "level shear": row(PAIR, [320, 0], [0, 160]),
    "level von Mises": sampled(row(PAIR, [320, 0], [0, 320 / 3**0.5], [40, 30])),
    "rotating bending": sampled(row(TURNING, [330, 0], [0, 330])),
    "box": history(PAIR, [300, 300, -300, -300], [150, -150, -150, 150]),
    "cross": history(PAIR, 3**0.5 * np.r_[200, -200, 0, 0, 0, 0], [0, 0, 0, 200, -200, 0]),
    "equal peaks": history(PAIR, 160 * LEVELS[0], 90 * LEVELS[1]),
}


def check_rounding_decides_nothing(number, shape, load, rng):
    chosen, steel, loading = method(*METHODS[number], rng), material(rng), DEGENERATE[load]
    expected = run(chosen, solved(shape), steel, loading)
    found = run(chosen, Disturbed(solved(shape), 0.0, rng), steel, nudged(loading, rng))
    assert found.life == pytest.approx(expected.life, rel=1e-5)
    assert (found.hot_spot, found.warnings) == (expected.hot_spot, expected.warnings)
    for key in ("plane_normal", "angle", "cycles_per_repeat"):
        assert found.details.get(key) == pytest.approx(expected.details.get(key), abs=2e-3)
    places = ([s["place"] for s in one.details.get("hot_spots", [])] for one in (found, expected))
    assert next(places) == next(places)
    turned = run(chosen, Disturbed(solved(shape), rng.uniform(0, 6), rng), steel, loading)
    assert turned.life == pytest.approx(expected.life, rel=2e-3)


@pytest.mark.parametrize("number", range(len(METHODS)), ids=names(METHODS))
def test_neither_rounding_nor_the_frame_decides_a_result(number):
    rng = np.random.default_rng(number)
    loads = [
        n for n in (DEGENERATE if number < len(WITH_HISTORIES) else IN_PHASE) if "bend" not in n
    ]
    for shape in ("plain", "groove"):
        check_rounding_decides_nothing(number, shape, rng.choice(loads), rng)


@pytest.mark.parametrize(
    "name", ["auto", "mwcm-nominal", "gradient", "local-strain-fatemi-socie-plane-first"]
)
@pytest.mark.parametrize("load", ["bending", "rotating bending"])
def test_nor_on_a_bent_bar_whose_sides_are_equal(name, load):
    check_rounding_decides_nothing(
        names(METHODS).index(name), "plain", load, np.random.default_rng(0)
    )


def test_equal_notches_keep_their_rank():
    check_rounding_decides_nothing(0, "twins", "torsion", np.random.default_rng(0))

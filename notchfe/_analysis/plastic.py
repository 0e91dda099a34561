"""What a run needs of a plastic solve beyond the life: the cycle, and the loads that it took."""

from dataclasses import replace

import numpy as np

from notchfe.fatigue._loading import Cycles, Loading
from notchfe.fatigue._method import Method
from notchfe.fatigue._methods import builtin_method
from notchfe.fields._interface import Part, PlasticCycle
from notchfe.fields._plastic import GAUGED, PlasticLoad, carried
from notchfe.materials._material import Material


def is_plastic(method: Method) -> bool:
    """Tell whether a method solves plastic fields."""
    own = dict(method).get("plasticity") == "fe"
    return own and isinstance(method, builtin_method("local-strain"))


def plastic_rows(
    method: Method, part: Part, material: Material, loading: Loading
) -> list[tuple[PlasticLoad, PlasticCycle]]:
    """Return each row's load and settled cycle, for a method that `is_plastic`."""
    from notchfe.fatigue._strain.settled import settled_cycles  # only this method needs it

    options = dict(method)
    return list(
        settled_cycles(part, material, loading, options["waveform"], options["gauge_length"])
    )


def as_stresses(method: Method, part: Part, material: Material, loading: Loading) -> Loading:
    """Replace gauge strains by the nominal stresses of the force and torque that they take."""
    if not (is_plastic(method) and set(loading.channels) & set(GAUGED.values())):
        return loading
    rows = plastic_rows(method, part, material, loading)
    assert isinstance(loading, Cycles)
    used = np.array([bool({*pair} & {*loading.channels}) for pair in GAUGED.items()])
    mean, sine, cosine = np.stack([carried(cycle.loads, load) for load, cycle in rows], 1)[
        ..., used
    ]
    channels = tuple(np.array(list(GAUGED))[used].tolist())
    return replace(loading, channels=channels, mean=mean, sine=sine, cosine=cosine)

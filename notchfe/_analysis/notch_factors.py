"""The Kt and Kf that stand beside a life, whichever method gave it."""

from collections.abc import Mapping
from math import hypot, sqrt
from typing import Any

from notchfe.fatigue._prediction import Prediction

# The details in which methods state the elastic amplitude that they count, the plainest first.
_FELT = ("effective_stress", "elastic_stress_amplitude")


def main_load(loads: Mapping[str, float]) -> str | None:
    """Return the load with the largest von Mises amplitude: axial, torsion or bending."""
    bending = (loads.get(f"{kind}bending_stress", 0.0) for kind in ("", "cross_", "rotating_"))
    sizes = {
        "bending": hypot(*bending),
        "axial": loads.get("axial_stress", 0.0),
        "torsion": sqrt(3) * loads.get("torsion_stress", 0.0),
    }
    return max(sizes, key=sizes.__getitem__) if any(sizes.values()) else None


def notch_factors(
    found: Prediction, nominal: float, loads: Mapping[str, float], measured: bool
) -> dict[str, Any]:
    """Return `kt` and `kf`: the peak, and the amplitude that the method counts, ÷ the nominal one.

    A nominal method states its own factors, and those of the main load are taken. An equivalent
    stress gives a Kf only without a mean, which it would hold too. A sharp corner has neither,
    and a joint whose factor is `measured` has no Kt.
    """
    details, load = found.details, main_load(loads)
    spots = details.get("hot_spots")
    if not (nominal and load) or (spots and spots[0]["singular"]):
        return {}

    def stated(key: str) -> float | None:
        value = details.get(f"{key}_{load}", details.get(key))
        value = value.get(load) if isinstance(value, Mapping) else value
        return float(value) if isinstance(value, int | float) else None

    steady = any(key.endswith("_mean") for key in loads)
    felt = next(filter(None, map(stated, (*_FELT, *["equivalent_stress"] * (not steady)))), None)
    kt = found.peak_stress / nominal if found.peak_stress else stated("kt")
    kt = None if measured else kt
    return {"kt": kt, "kf": felt / nominal if felt else stated("kf") or stated("notch_factor")}

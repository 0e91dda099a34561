"""The building blocks of a fatigue life. Each works alone, on arrays of stresses in MPa.

Derive from `Criterion` to say what is damaging at a point, or from `Method` for a whole method.
"""

from notchfe.fatigue._arrays.by_name import criterion, method
from notchfe.fatigue._arrays.calibration import (
    fit_distance_law,
    fit_volume_law,
    lives_by_distance,
    volume_curve,
)
from notchfe.fatigue._arrays.curves import (
    fit_basquin,
    fit_kohout_vechet,
    fit_strain_life,
    miner_sum,
    rainflow,
    score,
    strain_life,
    survival_curve,
)
from notchfe.fatigue._arrays.notches import (
    effective_stress,
    el_haddad,
    notch_factor,
    notch_response,
    notched_curve,
    profile_stress,
)
from notchfe.fatigue._loading import Blocks, Cycles, History
from notchfe.fatigue._local.criteria import Criterion
from notchfe.fatigue._local.criteria.stresses import critical_plane, invariants
from notchfe.fatigue._method import Method
from notchfe.fatigue._multiaxial.cycle import Cycle
from notchfe.fatigue._notch_curve.trial import AutoModel
from notchfe.fatigue._prediction import Prediction
from notchfe.fatigue._stressed_volume import stressed_volume

__all__ = [
    "AutoModel",
    "Blocks",
    "Criterion",
    "Cycle",
    "Cycles",
    "History",
    "Method",
    "Prediction",
    "criterion",
    "critical_plane",
    "effective_stress",
    "el_haddad",
    "fit_basquin",
    "fit_distance_law",
    "fit_kohout_vechet",
    "fit_strain_life",
    "fit_volume_law",
    "invariants",
    "lives_by_distance",
    "method",
    "miner_sum",
    "notch_factor",
    "notch_response",
    "notched_curve",
    "profile_stress",
    "rainflow",
    "score",
    "strain_life",
    "stressed_volume",
    "survival_curve",
    "volume_curve",
]

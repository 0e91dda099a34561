"""The building blocks of a fatigue life. Each works alone, on arrays of stresses in MPa.

Derive from `Criterion` to say what is damaging at a point, or from `Method` for a whole method.
"""

from notchfe.fatigue._loading import Blocks, Cycles, History
from notchfe.fatigue._local.criteria import Criterion
from notchfe.fatigue._local.criteria import chosen_criterion as criterion
from notchfe.fatigue._local.criteria.stresses import critical_plane, invariants
from notchfe.fatigue._method import Method
from notchfe.fatigue._multiaxial.cycle import Cycle
from notchfe.fatigue._prediction import Prediction

__all__ = [
    "Blocks",
    "Criterion",
    "Cycle",
    "Cycles",
    "History",
    "Method",
    "Prediction",
    "criterion",
    "critical_plane",
    "invariants",
]

"""Chaboche's kinematic hardening, and its fit to a cyclic stress-strain curve."""

from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from notchfe._io.schema import Number, Schema, Strength, Stress

LARGEST_STRAIN = 0.1  # plastic; the fit ends here, and so does the theory of small strains
_SHARE = 0.05  # the fit starts where the plastic strain is this share of the elastic strain
_QUICK = 3e-4  # a backstress saturates at once if 1/γ is less than this plastic strain
_SPACING = 3.5  # the largest ratio of one rate to the next


class Chaboche(Schema):
    """A von Mises surface whose centre is Σ α, with dα = ⅔ C dε_p − γ α dp (Chaboche 1986).

    The constants are those of the cyclically stable material. A rate of zero is linear hardening.
    """

    yield_stress: Strength  # the radius of the surface, in MPa
    moduli: Annotated[tuple[Annotated[Stress, Field(gt=0)], ...], Field(max_length=12)]  # C, MPa
    rates: tuple[Annotated[Number, Field(ge=0, le=1e7)], ...]  # γ

    @model_validator(mode="after")
    def _paired(self) -> Self:
        if not 0 < len(self.moduli) == len(self.rates):
            raise ValueError(
                "each backstress needs one of moduli (C, in MPa) and one of rates (γ). Give two "
                "lists of the same length, such as moduli = [60000, 2000] and rates = [400, 0]."
            )
        return self


def loop_tips(strain: NDArray[Any], rates: NDArray[Any]) -> NDArray[Any]:
    """Return each backstress ÷ C, tanh(γ ε_p)/γ, at the tip of a settled symmetric loop."""
    rates = np.maximum(rates, 1e-9)
    return np.tanh(strain[..., None] * rates) / rates


def fit_chaboche(modulus: float, strength: float, exponent: float, mean: bool = False) -> Chaboche:
    """Put the tips of the settled loops on σ = K′ ε_p^n′, by least squares in the relative stress.

    The rates are a geometric series and zero, which leaves a linear problem. Under a `mean` load
    the slightest cyclic flow would relax the mean stress in full, which metals do not. So the
    backstresses that saturate at once then count towards the yield stress.
    """
    from scipy.optimize import nnls

    start = np.clip(np.log(_SHARE * strength / modulus) / (1 - exponent), *np.log([1e-5, 1e-3]))
    span = np.log(LARGEST_STRAIN / 2) - start
    rates = np.exp(-start - np.linspace(0, span, 1 + int(np.ceil(span / np.log(_SPACING)))))
    rates, strain = np.r_[rates, 0.0], np.geomspace(np.exp(start) / 2, LARGEST_STRAIN, 200)
    stress = strength * strain**exponent
    least = stress[0] / 4  # of the yield stress, which the fit of a steep curve would put at zero
    terms = np.column_stack([np.ones_like(strain), loop_tips(strain, rates)]) / stress[:, None]
    found = nnls(terms / terms.max(axis=0), 1 - least / stress)[0] / terms.max(axis=0)
    moduli, quick = found[1:], mean & (rates * _QUICK > 1)
    radius, used = least + found[0] + (moduli[quick] / rates[quick]).sum(), (moduli > 0) & ~quick
    return Chaboche(yield_stress=radius, moduli=moduli[used].tolist(), rates=rates[used].tolist())

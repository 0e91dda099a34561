"""The state of a part's surface: the [surface] table."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from notchfe._io.schema import Number, Schema
from notchfe._io.units import convert

# Rz in µm. DIN 743 has 1 for its specimens and 200 for mill scale; the others are assumed, at the
# rough end of what each process gives.
ROUGHNESS = {
    "polished": 1.0,
    "ground": 6.3,
    "machined": 25.0,
    "cold-drawn": 25.0,
    "hot-rolled": 200.0,
    "forged": 200.0,
}
_SYNONYMS = {
    "turned": "machined",
    "milled": "machined",
    "as-forged": "forged",
    "carburised": "case-hardened",
    "carburized": "case-hardened",
}


def _spelling(word: Any) -> Any:
    if not isinstance(word, str):
        return word
    joined = "-".join(word.lower().replace("_", " ").split())
    return _SYNONYMS.get(joined, joined)


def _roughness(value: Any) -> float:
    """A bare number is in µm, and a length may carry its own unit."""
    has_unit = isinstance(value, str) and value.strip()[-1:].isalpha()
    rz = 1e3 * convert(value, "mm") if has_unit else convert(value, "")
    if not 0.05 <= rz <= 1000:
        raise ValueError(
            f"must be Rz in µm, from 0.05 to 1000, not {rz:g}. A ground seat has about 6.3. "
            "Rz is 4 to 7 times Ra."
        )
    return rz


Roughness = Annotated[float, BeforeValidator(_roughness)]
_Name = Literal["polished", "ground", "machined", "cold-drawn", "hot-rolled", "forged"]
_Treatment = Literal[
    "none",
    "nitrided",
    "case-hardened",
    "carbonitrided",
    "induction-hardened",
    "flame-hardened",
    "rolled",
    "shot-peened",
]


class Finish(Schema):
    """A surface: its `roughness` Rz in µm or a named `finish`, a `treatment`, and a `factor`."""

    roughness: Roughness | None = None
    finish: Annotated[_Name, BeforeValidator(_spelling)] | None = None
    treatment: Annotated[_Treatment, BeforeValidator(_spelling)] = "none"
    factor: Annotated[Number, Field(ge=0.05, le=3)] = 1.0  # on the fatigue strength

    @model_validator(mode="after")
    def _one_roughness(self) -> Self:
        if self.roughness and self.finish:
            raise ValueError("roughness and finish say the same thing. Keep one of them.")
        return self

    @property
    def rz(self) -> float | None:
        """The roughness in µm, if it is stated in either way."""
        return ROUGHNESS[self.finish] if self.finish else self.roughness

    @property
    def hard_case(self) -> bool:
        """Whether the treatment leaves a layer too hard to yield."""
        return self.treatment not in ("none", "rolled", "shot-peened")

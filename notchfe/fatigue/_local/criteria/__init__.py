"""The multiaxial fatigue criteria, and the `criterion` option that chooses one."""

from copy import copy
from inspect import isclass
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator

from notchfe._errors import InputError
from notchfe.fatigue._local.criteria.base import Ceiling, Criterion, Measure
from notchfe.fatigue._local.criteria.carpinteri_spagnoli import CarpinteriSpagnoli
from notchfe.fatigue._local.criteria.critical_planes import (
    FatemiSocie,
    Findley,
    Mwcm,
    SmithWatsonTopper,
)
from notchfe.fatigue._local.criteria.crossland import Crossland
from notchfe.fatigue._local.criteria.dang_van import DangVan, DangVanInstantaneous
from notchfe.fatigue._local.criteria.goodman import MansonMcKnight, Principal, VonMises
from notchfe.fatigue._local.criteria.papadopoulos import Papadopoulos
from notchfe.fatigue._local.criteria.sines import Sines
from notchfe.fatigue._plugins import installed

__all__ = ["CRITERIA", "Ceiling", "Criterion", "CriterionChoice", "Measure", "VonMises"]

CRITERIA: dict[str, type[Criterion]] = {
    kind.name: kind
    for kind in (
        Principal,
        VonMises,
        MansonMcKnight,
        DangVan,
        DangVanInstantaneous,
        Findley,
        Mwcm,
        FatemiSocie,
        SmithWatsonTopper,
        Sines,
        Crossland,
        Papadopoulos,
        CarpinteriSpagnoli,
    )
}


def chosen_criterion(choice: Any) -> Criterion:
    """Take a built-in name, an entry point of `notchfe.criteria`, a subclass or an instance."""
    if isinstance(choice, str) and choice not in CRITERIA:
        try:
            found = installed("notchfe.criteria", choice, Criterion, CRITERIA, "")  # type: ignore[type-abstract]
        except InputError as error:  # the schema names the place
            raise ValueError(str(error).removeprefix(": ")) from error
        criterion = copy(chosen_criterion(found))
        vars(criterion).update(name=choice)  # so that a result's options can be run again
        return criterion
    choice = CRITERIA[choice] if isinstance(choice, str) else choice
    if isclass(choice) and issubclass(choice, Criterion):
        try:
            choice = choice()
        except Exception as error:
            raise ValueError(
                f"cannot make the criterion '{choice.name}': {error!r}. It needs a method "
                "equivalent(self, cycle, life); if it takes arguments, pass an instance."
            ) from error
    if not isinstance(choice, Criterion):
        raise ValueError(
            f"must be a name, such as 'mwcm', or a notchfe.fatigue.Criterion, not {choice!r}."
        )
    return choice


CriterionChoice = Annotated[
    Criterion, PlainValidator(chosen_criterion), PlainSerializer(lambda criterion: criterion.name)
]

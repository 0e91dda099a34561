"""Checks of the arguments of public functions. Each names the argument that is wrong."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

import numpy as np

from notchfe._errors import InputError, suggest
from notchfe.fields._tensors import Array
from notchfe.materials._material import Material, read_material

MaterialLike = Material | Mapping[str, Any] | str
Sign = Literal["finite", "zero or more", "above zero"]


def numbers(value: Any, name: str, sign: Sign = "finite") -> Array:
    """Return a number, or a list or an array of them, as finite floats."""
    try:
        if np.iscomplexobj(value):
            raise TypeError
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be real numbers, not {value!r:.60}.") from None
    if not (good := np.isfinite(array)).all():
        raise InputError(f"{name} must be finite, not {array[~good][0]}. Fill or drop the gaps.")
    if sign != "finite" and not (good := array > 0 if sign == "above zero" else array >= 0).all():
        raise InputError(f"{name} must be {sign}, not {array[~good][0]:g}.")
    return array


def number(value: Any, name: str, sign: Sign = "above zero") -> float:
    if (array := numbers(value, name, sign)).ndim:
        raise InputError(f"{name} must be one number, not an array of shape {array.shape}.")
    return float(array)


def columns(least: int, **named: Any) -> list[Array]:
    """Return equally long lists of at least `least` positive numbers."""
    found = [numbers(value, name, "above zero") for name, value in named.items()]
    if any(x.ndim != 1 or len(x) != len(found[0]) or len(x) < least for x in found):
        shapes = " and ".join(str(x.shape) for x in found)
        raise InputError(
            f"{' and '.join(named)} must be lists of one length, at least {least}, not {shapes}."
        )
    return found


def together(**named: Array) -> tuple[Array, ...]:
    """Broadcast arrays against each other."""
    try:
        return tuple(np.broadcast_arrays(*named.values()))
    except ValueError:
        shapes = " and ".join(f"{name} {x.shape}" for name, x in named.items())
        raise InputError(f"The shapes of {shapes} do not go together.") from None


def one_of(value: Any, name: str, choices: Iterable[str]) -> None:
    if value not in (choices := list(choices)):
        raise InputError(f"No {name} {value!r}. {suggest(str(value), choices)}")


def of_kind(value: Any, name: str, kind: type) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{name} must be of the class {kind.__name__}, not {value!r:.60}.")


def as_material(material: MaterialLike) -> Material:
    """Take a Material, a [material] table, or the name of a built-in one."""
    if isinstance(material, Material):
        return material
    return read_material({"name": material} if isinstance(material, str) else material)

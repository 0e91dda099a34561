"""The base of every table in a case file, its quantity types, and its error messages."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    model_validator,
)

from notchfe._errors import InputError, suggest
from notchfe._io.units import convert

# TOML gives a later line to the table above it.
_TOP_LEVEL = ("loads", "history", "spectrum", "load_factor")


if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)


class _BuiltByKeys(ModelMetaclass):
    """Sends `Groove(...)` to `from_keys`. Unlike __init__, this does not run inside validation."""

    def __call__(cls: Any, /, **keys: Any) -> Any:
        return cls.from_keys(keys)


class Schema(BaseModel, metaclass=_BuiltByKeys):
    """A frozen table that refuses unknown keys, NaN and infinity."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def from_keys(cls, keys: Mapping[str, Any]) -> Any:
        """Build the object as calling its class does, or raise InputError."""
        return parse(cls, keys, cls.__name__)

    def as_table(self) -> dict[str, Any]:
        """Return the keys that were given."""
        return {key: value for key, value in self if key in self.model_fields_set}

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        if isinstance(data, Mapping):
            for key in data.keys() - cls.model_fields.keys():
                if key in _TOP_LEVEL:
                    raise ValueError(
                        f"'{key}' belongs at the top, above the first [table]. Move it."
                    )
                raise ValueError(f"unknown key '{key}'. {suggest(str(key), cls.model_fields)}")
        return data


def in_unit(unit: str) -> BeforeValidator:
    """Accept a number in `unit`, or text with a unit of its own such as "210 GPa"."""
    return BeforeValidator(lambda value: convert(value, unit))


def listed(value: Any) -> Any:
    """Let one value stand for a list of one."""
    return value if isinstance(value, list | tuple) else [value]


def _beside_case(path: Path, info: ValidationInfo) -> Path:
    folder = (info.context or {}).get("folder", Path.cwd())
    return Path(folder, Path(str(path).replace("\\", "/")).expanduser())


Number = Annotated[float, in_unit("")]
Positive = Annotated[Number, Field(gt=0)]
Length = Annotated[float, in_unit("mm"), Field(gt=0)]
LengthOrZero = Annotated[float, in_unit("mm"), Field(ge=0)]
Stress = Annotated[float, in_unit("MPa")]
Strength = Annotated[Stress, Field(gt=0)]
Force = Annotated[float, in_unit("N")]
Moment = Annotated[float, in_unit("N*m")]
Angle = Annotated[float, in_unit("degree")]
ThresholdLife = Annotated[Number, Field(ge=1e4, le=1e30)]  # beyond it, no failure is predicted
FilePath = Annotated[Path, AfterValidator(_beside_case)]

T = TypeVar("T", bound=BaseModel)


def parse(schema: type[T], data: Any, where: str, folder: Path | None = None) -> T:
    """Validate `data`. `where` names the file and table in the error; paths start at `folder`."""
    try:
        return schema.model_validate(data, context={"folder": folder or Path.cwd()})
    except ValidationError as error:
        raise InputError(_describe(error, where)) from None


def _describe(error: ValidationError, where: str) -> str:
    first = error.errors(include_url=False)[0]
    key = ".".join(str(part) for part in first["loc"] if "[" not in str(part))
    if first["type"] == "missing":
        return f"{where}: '{key}' is missing. Add it."
    if first["type"] == "value_error":
        reason = str(first["ctx"]["error"])
    elif first["type"] in ("model_type", "dict_type"):
        reason = f"must be a table of keys, not {first['input']!r}."
    else:
        reason = f"{first['msg'].replace('Input should', 'must')}, not {first['input']!r}."
    return f"{where} {key}: {reason}" if key else f"{where}: {reason}"

"""What a fatigue method is. The built-in ones and a user's own have the same form."""

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

from notchfe._io.schema import Schema
from notchfe.fatigue._loading import Loading
from notchfe.fatigue._prediction import Prediction
from notchfe.fields._interface import Part
from notchfe.materials._material import Material

Build = Callable[[Mapping[str, Any], str], Part]  # a geometry table, and how a message names it


class Method(Schema):
    """A way from a part's stresses to its life. Derive from it, and write `predict`.

    Annotated class attributes, such as `weight: float = 0.3`, are the method's options: they are
    checked, recorded in the results, and can be set or swept as `method.weight`.
    """

    name: ClassVar[str]  # in results and messages; by default that of the class
    takes_histories: ClassVar[bool] = False  # whether `loading` may be a History or Blocks

    def __init_subclass__(cls, **keys: Any) -> None:
        super().__init_subclass__(**keys)
        cls.name = vars(cls).get("name", cls.__name__)

    @abstractmethod
    def predict(
        self, part: Part, material: Material, loading: Loading
    ) -> Sequence[Prediction | float | None]:
        """Return a life in cycles for each load row, or a `Prediction`. None means no failure.

        A history or a spectrum has one life, in repeats.
        """


class SelfCalibrating(Method):
    """A method that solves a further part: the specimen that it is calibrated on."""

    @abstractmethod
    def predict(
        self, part: Part, material: Material, loading: Loading, build: Build | None = None
    ) -> Sequence[Prediction]: ...

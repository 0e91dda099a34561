"""The [mesh] table of a case."""

from typing import Annotated, Literal

from pydantic import Field

from notchfe._io.schema import Length, Number, Schema


class MeshSettings(Schema):
    """How a shape is meshed and solved. The defaults need no help from the user."""

    solver: Literal["auto", "axisymmetric", "3d"] = "auto"
    refinement: Annotated[Number, Field(ge=0.1, le=16)] = 1.0  # 2 halves every element size
    symmetry: bool = True  # 3D only; false solves the whole bar
    shank_length: Length | None = None  # plain bar that is assessed on each side of the notch
    stub_length: Length | None = None  # bar beyond the shank, which carries loads and supports

"""The material of a case: its [material] table, at the part's size and with its [surface]."""

from collections.abc import Callable, Mapping
from typing import Any

from notchfe._errors import InputError
from notchfe.materials._finish import Finish
from notchfe.materials._material import BY_DEFAULT, Material, read_material, stated_constants


def prepared_material(
    table: Mapping[str, Any] | Material,
    surface: Mapping[str, Any] | Finish | None,
    largest_diameter: Callable[[], float | None],
    label: str,
) -> Material:
    """`largest_diameter` is asked only for a grade that states no size. `label` names the case."""
    where = f"{label} [material]"
    material = table if isinstance(table, Material) else read_material(table, where)
    if material.grade and material.heat_treated_diameter is None:
        diameter = largest_diameter()
        if diameter is None:
            raise InputError(
                f"{where}: a grade's strength depends on its size, which this geometry does not "
                "tell. Add heat_treated_diameter."
            )
        stated = stated_constants(material, "heat_treated_diameter")
        stated["sources"]["heat_treated_diameter"] = BY_DEFAULT
        material = read_material(stated | {"heat_treated_diameter": diameter}, where)
    return material.with_surface(surface or {}, f"{label} [surface]")

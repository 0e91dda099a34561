"""How much a life owes to the radius that a file's sharp corners were given."""

from collections.abc import Callable
from dataclasses import replace
from math import inf

from notchfe._cautions import caution, unsafe
from notchfe.fatigue._prediction import Prediction
from notchfe.fields._interface import Part

_BY_VOLUME = unsafe(
    "corner-by-volume",
    "This method integrates over a volume, and the mesh does not hold the fillets that sharp "
    "corners are given. Its life there is rough: draw the radius, or choose 'auto' or 'tcd'.",
)


def with_other_radii(predict: Callable[[Part], list[Prediction]], part: Part) -> list[Prediction]:
    """Return the predictions, with the lives at half and at twice the corners' radius."""
    found, radius = predict(part), part.corner_radius
    if not radius:
        return found
    from notchfe._analysis.worst_side import at_radius  # it loads the CAD reader

    sharper, blunter = (at_radius(predict, part, found, radius * by) for by in (0.5, 2.0))
    row = min(range(len(found)), key=lambda row: found[row].life or inf)
    notes, design = [], found[row].design_life is not None
    life, *others = (
        p[row].design_life if design else p[row].life for p in (found, sharper, blunter)
    )
    if life and all(other and abs(other / life - 1) < 0.005 for other in others):
        notes.append(
            caution(
                "corner-sensitivity",
                f"The life is the same with a corner_radius of {radius / 2:g} or {2 * radius:g} "
                "mm.",
            )
        )
    elif life:
        half, twice = (
            f"{other / life:.2f} times as long" if other else "endless" for other in others
        )
        notes.append(
            caution(
                "corner-sensitivity",
                f"With a corner_radius of {radius / 2:g} mm in place of {radius:g} mm, the "
                f"{'shortest ' * (len(found) > 1)}{'design ' * design}life is {half}; with "
                f"{2 * radius:g} mm, {twice}.",
            )
        )
    elif any(low.life for low in sharper):
        notes.append(
            unsafe(
                "corner-sensitivity-fails",
                f"With a corner_radius of {radius / 2:g} mm in place of {radius:g} mm, it fails. "
                "Give the tool's radius.",
            )
        )
    return [
        replace(
            own,
            warnings=(*own.warnings, *notes, *[_BY_VOLUME] * (own.region_volume is not None)),
            details={
                **own.details,
                "corner_radius": radius,
                "life_at_half_radius": low.life,
                "life_at_twice_radius": high.life,
            },
        )
        for own, low, high in zip(found, sharper, blunter, strict=True)
    ]

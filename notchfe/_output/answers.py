"""The sentence with which a result opens: the life, where the crack starts, and why."""

from collections.abc import Mapping, Sequence
from math import inf

from notchfe._analysis.notch_factors import main_load
from notchfe._analysis.result import Result
from notchfe._cautions import is_unsafe
from notchfe._io.display import two_digits
from notchfe._io.plain import cell_text
from notchfe._output.run_sheets import places
from notchfe.fatigue._statistics import Statistics
from notchfe.fields._interface import Factors
from notchfe.shapes._section import Section

_PLACES = {
    "groove": "the root of the groove",
    "shoulder": "the shoulder's fillet",
    "plain": "the plain surface",
}
_LOADS = {"axial": "tension"}


def life_text(life: float | None) -> str:
    return cell_text(two_digits(life))


def weakest(results: Sequence[Result]) -> Result:
    """Return the first method's result with the shortest design life, or else life."""
    own = [result for result in results if result.method == results[0].method]
    return min(own, key=lambda r: (r.design_life or r.life or inf, -r.nominal_stress))


def life_answer(
    results: Sequence[Result], per_hour: float | None = None, shaft: bool = False
) -> str:
    """`per_hour` is the cycles in an hour. On a `shaft` the results are those of its notches."""
    worst = weakest(results)
    rows = sum(result.method == worst.method for result in results)
    text = _life(worst, per_hour)
    if rows > 1 and not shaft:
        text += f" That is under '{worst.case}', the worst of {rows:,} loads."
    if worst.nominal_stress:
        text += f" {_place(worst, f'the {worst.case}' if shaft else _notch(worst))}"
    if radius := worst.details.get("corner_radius"):
        text += f" Sharp corners count with a radius of {radius:g} mm."
    others = [r for r in results if r.case == worst.case and r.method != worst.method]
    if others:
        text += f" Under the same load, {', '.join(map(_second_opinion, others))}."
    return text + " Do not rely on it as it stands." * any(map(is_unsafe, worst.warnings))


def _second_opinion(result: Result) -> str:
    if result.design_life:
        return f"{result.method} gives a design life of {life_text(result.design_life)}"
    return f"{result.method} gives {life_text(result.life) or 'no failure'}"


def _life(result: Result, per_hour: float | None) -> str:
    def span(life: float) -> str:
        hours = f" ({life_text(life / per_hour)} hours)" if per_hour else ""
        return f"{life_text(life)} {result.life_unit}{hours}"

    if not result.nominal_stress:
        return "No load alternates, so there is no fatigue."
    if result.life is None:
        return f"No failure is predicted, by method '{result.method}'."
    if result.life == 1 and result.design_life in (None, 1):
        return "The part may break at the first load."
    if result.design_life is None:
        by = f"by method '{result.method}'"
        return f"The life is {span(result.life)} {by}, with no allowance for scatter."
    share, median = result.details.get("survival"), life_text(result.life)
    survive = f", which {100 * share:g}% of parts survive" if isinstance(share, float) else ""
    return f"The design life is {span(result.design_life)}{survive}; the median is {median}."


def _notch(result: Result) -> str:
    """Name a built-in shape's notch. Among several, give the place."""
    shape, spots = result.geometry.get("shape"), result.details.get("hot_spots")
    name = _PLACES.get(str(shape), f"the {str(shape).replace('-', ' ')}")
    if not spots:
        return name if shape else "the highest stress"
    at = places(spots[0])
    along = f"z = {at['place'][2]:g} mm"
    if "file_place" in at:
        return f"{along}, ({cell_text(at['file_place'])}) in the file"
    return along if shape in (None, "stepped") else f"{name}, at {along}"


def _place(result: Result, where: str) -> str:
    load = main_load(result.loads) or "the load"
    load = _LOADS.get(load, load)
    several = sum(key.endswith("_stress") for key in result.loads) > 1
    opening = (
        f"The crack starts at {where}" if result.life else f"It is nearest to failing at {where}"
    )
    nominal = f"the nominal amplitude of {_stress(result.nominal_stress)}"
    nominal += f", {'mostly ' * several}from {load}"
    kf = f"Kf {result.kf:.2f}" if result.kf else ""
    if not result.kt:
        return f"{opening}, under {nominal}" + (f" ({kf})." if kf else ".")
    factors = ", ".join(filter(None, (f"Kt {result.kt:.2f}", kf)))
    peak = result.kt * result.nominal_stress
    return f"{opening}, where {nominal}, becomes {_stress(peak)} ({factors})."


def _stress(value: float) -> str:
    return f"{value:.0f} MPa" if value >= 100 else f"{value:.3g} MPa"


def tests_answer(who: str, scores: Statistics) -> str:
    text = f"{who} puts {scores.within_3:.0%} of {scores.count} tested lives within a factor of 3"
    if scores.worst is None:
        return f"{text}."
    if scores.worst <= 1:
        return f"{text}, and none is too long."
    return f"{text}. At worst it is {scores.worst:.2g} times too long, for '{scores.worst_case}'."


def kt_answer(found: Mapping[str, Factors], section: Section) -> str:
    if any(factors.principal is None for factors in found.values()):
        return "Kt is unbounded, since the part has a sharp corner. Give that corner a radius."
    listed = ", ".join(
        f"{factors.principal:.2f} in {_LOADS.get(load, load).replace('_', ' ')}"
        for load, factors in found.items()
    )
    return f"Kt is {listed}, on the {section.name} section of {section.diameter:g} mm."

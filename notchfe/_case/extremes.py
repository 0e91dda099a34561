"""Loads that are stated by their range, maximum or minimum, turned into amplitude and mean."""

from collections.abc import Mapping
from typing import Any

from notchfe._io.units import convert

FORMS = ("range", "max", "min")
_ROUNDING = 0.01  # of the largest load; tables print ratios to two decimals


def by_amplitude(row: Mapping[str, Any], units: Mapping[str, str]) -> dict[str, Any]:
    """Restate each load of `units` that has a key in FORMS. Any two facts fix a cycle."""
    row = dict(row)
    for load, unit in units.items():
        if not any(f"{load}_{form}" in row for form in FORMS):
            continue
        keys = {"amplitude": load} | {form: f"{load}_{form}" for form in ("mean", *FORMS)}
        given = {}
        for form, key in (keys | {"ratio": "ratio"}).items():
            if (value := row.get(key) if form == "ratio" else row.pop(key, None)) is not None:
                try:
                    given[form] = convert(value, "" if form == "ratio" else unit)
                except ValueError as error:
                    raise ValueError(f"{key}: {error}") from None
        if given.keys() - {"ratio"}:
            row[load], mean = _cycle(load, given)
            row |= {} if mean is None else {f"{load}_mean": mean}
    return row


def _cycle(load: str, given: Mapping[str, float]) -> tuple[float, float | None]:
    """Return the amplitude, and the mean unless it is left to the ratio."""
    amplitude = given.get("amplitude", given["range"] / 2 if "range" in given else None)
    high, low, mean, ratio = map(given.get, ("max", "min", "mean", "ratio"))
    if amplitude is None:
        if high is not None and low is not None:
            amplitude = (high - low) / 2
        elif mean is not None:
            amplitude = high - mean if high is not None else mean - given["min"]
        elif ratio is not None and (high is not None or ratio):
            amplitude = (high if high is not None else given["min"] / ratio) * (1 - ratio) / 2
        else:
            one, other = ("max", "min") if high is not None else ("min", "max")
            raise ValueError(
                f"{load}_{one} alone does not fix the cycle. Add {load}_{other}, or a ratio: "
                "-1 is fully reversed."
            )
    if mean is None and ratio in (None, 1) and (high, low) != (None, None):
        mean = high - amplitude if high is not None else given["min"] + amplitude
    if mean is None and high is not None and low is not None and "amplitude" not in given:
        mean = (high + low) / 2
    by_ratio = amplitude * (1 + ratio) / (1 - ratio) if ratio is not None and ratio != 1 else 0.0
    centre = by_ratio if mean is None else mean
    implied = {"range": 2 * amplitude, "max": centre + amplitude, "min": centre - amplitude}
    slack = 2 * _ROUNDING * (abs(centre) + abs(amplitude))
    if amplitude < 0 or any(abs(given.get(form, v) - v) > slack for form, v in implied.items()):
        facts = ", ".join(f"{form} {value:g}" for form, value in given.items())
        raise ValueError(
            f"no cycle of {load} has {facts}. A range is max − min, twice the amplitude, and a "
            "ratio is min ÷ max. Correct one of them."
        )
    return amplitude, mean

"""All the studies together: `notchfe study --all`."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial
from typing import Any

from notchfe._analysis.result import Result, by_method, statistics_of
from notchfe._api.study import Study, study
from notchfe._api.study_folder import describe, study_names
from notchfe._cautions import caution
from notchfe._errors import InputError
from notchfe._output.answers import tests_answer
from notchfe._output.outcome import Outcome
from notchfe._output.page import Page
from notchfe._output.run_sheets import statistics_sheet
from notchfe._output.sheet import Picture
from notchfe._progress import task
from notchfe.plots._scatter import draw_scatter

_OVERALL = "strain-energy studies"


@dataclass(frozen=True, eq=False)
class Overview(Outcome):
    """Every study, and the overall statistics of those that reproduce Gezer (2020)."""

    studies: Mapping[str, Study]
    skipped: Mapping[str, str]  # study -> why the overrides do not fit it

    @cached_property
    def _pooled(self) -> dict[str, list[Result]]:
        return {
            name: [replace(r, case=f"{name} {r.case}") for r in first]
            for name, one in self.studies.items()
            if is_strain_energy(name)
            for first in list(by_method(one.results).values())[:1]
        }

    def _overall(self) -> list[Result]:
        return [result for results in self._pooled.values() for result in results]

    def _payload(self) -> dict[str, Any]:
        found = statistics_of(self._overall())
        studies = {name: one.to_dict() for name, one in self.studies.items()}
        overall = {"statistics": asdict(found)} if found else {}
        return {"studies": studies, **overall, "skipped": self.skipped}

    def _page(self) -> Page:
        named = {
            f"{n} ({one.results[0].method})": one.statistics for n, one in self.studies.items()
        }
        named[f"all {_OVERALL}"] = overall = statistics_of(self._overall())
        named["the same, as published"] = statistics_of(self._overall(), published=True)
        caption = f"Predicted against tested life in the {_OVERALL}."
        scatter = Picture("scatter", caption, partial(draw_scatter, series=self._pooled))
        return Page(
            "results",
            "All studies",
            tests_answer(f"In the {_OVERALL}, the method", overall)
            if overall
            else "None has tests.",
            [statistics_sheet(named)],
            [
                caution("study-left-out", f"{name} was left out: {reason}")
                for name, reason in self.skipped.items()
            ],
            ["Each study's own output has its warnings, and says which inputs are assumed."],
            pictures=lambda: [scatter] if overall else [],
            save_more=lambda folder, pictures: [
                path
                for name, one in self.studies.items()
                for path in one._save(folder / name, pictures)
            ],
        )


def is_strain_energy(name: str) -> bool:
    return describe(name).source.startswith("Gezer")


def all_studies(overrides: Mapping[str, Any] | None = None, cache: bool = True) -> Overview:
    names, studies, skipped = study_names(), {}, {}
    with task("Studies", len(names)) as advance:
        for name in names:
            try:
                studies[name] = study(name, overrides, cache=cache)
            except InputError as error:
                if not overrides:
                    raise
                skipped[name] = str(error)
            advance(1)
    if not studies:
        raise InputError(skipped[names[0]])
    return Overview(studies, skipped)

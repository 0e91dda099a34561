from pathlib import Path
from typing import Annotated

import typer

from notchfe._cli import common
from notchfe._errors import InputError


def command(
    name: Annotated[str | None, typer.Argument(help="A study's name, or its folder.")] = None,
    every: Annotated[bool, typer.Option("--all", help="Run every study.")] = False,
    listing: Annotated[bool, typer.Option("--list", help="List the studies.")] = False,
    copy: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Copy the study to a new folder, to edit it.")
    ] = None,
    assignments: common.Set = None,
    method: common.Method = None,
    solver: common.Solver = None,
    out: common.Out = None,
    no_pictures: common.NoPictures = False,
    no_cache: common.NoCache = False,
    as_json: common.Json = False,
    verbose: common.Verbose = False,
    units: common.Units = "si",
) -> None:
    """Reproduce a specimen study. Files go to results/NAME unless --out or --json is given.

    A study folder is a program: its study.py runs with your rights, so use only folders you trust.
    """
    from notchfe._api.overview import all_studies
    from notchfe._api.study import study

    if [name is not None, every, listing].count(True) != 1:
        raise InputError("Give one of a study's name, --all and --list.")
    if listing:
        return _list(as_json)
    if copy is not None:
        return _copy(name, copy, as_json)
    changes, cache = common.overrides(assignments, method, solver), not no_cache
    outcome = all_studies(changes, cache) if name is None else study(name, changes, cache=cache)
    if out is None and not as_json:
        out = Path("results", Path(name).resolve().name if name else "")
    common.show(outcome, as_json, out, not no_pictures, verbose, units)


def _copy(name: str | None, folder: Path, as_json: bool) -> None:
    import shutil

    from notchfe._api.study_folder import study_folder

    if name is None:
        raise InputError("--copy takes one study. Give its name.")
    source = study_folder(name)
    if folder.exists() or folder.resolve().is_relative_to(source.resolve()):
        raise InputError(f"{folder} exists, or lies in the study. Name a new folder for the copy.")
    try:
        unwanted = shutil.ignore_patterns("__pycache__", "results")
        shutil.copytree(source, folder, ignore=unwanted, copy_function=shutil.copyfile)
    except OSError as error:
        shutil.rmtree(folder, ignore_errors=True)
        raise InputError(f"Cannot write {folder}: {error.strerror}. Name another folder.") from None
    text = f"Copied {name} to {folder}. Next: notchfe study {folder}"
    common.show_value(text, {"folder": str(folder)}, as_json)


def _list(as_json: bool) -> None:
    from notchfe._api.study_folder import describe, study_names

    titles = {name: describe(name).title for name in study_names()}
    text = "\n".join(f"{name:24}{title}" for name, title in titles.items())
    common.show_value(text, {"studies": titles}, as_json)

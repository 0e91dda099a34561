"""The field cache is only ever a shortcut."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from helpers import GROOVE, sed_case

import notchfe
from notchfe._solver.cache import cached
from notchfe._solver.revolved.solve import MeridianSolver


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NOTCHFE_CACHE_DIR", str(tmp_path))
    return tmp_path


@pytest.fixture
def solves(monkeypatch):
    calls, solve = [], MeridianSolver.solve
    monkeypatch.setattr(MeridianSolver, "solve", lambda *args: calls.append(1) or solve(*args))
    return calls


def field(value=1.0):
    return {"stress": np.full(20_000, value)}


def test_new_loads_cost_no_solve_but_all_that_affects_the_field_does(folder, solves):
    case = sed_case({"axial_stress": 200}, geometry=GROOVE | {"radius": 4})
    notchfe.run(case)
    notchfe.run(case, {"load.axial_stress": 250, "material.youngs_modulus": 70e3})
    assert len(solves) == 1
    changes = {"material.poissons_ratio": 0.2, "geometry.bore": 1, "mesh.refinement": 0.7}
    for count, (key, value) in enumerate(changes.items(), 2):
        notchfe.run(case, {key: value})
        assert len(solves) == count


def test_a_disabled_cache_is_neither_read_nor_written(folder):
    cached({}, field, enabled=False)
    assert not list(folder.iterdir())
    cached({}, field)
    assert cached({}, lambda: field(2), enabled=False)["stress"][0] == 2


@pytest.mark.parametrize(
    "damage", [lambda b: b"", lambda b: b[: len(b) // 2], lambda b: b[:9000] + b"\7" + b[9001:]]
)
def test_a_damaged_entry_is_recomputed(folder, damage):
    cached({}, field)
    (entry,) = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert (cached({}, lambda: field(2))["stress"] == 2).all()
    assert (cached({}, lambda: field(3))["stress"] == 2).all()


def test_the_size_is_bounded_and_other_files_are_left_alone(folder, monkeypatch):
    monkeypatch.setenv("NOTCHFE_CACHE_MB", "0.5")
    (folder / "mine.npz").write_bytes(b"0" * 600_000)
    for number in range(8):
        cached({"number": number}, field)
    assert 0 < sum(path.stat().st_size for path in folder.glob("field-*")) <= 500_000
    assert (folder / "mine.npz").exists()


def test_concurrent_runs_see_whole_entries_only(folder, monkeypatch):
    monkeypatch.setenv("NOTCHFE_CACHE_MB", "0.4")

    def read(number):
        return (cached({"n": number % 4}, lambda: field(number % 4))["stress"] == number % 4).all()

    with ThreadPoolExecutor(6) as pool:
        assert all(pool.map(read, range(120)))


def test_a_cache_that_cannot_be_written_does_no_harm(folder, monkeypatch):
    (folder / "file").touch()
    monkeypatch.setenv("NOTCHFE_CACHE_DIR", str(folder / "file" / "cache"))
    assert cached({}, field)["stress"][0] == 1

"""A user's criterion: alone on arrays, in every kind of run, and when it goes wrong."""

import json
import pickle
from dataclasses import dataclass

import numpy as np
import pytest
from helpers import GROOVE

import notchfe
from notchfe.fatigue import Criterion, Cycle, criterion, critical_plane, invariants

ZZ, YZ = np.eye(6)[[2, 4]]
STEEL = {
    "family": "steel",
    "tensile_strength": 800,
    "axial_curve": {"strength": 300, "slope": 10},
    "torsion_curve": {"strength": 190, "slope": 13},
    "critical_distance": {"coefficient": 2, "exponent": -0.15},
}
LOAD = {"axial_stress": 220, "torsion_stress": 120, "phase": 60, "ratio": -0.5}


@dataclass(frozen=True)
class Mises(Criterion):
    factor: float = 1.0

    def equivalent(self, cycle, life):
        return self.factor * 3**0.5 * invariants(cycle).root_j2_amplitude


class Matake(Criterion):
    def equivalent(self, cycle, life):
        plane, ratio = critical_plane(cycle), self.curves.ratio(life)
        return ratio * plane.shear + (2 - ratio) * plane.normal_amplitude


@dataclass
class Faulty(Criterion):
    spoil: object

    def equivalent(self, cycle, life):
        return self.spoil(invariants(cycle).root_j2_amplitude)


def run(choice, load=LOAD, name="tcd", **options):
    case = {"geometry": GROOVE, "material": STEEL, "load": [load]}
    return notchfe.run(case, {"method": {"name": name, "criterion": choice, **options}})


def test_alone_on_arrays_its_constants_follow_the_life():
    waves = np.array([400 * ZZ, 250 * YZ, 0 * ZZ])
    lives = Matake().on(STEEL).life(Cycle.of(0 * waves, waves))
    assert lives[:2] == pytest.approx([2e6 * 0.75**10, 2e6 * 0.76**13], rel=1e-5)
    assert lives[2] > 1e100
    with pytest.raises(notchfe.InputError, match=r"'Matake' has no material yet.*\.on\("):
        Matake().life(Cycle.of(0 * waves, waves))


def test_the_plane_of_the_largest_damage():
    plane = critical_plane(Cycle.of([0 * ZZ], [100 * YZ]), lambda shear, normal, _: shear + normal)
    assert [*plane.shear, *plane.normal_amplitude] == pytest.approx([100 / 2**0.5] * 2, rel=1e-4)


@pytest.mark.parametrize(
    "options", [{"variant": "peak"}, {"variant": "line"}, {"name": "gradient"}], ids=str
)
def test_it_gives_the_life_of_the_same_built_in_one(options):
    load = LOAD | {"ratio": -1}
    own, built_in = (run(c, load, **options).results[0] for c in (Mises, "von-mises"))
    assert own.life == pytest.approx(built_in.life, rel=1e-3)
    assert any("'Mises' takes to be milder" in warning for warning in own.warnings)


@pytest.mark.parametrize(
    ("key", "table"),
    [
        ("history", "axial_stress\n250\n-250\n200\n-200\n"),
        ("spectrum", "axial_stress,cycles\n250,10\n200,100\n"),
    ],
)
def test_it_takes_histories_and_spectra(tmp_path, key, table):
    (path := tmp_path / "loads.csv").write_text(table)
    case = {"geometry": GROOVE, "material": STEEL, key: str(path)}
    own, built_in = (
        notchfe.run(case, {"method": {"name": "tcd", "criterion": c}}).results[0].life
        for c in (Mises(), "von-mises")
    )
    assert own == pytest.approx(built_in, rel=1e-3)


def test_its_arguments_count_and_it_is_left_as_it_was():
    mine = Mises(1.1)
    found, plain = (run(c, variant="peak") for c in (mine, Mises))
    assert found.results[0].life == pytest.approx(plain.results[0].life / 1.1**10)
    assert vars(mine) == {"factor": 1.1}
    assert '"criterion": "Mises"' in json.dumps(found.to_dict())
    assert notchfe.run(pickle.loads(pickle.dumps(found.case))).results == found.results


def test_a_new_formula_inherits_no_claim_about_the_old_one():
    class Doubled(type(criterion("von-mises"))):
        def equivalent(self, cycle, life):
            return 2 * super().equivalent(cycle, life)

    found = Doubled().on(STEEL).life(Cycle.of([0 * ZZ], [150 * ZZ]))
    assert found == pytest.approx(2e6)
    assert (Doubled.name, Doubled.convex, Doubled.bound) == ("Doubled", False, Criterion.bound)


def test_an_installed_one_is_found_by_its_name(tmp_path, monkeypatch):
    (info := tmp_path / "mine-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: mine\nVersion: 1\n")
    entries = f"[notchfe.criteria]\nmine = {__name__}:Mises\nlost = no_such_module:Lost\n"
    (info / "entry_points.txt").write_text(entries)
    monkeypatch.syspath_prepend(tmp_path)
    found = run("mine", variant="peak")
    assert found.results[0].life == run(Mises, variant="peak").results[0].life
    assert '"criterion": "mine"' in json.dumps(found.to_dict())
    with pytest.raises(notchfe.InputError, match=r"criterion: the plug-in 'lost'.*failed to load"):
        run("lost")


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda stress: 1 / 0, "failed at .*test_own_criterion.py.*ZeroDivisionError"),
        (lambda stress: stress * np.nan, "returned nan"),
        (lambda stress: stress / 0 + 1, "returned (inf|nan)"),
        (lambda stress: -1 - stress, "not negative"),
        (lambda stress: stress[:, None], "one real amplitude for each point"),
        (lambda stress: 100.0, "one real amplitude for each point"),
        (lambda stress: None, "one real amplitude for each point"),
    ],
)
def test_a_fault_names_the_criterion(spoil, words):
    with pytest.raises(notchfe.ComputationError, match=f"criterion 'Faulty'.*{words}"):
        run(Faulty(spoil))


@pytest.mark.parametrize(
    ("choice", "words"),
    [(Faulty, "pass an instance"), (len, "must be a name"), ("findlay", "Did you mean 'findley'")],
)
def test_what_is_no_criterion_is_refused(choice, words):
    with pytest.raises(notchfe.InputError, match=words):
        run(choice)

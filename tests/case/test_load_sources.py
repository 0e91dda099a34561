"""Spectra, loads by their extremes, arrays in place of files, and typed objects in a case."""

import pickle

import numpy as np
import pandas as pd
import pytest

import notchfe
from notchfe._analysis.sweeps.journal import digest
from notchfe._case.case import read_case
from notchfe._case.overrides import apply
from notchfe._errors import InputError, suggest
from notchfe.materials._material import Material, SNCurve
from notchfe.shapes import Groove

CURVE = {"strength": 200, "slope": 5, "cycles": 2e6}
BAR = {"geometry": {"shape": "plain", "diameter": 10}, "material": {"axial_curve": CURVE}}
BLOCKS = {"axial_stress": [300, 250, 200, 150], "cycles": [100, 2000, 30000, 400000]}


def cycle(case):
    load = case.rows[0].load
    return load.nominal("axial", case.geometry.section)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"range": 600}, (300, 0)),
        ({"range": "0.6 GPa", "mean": 50}, (300, 50)),
        ({"range": 600, "ratio": 0}, (300, 300)),
        ({"max": 400, "min": -200}, (300, 100)),
        ({"max": 400, "ratio": 0.1}, (180, 220)),
        ({"min": -400, "ratio": 10}, (180, -220)),
        ({"max": 400, "mean": 100}, (300, 100)),
        ({"max": 400, "range": 600}, (300, 100)),
        ({"max": 400, "min": -200, "range": 600, "ratio": -0.5}, (300, 100)),
        ({"max": 400}, "alone does not fix"),
        ({"min": 0, "ratio": 0}, "alone does not fix"),
        ({"max": -200, "min": 400}, "no cycle"),
        ({"max": 400, "min": -200, "range": 300}, "no cycle"),
        ({"max": 400, "min": -200, "ratio": 0.1}, "contradicts"),
    ],
)
@pytest.mark.parametrize("key", ["load", "loads"])
def test_a_load_by_its_range_or_extremes(keys, expected, key):
    row = {k if k == "ratio" else f"axial_stress_{k}": value for k, value in keys.items()}
    if isinstance(expected, str):
        with pytest.raises(InputError, match=expected):
            read_case(BAR | {key: [row]})
    else:
        assert cycle(read_case(BAR | {key: [row]})) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("key", "expected"), [("", (500, 100)), ("_range", (250, 100)), ("_max", (350, 150))]
)
def test_an_override_displaces_the_other_forms(key, expected):
    case = BAR | {"load": {"axial_stress_max": 400, "axial_stress_min": -200}}
    assert cycle(read_case(case, {f"load.axial_stress{key}": 500})) == expected


def test_a_spectrum_from_a_file_a_dict_a_frame_or_rows(tmp_path):
    frame = pd.DataFrame(BLOCKS)
    frame.rename(columns={"cycles": "Lastspiele"}).to_csv(tmp_path / "blocks.csv", sep=";")
    forms = [tmp_path / "blocks.csv", BLOCKS, frame, frame.to_dict("records")]
    for spectrum in [*forms, frame.set_index("axial_stress")]:
        case = read_case(BAR | {"load": {"torque": 1}}, {"spectrum": spectrum})
        assert [row.load.axial_stress for row in case.rows] == BLOCKS["axial_stress"]
        assert list(case.counts) == BLOCKS["cycles"]
    assert read_case(case, {"load.0.cycles": 0}).counts[0] == 0


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"loads": BLOCKS}, "spectrum =.*test_life = .*ignore = "),
        ({"spectrum": BLOCKS, "history": {"torque": [1, 2]}}, "keep only one"),
        ({"spectrum": BLOCKS | {"diameter": [9] * 4}}, "no diameter of its own"),
        ({"spectrum": BLOCKS | {"test_life": [9] * 4}}, "no test_life"),
        ({"spectrum": BLOCKS | {"cycles": [0] * 4}}, "every block has 0"),
        ({"spectrum": BLOCKS | {"cycles": [1, -1, 1, 1]}}, "row 2 cycles"),
        ({"spectrum": BLOCKS | {"cycles": [1, None, 1, 1]}}, "row 2: 'cycles' is missing"),
        ({"spectrum": BLOCKS | {"Mittelspannung": [5] * 4}}, "axial_stress_mean = "),
        ({"spectrum": BLOCKS | {"repeats": [5] * 4}}, "'repeats' could change"),
        ({"spectrum": {"torque": [1], "Cumulative cycles": [5]}}, "no column of cycles"),
        ({"history": {"torque": np.array([1, np.nan])}}, "row 2, column 'torque' is blank"),
        ({"history": {"torque": np.ma.masked_equal([1, 9], 9)}}, "row 2.*blank"),
        ({"history": pd.DataFrame({"torque": [1, None]}, dtype="Int64")}, "row 2.*blank"),
        ({"history": {"torque": np.array([1, np.inf])}}, "row 2.*finite"),
        ({"history": {"torque": np.array([1, 2j])}}, "not a number"),
        ({"history": {"torque": [1, 2], "axial_force": [1]}}, "differ in length"),
        ({"history": {"torque": np.ones((3, 2))}}, "shape"),
        ({"history": {"torque": 5}}, "a list or an array"),
        ({"history": {"torque [kN]": [1, 2]}}, "Give a moment"),
        ({"history": {}}, "empty"),
        ({"history": np.ones(3)}, "dict of arrays"),
    ],
)
def test_tables_in_memory_are_checked(keys, message):
    with pytest.raises(InputError, match=message):
        read_case(BAR | keys)


def test_a_spectrum_lasts_as_miner_says():
    damage = sum(n / (2e6 * (200 / s) ** 5) for s, n in zip(*BLOCKS.values(), strict=True))
    material = BAR["material"] | {
        "family": "steel",
        "yield_strength": 900,
        "tensile_strength": 1000,
    }
    (result,) = notchfe.run(BAR | {"material": material, "spectrum": BLOCKS}).results
    assert result.life == pytest.approx(1 / damage, rel=2e-3)


def test_a_history_of_arrays_can_be_swept():
    torque = np.sin(np.arange(5000.0))
    frame = pd.DataFrame({"Torque [kNm]": torque, "time": pd.date_range("2024", periods=5000)})
    case = read_case(BAR, {"history": frame})
    assert case.history["torque"] == pytest.approx(1000 * torque)
    assert (case.history_path, case.repeated.name) == (None, "history")
    copy = read_case(pickle.loads(pickle.dumps(case)), {"load_factor": 2})
    assert digest(copy) == digest(read_case(case, {"load_factor": 2}))
    frame = frame.copy()
    frame.iloc[2500, 0] = 7
    assert digest(read_case(case, {"history": frame})) != digest(case)


def test_a_typed_geometry_takes_overrides_and_row_columns():
    groove = Groove(diameter=8, net_diameter=5, radius=1)
    case = read_case(BAR | {"geometry": groove, "loads": {"torque": [1, 1], "radius": [None, 2]}})
    assert case.geometry is groove
    assert [row.geometry.radius for row in case.rows] == [1, 2]
    assert read_case(case, {"geometry.diameter": 9}).rows[1].geometry.diameter == 9


def test_a_typed_material_behaves_as_its_table():
    estimated = {"youngs_modulus": 2e5, "tensile_strength": 600, "estimate": "uniform-material-law"}
    for table in (
        {"name": "en3b"},
        estimated | {"family": "steel", "sources": {"family": "maker"}},
    ):
        for changes in ({}, {"material.tensile_strength": 900}, {"material.name": "s355"}):
            typed = read_case(BAR | {"material": Material(**table)}, changes).material
            assert typed == read_case(BAR | {"material": table}, changes).material
    case = BAR | {"material": Material(name="en3b")}
    assert read_case(case, {"material.axial_curve.slope": 7}).material.axial_curve.slope == 7


def test_objects_that_are_built_directly_are_refused_in_plain_words():
    with pytest.raises(InputError, match="Groove diameter: must be greater than 0"):
        Groove(diameter=-1, net_diameter=5, radius=1)
    with pytest.raises(InputError, match="SNCurve: 'slope' is missing"):
        SNCurve(strength=200)


def test_overrides_copy_no_object_and_change_no_table():
    plug_in = object()
    table = {"method": [{"criterion": plug_in}]}
    (changed,) = apply(table, {"method.0.treatment": plug_in})["method"]
    assert changed["criterion"] is changed["treatment"] is plug_in
    assert table == {"method": [{"criterion": plug_in}]}


def test_a_case_file_in_a_code_page_gets_a_note(tmp_path):
    text = 'name = "Вал"\n[geometry]\nshape = "plain"\ndiameter = 10\n'
    for encoding, notes in (("cp1251", 1), ("utf-8", 0)):
        (tmp_path / "case.toml").write_bytes(text.encode(encoding))
        assert sum("Windows-1252" in n for n in read_case(tmp_path / "case.toml").notes) == notes


@pytest.mark.parametrize(
    ("word", "choice", "meant"),
    [
        *[(w, "aisi1141", False) for w in ("aisi4140", "aisi1114", "aisi1140")],
        *[(w, "s460n", False) for w in ("s460", "s460m", "s355")],
        ("spline", "plain", False),
        ("surface", "sources", False),
        ("tension_curve", "torsion_curve", False),
        ("torque_range", "torque_mean", False),
        ("torque_min", "torque_mean", False),
        ("AISI 1141", "aisi1141", True),
        ("sea1045", "sae1045", True),
        ("sholder", "shoulder", True),
        ("young_modulous", "youngs_modulus", True),
        ("netdiameter", "net_diameter", True),
    ],
)
def test_only_a_misspelling_is_suggested(word, choice, meant):
    assert suggest(word, [choice]).startswith("Did you mean") == meant

"""A shaft that cannot be is refused, with the place and the mend."""

import pytest
from shaft_cases import BAR

import notchfe

GEAR = {"at": 50, "pitch_diameter": 80, "torque": 100}
COUPLING = {"at": 200, "torque": -100}
KEYWAY = {"kind": "keyway", "at": 100, "length": 30}
NOTCH = {"bearing": [], "force": [], "load": [{"bending_moment": 100}]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"gear": [GEAR]}, r"do not balance: \+100 at 50 mm leave \+100 N·m"),
        ({"gear": [GEAR], "torque": [COUPLING | {"torque": 100}]}, "opposite signs"),
        ({"force": [{"at": 50, "y": 100, "offset": [40, 0]}]}, r"leave \+4 N·m"),
        ({"torque": [{"at": z, "torque": "balance"} for z in (0, 9)]}, "only one torque"),
        ({"torque": [{"at": 0, "torque": 1, "power": 1}]}, "either torque"),
        ({"torque": [{"at": 0, "power": 5}, {"at": 9, "power": -5}]}, "only at a speed"),
        ({"torque": [{"at": 0, "power": "5 N"}]}, r"\[\[torque\]\] 1 power.*20 hp"),
        ({"bearing": [{"at": 0}]}, "one bearing cannot hold"),
        ({"bearing": []}, r"\[\[force\]\] is for a shaft on bearings"),
        ({"bearing.1.at": 0}, "another bearing is at 0 mm"),
        ({"bearing.1.at": 201}, r"\[\[bearing\]\] 2 at: 201 mm is off the shaft"),
        ({"bearing.1.at": 7.8, "force.0.at": 3.9}, "7.8 mm of 200 mm.*10 in"),
        ({"gear": [GEAR | {"pressure_angle": 0.349}], "torque": [COUPLING]}, "is in degrees"),
        ({"force.0.at": -1}, r"\[\[force\]\] 1 at: -1 mm is off the shaft"),
        ({"bearing.0.thrust": False, "force.0.z": 50}, "no bearing takes the axial force of"),
        (
            {"bearing.0.thrust": False, "gear": [GEAR | {"helix_angle": 9}], "torque": [COUPLING]},
            "Add thrust = true",
        ),
        ({"bearing.1.thrust": True, "force.0.z": 50}, "2 bearings have thrust"),
        ({"force": [{"at": 5}]}, "no force is given"),
        ({"force.0.y": 0}, "nothing loads the shaft"),
        ({"force.0.at": 200}, "nothing loads the shaft"),
        ({"force.0.y": 5e7}, "Check the units"),
        ({"gear.0.at": 5}, r"no \[\[gear\]\] to change"),
        ({"feature": [KEYWAY | {"at": 300}]}, "off the shaft"),
        ({"feature": [KEYWAY, {"kind": "ring-groove", "at": 105}]}, "on top of"),
        (NOTCH | {"feature": [KEYWAY]}, r"\[\[feature\]\] is for a shaft on bearings"),
        ({"load": [{"torque": 5}]}, "Remove the load rows"),
        ({"geometry": {"shape": "plain", "diameter": 9}}, "needs its whole length"),
        ({"service.life": "20000 h"}, "only at a speed"),
        ({"service": {"life": "20000 h", "speed": 0}}, "only at a speed"),
        ({"service.life": "3 years"}, '"20000 h"'),
        ({"service.life": "5 repeats"}, "only a history or a spectrum"),
        ({"service.safety": 0.9}, "greater than or equal to 1"),
        ({"service.torque": 300}, "not how large it is"),
        ({"service.torque": "pulsatng"}, "Did you mean 'pulsating'"),
        ({"service.bending": "steady"}, "a turning shaft reverses"),
        (NOTCH | {"service.torque": "pulsating"}, "by ratio or a _mean key"),
        (NOTCH | {"load": [{"torque": 0}]}, "every load is zero"),
        ({"duty": [{"share": 0.5}, {"share": 0.2}]}, "add up to 0.7"),
        ({"duty": [{"share": 0.5, "speed": 9}, {"share": 0.5}]}, "every step a speed"),
        ({"duty": [{"share": 1, "speed": 9}], "service.speed": 0}, "stands still"),
        ({"method": {"name": "din743", "peak_factor": 2}}, r"under \[service\]"),
    ],
)
def test_check_refuses(changes, message):
    with pytest.raises(notchfe.InputError, match=message):
        notchfe.check(BAR, changes)


def test_what_has_no_meaning_for_a_shaft_names_what_has(tmp_path):
    keyed = BAR | {"feature": [KEYWAY]}
    for call, mend in (
        (lambda: notchfe.kt(keyed), "notchfe check"),
        (lambda: notchfe.mesh(keyed, tmp_path / "shaft.msh"), "notchfe check"),
        (lambda: notchfe.converge(BAR), "mesh.refinement"),
        (lambda: notchfe.run(BAR, sn_curve=True), "load_factor"),
    ):
        with pytest.raises(notchfe.InputError, match=mend):
            call()

"""`notchfe.check` on a shaft of eight turned notches, alone and with two keyways.

    python benchmarks/shaft.py [ROUNDS]

"Cold" is a new process with an empty cache, imports included. "Other loads" follows in that
process, and "again" in a new one that finds the fields on disk. The keyways are free of their keys,
so that they are solved in 3D; a loaded one takes a measured factor, and is quicker.
"""

import json
import os
import subprocess
import sys
import tempfile
import time

STEPS = {"diameters": [30, 35, 42, 50, 42, 35, 30], "segment_lengths": [25, 60, 50, 20, 50, 60, 25]}
TURNED = [
    {"kind": "undercut", "at": 25},
    {"kind": "ring-groove", "at": 105},
    {"kind": "groove", "at": 180, "net_diameter": 39, "radius": 1},
]


def keyway(at, **keys):
    return {"kind": "keyway", "at": at, "loaded": False, **keys}


SHAFTS = {
    "turned": (TURNED, [1.5, 1.5, 2, 1, 1.5, 1]),
    "two equal keyways": ([*TURNED[1:], keyway(55), keyway(235)], 1.5),
    "two different keyways": ([*TURNED, keyway(55), keyway(232, length=28, radius=0.4)], 1.5),
    "two loaded keyways": ([*TURNED, keyway(55, loaded=True), keyway(232, loaded=True)], 1.5),
}


def case(name, force):
    features, radii = SHAFTS[name]
    return {
        "geometry": {"shape": "stepped", **STEPS, "radii": radii},
        "feature": features,
        "bearing": [{"at": 12, "thrust": True}, {"at": 278}],
        "force": [{"at": 55, "y": -force}],
        "torque": [{"at": 55, "torque": 300}],
        "gear": [{"at": 232, "pitch_diameter": 120, "torque": -300, "position": 90}],
        "material": {"grade": "42CrMo4"},
        "surface": {"roughness": 6.3},
        "service": {"speed": 1450, "life": "20000 h"},
    }


def child(name, forces):
    """Print the wall and processor seconds of each check."""
    marks = [(time.perf_counter(), time.process_time())]
    import notchfe

    for force in forces:
        found = notchfe.check(case(name, float(force))).to_dict()["notches"]
        marks.append((time.perf_counter(), time.process_time()))
        assert sum(notch["kind"] not in ("keyway", "plain") for notch in found) == 8
    print(json.dumps(marks))


def timed(name):
    import numpy as np

    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"NOTCHFE_CACHE_DIR": folder}
        commands = ([sys.executable, __file__, name, *f] for f in (["4200", "3000"], ["5000"]))
        marks = [json.loads(subprocess.check_output(c, env=environment)) for c in commands]
    return np.vstack([np.diff(own, axis=0) for own in marks])


def main(rounds):
    import numpy as np

    print("Median seconds: wall (processor)")
    print("| Shaft | Cold | Other loads | Again |\n|---|---|---|---|")
    for name in SHAFTS:
        times = np.median([timed(name) for _ in range(rounds)], axis=0)
        print(f"| {name} |", " | ".join(f"{wall:.1f} ({cpu:.1f})" for wall, cpu in times), "|")


if __name__ == "__main__":
    if sys.argv[2:]:
        child(sys.argv[1], sys.argv[2:])
    else:
        main(int(sys.argv[1]) if sys.argv[1:] else 3)

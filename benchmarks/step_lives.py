"""Count the STEP files that give a design life with no settings, under bending and torsion.

    python benchmarks/step_lives.py FOLDER/*.step

benchmarks/step_shafts.py writes such files. Any error but a clear refusal stops the count.
"""

import os
import sys
from collections import Counter
from pathlib import Path

import notchfe

CASE = {"material": {"name": "34crnimo6"}, "load": [{"bending_stress": 250, "torsion_stress": 100}]}


def main() -> None:
    counts: Counter[str] = Counter()
    for path in map(Path, sys.argv[1:]):
        start = sum(os.times()[:4])
        try:
            (result,) = notchfe.run(CASE | {"geometry": {"file": str(path)}}).results
            outcome = "design life" if result.design_life else "no design life"
            text = f"{result.design_life or 0:.3g} cycles, peak {result.peak_stress:.0f} MPa"
        except (notchfe.InputError, notchfe.ComputationError) as error:
            outcome, text = "refused", str(error)
        counts[outcome] += 1
        notes, seconds = path.with_suffix(".txt"), sum(os.times()[:4]) - start
        features = notes.read_text() if notes.exists() else ""
        print(f"{path.stem} ({features}), {seconds:.0f} s: {outcome}: {text}", flush=True)
    print(dict(counts))


if __name__ == "__main__":
    main()

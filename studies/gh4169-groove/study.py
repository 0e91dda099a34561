"""GH4169 grooved shafts at 650 °C by critical plane and critical distance, after Liao et al.

Run `python study.py`; it takes the options of `notchfe study`. The paper's procedures are in
procedures.py, gauge.py and plastic.py of the study al7050-groove. To change one, copy it into this
folder. With `--set method.plasticity=fe` they run on elastic-plastic fields.
"""

import runpy
import sys
from pathlib import Path

import notchfe

HERE = Path(__file__).parent


def run_study(changes):
    if changes.get("method.plasticity") == "fe":
        plastic_study = shared("plastic.py")["plastic_study"]
        return plastic_study(HERE, changes, "triangle", shared("procedures.py"))
    run = notchfe.run(HERE / "case.toml", changes)  # Fatemi-Socie at the root, with nothing fitted
    if run.changed:
        return run
    more, swt = extend(run), run.variant({"method.criterion": "swt"})
    return notchfe.Study.of(run, {"SWT at the root": swt}, more.sheets, more.pictures, more.notes)


def extend(run):
    gauge = shared("gauge.py")["gauge_sheet"](run, HERE / "gauge.csv")
    return shared("procedures.py")["compare"](run, HERE / "printed.csv", [gauge])


def shared(module):
    folder = HERE if (HERE / module).exists() else notchfe.study_folder("al7050-groove")
    return runpy.run_path(str(folder / module))


if __name__ == "__main__":
    sys.exit(notchfe.main(["study", str(HERE), *sys.argv[1:]]))

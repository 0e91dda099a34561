"""Al 7050 grooved shafts by critical plane and critical distance, after Liao, Zhu and Qian.

Run `python study.py`; it takes the options of `notchfe study`. procedures.py calibrates and
compares the paper's eight procedures, and gauge.py turns gauge strains into nominal stresses.
With `--set method.plasticity=fe`, plastic.py runs them on elastic-plastic fields.
"""

import sys
from pathlib import Path

import procedures
from gauge import gauge_sheet
from plastic import plastic_study

import notchfe

HERE = Path(__file__).parent


def run_study(changes):
    if changes.get("method.plasticity") == "fe":
        return plastic_study(HERE, changes, "sine", vars(procedures))
    run = notchfe.run(HERE / "case.toml", changes)  # Fatemi-Socie at the root, with nothing fitted
    if run.changed:
        return run
    variants = {"SWT at the root": run.variant({"method.criterion": "swt"})}
    more = extend(run, HERE)
    return notchfe.Study.of(run, variants, more.sheets, more.pictures, more.notes)


def extend(run, folder=None):
    """The paper's tables are those of `folder`, or else of the study that the case is named for."""
    folder = folder or notchfe.study_folder(run.case.name)
    return procedures.compare(run, folder / "printed.csv", [gauge_sheet(run, folder / "gauge.csv")])


if __name__ == "__main__":
    sys.exit(notchfe.main(["study", str(HERE), *sys.argv[1:]]))

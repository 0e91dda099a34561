"""Five notches in S355 steel by the critical volume and the point method, after Serri (2024).

Run `python study.py`; it takes the options of `notchfe study`, such as --set method.counting=nodes.
specimens.py reads, fits and solves the series, laws.py calibrates strength against volume, serri.py
makes the tables, crossings.py derives the critical distance, and pictures.py draws.
"""

import sys
from functools import partial
from pathlib import Path

import crossings
import laws
import serri
from pictures import pictures
from specimens import read_series

import notchfe

HERE = Path(__file__).parent


def run_study(changes):
    run = notchfe.run(HERE / "case.toml", changes)  # by the material's own volume laws
    return run if run.changed else extend(run)


def extend(run):
    """Calibrate those laws afresh, and check each step against the thesis."""
    series, distance = read_series(HERE, run.case), run.case.material.critical_distance
    notched = [one for one in series if one.part]

    # Fit strength against volume at every threshold z, by each criterion and way of counting.
    scans = {
        ("von-mises", counting): laws.scan(partial(laws.von_mises_points, series, counting))
        for counting in ("exact", "nodes", "printed")
    }
    scans["dang-van", "exact"] = laws.scan(partial(laws.dang_van_points, series), laws.DANG_VAN_Z)

    axial = [one for one in series if one.law == "axial"]
    radial, normal = (crossings.Profiles(axial, along_radius) for along_radius in (True, False))
    bent = serri.bent_laws(scans)
    sheets = [
        serri.curves_sheet(series),
        serri.kt_sheet(notched),
        serri.volumes_sheet(notched),
        serri.laws_sheet(scans),
        serri.dang_van_sheet(series),
        serri.new_notches_sheet(scans["von-mises", "exact"], notched),
        serri.point_method_sheet(axial, distance),
        crossings.distances_sheet(radial, normal),
        crossings.plain_crossings_sheet(radial),
        *serri.ratios_sheets(series),
        serri.bent_law_sheet(bent),
    ]
    drawn = pictures(series, scans, axial, distance, bent["exact"], radial)
    return notchfe.Study.of(run, sheets=sheets, pictures=drawn)


if __name__ == "__main__":
    sys.exit(notchfe.main(["study", str(HERE), *sys.argv[1:]]))

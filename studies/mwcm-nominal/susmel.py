"""Tables 3 and 4 of Susmel (2022), recomputed."""

import csv
import warnings

import numpy as np

import notchfe
from notchfe import Sheet
from notchfe.fatigue import notch_factor, notched_curve
from notchfe.fields import principal
from notchfe.materials import SNCurve

LOADS = {"axial": ("kt", "kf"), "torsion": ("ktt", "kft")}
FORMULAS = {"steel": ("peterson", "neuber", "heywood"), "aluminium": ("peterson", "neuber")}


class Row:
    """A row of Tables 3 and 4, with its material from Table 2 and its Kt by finite elements."""

    def __init__(self, printed, constants, mesh):
        self.printed, self.constants = printed, constants
        shape = {k: printed[k] for k in ("shape", "diameter", "net_diameter", "radius")}
        inner, radius = printed["net_diameter"], printed["radius"]
        self.name = {"material": printed["material"], "d": inner, "r": radius}
        if printed["shape"] == "groove":
            shape["angle"] = printed["angle"] or 0
        elif printed["shape"] != "shoulder":
            tube = {"diameter": printed["diameter"], "bore": inner, "hole_diameter": 2 * radius}
            shape = {"shape": "cross-hole", **tube, "through": False}
        self.part = part = notchfe.solve({"geometry": shape, "mesh": dict(mesh)})
        self.notch = part.notch
        self.kt, self.ktt = (
            float(np.abs(principal(part.field([channel]).surface().stress)).max())
            for channel in ("bending" if printed["material"] == "SAE 1045" else "axial", "torsion")
        )

    def kf(self, load, kt, formula=None):
        if q := self.constants["notch_sensitivity"]:
            return 1 + q * (kt - 1)
        material = {key: self.constants[key] for key in ("family", "tensile_strength")}
        options = {"torsion": load == "torsion", "form": self.notch.form}
        with warnings.catch_warnings(action="ignore"):  # each formula is tried beyond its range too
            return notch_factor(material, kt, self.notch.radius, formula, **options)

    def curve(self, load, kf):
        plain = SNCurve(**{key: self.constants[f"{load}_{key}"] for key in ("strength", "slope")})
        return notched_curve(plain, kf, self.constants["low_cycle_life"] or 1e3)


def solve_notches(folder, mesh):
    def value(cell):
        return float(cell) if cell.replace(".", "").isdigit() else cell or None

    def read(name):
        rows = csv.DictReader((folder / name).read_text("utf-8").splitlines())
        return [{key: value(cell) for key, cell in row.items()} for row in rows]

    materials = {row["material"]: row for row in read("materials.csv")}
    return [Row(row, materials[row["material"]], mesh) for row in read("notches.csv")]


def largest_gap(found, keys):
    """Return the largest difference from the paper, in per cent and with its sign."""
    return round(max((100 * (found[k] / found[f"{k}_paper"] - 1) for k in keys), key=abs), 1) + 0.0


def kt_sheet(rows):
    table = []
    for row in rows:
        found = {"kt": row.kt, "kt_paper": row.printed["kt"]}
        found |= {"ktt": row.ktt, "ktt_paper": row.printed["ktt"]}
        table.append(row.name | found | {"gap_percent": largest_gap(found, ["kt", "ktt"])})
    note = (
        "The paper takes these values from its sources, and En3B's are rounded to 0.1. SAE 1045, a "
        "fillet in bending, and the En8 grooves do not reproduce at the listed sizes, as grooves "
        "or as fillets; the paper's drawings might say why. The 2024-T3 tube's factors are on the "
        "gross section. Its printed Ktt is below even the 4 of a small hole in a plate under "
        "shear. Al 7050's Kt is 3% apart for no reason found."
    )
    return Sheet("kt", "Table 3: Kt by finite elements; d and r in mm", table, note)


def curves_sheet(rows):
    table = []
    for row in rows:
        for load, (kt, kf) in LOADS.items():
            factor = row.kf(load, row.printed[kt])
            curve = row.curve(load, factor)
            found = {"kf": factor, "kf_paper": row.printed[kf]}
            for key in ("strength", "slope"):
                found |= {key: getattr(curve, key), f"{key}_paper": row.printed[f"{load}_{key}"]}
            gap = largest_gap(found, ["kf", "strength", "slope"])
            table.append(row.name | {"load": load} | found | {"gap_percent": gap})
    note = (
        "Strengths are MPa at 2e6 cycles. For the two blunt AISI 316L notches the paper sets Kf to "
        "1.00 in three places where its own q = 0.082 gives 1.01 to 1.03, and keeps the plain "
        "curve; that is the whole of those gaps."
    )
    return Sheet("curves", "Tables 3 and 4: notched curves from the printed Kt", table, note)


def kf_sheet(rows):
    table = []
    for row in (row for row in rows if not row.constants["notch_sensitivity"]):
        kt, formulas = row.kt, FORMULAS.get(row.constants["family"], ("heywood",))
        found = dict.fromkeys(FORMULAS["steel"]) | {f: row.kf("axial", kt, f) for f in formulas}
        sigma, tau = (
            row.curve(load, row.kf(load, row.printed[k])).strength for load, (k, _) in LOADS.items()
        )
        limit = {"rho_limit": max(tau / (2 * tau - sigma), 1.0) if 2 * tau > sigma else 1.0}
        table.append(row.name | {"kt": kt} | found | {"tested": row.printed["kf_tested"]} | limit)
    note = (
        "rho_limit is Eq. 19 on the estimated curves; the paper prints 1.9 for SAE 1045. For En3B "
        "at r = 0.2 mm the tested Kf exceeds Kt, which no formula can give."
    )
    return Sheet("kf", "Axial Kf from the computed Kt, by each formula", table, note)


def parity(ax, sheet, pairs, top):
    ax.plot([1, top], [1, top], color="0.6", lw=1)
    for (label, keys), marker in zip(pairs.items(), "o^s", strict=False):
        points = [[row[key] for key in keys] for row in sheet.rows if all(map(row.get, keys))]
        ax.plot(*zip(*points, strict=True), marker, mfc="none", label=label)
    ax.legend()


def draw_kt(sheet, ax):
    parity(ax, sheet, {"axial": ("kt_paper", "kt"), "torsion": ("ktt_paper", "ktt")}, 8)
    ax.set(xlabel="Kt in Table 3", ylabel="Kt by finite elements")


def draw_kf(sheet, ax):
    parity(ax, sheet, {name.title(): ("tested", name) for name in FORMULAS["steel"]}, 5)
    ax.set(xlabel="Tested Kf", ylabel="Estimated Kf (above the line: safe)")

"""Standard shaft steels, and the strength that they lose with size. Units: mm, MPa.

No standard was read. The EN values are DIN 743-3's as a public implementation restates them.
"""

import re
from math import log10
from typing import NamedTuple


class SizeRule(NamedTuple):
    """K1 = 1 − slope · lg(d/start), for d held between `start` and `end` (after DIN 743-2)."""

    slope: float
    start: float
    end: float = 300.0

    def at(self, diameter: float) -> float:
        return 1 - self.slope * log10(min(max(diameter, self.start), self.end) / self.start)


_MILD, _DEEP, _SHALLOW = SizeRule(0.23, 100), SizeRule(0.26, 16), SizeRule(0.41, 16, 150)
# For the tensile strength, and for the yield strength.
SIZE_RULES = {
    "structural": (_MILD, SizeRule(0.26, 32)),
    "tempered": (_DEEP, SizeRule(0.34, 16)),
    "case-hardening": (_SHALLOW, _SHALLOW),
    "CrNiMo case-hardening": (_DEEP, _DEEP),
    "nitriding": (_MILD, _MILD),
}
LARGEST = 500.0  # mm, where the size rules end


class Grade(NamedTuple):
    name: str
    tensile_strength: float  # at the reference size
    yield_strength: float
    kind: str  # a key of SIZE_RULES
    condition: str
    source: str
    spellings: str  # a pattern for its names, in capitals and without spaces or hyphens


_EN = "minimum after DIN 743-3, second-hand"
_AISI = "minimum for AISI bar, second-hand"
TYPICAL = "typical value after efunda.com, and no minimum"
_IMPACT = r"(J[R02]|K2)?(G[1-4])?"

# By kind, condition and the suffixes that name it: name, Rm, Re, and other names.
_EN_STEELS = {
    ("structural", "as rolled or normalised", r"(\+?(N|AR))?"): (
        ("S235", 360, 235, f"S235{_IMPACT}|ST37[23]?|1.003[78]"),
        ("S275", 410, 275, f"S275{_IMPACT}|ST44[23]?|1.0044"),
        ("S355N", 470, 355, "S355NL"),
        ("S355", 470, 355, f"S355{_IMPACT}|ST523?|1.0045|1.057[07]"),
        ("S420N", 520, 420, "S420NL"),
        ("S460N", 540, 460, "S460NL"),
        ("E295", 470, 295, "ST502?|1.0050"),
        ("E335", 570, 335, "ST602?|1.0060"),
        ("E360", 670, 360, "ST702?|1.0070"),
    ),
    ("tempered", "quenched and tempered", r"(\+?QT)?"): (
        ("C25", 550, 370, "C25[ER]|CK25"),
        ("C35", 630, 430, "C35[ER]|CK35|1.0501|1.1181"),
        ("C40", 650, 460, "C40[ER]|CK40"),
        ("C45", 700, 490, "C45[ER]|CK45|1.0503|1.1191"),
        ("C50", 750, 520, "C50[ER]|CK50"),
        ("C60", 850, 580, "C60[ER]|CK60|1.0601|1.1221"),
        ("41Cr4", 1000, 800, "41CRS4|1.7035"),
        ("34CrMo4", 1000, 800, "34CRMOS4|1.7220"),
        ("42CrMo4", 1100, 900, "42CRMOS4|1.722[57]"),
        ("50CrMo4", 1100, 900, "1.7228"),
        ("36CrNiMo4", 1100, 900, "1.6511"),
        ("34CrNiMo6", 1200, 1000, "1.6582"),
        ("30CrNiMo8", 1030, 850, "1.6580"),  # the source's figures, which look too low
    ),
    ("case-hardening", "case-hardened, in the core", ""): (
        ("C10E", 500, 310, "CK10"),
        ("17Cr3", 800, 545, "17CRS3"),
        ("16MnCr5", 1000, 695, "16MNCRS5|1.7131"),
        ("20MnCr5", 1200, 850, "20MNCRS5|1.7147"),
    ),
    ("CrNiMo case-hardening", "case-hardened, in the core", ""): (
        ("18CrNiMo7-6", 1200, 850, "1.6587"),
    ),
    ("nitriding", "quenched and tempered", r"(\+?QT)?"): (
        ("31CrMoV9", 1000, 800, "1.8519"),
        ("31CrMo12", 980, 785, "1.8515"),
        ("34CrAlNi7-10", 900, 800, "1.8550"),
    ),
}
# Rm and Re when hot-rolled, and when cold-drawn.
_CARBON_STEELS = {
    1018: ((400, 220), (440, 370)),
    1020: ((380, 210), (470, 390)),
    1035: ((500, 270), (550, 460)),
    1040: ((520, 290), (590, 490)),
    1045: ((570, 310), (630, 530)),
    1050: ((620, 340), (690, 580)),
}
# Without a suffix, an AISI number stands for its weakest condition.
_BARS = (("HR", "hot-rolled", "(HR|HOTROLLED)?"), ("CD", "cold-drawn", "(CD|COLDDRAWN)"))
_4140 = (
    ("annealed", 655, 417, "structural", "annealed", "(ANNEALED)?"),
    ("normalised", 1020, 655, "tempered", "normalised", "NORMALI[SZ]ED"),
    ("QT425", 1248, 1138, "tempered", "quenched, and tempered at 425 °C", r"\+?QT425"),
    ("QT540", 951, 834, "tempered", "quenched, and tempered at 540 °C", r"\+?QT540"),
    ("QT650", 758, 655, "tempered", "quenched, and tempered at 650 °C", r"\+?QT650"),
)
_AMERICAN = "(AISI|SAE|AISI/SAE|SAE/AISI)?"


def _squeezed(name: str) -> str:
    return re.sub(r"[\s_&,()-]", "", name.upper())


GRADES = (
    *(
        Grade(name, rm, re_, kind, condition, _EN, f"(EN|DIN)?({_squeezed(name)}|{others}){end}")
        for (kind, condition, end), steels in _EN_STEELS.items()
        for name, rm, re_, others in steels
    ),
    *(
        Grade(f"AISI {n} {short}", *values, "structural", condition, _AISI, f"{_AMERICAN}{n}{end}")
        for n, both in _CARBON_STEELS.items()
        for values, (short, condition, end) in zip(both, _BARS, strict=True)
    ),
    *(
        Grade(f"AISI 4140 {short}", rm, re_, kind, condition, TYPICAL, f"{_AMERICAN}4140{end}")
        for short, rm, re_, kind, condition, end in _4140
    ),
)


def find_grade(name: str) -> Grade | None:
    """Return the grade that `name` spells. A near miss is another steel, so there is no guess."""
    typed = _squeezed(name)
    found = (g for g in GRADES if re.fullmatch(g.spellings.replace(".", r"\."), typed))
    return next(found, None)


def sized_strengths(grade: Grade, diameter: float | None) -> dict[str, tuple[float, str]]:
    """Return both strengths with their sources, for a bar heat-treated at `diameter`."""
    found = {}
    for key, rule in zip(
        ("tensile_strength", "yield_strength"), SIZE_RULES[grade.kind], strict=True
    ):
        stated, size = getattr(grade, key), rule.at(diameter or 0.0)
        source = f"{grade.name}, {grade.condition}: {stated:g} MPa, {grade.source}"
        if diameter:
            source += f"; × {size:.3f} for {diameter:g} mm, after DIN 743-2"
        found[key] = stated * size, source
    return found

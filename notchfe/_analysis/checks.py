"""The warnings and refusals that hold for every method."""

import numpy as np

from notchfe._cautions import caution, unsafe
from notchfe._errors import InputError
from notchfe.fatigue._loading import Cycles, Loading
from notchfe.fatigue._methods import CODES
from notchfe.materials._estimates import STRAIN_LIFE
from notchfe.materials._grades import LARGEST, TYPICAL, find_grade, sized_strengths
from notchfe.materials._material import Material, builtin_material

_STRAIN_LIFE_METHODS = ("sed", "local-strain")  # the others prefer a measured S-N curve
_BASQUIN = ("fatigue_strength_coefficient", "fatigue_strength_exponent")
_LOW_CYCLE = 1000
_ABSURD = 20  # times the strength
_MODULI = {  # MPa, with a wide margin for temperature
    "steel": (120e3, 240e3),
    "aluminium": (45e3, 100e3),
    "titanium": (50e3, 150e3),
    "nickel": (120e3, 250e3),
    "cast-iron": (60e3, 200e3),
}
_UNITS = "Check the units: forces are N, moments N·m (not N·mm), stresses MPa, lengths mm."


def refuse_absurd(peak: float, material: Material, where: str) -> None:
    strength = material.tensile_strength or material.fatigue_strength_coefficient or 2000.0
    if not peak <= _ABSURD * strength:
        raise InputError(
            f"{where}: the nominal stress is {peak:.3g} MPa, far above any strength of the "
            f"material. {_UNITS}"
        )


def load_warnings(
    amplitude: float, net: float, material: Material, plastic: bool = False
) -> list[str]:
    """`net` is the peak stress on what the notch leaves of the nominal section."""
    warnings = []
    if material.tensile_strength and net > material.tensile_strength:
        warnings.append(
            unsafe(
                "above-tensile-strength",
                "The stress on the net section exceeds the tensile strength of "
                f"{material.tensile_strength:g} MPa. {_UNITS}",
            )
        )
    if material.yield_strength and net > material.yield_strength and not plastic:
        warnings.append(
            unsafe(
                "net-section-yields",
                f"The net section yields (yield strength {material.yield_strength:g} MPa), so the "
                "elastic stresses no longer hold. Lower the load, or enlarge the section.",
            )
        )
    if amplitude == 0:
        warnings.append(
            caution(
                "no-alternating-load",
                "The load does not alternate. Loads are amplitudes; this one is zero. Give an "
                "amplitude beside the mean.",
            )
        )
    elif amplitude < 1:
        warnings.append(
            unsafe("check-units", f"The nominal stress amplitude is under 1 MPa. {_UNITS}")
        )
    return warnings


def life_warnings(life: float | None, loading: Loading, method: str) -> list[str]:
    cycles = life if isinstance(loading, Cycles) else None
    if cycles is None or cycles >= _LOW_CYCLE or method == "local-strain":
        return []
    return [
        unsafe(
            "low-cycle",
            "The life is below 1,000 cycles, where plastic strain governs and elastic fields "
            "fail. Use method 'local-strain'.",
        )
    ]


def material_warnings(material: Material, method: str) -> list[str]:
    """Say which constants are estimates, and what could not be checked for want of one."""
    warnings = _grade_warnings(material)
    if method in CODES:  # they read the static strengths alone
        return warnings
    unused = STRAIN_LIFE if material.axial_curve and method not in _STRAIN_LIFE_METHODS else ()
    estimated = [key for key in material.estimated if key not in unused]
    if estimated:
        sources = {material.sources.get(key, "estimated") for key in estimated}
        how = "; ".join(sorted(source.removeprefix("estimated: ") for source in sources))
        warnings.append(
            caution(
                "estimated-constants",
                f"These constants are estimates, not measurements: {', '.join(estimated)} "
                f"({how}). Give measured ones if you have them.",
            )
        )
    only_hardness = not (
        material.axial_curve or material.fatigue_strength_coefficient or material.tensile_strength
    )
    from_hardness = material.estimate == "hardness" or only_hardness
    if material.hardness and from_hardness and not 150 <= material.hardness <= 700:
        warnings.append(
            unsafe(
                "hardness-range",
                "The hardness method was fitted to steels of 150 to 700 HB only. Check that "
                "hardness is Brinell's, not Rockwell's.",
            )
        )
    if material.yield_strength is None:
        warnings.append(
            caution(
                "yield-not-checked",
                "Yielding of the net section is not checked: give material.yield_strength.",
            )
        )
    return warnings + _leftover_warnings(material, method)


def _grade_warnings(material: Material) -> list[str]:
    """Say what a grade's figures presume, or that a name which looks like a grade is none."""
    name = (material.name or "").lower()
    if (namesake := find_grade(name.partition("-")[0])) or name.startswith("aisi"):
        mend = f'grade = "{namesake.name}"' if namesake else "the strengths of your own bar"
        return [
            caution(
                "test-batch",
                f"The built-in '{name}' is one paper's test batch, not the grade's minimum: a bar "
                f"that you buy may be weaker. To size a part, give {mend}.",
            )
        ]
    grade = find_grade(material.grade or "")
    sized = sized_strengths(grade, material.heat_treated_diameter) if grade else {}
    kept = [key for key in sized if material.sources.get(key) == sized[key][1]]
    if not (grade and kept):
        return []
    doubts = {
        unsafe(
            "grade-strength-kept",
            f"The strength that you give is below that of {grade.name}, but {kept[0]} is still "
            "the grade's, and so likely too high. Give both.",
        ): any(getattr(material, key) < 0.95 * usual for key, (usual, _) in sized.items()),
        caution(
            "grade-condition",
            f"The strengths of {grade.name} hold only when it is {grade.condition}. A bar as "
            "rolled or normalised is weaker. Specify that condition on the drawing.",
        ): grade.kind != "structural" and grade.source != TYPICAL,
        caution(
            "grade-typical",
            f"The strengths of {grade.name} are typical ones, not minima. Give your supplier's "
            "minima.",
        ): grade.source == TYPICAL,
        unsafe(
            "grade-size",
            f"The size effect of heat treatment is known up to {LARGEST:g} mm only. Give "
            "strengths measured at this size.",
        ): ((material.heat_treated_diameter or 0) > LARGEST),
    }
    return [doubt for doubt, found in doubts.items() if found]


def _leftover_warnings(material: Material, method: str) -> list[str]:
    """Warn where a built-in material's fatigue data outlast the keys meant to replace them."""
    if not material.name or method == "critical-volume":
        return []
    stock = builtin_material(material.name)
    keys = ("axial_curve", "torsion_curve", *_BASQUIN)
    changed = [key for key in keys if getattr(material, key) != getattr(stock, key)]
    own = [key for key in changed if key != "torsion_curve" and key not in material.estimated]
    given, usual = material.tensile_strength, stock.tensile_strength
    if given and usual and abs(given / usual - 1) > 0.1:
        own.append("tensile_strength")
    sources: list[tuple[str, ...]] = [_BASQUIN]
    has_basquin = material.fatigue_strength_coefficient is not None
    if material.axial_curve and not (method in _STRAIN_LIFE_METHODS and has_basquin):
        sources = [("axial_curve",), *[("torsion_curve",)] * bool(material.torsion_curve)]
    left = [key for source in sources if not set(source) & set(changed) for key in source]
    if not (own and left):
        return []
    return [
        unsafe(
            "built-in-constants-kept",
            f"The life still rests on the {' and '.join(left)} of the built-in '{material.name}', "
            f"whatever your {' and '.join(own)}. Replace that too, or leave out material.name.",
        )
    ]


def slip_warnings(material: Material, diameter: float) -> list[str]:
    """Warn of values that are possible, but likelier to be in another unit."""
    low, high = _MODULI.get(material.family or "", (35e3, 750e3))
    distance, coefficient = material.critical_distance, material.fatigue_strength_coefficient
    curves = filter(None, (material.axial_curve, material.torsion_curve))
    endured = max((curve.amplitude(1e6) for curve in curves), default=0)
    doubts = {
        f"youngs_modulus is unusual for {material.family or 'a metal'}": (
            not low <= (material.youngs_modulus or low) <= high
        ),
        "fatigue_strength_coefficient is below the yield strength": (
            coefficient is not None and coefficient < (material.yield_strength or 0)
        ),
        "An S-N curve lies above the tensile strength at 10⁶ cycles; it takes amplitudes": (
            endured > (material.tensile_strength or np.inf)
        ),
        "fatigue_ductility_coefficient is a strain, not a percentage, and is rarely over 10": (
            (material.fatigue_ductility_coefficient or 0) > 10
        ),
        "critical_distance is under 0.002 mm": isinstance(distance, float) and distance < 0.002,
        "heat_treated_diameter is below the part's, so the grade may be taken too strong": (
            (material.heat_treated_diameter or diameter) < 0.99 * diameter
        ),
        "The section is under 0.5 mm across": diameter < 0.5,
    }
    mend = 'Bare numbers are in MPa and mm; write any other unit, as in "60 ksi" or "0.02 m".'
    return [unsafe("check-units", f"{doubt}. {mend}") for doubt, found in doubts.items() if found]

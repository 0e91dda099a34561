"""The units of the keys and columns that tables show, and plain names for the methods' details."""

LIFE = "life"  # not a unit: it is rounded to two digits

_KEYS = {
    "mm": """at bore critical_distance depth diameter diameters distance distance_coefficient ends
        face_depth field_radius file_place gauge_length heat_treated_diameter hole_diameter
        hot_spot length net_diameter nominal_bore nominal_diameter offset origin pitch_diameter
        place radii radius corner_radius seat_diameter segment_lengths span width window""",
    "MPa": """effective_stress elastic_stress_amplitude endurance_limit equivalent_amplitude
        equivalent_mean equivalent_stress fatigue_limit fatigue_strength_coefficient mean_stress
        net_amplitude nominal nominal_stress normal_amplitude normal_mean peak peak_strength
        peak_stress shear_amplitude shear_fatigue_strength_coefficient strength stress_amplitude
        survival_strength tensile_strength yield_limit yield_strength youngs_modulus
        cyclic_strength_coefficient axial_stress torsion_stress bending_stress
        cross_bending_stress rotating_bending_stress""",
    "N": "axial_force radial",
    "N·m": "moment torque bending_moment cross_bending_moment rotating_bending_moment",
    "mm³": "volume region_volume tested_volumes axial_volume torsion_volume bending_volume",
    "1/mm": "relative_gradient",
    "µm": "roughness specimen_roughness",
    "MPa·√m": "threshold_intensity_range",
    "degrees": "angle phase helix_angle pressure_angle position",
    "kW": "power",
    "rpm": "speed",
}
_UNITS = {key: unit for unit, keys in _KEYS.items() for key in keys.split()}
_LIVES = """life low high design design_life hours design_hours life_at_half_radius
    life_at_twice_radius life_at_lower_load"""
_FORCES = dict.fromkeys("xyz", "N")
_BY_TABLE = {  # names that mean something else elsewhere
    "bearings": _FORCES | {"slope": "degrees"},
    "force": _FORCES,
    "service": {"life": "", "torque": ""},
    "safety": {"axial": "N"},
    "kohout-vechet": {"coefficient": "MPa"},
    "critical_distance": {"coefficient": "mm"},
    "axial_volume_law": {"strength": "MPa at 1 mm³"},
    "torsion_volume_law": {"strength": "MPa at 1 mm³"},
    "chaboche": {"yield_stress": "MPa", "moduli": "MPa"},
}

_NAMES = {
    "governed_by": "what limits the life",
    "effective_stress": "stress amplitude that the material feels",
    "shear_share": "share of shear in the stress, 0 to 1",
    "narrowed_most_by": "input that would narrow the interval most",
    "depth": "depth at which the stress is read",
    "mean_sensitivity": "sensitivity to mean stress",
    "axial_strength_from": "source of the strength in tension",
    "shear_strength_from": "source of the strength in shear",
    "mean_sensitivity_from": "source of the sensitivity to mean stress",
    "root_stress_from": "source of the stress at the root",
    "survival": "probability of surviving the design life",
    "tested_strength": "tested ÷ expected strength",
    "tension_side": "direction of the side in tension",
    "corner_radius": "radius given to sharp corners",
    "life_at_half_radius": "life at half that radius",
    "life_at_twice_radius": "life at twice that radius",
    "life_at_lower_load": "shortest life at a lower load",
    "equivalent_stress": "equivalent stress amplitude",
    "plane_normal": "normal of the critical plane",
    "rho": "normal ÷ shear stress on that plane",
    "rho_eff": "effective normal ÷ shear stress",
    "rho_limit": "the limit of that ratio",
    "slope": "inverse slope of the S-N curve",
    "kt": "Kt",
    "kf": "Kf",
    "kt_torsion": "Kt in torsion",
    "kf_torsion": "Kf in torsion",
    "notch_factor": "notch factor Kf",
    "notch_factor_from": "source of the notch factor",
    "relative_gradient": "relative stress gradient",
    "fatigue_safety": "safety factor in fatigue",
    "yield_safety": "safety factor against yielding",
    "goodman_safety": "safety factor by Goodman",
    "asme_safety": "safety factor by the ASME ellipse",
    "net_amplitude": "amplitude on the net section",
    "damage": "damage of one repeat",
    "region": "region that is integrated",
}


def unit_of(key: str, within: str = "") -> str:
    """Return the unit of a key or a column, `LIFE`, or nothing. `within` names its table."""
    words = key.rpartition(": ")[2].replace(" ", "_").split(".")
    *tables, name = [within, *(word for word in words if not word.isdigit())]
    if "parameters" in tables:  # a script's own constants
        return ""
    if name in (own := _BY_TABLE.get(tables[-1] if tables else "", {})):
        return own[name]
    if name in _LIVES.split():
        return LIFE
    return _UNITS.get(name) or _UNITS.get(name.removesuffix("_mean"), "")


def written_unit(key: str) -> str:
    """Return the unit to write after a key's value. A life has none."""
    return "" if (unit := unit_of(key)) == LIFE else unit


def plain_name(key: str) -> str:
    return _NAMES.get(key, key.replace("_", " "))

"""What a heading that is no known name may stand for, in the languages of rigs and papers.

A meaning is a suspicion: it words a refusal or a caution, and never decides that a column is read.
"""

import re
import unicodedata

from notchfe._io.units import fits, multiple_in, split_unit

# Searched in this order, in lower case and without accents.
_QUANTITIES = {
    "time": r"\btime(?!s\b)|zeit|temps\b|tiempo|tempo\b|\bczas|врем|时间|時間"
    r"|\bdat(e|um)\b|^t$|\bsec",
    "other": r"temp|displ|position|stroke|\bweg|strain|dehnung|deform|extens|elong|angle"
    r"|winkel|rotation\b|speed|drehzahl|rpm|freq|\bhz\b|press(?!ive)|\bdruck|accel|stiff"
    r"|modul|energ|volt|strength|festigk|yield|\buts\b|hardn|rough|error|damage|safety|poisson"
    r"|crack|\bk[tf]\b|(load|last) ?(case|step|fall|stufe|no\b|id\b|index|type)",
    "life": r"life|fail|fract|bruch|ruptur|lebensd|\bn ?f\b|\bvie\b|\bvida\b|долговеч|寿命",
    "cycles": r"c[yi][ck]l|zykl|spiel|lastwechsel|\bcounts?\b|anzahl|h(a|ae)ufigk|repe[at]|occurr"
    r"|\btimes\b|\bn ?i?$|nombre|цикл|循环|次数|回数|繰返",
    "ratio": r"\bratio\b|^r ?(value|wert|σ|τ)?$|verh(a|ae)ltnis|rapport|relacion"
    r"|асимметр|应力比|応力比",
    "phase": r"phase|\bfase|^(φ|phi|δ|delta)$|фаз",
    "mean": r"mean|mittel|moyen|\bmedi[ao]\b|static|steady|preload|vorlast|offset|средн|平均"
    r"|\bav(e?g?|erage)\b|pre ?stress|vorspann|^(bias|dc)$|\b(s|σ|τ|f|sigma|tau) ?m\b",
    "max": r"max|(?<!to )peak(?! to| peak)|upper|\bober|\b(s|σ|sigma) ?o\b|макс|最大",
    "min": r"min\b|minim|valley|lower|\bunter|мин|最小",
    "range": r"range|δ|delta|schwingbreite|etendue|rango|размах|范围|範囲|double|doppel"
    r"|^2 ?(s|σ|τ|sigma) ?a?$|^(ds|s ?r)$|\bp(eak|k)? ?(to )?p(eak|k)?\b",
    "load": "",
}
_CHANNELS = {
    "bending": r"bend|bieg|flex|fless|\bm ?b\b|изгиб|弯|曲げ",
    "torsion": r"tors|torq|\btr?q\b|drehmoment|couple|coppia|\bpar\b|shear|schub|cisaill|τ"
    r"|\btau|\bm ?[td]\b|крут|扭|トルク|ねじり",
    "axial": r"axial|assial|tension\b|tensile|\bzug|осев|轴向",
}
_KINDS = {
    "stress": ("MPa", r"stress|spannung|contrainte|esfuerzo|tensao|tensione|sforzo|napr|sigma|[στ]"
    r"|\btau|\bs ?(a|m|max|min)?\b|shear|напряж|应力|応力"),
    "moment": ("N*m", r"moment|torq|\btr?q\b|couple|coppia|\bm ?[btdxyz]?\b|^t$|момент|矩|トルク"),
    "force": ("N", r"force|load|kraft|\blast\b|fuerza|forza|forca|carga|charge|carico|\bsi[lł]a"
    r"|\bf ?([amxyz]|max|min)?\b|^p$|сила|усили|нагруз|力|载荷|荷重"),
}  # fmt: skip
LOGARITHM = re.compile(r"(?i)(?<![a-z])(log|lg|ln)(?=\b|_|\d|[nsσ]f?\b)")
# Numbers that must be worked into cycles first: logarithms, running sums and times.
_DISGUISED = re.compile(rf"{LOGARITHM.pattern}|(?<![a-z])([ck]um|sum)|exceed|hour|stunde|minute")


def plain_words(text: str) -> str:
    """Return the words of `text` in lower case, without accents and punctuation."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:120])
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced))
    words = unicodedata.normalize("NFC", letters).casefold().replace("∆", "δ")
    return " ".join(re.findall(r"[^\W_]+", words))


def quantity(text: str, unit: str = "") -> str:
    """Return a key of _QUANTITIES, or nothing. A "load" is a sample or an amplitude."""
    name, own = split_unit(text)
    words, unit = plain_words(name), unit or own
    loaded = any(fits(unit, target) for target, _ in _KINDS.values())
    if unit in ("n", "N") and not load_keys(name) and own:
        loaded = not re.search(_QUANTITIES["cycles"], words)  # "Lastspiele N" is in no newtons
    if (name == "T" and unit in ("", "-")) or (loaded and words == "t"):
        return "load"
    if unit == "bar" or (len(words) < 3 and unit.casefold() in ("°c", "°f", "k", "kg", "kw", "w")):
        return "other"
    for key, pattern in _QUANTITIES.items():
        if not re.search(pattern, words) or (loaded and key in ("time", "life", "cycles")):
            continue
        if key in ("mean", "max", "min", "range", "load") and _foreign(unit) and not loaded:
            return "other"
        return key if key != "load" or load_keys(text, unit) else ""
    return ""


def _foreign(unit: str) -> bool:
    return fits(unit, "mm") or bool(re.fullmatch(r"(?i)°.?|deg.*|m?s|%|hz|g|m/s.*|[uµμ]m/m", unit))


def load_keys(text: str, unit: str = "") -> tuple[str, ...]:
    """Return the loads that a column may hold, likeliest first."""
    name, own = split_unit(text)
    words, unit = plain_words(name), unit or own
    channel = next((c for c, pattern in _CHANNELS.items() if re.search(pattern, words)), None)
    kinds = [kind for kind, (target, _) in _KINDS.items() if fits(unit, target)]
    kinds += [kind for kind, (_, pattern) in _KINDS.items() if re.search(pattern, words)]
    kind = kinds[0] if kinds else "stress" if channel or "ampl" in words else None
    if kind == "moment" and re.fullmatch("t ?(a|m|mean|max|min)?", words):
        channel = "torsion"
    if kind == "stress":
        return (f"{channel}_stress",) if channel else ("axial_stress", "bending_stress")
    if channel in ("torsion", "bending"):
        return ("torque",) if channel == "torsion" else ("bending_moment",)
    return {"moment": ("torque", "bending_moment"), "force": ("axial_force",), None: ()}[kind]


def is_count(text: str) -> bool:
    """Tell whether a heading may stand over cycles, or over a multiple of them that it names."""
    return not (_DISGUISED.search(text) or ("10" in text and not multiple_in(text)))


def likely_key(text: str, unit: str = "") -> str | None:
    """Return the known name that a column most likely deserves."""
    found, keys = quantity(text, unit), load_keys(text, unit)
    if found in ("mean", "max", "min", "range"):
        return f"{keys[0] if keys else 'axial_stress'}_{found}"
    if _DISGUISED.search(text) or (found in ("life", "cycles") and not is_count(text)):
        return None
    if found == "load":
        return keys[0]
    return {"life": "test_life", "cycles": "cycles", "ratio": "ratio", "phase": "phase"}.get(found)

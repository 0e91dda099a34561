"""Sharp corners rounded by the local model, against the same parts drawn with the radius.

    python benchmarks/corners.py [turned] [solid] [keyway] [run-out]

Prints the deviation of the von Mises peak, and of the strength behind the life by `auto`.
"""

import sys
import tempfile
from pathlib import Path

import notchfe
from notchfe.fields import von_mises

LOADS = ("axial", "bending", "torsion")
HEAD = 'SetFactory("OpenCASCADE");\n'


def meridian(*outline: tuple[float, float]) -> str:
    points = [(0, outline[0][1]), *outline, (0, outline[-1][1])]
    count = len(points)
    text = "".join(f"Point({n}) = {{{r}, {z}, 0}};\n" for n, (r, z) in enumerate(points, 1))
    text += "".join(f"Line({n}) = {{{n}, {n % count + 1}}};\n" for n in range(1, count + 1))
    return text + f"Curve Loop(1) = {{1:{count}}}; Plane Surface(1) = {{1}};\n"


def shoulder(large: float, small: float, radius: float) -> tuple[dict, str]:
    shape = {"shape": "shoulder", "diameter": large, "net_diameter": small, "radius": radius}
    return shape, meridian((small / 2, -30), (small / 2, 0), (large / 2, 0), (large / 2, 30))


def ring_groove(large: float, small: float, width: float, radius: float) -> tuple[dict, str]:
    shape = {"shape": "ring-groove", "diameter": large, "net_diameter": small}
    half = [(large / 2, -25), (large / 2, -width / 2), (small / 2, -width / 2)]
    script = meridian(*half, *((r, -z) for r, z in half[::-1]))
    return shape | {"width": width, "radius": radius}, script


def v_groove(large: float, small: float, radius: float) -> tuple[dict, str]:
    """A 90° groove. Its sharp tip lies (√2 − 1) radii below the rounded root."""
    shape = {"shape": "groove", "diameter": large, "net_diameter": small, "angle": 90}
    tip = small / 2 - (2**0.5 - 1) * radius
    rim = large / 2
    script = meridian((rim, -25), (rim, tip - rim), (tip, 0), (rim, rim - tip), (rim, 25))
    return shape | {"radius": radius}, script


def keyway(radius: float) -> tuple[dict, str]:
    shape = {"shape": "keyway", "diameter": 25, "width": 8, "depth": 4, "length": 24}
    script = """Cylinder(1) = {0, 0, -32, 0, 0, 64, 12.5}; Box(2) = {8.5, -4, -8, 9, 8, 16};
Cylinder(3) = {8.5, 0, -8, 9, 0, 0, 4}; Cylinder(4) = {8.5, 0, 8, 9, 0, 0, 4};
BooleanUnion(5) = { Volume{2}; Delete; }{ Volume{3, 4}; Delete; };
BooleanDifference{ Volume{1}; Delete; }{ Volume{5}; Delete; }
"""
    return shape | {"radius": radius}, script


def milled(name: str, cutters: str, edges: str, radius: float) -> tuple[dict, str]:
    """Cut a bar of 25 mm with volumes 2 and up, whose `edges` are rounded in the drawn one."""
    head = f"Cylinder(1) = {{0, 0, -32, 0, 0, 64, 12.5}}; {cutters}\n"
    fillet = f"Fillet{{2}}{{{edges}}}{{{radius}}}\n"
    cut = "all() = Volume{:}; BooleanDifference{ Volume{1}; Delete; }{ Volume{all(1)}; Delete; }\n"
    return {
        "shape": name,
        "diameter": 25,
        "radius": radius,
        "file": head + fillet + cut,
    }, head + cut


def run_outs(radius: float) -> list[tuple[dict, str]]:
    """Edges that run out at the shaft's surface, or meet two others."""
    every = "Unique(Abs(Boundary{Boundary{Volume{2};}}))"
    cutters = {
        "flat": "Box(2) = {10, -15, -8, 9, 30, 16};",
        "square keyway": "Box(2) = {8.5, -4, -10, 9, 8, 20};",
        "Woodruff seat": "Cylinder(2) = {16.5, -2.5, 0, 0, 5, 0, 9.5};",
        "slot at the end": "Box(2) = {-15, -2, -40, 30, 4, 40};",
    }
    return [milled(name, text, every, radius) for name, text in cutters.items()]


GROUPS = {
    "turned": [
        shoulder(30, 20, 0.1),
        shoulder(30, 20, 1.0),
        shoulder(22, 20, 0.1),
        shoulder(21, 20, 0.4),
        ring_groove(20, 19, 1.3, 0.1),
        ring_groove(40, 37.5, 1.85, 0.1),
        v_groove(20, 16, 0.1),
    ],
    "solid": [shoulder(30, 20, 0.1), ring_groove(20, 19, 1.3, 0.1)],
    "keyway": [keyway(0.16), keyway(0.4)],
    "run-out": run_outs(0.3),
}


def peaks_and_lives(case: dict) -> list[tuple[float, float]]:
    """Each load is sized for a life in the range of the S-N curve."""
    rows = [{f"{load}_stress": 200} for load in LOADS]
    results = notchfe.run(case | {"material": {"name": "34crnimo6"}, "load": rows}).results
    part = notchfe.solve(case)
    peaks = [von_mises(part.field([load]).surface().stress).max() for load in LOADS]
    return [(peak, result.life) for peak, result in zip(peaks, results, strict=True)]


def main() -> None:
    print("Local model against the drawn radius: peak, and life as a ratio;", ", ".join(LOADS))
    for group in sys.argv[1:] or GROUPS:
        for shape, script in GROUPS[group]:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "sharp.geo")
                path.write_text(HEAD + script)
                sharp = {"file": str(path), "corner_radius": shape["radius"]}
                sharp["nominal_diameter"] = shape.get("net_diameter", shape["diameter"])
                sharp |= {"tension_side": "x"} if group in ("keyway", "run-out") else {}
                mesh = {"solver": "3d" if group == "solid" else "auto"}
                found = peaks_and_lives({"geometry": sharp, "mesh": mesh})
                drawn = {"geometry": shape}
                if "file" in shape:
                    (path := Path(folder, "drawn.geo")).write_text(HEAD + shape.pop("file"))
                    drawn = {"geometry": sharp | {"file": str(path)}, "mesh": {"refinement": 1.5}}
                pairs = zip(found, peaks_and_lives(drawn), strict=True)
            cells = [f"{a[0] / b[0] - 1:+6.1%} {a[1] / b[1]:5.2f}" for a, b in pairs]
            print(group, *shape.values(), "|", " | ".join(cells), flush=True)


if __name__ == "__main__":
    main()

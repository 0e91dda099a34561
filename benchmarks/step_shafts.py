"""Write seeded shafts as STEP, drawn as designers leave them: without their small radii.

    python benchmarks/step_shafts.py FOLDER FIRST_SEED COUNT

It needs build123d, and not notchfe, so it can run in an environment of its own. Beside each file
goes a list of its features. benchmarks/step_lives.py then assesses the folder.
"""

import random
import sys
from pathlib import Path

import build123d as cad

LOW = (cad.Align.CENTER, cad.Align.CENTER, cad.Align.MIN)


def disc(radius: float, z: float, length: float) -> cad.Part:
    return cad.Pos(0, 0, z) * cad.Cylinder(radius, length, align=LOW)


def drill(radius: float, depth: float) -> cad.Part:
    """A hole from z = 0 up, with a point of 118°."""
    return disc(radius, 0, depth) + cad.Pos(0, 0, depth) * cad.Cone(
        radius, 0, 0.6 * radius, align=LOW
    )


def tool(kind: str, r: float, length: float, draw: random.Random) -> cad.Part:
    """Return what a feature removes from a seat of radius r, whose middle is at z = 0."""
    inwards = cad.Pos(r, 0, 0) * cad.Rot(0, -90, 0)
    if kind == "ring groove":
        width = draw.uniform(0.08, 0.2) * r
        return disc(2 * r, 0, width) - disc(r * draw.uniform(0.9, 0.96), 0, width)
    if kind == "keyway":
        slot = cad.SlotOverall(max(0.6 * length, 0.8 * r), 0.55 * r)
        return inwards * cad.extrude(slot, 0.3 * r)
    if kind == "square keyway":
        return cad.Pos(r, 0, 0) * cad.Box(0.6 * r, 0.55 * r, 0.6 * length)
    if kind == "flat":
        return cad.Pos(r, 0, 0) * cad.Box(draw.uniform(0.2, 0.5) * r, 2 * r, 0.5 * length)
    if kind == "cross hole":
        return inwards * disc(draw.uniform(0.12, 0.25) * r, -r, 4 * r)
    if kind == "blind hole":
        return inwards * disc(draw.uniform(0.15, 0.25) * r, 0, 0.5 * r)
    if kind == "tapped hole":  # at its core diameter and countersunk, as CAD programs export it
        return inwards * (drill(0.17 * r, 0.6 * r) + cad.Cone(0.27 * r, 0, 0.27 * r, align=LOW))
    gap, count = cad.Pos(r, 0, 0) * cad.Box(0.24 * r, 0.3 * r, 0.6 * length), draw.choice([6, 8])
    return cad.Part() + [cad.Rot(0, 0, 360 * n / count) * gap for n in range(count)]


def shaft(seed: int) -> tuple[cad.Shape, str, list[str]]:
    draw = random.Random(seed)
    size, count = draw.choice([4, 6, 10, 12.5, 20, 30]), draw.randint(2, 4)
    top = draw.randrange(count)
    radii = [size * (1 + draw.uniform(0.12, 0.2) * (count - abs(n - top))) for n in range(count)]
    radii = [round(r, 1) + 0.01 * size * n for n, r in enumerate(radii)]
    kinds = ["ring groove", "keyway", "square keyway", "flat", "cross hole", "blind hole"]
    kinds += ["tapped hole", "teeth", "plain"]
    z, pieces, notes = 0.0, [], []
    for r in radii:
        length = round(draw.uniform(2, 4) * r)
        (kind,) = draw.choices(kinds, [4, 3, 1, 1, 1, 1, 1, 0.5, 8])
        piece = disc(r, z, length)
        if kind != "plain":
            place = cad.Pos(0, 0, z + length / 2) * cad.Rot(0, 0, draw.choice([0, 90, 37]))
            piece -= place * tool(kind, r, length, draw)
        pieces.append(piece)
        notes.append(kind)
        z += length
    for end, place in ((0, cad.Pos(0, 0, 0)), (-1, cad.Pos(0, 0, z) * cad.Rot(180, 0, 0))):
        r = radii[end]
        if draw.random() < 0.6:
            pieces[end] -= place * (
                disc(2 * r, 0, 0.1 * r) - cad.Cone(0.9 * r, r, 0.1 * r, align=LOW)
            )
            notes.append("chamfer")
        if (chance := draw.random()) < 0.5:
            depth = 0.6 if chance < 0.3 else 1.7
            hole = drill(0.18 * r, depth * r) + cad.Cone(0.35 * r, 0, 0.6 * r, align=LOW)
            pieces[end] -= place * hole
            notes.append("centre hole" if chance < 0.3 else "tapped end")
    part = cad.Part() + pieces
    if (chance := draw.random()) < 0.2:
        part = cad.Compound([solid for piece in pieces for solid in piece.solids()])
        notes.append("bodies")
    elif chance < 0.4:  # every face is split where a plane through the axis meets it
        halves = part.split(cad.Plane.XZ.rotated((0, 0, 20)), cad.Keep.BOTH)
        with cad.SkipClean():
            first, *others = (solid for half in halves for solid in half.solids())
            part = first.fuse(*others)
        notes.append("split faces")
    turn = [draw.choice([0, 90, draw.uniform(0, 360)]) for _ in range(3)]
    part = cad.Pos(*(draw.uniform(-200, 200) for _ in range(3))) * cad.Rot(*turn) * part
    name = draw.choice(["mm", "mm", "inch", "m"])
    return part, name, [*notes, name]


def export(part: cad.Shape, unit: str, path: Path) -> None:
    """OpenCASCADE converts from mm to the unit that it is told to write."""
    from OCP.Interface import Interface_Static
    from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer

    writer = STEPControl_Writer()
    Interface_Static.SetCVal_s("write.step.unit", unit.upper())
    writer.Model(True)
    writer.Transfer(part.wrapped, STEPControl_AsIs)
    writer.Write(str(path))


def main() -> None:
    folder, first, count = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    folder.mkdir(parents=True, exist_ok=True)
    for seed in range(first, first + count):
        part, unit, notes = shaft(seed)
        export(part, unit, folder / f"{seed:04}.step")
        (folder / f"{seed:04}.txt").write_text(", ".join(notes))


if __name__ == "__main__":
    main()

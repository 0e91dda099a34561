"""Standard dimensions in mm, restated from published tables and not from the standards."""

# DIN 6885-1: the largest diameter, and the keyway's width and depth in the shaft.
_KEYWAYS = (
    *((8, 2, 1.2), (10, 3, 1.8), (12, 4, 2.5), (17, 5, 3), (22, 6, 3.5), (30, 8, 4), (38, 10, 5)),
    *((44, 12, 5), (50, 14, 5.5), (58, 16, 6), (65, 18, 7), (75, 20, 7.5), (85, 22, 9)),
    *((95, 25, 9), (110, 28, 10), (130, 32, 11), (150, 36, 12), (170, 40, 13), (200, 45, 15)),
)
# Unconfirmed: the largest width, and the least floor radius allowed for it.
_FLOOR_RADII = ((4, 0.08), (8, 0.16), (18, 0.25), (32, 0.4), (float("inf"), 0.7))

# DIN 471: groove width and ring thickness, and by how much the groove is thinner than each shaft.
_RING_GROOVES = {
    (1.1, 1.0): {10: 0.4, 11: 0.5, 12: 0.5, 13: 0.6, 14: 0.6, 15: 0.7, 16: 0.8, 17: 0.8},
    (1.3, 1.2): dict.fromkeys(range(18, 23), 1.0) | dict.fromkeys((24, 25, 26), 1.1),
    (1.6, 1.5): {28: 1.4, 29: 1.4, 30: 1.4, 32: 1.7, 34: 1.7, 35: 2.0},
    (1.85, 1.75): {36: 2.0, 38: 2.0, 40: 2.5, 42: 2.5, 45: 2.5, 48: 2.5},
    (2.15, 2.0): dict.fromkeys((50, 52, 55, 56, 58, 60, 62, 63), 3.0),
    (2.65, 2.5): dict.fromkeys((65, 68, 70, 72, 75, 78), 3.0) | {80: 3.5, 82: 3.5},
    (3.15, 3.0): dict.fromkeys((85, 88, 90, 95, 100), 3.5),
    (4.15, 4.0): dict.fromkeys(range(105, 150, 5), 4.0),
}

# DIN 509: the largest seat, and its sizes. The first is the default, and the sharpest.
_UNDERCUT_KEYS = ("radius", "depth", "width", "face_depth")
_UNDERCUTS = (
    (18, [(0.4, 0.2, 2, 0.1), (0.6, 0.2, 2, 0.1)]),
    (50, [(0.6, 0.3, 2.5, 0.2), (0.8, 0.3, 2.5, 0.2), (1, 0.2, 2.5, 0.1), (1.2, 0.2, 2.5, 0.1)]),
    (80, [(0.6, 0.3, 2.5, 0.2), (0.8, 0.3, 2.5, 0.2), (1.6, 0.3, 4, 0.2)]),
    (125, [(1, 0.4, 4, 0.3), (1.2, 0.4, 4, 0.3), (2.5, 0.4, 5, 0.3)]),
    (float("inf"), [(1, 0.4, 4, 0.3), (1.2, 0.4, 4, 0.3), (4, 0.5, 7, 0.3)]),
)


def keyway(diameter: float) -> dict[str, float]:
    """Return a keyway's width and depth after DIN 6885-1, or nothing outside 6 to 200 mm."""
    rows = [row for row in _KEYWAYS if 6 <= diameter <= row[0]]
    return {"width": rows[0][1], "depth": rows[0][2]} if rows else {}


def floor_radius(width: float) -> float:
    return next(radius for largest, radius in _FLOOR_RADII if width <= largest)


def ring_groove(diameter: float) -> dict[str, float]:
    """Return a groove after DIN 471, or nothing for a shaft that no ring fits.

    The radius is a tenth of the ring's thickness, which is unconfirmed.
    """
    for (width, thickness), losses in _RING_GROOVES.items():
        if diameter in losses:
            net = round(diameter - losses[int(diameter)], 6)
            return {"net_diameter": net, "width": width, "radius": round(thickness / 10, 6)}
    return {}


def undercut(diameter: float, radius: float) -> dict[str, float]:
    """Return the undercut after DIN 509 that has this radius, or else the seat's default."""
    sizes = next(sizes for largest, sizes in _UNDERCUTS if diameter <= largest)
    listed = [size for _, row in _UNDERCUTS for size in row]
    size = next((size for size in (*sizes, *listed) if size[0] == radius), sizes[0])
    return dict(zip(_UNDERCUT_KEYS, size, strict=True)) if diameter >= 3 else {}

"""Sharp re-entrant corners, at which the elastic stress has no finite value (Williams 1952)."""

from dataclasses import dataclass

import numpy as np

from notchfe.fields._tensors import Array


@dataclass(frozen=True)
class Corner:
    """A chain of sharp re-entrant edges, or a ring of one."""

    points: Array  # (n, 3) along it, closer together than `size`
    size: float  # mm, of the elements on it
    ends: Array  # (n, 3) where it runs out on another face
    ring: bool = False  # it runs all round the axis

    @property
    def place(self) -> tuple[float, float, float]:
        """Return the point on it that lies furthest to the tension side."""
        if self.ring:
            x, y, z = self.points[0]
            return float(np.hypot(x, y)), 0.0, float(z)
        offset = np.linalg.norm(self.points - self.points.mean(axis=0), axis=1)
        x, y, z = self.points[np.argmax(self.points[:, 0] - 1e-6 * offset)]
        return float(x), float(y), float(z)

    def touches(self, points: Array) -> Array:
        """Tell which of the (n, 3) points lie in the elements on the corner."""
        from scipy.spatial import KDTree

        if self.ring:
            radius, _, z = self.place
            gap = np.hypot(np.hypot(points[:, 0], points[:, 1]) - radius, points[:, 2] - z)
        else:
            gap = KDTree(self.points).query(points, distance_upper_bound=2 * self.size)[0]
        return np.asarray(gap <= self.size)


@dataclass(frozen=True)
class Crease:
    """One sharp re-entrant edge, with what is needed to round it."""

    points: Array  # (n, 3), close together
    normals: Array  # (n, 2, 3) outward, of its two faces
    width: float  # mm, of the narrower face

"""Time the critical-plane search out of phase, beside vectorised 5° grids, in CPU seconds.

    python benchmarks/planes.py

Every component of the mean, sine and cosine tensors is random. The shortfall is the most by which
a search falls below a 0.5° grid. The sphere is the grid of Liao et al., 360° by 180°; the
hemisphere holds the same planes once each. Unlike the search, no grid breaks ties.
"""

import time

import numpy as np
from threadpoolctl import threadpool_limits

from notchfe.fatigue._multiaxial.cycle import Cycle, Resolver
from notchfe.fatigue._multiaxial.planes import max_damage_plane, max_shear_plane
from notchfe.fields._tensors import as_matrix

POINTS, GRID_POINTS, CHECKED = 50_000, 4_000, 200


def grid_normals(step, sweep=180):
    """Return (3, k) normals `step` degrees apart. A sweep of 180° holds every plane once."""
    tilt, turn = np.radians(np.mgrid[0:180:step, 0:sweep:step].reshape(2, -1))
    return np.array([np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn), np.cos(tilt)])


def shear(amplitude, normal, mean, index=None):
    return amplitude


def findley(amplitude, normal, mean, index=None):
    return amplitude + 0.3 * (normal + mean)


def search(find, score, definition):
    def run(cycle):
        plane = find(cycle, score, definition)
        return score(plane.shear, plane.normal_amplitude, plane.normal_mean)

    return run


def traction_grid(score, definition, step=5, sweep=180):
    """The usual grid: the traction on each plane, split into its normal and shear parts."""
    normals = grid_normals(step, sweep)

    def block(cycle):
        pull = as_matrix(cycle.waves) @ normals
        normal = np.einsum("wpik,ik->wpk", pull, normals)
        sine, cosine = pull - normal[:, :, None] * normals
        a, b, c = (
            np.einsum("pik,pik->pk", *v) for v in ((sine,) * 2, (cosine,) * 2, (sine, cosine))
        )
        hull = definition == "rectangular-hull"
        square = a + b if hull else (a + b + np.sqrt((a - b) ** 2 + 4 * c * c)) / 2
        if score is shear:
            return np.sqrt(square.max(axis=1))
        mean = np.einsum("pik,ik->pk", as_matrix(cycle.mean) @ normals, normals)
        return score(np.sqrt(square), np.sqrt((normal**2).sum(axis=0)), mean).max(axis=1)

    size = max(20_000 // normals.shape[1], 1)
    return lambda c: np.concatenate([block(c[i : i + size]) for i in range(0, len(c), size)])


def form_grid(score, definition):
    """The same planes through the search's own quadratic forms, which makes a faster grid."""
    normals = grid_normals(5)

    def run(cycle):
        resolver = Resolver(cycle, definition)
        blocks = np.array_split(np.arange(len(cycle)), len(cycle) // 20)
        return np.concatenate([score(*resolver.on_grid(b, normals)).max(axis=1) for b in blocks])

    return run


def measure(run, cycle):
    """Return the points a second in the best of three runs, and the values."""
    seconds = []
    for _ in range(3):
        start = time.process_time()
        values = run(cycle)
        seconds.append(time.process_time() - start)
    return len(cycle) / min(seconds), values


def main():
    cycle = Cycle.of(*100 * np.random.default_rng(0).normal(size=(3, POINTS, 6)))
    print(f"{'':50}{'points/s':>10}{'search is':>11}{'shortfall':>11}")
    for title, find, score, definition in (
        ("largest shear, maximum variance", max_shear_plane, shear, "maximum-variance"),
        ("largest shear, rectangular hull", max_shear_plane, shear, "rectangular-hull"),
        ("largest damage, Findley", max_damage_plane, findley, "maximum-variance"),
    ):
        fine = traction_grid(score, definition, 0.5)(cycle[:CHECKED])
        runs = {
            "search": measure(search(find, score, definition), cycle),
            "5° sphere": measure(traction_grid(score, definition, sweep=360), cycle[:GRID_POINTS]),
            "5° hemisphere": measure(traction_grid(score, definition), cycle[:GRID_POINTS]),
            "5° by forms": measure(form_grid(score, definition), cycle[:GRID_POINTS]),
        }
        for name, (rate, values) in runs.items():
            shortfall = max((1 - values[:CHECKED] / fine).max(), 0.0)
            ratio = runs["search"][0] / rate
            print(f"{title:33}{name:17}{rate:10,.0f}{ratio:10.1f}×{shortfall:11.1e}")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()

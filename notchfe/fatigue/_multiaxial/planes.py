"""The search for the critical plane: that of the largest shear, or that of the largest damage.

The tie rule. Planes tie if each is a peak of the shear amplitude within `TIE` of the highest, or
if they form a closed ridge that stays within `TIE` all round. The most damaging one is critical.
The flanks of a lone peak do not tie with it, so a criterion keeps its published value there.
Of equally damaging planes, the more opened is taken, and then that whose normal is nearer `SKEW`.
"""

from collections.abc import Callable, Iterator

import numpy as np

from notchfe.fatigue._multiaxial import maximise
from notchfe.fatigue._multiaxial.cycle import Cycle, NormalResolver, Plane, Resolver, ShearAmplitude
from notchfe.fatigue._multiaxial.tresca import Axes, principal_axes, principal_shear, shear_peaks
from notchfe.fields._tensors import Array, trace
from notchfe.fields._ties import (
    SKEW,
    best_of_each,
    first_highest,
)

TIE = 0.02

# (shear amplitude, normal amplitude, normal mean, index) -> a number that grows with the damage.
# The first three are (m, k) for k planes at m points; `index` (m, 1) says which points these are.
Damage = Callable[[Array, Array, Array, Array], Array]
Candidates = tuple[Array, Array]  # each one's point, and their (3, m) normals

_CHUNK = 8192
_GRID_CHUNK = 12_800  # points × planes, whose values stay in the processor's cache


class _Search:
    """Some points of a cycle, with the damage on any of their planes."""

    def __init__(self, cycle: Cycle, index: Array, damage: Damage, resolver: Resolver):
        self.cycle, self.index, self._damage, self.resolver = cycle, index, damage, resolver

    def damage(self, points: Array, normals: Array) -> Array:
        return self._damage(*self.resolver.on(points, normals), self.index[points, None])

    def shear(self, points: Array, normals: Array) -> Array:
        return self.resolver.on(points, normals)[0]

    def on_grid(self, damage: bool) -> Array:
        normals = maximise.plane_grid()[0]
        values = np.empty((len(self.index), normals.shape[1]))
        for points in _chunks(np.arange(len(self.index)), _GRID_CHUNK // normals.shape[1]):
            on = self.resolver.on_grid(points, normals)
            values[points] = self._damage(*on, self.index[points, None]) if damage else on[0]
        return values

    def most_damaging(self) -> Plane:
        owner, normal, score = maximise.over_planes(self.damage, self.on_grid(damage=True))
        return self.resolver.plane(normal[:, best_of_each(owner, score, 1 + np.abs(SKEW @ normal))])

    def break_ties(self, candidates: list[Candidates]) -> Plane:
        owner = np.concatenate([points for points, _ in candidates])
        normal = np.concatenate([normals for _, normals in candidates], axis=1)
        on = self.resolver.on(owner, normal[..., None])
        shear, highest = on[0][:, 0], np.zeros(len(self.index))
        np.maximum.at(highest, owner, shear)
        score = self._damage(*on, self.index[owner, None])[:, 0]
        score = np.where(shear >= (1 - TIE) * highest[owner], score, -np.inf)
        opening = 1e4 * highest[owner] + (on[1] + on[2])[:, 0]  # equal within 0.1% of the shear
        best = best_of_each(owner, score, opening, 1 + np.abs(SKEW @ normal))
        return Plane(normal[:, best].T, *(values[best, 0] for values in on))


def max_shear_plane(
    cycle: Cycle,
    damage: Damage,
    definition: ShearAmplitude = "maximum-variance",
    stress: Cycle | None = None,
) -> Plane:
    """Return the plane of the largest shear amplitude, with ties broken by `damage`.

    With `stress`, the shear comes from `cycle` (a strain) and the normal components from `stress`.
    """
    result, proportional = Plane.empty(len(cycle)), cycle.proportional
    one_angle = len(cycle.waves) == 2 and definition != "rectangular-hull"
    for chosen, find in (
        (proportional, _principal_planes),
        (~proportional, _peak_planes if one_angle else _climbed_planes),
    ):
        for index in _chunks(np.flatnonzero(chosen)):
            some = cycle[index]
            resolver = Resolver(some, definition, None if stress is None else stress[index])
            search = _Search(some, index, damage, resolver)
            result.put(index, search.break_ties(find(search)))
    return result


def max_damage_plane(
    cycle: Cycle,
    damage: Damage,
    definition: ShearAmplitude = "maximum-variance",
    stress: Cycle | None = None,
) -> Plane:
    """Return the plane on which `damage` is largest. It must not fall as the shear rises."""
    result = Plane.empty(len(cycle))
    radial = cycle.radial & (stress is None)
    for index in _chunks(np.flatnonzero(radial)):
        result.put(index, _on_mohrs_circle(cycle[index], index, damage))
    for index in _chunks(np.flatnonzero(~radial)):
        resolver = Resolver(cycle[index], definition, None if stress is None else stress[index])
        result.put(index, _Search(cycle[index], index, damage, resolver).most_damaging())
    return result


def max_normal_plane(
    cycle: Cycle, damage: Damage, poissons_ratio: float | Array = 0.0
) -> tuple[Array, Array, Array, Array]:
    """Return E ε_n,a, σ_n,a, σ_n,m and the normal of the plane on which `damage` is largest.

    `damage` takes the elastic E ε_n,a = (1 + ν) σ_n − ν tr σ in place of the shear amplitude.
    """
    result, radial = Plane.empty(len(cycle)), cycle.radial
    nu = np.broadcast_to(poissons_ratio, len(cycle))[:, None]
    for index in _chunks(np.flatnonzero(radial)):
        result.put(index, _on_principal_axis(cycle[index], index, damage, nu[index]))
    for index in _chunks(np.flatnonzero(~radial)):
        resolver = NormalResolver(cycle[index], nu[index])
        result.put(index, _Search(cycle[index], index, damage, resolver).most_damaging())
    return result.shear, result.normal_amplitude, result.normal_mean, result.normal


def largest_shear(cycle: Cycle, definition: ShearAmplitude = "maximum-variance") -> Array:
    """Return the largest shear amplitude on any plane, for criteria that need no plane."""
    shear, turning = principal_shear(cycle.waves[0].T), np.flatnonzero(~cycle.proportional)
    shear[turning] = max_shear_plane(cycle[turning], shear_only, definition).shear
    return shear


def shear_only(shear: Array, amplitude: Array, mean: Array, index: Array) -> Array:
    """The `Damage` that leaves the largest shear amplitude itself."""
    return shear


def _chunks(index: Array, size: int = _CHUNK) -> Iterator[Array]:
    return (index[start : start + size] for start in range(0, len(index), size))


def _on_mohrs_circle(cycle: Cycle, index: Array, damage: Damage) -> Plane:
    """Under radial loading, Mohr's largest circle has the most shear for each normal stress."""
    axes, ratio = principal_axes(cycle.waves[0].T), cycle.mean_ratio

    def resolve(points: Array, angle: Array) -> tuple[Array, Array, Array]:
        radius, cos = axes.radius[points, None], np.cos(angle)
        normal = axes.centre[points, None] + radius * cos
        return np.abs(radius) * np.sqrt(1 - cos * cos), np.abs(normal), ratio[points, None] * normal

    angle = maximise.on_circle(lambda p, a: damage(*resolve(p, a), index[p, None]), len(index))
    on = resolve(np.arange(len(index)), angle[:, None])
    normal = np.cos(angle / 2) * axes.lone + np.sin(angle / 2) * axes.far
    return Plane(normal.T, *(values[:, 0] for values in on))


def _on_principal_axis(cycle: Cycle, index: Array, damage: Damage, nu: Array) -> Plane:
    """Under radial loading, normal stress and strain are extreme on the outer principal axes."""
    axes, points = principal_axes(cycle.waves[0].T), np.arange(len(index))
    stress = np.column_stack([axes.centre + axes.radius, axes.centre - axes.radius])
    strain = (1 + nu) * stress - nu * trace(cycle.waves[0])[:, None]
    on = np.abs(strain), np.abs(stress), cycle.mean_ratio[:, None] * stress
    end = first_highest(damage(*on, index[:, None]))
    return Plane(np.where(end, axes.far, axes.lone).T, *(values[points, end] for values in on))


def _principal_planes(search: _Search) -> list[Candidates]:
    points = np.arange(len(search.index))
    return _shear_planes(search, points, principal_axes(search.cycle.waves[0].T))


def _peak_planes(search: _Search) -> list[Candidates]:
    sine, cosine = (np.ascontiguousarray(wave.T) for wave in search.cycle.waves)

    def axes_at(points: Array, phase: Array) -> Axes:
        a, b = sine.take(points, axis=1), cosine.take(points, axis=1)
        return principal_axes(a * np.cos(phase) + b * np.sin(phase))

    points, phase, level = shear_peaks(sine, cosine, 1 - TIE)
    candidates = _shear_planes(search, points, axes_at(points, phase))
    if len(ridge := np.flatnonzero(level)):

        def worse_of_pair(which: Array, phases: Array) -> Array:
            axes = axes_at(ridge[which, None], phases)
            return np.maximum(*(search.damage(ridge[which], n) for n in _pair(axes)))

        axes = axes_at(ridge, maximise.on_circle(worse_of_pair, len(ridge), np.pi))
        candidates += [(ridge, normal) for normal in _pair(axes)]
    return candidates


def _climbed_planes(search: _Search) -> list[Candidates]:
    return [maximise.over_planes(search.shear, search.on_grid(damage=False))[:2]]


def _pair(axes: Axes) -> tuple[Array, Array]:
    return (axes.lone + axes.far) * 0.5**0.5, (axes.lone - axes.far) * 0.5**0.5


def _shear_planes(search: _Search, points: Array, axes: Axes) -> list[Candidates]:
    """Return the two planes of principal shear, and the worst of their cone where σ2 ≈ σ3."""
    candidates = [(points, normal) for normal in _pair(axes)]
    if len(cone := np.flatnonzero(axes.second >= 1 - TIE)):
        lone, far, middle = (axis[:, cone, None] * 0.5**0.5 for axis in axes[:3])

        def normals(which: Array, angle: Array) -> Array:
            return lone[:, which] + far[:, which] * np.cos(angle) + middle[:, which] * np.sin(angle)

        owner = points[cone]
        half = (np.pi, 12) if search.cycle.radial.all() else ()  # the other half is the same
        angle = maximise.on_circle(
            lambda w, a: search.damage(owner[w], normals(w, a)), len(cone), *half
        )
        candidates.append((owner, normals(np.arange(len(cone)), angle[:, None])[..., 0]))
    return candidates

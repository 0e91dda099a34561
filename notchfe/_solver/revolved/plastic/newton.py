"""Equilibrium after one step of load or of gauge strain, by Newton's method."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from notchfe._errors import ComputationError
from notchfe._solver.revolved.plastic.elements import Elements
from notchfe._solver.revolved.plastic.flow import Flow, Return
from notchfe.fields._tensors import Array
from notchfe.materials._chaboche import LARGEST_STRAIN

_TOLERANCE = 3e-4  # the largest force out of balance, as a stress, over the largest stress
_NEAR = 1e-2
_ITERATIONS, _HALVINGS = 25, 5


class Collapse(Exception):
    """No equilibrium exists within small strains."""


class State(NamedTuple):
    """Equilibrium is linear in all of these, so a blend of two states is in equilibrium too."""

    unknowns: Array
    loads: Array  # the nominal axial and torsion stress, MPa
    stress: Array  # (point, 5)
    plastic: Array  # (point, 5)
    back: Array  # (point, backstress, 5)

    def blend(self, own: float, other: "State", share: float) -> "State":
        return State(*(own * a + share * b for a, b in zip(self, other, strict=True)))


@dataclass
class Equilibrium:
    """Prescribes two values: each is a nominal stress or, where its row is not zero, a strain."""

    elements: Elements
    flow: Flow
    gauge: Array  # (2, unknown)
    _latest: tuple[Callable[[Array], Array], Array] | None = None  # a solver, and its unit loads

    def virgin(self) -> State:
        unknowns = np.zeros(self.elements.size)
        zero, count = self.elements.strain(unknowns), len(self.flow.hardening.moduli)
        return State(unknowns, np.zeros(2), zero, zero, np.zeros((len(zero), count, 5)))

    def controlled(self, unknowns: Array, loads: Array) -> Array:
        return self.gauge @ unknowns + np.diag(~self.gauge.any(axis=1)) @ loads

    def advance(self, start: State, target: Array, guess: State, halvings: int = 0) -> State:
        """Return the state at `target`. A step that fails is taken in two halves."""
        iterates, stalled = self.iterates(start, target, guess, 0 if halvings else _NEAR), False
        for count, (error, state) in enumerate(islice(iterates, _ITERATIONS), 1):
            small = np.linalg.norm(state.plastic, axis=1).max() <= LARGEST_STRAIN
            if error < _TOLERANCE:
                if not small:
                    raise Collapse
                return state
            stalled = small and count == _ITERATIONS
        if halvings == _HALVINGS:
            if stalled:
                raise ComputationError(
                    "The plastic solve has not converged. Try another mesh.refinement."
                )
            raise Collapse
        middle = (self.controlled(start.unknowns, start.loads) + target) / 2
        half = self.advance(start, middle, start, halvings + 1)
        return self.advance(half, target, half, halvings + 1)

    def iterates(
        self, start: State, target: Array, guess: State, near: float
    ) -> Iterator[tuple[float, State]]:
        """Yield each iterate with its error. They end where the iteration runs away.

        Below the error `near`, the latest factors serve again for as long as they gain quickly.
        """
        elements, unknowns, loads = self.elements, guess.unknowns, guess.loads
        start = self.virgin() if self.flow.masing else start
        residual, stress, found = self._respond(start, unknowns, loads)
        scale = max(np.abs(stress).max(), np.abs(start.stress).max(), 1e-300)
        size = np.inf  # the first step meets the target, and is taken whole
        error, before = np.abs(residual * elements.per_area).max() / scale, np.inf
        while True:
            try:
                if not (len(found.points) and self._latest and error < min(near, before / 3)):
                    solve = elements.tangent(found.points, found.softening)
                    self._latest = solve, solve(elements.forces)
                solve, per_load = self._latest
                step = solve(residual)
                missing = target - self.controlled(unknowns + step, loads)
                more = np.linalg.solve(self.controlled(per_load, np.eye(2)), missing)
            except (RuntimeError, np.linalg.LinAlgError):  # singular, at the limit load
                return
            step += per_load @ more
            if not np.abs(elements.strain(step)).max() < 100 * LARGEST_STRAIN:
                return
            for share in 0.5 ** np.arange(5):
                tried = unknowns + share * step, loads + share * more
                residual, stress, found = self._respond(start, *tried)
                unbalanced = residual * elements.per_area
                if np.linalg.norm(unbalanced) < size:
                    break
            (unknowns, loads), size = tried, float(np.linalg.norm(unbalanced))
            plastic, back = start.plastic.copy(), start.back.copy()
            plastic[found.points] += found.flow
            back[found.points] = found.back
            scale = max(np.abs(stress).max(), np.abs(start.stress).max(), 1e-300)
            before, error = error, np.abs(unbalanced).max() / scale
            yield error, State(unknowns, loads, stress, plastic, back)

    def _respond(self, start: State, unknowns: Array, loads: Array) -> tuple[Array, Array, Return]:
        """Return the forces out of balance, the stresses, and the flow since `start`."""
        stiffness = 3 * self.flow.shear_modulus
        stress = stiffness * (self.elements.strain(unknowns) - start.plastic)
        found = self.flow.step(stress, start.back)
        stress[found.points] -= stiffness * found.flow
        internal = self.elements.internal(unknowns, stress)
        return self.elements.forces @ loads - internal, stress, found

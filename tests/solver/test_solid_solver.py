"""The pieces of the 3D solver: assembly, iteration, Jacobians and end loads."""

import threading
from contextlib import contextmanager

import numpy as np
import pytest
import skfem
from skfem.helpers import ddot
from skfem.models.elasticity import lame_parameters, linear_stress

from notchfe import _progress
from notchfe._errors import ComputationError
from notchfe._mesh.session import session
from notchfe._mesh.settings import MeshSettings
from notchfe._mesh.solid.lattice import Lattice
from notchfe._mesh.solid.quality import EDGES, quality
from notchfe._mesh.solid.repair import LEAST_QUALITY, repair
from notchfe._mesh.solid.shapes import mesh_solid
from notchfe._mesh.solid.tetrahedra import tetrahedra
from notchfe._solver.solid import iteration
from notchfe._solver.solid import multigrid as solid_multigrid
from notchfe._solver.solid.loads import nodal_forces, rigid_motions
from notchfe._solver.solid.solve import solve_displacements, solve_solid
from notchfe._solver.solid.stiffness import Stiffness
from notchfe.shapes import CrossHole
from notchfe.shapes._section import CHANNELS, Section

BAR = CrossHole(diameter=12, hole_diameter=4.5)
ELEMENT = skfem.ElementTetP2.doflocs
HELD = np.ones((10, 3), bool)  # all its nodes lie on the surface


@pytest.fixture(scope="module")
def whole():
    return mesh_solid(BAR, MeshSettings(refinement=0.7, symmetry=False))


def boxes(*starts):
    """Mesh 2 × 3 × 4 boxes that stand off the z axis, between z = 0 and the last one's top."""
    with session() as gmsh:
        tags = [gmsh.model.occ.addBox(-0.5, -1.5, z, 2, 3, 4) for z in starts]
        gmsh.model.occ.synchronize()
        gmsh.model.addPhysicalGroup(3, tags, name="part")
        for name, z in (("load", 0), ("support", starts[-1] + 4)):
            faces = gmsh.model.getEntitiesInBoundingBox(-9, -9, z - 0.1, 9, 9, z + 0.1, 2)
            gmsh.model.addPhysicalGroup(2, [tag for _, tag in faces], name=name)
        return tetrahedra(gmsh)


def test_the_strain_energy_of_a_cubic_field_is_scikit_fem_s_integral():
    def cubic(x, y, z):
        return np.array([x * y * z + z**3, x**2 * z - y**2, y**3 + x * z**2])

    def energy(w):
        x, y, z = w.x
        slope = np.array(
            [
                [y * z, x * z, x * y + 3 * z**2],
                [2 * x * z, -2 * y, x**2],
                [z**2, 3 * y**2, 2 * x * z],
            ]
        )
        strain = (slope + slope.swapaxes(0, 1)) / 2
        return ddot(linear_stress(*lame_parameters(1, 0.3))(strain), strain)

    box = skfem.MeshTet.init_tensor(*np.array([[-0.5, 1.5], [-1.5, 1.5], [0.0, 4.0]]))
    expected = skfem.Functional(energy).assemble(skfem.Basis(box, skfem.ElementTetP1(), intorder=5))
    mesh = boxes(0)
    lattice = Lattice(mesh, 3)
    moved = cubic(*lattice.points.T)[None]
    forces = Stiffness(mesh.points[mesh.cells], lattice, 0.3)(moved)
    assert (forces * moved).sum() == pytest.approx(expected, rel=1e-5)


def test_a_rigid_motion_strains_no_curved_element(whole):
    lattice = Lattice(whole, 3)
    motions = rigid_motions(lattice.points).transpose(2, 1, 0)
    stiffness = Stiffness(whole.points[whole.cells], lattice, 0.3)
    assert np.abs(stiffness.stresses(motions)).max() < 1e-4 * np.abs(motions).max() / BAR.diameter


@pytest.mark.parametrize("direct_entries", [10**9, 2_000], ids=["two levels", "multigrid"])
def test_the_solution_is_in_equilibrium_with_balanced_loads(whole, direct_entries, monkeypatch):
    for name in ("_DIRECT_ENTRIES", "_THIN_DIRECT_ENTRIES"):
        monkeypatch.setattr(solid_multigrid, name, direct_entries)
    lattice = Lattice(whole, 3)
    moved, _, iterations = solve_displacements(whole, lattice, CHANNELS, BAR.section, 0.3)
    resisting = Stiffness(whole.points[whole.cells], lattice, 0.3)(moved)
    assert max(iterations) < 80
    for channel, internal in zip(CHANNELS, resisting, strict=True):
        forces = nodal_forces(lattice, channel, BAR.section)
        assert forces.ravel() @ rigid_motions(lattice.points).reshape(-1, 6) == pytest.approx(
            0, abs=1e-9
        )
        assert np.abs(internal.T - forces).max() < 1e-3 * np.abs(forces).max()


def test_an_off_centre_rectangle_is_stretched_and_bent_as_beam_theory_says():
    section = Section("gross", 2)
    arrays = solve_solid(boxes(0), ["axial", "bending"], section, 0.3)
    x, inertia = arrays["points"][:, 0] - 0.5, 3 * 2**3 / 12
    expected = np.zeros_like(arrays["stress"])
    expected[0, :, 2] = section.area * (1 / 6 - 0.5 * x / inertia)
    expected[1, :, 2] = section.resultant("bending") * x / inertia
    assert arrays["stress"] == pytest.approx(expected, abs=1e-3)


def test_a_mesh_in_two_pieces_is_an_error():
    with pytest.raises(ComputationError, match="2 pieces"):
        solve_solid(boxes(0, 5), ["axial"], BAR.section, 0.3)


def test_a_solve_that_does_not_converge_is_an_error(whole, monkeypatch):
    monkeypatch.setattr(iteration, "MAX_ITERATIONS", 3)
    with pytest.raises(ComputationError, match="did not converge in 3 iterations"):
        solve_solid(whole, CHANNELS, BAR.section, 0.3)


@contextmanager
def shown_by(advance):
    @contextmanager
    def display(label, total):
        yield lambda units: advance(units / total)

    token = _progress.display.set(display)
    try:
        yield
    finally:
        _progress.display.reset(token)


def test_progress_adds_up_to_the_whole(whole):
    shares = []
    with shown_by(shares.append):
        solve_solid(whole, CHANNELS[:2], BAR.section, 0.3)
    assert len(shares) > 10
    assert min(shares) >= 0
    assert sum(shares) == pytest.approx(1)


def test_an_interrupt_leaves_no_thread_running(whole):
    def interrupt(share):
        raise KeyboardInterrupt

    before = threading.active_count()
    with pytest.raises(KeyboardInterrupt), shown_by(interrupt):
        solve_solid(whole, CHANNELS, BAR.section, 0.3)
    assert threading.active_count() == before


def test_quality_follows_the_quarter_point_rule():
    """A midside node at the quarter point makes det J vanish at the corner (Barsoum 1976)."""
    nodes = np.array([ELEMENT] * 3)
    nodes[:, 4, 0] = 0.5, 0.25, 0.2
    straight, singular, folded = quality(nodes)
    assert (straight, singular) == pytest.approx((1, 0))
    assert folded < 0


def test_a_folded_element_is_straightened_only_as_far_as_needed():
    points = ELEMENT.copy()
    points[4] = 0.5, 0.3, 0.3
    repaired, count = repair(points, np.arange(10)[None], HELD)
    assert count == 1
    assert quality(points[None]) < 0 < LEAST_QUALITY <= quality(repaired[None])
    assert 0.05 < repaired[4, 1] < 0.3


def test_an_element_that_is_inside_out_is_an_error():
    corners = ELEMENT[[0, 2, 1, 3]]
    with pytest.raises(ComputationError, match="inverted element"):
        repair(np.vstack([corners, corners[EDGES].mean(axis=1)]), np.arange(10)[None], HELD)

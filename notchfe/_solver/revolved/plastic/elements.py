"""Taylor-Hood elements on the meridian, for tension and torsion together.

The displacements u_r, u_θ and u_z are quadratic. The hydrostatic stress is a linear field of its
own, so flow at constant volume does not lock. One end is held; the other stays plane and turns
as a whole, which unlike an elastic traction suits a yielded section too.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu
from skfem import Basis, ElementTriP2, MeshTri2

from notchfe._errors import InputError
from notchfe._mesh.meridian import MeridianMesh
from notchfe._solver.revolved.plastic.flow import DEVIATOR
from notchfe._solver.revolved.recovery import recovery_matrix
from notchfe.fields._elements import ELEMENTS
from notchfe.fields._tensors import Array
from notchfe.shapes._section import Section

U, V, W, P = range(4)
_EDGES = [[0, 1, 3], [1, 2, 4], [2, 0, 5]]
_POINTS = 3  # of integration, in a cell


class Elements:
    """The operators of one mesh. `loaded` tells whether tension acts, and whether torsion does."""

    def __init__(
        self, mesh: MeridianMesh, section: Section, shear: float, bulk: float, loaded: Array
    ) -> None:
        self.mesh, self._stiffness = mesh, 3 * shear
        self._number, self._lever, ends = _unknowns(mesh, loaded)
        self.size = int(self._number.max()) + 1

        points, cells = (np.ascontiguousarray(array.T) for array in (mesh.points, mesh.cells))
        basis = Basis(MeshTri2(points, cells), ElementTriP2(), intorder=2)
        radius = np.asarray(basis.global_coordinates())[0]
        self._weights = 2 * np.pi * radius * basis.dx
        over_r = np.stack([np.asarray(phi[0]) for phi in basis.basis], axis=-1) / radius[..., None]
        d_r, d_z = np.stack([phi[0].grad for phi in basis.basis], axis=-1)
        strain = np.zeros((*radius.shape, 6, 4, 6))  # cell, point, strain, unknown, node
        strain[:, :, 0, U], strain[:, :, 1, U], strain[:, :, 5, U] = d_r, over_r, d_z
        strain[:, :, 3, V], strain[:, :, 4, V] = d_r - over_r, d_z
        strain[:, :, 2, W], strain[:, :, 5, W] = d_z, d_r
        strain *= self._lever[mesh.cells].swapaxes(1, 2)[:, None, None]
        used = np.flatnonzero((self._number[mesh.cells] >= 0).any(axis=0).T)
        strain = strain.reshape(*radius.shape, 6, 24)[..., used]
        self._dofs = self._number[mesh.cells].swapaxes(1, 2).reshape(-1, 24)[:, used]
        self._deviator = DEVIATOR @ strain

        linear = np.zeros((_POINTS, 24))
        linear[:, 18:21] = ELEMENTS["triangle"].shape(basis.X.T)
        self._linear = linear[:, used]
        weighted = (self._weights[..., None] * self._linear).swapaxes(1, 2)
        coupling = weighted @ strain[:, :, :3].sum(axis=2)
        self._volumetric = coupling + coupling.swapaxes(1, 2) - weighted @ self._linear / bulk
        to_nodes = ELEMENTS["triangle"].shape(ELEMENTS["triangle6"].nodes)
        self._extrapolate = to_nodes @ np.linalg.inv(linear[:, 18:21])

        # Number the unknowns once in the order that keeps the factors sparse.
        self._lay_out()
        order = np.append(self._factorise(self._elastic, "MMD_AT_PLUS_A").perm_c, -1)
        self._number, self._dofs = order[self._number], order[self._dofs]
        self._lay_out()
        self.elastic = self._factorise(self._elastic).solve
        self.forces = np.zeros((self.size, 2))  # of 1 MPa of nominal stress
        self.travel = np.zeros((2, self.size))  # of the end, as von Mises strain over one diameter
        for load in np.flatnonzero(loaded):
            self.forces[order[ends[load]], load] = section.resultant(("axial", "torsion")[load])
            self.travel[load, order[ends[load]]] = (1 / section.diameter, 12**-0.5)[load]
        reach = np.einsum("cq,cqkd->cd", self._weights, np.abs(strain))
        areas = self._gather(reach)
        self.per_area = np.divide(1, areas, out=np.zeros(self.size), where=areas > 0)

    def strain(self, unknowns: Array) -> Array:
        """Return the deviator at every integration point, (point, 5)."""
        return (self._operator @ self._local(unknowns)[..., None]).reshape(-1, 5)

    def internal(self, unknowns: Array, stress: Array) -> Array:
        """Return the nodal forces of the deviators `stress` and of the hydrostatic field."""
        weighted = (stress * self._weights.reshape(-1, 1)).reshape(len(self._dofs), 1, -1)
        local = weighted @ self._operator + self._local(unknowns)[:, None] @ self._volumetric
        return self._gather(local)

    def tangent(self, points: Array, softening: Array) -> Callable[[Array], Array]:
        """Return the solver of the stiffness matrix, softened at some integration points."""
        if not len(points):
            return self.elastic
        cells, owner = np.unique(points // _POINTS, return_inverse=True)
        moduli = np.zeros((len(cells), _POINTS, 5, 5))
        moduli[owner, points % _POINTS] = softening
        lost = self._sum(self._integrate(moduli, cells), cells)
        return self._factorise(self._elastic - lost).solve

    def stress_tensor(self, unknowns: Array, stress: Array) -> Array:
        """Return the whole stress at every integration point, as rr θθ zz rθ θz rz."""
        hydrostatic = self._local(unknowns) @ self._linear.T
        return stress @ DEVIATOR + hydrostatic.reshape(-1, 1) * [1, 1, 1, 0, 0, 0]

    def to_nodes(self, values: Array) -> tuple[Array, Array, Array]:
        """Smooth (k, point, 6) values. Return the part's points and cells, and (k, node, 6)."""
        inside = self.mesh.cells[self.mesh.in_part]
        nodes, cells = np.unique(inside, return_inverse=True)
        by_cell = values.swapaxes(0, 1).reshape(len(self._dofs), _POINTS, -1)[self.mesh.in_part]
        own = (self._extrapolate @ by_cell).reshape(inside.size, -1)
        nodal = (recovery_matrix(self.mesh.points, inside) @ own)[nodes]
        nodal = nodal.reshape(len(nodes), -1, 6).swapaxes(0, 1)
        return self.mesh.points[nodes], cells.reshape(-1, 6), nodal

    def gauge(self, length: float) -> Array:
        """Return the rows that give ε = Δu_z / length and γ = R Δφ / length.

        The gauge sits on the outer surface, and R is the mean of the radii under its two ends.
        """
        points, edges = self.mesh.points, self.mesh.cells[self.mesh.in_part][:, _EDGES]
        edges = edges.reshape(-1, 3)
        edges = edges[np.bincount(edges[:, 2])[edges[:, 2]] == 1]
        first, last = points[edges[:, :2], 1].T
        if length > (span := np.ptp(first)):
            raise InputError(
                f"[method] gauge_length: {length:g} mm is more than the {span:.4g} mm of the part "
                "that are modelled. Shorten it, or lengthen the part."
            )
        rows, radii = np.zeros((2, self.size + 1)), []
        for side in (-1, 1):
            z = (first.min() + first.max() + side * length) / 2
            share = (z - first) / np.where(first == last, np.nan, last - first)
            across = np.flatnonzero(np.abs(share - 0.5) <= 0.5 + 1e-9)
            edge = across[points[edges[across, 2], 0].argmax()]
            shape, nodes = ELEMENTS["line3"].shape(share[[edge], None])[0], edges[edge]
            radii.append(shape @ points[nodes, 0])
            np.add.at(rows[0], self._number[nodes, W], side * shape)
            np.add.at(rows[1], self._number[nodes, V], side * shape / points[nodes, 0])
        return rows[:, :-1] * [[1], [np.mean(radii)]] / length

    @property
    def _operator(self) -> Array:
        return self._deviator.reshape(len(self._dofs), 5 * _POINTS, -1)

    def _local(self, unknowns: Array) -> Array:
        return np.append(unknowns, 0.0)[self._dofs]

    def _gather(self, local: Array) -> Array:
        return np.bincount(self._dofs.ravel() + 1, local.ravel(), self.size + 1)[1:]

    def _integrate(self, moduli: Array, cells: Array | slice) -> Array:
        stress = (moduli * self._weights[cells, :, None, None]) @ self._deviator[cells]
        operator = self._operator[cells]
        return operator.swapaxes(1, 2) @ stress.reshape(operator.shape)

    def _lay_out(self) -> None:
        """Find the place of each cell's entries in the sparse matrix; held ones go to place 0."""
        rows, columns = self._dofs[:, :, None], self._dofs[:, None]
        keys = np.where((rows < 0) | (columns < 0), -1, columns * self.size + rows)
        keys, self._places = np.unique(keys, return_inverse=True)
        column, row = np.divmod(keys[1:], self.size)
        starts = np.searchsorted(column, np.arange(self.size + 1))
        self._pattern = row.astype(np.intc), starts.astype(np.intc)
        every = slice(None)
        local = self._integrate(self._stiffness * np.eye(5), every) + self._volumetric
        self._elastic = self._sum(local, every)

    def _sum(self, local: Array, cells: Array | slice) -> Array:
        places = self._places[cells].ravel()
        return np.bincount(places, local.ravel(), len(self._pattern[0]) + 1)[1:]

    def _factorise(self, entries: Array, ordering: str = "NATURAL") -> SuperLU:
        """The matrix is quasi-definite, so it needs no pivoting."""
        matrix = sparse.csc_array((entries, *self._pattern), shape=(self.size, self.size))
        small = {"relax": 2, "panel_size": 4}  # twice as fast as the defaults on a plane mesh
        return splu(matrix, ordering, 0.0, options={"SymmetricMode": True}, **small)


def _unknowns(mesh: MeridianMesh, loaded: Array) -> tuple[Array, Array, Array]:
    """Return the number of each node's unknowns, or −1 where held, and the factor on each.

    The third array holds the numbers of the loaded end's stretch and turn.
    """
    radius, end = mesh.points[:, 0], np.unique(mesh.load)
    names = np.arange(4 * len(radius)).reshape(-1, 4)
    names[mesh.cells[:, 3:], P] = -1
    names[np.unique(mesh.support), V : W + 1] = -1
    names[radius < 1e-9 * radius.max(), U : V + 1] = -1
    names[end, V : W + 1] = names.size + np.arange(2)
    names[:, ~np.asarray(loaded)[[0, 1, 0, 0]]] = -1
    number = np.unique(names, return_inverse=True)[1] - 1
    lever = np.ones(names.shape)
    lever[end, V] = radius[end]
    return number, lever, number[end[0], [W, V]]

"""A field's surface as nodes with neighbours."""

from dataclasses import dataclass, replace
from itertools import permutations
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from notchfe.fields._interface import Field, Grid
from notchfe.fields._joined import JoinedField
from notchfe.fields._placed import PlacedField, on_meridian, to_shaft
from notchfe.fields._rounded import RoundedField
from notchfe.fields._solid import SolidField
from notchfe.fields._tensors import Array


@dataclass(frozen=True)
class Graph:
    places: Array  # (node, 3)
    node: Array  # of each point of the surface
    links: Array  # (2, n) nodes that share a cell, in both orders and each with itself
    flat: bool  # the nodes lie on the meridian of a body of revolution


_OF_SOLIDS: WeakKeyDictionary[Field, Graph] = WeakKeyDictionary()


def graph_of(field: Field) -> Graph:
    return _shared(field) or _from_grid(field.grid(), field.surface().points)


def _shared(field: Field) -> Graph | None:
    """A solid's links are found once, however it is turned and its corners are rounded."""
    if isinstance(field, SolidField):
        if field not in _OF_SOLIDS:
            _OF_SOLIDS[field] = _from_grid(field.skin(), field.surface().points)
        return _OF_SOLIDS[field]
    if isinstance(field, JoinedField):
        if field not in _OF_SOLIDS:
            _OF_SOLIDS[field] = _joined(field)
        return _OF_SOLIDS[field]
    if isinstance(field, PlacedField) and (own := _shared(field.source)):
        return replace(own, places=to_shaft(field.placement, own.places))
    if isinstance(field, RoundedField) and (own := _shared(field.sharp)):
        places = field.lifted(own.places, np.zeros_like(own.places))[0]
        added = field.surface().points[len(own.node) :]
        return replace(own, places=places, node=np.r_[own.node, _nearest(places, added)])
    return None


def _joined(field: JoinedField) -> Graph:
    """Link each node on a joint to the nearest one of the other piece."""
    graphs = [graph_of(piece) for piece in field.pieces]
    starts = np.cumsum([0, *(len(graph.places) for graph in graphs)])
    places = np.vstack([graph.places for graph in graphs])
    links = [graph.links + int(start) for graph, start in zip(graphs, starts, strict=False)]
    for k, z in enumerate(field.joints):
        gaps = (np.abs(graphs[side].places[:, 2] - z) for side in (k, k + 1))
        rims = [np.flatnonzero(gap <= gap.min() + 1e-6 * gap.max()) for gap in gaps]
        for own, other in permutations((rims[0] + starts[k], rims[1] + starts[k + 1])):
            nearest = other[_nearest(places[other], places[own])]
            links += [np.array([own, nearest]), np.array([nearest, own])]
    node = [graph.node + start for graph, start in zip(graphs, starts, strict=False)]
    return Graph(places, np.concatenate(node), np.hstack(links, dtype=np.int32), flat=False)


def _from_grid(grid: Grid, points: Array) -> Graph:
    flat = all(kind.startswith(("triangle", "quad")) for kind in grid.cells)
    nearest = _nearest(grid.points, on_meridian(points) if flat else points)
    nodes, node = np.unique(nearest, return_inverse=True)
    return Graph(grid.points[nodes], node, _links(grid, nodes), flat)


def _nearest(among: Array, points: Array) -> Array:
    return np.asarray(KDTree(among, balanced_tree=False, compact_nodes=False).query(points)[1])


def _links(grid: Grid, nodes: Array) -> Array:
    number = np.full(len(grid.points), -1)
    number[nodes] = np.arange(len(nodes))
    shared = csr_array((len(nodes), len(nodes)))
    for block in grid.cells.values():
        rows, slots = np.nonzero((own := number[block]) >= 0)
        entries = np.ones(len(rows)), (rows, own[rows, slots])
        incidence = csr_array(entries, shape=(len(block), len(nodes)))
        shared = shared + incidence.T @ incidence
    return np.array(shared.nonzero(), np.int32)

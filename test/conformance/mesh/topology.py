"""Oracles for features and persistence. `topology.py NAME FILE` prints JSON for the mesh in the JSON file FILE."""

import itertools
import json
import sys

import numpy as np

given = json.load(open(sys.argv[2]))
vertices, tets, least = np.array(given["vertices"]), np.array(given["tets"]), given["least"]
points, values = vertices[:, 1:4], vertices[:, 4]
ascending = np.lexsort((vertices[:, 0], values))
ascending = ascending[np.isin(ascending, tets)]
ORDERS = {"minimum": ascending, "maximum": ascending[::-1]}


def ranks_in(order):
    ranks = np.full(len(values), -1)
    ranks[order] = np.arange(len(order))
    return ranks


def pairs():
    """For each direction, the dimension, birth vertex and death vertex of GUDHI's pairs on the ranks."""
    from gudhi import SimplexTree

    found = {}
    for kind, order in ORDERS.items():
        tree = SimplexTree()
        tree.insert_batch(ranks_in(order)[tets].T, np.zeros(len(tets)))
        for rank in range(len(order)):
            tree.assign_filtration([rank], rank)
        tree.make_filtration_non_decreasing()
        rows = [
            [dim, int(order[int(birth)]), int(order[int(death)]) if np.isfinite(death) else -1]
            for dim, (birth, death) in tree.persistence(homology_coeff_field=2, persistence_dim_max=True)
        ]
        found[kind] = [row for row in rows if row[2] < 0 or abs(values[row[2]] - values[row[1]]) > least]
    return found


def regions():
    """For each kind, each vertex's region and each region's sums, from a spanning tree with a root at the kept extrema."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

    volumes = abs(np.linalg.det(points[tets[:, 1:]] - points[tets[:, :1]])) / 6
    shares = np.bincount(tets.ravel(), np.repeat(volumes / 4, 4), len(values))
    found = {}
    for kind, order in ORDERS.items():
        ranks, root = ranks_in(order), len(order)
        ends = np.concatenate([ranks[tets[:, pair]] for pair in itertools.combinations(range(4), 2)])
        later, earlier = np.unique(np.sort(ends)[:, ::-1], axis=0).T
        kept = ranks[given["kept"][kind]]
        weights = np.r_[2 + np.arange(len(later)), np.ones(len(kept))]
        graph = coo_matrix((weights, (np.r_[later, np.full(len(kept), root)], np.r_[earlier, kept])), (root + 1,) * 2)
        labels = connected_components(minimum_spanning_tree(graph)[:root, :root], directed=False)[1]
        extremum = dict(zip(labels[kept], order[kept].tolist()))
        sums = [np.bincount(labels, weight) for weight in (None, shares[order], (shares * values)[order])]
        found[kind] = {
            "of": {int(vertex): extremum[label] for vertex, label in zip(order, labels)},
            "sums": {vertex: [float(column[label]) for column in sums] for label, vertex in extremum.items()},
        }
    return found


def levels():
    """For a volume: the components and the Euler characteristic of its sublevel set at each level."""
    from scipy.ndimage import label

    stencil = np.zeros((3, 3, 3), bool)
    stencil[1:, 1:, 1:] = stencil[:2, :2, :2] = True
    faces = [
        np.unique(np.concatenate([np.sort(tets)[:, face] for face in itertools.combinations(range(4), size)]), axis=0)
        for size in range(1, 5)
    ]
    return [
        [
            label(values.reshape(given["size"][::-1]) <= level, stencil)[1],
            sum((-1) ** dim * int((values[own].max(axis=1) <= level).sum()) for dim, own in enumerate(faces)),
        ]
        for level in given["levels"]
    ]


print(json.dumps({"pairs": pairs, "regions": regions, "levels": levels}[sys.argv[1]]()))

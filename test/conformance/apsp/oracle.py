"""Makes a graph in the formats that SciPy and igraph write, and holds a result of `sheaf apsp` to those two.

    oracle.py make FOLDER directed|undirected ties|zeros
    oracle.py check FOLDER OUT [LIMIT]
"""

import sys
import warnings

import igraph
import numpy as np
import pandas as pd
import scipy.io
import xarray
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.sparse import csgraph

SIDE = 12
COUNT = SIDE**2 + 2
SOURCES = [77, 3, 140, 30, 144]
TARGETS = [100, 5, 145, 77, 64, 20]


def make(folder, direction, kind):
    """A grid with gaps and an island. Its weights are quarters, so that sums are exact and often tied."""
    random = np.random.default_rng(1)
    grid = np.arange(SIDE**2).reshape(SIDE, SIDE)
    ends = np.vstack([np.c_[grid[:, :-1].ravel(), grid[:, 1:].ravel()], np.c_[grid[:-1].ravel(), grid[1:].ravel()]])
    directed = direction == "directed"
    if directed:
        ends = np.vstack([ends, ends[:, ::-1]])
    ends = np.vstack([ends[random.random(len(ends)) < 0.85], [COUNT - 2, COUNT - 1]])
    weights = random.integers(0 if kind == "zeros" else 1, 5, len(ends)) / 4
    np.savez(f"{folder}/truth.npz", ends=ends, weights=weights, directed=directed)
    pd.DataFrame({"u": ends[:, 0], "v": ends[:, 1].astype(float), "minutes": weights}).to_csv(f"{folder}/graph.csv")
    matrix = matrix_of(ends, weights, directed)
    sparse.save_npz(f"{folder}/graph.npz", matrix.tocsc())
    dense = csgraph.csgraph_to_dense(matrix, null_value=np.inf if kind == "zeros" else 0)
    pd.DataFrame(dense).to_csv(f"{folder}/square.csv")
    scipy.io.mmwrite(f"{folder}/dense.mtx", dense)
    graph = igraph.Graph(COUNT, ends.tolist(), directed=directed, edge_attrs={"length": weights.tolist()})
    graph.write_graphml(f"{folder}/graph.graphml")
    np.savetxt(f"{folder}/sources.txt", SOURCES)
    pd.DataFrame({"beds": 9, "id": TARGETS}).to_parquet(f"{folder}/targets.parquet")


def matrix_of(ends, weights, directed):
    if not directed:
        ends, weights = np.vstack([ends, ends[:, ::-1]]), np.r_[weights, weights]
    return sparse.csr_array((weights, ends.T), shape=(COUNT, COUNT))


def check(folder, out, limit="inf"):
    truth, limit = np.load(f"{folder}/truth.npz"), float(limit)
    ends, weights, directed = truth["ends"], truth["weights"], bool(truth["directed"])
    matrix = matrix_of(ends, weights, directed)
    options = pd.read_json(f"{out}/result.json", typ="series")["options"]
    sources = SOURCES if "sourcesFrom" in options else list(range(COUNT))
    targets = TARGETS if "targetsFrom" in options else list(range(COUNT))
    vertices = pd.read_parquet(f"{out}/vertices")
    first = int(vertices["id"][0].lstrip("n"))
    # igraph names its nodes n0, n1 and so on, and Matrix Market counts from 1.
    numbers = lambda ids: np.array([int(name.lstrip("n")) - first for name in ids], int)
    lengths = csgraph.dijkstra(matrix, limit=limit)

    if "distances" in options["compute"]:
        array = xarray.open_zarr(out, chunks=None)["distances.zarr"]
        assert sorted(numbers(array["source"].values)) == sorted(sources)
        assert_allclose(array, csgraph.dijkstra(matrix)[np.ix_(numbers(array["source"].values), numbers(array["target"].values))])
    wanted = [(a, b) for a in sources for b in targets if lengths[a, b] <= limit]
    if "pairs" in options["compute"]:
        pairs = pd.read_parquet(f"{out}/pairs")
        assert list(zip(numbers(pairs["source"]), numbers(pairs["target"]))) == wanted
        assert_allclose(pairs["distance"], [lengths[pair] for pair in wanted])
    if "routes" in options["compute"]:
        dense = csgraph.csgraph_to_dense(matrix, null_value=np.inf)
        routes = pd.read_parquet(f"{out}/routes").groupby(["source", "target"], sort=False)
        assert [tuple(numbers(pair)) for pair, _ in routes] == [pair for pair in wanted if lengths[pair] < np.inf]
        for pair, route in routes:
            path = numbers(route["vertex"])
            assert [path[0], path[-1]] == list(numbers(pair)) and len(set(path)) == len(path)
            assert list(route["step"]) == list(range(len(path)))
            assert_allclose(route["distance"], np.r_[0, np.cumsum(dense[path[:-1], path[1:]])])
            assert_allclose(route["distance"], lengths[path[0], path])
    if "nearest" in options["compute"]:
        nearest, rows = pd.read_parquet(f"{out}/nearest"), lengths[sorted(sources)]
        reached = np.isfinite(rows.min(0))
        assert_allclose(nearest["distance"], rows.min(0))
        assert list(nearest["source"].notna()) == list(reached)
        assert list(numbers(nearest["source"][reached])) == list(np.sort(sources)[rows.argmin(0)][reached])
    if "centrality" in options["compute"]:
        graph, order = igraph.Graph(COUNT, ends.tolist(), directed=directed), numbers(vertices["id"])
        expected = {
            "betweenness": graph.betweenness(weights=weights),
            "closeness": graph.closeness(mode="out", weights=weights),
            "harmonic": graph.harmonic_centrality(mode="out", weights=weights),
            "eccentricity": graph.eccentricity(mode="out", weights=weights),
        }
        for name, values in expected.items():
            assert_allclose(vertices[name], np.array(values)[order], rtol=1e-9, err_msg=name)
        edges = pd.read_parquet(f"{out}/edges")
        places = graph.get_eids(zip(numbers(edges["source"]), numbers(edges["target"])))
        assert sorted(places) == list(range(len(ends)))
        assert_allclose(edges["weight"], weights[places])
        assert_allclose(edges["betweenness"], np.array(graph.edge_betweenness(weights=weights))[places], rtol=1e-9)
    print("agrees")


warnings.simplefilter("ignore")
{"make": make, "check": check}[sys.argv[1]](*sys.argv[2:])

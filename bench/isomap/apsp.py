"""Times SciPy's shortest paths or igraph's betweenness alone, and holds Sheaf's result against it."""

import json
import sys
import time

import numpy as np
import pyarrow.parquet as pq
import zarr
from scipy import sparse
from scipy.sparse import csgraph

path, out, *rest = sys.argv[1:]
flags = dict(zip(rest[::2], rest[1::2]))
seconds = 0.0


def timed(function, *args, **options):
    global seconds
    started = time.process_time()
    result = function(*args, **options)
    seconds += time.process_time() - started
    return result


def rows_agree(lengths):
    rows = np.arange(0, len(lengths), 97)
    written = zarr.open_array(f"{out}/distances.zarr", mode="r").oindex[rows, :]
    return np.allclose(written, lengths[rows], rtol=1e-12, atol=0)


def pairs_agree(graph, limit):
    """SciPy gives whole rows, so it gets a few hundred sources at a time."""
    lengths = []
    for sources in np.array_split(np.arange(count), count // 256):
        rows = timed(csgraph.dijkstra, graph, indices=sources, limit=limit)
        lengths.append(rows[np.isfinite(rows)])
    return np.array_equal(np.concatenate(lengths), pq.read_table(f"{out}/pairs")["distance"])


if path.endswith(".npy"):
    name, agrees = "floyd_warshall", rows_agree(timed(csgraph.floyd_warshall, sparse.csr_matrix(np.load(path))))
else:
    source, target, weight = np.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
    source, target = source.astype(int), target.astype(int)
    vertices = pq.read_table(f"{out}/vertices")
    count = vertices.num_rows
    graph = sparse.csr_matrix((weight, (source, target)), shape=(count, count))
    # With both directions stored, SciPy's directed search is its fastest.
    graph = graph + graph.T
    if "--compute" in flags:
        import igraph

        expected = timed(igraph.Graph(count, np.c_[source, target]).betweenness, weights=weight.tolist())
        name, agrees = "igraph", np.allclose(vertices["betweenness"], expected, rtol=1e-9)
    elif "--max-distance" in flags:
        name, agrees = "dijkstra", pairs_agree(graph, float(flags["--max-distance"]))
    else:
        sources = list(map(int, flags["--sources"].split(","))) if "--sources" in flags else None
        name, agrees = "dijkstra", rows_agree(timed(csgraph.dijkstra, graph, indices=sources))
print(json.dumps({"name": name, "cpuSeconds": seconds, "agrees": bool(agrees)}))

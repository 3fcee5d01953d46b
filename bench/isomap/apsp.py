"""Times SciPy's shortest paths alone, and holds a sample of Sheaf's rows against its result."""

import json
import sys
import time

import numpy as np
import pyarrow.parquet as pq
import zarr
from scipy import sparse
from scipy.sparse import csgraph

path, out = sys.argv[1:]
if path.endswith(".npy"):
    solve, graph = csgraph.floyd_warshall, sparse.csr_matrix(np.load(path))
else:
    source, target, weight = np.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
    count = pq.read_table(f"{out}/vertices").num_rows
    graph = sparse.csr_matrix((weight, (source.astype(int), target.astype(int))), shape=(count, count))
    # With both directions stored, SciPy's directed search is its fastest.
    solve, graph = csgraph.dijkstra, graph + graph.T
started = time.process_time()
lengths = solve(graph)
seconds = time.process_time() - started
rows = np.arange(0, len(lengths), 97)
written = zarr.open_array(f"{out}/distances.zarr", mode="r").oindex[rows, :]
agrees = bool(np.allclose(written, lengths[rows], rtol=1e-12, atol=0))
print(json.dumps({"name": solve.__name__, "cpuSeconds": seconds, "agrees": agrees}))

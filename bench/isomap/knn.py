"""Times the neighbour search alone, and holds Sheaf's distances against its result."""

import json
import sys
import time

import numpy as np
import pyarrow.parquet as pq
from scipy.spatial import cKDTree
from sklearn.neighbors import NearestNeighbors

points, out, k, tolerance = np.load(sys.argv[1]), sys.argv[2], 10, 1e-9
if sys.argv[3:] == ["faiss"]:
    import faiss

    points, tolerance = points.astype(np.float32), 1e-3
started = time.process_time()
if sys.argv[3:] == ["faiss"]:
    name, distances = "faiss, exact, float32", np.sqrt(faiss.knn(points, points, k + 1)[0][:, 1:])
elif points.shape[1] <= 15:
    name, distances = "SciPy cKDTree", cKDTree(points).query(points, k + 1)[0][:, 1:]
else:
    name, distances = "scikit-learn", NearestNeighbors(n_neighbors=k).fit(points).kneighbors()[0]
seconds = time.process_time() - started
written = pq.read_table(f"{out}/neighbors", columns=["distance"])["distance"].to_numpy().reshape(-1, k)
print(json.dumps({"name": name, "cpuSeconds": seconds, "agrees": bool(np.allclose(written, distances, rtol=tolerance, atol=0))}))

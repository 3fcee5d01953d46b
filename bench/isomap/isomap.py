"""scikit-learn's Isomap, timed without reading or writing: isomap.py POINTS.npy EMBEDDING.npy [NEW.npy PLACED.npy]

It also prints how far Sheaf's coordinates are from its own, as a Procrustes error.
"""

import json
import sys
import time

import numpy as np
from scipy.spatial import procrustes
from sklearn.manifold import Isomap

points, embedding, *projected = map(np.load, sys.argv[1:])
model = Isomap(n_neighbors=10, n_components=embedding.shape[1])
start = time.process_time()
expected = model.fit_transform(points)
if projected:
    new, embedding = projected
    start = time.process_time()
    expected = np.vstack([model.transform(new[at : at + 2000]) for at in range(0, len(new), 2000)])
seconds = time.process_time() - start
print(json.dumps({"cpuSeconds": seconds, "difference": procrustes(expected, embedding)[2]}))

"""Prints what scikit-learn makes of `fitted.npy` and `new.npy` in a folder, under a metric."""

import json
import sys

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.manifold import Isomap, trustworthiness

folder, metric = sys.argv[1:]
fitted, new = np.load(f"{folder}/fitted.npy"), np.load(f"{folder}/new.npy")
model = Isomap(n_neighbors=10, n_components=10, metric=metric, eigen_solver="dense").fit(fitted)
axes = model.embedding_
signs = np.sign(axes[np.abs(axes).argmax(0), range(10)])
lengths = model.dist_matrix_.ravel()
curve = [1 - np.corrcoef(lengths, cdist(axes[:, :dims], axes[:, :dims]).ravel())[0, 1] ** 2 for dims in range(1, 11)]
result = {
    "embedding": (signs * axes)[:, :2].tolist(),
    "placed": (signs * model.transform(new))[:, :2].tolist(),
    "residualCurve": curve,
    "trustworthiness": trustworthiness(fitted, axes[:, :2], n_neighbors=10, metric=metric),
}
print(json.dumps(result))

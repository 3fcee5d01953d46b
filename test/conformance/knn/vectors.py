"""Saves one sparse matrix as its users' libraries do, and prints scikit-learn's neighbours under each metric."""

import gzip
import json
import sys
from pathlib import Path

import anndata
import numpy as np
import pandas as pd
from scipy import io, sparse
from sklearn.datasets import dump_svmlight_file
from sklearn.neighbors import NearestNeighbors

folder, rng = Path(sys.argv[1]), np.random.default_rng(0)
points = np.where(rng.random((50, 24)) < 0.4, rng.random((50, 24)), 0)
ids = [f"cell-{row}" for row in range(50)]
obs = pd.DataFrame(
    {
        "kind": pd.Categorical([None, "T", "B", "T", "T"] * 10),
        "reads": pd.array([None, *range(49)], dtype="Int64"),
        "kept": np.arange(50) % 2 == 0,
    },
    index=ids,
)
for layout in ("csr", "csc", "coo"):
    sparse.save_npz(folder / f"{layout}.npz", sparse.coo_matrix(points).asformat(layout))
for name, matrix in {"dense": points, "csr": sparse.csr_matrix(points), "csc": sparse.csc_matrix(points)}.items():
    anndata.AnnData(matrix, obs=obs).write_h5ad(folder / f"{name}.h5ad", compression="gzip")
anndata.AnnData(points[:, :3], obs=obs, obsm={"X_pca": points}).write_h5ad(folder / "obsm.h5ad")
io.mmwrite(folder / "p.mtx", sparse.coo_matrix(points))
(folder / "tenx").mkdir()
with gzip.open(folder / "tenx/matrix.mtx.gz", "wb") as file:
    io.mmwrite(file, sparse.coo_matrix(points.T))
for name, lines in {"barcodes": ids, "features": [f"E{gene}\tG{gene}\tGene Expression" for gene in range(24)]}.items():
    (folder / f"tenx/{name}.tsv.gz").write_bytes(gzip.compress("\n".join(lines).encode()))
dump_svmlight_file(points, np.arange(50) % 2, str(folder / "svm.txt"), comment="made")
np.set_printoptions(precision=17)
pd.DataFrame({"id": ids, "tokens": rng.integers(0, 900, 50), "v": list(points)}).to_csv(folder / "printed.csv", index=False)
pd.DataFrame(points, index=pd.Index(ids, name="cell")).rename(columns=str).to_parquet(folder / "indexed.parquet")
places = np.c_[rng.uniform(-90, 90, 50), rng.uniform(-180, 180, 50)]
pd.DataFrame({"lon": places[:, 1], "lat": places[:, 0]}).to_csv(folder / "places.csv", index=False)


def neighbours(metric, values, unit=1):
    distances, targets = NearestNeighbors(n_neighbors=3, metric=metric).fit(values).kneighbors()
    return {"targets": targets.ravel().tolist(), "distances": (unit * distances).ravel().tolist()}


found = {metric: neighbours(metric, points) for metric in ("euclidean", "cosine", "correlation")}
print(json.dumps({**found, "haversine": neighbours("haversine", np.radians(places), 6_371_008.8)}))

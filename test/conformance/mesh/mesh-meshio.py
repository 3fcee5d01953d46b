"""Saves one mesh with meshio and Arrow, in each format that they write, into the given folder."""

import sys
from pathlib import Path

import meshio
import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq
from scipy.spatial import Delaunay

folder, rng = Path(sys.argv[1]), np.random.default_rng(1)
points = rng.integers(0, 2**12, (400, 3)) / 64
tets, values = Delaunay(points).simplices.astype(np.int64), rng.integers(0, 999, len(points)) / 8
mesh = meshio.Mesh(points, [("tetra", tets)], {"value": values})

# meshio writes NumPy's repr of each number in some text formats.
np.set_printoptions(legacy="1.25") if np.lib.NumpyVersion(np.__version__) >= "2.0.0" else None
for binary in (False, True):
    for version in ("4.2", "5.1"):
        meshio.vtk.write(folder / f"{version}-{binary}.vtk", mesh, fmt_version=version, binary=binary)
    for version in ("2.2", "4.1"):
        meshio.gmsh.write(folder / f"{version}-{binary}.msh", mesh, fmt_version=version, binary=binary)
for compression in (None, "zlib", "lzma"):
    meshio.vtu.write(folder / f"{compression}.vtu", mesh, compression=compression)
meshio.vtu.write(folder / "text.vtu", mesh, binary=False)
meshio.tetgen.write(folder / "tetgen.node", meshio.Mesh(points, [("tetra", tets)], {"value": values, "tetgen:ref": values * 0}))
with (folder / "mesh.ts").open("w") as file:
    print(len(points), len(tets), file=file)
    np.savetxt(file, np.c_[points, values])
    np.savetxt(file, tets, "%d")

ids = 2**52 + 3 * rng.permutation(len(points))
tables = {"vertices": pa.table({"id": ids, **dict(zip("xyz", points.T.astype(np.float32))), "value": values}),
          "tets": pa.table({f"v{k}": ids[tets[:, k]] for k in range(4)})}
for name, table in tables.items():
    (folder / "tables" / name).mkdir(parents=True)
    pq.write_table(table[:300], folder / "tables" / name / "0.parquet", row_group_size=120, compression="zstd")
    pyarrow.csv.write_csv(table[300:], folder / "tables" / name / "1.csv")

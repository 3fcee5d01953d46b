"""Writes points as NumPy and Arrow do, into the folder given."""

import datetime as dt
import os
import sys

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

os.chdir(sys.argv[1])
rng = np.random.default_rng(0)
count = 400
points = rng.normal(size=(count, 6))
np.save("fortran.npy", np.asfortranarray((100 * points).astype(">i4").reshape(count, 2, 3)))
np.save("half.npy", points.astype("f2"))
np.savetxt("spaces.txt", points[:90] + 0.1, header="made by savetxt")
# Enough points near a plane for sketches to be used, far from the origin.
np.save("offset.npy", 6.4e6 + 1e-3 * np.tanh(rng.normal(size=(1500, 3)) @ rng.normal(size=(3, 90))))

start = dt.datetime(1969, 12, 31, 23, 59)
times = [None if i == 5 else start + dt.timedelta(microseconds=250_001 * i) for i in range(count)]
table = {
    "id": [2**60 + i for i in range(count)],
    "embedding": pa.array(list(points.astype("f4")), pa.list_(pa.float32(), 6)),
    "depth": [None if i % 50 == 0 else value for i, value in enumerate(rng.normal(size=count))],
    "checked": [None if i == 3 else i % 2 == 0 for i in range(count)],
    "kind": pa.array(["<b>", "é", None, "z"] * (count // 4)).dictionary_encode(),
    "label": pa.array([None, *range(count - 1)], pa.int16()),
    "day": [None if i == 7 else start.date() + dt.timedelta(i) for i in range(count)],
    "clock": times,
    "instant": pa.array(times, pa.timestamp("us", "UTC")),
}
pq.write_table(pa.table(table), "typed.parquet", compression="zstd", row_group_size=128)

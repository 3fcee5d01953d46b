"""Saves one table of points in every format, each in a folder of its own and in a zip of that folder."""
import os
import shutil
import sys

import h5py
import numpy as np
import pandas as pd
import xarray as xr
from scipy.spatial.distance import cdist

os.chdir(sys.argv[1])
values = np.random.default_rng(0).normal(size=(60, 5)).round(6)
table = pd.DataFrame(values, columns=list("abcde"))
dataset = xr.Dataset({"points": (("row", "feature"), values)}, {"feature": np.arange(5)})


def hdf5(path):
    with h5py.File(path, "w") as file:
        file.create_dataset("data/points", data=values, chunks=(16, 2), compression="gzip")


SAVE = {
    "csv": lambda path: table.to_csv(path, index=False),
    "jsonl": lambda path: table.to_json(path, orient="records", lines=True),
    "parquet": lambda path: table.to_parquet(path, row_group_size=25),
    "npy": lambda path: np.save(path, np.asfortranarray(values)),
    "npz": lambda path: np.savez_compressed(path, points=values, order=np.arange(60)),
    "h5": hdf5,
    "nc": dataset.to_netcdf,
    "zarr": lambda path: dataset.to_zarr(path, encoding={"points": {"chunks": (25, 5)}}),
}
for ending, save in SAVE.items():
    os.mkdir(ending)
    save(f"{ending}/p.{ending}")
    shutil.make_archive(f"{ending}-packed", "zip", ending)

print(np.argsort(cdist(values, values), axis=1)[:, 1:4].ravel().tolist())

"""Writes arrays into a folder, and prints what their own libraries read from them."""
import json
import os
import sys
import warnings

import h5py
import netCDF4
import numcodecs
import numpy as np
import rasterio
import zarr

warnings.simplefilter("ignore")
os.chdir(sys.argv[1])
rng = np.random.default_rng(1)
values = rng.gamma(3, 5, (7, 5, 6)).round(2)
cases = []


def expect(file, name, read):
    flat = np.ma.filled(np.ma.asarray(read).astype("f8"), np.nan).ravel()
    cases.append({"file": file, "name": name, "values": [None if np.isnan(v) else v for v in flat]})


for kind in "NETCDF3_CLASSIC", "NETCDF3_64BIT_DATA", "NETCDF4_CLASSIC", "NETCDF4":
    path = f"{kind}.nc"
    types = ["i2", "i4", "f4"] + (["u2", "u4", "i8", "u8"] if "CLASSIC" not in kind else [])
    with netCDF4.Dataset(path, "w", format=kind) as file:
        for name, length in ("time", None), ("y", 5), ("x", 6):
            file.createDimension(name, length)
        create = lambda name, dtype, **more: file.createVariable(name, dtype, ("time", "y", "x"), **more)
        for dtype in types:
            create(f"short_{dtype}", dtype, chunksizes=(2, 3, 4))[:3] = values[:3].astype(dtype)
            create(f"gap_{dtype}", dtype)[6] = values[6].astype(dtype)
        if kind == "NETCDF4":
            create("blosc", "f8", compression="blosc_lz4", chunksizes=(7, 5, 6))[:] = values.round()
        ranged = create("ranged", "i2")
        ranged.scale_factor = 0.25
        ranged[:] = values
        ranged.valid_range = np.array([20, 80], "i2")
    with netCDF4.Dataset(path) as file:
        for name in file.variables:
            expect(path, name, file[name][:])

for version in "earliest", "latest":
    path = f"{version}.h5"
    with h5py.File(path, "w", libver=version) as file:
        file.create_dataset("runs/depth", data=values.round(), chunks=(4, 5, 6), compression="lzf", shuffle=True)
        file.create_dataset("noise", data=rng.random(99), compression="lzf")
        file["full"] = np.array([65535, 1], "u2")
        file["hard"], file["again"] = file["runs/depth"], file["runs"]
        file["soft"], file["runs/near"] = h5py.SoftLink("/again/near"), h5py.SoftLink("depth")
        for name in "runs/depth", "again/depth", "hard", "soft", "noise", "full":
            expect(path, name, file[name][:])

FILTERS = {
    "scaled": ("f4", [numcodecs.FixedScaleOffset(3, 100, "f4", "i2")]),
    "big": (">f8", [numcodecs.FixedScaleOffset(0, 10, ">f8", ">u2")]),
    "half": ("f8", [numcodecs.Quantize(1, "f8", "f2")]),
    "rounded": ("f4", [numcodecs.BitRound(5)]),
    "steps": ("i8", [numcodecs.Delta("i8", "i1")]),
    "wrapped": ("u8", [numcodecs.Delta("u8")]),
    "chain": ("f8", [numcodecs.FixedScaleOffset(0, 100, "f8", "i4"), numcodecs.Delta("i4", "i2"), numcodecs.Shuffle(2)]),
    "flags": ("?", None),
}
compressors = [numcodecs.Blosc(), numcodecs.LZ4(), numcodecs.Zstd(), numcodecs.GZip(), numcodecs.Zlib(), None]
for i, (name, (dtype, filters)) in enumerate(FILTERS.items()):
    array = zarr.create_array(
        f"{name}.zarr", shape=values.shape, chunks=(4, 3, 6), dtype=dtype, zarr_format=2, order="CF"[i % 2],
        filters=filters, compressors=compressors[i % 6], fill_value=None,
    )
    array[:] = values > 15 if dtype == "?" else values
    expect(f"{name}.zarr", None, array[:])
for name, config in {
    "fixedscaleoffset": {"offset": 0, "scale": 100, "dtype": "<f8", "astype": "<i4"},
    "quantize": {"digits": 1, "dtype": "<f8"},
    "delta": {"dtype": "<f8"},
}.items():
    filters = [{"name": f"numcodecs.{name}", "configuration": config}]
    array = zarr.create_array(f"{name}3.zarr", shape=values.shape, chunks=(4, 3, 6), dtype="f8", filters=filters)
    array[:] = values
    expect(f"{name}3.zarr", None, array[:])

for name, internal, more in [
    ("inside", True, {"compress": "lerc"}),
    ("beside", False, {"interleave": "band"}),
    ("baseline", True, {"profile": "baseline", "nodata": 9}),
]:
    transform = rasterio.Affine(30, 0, 5e5, 0, -30, 5e6)
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=internal):
        with rasterio.open(f"{name}.tif", "w", "GTiff", 6, 5, 7, "EPSG:32633", transform, "uint32", **more) as file:
            file.write(values.astype("u4"))
            if "nodata" not in more:
                file.write_mask(values[0] > 10)
    with rasterio.open(f"{name}.tif") as file:
        expect(f"{name}.tif", None, file.read(masked=True))

print(json.dumps(cases))

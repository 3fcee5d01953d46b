"""Writes inputs for `fit` with the libraries that users write them with.

  fit-inputs.py FOLDER JUDGE DATA   writes each case's files, `cases.json`, and the samples that the judge reads
  fit-inputs.py --fixtures FOLDER   writes the small NetCDF 4 files that the unit tests keep
"""

import ctypes
import gzip
import importlib.util
import json
import os
import subprocess
import sys
import warnings
from pathlib import Path

import netCDF4
import numcodecs
import numpy as np
import xarray as xr
import zarr

warnings.simplefilter("ignore")
random = np.random.default_rng(0)
cases = {}


def case(name, *arguments):
    cases[name] = [name, *arguments]
    return name


def tool(name, *arguments):
    subprocess.run([Path(sys.prefix, "bin", name), *arguments], check=True)


def ensemble(runs=9, ny=7, nx=11):
    values = random.gamma(4, 2, (runs, ny, nx)).astype("f4")
    values[random.random(values.shape) < 0.05] = np.nan
    coords = {
        "y": ("y", np.arange(ny) * 2.5, {"units": "km"}),
        "x": ("x", np.arange(nx, dtype="i4"), {"units": "days since 2000-01-01"}),
        "lat": (("x", "y"), random.random((nx, ny)).astype("f4"), {"units": "degrees_north"}),
        "site": ("x", [f"<b>Zürich {i}" for i in range(nx)]),
    }
    rain = (("member", "y", "x"), values, {"units": "mm", "grid_mapping": "crs"})
    return xr.Dataset({"rain": rain, "crs": ((), np.int32(0), {"grid_mapping_name": "mercator"})}, coords)


PACKED = {"dtype": "i2", "scale_factor": 0.01, "add_offset": 3.0, "_FillValue": -999}


def netcdf3():
    for version, format in {1: "NETCDF3_CLASSIC", 2: "NETCDF3_64BIT_OFFSET", 5: "NETCDF3_64BIT_DATA"}.items():
        with netCDF4.Dataset(case(f"cdf{version}.nc", "--variable", "v"), "w", format=format) as file:
            for name, length in (("time", None), ("y", 3), ("x", 5)):
                file.createDimension(name, length)
            file.history = "long " * 20_000
            if version > 1:
                file.createVariable("flag", "i1", ("time", "y"))[:8] = 1
            variable = file.createVariable("v", {1: "i2", 2: "f8", 5: "u8"}[version], ("time", "y", "x"))
            variable[:8] = random.integers(0, 999, (8, 3, 5))
    ensemble().to_netcdf(case("packed3.nc", "--select", "x=2:9"), format="NETCDF3_CLASSIC", encoding={"rain": PACKED})
    data = ensemble(ny=80, nx=70)
    data.assign(other=data.rain).to_netcdf(
        case("records.nc", "--variable", "rain"), format="NETCDF3_64BIT", unlimited_dims=["member"]
    )
    with netCDF4.Dataset(case("unsigned.nc", "--nodata", "7"), "w", format="NETCDF3_CLASSIC") as file:
        file.createDimension("run", 40), file.createDimension("x", 30)
        variable = file.createVariable("v", "i1", ("x", "run"), fill_value=-1)
        variable[:] = random.integers(-128, 128, (30, 40))
        variable.setncatts({"_Unsigned": "true", "missing_value": np.int8([3, 4]), "scale_factor": np.float32(0.1)})


def netcdf4():
    encodings = {
        "contiguous": {},
        "deflate": {"zlib": True, "shuffle": True, "fletcher32": True, "chunksizes": (2, 3, 4)},
        "zstd": {"compression": "zstd", "chunksizes": (1, 7, 11), "dtype": "f8"},
        "packed": PACKED | {"zlib": True, "shuffle": True},
    }
    for name, encoding in encodings.items():
        ensemble().to_netcdf(case(f"{name}.nc", "--select", "y=1:6"), encoding={"rain": encoding})
    ensemble().to_netcdf(case("classic4.nc"), format="NETCDF4_CLASSIC", unlimited_dims=["member"])
    for name, compression in (("bzip2", "bzip2"), ("szip", "szip")):
        ensemble(40).to_netcdf(f"{name}.nc", encoding={"rain": {"compression": compression}})
    with netCDF4.Dataset(case("crowded.nc", "--variable", "v"), "w") as file:
        file.createDimension("time", 6), file.createDimension("x", 4)
        variable = file.createVariable("v", ">f8", ("time", "x"), endian="big", chunksizes=(1, 2))
        variable[:2], variable[5] = random.random((2, 4)), 1
        variable.setncatts({f"note{i}": "text " * (i % 200) for i in range(1500)} | {"long": "x" * 70_000})
        variable.add_offset = 2.0
        for i in range(300):
            file.createVariable(f"other{i}", "i4", ("x",))
    unlimited = {"fixed": [], "one": ["y"], "two": ["member", "x"]}
    for name, dimensions in unlimited.items():
        for filtered in (False, True):
            path = f"{name}-{'deflate' if filtered else 'plain'}"
            encoding = {"rain": {"chunksizes": (1, 2, 1), "zlib": filtered}}
            ensemble(ny=24, nx=31).to_netcdf(case(f"{path}.nc"), unlimited_dims=dimensions, encoding=encoding)
            tool("h5repack", "--latest", f"{path}.nc", case(f"{path}-latest.nc"))
    tool("h5repack", "--latest", "-l", "rain:CHUNK=9x7x11", "-f", "rain:GZIP=1", "contiguous.nc", case("single.nc"))
    tool("h5repack", "-l", "rain:COMPA", "contiguous.nc", case("compact.nc"))
    Path("block").write_text("a user block")
    tool("h5jam", "-i", "deflate.nc", "-u", "block", "-o", case("jammed.nc"))


def plain_hdf5(path, latest, values, chunks, limits=None, early=False):
    """Through the C library, which has settings that NetCDF's does not pass on."""
    library = ctypes.CDLL(str(Path(sys.prefix, "lib/libhdf5.so")))
    library.H5open()

    def call(name, *arguments):
        function = getattr(library, name)
        function.restype = ctypes.c_int64
        return function(*(ctypes.c_int64(a) if isinstance(a, int) else a for a in arguments))

    def constant(name):
        return ctypes.c_int64.in_dll(library, name).value

    def sizes(lengths):
        return (ctypes.c_int64 * len(lengths))(*lengths)

    access, creation = (call("H5Pcreate", constant(f"H5P_CLS_{n}_ID_g")) for n in ("FILE_ACCESS", "DATASET_CREATE"))
    call("H5Pset_libver_bounds", access, 2 * latest, 2)
    call("H5Pset_chunk", creation, len(chunks), sizes(chunks))
    if early:
        call("H5Pset_alloc_time", creation, 1)
    file, double = call("H5Fcreate", path.encode(), 2, 0, access), constant("H5T_NATIVE_DOUBLE_g")
    space = call("H5Screate_simple", values.ndim, sizes(values.shape), sizes(limits or values.shape))
    dataset = call("H5Dcreate2", file, b"v", double, space, 0, creation, 0)
    call("H5Dwrite", dataset, double, 0, 0, 0, values.ctypes.data_as(ctypes.c_void_p))
    call("H5Dclose", dataset), call("H5Fclose", file)


def hdf5():
    """Returns the samples of each file, whose dimensions the judge would name otherwise."""
    small, long = random.random((5, 7, 3)), random.random((14, 10_000))
    plain_hdf5("oldest.h5", False, small, (2, 2, 2))
    plain_hdf5("implicit.h5", True, small, (2, 2, 2), (9, 9, 9), early=True)
    plain_hdf5("paged.h5", True, long, (1, 1), (14, -1))
    return {name: v.reshape(len(v), -1).T for name, v in (("oldest.h5", small), ("implicit.h5", small), ("paged.h5", long))}


def zarrs():
    encodings = {
        "v2": (2, {"chunks": (4, 3, 5)}),
        "v2-packed": (2, PACKED | {"compressors": [numcodecs.Zlib()], "chunks": (1, 7, 11)}),
        "v2-half": (2, {"dtype": "f2", "_FillValue": -9.0, "compressors": [numcodecs.LZ4()]}),
        "v3": (3, {"chunks": (4, 3, 5), "_FillValue": -9999.0}),
        "v3-sharded": (3, {"chunks": (2, 2, 3), "shards": (4, 4, 6), "compressors": [zarr.codecs.GzipCodec()]}),
        "v3-big": (3, {"dtype": "f8", "serializer": zarr.codecs.BytesCodec(endian="big"), "chunks": (5, 5, 5)}),
        "v3-transposed": (3, {"filters": [zarr.codecs.TransposeCodec(order=(2, 0, 1))], "chunks": (4, 3, 5)}),
    }
    for name, (version, encoding) in encodings.items():
        data = ensemble()
        data.rain[:4, :3] = np.nan
        data.attrs["gap"] = np.nan
        if name in ("v2-packed", "v3-big"):
            data["site"] = data.site.astype(object)
        data.to_zarr(case(f"{name}.zarr", "--select", "x=1:10"), zarr_format=version, encoding={"rain": encoding})
    group = zarr.open_group(case("fortran-store"), mode="w", zarr_format=2)
    array = group.create_array("v", shape=(6, 5, 4), chunks=(4, 3, 3), dtype=">i4", order="F", fill_value=0)
    array[:], array.attrs["_ARRAY_DIMENSIONS"] = random.integers(0, 9, (6, 5, 4)), ["y", "time", "x"]


def geotiffs():
    import rasterio

    def write(path, values, scales=None, **settings):
        place = {"crs": "EPSG:32631", "transform": rasterio.Affine(25, 0, 5e5, 0, -25, 4e6)}
        with rasterio.open(path, "w", "GTiff", *values.shape[::-1], dtype=values.dtype, **place, **settings) as tif:
            tif.write(values)
            if scales:
                tif.scales, tif.offsets = scales, scales

    values = random.integers(0, 50, (6, 40, 37))
    write(case("pixels.tif", "--select", "y=3:30"), values.astype("f4"), nodata=3)
    tiles = {"tiled": True, "blockxsize": 16, "blockysize": 16, "compress": "deflate", "interleave": "band"}
    write(case("tiles.tif", "--nodata", "5"), values.astype("i2"), [0.5, 1, 2, 3, 4, 5], nodata=3, **tiles)
    os.mkdir(case("tiffs"))
    for i in range(3):
        write(f"tiffs/{i}.tif", values[i : 2 * i + 1].astype("u1"), [0.1] * (i + 1), compress=["none", "lerc", "zstd"][i])


def others():
    values = 50 * random.random((6, 4, 5))
    np.save(case("fortran.npy", "--select", "dim_2=1:4"), np.asfortranarray(values.astype(">f8")))
    np.save(case("half.npy", "--run-dim", "dim_1", "--nodata", "0.1"), np.where(values < 9, 0.1, values).astype("f2"))
    values.astype(">u2").tofile(case("raw.bin", "--shape", "6,4,5", "--dtype", "uint16", "--byte-order", "big"))
    rows = [f"run {i},{a},{b},NA" for i, (a, b) in enumerate(values[:, 0, :2])]
    Path(case("table.csv")).write_text("\n".join(["run,<i>a,b,c", *rows, "last,,1,2"]))
    os.mkdir(case("mixed", "--run-dim", "member"))
    data = ensemble()
    data.isel(member=slice(2)).to_netcdf("mixed/a.nc", encoding={"rain": PACKED})
    data.isel(member=slice(2, 5)).transpose("x", "member", "y").to_netcdf("mixed/b.nc", format="NETCDF3_CLASSIC")
    data.isel(member=slice(5, 9)).to_zarr("mixed/c.zarr")
    data.to_zarr("mixed/d.zarr", zarr_format=2)
    data.to_netcdf("mixed/e.nc", encoding={"rain": {"compression": "zstd"}})
    os.mkdir(case("runs"))
    for run in range(30):
        data.isel(member=run % 9).to_netcdf(f"runs/{run:02}.nc", encoding={"rain": {"zlib": True}})


def real(folder):
    options = {
        "bccaq": "--run-dim time",
        "cmip5_pr_pnw_mon.nc": "--run-dim model,run",
        "era5_cities.nc": "--variable pr",
        "ostia_monthly.nc": "",
        "bcsd_obs_1999.nc": "--variable tas",
        "stageiv_rain.nc": "",
        "packed_wind.nc": "--variable u",
        "L7_ETMs.tif": "--select y=0:20",
    }
    for name, given in options.items():
        cases[name] = [str(Path(folder, name)), *given.split()]


def fixtures():
    """v[t, y, x] is 100 t + 10 y + x, but of the last step only the first value was written."""
    with netCDF4.Dataset("small.nc", "w") as file:
        for name, length in (("time", None), ("y", 3), ("x", 4)):
            file.createDimension(name, length)
        file.createVariable("time", "i4", ("time",))[:] = range(5)
        file.createVariable("y", str, ("y",))[:] = np.array(["a", "<b>", "ç"], object)
        v = file.createVariable("v", "f4", ("time", "y", "x"), zlib=True, fletcher32=True, chunksizes=(2, 2, 3))
        v[:4] = np.tensordot([100, 10, 1], np.indices((4, 3, 4)), 1)
        v[4, 0, 0] = 400
        v.setncatts({"units": "K"} | {f"note{i}": i for i in range(9)})
        group = file.createGroup("inner")
        group.createDimension("z", 2)
        group.createVariable("z", "f8", ("z",))[:] = [0.5, 1.5]
        group.createVariable("w", "i2", ("z", "y"))[:] = [[1, 2, 3], [4, 5, 6]]
        group.createVariable("squeezed", "f4", ("time", "y"), compression="bzip2")[:] = 1
    values = np.arange(30.0).reshape(5, 6)
    plain_hdf5("oldest.h5", False, values, (2, 4))
    for name, limits in (("fixed", (5, 6)), ("extensible", (5, -1)), ("tree", (-1, -1))):
        plain_hdf5(f"{name}.h5", True, values, (1, 2), limits)
    for path in [*Path().glob("*.nc"), *Path().glob("*.h5")]:
        Path(f"{path}.gz").write_bytes(gzip.compress(path.read_bytes(), mtime=0))
        path.unlink()


def main(folder, judge_path, data):
    specification = importlib.util.spec_from_file_location("judge", judge_path)
    judge = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(judge)
    os.chdir(folder)
    netcdf3(), netcdf4(), zarrs(), geotiffs(), others(), real(data)
    samples = {name: judge.read_input(judge.parse(["peer", *given]))[0] for name, given in cases.items()}
    samples |= {case(name): values for name, values in hdf5().items()}
    os.mkdir("expected")
    for name, values in samples.items():
        values.tofile(f"expected/{name}")
    Path("cases.json").write_text(json.dumps(cases))


if sys.argv[1] == "--fixtures":
    os.chdir(sys.argv[2])
    fixtures()
else:
    sys.dont_write_bytecode = True
    main(*sys.argv[1:])

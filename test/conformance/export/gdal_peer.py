"""Makes inputs for `sheaf export`'s tests, and holds the exported files to them and to the result's Parquet."""
import json
import sys

import numpy as np
import pyarrow.parquet as pq
from osgeo import gdal, ogr, osr

gdal.UseExceptions()
RUNS, ROWS, COLUMNS = 12, 3, 260
LCC = "+proj=lcc +lat_0=40 +lon_0=-97 +lat_1=33 +lat_2=45 +x_0=5000 +R=6370000"
# By name: the system, and the transform that a north-up file of the grid has.
GRIDS = {
    "utm": ("EPSG:32633", (500000, 30, 0, 4000000, 0, -30)),
    "custom": ("+proj=laea +lat_0=51 +lon_0=7 +ellps=GRS80", (1000, 10, 0, 5000, 0, -20)),
    "degrees": ("EPSG:4326", (-10, 0.5, 0, 50, 0, -0.25)),
    "conic": (LCC, (-2000, 4000, 0, 9000, 0, -3000)),
}


def system(text):
    made = osr.SpatialReference()
    made.SetFromUserInput(text)
    made.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return made


def samples():
    values = np.random.default_rng(1).normal(size=(RUNS, ROWS, COLUMNS)) + np.arange(ROWS * COLUMNS).reshape(ROWS, -1)
    values[:, 0, 1] = np.nan
    return values


def attach(array, attributes):
    for name, value in attributes.items():
        is_text = isinstance(value, str)
        kind = gdal.ExtendedDataType.CreateString() if is_text else gdal.ExtendedDataType.Create(gdal.GDT_Float64)
        array.CreateAttribute(name, [len(value)] if isinstance(value, list) else [], kind).Write(value)


def write_zarr(path, axes, values, mapping=None):
    file = gdal.GetDriverByName("Zarr").CreateMultiDimensional(path)
    group = file.GetRootGroup()
    real = gdal.ExtendedDataType.Create(gdal.GDT_Float64)
    dimensions = [group.CreateDimension("time", None, None, RUNS)]
    for name, units, steps in axes:
        dimensions.append(group.CreateDimension(name, None, None, len(steps)))
        coordinate = group.CreateMDArray(name, dimensions[-1:], real)
        coordinate.Write(np.ascontiguousarray(steps))
        attach(coordinate, {"units": units})
    data = group.CreateMDArray("v", dimensions, real)
    data.Write(np.ascontiguousarray(values))
    attach(data, {"units": "K", **({"grid_mapping": "crs"} if mapping else {})})
    if mapping:
        attach(group.CreateMDArray("crs", [], real), mapping)


def make_grid(name, path):
    crs, (west, width, _, north, _, height) = GRIDS[name]
    x = west + width * (np.arange(COLUMNS) + 0.5)
    y = north + height * (np.arange(ROWS) + 0.5)
    if name == "degrees":
        # Longitude first and from 350 through 0, and latitude from the south.
        axes = [("lon", "degrees_east", x % 360), ("lat", "degrees_north", y[::-1])]
        write_zarr(path, axes, samples()[:, ::-1].transpose(0, 2, 1))
    elif name == "conic":
        mapping = {
            "grid_mapping_name": "lambert_conformal_conic",
            "standard_parallel": [33.0, 45.0],
            "longitude_of_central_meridian": -97.0,
            "latitude_of_projection_origin": 40.0,
            "false_easting": 5.0,
            "earth_radius": 6370000.0,
        }
        write_zarr(path, [("y", "km", y / 1000), ("x", "km", x[::-1] / 1000)], samples()[:, :, ::-1], mapping)
    else:
        file = gdal.GetDriverByName("GTiff").Create(path, COLUMNS, ROWS, RUNS, gdal.GDT_Float64)
        file.SetSpatialRef(system(crs))
        file.SetGeoTransform(GRIDS[name][1])
        file.WriteArray(samples())


def check_grid(name, mean_path, quantile_path):
    crs, transform = GRIDS[name]
    mean = gdal.Open(mean_path)
    np.testing.assert_allclose(mean.GetGeoTransform(), transform, atol=1e-6)
    np.testing.assert_allclose(mean.ReadAsArray(), samples().mean(axis=0), rtol=1e-12)
    corner = transform[0], transform[3]
    moved = osr.CoordinateTransformation(system(mean.GetSpatialRef().ExportToWkt()), system(crs)).TransformPoint(*corner)
    np.testing.assert_allclose(moved[:2], corner, atol=1e-4)
    assert mean.GetRasterBand(1).GetBlockSize() == [256, 256] and np.isnan(mean.GetRasterBand(1).GetNoDataValue())
    quantiles = gdal.Open(quantile_path)
    low, median = quantiles.ReadAsArray()
    np.testing.assert_allclose(median, samples().mean(axis=0), rtol=1e-9)
    assert np.nanmax(low - median) < 0
    names = [quantiles.GetRasterBand(band).GetDescription() for band in (1, 2)]
    assert names == ["quantiles probability=0.1", "quantiles probability=0.5"], names


def check_table(folder, path, crs):
    rows = pq.read_table(folder).to_pylist()
    file = gdal.OpenEx(path, open_options=["AUTODETECT_TYPE=YES", "KEEP_GEOM_COLUMNS=NO"] if path.endswith(".csv") else [])
    layer = file.GetLayer(0)
    is_moved = path.endswith(".geojson")
    if path.endswith(".gpkg"):
        from osgeo_utils.samples.validate_gpkg import check

        check(path)
        assert layer.GetSpatialRef().IsSame(system(crs), ["IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES"])
    assert layer.GetFeatureCount() == len(rows) > 0
    for row, feature in zip(rows, layer):
        expected = ogr.CreateGeometryFromWkb(row.pop("geometry"))
        row.pop("bbox", None)
        assert feature.items() == row, (feature.items(), row)
        if is_moved:
            expected.Transform(osr.CoordinateTransformation(system(crs), system("EPSG:4326")))
        got, wanted = (json.loads(shape.ExportToJson()) for shape in (feature.geometry(), expected))
        assert got["type"] == wanted["type"]
        flat = (lambda c: np.concatenate(c)) if got["type"] == "Polygon" else np.array
        np.testing.assert_allclose(flat(got["coordinates"]), flat(wanted["coordinates"]), rtol=0, atol=1e-9 if is_moved else 0)


def values(path):
    print(json.dumps(gdal.Open(path).ReadAsArray().tolist()))


globals()[sys.argv[1]](*sys.argv[2:])

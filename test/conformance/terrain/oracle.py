"""Terrain as GDAL and PROJ have it.

oracle.py make DIR             writes one ground in every format, and a stack of layers
oracle.py check NAME OUT      prints the largest distance between OUT's deepest tiles and the ground of NAME
oracle.py archive FILE OUT     checks that the archive holds exactly OUT's loose tiles
"""

import json
import struct
import sys
from pathlib import Path

import numpy as np
from osgeo import gdal, osr
from pyproj import Transformer

gdal.UseExceptions()
CRS, WEST, NORTH, PIXEL, SIDE = "EPSG:25832", 500_000, 5_200_000, 20, 60
# The survey of the layers: where it starts, its side, its blend and how far it stands above the ground, in metres.
INSET, SURVEY, BLEND, RAISED = 300, 600, 150, 6
GEOID = 47
to_grid = Transformer.from_crs("EPSG:4326", CRS, always_xy=True).transform


def ground(x, y):
    return 600 + (x - WEST) / 20 + 15 * np.sin((x - WEST) / 400) * np.cos((y - NORTH) / 300)


def write(path, values, matrix, crs, nodata=None):
    with gdal.GetDriverByName("GTiff").Create(str(path), *values.shape[::-1], 1, gdal.GDT_Float32) as file:
        system = osr.SpatialReference()
        system.SetFromUserInput(crs)
        file.SetSpatialRef(system)
        file.SetGeoTransform(matrix)
        file.WriteArray(values)
        if nodata is not None:
            file.GetRasterBand(1).SetNoDataValue(nodata)


def centres(west, north, pixel, side):
    steps = (np.arange(side) + 0.5) * pixel
    return np.meshgrid(west + steps, north - steps)


def make(folder):
    heights = ground(*centres(WEST, NORTH, PIXEL, SIDE))
    heights[6:12, 30:34] = -32000
    matrix = WEST, PIXEL, 0, NORTH, 0, -PIXEL
    tiff = str(folder / "dem.tif")
    write(tiff, heights, matrix, CRS, -32000)
    gdal.Translate(folder / "dem.asc", tiff, format="AAIGrid").Close()
    gdal.Translate(folder / "dem.xyz", tiff, format="XYZ", creationOptions=["ADD_HEADER_LINE=YES"]).Close()
    gdal.Translate(folder / "dem.nc", tiff, format="netCDF").Close()
    gdal.Translate(folder / "world.tif", tiff, creationOptions=["PROFILE=BASELINE", "TFW=YES"]).Close()
    gdal.Translate(folder / "esri.tif", tiff, creationOptions=["GEOTIFF_KEYS_FLAVOR=ESRI_PE"]).Close()
    gdal.Warp(folder / "degrees.nc", tiff, dstSRS="EPSG:4326", resampleAlg="bilinear", format="netCDF", creationOptions=["FORMAT=NC4", "COMPRESS=DEFLATE"]).Close()
    (folder / "parts").mkdir()
    # The name that sorts last is listed first, and so loses where they overlap.
    write(folder / "parts/z.tif", heights[:, :40] + 50 * (np.arange(40) >= 30), matrix, CRS, -31950)
    gdal.Translate(folder / "parts/a.tif", tiff, srcWin=[30, 0, 30, SIDE]).Close()
    gdal.BuildVRT(folder / "parts/all.vrt", [str(folder / "parts/z.tif"), str(folder / "parts/a.tif")]).Close()
    gdal.Translate(folder / "scaled.vrt", tiff, options="-of VRT -scale 0 1 0 2 -a_scale 0.5 -srcwin 2 2 57 57").Close()

    # Coarser than the ground below it, in feet above the ellipsoid, in another system than it states, and 2 m low.
    place = WEST + INSET, NORTH - INSET, 30, SURVEY // 30
    feet = (ground(*centres(*place)) + RAISED + GEOID - 2) / 0.3048
    write(folder / "survey.tif", feet, (place[0], 30, 0, place[1], 0, -30), "EPSG:25833")
    write(folder / "geoid.tif", np.full((4, 4), GEOID), (7, 1, 0, 49, 0, -1), "EPSG:4326")
    survey = {"inputs": ["surv*.tif"], "crs": CRS, "zUnit": "ft", "geoid": "none", "offset": 2, "blend": BLEND}
    (folder / "all.layers.json").write_text(json.dumps({"layers": [survey, {"inputs": ["parts"], "geoid": "geoid.tif"}]}))


def expected(name, x, y):
    east, south = x - WEST - INSET, NORTH - INSET - y
    inside = np.minimum.reduce([east, SURVEY - east, south, SURVEY - south])
    return ground(x, y) + (RAISED * np.clip(inside / BLEND, 0, 1) if name.endswith(".json") else 0)


def vertices(path):
    z, x, y = map(int, path.with_suffix("").parts[-3:])
    data = path.read_bytes()
    (low, high), (count,) = struct.unpack_from("<2f", data, 24), struct.unpack_from("<I", data, 88)
    coded = np.frombuffer(data, "<u2", 3 * count, 92).astype(int).reshape(3, -1)
    u, v, h = np.cumsum((coded >> 1) ^ -(coded & 1), axis=1) / 32767
    return (x + u) * 180 / 2**z - 180, (y + v) * 180 / 2**z - 90, low + (high - low) * h - GEOID


def pixels(path, encoding):
    z, x, y = map(int, path.with_suffix("").parts[-3:])
    red, green, blue = gdal.Open(path).ReadAsArray().astype(float)[:, ::4, ::4]
    across, down = np.meshgrid(*[(np.arange(0, 512, 4) + 0.5) / 512] * 2)
    world = 2 * np.pi * 6378137
    lon, lat = Transformer.from_crs(3857, 4326, always_xy=True).transform(((x + across) / 2**z - 0.5) * world, (0.5 - (y + down) / 2**z) * world)
    bits = 65536 * red + 256 * green + blue
    return lon.ravel(), lat.ravel(), (bits / 256 - 32768 if encoding == "terrarium" else bits / 10 - 10000).ravel()


def check(name, out):
    result = json.loads((out / "result.json").read_text())
    encoding, bottom = result["options"]["format"], result["summary"]["maxZoom"]
    paths = [path for zoom in (bottom - 1, bottom) for path in out.glob(f"{zoom}/*/*")]
    lon, lat, heights = np.hstack([vertices(p) if p.suffix == ".terrain" else pixels(p, encoding) for p in paths])
    x, y = to_grid(lon, lat)
    inner = np.maximum(abs(x - WEST - SIDE * PIXEL / 2), abs(NORTH - y - SIDE * PIXEL / 2)) < (SIDE / 2 - 4) * PIXEL
    by_void = (abs((x - WEST) / PIXEL - 32) < 4) & (abs((NORTH - y) / PIXEL - 9) < 5)
    errors = abs(heights - expected(name, x, y))
    worst = {"error": errors[inner & ~by_void].max(), "voidError": errors[by_void].max()}
    print(json.dumps({"points": int(inner.sum()), **worst}))


def archive(path, out):
    from pmtiles.reader import MmapSource, Reader, all_tiles

    source = MmapSource(open(path, "rb"))
    loose = {tuple(map(int, tile.with_suffix("").parts[-3:])): tile.read_bytes() for tile in out.glob("*/*/*.png")}
    assert loose and dict(all_tiles(source)) == loose
    print(json.dumps(Reader(source).metadata()))


command, first, second = sys.argv[1], sys.argv[2], Path(sys.argv[-1])
{"make": lambda: make(second), "check": lambda: check(first, second), "archive": lambda: archive(first, second)}[command]()

"""Has GDAL write the rasters of inputs.test.ts into the folder given, with its own reading of them."""

import json
import os
import sys
from pathlib import Path

os.environ.setdefault("PROJ_DATA", f"{sys.prefix}/share/proj")
os.environ.setdefault("GDAL_DATA", f"{sys.prefix}/share/gdal")

import numpy as np
from osgeo import gdal, osr

gdal.UseExceptions()
gdal.PushErrorHandler("CPLQuietErrorHandler")
ROOT = Path(sys.argv[1])
RANDOM = np.random.default_rng(1)


def system(text):
    crs = osr.SpatialReference()
    crs.SetFromUserInput(text)
    crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return crs


def write(name, pixels, transform=None, crs=None, kind="Float32", options="", driver="GTiff", **band):
    pixels = pixels.reshape(-1, *pixels.shape[-2:])
    data = gdal.GetDriverByName("MEM").Create("", pixels.shape[2], pixels.shape[1], len(pixels), gdal.GetDataTypeByName(kind))
    if transform:
        data.SetGeoTransform(transform)
    if crs:
        data.SetSpatialRef(system(crs))
    if band.pop("point", False):
        data.SetMetadataItem("AREA_OR_POINT", "Point")
    if "mask" in band:
        data.CreateMaskBand(gdal.GMF_PER_DATASET)
        data.GetRasterBand(1).GetMaskBand().WriteArray(band.pop("mask") * 255)
    for i, plane in enumerate(pixels):
        data.GetRasterBand(i + 1).WriteArray(plane)
        for setting, value in band.items():
            getattr(data.GetRasterBand(i + 1), f"Set{setting}")(value)
    (ROOT / name).parent.mkdir(parents=True, exist_ok=True)
    gdal.GetDriverByName(driver).CreateCopy(str(ROOT / name), data, options=options.split()).Close()
    return str(ROOT / name)


def hills(width, height, left=0, top=0):
    x, y = np.meshgrid(np.arange(width) + left, np.arange(height) + top)
    return 900 + 300 * np.sin(x / 7) * np.cos(y / 5) + 2 * x - 3 * y


def holed(pixels, marker):
    pixels[10:20, 12:30] = marker
    pixels[-3:, :5] = marker
    return pixels


def encodings():
    """Beside each file goes NAME.f64: GDAL's values of every band, and then its mask."""
    cases = []
    for kind in "Byte Int8 UInt16 Int16 UInt32 Int32 UInt64 Int64 Float16 Float32 Float64".split():
        for order in "LITTLE", "BIG":
            cases.append((kind, 1, f"ENDIANNESS={order}"))
            for predictor in (1, 2, 3) if "Float" in kind else (1, 2):
                cases.append((kind, 1, f"ENDIANNESS={order} COMPRESS=LZW PREDICTOR={predictor}"))
                cases.append((kind, 3, f"ENDIANNESS={order} COMPRESS=DEFLATE PREDICTOR={predictor} TILES"))
        if kind not in ("UInt64", "Int64", "Float16"):
            cases += [(kind, 1, "COMPRESS=LERC"), (kind, 2, "COMPRESS=LERC TILES"), (kind, 1, "COMPRESS=LERC MAX_Z_ERROR=2")]
    for codec in "NONE PACKBITS LZW DEFLATE ZSTD LZMA LERC LERC_DEFLATE LERC_ZSTD".split():
        for layout in "BLOCKYSIZE=7", "BLOCKYSIZE=500", "TILES BIGTIFF=YES", "TILES SPARSE_OK=YES":
            cases.append(("Float32", 1, f"COMPRESS={codec} {layout}"))
        cases.append(("Int16", 3, f"COMPRESS={codec} BLOCKYSIZE=7 INTERLEAVE=BAND"))
    for kind, bits in ("Byte", 1), ("Byte", 5), ("UInt16", 12), ("UInt32", 24), ("UInt32", 31), ("Float32", 16):
        cases += [(kind, bands, f"NBITS={bits} ENDIANNESS={order}") for bands, order in ((1, "LITTLE"), (2, "BIG"))]
    cases += [("Float32", 1, "BIGTIFF=YES ENDIANNESS=BIG"), ("Float32", 1, "MASK"), ("Int16", 1, "MASK COG BLOCKSIZE=128")]
    cases += [("UInt16", 2, "ALPHA=YES"), ("Float32", 1, "COG COMPRESS=ZSTD PREDICTOR=YES BLOCKSIZE=128")]
    for kind, bands, options in cases:
        pixels = np.stack([hills(150, 141, 40 * band) for band in range(bands)]) + RANDOM.normal(0, 3, (bands, 141, 150))
        pixels = pixels % 120 if kind in ("Byte", "Int8") else pixels - 900 * (kind[0] != "U")
        pixels *= 1e6 if kind[-2:] in ("32", "64") and "Int" in kind and "NBITS=24" not in options else 1
        band = {}
        if "SPARSE" in options:
            pixels[:, :70, :100] = band["NoDataValue"] = -9999
        if "Float" in kind and bands == 1:
            pixels[:, 100:110, 5:90] = np.nan
        if "NBITS=1 " in options or "NBITS=5" in options:
            pixels = pixels // 1 % (2 if "=1 " in options else 32)
        if "MASK" in options:
            band["mask"] = RANDOM.integers(0, 2, (141, 150))
        if "ALPHA" in options:
            pixels[1] = RANDOM.integers(0, 2, (141, 150)) * 65535
        flags = options.replace("TILES", "TILED=YES BLOCKXSIZE=64 BLOCKYSIZE=32").replace("MASK", "").replace("COG", "")
        name = f"encodings/{kind} {bands} {options}.tif"
        path = write(name, pixels, (5, 0.1, 0, 50, 0, -0.1), "EPSG:4326", kind, flags, "COG" if "COG" in options else "GTiff", **band)
        with gdal.Open(path) as data:
            masked = "MASK" in options or "ALPHA" in options
            mask = data.GetRasterBand(1).GetMaskBand().ReadAsArray() > 0 if masked else []
            np.concatenate([data.ReadAsArray(buf_type=gdal.GDT_Float64).ravel(), np.ravel(mask)]).tofile(path + ".f64")


def systems():
    """Tiny rasters in each system, by code and spelled out, with the place that PROJ gives their centres."""
    places = {
        2056: (8, 47), 2227: (-122, 37.5), 27700: (-3, 54), 28992: (5, 52), 31467: (9, 50), 7855: (147, -37),
        3857: (20, 60), 3413: (-40, 70), 3031: (100, -75), 5936: (-150, 65), 3994: (170, -41), 3035: (15, 50),
        5070: (-100, 40), 2053: (29, -26), 27572: (2, 47), 3375: (102, 4), 29873: (115, 5), 8441: (47, -19),
        4087: (30, 30), 6933: (30, 30), 27200: (173, -41), 5880: (-50, -10), 4277: (-3, 54), 7844: (147, -37),
        26710: (-122, 46), 26717: (-81, 34), 26706: (-147, 64), 26729: (-86, 32),
    }
    found = []
    for code, (lon, lat) in places.items():
        named = system(f"EPSG:{code}")
        x, y, _ = osr.CoordinateTransformation(system("EPSG:4326"), named).TransformPoint(lon, lat)
        step = 1e-5 if named.IsGeographic() else 1
        spellings = {"code": f"EPSG:{code}"} | ({} if code in (3857, 8441) else {"spelled": named.ExportToProj4()})
        for kind, text in spellings.items():
            path = write(f"systems/{code} {kind}.tif", np.ones((2, 2)), (x - step, step, 0, y + step, 0, -step), text)
            back = osr.CoordinateTransformation(gdal.Open(path).GetSpatialRef(), system("EPSG:4326"))
            found.append([path, *back.TransformPoint(x, y)[:2]])
    (ROOT / "systems.json").write_text(json.dumps(found))


def awkward():
    """A folder for each run. Files that lie far apart share one, which saves runs and is itself a case."""
    utm, degrees = "EPSG:32632", "EPSG:4326"
    for i, marker in enumerate([-9999, np.nan, -3.4028234663852886e38]):
        write(f"gaps/{i}.tif", holed(hills(50, 40, 50 * i), marker), (4e5 + 25000 * i, 500, 0, 5200050, 0, -500), utm, NoDataValue=marker)
    write("gaps/undeclared.tif", holed(hills(50, 40, 0, 40), -32768), (4e5, 500, 0, 5180050, 0, -500), utm, "Int16")
    write("gaps/masked.tif", hills(50, 40, 50, 40), (425e3, 500, 0, 5180050, 0, -500), utm, mask=holed(np.ones((40, 50)), 0))
    write("gaps/empty.tif", np.full((9, 9), -9999), (45e4, 500, 0, 5180050, 0, -500), utm, NoDataValue=-9999)
    write("gaps/coarse.TIFF", hills(60, 60) / 2, (7, 0.03, 0, 47.5, 0, -0.03), degrees)

    write("dateline/fiji.tif", hills(60, 50), (76e4, 2000, 0, 82e5, 0, -2000), "EPSG:32760")
    write("dateline/across.tif", hills(60, 50), (179.4, 0.02, 0, 52, 0, -0.02), degrees)
    write("dateline/east of 180.tif", hills(60, 50), (200, 0.025, 0, 21, 0, -0.025), degrees)
    write("dateline/ends at 180.tif", hills(50, 50), (178.4375, 0.03125, 0, 66, 0, -0.03125), degrees)
    write("globe/0 to 360.tif", hills(360, 180), (0, 1, 0, 90, 0, -1), degrees)
    write("globe/mercator.tif", hills(600, 60), (-20037508.342789244, 66791.69447596415, 0, 2e6, 0, -66791.69447596415), "EPSG:3857")
    write("poles/south.tif", hills(60, 60), (-5e5, 20000, 0, 7e5, 0, -20000), "EPSG:3031")
    write("poles/north.tif", hills(50, 50), (1e5, 10000, 0, 3e5, 0, -10000), "EPSG:3413")

    write("placed/point.tif", hills(50, 40), (4e5, 1000, 0, 52e5, 0, -1000), utm, point=True)
    write("placed/rotated.tif", hills(120, 20), (5e5, 800, 600, 52e5, 600, -800), utm, point=True)
    write("placed/south up.tif", hills(50, 40), (8, 0.01, 0, 45, 0, 0.01), degrees)
    write("placed/british.tif", hills(50, 40), (3e5, 1000, 0, 5e5, 0, -1000), "EPSG:27700")

    feet = (6e6, 4000, 0, 21e5, 0, -4000)
    write("bad/unstated.tif", hills(40, 40), feet, "EPSG:2227")
    write("units/vertical.tif", hills(40, 40), (616e4, *feet[1:]), "EPSG:2227+6360", Scale=2, Offset=50)
    write("units/band.tif", hills(40, 40), (-121, 0.02, 0, 37, 0, -0.02), degrees, UnitType="ft")
    write("units/depths.tif", hills(40, 40) * 10, (-124, 0.02, 0, 37, 0, -0.02), degrees, "UInt16", Scale=0.1, Offset=-4000)

    (ROOT / "srtm").mkdir()
    for name, left in ("S01W001", 0), ("S01E000", 1200):
        x, y = np.meshgrid(np.arange(1201) + left, np.arange(1201))
        holed(900 + 300 * np.sin(x / 70) * np.cos(y / 50), -32768).astype(">i2").tofile(ROOT / f"srtm/{name}.hgt")

    good = write("bands/two.tif", np.stack([hills(50, 40), holed(hills(50, 40, 9), 7)]), (4e5, 2000, 0, 52e5, 0, -2000), utm)
    write("bad/plain.tif", hills(50, 40))
    write("bad/no-crs.tif", hills(50, 40), (4e5, 30, 0, 52e5, 0, -30))
    write("bad/metres-as-degrees.tif", hills(50, 40), (4e5, 30, 0, 52e5, 0, -30), degrees)
    write("bad/rgb.tif", np.stack([hills(50, 40) % 255] * 3), (8, 0.01, 0, 45, 0, -0.01), degrees, "Byte")
    write("bad/jpeg.tif", hills(50, 40) % 255, (8, 0.01, 0, 45, 0, -0.01), degrees, "Byte", "COMPRESS=JPEG")
    (ROOT / "bad/short.tif").write_bytes(Path(good).read_bytes()[:-100])
    (ROOT / "bad/text.tif").write_text("These are not the heights.\n")


encodings()
systems()
awkward()

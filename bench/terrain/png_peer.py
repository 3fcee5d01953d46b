"""png_peer.py INPUT OUT: makes the Terrarium tiles that Sheaf wrote to OUT, with GDAL, NumPy and Pillow's fastest setting.

Only the deepest tiles are warped, up to four in one call. Parents are their children's means. Python's start-up is not
counted.
"""

import json
import os
import sys
import tempfile
from pathlib import Path

os.environ.setdefault("PROJ_DATA", os.path.join(sys.prefix, "share", "proj"))

import numpy as np
from osgeo import gdal
from PIL import Image

PIXELS = 512
HALF_WORLD = 20037508.342789244

gdal.UseExceptions()
folder, out = Path(sys.argv[1]), Path(sys.argv[2])
tiles = {tuple(map(int, path.with_suffix("").parts[-3:])) for path in out.glob("*/*/*.png")}
bottom = max(tiles)[0]
target = tempfile.TemporaryDirectory(dir=out.parent)
sizes = []

started = sum(os.times()[:4])
mosaic = gdal.BuildVRT("", sorted(map(str, folder.glob("*.tif"))))


def sample(z, x, y, pixels):
    side = 2 * HALF_WORLD / 2**z
    box = [x * side - HALF_WORLD, HALF_WORLD - (y + 1) * side, (x + 1) * side - HALF_WORLD, HALF_WORLD - y * side]
    flags = f"-of MEM -t_srs EPSG:3857 -te {' '.join(map(repr, box))} -ts {pixels} {pixels} -r bilinear -et 0.01"
    point_sampling = "-ovr NONE -wo XSCALE=1 -wo YSCALE=1 -wo INIT_DEST=0 -dstnodata None"
    return gdal.Warp("", mosaic, options=f"{flags} {point_sampling}").ReadAsArray()


def write(z, x, y, heights):
    step = min(1, 2 ** (11 - z))
    codes = np.rint(heights / np.float32(step)).astype(np.int32) * int(256 * step) + 32768 * 256
    image = Image.frombuffer("RGB", (PIXELS, PIXELS), codes, "raw", "BGRX", 0, 1)
    path = Path(target.name, str(z), str(x), f"{y}.png")
    path.parent.mkdir(parents=True, exist_ok=True)
    image.save(path, compress_level=1)
    sizes.append(path.stat().st_size)


def build(z, x, y):
    """Writes the tile and all below it, and returns its heights."""
    fine = sample(z, x, y, 2 * PIXELS) if z == bottom - 1 else np.zeros((2 * PIXELS, 2 * PIXELS), np.float32)
    for j, i in np.ndindex(2, 2):
        child = z + 1, 2 * x + i, 2 * y + j
        quarter = fine[j * PIXELS : (j + 1) * PIXELS, i * PIXELS : (i + 1) * PIXELS]
        if child in tiles and z == bottom - 1:
            write(*child, quarter)
        elif child in tiles:
            quarter[:] = build(*child)
    heights = (fine[::2, ::2] + fine[1::2, ::2] + fine[::2, 1::2] + fine[1::2, 1::2]) / 4
    write(z, x, y, heights)
    return heights


build(0, 0, 0)
print(json.dumps({"tiles": len(sizes), "bytes": sum(sizes), "cpuSeconds": sum(os.times()[:4]) - started}))

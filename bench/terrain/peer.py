"""peer.py INPUT OUT NODE: meshes the tiles that Sheaf wrote to OUT, to the same errors, with GDAL and delatin.

Only childless tiles are warped, up to 16 in one call, which suits GDAL best. Parents reuse their children's posts.
Python's start-up is not counted, and nothing is encoded or written.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

os.environ.setdefault("PROJ_DATA", os.path.join(sys.prefix, "share", "proj"))

import numpy as np
from osgeo import gdal

CELLS = 256

gdal.UseExceptions()
folder, out, node = Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3]
summary = json.loads((out / "result.json").read_text())["summary"]
errors = [level["allowedError"] for level in summary["levels"]]
tiles = {tuple(map(int, path.with_suffix("").parts[-3:])) for path in out.glob("*/*/*.terrain")}

started = sum(os.times()[:4])
mosaic = gdal.BuildVRT("", sorted(map(str, folder.glob("*.tif"))))
mesher = subprocess.Popen([node, Path(__file__).with_name("peer.mjs")], stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def sample(z, x, y, cells):
    """The posts of a tile, in rows from the south."""
    side = 180 / 2**z
    margin = side / cells / 2
    box = [x * side - 180 - margin, y * side - 90 - margin, (x + 1) * side - 180 + margin, (y + 1) * side - 90 + margin]
    west, south, east, north = summary["bounds"]
    if box[0] > east or box[1] > north or box[2] < west or box[3] < south:
        return np.zeros((cells + 1, cells + 1), np.float32)
    flags = f"-of MEM -t_srs EPSG:4326 -te {' '.join(map(repr, box))} -ts {cells + 1} {cells + 1} -r bilinear -et 0.01"
    point_sampling = "-ovr NONE -wo XSCALE=1 -wo YSCALE=1 -wo INIT_DEST=0 -dstnodata None"
    return gdal.Warp("", mosaic, options=f"{flags} {point_sampling}").ReadAsArray()[::-1]


def mesh(z, x, y, fine=None):
    """Sends the tile and all below it to delatin. `fine` holds its posts at the bottom level's spacing, if known."""
    is_parent = (z + 1, 2 * x, 2 * y) in tiles
    depth = summary["maxZoom"] - z
    if fine is None and is_parent and depth <= 2:
        fine = sample(z, x, y, CELLS * 2**depth)
    if is_parent:
        posts = np.empty((CELLS + 1, CELLS + 1), np.float32)
        half, reach = CELLS // 2, CELLS * 2 ** (depth - 1)
        for j, i in np.ndindex(2, 2):
            part = None if fine is None else fine[j * reach :, i * reach :][: reach + 1, : reach + 1]
            child = mesh(z + 1, 2 * x + i, 2 * y + j, part)
            posts[j * half :, i * half :][: half + 1, : half + 1] = child[::2, ::2]
    else:
        posts = sample(z, x, y, CELLS) if fine is None else fine[:: 2**depth, :: 2**depth]
    mesher.stdin.write(posts.tobytes() + np.float32(errors[z]).tobytes())
    return posts


for root in 0, 1:
    mesh(0, root, 0)
counts = json.loads(mesher.communicate()[0])
print(json.dumps({**counts, "cpuSeconds": sum(os.times()[:4]) - started}))

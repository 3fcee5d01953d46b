"""peer.py INPUT OUT: meshes the tiles that Sheaf wrote to OUT, to the same errors, with GDAL, pymartini and NumPy.

Only childless tiles are warped, up to 16 in one call, which suits GDAL best. Parents reuse their children's posts.
It adds no geoid, computes no normals and shares no edges. Python's start-up is not counted.
"""

import json
import os
import struct
import sys
import tempfile
from pathlib import Path

os.environ.setdefault("PROJ_DATA", os.path.join(sys.prefix, "share", "proj"))

import numpy as np
from osgeo import gdal
from pymartini import Martini

CELLS = 256
STORED_MAX = 32767

gdal.UseExceptions()
folder, out = Path(sys.argv[1]), Path(sys.argv[2])
summary = json.loads((out / "result.json").read_text())["summary"]
errors = [level["allowedError"] for level in summary["levels"]]
tiles = {tuple(map(int, path.with_suffix("").parts[-3:])) for path in out.glob("*/*/*.terrain")}
target = tempfile.TemporaryDirectory(dir=out.parent)
vertex_counts = []

started = sum(os.times()[:4])
mosaic = gdal.BuildVRT("", sorted(map(str, folder.glob("*.tif"))))
martini = Martini(CELLS + 1)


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


def write(z, x, y, posts):
    vertices, corners = martini.create_tile(np.ascontiguousarray(posts)).get_mesh(errors[z])
    # High-water-mark coding needs the vertices in the order of their first use.
    order = np.argsort(np.unique(corners, return_index=True)[1])
    corners = np.argsort(order)[corners]
    columns, rows = vertices.reshape(-1, 2)[order].T.astype(np.int32)
    heights = posts[rows, columns]
    low, high = heights.min(), heights.max()
    levels = ((heights - low) * (STORED_MAX / (high - low or 1))).astype(np.int32)
    steps = np.diff([columns * STORED_MAX // CELLS, rows * STORED_MAX // CELLS, levels], prepend=0)
    marks = np.concatenate([[0], np.maximum.accumulate(corners)[:-1] + 1])
    parts = [struct.pack("<3d2f7dI", 0, 0, 0, low, high, *[0] * 7, len(heights)), ((steps << 1) ^ (steps >> 31)).astype("<u2")]
    parts += [struct.pack("<I", len(corners) // 3), (marks - corners).astype("<u2")]
    for edge in map(np.flatnonzero, (columns == 0, rows == 0, columns == CELLS, rows == CELLS)):
        parts += [struct.pack("<I", len(edge)), edge.astype("<u2")]
    path = Path(target.name, str(z), str(x), f"{y}.terrain")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(b"".join(map(bytes, parts)))
    vertex_counts.append(len(heights))


def mesh(z, x, y, fine=None):
    """Writes the tile and all below it. `fine` holds its posts at the bottom level's spacing, if known."""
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
    write(z, x, y, posts)
    return posts


for root in 0, 1:
    mesh(0, root, 0)
seconds = sum(os.times()[:4]) - started
print(json.dumps({"tiles": len(vertex_counts), "vertices": sum(vertex_counts), "cpuSeconds": seconds}))

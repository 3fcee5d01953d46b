"""GEOS through Shapely, from a folder of GeoParquet to faces as Parquet in memory: peer.py FOLDER split|none"""

import json
import resource
import sys
import time

import pyarrow
import pyarrow.parquet
import shapely

folder, noding = sys.argv[1:]
start = time.process_time()
lines = shapely.from_wkb(pyarrow.parquet.read_table(folder)["geometry"].to_numpy())
faces = shapely.get_parts(shapely.polygonize([shapely.union_all(lines)] if noding == "split" else lines))
pyarrow.parquet.write_table(pyarrow.table({"geometry": shapely.to_wkb(faces)}), pyarrow.BufferOutputStream())
answer = {
    "cpuSeconds": time.process_time() - start,
    "peakMemoryBytes": 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss,
    "faces": len(faces),
    "version": shapely.geos_version_string,
}
print(json.dumps(answer))

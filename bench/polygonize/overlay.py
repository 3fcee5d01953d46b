"""GeoPandas' union of two layers, from GeoParquet to GeoParquet in memory: overlay.py FOLDER"""

import io
import json
import resource
import sys
import time

import geopandas

start = time.process_time()
layers = [geopandas.read_parquet(f"{sys.argv[1]}/{name}.parquet") for name in "ab"]
union = geopandas.overlay(*layers, how="union")
union.to_parquet(io.BytesIO())
answer = {
    "cpuSeconds": time.process_time() - start,
    "peakMemoryBytes": 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss,
    "faces": int(union.count_geometries().sum()),
    "version": geopandas.__version__,
}
print(json.dumps(answer))

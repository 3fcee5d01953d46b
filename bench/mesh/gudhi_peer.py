"""CPU seconds that GUDHI takes for the sublevel persistence of the arrays in FOLDER. Reading is not counted."""

import json
import sys
import time

import numpy as np
from gudhi import SimplexTree

tets = np.fromfile(f"{sys.argv[1]}/tets.i32", np.int32).reshape(-1, 4)
values = np.fromfile(f"{sys.argv[1]}/values.f64")
# GUDHI is fastest with the vertices numbered in the order in which they appear.
order = np.argsort(values, kind="stable")
corners = np.argsort(order)[tets].T

began = time.process_time()
complex_ = SimplexTree()
complex_.insert_batch(corners, np.full(len(tets), values.min()))
for vertex, value in enumerate(values[order].tolist()):
    complex_.assign_filtration([vertex], value)
complex_.make_filtration_non_decreasing()
pairs = complex_.persistence(homology_coeff_field=2, persistence_dim_max=True)
print(json.dumps({"cpuSeconds": time.process_time() - began, "found": len(pairs)}))

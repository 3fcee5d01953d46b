"""CPU seconds that GUDHI takes for the persistence of the cube of values in FOLDER. Reading is not counted."""

import json
import sys
import time

import numpy as np
from gudhi import CubicalComplex

values = np.fromfile(f"{sys.argv[1]}/values.f64")
side = round(len(values) ** (1 / 3))

began = time.process_time()
pairs = CubicalComplex(vertices=values.reshape(side, side, side)).persistence(homology_coeff_field=2)
print(json.dumps({"cpuSeconds": time.process_time() - began, "found": len(pairs)}))

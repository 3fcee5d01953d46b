"""Return levels as users of xarray and xclim find them, and the daily files to find them from.

  levels.py make FOLDER YEARS
  levels.py peer FOLDER
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
import xarray as xr

folder = Path(sys.argv[2])
if sys.argv[1] == "make":
    rng = np.random.default_rng(0)
    for year in range(1981, 1981 + int(sys.argv[3])):
        days = xr.date_range(f"{year}-01-01", f"{year}-12-31")
        rain = 8 * np.maximum(0, rng.standard_exponential((days.size, 50, 100), "f4") - 0.7)
        coords = {"time": days, "lat": 40 + np.arange(50) / 4, "lon": np.arange(100) / 4}
        xr.DataArray(rain, coords, name="pr", attrs={"units": "mm/day"}).to_netcdf(folder / f"pr_{year}.nc")
    print("{}")
else:
    import lmoments3.distr
    from xclim.indices.stats import fit, parametric_quantile

    maxima = xr.concat([xr.load_dataarray(path).resample(time="YS").max() for path in sorted(folder.glob("*.nc"))], "time")
    levels = parametric_quantile(fit(maxima, lmoments3.distr.gev, "PWM"), [0.9, 0.99], lmoments3.distr.gev)
    print(json.dumps({"cpuSeconds": time.process_time(), "level": float(levels.sel(quantile=0.99).mean())}))

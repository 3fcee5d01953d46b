"""Makes inputs for `sheaf fit`, and holds its results to xarray, SciPy, xclim and R's lmom.

  peers.py make CASE FOLDER
  peers.py check CASE FOLDER [RSCRIPT]

The result is FOLDER/out. What the run was asked is read from its result.json.
"""

import json
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

warnings.simplefilter("ignore")
action, case, folder = sys.argv[1], sys.argv[2], Path(sys.argv[3])
kind, _, calendar = case.partition(":")
rng = np.random.default_rng(1)
IDS = np.array([0x8928308280FFFFF, 0x8928308280BFFFF, -(2**62) - 1], "i8")
SHAPES = [-0.2, -0.1, 0, 0.1, 0.25]


def daily():
    """Rain of 22 years from April on, with a dry cell and a cell that has gaps."""
    time = xr.date_range("1979-04-10", periods=8000, calendar=calendar or "standard", use_cftime=bool(calendar))
    wet = rng.random((8000, 3)) < [0.03, 0.5, 1]
    rain = np.where(wet, rng.gamma(0.8, 6, wet.shape), 0)
    rain[rng.random(8000) < 0.002, 1] = np.nan
    return xr.DataArray(rain, {"time": time, "cell": IDS}, name="pr", attrs={"units": "mm/day"})


def maxima(points):
    return np.stack([stats.genextreme.rvs(-xi, 100, 20, (50, points), random_state=rng) for xi in SHAPES], 1)


def stations():
    rain = daily().assign_coords(cell=["01646500", "007", "=A1"]).rename(cell="station", time="date")
    return rain.to_dataframe().reset_index().dropna().sample(frac=1, random_state=0)


def make():
    (folder / "in").mkdir()
    if kind == "daily":
        rain = daily()
        for i, start in enumerate(range(0, 8000, 1100)):
            units = ("hours since 1-1-1", f"days since {1970 + i}-03-01")[i % 2 if calendar else 1]
            encoding = {"time": {"units": units, "dtype": "f8"}, "pr": {"zlib": i % 3 == 0}}
            rain[start : start + 1100].to_netcdf(folder / f"in/{9 - i}.nc", encoding=encoding)
    elif kind == "csv":
        stations().to_csv(folder / "in/rain.csv", index=False)
    elif kind == "parquet":
        stations().to_parquet(folder / "in/rain.parquet", row_group_size=5000)
    elif kind == "mixed":
        laws = [stats.norm(288, 2), stats.gamma(2, 0, 9), stats.genextreme(-0.3, 40, 12), stats.logistic(), stats.weibull_min(4)]
        np.save(folder / "in/x.npy", np.hstack([law.rvs((120, 3), random_state=rng) for law in laws]))
    else:
        np.save(folder / "in/x.npy", maxima(400 if kind == "bands" else 6))


def blocks_of(rain, options):
    reduce = options.get("reduce", "max")
    month = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split()[options["yearStart"] - 1]
    frequency = {"year": f"YS-{month}", "season": "QS-DEC", "month": "MS"}[options.get("block", "year")]
    whole = xr.date_range("1977-01-01", "2003-01-01", calendar=calendar or "standard", use_cftime=bool(calendar))
    steps = rain.reindex(time=whole).rolling(time=options.get("rolling", 1)).construct("window").mean("window", skipna=False)
    missing = steps.isnull().resample(time=frequency).mean()
    blocks = getattr(steps.resample(time=frequency), reduce)()
    blocks = blocks.where(missing <= options.get("maxMissing", 0 if reduce == "sum" else 0.1))
    blocks = blocks.rolling(time=options.get("accumulate", 1)).sum()
    first, last = map(int, options.get("period", "0:9999").split(":"))
    return blocks.sel(time=(blocks.time.dt.year >= first) & (blocks.time.dt.year <= last))


def check_blocks(fits, options, rain):
    blocks = blocks_of(rain, options)
    groups = blocks.groupby(f"time.{options['by']}") if "by" in options else blocks
    for name, wanted in (("n", groups.count("time")), ("sample_mean", groups.mean("time")), ("sample_sd", groups.std("time", ddof=1))):
        found, wanted = xr.align(fits[name], wanted.transpose(*fits[name].dims))
        assert found.shape == fits[name].shape
        assert_allclose(found, wanted, rtol=1e-9, atol=1e-12)
    assert fits.n.max() >= 10
    if "returnPeriods" in options:
        sign = -1 if options.get("reduce") == "min" else 1
        x = sign * blocks[:, 2].dropna("time").values
        cell = fits.isel(cell=2)
        ours = (-float(cell.p3), float(cell.p1), float(cell.p2))
        theirs = stats.genextreme.fit(x, 0, loc=x.mean(), scale=x.std())
        if abs(theirs[0]) > 0.5:
            theirs = stats.genextreme.fit(x, f0=np.copysign(0.5, theirs[0]), loc=x.mean(), scale=3 * x.std())
        assert stats.genextreme.nnlf(ours, x) <= stats.genextreme.nnlf(theirs, x) + 1e-4
        assert_allclose(cell.return_level, sign * stats.genextreme.isf(1 / cell.return_period.values, *ours))


def check_index(fits, options, rain):
    from xclim.indices import standardized_precipitation_index

    first, last = options["period"].split(":")
    spi = standardized_precipitation_index(rain, "MS", 3, "gamma", "ML", {"floc": 0}, f"{first}-01-01", f"{last}-12-31")
    assert_array_equal(fits.time, spi.time)
    # The record starts and ends within a month, which xclim takes for a whole one.
    assert_allclose(fits["index"][3:-1], spi.transpose("time", "cell")[3:-1], atol=1e-3)


def check_table(fits, options):
    rows = stations()
    table = pd.read_parquet(folder / "out/points")
    assert table.station.tolist() == fits.station.values.tolist() == rows.station.unique().tolist()
    rain = rows.set_index(["date", "station"]).pr.to_xarray().rename(date="time").sel(station=table.station.values)
    assert_allclose(table.sample_mean, blocks_of(rain, options).mean("time"))
    assert_array_equal(table.return_level_100, fits.return_level.sel(return_period=100))
    assert (table.type == "gev").all() and (table.status == "fitted").all()
    assert (table["quantiles_lower_0.95"] < table["quantiles_0.95"]).all() and (table.return_level_100 < table.return_level_upper_100).all()


def check_search(fits):
    """No family that SciPy fits has a lower BIC, and SciPy finds our likelihood and quantiles."""
    laws = {
        0: (stats.norm, {}, lambda a, b, c: (a, b)),
        3: (stats.lognorm, {"floc": 0}, lambda a, b, c: (b, 0, np.exp(a))),
        5: (stats.gamma, {"floc": 0}, lambda a, b, c: (a, 0, 1 / b)),
        7: (stats.logistic, {}, lambda a, b, c: (a, b)),
        8: (stats.t, {}, lambda a, b, c: (c, a, b)),
        9: (stats.weibull_min, {"floc": 0}, lambda a, b, c: (a, 0, b)),
        10: (stats.gumbel_r, {}, lambda a, b, c: (a, b)),
        11: (stats.genextreme, {}, lambda a, b, c: (-c, a, b)),
    }
    for point, x in enumerate(np.load(folder / "in/x.npy").T):
        fit = fits.isel(dim_1=point)
        law, fixed, arguments = laws[int(fit.type)]
        ours = arguments(float(fit.p1), float(fit.p2), float(fit.p3))
        assert_allclose(fit.score, (len(ours) - len(fixed)) * np.log(x.size) + 2 * law.nnlf(ours, x), rtol=1e-7)
        assert_allclose(fit.quantiles, law.ppf(fits.probability, *ours), rtol=1e-5)
        assert_allclose(fit.exceedance, law.sf(fits.threshold, *ours), atol=1e-6)
        for rival, fixed, _ in laws.values():
            if not fixed or x.min() > 0:
                theirs = rival.fit(x, **fixed)
                assert fit.score <= (len(theirs) - len(fixed)) * np.log(x.size) + 2 * rival.nnlf(theirs, x) + 1e-3


def check_lmoments(fits, options):
    (family,) = options["types"]
    short = {"normal": "nor", "gamma": "gam", "gumbel": "gum", "gev": "gev", "genlogistic": "glo"}.get(family, "pe3")
    x = np.load(folder / "in/x.npy").reshape(50, -1)
    np.savetxt(folder / "x.txt", np.log10(x) if family == "logpearson3" else x)
    program = f"""library(lmom); p <- c({",".join(map(str, options["quantiles"]))})
        cat(format(apply(read.table("{folder}/x.txt"), 2, function(x) qua{short}(p, pel{short}(samlmu(x)))), digits = 15))"""
    wanted = np.array(subprocess.check_output([sys.argv[4], "-e", program]).split(), float)
    found = fits.quantiles.values.reshape(-1, x.shape[1]).T.ravel()
    assert_allclose(found, 10**wanted if family == "logpearson3" else wanted, rtol=1e-4)


def check_bands(fits):
    true = stats.genextreme.ppf(0.99, -np.array(SHAPES), 100, 20)[:, None]
    held = ((fits.return_level_lower[0] <= true) & (true <= fits.return_level_upper[0])).values
    print(held.mean(), held.mean(1))
    assert 0.86 <= held.mean() <= 0.94, held.mean(1)


def check():
    fits = xr.open_zarr(folder / "out/fit.zarr", chunks=None).load()
    options = json.loads((folder / "out/result.json").read_text())["options"]
    if kind == "daily":
        assert_array_equal(fits.cell, IDS)
        rain = daily()
        check_blocks(fits, options, rain)
        if options["standardize"]:
            check_index(fits, options, rain)
    elif kind in ("csv", "parquet"):
        check_table(fits, options)
    elif kind == "mixed":
        check_search(fits)
    elif kind == "bands":
        check_bands(fits)
    else:
        check_lmoments(fits, options)


make() if action == "make" else check()

"""The full search as a NumPy expert would write it: Newton's method on blocks of points that stay in the cache.

  peer.py FILE.npy RUNS POINTS TIMED FAMILIES

Only the fitting of TIMED evenly spaced points is timed. It takes the samples to be positive, distinct and all there.
"""

import json
import sys
import time

import numpy as np
from scipy import special as sp

BLOCK, BINS = 64, 10


def mean(terms):
    return terms.mean(1, keepdims=True)


def iterate(step, x, *start):
    """`step` returns the next state, and how far it moved. A point that has settled drops out."""
    state, active = np.array(start), np.arange(len(x))
    for _ in range(50):
        *reached, moved = step(x[active], *state[:, active])
        state[:, active] = reached
        active = active[np.abs(moved[:, 0]) > 3e-3]
        if not active.size:
            break
    return state


def move(location, scale, z, slope, curve):
    """A Newton step in location and log scale, given the first two derivatives of -log density."""
    g1, g2, curve_z = mean(slope), mean(slope * z) - 1, curve * z
    a, b, c = mean(curve), mean(curve_z) + g1, mean(curve_z * z) + g2 + 1
    determinant = np.maximum(a * c - b * b, 0.1 * a * c)
    d1, d2 = np.clip([(c * g1 - b * g2) / determinant, (a * g2 - b * g1) / determinant], -0.7, 0.7)
    return location + scale * d1, scale * np.exp(d2), np.hypot(d1, d2)


def student_step(x, location, scale, df=1):
    z = (x - location) / scale
    inverse = 1 / (df + z * z)
    weight = (df + 1) * inverse
    return move(location, scale, z, weight * z, weight * (2 * df * inverse - 1))


def student(x, location, scale, df):
    location, scale, moved = student_step(x, location, scale, df)
    square = ((x - location) / scale) ** 2
    share = square / (df + square)
    slope = sp.psi((df + 1) / 2) - sp.psi(df / 2) - 1 / df - mean(np.log1p(square / df)) + (1 + 1 / df) * mean(share)
    information = (sp.polygamma(1, df / 2) - sp.polygamma(1, (df + 1) / 2)) / 4 - (df + 5) / (2 * df * (df + 1) * (df + 3))
    new = 1 / np.clip(1 / df - slope / (2 * information * df * df), 0.005, 1)
    return location, scale, new, np.hypot(moved, 1 / new - 1 / df)


def logistic(x, location, scale):
    z = (x - location) / scale
    slope = np.tanh(z / 2)
    return move(location, scale, z, slope, (1 - slope * slope) / 2)


def weibull(logs, shape):
    weights = np.exp(shape * logs)
    total, weighted = mean(weights), weights * logs
    centre = mean(weighted) / total
    step = (1 / shape - centre) / (1 / shape**2 + mean(weighted * logs) / total - centre**2)
    return shape + step, step / shape


def cdfs(x, q):
    """Of each family at the edges `q`. The geometric is never eligible."""
    centre, sd = mean(x), x.std(1, keepdims=True)
    logs = np.log(x)
    meanlog, sdlog = mean(logs), logs.std(1, keepdims=True)
    yield sp.ndtr((q - centre) / sd)
    yield (q - q[:, :1]) / (q[:, -1:] - q[:, :1])
    yield -np.expm1(-q / centre)
    yield sp.ndtr((np.log(q) - meanlog) / sdlog)
    median = np.median(x, 1, keepdims=True)
    location, scale = iterate(student_step, x, median, 0.55 * sd)
    yield 0.5 + np.arctan((q - location) / scale) / np.pi
    gap = np.log(centre) - meanlog
    k = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
    for _ in range(3):
        k = k - (np.log(k) - sp.psi(k) - gap) / (1 / k - sp.polygamma(1, k))
    yield sp.gammainc(k, q * k / centre)
    yield np.full_like(q, np.nan)
    location, scale = iterate(logistic, x, centre, 0.55 * sd)
    yield sp.expit((q - location) / scale)
    location, scale, df = iterate(student, x, median, 0.9 * sd, np.full_like(sd, 15))
    yield sp.stdtr(df, (q - location) / scale)
    logs -= meanlog
    [shape] = iterate(weibull, logs, 1.1 / sdlog)
    yield -np.expm1(-np.exp(shape * (np.log(q) - meanlog)) / mean(np.exp(shape * logs)))


def least_errors(x, families):
    low, high = x.min(1, keepdims=True), x.max(1, keepdims=True)
    index = np.minimum(((x - low) * (BINS / (high - low))).astype(int), BINS - 1) + BINS * np.arange(len(x))[:, None]
    shares = np.bincount(index.ravel(), minlength=BINS * len(x)).reshape(-1, BINS) / x.shape[1]
    edges = low + (high - low) * np.linspace(0, 1, BINS + 1)
    return np.nanmin([np.abs(shares - np.diff(cdf)).sum(1) for _, cdf in zip(range(families), cdfs(x, edges))], 0)


runs, points, timed, families = map(int, sys.argv[2:])
chosen = np.linspace(0, points - 1, timed).round().astype(int)
samples = np.load(sys.argv[1], mmap_mode="r").reshape(runs, points)[:, chosen].T.astype(float, order="C")
started = time.process_time()
errors = np.concatenate([least_errors(samples[at : at + BLOCK], families) for at in range(0, timed, BLOCK)])
print(json.dumps({"cpuSeconds": time.process_time() - started, "averageError": errors.mean()}))

"""Writes an .npy of (runs, kinds, copies): every kind of samples that is hard to fit.

  fit-awkward.py OUTPUT RUNS COPIES [SEED]
"""

import sys

import numpy as np

path, n, copies = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
rng = np.random.default_rng(int(sys.argv[4]) if len(sys.argv) > 4 else 0)


def normal():
    return rng.normal(size=n)


def with_first(x, value):
    x[0] = value
    return rng.permutation(x)


def sometimes(x, share, value):
    return np.where(rng.random(n) < share, value, x)


KINDS = {
    "normal": normal,
    "uniform": lambda: rng.uniform(-1, 3, n),
    "exponential": lambda: rng.exponential(7, n),
    "lognormal": lambda: rng.lognormal(1, rng.uniform(0.1, 3), n),
    "cauchy": lambda: 5 + rng.standard_cauchy(n),
    "gamma": lambda: rng.gamma(10 ** rng.uniform(-1.3, 4), 2, n),
    "geometric": lambda: rng.geometric(rng.uniform(0.01, 0.7), n) - 1.0,
    "logistic": lambda: rng.logistic(40, 2, n),
    "t": lambda: rng.standard_t(rng.uniform(0.6, 30), n),
    "weibull": lambda: 3 * rng.weibull(10 ** rng.uniform(-0.6, 1.5), n),
    "gumbel": lambda: rng.gumbel(10, 2, n),
    "gev": lambda: 30 + np.expm1((xi := rng.uniform(-0.9, 0.9)) * rng.gumbel(size=n)) / xi,
    "pressure": lambda: 101325 + normal(),
    "tiny": lambda: 1e-12 * rng.gamma(3, 1, n),
    "huge": lambda: 1e12 * (5 + normal()),
    "high outlier": lambda: with_first(10 + normal(), 1e6),
    "low outlier": lambda: with_first(2e6 + normal(), 1e6),
    "undeclared fill": lambda: with_first(280 + normal(), 1e20),
    "two modes": lambda: 50 + normal() + sometimes(np.zeros(n), rng.uniform(0.2, 0.8), rng.uniform(3, 40)),
    "rounded": lambda: np.round(20 + rng.uniform(0.4, 3) * normal()),
    "packed": lambda: 270 + 0.01 * np.round(5 * normal()),
    "nearly tied": lambda: sometimes(9 + normal(), 0.47, 9.5),
    "rain": lambda: sometimes(rng.gamma(0.7, 1e-5, n), rng.uniform(0, 1), 0),
    "noisy rain": lambda: with_first(sometimes(rng.gamma(0.7, 1e-5, n), 0.3, 0), -1e-10),
    "signed, with zeros": lambda: sometimes(normal(), 0.3, 0),
    "on or off": lambda: sometimes(np.zeros(n), 0.5, 2.5),
    "ragged": lambda: sometimes(3 + normal(), rng.uniform(0, 1), rng.choice([np.nan, np.inf])),
    "constant": lambda: np.full(n, rng.choice([0, 0.1, -7])),
    "empty": lambda: np.full(n, np.nan),
}

np.save(path, np.array([[make() for _ in range(copies)] for make in KINDS.values()]).transpose(2, 0, 1).copy())

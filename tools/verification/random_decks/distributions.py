"""Draws of a variable as a deck describes it, by NumPy's own generators."""

import functools
import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from .study import Table

Array: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]


def mean_of(variable: Table) -> float:
    """Before any bias or truncation."""
    if "mean" in variable:
        return float(variable["mean"])
    return float(variable["lower"] + variable["upper"]) / 2


@functools.cache
def weibull_shape(cov: float) -> float:
    low, high = 0.1, 1e5  # These span every cov that a deck may have.
    while high / low > 1 + 1e-10:
        shape = math.sqrt(low * high)
        variance = math.expm1(math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape))
        low, high = (shape, high) if variance > cov**2 else (low, shape)
    return low


def lognormal(rng: Generator, mean: float, sd: float, count: int) -> Array:
    log_variance = math.log1p((sd / mean) ** 2)
    return rng.lognormal(math.log(mean) - log_variance / 2, math.sqrt(log_variance), count)


def weibull(rng: Generator, mean: float, sd: float, count: int) -> Array:
    shape = weibull_shape(sd / mean)
    return mean / math.gamma(1 + 1 / shape) * rng.weibull(shape, count)


def gumbel(rng: Generator, mean: float, sd: float, count: int) -> Array:
    scale = sd * math.sqrt(6) / math.pi
    return rng.gumbel(mean - np.euler_gamma * scale, scale, count)


def beta(rng: Generator, mean: float, sd: float, count: int, lower: float, upper: float) -> Array:
    share = (mean - lower) / (upper - lower)
    size = (mean - lower) * (upper - mean) / sd**2 - 1
    return lower + (upper - lower) * rng.beta(share * size, (1 - share) * size, count)


BY_MOMENTS: dict[str, Callable[[Generator, float, float, int], Array]] = {
    "constant": lambda rng, mean, sd, count: np.full(count, mean),
    "normal": lambda rng, mean, sd, count: rng.normal(mean, sd, count),
    "lognormal": lognormal,
    "weibull": weibull,
    "gamma": lambda rng, mean, sd, count: rng.gamma((mean / sd) ** 2, sd**2 / mean, count),
    "gumbel": gumbel,
    "exponential": lambda rng, mean, sd, count: rng.exponential(mean, count),
    "uniform": lambda rng, mean, sd, count: mean + sd * math.sqrt(3) * rng.uniform(-1, 1, count),
}


def draw(rng: Generator, variable: Table, count: int) -> Array:
    """A negative draw counts as 0."""
    if "mean" not in variable:
        return np.maximum(rng.uniform(variable["lower"], variable["upper"], count), 0)
    pivot, offset = variable.get("pivot", 0.0), variable.get("offset", 0.0)
    mean = pivot + (variable["mean"] - pivot) * variable.get("bias", 1.0) + offset
    sd = variable.get("sd", variable.get("cov", 0) * mean)
    lower, upper = variable.get("lower", -math.inf), variable.get("upper", math.inf)
    if variable["dist"] == "beta":
        return np.maximum(beta(rng, mean, sd, count, lower, upper), 0)
    family = BY_MOMENTS[variable["dist"]]
    values = family(rng, mean, sd, count)
    while (outside := np.flatnonzero((values < lower) | (values > upper))).size:
        values[outside] = family(rng, mean, sd, outside.size)
    return np.maximum(values, 0)

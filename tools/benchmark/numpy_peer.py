"""Schedules by vectorised NumPy: simulate histories once, weight inspections, search with NLopt."""

import math
import time
from typing import Any

import nlopt
import numpy as np
from scipy import optimize, special

Array = Any  # A NumPy array of floats.
EXCUSED = 1e-4
QUANTITIES = ("failures", "repairs", "cost")


def standard_draws(variable: dict[str, Any], shape: tuple[int, int], generator: Any) -> Array:
    """Draws of mean 1 for a stated cov, or of mean 0 for a stated sd, to be reused over the box."""
    if "sd" in variable:
        return variable["sd"] * generator.standard_normal(shape)
    cov = variable["cov"]
    if variable["dist"] == "lognormal":
        sigma = math.sqrt(math.log1p(cov * cov))
        return np.exp(sigma * generator.standard_normal(shape) - sigma * sigma / 2)
    if variable["dist"] == "weibull":
        exponent = optimize.brentq(
            lambda e: math.gamma(1 + 2 * e) / math.gamma(1 + e) ** 2 - 1 - cov * cov, 0.01, 5
        )
        return generator.standard_exponential(shape) ** exponent / math.gamma(1 + exponent)
    if variable["dist"] == "gumbel":
        return 1 + cov * math.sqrt(6) / math.pi * (generator.gumbel(size=shape) - np.euler_gamma)
    return 1 + cov * generator.standard_normal(shape)


def critical_depth(model: str, pipe: dict[str, Array], length: Array, pressure: Array) -> Array:
    """The depth at which the failure pressure has fallen to `pressure`, or the wall."""
    diameter, wall = pipe["diameter"], pipe["wall"]
    z = length * length / (diameter * wall)
    shape: Array = 1.0
    if model == "b31g":
        intact = 2.2 * pipe["yield_strength"] * wall / diameter
        shape = np.where(z <= 20, 2 / 3, 1.0)
        bulging = np.where(z <= 20, np.sqrt(1 + 0.8 * z), 1e30)
    elif model == "modified_b31g":
        intact = 2 * (pipe["yield_strength"] + 68.95) * wall / diameter
        shape, short = 0.85, np.minimum(z, 50)
        bulging = np.where(
            z <= 50, np.sqrt(1 + (0.6275 - 0.003375 * short) * short), 0.032 * z + 3.3
        )
    elif model == "dnv_rp_f101":
        intact = 2 * pipe["tensile_strength"] * wall / (diameter - wall)
        bulging = np.sqrt(1 + 0.31 * z)
    else:
        intact = 1.8 * pipe["tensile_strength"] * wall / diameter
        bulging = np.sqrt(1 + 0.805 * z)
    ratio = np.minimum(pressure / intact, 1 - 1e-9)
    return wall * np.minimum((1 - ratio) / (shape * (1 - ratio / bulging)), 1)


class Simulation:
    """One model of a deck, with `samples` lives for each row of its tally."""

    def __init__(
        self, deck: dict[str, Any], tally: dict[str, Any], model: str, samples: int
    ) -> None:
        self.deck, self.model, self.is_line = deck, model, bool(tally)
        unused = "tensile_strength" if "b31g" in model else "yield_strength"
        variables = {name: v for name, v in deck["variables"].items() if name != unused}
        self.random = {name: v for name, v in variables.items() if isinstance(v, dict)}
        self.means = {
            name: v["mean"] if name in self.random else v for name, v in variables.items()
        }
        for name, mean in self.means.items():
            if mean == "tally":
                self.means[name] = np.array(tally[name])[:, None]
        shape = (len(tally["depth"]) if tally else 1, samples)
        generator = np.random.default_rng(1)
        self.draws = {name: standard_draws(v, shape, generator) for name, v in self.random.items()}

    def outcomes(self, factors: Array, count: int) -> dict[str, Array]:
        """Each life's expected failures, repairs and cost, with the means times `factors`."""
        x = dict(self.means)
        for (name, variable), factor in zip(self.random.items(), factors, strict=True):
            mean = self.means[name] * variable.get("bias", 1) * factor
            draws = self.draws[name]
            x[name] = np.maximum(mean + draws if "sd" in variable else mean * draws, 1e-12)
        years, cost = self.deck["mission"]["years"], self.deck["cost"]
        inspection, repair = self.deck["inspection"], self.deck["repair"]
        lengthens = "length_rate" in self.random

        failure: Array = 0.0
        for _ in range(2 if lengthens else 1):
            length = x["length"] + x["length_rate"] * np.minimum(failure, years)
            depth = critical_depth(self.model, x, length, x["pressure"])
            failure = np.maximum((depth - x["depth"]) / x["depth_rate"], 0)

        present, repairs, spent = np.ones_like(failure), 0 * failure, 0 * failure
        for i in range(1, count + 1):
            when = i * years / (count + 1)
            discount, alive = (1 + cost["discount_rate"]) ** -when, failure > when
            if lengthens or i == 1:
                length = x["length"] + x["length_rate"] * when
                least = repair["safety_factor"] * repair["maop"]
                limit = critical_depth(self.model, self.means, length, least)
                limit = np.minimum(limit, repair.get("max_depth", 1) * self.means["wall"])
            depth = x["depth"] + x["depth_rate"] * when
            sd = inspection.get("depth_sd", 0)
            called = special.ndtr((depth - limit) / sd) if sd else depth >= limit
            repaired = present * alive * called * -np.expm1(-inspection["pod"]["q"] * depth)
            takes_place = 1 / len(failure) if self.is_line else 1 - present * ~alive
            spent += discount * (cost["repair"] * repaired + cost["inspection"] * takes_place)
            present -= repaired
            repairs += repaired
        failures = present * (failure <= years)
        lost = np.exp(-math.log1p(cost["discount_rate"]) * np.minimum(failure, years))
        return {
            "failures": failures,
            "repairs": repairs,
            "cost": spent + cost["failure"] * failures * lost,
        }

    def search(self, level: float, count: int, quantity: str, sign: int) -> Array:
        """The factors at a bound, by BOBYQA on common random numbers."""

        def objective(factors: Array, _gradient: Array) -> float:
            total = self.outcomes(factors, count)[quantity].mean(axis=1).sum()
            return sign * math.log(total + 1e-12)

        optimiser = nlopt.opt(nlopt.LN_BOBYQA, len(self.random))
        optimiser.set_exceptions_enabled(False)
        optimiser.set_lower_bounds(1 - level)
        optimiser.set_upper_bounds(1 + level)
        optimiser.set_min_objective(objective)
        optimiser.set_xtol_abs(0.05 * level)
        optimiser.set_maxeval(60)
        return optimiser.optimize(np.ones(len(self.random)))


def seconds_for_bounds(
    simulation: Simulation, level: float, schedule: dict[str, Any]
) -> tuple[float, float]:
    """The time to search for a schedule's six bounds, and the time to estimate each to 1%.

    Searches are run. Final estimates are scaled from the variance and the time of one batch, and a
    bound that pipebound finds to be below 1e-4 is excused, since it would take hours.
    """
    searching, sampling = 0.0, 0.0
    for quantity in QUANTITIES if schedule["count"] > 0 else ("failures", "cost"):
        for side, sign in (("lower", 1), ("upper", -1)):
            start = time.perf_counter()
            factors = simulation.search(level, schedule["count"], quantity, sign)
            found = time.perf_counter()
            lives = simulation.outcomes(factors, schedule["count"])[quantity]
            batch = time.perf_counter() - found
            searching += found - start
            truth, mean = schedule[quantity][side]["value"], lives.mean(axis=1).sum()
            if truth >= EXCUSED:
                variance = lives.var(axis=1, ddof=1).sum() * truth / mean if mean > 0 else truth
                sampling += batch * variance / lives.shape[1] / (0.01 * truth) ** 2
    return searching, sampling

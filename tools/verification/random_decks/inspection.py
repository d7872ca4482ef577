"""What an inspection finds, and what the operator repairs."""

import numpy as np
from numpy.random import Generator

from .box import variables_at
from .defect import failure_pressure
from .distributions import Array, Flags, mean_of
from .study import Table

PIPE_VARIABLES = ("diameter", "wall", "yield_strength", "tensile_strength")


class Operator:
    """Knows the nominal pipe, wherever in the box the true one lies."""

    def __init__(self, deck: Table) -> None:
        central = variables_at(deck, {})
        self.pipe = {name: mean_of(central[name]) for name in PIPE_VARIABLES}
        self.pipe |= deck["repair"].get("nominal", {})
        self.model: str = deck["failure"]["models"][0]
        self.inspection: Table = deck["inspection"]
        self.repair: Table = deck["repair"]

    def detection_probability(self, depth: Array) -> Array:
        pod, wall = self.inspection["pod"], self.pipe["wall"]
        if pod["kind"] == "table":
            depths = pod.get("depths") or [share * wall for share in pod["wall_fractions"]]
            return np.interp(depth, [0, *depths], [0, *pod["probabilities"]])
        if pod["kind"] == "log_logistic":
            odds: Array = np.exp(pod["a"]) * depth ** pod["b"]
            return odds / (1 + odds)
        if "q" in pod:
            missed: Array = np.exp(-pod["q"] * depth)
        else:
            stated_depth = pod.get("at_depth") or pod["at_wall_fraction"] * wall
            missed = (1 - pod["probability"]) ** (depth / stated_depth)
        return 1 - missed

    def covers(self, rng: Generator, count: int, last_time: Flags | None) -> Flags:
        if last_time is not None and self.inspection.get("area") == "same":
            return last_time
        covered: Flags = rng.random(count) < self.inspection.get("coverage", 1)
        return covered

    def is_due(self, depth: Array, length: Array) -> Flags:
        least_pressure = self.repair.get("safety_factor", 1) * self.repair["maop"]
        too_deep: Flags = depth >= self.repair.get("max_depth", 1) * self.pipe["wall"]
        too_weak: Flags = failure_pressure(self.model, self.pipe, depth, length) <= least_pressure
        return too_deep | too_weak

    def repairs(self, rng: Generator, depth: Array, length: Array) -> Flags:
        """Of defects that the inspection covers, at their true size."""
        detected = rng.random(depth.size) < self.detection_probability(depth)
        measured_depth = depth + rng.normal(0, self.inspection.get("depth_sd", 0), depth.size)
        measured_length = length + rng.normal(0, self.inspection.get("length_sd", 0), depth.size)
        return detected & self.is_due(measured_depth, np.maximum(measured_length, 0))

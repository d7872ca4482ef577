"""How a defect grows and fails, from the equations of docs/methods.md."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from .distributions import Array, Flags
from .study import Table

Variables = Mapping[str, Any]
"""By name, one number or one for each life."""

BAR_PER_MPA = 10
GREATEST_FUGACITY_BAR = 250


def failure_pressure(model: str, pipe: Variables, depth: Array, length: Array) -> Array:
    if model == "leak_only":
        return np.full_like(depth, np.inf)
    diameter, wall = pipe["diameter"], pipe["wall"]
    r = np.minimum(np.maximum(depth / wall, 0), 1 - 1e-12)  # At 1 some formulas are 0/0.
    z = length**2 / (diameter * wall)

    def loss(area_factor: float, bulging: Array) -> Any:
        lost = area_factor * r
        return (1 - lost) / (1 - lost / bulging)

    def folias() -> Array:
        short = np.minimum(z, 50)
        return np.where(z > 50, 0.032 * z + 3.3, np.sqrt(1 + 0.6275 * short - 0.003375 * short**2))

    def b31g_loss() -> Array:
        return np.where(z > 20, 1 - r, loss(2 / 3, np.sqrt(1 + 0.8 * z)))

    def pcorrc_loss() -> Any:
        return 1 - r * (1 - np.exp(-0.157 * length / np.sqrt(diameter / 2 * wall * (1 - r))))

    sy, su, thinness = pipe["yield_strength"], pipe["tensile_strength"], wall / diameter
    formulas: dict[str, Callable[[], Array]] = {
        "b31g": lambda: 2.2 * sy * thinness * b31g_loss(),
        "modified_b31g": lambda: 2 * (sy + 68.95) * thinness * loss(0.85, folias()),
        "dnv_rp_f101": lambda: 2 * su * wall / (diameter - wall) * loss(1, np.sqrt(1 + 0.31 * z)),
        "shell92": lambda: 1.8 * su * thinness * loss(1, np.sqrt(1 + 0.805 * z)),
        "pcorrc": lambda: 2 * su * thinness * pcorrc_loss(),
        "pandey": lambda: 2.3 * sy * thinness * loss(1, folias()),
    }
    return formulas["modified_b31g" if model == "effective_area" else model]()


def co2_rate(temperature: Any, pressure: Any, co2_fraction: Any) -> Any:
    """De Waard and Milliams's rate, in mm a year."""
    bar = BAR_PER_MPA * pressure
    coefficient = 10 ** (np.minimum(bar, GREATEST_FUGACITY_BAR) * (0.0031 - 1.4 / temperature))
    return 10 ** (5.8 - 1710 / temperature) * (co2_fraction * bar * coefficient) ** 0.67


def symmetric_beta(rng: Generator, shape: Array) -> Array:
    """One gamma variate over its sum with another, in logarithms since small shapes underflow.

    NumPy 1.24's own beta never returns for such shapes.
    """
    first, second = (
        np.log(rng.gamma(shape + 1)) - rng.exponential(size=shape.size) / shape for _ in range(2)
    )
    share: Array = (1 + np.tanh((first - second) / 2)) / 2
    return share


@dataclass
class State:
    """Of each life: its age, and the depth that it has gained for a unit of its rate."""

    age: Array
    progress: Array

    def only(self, chosen: Flags) -> "State":
        return State(self.age[chosen], self.progress[chosen])

    def replaced(self, chosen: Flags, other: "State") -> "State":
        return State(
            np.where(chosen, other.age, self.age), np.where(chosen, other.progress, self.progress)
        )


class Growth:
    def __init__(self, table: Table, rng: Generator) -> None:
        self.exponent: float = table.get("exponent", 1)
        self.shape_rate: float | None = table.get("shape_rate")
        self.rng = rng

    def onward(self, state: State, age: Array) -> State:
        if self.shape_rate is None:
            return State(age, age**self.exponent)
        gain = self.rng.gamma(self.shape_rate * (age - state.age), 1 / self.shape_rate)
        return State(age, state.progress + gain)

    def midway(self, early: State, late: State) -> State:
        """Given both ends, a gamma process has made a beta-distributed share of its gain."""
        age = (early.age + late.age) / 2
        if self.shape_rate is None:
            return State(age, age**self.exponent)
        shape = np.maximum(self.shape_rate * (age - early.age), np.finfo(np.float32).tiny)
        share = symmetric_beta(self.rng, shape)
        return State(age, early.progress + share * (late.progress - early.progress))


class Defects:
    """Many lives of one defect, each with its own draw of every variable."""

    def __init__(self, failure: Table, drawn: dict[str, Array]) -> None:
        self.failure = failure
        self.drawn = drawn
        self.leak_depth: Array = failure.get("leak_depth", 1) * drawn["wall"]
        if "depth_rate" not in drawn:
            rate = co2_rate(drawn["temperature"], drawn["pressure"], drawn["co2_fraction"])
            self.drawn = drawn | {"depth_rate": drawn.get("rate_factor", 1) * rate}

    def only(self, chosen: Flags) -> "Defects":
        places = np.flatnonzero(chosen)
        return Defects(self.failure, {name: values[places] for name, values in self.drawn.items()})

    def under(self, pressure: Array) -> "Defects":
        """The same lives, which go on growing at the rate that their own pressure gave them."""
        return Defects(self.failure, self.drawn | {"pressure": pressure})

    def size(self, state: State) -> tuple[Array, Array]:
        depth = self.drawn.get("depth", 0) + self.drawn["depth_rate"] * state.progress
        return depth, self.drawn["length"] + self.drawn.get("length_rate", 0) * state.age

    def bursts(self, depth: Array, length: Array) -> Flags:
        strength = failure_pressure(self.failure["models"][0], self.drawn, depth, length)
        return self.drawn.get("model_error", 1) * strength <= self.drawn["pressure"]

    def has_failed(self, state: State) -> Flags:
        depth, length = self.size(state)
        return (depth >= self.leak_depth) | self.bursts(depth, length)

    def has_leaked(self, state: State) -> Flags:
        """Just after failure: whether it reached the leak depth without bursting on the way.

        A defect that is past both limits from the start has burst.
        """
        depth, length = self.size(state)
        least_failed_depth = np.maximum(self.leak_depth, self.drawn.get("depth", 0))
        return (depth >= self.leak_depth) & ~self.bursts(least_failed_depth, length)

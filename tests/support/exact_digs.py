"""A small line whose only random variable is the rate, so that quadrature gives every figure.

It shares no code with the program. The tool finds every defect, and sizes it exactly.
"""

import itertools
import math
from dataclasses import dataclass, field

import numpy as np

DIAMETER, WALL, YIELD, PRESSURE = 600, 10, 400, 8
YEARS, DISCOUNT, RATE_COV, REPAIR_DEPTH = 10, 0.05, 0.5, 6.5
INSPECTION, REPAIR, FAILURE, DIG = 30, 20, 1000, 45
NEVER = math.inf

# Joint, distance (m), depth (%) and length (mm). The short ones leak and the long ones burst.
ROWS = [
    (10, 100, 58, 500),
    (20, 400, 45, 300),
    (20, 404, 45, 300),
    (30, 900, 62, 30),
    (40, 1500, 42, 450),
    (50, 4000, 56, 40),
]
JOINTS = sorted({row[0] for row in ROWS})
LISTING = "Joint,Event,Distance (m),Depth (%),Length (mm)\n" + "".join(
    f"{joint},corrosion,{distance},{depth},{length}\n" for joint, distance, depth, length in ROWS
)
DECK = f"""
tally.file = "listing.csv"
failure.models = ["modified_b31g"]
mission.years = {YEARS}
inspection = {{ counts = [1], pod = {{ kind = "exponential", q = 1000 }} }}
repair = {{ maop = {PRESSURE}, safety_factor = 0, max_depth = {REPAIR_DEPTH / WALL} }}
cost.inspection = {INSPECTION}
cost.repair = {REPAIR}
cost.failure = {FAILURE}
cost.discount_rate = {DISCOUNT}
digs.cost = {DIG}
variables.diameter = {DIAMETER}
variables.wall = {WALL}
variables.yield_strength = {YIELD}
variables.pressure = {PRESSURE}
variables.depth = "tally"
variables.length = "tally"
variables.depth_rate = {{ dist = "lognormal", mean = [0.15, 0.2], cov = {RATE_COV} }}
"""
MEAN_RATES = np.linspace(0.15, 0.2, 5)


def failure_pressure(depth, length):
    z = length**2 / (DIAMETER * WALL)
    bulging = math.sqrt(1 + 0.6275 * z - 0.003375 * z * z) if z <= 50 else 0.032 * z + 3.3
    lost = 0.85 * depth / WALL
    return 2 * (YIELD + 68.95) * WALL / DIAMETER * (1 - lost) / (1 - lost / bulging)


def failure_depth(length):
    depths = np.linspace(0, WALL, 100_001)
    return depths[np.argmax((failure_pressure(depths, length) <= PRESSURE) | (depths == WALL))]


def life(row, mean_rate, dug_at, inspected_at):
    """The cost of its repair and of its failure per unit price, and its failures in each year."""
    scores = np.linspace(-7, 7, 20_001)
    weights = np.exp(-(scores**2) / 2) / np.exp(-(scores**2) / 2).sum()
    spread = math.sqrt(math.log1p(RATE_COV**2))
    rates = mean_rate * np.exp(spread * scores - spread**2 / 2)
    depth = row[2] / 100 * WALL
    fails_at = (failure_depth(row[3]) - depth) / rates
    is_repaired = (
        (depth + rates * inspected_at >= REPAIR_DEPTH)
        & (fails_at > inspected_at)
        & (dug_at == NEVER)
    )
    fails = ~is_repaired & (fails_at <= min(dug_at, YEARS))
    yearly = np.histogram(fails_at[fails], np.arange(YEARS + 1), weights=weights[fails])[0]
    repairs = weights[is_repaired].sum() * (1 + DISCOUNT) ** -inspected_at
    return repairs, (weights * fails * (1 + DISCOUNT) ** -fails_at).sum(), yearly


@dataclass
class Line:
    """Digs are a time for each joint, or NEVER. Figures are the worst over the box."""

    inspected_at: float = YEARS / 2
    failure_costs: dict = field(default_factory=dict)  # By joint, as is the next.
    dig_costs: dict = field(default_factory=dict)

    def __post_init__(self):
        self.times = [*range(math.ceil(self.inspected_at)), NEVER]
        self.lives = {
            (row, time): [
                np.array(part)
                for part in zip(
                    *(life(row, mean, time, self.inspected_at) for mean in MEAN_RATES), strict=True
                )
            ]
            for row in ROWS
            for time in self.times
        }

    def every_programme(self):
        return (
            dict(zip(JOINTS, times, strict=True))
            for times in itertools.product(self.times, repeat=len(JOINTS))
        )

    def cost(self, digs):
        total = INSPECTION * (1 + DISCOUNT) ** -self.inspected_at
        total += sum(
            self.dig_costs.get(joint, DIG) * (1 + DISCOUNT) ** -time for joint, time in digs.items()
        )
        for row in ROWS:
            repairs, failures, _ = self.lives[row, digs[row[0]]]
            total = total + REPAIR * repairs + self.failure_costs.get(row[0], FAILURE) * failures
        return total.max()

    def yearly(self, digs, row):
        return self.lives[row, digs[row[0]]][2]

    def pf(self, digs):
        return (1 - np.prod([1 - self.yearly(digs, row).sum(axis=1) for row in ROWS], axis=0)).max()

    def share(self, digs, target_of, window=1000):
        """`target_of` gives a row's target per km, which is infinite where it has none."""
        shares = {row: self.yearly(digs, row) * 1000 / window / target_of(row) for row in ROWS}
        return max(
            sum(shares[row] for row in ROWS if 0 <= row[1] - first[1] <= window).max()
            for first in ROWS
        )

"""Plain Monte Carlo estimates of a study's results at one point of its box."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from .box import variables_at
from .inspection import Operator
from .lives import discount, live, outcomes
from .study import Point, Study, Table, of_row

BATCH = 10_000
"""Lives at a time: few enough that their arrays stay in the processor's cache."""


@dataclass(frozen=True)
class Mean:
    value: float = 0
    se: float = 0
    grain: float = 0
    """The most that one life moves the value by."""

    def plus(self, other: "Mean", times: float = 1) -> "Mean":
        return Mean(
            self.value + times * other.value,
            math.hypot(self.se, times * other.se),
            max(self.grain, times * other.grain),
        )


Means = dict[str, Mean]


@dataclass
class Simulation:
    study: Study
    schedule: list[float] | None
    """None for `reliability`, which maintains nothing."""
    lives: int
    rng: Generator

    @property
    def is_line(self) -> bool:
        return bool(self.study.rows) or "new_defects" in self.study.deck

    def at(self, point: Point) -> Means:
        deck = self.study.deck
        variables = variables_at(deck, point)
        rows = [self.of_listed(variables, row) for row in self.study.rows]
        rows = rows or [self.of_one(variables)]
        arrivals = self.of_arrivals(variables) if "new_defects" in deck else {}
        found: Means = defaultdict(Mean)
        for means in [*rows, arrivals]:
            for name, mean in means.items():
                found[name] = found[name].plus(mean)
        if self.is_line:
            visits = float(discount(deck, np.array(self.schedule or [])).sum())
            for name in ("inspection cost", "cost"):
                found[name] = found[name].plus(Mean(deck["cost"]["inspection"]), visits)
        for name in [name for name in found if name.startswith("failures")]:
            each = [row.get(name, Mean()) for row in rows]
            found[name.replace("failures", "pf")] = any_fails(each, arrivals.get(name, Mean()))
            if self.expected_arrivals() >= 1:
                each.append(Mean().plus(arrivals[name], 1 / self.expected_arrivals()))
            found[name.replace("failures", "max_pf")] = max(each, key=lambda mean: mean.value)
        return found | {of_row(i): row.get("failures", Mean()) for i, row in enumerate(rows)}

    def of_listed(self, variables: dict[str, Table], row: dict[str, float]) -> Means:
        deck = self.study.deck
        if self.schedule is not None and deck["tally"].get("repair_at_once"):
            depth, length = np.array([row["depth"]]), np.array([row["length"]])
            if Operator(deck).is_due(depth, length)[0]:
                price = Mean(deck["cost"]["repair"])
                return {"repairs": Mean(1), "repair cost": price, "cost": price}
        return self.of_one(variables | {n: variables[n] | {"mean": row[n]} for n in row})

    def expected_arrivals(self) -> float:
        deck = self.study.deck
        return float(deck.get("new_defects", {}).get("rate", 0) * deck["mission"]["years"])

    def of_arrivals(self, variables: dict[str, Table]) -> Means:
        """Given their number, Poisson arrivals are spread uniformly over the mission."""
        new = {"depth": 0.0} | self.study.deck["new_defects"]
        del new["rate"]
        sizes = {name: {"dist": "constant", "mean": size} for name, size in new.items()}
        means = self.of_one(variables | sizes, is_new=True)
        return {name: Mean().plus(mean, self.expected_arrivals()) for name, mean in means.items()}

    def of_one(self, variables: dict[str, Table], is_new: bool = False) -> Means:
        deck, inspections = self.study.deck, self.schedule or []
        batches = math.ceil(self.lives / BATCH)
        moments = defaultdict(list)
        for _ in range(batches):
            birth = self.rng.uniform(0, deck["mission"]["years"] if is_new else 0, BATCH)
            fates = live(deck, variables, birth, self.schedule, self.rng)
            for name, each in outcomes(deck, fates, inspections, not self.is_line).items():
                moments[name].append((each.mean(), (each * each).mean(), max(each.max(), 1.0)))
        means, count = {}, batches * BATCH
        for name, by_batch in moments.items():
            mean, square, greatest = (float(x) for x in np.mean(by_batch, axis=0))
            means[name] = Mean(mean, math.sqrt(max(square - mean**2, 0) / count), greatest / count)
        return means


def any_fails(rows: list[Mean], arrivals: Mean) -> Mean:
    """Of independent rows and a Poisson number of failures of new defects, to first order."""
    survivals = [1 - row.value for row in rows] + [math.exp(-arrivals.value)]
    slopes = [math.prod(survivals[:i] + survivals[i + 1 :]) for i in range(len(rows))]
    error = Mean()
    for part, slope in zip([*rows, arrivals], [*slopes, math.prod(survivals)], strict=True):
        error = error.plus(part, slope)
    return Mean(1 - math.prod(survivals), error.se, error.grain)

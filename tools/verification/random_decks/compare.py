"""Sets the product's results beside the simulation's, and judges each difference."""

import math
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.random import Generator

from .box import box_of, contains, random_corner, random_point
from .decks import draw_study
from .product import Answer, Refusal, Reported, answers_of
from .simulation import Mean, Simulation
from .study import Point, Study

Z_LIMIT = 5.0
"""A normal score passes 5 by chance once in 1.7 million. So by Bonferroni's inequality, which holds
however the values depend on each other, a sound product fails under 1% of runs of 17,000 values."""

PRODUCT_DEGREES_OF_FREEDOM = 31
"""The product's standard error is the scatter of 32 replicates."""

NUMERICAL_ERROR = 2e-4
"""The share of a value that the product's single precision and roots may add. Its standard error
leaves that out, and can be 0."""

ERROR_TO_SEE = 0.05

LIVES = 180_000
"""For each defect at each point: 5% of a probability of 0.07 is then 5.8 standard errors."""

RANDOM_CORNERS = 2
RANDOM_POINTS = 1
"""Tried against the bounds, besides the centre and the point of every other bound. More decks test
the search better than more points in one box do, and extremes mostly lie at corners."""


@dataclass(frozen=True)
class Comparison:
    answer: Answer
    reported: Reported
    point: Point
    simulated: Mean

    @property
    def z(self) -> float:
        """The product's excess over the simulation, as a standard normal score."""
        reported, simulated = self.reported, self.simulated
        gap = reported.value - simulated.value
        if gap == 0:
            return 0
        # Where few lives had the event, their scatter understates the error. The second term is the
        # Poisson variance of the events that would close the gap.
        variance = simulated.se**2 + simulated.grain * abs(gap) + reported.se**2
        variance += (NUMERICAL_ERROR * max(reported.value, simulated.value)) ** 2
        t = gap / math.sqrt(variance)
        product_share = reported.se**2 / variance
        if product_share < 1e-6:
            return t
        # Welch's degrees of freedom, and Wallace's normal approximation to Student's t.
        freedom = PRODUCT_DEGREES_OF_FREEDOM / product_share**2
        return math.copysign(math.sqrt((freedom - 0.5) * math.log1p(t**2 / freedom)), t)

    @property
    def z_outside(self) -> float:
        """How far the simulated value lies outside the reported bound."""
        return self.z if self.reported.side == "lower" else -self.z

    def with_value(self, value: float) -> "Comparison":
        return replace(self, reported=replace(self.reported, value=value))

    @property
    def is_precise(self) -> bool:
        """Whether a value that is ERROR_TO_SEE above the simulation's would fail."""
        return self.with_value((1 + ERROR_TO_SEE) * self.simulated.value).z > Z_LIMIT

    def __str__(self) -> str:
        schedule, reported, simulated = self.answer.schedule, self.reported, self.simulated
        command = "reliability" if schedule is None else f"plan for a count of {len(schedule)}"
        where = ", ".join(f"{axis} = {value:.6g}" for axis, value in self.point.items())
        return (
            f"{command}: {reported.side} {reported.quantity} is {reported.value:.5g}"
            f" ± {reported.se:.2g}, simulated {simulated.value:.5g} ± {simulated.se:.2g}"
            f" at {where or 'the centre'}; z = {self.z:.2f}"
        )


@dataclass
class Verdict:
    seed: int
    study: Study
    values: list[Comparison] = field(default_factory=list)
    """Each result beside the simulation at its own point."""
    enclosures: list[Comparison] = field(default_factory=list)
    """Each bound beside the simulation at the other points."""
    errors: list[str] = field(default_factory=list)

    def faults(self) -> list[str]:
        return [
            *self.errors,
            *(f"disagrees: {one}" for one in self.values if not abs(one.z) <= Z_LIMIT),
            *(f"does not enclose: {one}" for one in self.enclosures if one.z_outside > Z_LIMIT),
        ]


def compare(verdict: Verdict, answer: Answer, lives: int, rng: Generator) -> None:
    box = box_of(verdict.study.deck, answer.level)
    values = [value for value in answer.values if box or value.side == "nominal"]
    points = [value.at for value in values]
    verdict.errors += [f"not in the box: {point}" for point in points if not contains(box, point)]
    points += [random_corner(box, rng) for _ in range(RANDOM_CORNERS)]
    points += [random_point(box, rng) for _ in range(RANDOM_POINTS)]
    simulation = Simulation(verdict.study, answer.schedule, lives, rng)
    for point in (point for i, point in enumerate(points) if point not in points[:i]):
        simulated = simulation.at(point)
        for value in values:
            comparison = Comparison(answer, value, point, simulated[value.quantity])
            if value.at == point:
                verdict.values.append(comparison)
            elif value.side != "nominal":
                verdict.enclosures.append(comparison)


def judge(program: Path, seed: int, lives: int = LIVES) -> Verdict:
    """The seed alone settles the deck, the product's sampling and the simulation's."""
    verdict = Verdict(seed, draw_study(seed))
    rng = np.random.default_rng(seed)
    try:
        for answer in answers_of(program, verdict.study, seed):
            compare(verdict, answer, lives, rng)
    except Refusal as refusal:
        verdict.errors.append(str(refusal))
    return verdict

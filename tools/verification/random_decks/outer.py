"""Seeks points of the box where the simulation lies outside an outer bound of the product."""

from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from .box import Box, box_of, random_corner, random_point
from .compare import Comparison
from .decks import GREATEST_SHIFT, draw_study
from .dice import Dice, rounded
from .product import Answer, Refusal, Reported, cases_of, values_in
from .simulation import BATCH, Means, Simulation
from .study import Point, Study

CONFIDENCE = 0.99
"""What the product states for each outer bound."""

Z_OUTSIDE = 3.0
"""The simulation's own error puts a value this far out in 0.13% of tries, and only if the outer
bound has no slack at all."""

WIDEST_LEVEL = 0.35
SCANNED_CORNERS = 10
SCANNED_POINTS = 6
LIVES = 60_000
"""At a point that could be an extreme. A scan follows one batch, on common random numbers."""

BUDGET = 8_000_000
"""A sixth of the default, so that the boxes with the most axes also test a budget that runs out."""


def draw_boxed_study(seed: int) -> Study:
    """One of the usual decks with one schedule, and a box whose extremes need not be at corners."""
    study, dice = draw_study(seed), Dice(seed)
    deck, variables = study.deck, study.deck["variables"]
    if "counts" in deck["inspection"]:
        del deck["inspection"]["counts"][1:]
    deck["analysis"] = {"history": False}
    deck["solver"] = {"enclose": "all", "max_evaluations": BUDGET}
    if box_of(deck, 0) or "imprecision" in deck:
        return study
    rate = "depth_rate" if "depth_rate" in variables else "rate_factor"
    names = [name for name in ("depth", "length", rate) if isinstance(variables[name], dict)]
    has_limits = any({"lower", "upper"} & variables[name].keys() for name in names)
    is_held = has_limits or "survived" in deck.get("load", {})
    level = dice.between("outer level", 0.3, 1) * (GREATEST_SHIFT if is_held else WIDEST_LEVEL)
    deck["imprecision"] = {"levels": [rounded(level)], "variables": names}
    if dice.one_in("outer spread", 3) and not has_limits:
        for key in variables[rate].keys() & {"cov", "sd"}:
            variables[rate][key] = [rounded(variables[rate][key] * part) for part in (0.8, 1.2)]
    return study


@dataclass
class OuterVerdict:
    seed: int
    study: Study
    outcomes: Counter[str] = field(default_factory=Counter)
    furthest: list[Comparison] = field(default_factory=list)
    """For each outer bound, the simulated value that lies furthest out, beside that bound."""
    errors: list[str] = field(default_factory=list)

    def outside(self) -> list[Comparison]:
        return [one for one in self.furthest if one.z_outside > Z_OUTSIDE]

    def faults(self) -> list[str]:
        return [*self.errors, *(f"outside an outer bound: {one}" for one in self.outside())]


def rival_points(study: Study, answer: Answer, box: Box, seed: int) -> list[Point]:
    """The product's own extremes, and any point of a scan that beats one of them."""
    rng = np.random.default_rng(seed)
    points = [value.at for value in answer.values]
    own = [point for i, point in enumerate(points) if point not in points[:i]]
    points = own + [random_corner(box, rng) for _ in range(SCANNED_CORNERS)]
    points += [random_point(box, rng) for _ in range(SCANNED_POINTS)]
    scan = [
        Simulation(study, answer.schedule, BATCH, np.random.default_rng(seed)).at(point)
        for point in points
    ]
    for value in answer.values:
        sign = 1 if value.side == "upper" else -1
        best = points[int(np.argmax([sign * means[value.quantity].value for means in scan]))]
        if best not in own:
            own.append(best)
    return own


def furthest_out(answer: Answer, bound: Reported, found: list[tuple[Point, Means]]) -> Comparison:
    assert bound.outer is not None
    outer = replace(bound, value=bound.outer, se=0)
    return max(
        (Comparison(answer, outer, point, means[bound.quantity]) for point, means in found),
        key=lambda one: one.z_outside,
    )


def judge_outer(program: Path, seed: int) -> OuterVerdict:
    study = draw_boxed_study(seed)
    verdict = OuterVerdict(seed, study)
    try:
        (case,) = cases_of(program, "plan", study, seed)
    except Refusal as refusal:
        verdict.errors.append(str(refusal))
        return verdict
    bounds = [value for value in values_in(case["schedules"][0]) if value.side != "nominal"]
    if not (study.rows or "new_defects" in study.deck):
        bounds = [bound for bound in bounds if bound.quantity != "failures"]  # The same as Pf.
    verdict.outcomes.update(bound.enclosure for bound in bounds)
    enclosed = [bound for bound in bounds if bound.outer is not None]
    answer = Answer(case["imprecision"], study.schedules()[0], enclosed)
    if enclosed:
        points = rival_points(study, answer, box_of(study.deck, answer.level), seed)
        simulation = Simulation(study, answer.schedule, LIVES, np.random.default_rng([seed, 1]))
        found = [(point, simulation.at(point)) for point in points]
        verdict.furthest = [furthest_out(answer, bound, found) for bound in enclosed]
    return verdict


def holds(verdicts: list[OuterVerdict]) -> bool:
    """Whether no more outer bounds failed than their confidence allows."""
    outside = sum(len(verdict.outside()) for verdict in verdicts)
    allowed = (1 - CONFIDENCE) * sum(len(verdict.furthest) for verdict in verdicts)
    return outside <= allowed and not any(verdict.errors for verdict in verdicts)


def outer_summary(verdicts: list[OuterVerdict]) -> str:
    outcomes = sum((verdict.outcomes for verdict in verdicts), Counter[str]())
    tried = [(verdict.seed, one) for verdict in verdicts for one in verdict.furthest]
    lines = [
        f"Decks: {len(verdicts)}; refused: {sum(bool(verdict.errors) for verdict in verdicts)}",
        "Bounds: " + ", ".join(f"{count} {name}" for name, count in outcomes.most_common()),
        f"Outer bounds tried: {len(tried)}; "
        f"with a simulated value beyond them: {sum(one.z_outside > 0 for _, one in tried)}; "
        f"by more than {Z_OUTSIDE:g} of its standard errors: "
        f"{sum(len(verdict.outside()) for verdict in verdicts)}",
    ]
    if tried:
        seed, worst = max(tried, key=lambda pair: pair[1].z_outside)
        lines.append(f"Furthest outside: seed {seed}, {worst}")
    return "\n".join(lines)

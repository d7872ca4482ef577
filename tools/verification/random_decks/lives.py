"""Lives of one defect under a schedule, with every event drawn and nothing weighted."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from .defect import Defects, Growth, State
from .distributions import Array, Flags, draw
from .inspection import Operator
from .study import Table, at_year

HALVINGS = 8
"""Dates a failure to 1/256 of the gap between two checks: under 0.1 year, and either way."""


@dataclass
class Fates:
    """Times are infinite for what does not happen within the mission."""

    failure_time: Array
    repair_time: Array
    leaked: Flags


def draw_defects(
    deck: Table, variables: dict[str, Table], count: int, survived: float | None, rng: Generator
) -> Defects:
    """Lives that would not have survived are drawn again."""
    drawn = {name: np.empty(count) for name in variables}
    wanted = np.arange(count)
    while wanted.size:
        fresh = {name: draw(rng, variable, wanted.size) for name, variable in variables.items()}
        for name, values in fresh.items():
            drawn[name][wanted] = values
        if survived is None:
            break
        start = np.zeros(wanted.size)
        tested = Defects(deck["failure"], fresh).under(start + survived)
        wanted = wanted[tested.has_failed(State(start, start))]
    return Defects(deck["failure"], drawn)


def live(
    deck: Table,
    variables: dict[str, Table],
    birth: Array,
    schedule: list[float] | None,
    rng: Generator,
) -> Fates:
    """Failure is for good, so it is enough to check at the times that matter and date it later."""
    count, inspections, load = birth.size, schedule or [], deck.get("load", {})
    defects = draw_defects(
        deck, variables, count, None if birth.any() else load.get("survived"), rng
    )
    growth, operator = Growth(deck.get("growth", {}), rng), Operator(deck)
    reports, years = deck["mission"]["report_times"], deck["mission"]["years"]
    is_yearly = load.get("renewal") == "yearly"
    checks = {0, *inspections, *reports, *(time - 1 for time in reports), years}
    checks |= set(range(years)) if is_yearly else set()

    state = last_sound = first_failed = State(np.zeros(count), np.zeros(count))
    failed = np.zeros(count, dtype=bool)
    repair_time = np.full(count, np.inf)
    covered, year = None, 0
    for time in sorted(checks):
        if is_yearly and max(math.ceil(time), 1) > year:
            year += 1  # A life that has failed keeps the pressure that failed it.
            pressure = draw(rng, variables["pressure"], count)
            defects = defects.under(np.where(failed, defects.drawn["pressure"], pressure))
        before, state = state, growth.onward(state, np.maximum(time - birth, 0))
        fails = ~failed & np.isinf(repair_time) & (birth <= time) & defects.has_failed(state)
        last_sound = last_sound.replaced(fails, before)
        first_failed = first_failed.replaced(fails, state)
        failed = failed | fails
        if time in inspections:
            covered = operator.covers(rng, count, covered)
            seen = np.flatnonzero(covered & ~failed & np.isinf(repair_time) & (birth <= time))
            depth, length = defects.size(state)
            repair_time[seen[operator.repairs(rng, depth[seen], length[seen])]] = time

    fates = Fates(np.full(count, np.inf), repair_time, np.zeros(count, dtype=bool))
    halvings = 0 if schedule is None else HALVINGS  # Only a plan's costs and leaks need the date.
    age, fates.leaked[failed] = age_and_mode_at_failure(
        defects.only(failed), growth, last_sound.only(failed), first_failed.only(failed), halvings
    )
    fates.failure_time[failed] = birth[failed] + age
    return fates


def age_and_mode_at_failure(
    defects: Defects, growth: Growth, sound: State, failed: State, halvings: int
) -> tuple[Array, Flags]:
    for _ in range(halvings):
        middle = growth.midway(sound, failed)
        has_failed = defects.has_failed(middle)
        sound, failed = sound.replaced(~has_failed, middle), failed.replaced(has_failed, middle)
    return (sound.age + failed.age) / 2, defects.has_leaked(failed)


def discount(deck: Table, time: Array) -> Array:
    """0 for what never happens."""
    happens = np.isfinite(time)
    factor = np.zeros(time.size)
    factor[happens] = (1.0 + deck["cost"].get("discount_rate", 0)) ** -time[happens]
    return factor


def outcomes(
    deck: Table, fates: Fates, inspections: list[float], pays_for_inspections: bool
) -> dict[str, Array | Flags]:
    """What each life adds to each quantity."""
    cost, failure_time = deck["cost"], fates.failure_time
    paid_at = failure_time
    if cost.get("failure_timing") == "interval_end":
        ends = np.array([*inspections, deck["mission"]["years"], np.inf])
        paid_at = ends[np.searchsorted(ends, failure_time)]
    price = cost.get("failure") or np.where(fates.leaked, cost["leak"], cost["burst"])
    parts = {
        "failure cost": price * discount(deck, paid_at),
        "repair cost": cost["repair"] * discount(deck, fates.repair_time),
        "inspection cost": np.zeros(failure_time.size),
    }
    if pays_for_inspections:
        for time, factor in zip(inspections, discount(deck, np.array(inspections)), strict=True):
            parts["inspection cost"] += cost["inspection"] * factor * (failure_time > time)
    found: dict[str, Array | Flags] = {
        **parts,
        "cost": np.sum(list(parts.values()), axis=0),
        "failures": np.isfinite(failure_time),
        "leaks": fates.leaked,
        "repairs": np.isfinite(fates.repair_time),
    }
    for time in deck["mission"]["report_times"]:
        found[at_year("failures", time)] = failure_time <= time
        found[at_year("rate", time)] = (time - 1 < failure_time) & (failure_time <= time)
    return found

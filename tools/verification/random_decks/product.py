"""Runs pipebound on a study, and reads its results under the simulation's names."""

import json
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import tomli_w

from .study import LISTING_FILE, Point, Study, Table, at_year, of_row

QUANTITIES = ("pf", "failures", "max_pf", "repairs", "leaks", "cost", "rate")
SIDES = ("lower", "nominal", "upper")

EXPECTED_WARNINGS = (
    "missed the target",
    "already failed at time 0",
    "This is an approximation",
    "looks like a specified minimum",
    "No schedule controls the risk",
    "at the edge of the counts tried",
    "got no outer bound within",
)
"""These are true of some of the decks, and none says that one was misread."""


class Refusal(Exception):
    """The product stopped, or doubted a deck that should make physical sense."""


@dataclass(frozen=True)
class Reported:
    quantity: str
    side: str
    value: float
    se: float
    at: Point
    outer: float | None = None
    enclosure: str = ""


@dataclass(frozen=True)
class Answer:
    """The results for one imprecision level and one schedule, or None for `reliability`."""

    level: float
    schedule: list[float] | None
    values: list[Reported]


def write_study(study: Study, folder: Path) -> None:
    (folder / "deck.toml").write_text(tomli_w.dumps(study.deck))
    if study.rows:
        (folder / LISTING_FILE).write_text(study.listing())


def cases_of(program: Path, command: str, study: Study, seed: int) -> list[Table]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_study(study, folder)
        arguments = [command, "deck.toml", "--out", "out", "--seed", str(seed), "--quiet"]
        done = subprocess.run(
            [program.resolve(), *arguments], cwd=folder, capture_output=True, text=True
        )
        doubts = [
            line
            for line in done.stderr.splitlines()
            if line.startswith("warning") and not any(words in line for words in EXPECTED_WARNINGS)
        ]
        if done.returncode != 0 or doubts:
            raise Refusal(f"{command} gave status {done.returncode}: {done.stderr.strip()}")
        cases: list[Table] = json.loads((folder / "out/summary.json").read_text())["cases"]
        return cases


def sides_of(quantity: str, result: Table) -> Iterator[Reported]:
    by_side = {side: result[side] for side in SIDES if side in result} or {"nominal": result}
    for side, estimate in by_side.items():
        at = estimate.get("at", {}) if side != "nominal" else {}
        outer, enclosure = estimate.get("outer"), estimate.get("enclosure", "")
        yield Reported(quantity, side, estimate["value"], estimate["se"], at, outer, enclosure)
        if side == "nominal":
            for part, own in estimate.get("parts", {}).items():
                yield Reported(f"{part} cost", side, own["value"], own["se"], at)


def values_in(results: Table) -> Iterator[Reported]:
    for quantity in QUANTITIES:
        if quantity in results:
            yield from sides_of(quantity, results[quantity])
        for entry in results.get("history", []):
            if quantity in entry:
                yield from sides_of(at_year(quantity, entry["time"]), entry[quantity])


def rows_in(case: Table) -> Iterator[Reported]:
    rows = case.get("by_feature", {"pf": [], "se": []})
    for index, (value, se) in enumerate(zip(rows["pf"], rows["se"], strict=True)):
        yield Reported(of_row(index), "nominal", value, se, {})


def answers_of(program: Path, study: Study, seed: int) -> list[Answer]:
    answers = [
        Answer(case["imprecision"], None, [*values_in(case), *rows_in(case)])
        for case in cases_of(program, "reliability", study, seed)
    ]
    for case in cases_of(program, "plan", study, seed):
        for index, (times, own) in enumerate(
            zip(study.schedules(), case["schedules"], strict=True)
        ):
            rows = rows_in(case) if index == case["recommended"] else []
            answers.append(Answer(case["imprecision"], times, [*values_in(own), *rows]))
    return answers

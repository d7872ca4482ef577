#!/usr/bin/env python3
"""Write a made-up fleet of any size: fleet.toml, its table lines.csv and its template.toml.

Each line is a single defect. With --features every second line has an inspection listing instead,
in listings/. Their sizes come in ten equal ratios, from that many features to a hundredth of it.
"""

import argparse
import csv
import math
import random
from collections.abc import Sequence
from pathlib import Path
from typing import Any

TEMPLATE = Path(__file__).resolve().parent.parent / "inputs" / "fleet" / "template.toml"

# Outside diameter and wall in mm.
PIPES = [(323.9, 7.14), (406.4, 7.92), (508.0, 8.74), (609.6, 9.52), (762.0, 11.13)]
YIELD_STRENGTH = 358.0
MODELS = ("modified_b31g",)

LISTING_SIZES = 10
LINES_IN_A_PATTERN = 2 * LISTING_SIZES  # After so many, the kinds and sizes of line repeat.

FLEET = """\
# {lines} made-up lines, from tools/make_fleet.py.
[fleet]
table = "lines.csv"
template = "template.toml"

[budget]
inspections_per_year = {inspections}
blackout_years = [13]
"""


def make_line(number: int, rng: random.Random) -> dict[str, Any]:
    diameter, wall = rng.choice(PIPES)
    pressure = round(rng.uniform(0.36, 0.45) * 2 * YIELD_STRENGTH * wall / diameter, 2)
    return {
        "name": f"line {number}",
        "variables.diameter.mean": diameter,
        "variables.wall.mean": wall,
        "variables.pressure.mean": pressure,
        "repair.maop": pressure,
        "variables.depth.mean": round(rng.uniform(0.15, 0.32) * wall, 2),
        "variables.length.mean": round(rng.uniform(80, 220)),
        "variables.depth_rate.mean": round(rng.uniform(0.008, 0.02) * wall, 3),
        "cost.inspection": round(rng.uniform(0.012, 0.03), 4),
        "cost.failure": round(rng.uniform(10, 60), 1),
    }


def listing_size(number: int, most_features: int) -> int:
    step = number % LINES_IN_A_PATTERN // 2
    return max(1, round(most_features / math.pow(100, step / (LISTING_SIZES - 1))))


def add_listing(row: dict[str, Any], file: Path, features: int, rng: random.Random) -> None:
    """Most features are far shallower than the line's single defect, and none is deeper."""
    deepest = row["variables.depth.mean"]
    with file.open("w") as listing:
        listing.write("Depth (mm),Length (mm)\n")
        for _ in range(features):
            depth = deepest * min(0.3 + rng.expovariate(7), 1)
            listing.write(f"{depth:.2f},{rng.lognormvariate(3.6, 0.6):.0f}\n")
    row["tally.file"] = f"{file.parent.name}/{file.name}"
    row["variables.depth.mean"] = row["variables.length.mean"] = "tally"
    row["variables.depth_rate.mean"] = round(row["variables.depth_rate.mean"] / 2, 3)


def write_fleet(
    folder: Path,
    lines: int,
    level: float,
    target_cov: float,
    models: Sequence[str] = MODELS,
    seed: int = 1,
    features: int = 0,
    max_pf: float = 0.02,
) -> Path:
    """Return the fleet's deck. A larger fleet starts with the lines of a smaller one."""
    folder.mkdir(parents=True)
    rng = random.Random(seed)
    common = {
        "failure.models": list(models),
        "imprecision.levels": [level],
        "solver.target_cov": target_cov,
        "constraint.max_pf": max_pf,
    }
    rows = [make_line(number, rng) | common for number in range(1, lines + 1)]
    if features:
        (folder / "listings").mkdir()
        for number in range(1, lines + 1, 2):
            listing = folder / "listings" / f"{number}.csv"
            own = random.Random(f"{seed} {number}")
            add_listing(rows[number - 1], listing, listing_size(number, features), own)
    with (folder / "lines.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0].keys())
        writer.writeheader()
        writer.writerows(rows)
    (folder / "template.toml").write_bytes(TEMPLATE.read_bytes())
    deck = folder / "fleet.toml"
    deck.write_text(FLEET.format(lines=lines, inspections=1 + lines // 5))
    return deck


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a new folder")
    parser.add_argument("--lines", type=int, default=1000, help="default: %(default)s")
    parser.add_argument("--features", type=int, default=0, help="in the longest listing")
    parser.add_argument("--level", type=float, default=0.05, help="imprecision: %(default)s")
    parser.add_argument("--target-cov", type=float, default=0.01, help="default: %(default)s")
    parser.add_argument("--models", nargs="+", default=MODELS, help="default: modified_b31g")
    parser.add_argument("--max-pf", type=float, default=0.02, help="of a line: %(default)s")
    parser.add_argument("--seed", type=int, default=1, help="default: %(default)s")
    options = parser.parse_args()
    if options.lines < 1:
        parser.error("--lines must be at least 1")
    if options.features < 0:
        parser.error("--features must not be negative")
    if options.folder.exists():
        parser.error(f"{options.folder} exists already")
    print(write_fleet(**vars(options)))


if __name__ == "__main__":
    main()

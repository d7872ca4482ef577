#!/usr/bin/env python3
"""Write a made-up fleet of any size: fleet.toml, its table lines.csv and its template.toml."""

import argparse
import csv
import random
from collections.abc import Sequence
from pathlib import Path

TEMPLATE = Path(__file__).resolve().parent.parent / "inputs" / "fleet" / "template.toml"

# Outside diameter and wall in mm.
PIPES = [(323.9, 7.14), (406.4, 7.92), (508.0, 8.74), (609.6, 9.52), (762.0, 11.13)]
YIELD_STRENGTH = 358.0
MODELS = ("modified_b31g",)

FLEET = """\
# {lines} made-up lines, from tools/make_fleet.py.
[fleet]
table = "lines.csv"
template = "template.toml"

[budget]
inspections_per_year = {inspections}
blackout_years = [13]
"""


def make_line(number: int, rng: random.Random) -> dict[str, object]:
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


def write_fleet(
    folder: Path,
    lines: int,
    level: float,
    target_cov: float,
    models: Sequence[str] = MODELS,
    seed: int = 1,
) -> Path:
    """Return the fleet's deck. A larger fleet starts with the lines of a smaller one."""
    folder.mkdir(parents=True)
    rng = random.Random(seed)
    common = {
        "failure.models": list(models),
        "imprecision.levels": [level],
        "solver.target_cov": target_cov,
    }
    rows = [make_line(number, rng) | common for number in range(1, lines + 1)]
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
    parser.add_argument("--level", type=float, default=0.05, help="imprecision: %(default)s")
    parser.add_argument("--target-cov", type=float, default=0.01, help="default: %(default)s")
    parser.add_argument("--models", nargs="+", default=MODELS, help="default: modified_b31g")
    parser.add_argument("--seed", type=int, default=1, help="default: %(default)s")
    options = parser.parse_args()
    if options.lines < 1:
        parser.error("--lines must be at least 1")
    if options.folder.exists():
        parser.error(f"{options.folder} exists already")
    print(write_fleet(**vars(options)))


if __name__ == "__main__":
    main()

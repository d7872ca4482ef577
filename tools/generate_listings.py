#!/usr/bin/env python3
"""Writes the two listings of inputs/line7: one invented line, as two vendors might report it.

The defects deepen by a gamma process of mean 1.2% of wall a year and scale 2%.
Usage: tools/generate_listings.py [FOLDER]
"""

import csv
import math
import random
import sys
from dataclasses import dataclass, replace
from pathlib import Path

DEFECTS = 260
LINE_M = 2000.0
WALL_MM = 9.52
MEAN_RATE = 1.2
SCALE = 2.0
YEARS_BETWEEN = 7.0
SLEEVE_M = (1200.0, 1230.0)
INCH = 25.4


@dataclass(frozen=True)
class Feature:
    distance: float  # m
    depth: float  # % of wall
    length: float  # mm
    width: float  # mm
    minutes: int  # clock position
    event: str = "Metal Loss"


@dataclass(frozen=True)
class Tool:
    detection_scale: float
    credible_depth: float
    sizing_sd: float
    threshold: float = 10.0


def new_feature(rng: random.Random, depth: float) -> Feature:
    return Feature(
        distance=rng.uniform(0, LINE_M),
        depth=depth,
        length=rng.lognormvariate(math.log(45), 0.7),
        width=rng.lognormvariate(math.log(35), 0.5),
        minutes=round(rng.gauss(360, 110)) % 720,
    )


def indication(rng: random.Random, tool: Tool, defect: Feature) -> int | None:
    """The depth that the tool reports for a defect, if it sees and reports it."""
    if rng.random() < math.exp(-defect.depth / tool.detection_scale):
        return None
    depth = round(rng.gauss(defect.depth, tool.sizing_sd))
    return depth if depth >= tool.threshold else None


def inspect(rng: random.Random, tool: Tool, defects: list[Feature]) -> list[Feature]:
    rows = []
    for defect in defects:
        if depth := indication(rng, tool, defect):
            rows.append(replace(defect, depth=depth))
        # A false call, as often as makes one at y real with 1 - exp(-y / credible_depth).
        depth = indication(rng, tool, defect)
        if depth and rng.random() < 1 / math.expm1(depth / tool.credible_depth):
            rows.append(new_feature(rng, depth))
    rows += [replace(new_feature(rng, 12), event="Manufacturing Anomaly") for _ in range(3)]
    marks = [(SLEEVE_M[0], "Start Sleeve"), (SLEEVE_M[1], "End Sleeve")]
    marks += [(500.0 * i, "Valve") for i in range(5)]
    rows += [Feature(distance, 0, 0, 0, 0, event) for distance, event in marks]
    return sorted(rows, key=lambda row: row.distance)


def sizes(row: Feature, unit_mm: float, digits: int) -> list[str]:
    if row.depth == 0:
        return ["", "", "", ""]
    return [
        f"{row.depth:.0f}",
        f"{row.length / unit_mm:.{digits}f}",
        f"{row.width / unit_mm:.{digits}f}",
        f"{row.minutes // 60 or 12:02}:{row.minutes % 60:02}",
    ]


def write_in_inches(path: Path, rows: list[Feature]) -> None:
    header = "Log Dist. [ft],Event,Wt [in],Depth [%],Length [in],Width [in],O'clock"
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header.split(","))
        for row in rows:
            place = [f"{row.distance / 0.3048:.2f}", row.event, f"{WALL_MM / INCH:.4f}"]
            writer.writerow(place + sizes(row, INCH, 2))


def write_in_millimetres(path: Path, rows: list[Feature]) -> None:
    header = "ID;Distance (m);Feature type;Wall (mm);Peak depth (%);Length (mm);Width (mm);Clock"
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, delimiter=";", lineterminator="\n")
        writer.writerows([["Line 7: generated feature list"], [], header.split(";")])
        for number, row in enumerate(rows, start=1):
            place = [f"F{number}", f"{row.distance:.3f}", row.event, f"{WALL_MM:.2f}"]
            writer.writerow(cell.replace(".", ",") for cell in place + sizes(row, 1, 0))


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "../inputs/line7"
    rng = random.Random(7)
    first = [new_feature(rng, rng.gammavariate(5, 3.6)) for _ in range(DEFECTS)]
    shape = MEAN_RATE * YEARS_BETWEEN / SCALE
    second = [replace(old, depth=old.depth + rng.gammavariate(shape, SCALE)) for old in first]
    write_in_inches(folder / "run2016.csv", inspect(rng, Tool(8, 8, 6), first))
    write_in_millimetres(folder / "run2023.csv", inspect(rng, Tool(6, 6, 5), second))


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Invents a corroding line and its inspection runs, with the truth about each defect.

It writes the two listings of inputs/line9, or those of a line of any length for a benchmark.
Usage: tools/simulate_runs.py [FOLDER [JOINTS]]
"""

import csv
import math
import random
import sys
from dataclasses import dataclass, field
from pathlib import Path

WALL_MM = 9.52
HEADER = ["Distance (m)", "Event", "Joint", "Wall (mm)", "Depth (%)", "Length (mm)", "Clock"]


@dataclass(frozen=True)
class Anomaly:
    name: int
    offset: float  # m from the upstream weld
    clock: float  # degrees
    length: float  # mm
    depth: float  # % of wall at year 0; below 0 if it starts later
    rate: float  # % of wall a year; 0 for a manufacturing anomaly


@dataclass
class Joint:
    name: int
    length: float  # m
    anomalies: list[Anomaly] = field(default_factory=list)


@dataclass(frozen=True)
class Corrosion:
    mean_rate: float = 0.9  # % of wall a year
    joint_spread: float = 0.4  # sd of the logarithm of a joint's mean rate
    defect_spread: float = 0.4  # and of a defect's rate about that
    corroded_share: float = 0.4  # of the joints
    per_corroded_joint: float = 5
    manufacturing_per_joint: float = 0.4
    late_share: float = 0.1  # of the defects start after year 0


@dataclass(frozen=True)
class Tool:
    year: float
    sizing_sd: float = 5
    wild_share: float = 0  # of the readings have three times that error
    bias: float = 0
    threshold: float = 10
    detection_scale: float = 5
    start: float = 0  # of the odometer
    odometer: float = 1
    clock_offset: float = 0
    missed_welds: float = 0  # share
    backwards: bool = False


@dataclass(frozen=True)
class Row:
    distance: float
    joint: int  # as this run counts them
    name: int  # of the weld's joint, or of the anomaly
    anomaly: Anomaly | None = None  # None for a weld
    depth: int = 0
    length: float = 0
    clock: float = 0

    def cells(self) -> list[str]:
        if self.anomaly is None:
            return [f"{self.distance:.3f}", "Girth weld", str(self.joint), f"{WALL_MM}", "", "", ""]
        event = "Metal loss" if self.anomaly.rate > 0 else "Manufacturing anomaly"
        minutes = round(2 * self.clock) % 720
        sizes = [str(self.depth), f"{self.length:.0f}", f"{minutes // 60 or 12}:{minutes % 60:02}"]
        return [f"{self.distance:.3f}", event, str(self.joint), f"{WALL_MM}", *sizes]


def with_mean_one(rng: random.Random, spread: float) -> float:
    return rng.lognormvariate(-spread * spread / 2, spread)


def invent_line(rng: random.Random, joints: int, corrosion: Corrosion) -> list[Joint]:
    line = []
    names = iter(range(sys.maxsize))
    for _ in range(joints):
        is_pup = rng.random() < 0.05
        joint = Joint(next(names), rng.uniform(2, 11) if is_pup else rng.gauss(12, 0.25))
        joint_rate = corrosion.mean_rate * with_mean_one(rng, corrosion.joint_spread)
        kinds = []
        if rng.random() < corrosion.corroded_share:
            count = math.ceil(rng.expovariate(1 / (corrosion.per_corroded_joint - 0.5)))
            kinds += [
                joint_rate * with_mean_one(rng, corrosion.defect_spread) for _ in range(count)
            ]
        if rng.random() < corrosion.manufacturing_per_joint:
            kinds.append(0)
        for rate in kinds:
            is_late = rate > 0 and rng.random() < corrosion.late_share
            anomaly = Anomaly(
                name=next(names),
                offset=rng.uniform(0.05, joint.length - 0.3),
                clock=rng.gauss(180, 60) if rate > 0 else rng.uniform(0, 360),
                length=rng.lognormvariate(math.log(50), 0.7),
                depth=-rng.uniform(0, 5) * rate if is_late else rng.gammavariate(5, 3.6),
                rate=rate,
            )
            joint.anomalies.append(anomaly)
        line.append(joint)
    return line


def sighting(rng: random.Random, tool: Tool, anomaly: Anomaly, place: Row) -> Row | None:
    depth = min(anomaly.depth + anomaly.rate * tool.year, 95)
    is_wild = tool.wild_share > 0 and rng.random() < tool.wild_share
    reading = min(round(rng.gauss(depth + tool.bias, tool.sizing_sd * (3 if is_wild else 1))), 99)
    if depth <= 0 or rng.random() < math.exp(-depth / tool.detection_scale):
        return None
    if reading < tool.threshold:
        return None
    clock = (-1 if tool.backwards else 1) * anomaly.clock + tool.clock_offset + rng.gauss(0, 5)
    length = max(anomaly.length * rng.lognormvariate(0, 0.15), 5)
    distance = place.distance + rng.gauss(0, 0.02)
    return Row(distance, place.joint, anomaly.name, anomaly, reading, length, clock)


def inspect(rng: random.Random, line: list[Joint], tool: Tool) -> list[Row]:
    """A weld has the name of the joint downstream of it, whichever way the tool goes."""
    rows = []
    distance = tool.start
    for count, joint in enumerate(reversed(line) if tool.backwards else line, start=1):
        scale = tool.odometer * rng.gauss(1, 0.001)
        end = distance + scale * joint.length
        if rng.random() >= tool.missed_welds:
            weld = (end if tool.backwards else distance) + rng.gauss(0, 0.005)
            rows.append(Row(weld, 10 * (count + tool.backwards), joint.name))
        for anomaly in joint.anomalies:
            far_end = joint.length - anomaly.offset - anomaly.length / 1000
            offset = far_end if tool.backwards else anomaly.offset
            if row := sighting(rng, tool, anomaly, Row(distance + scale * offset, 10 * count, 0)):
                rows.append(row)
        distance = end
    return sorted(rows, key=lambda row: row.distance)


def write_listing(path: Path, rows: list[Row]) -> None:
    """The first of the rows is row 2 of the file."""
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(HEADER)
        writer.writerows(row.cells() for row in rows)


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "../inputs/line9"
    folder.mkdir(exist_ok=True)
    rng = random.Random(9)
    line = invent_line(rng, int(sys.argv[2]) if len(sys.argv) > 2 else 250, Corrosion())
    later = Tool(7, bias=2, start=14.2, odometer=1.004, clock_offset=20, missed_welds=0.01)
    write_listing(folder / "ili2017.csv", inspect(rng, line, Tool(0)))
    write_listing(folder / "ili2024.csv", inspect(rng, line, later))


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
"""Times pipebound on a large listing, as CSV and as xlsx, against Python merely splitting the CSV.

Usage: tools/benchmark_listings.py [ROWS] [PROGRAM]
"""

import csv
import os
import random
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from pathlib import Path

HEADER = "Joint,Distance [m],Event,Depth [%],Length [mm],Width [mm],Wall [mm],Clock [deg]"
DECK = '[[runs]]\nfile = "{}"\nyear = 0\nsizing = {{ sd = 2 }}\nthreshold = 10\n'
BUILT = Path(__file__).parent / "../build/pipebound"
Cell = str | float


def rows(count: int) -> Iterator[list[Cell]]:
    rng = random.Random(1)
    yield list(HEADER.split(","))
    for i in range(count):
        depth = min(round(10 + rng.gammavariate(3, 4)), 99)
        sizes = [depth, rng.randint(5, 300), rng.randint(5, 200), 9.52, rng.randrange(360)]
        yield [i // 20, round(0.6 * i + rng.random() / 2, 3), "Metal Loss", *sizes]


def cell_xml(reference: str, value: Cell) -> str:
    if isinstance(value, str):
        return f'<c r="{reference}" t="inlineStr"><is><t>{value}</t></is></c>'
    return f'<c r="{reference}"><v>{value}</v></c>'


def write_workbook(path: Path, count: int) -> None:
    """Only the parts that pipebound reads."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", '<workbook><sheet name="a" r:id="a"/></workbook>')
        archive.writestr(
            "xl/_rels/workbook.xml.rels", '<Relationship Id="a" Type="worksheet" Target="a.xml"/>'
        )
        with archive.open("xl/a.xml", "w") as sheet:
            sheet.write(b"<worksheet><sheetData>")
            for number, row in enumerate(rows(count), start=1):
                cells = (cell_xml(f"{chr(65 + i)}{number}", value) for i, value in enumerate(row))
                sheet.write(f'<row r="{number}">{"".join(cells)}</row>'.encode())
            sheet.write(b"</sheetData></worksheet>")


def measure(command: list[str]) -> tuple[float, float]:
    """Seconds, and peak memory in MB."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"{' '.join(command)} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1000


def main() -> None:
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000
    program = sys.argv[2] if len(sys.argv) > 2 else str(BUILT)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with (folder / "a.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows(count))
        write_workbook(folder / "a.xlsx", count)
        split = "import csv, sys; rows = list(csv.reader(open(sys.argv[1])))"
        base = measure([sys.executable, "-c", split, str(folder / "a.csv")])
        print(f"Python csv: {base[0]:.2f} s, {base[1]:.0f} MB")
        for listing in ("a.csv", "a.xlsx"):
            (folder / "deck.toml").write_text(DECK.format(listing))
            seconds, memory = measure(
                [program, "growth", str(folder / "deck.toml"), "--out", str(folder / "out"), "-q"]
            )
            print(
                f"{listing}: {seconds:.2f} s ({seconds / base[0]:.2f} x), "
                f"{memory:.0f} MB ({memory / base[1]:.2f} x)"
            )


if __name__ == "__main__":
    main()

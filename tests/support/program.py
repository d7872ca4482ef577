"""Running the built program from the Python tests. CTest names it in PIPEBOUND_PROGRAM."""

import csv
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("PIPEBOUND_PROGRAM", SOURCE / "build/pipebound"))
COMMANDS = ["assess", "reliability", "plan", "growth", "match", "calibrate", "hotspots", "fleet"]


def pipebound(folder, *arguments, status=0):
    """Standard output, or standard error of a run that is meant to fail."""
    done = subprocess.run([PROGRAM, *arguments], cwd=folder, capture_output=True, text=True)
    assert done.returncode == status, f"{arguments} gave {done.returncode}: {done.stderr}"
    return done.stderr if status else done.stdout


class InScratch(unittest.TestCase):
    """Each test has an empty folder."""

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def pipebound(self, *arguments, status=0):
        return pipebound(self.folder, *arguments, status=status)


class WithFiles(InScratch):
    def run_deck(self, command, deck, status=0, **files):
        for name, text in files.items():
            data = text if isinstance(text, bytes) else text.encode()
            (self.folder / f"{name}.csv").write_bytes(data)
        (self.folder / "deck.toml").write_text(deck)
        said = self.pipebound(command, "deck.toml", "--out", "out", status=status)
        return said if status else json.loads((self.folder / "out/summary.json").read_text())

    def table(self, name):
        with open(self.folder / "out" / f"{name}.csv", newline="") as file:
            return list(csv.DictReader(file))

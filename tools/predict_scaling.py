#!/usr/bin/python3
"""Predict parallel efficiency by replaying the task times in a run's results.h5.

The run must have had at least two ranks, so that the master's cost per task was measured.
"""

import argparse
import heapq
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py

# As in src/parallel/farm.cpp.
MOST_RANKS_WITH_COMPUTING_MASTER = 64

# Its tasks all run on the master.
CALENDAR_PHASE = "Choosing the calendar"


@dataclass
class Recording:
    phases: dict[str, list[float]]  # Seconds of each task.
    serial: float  # Seconds of the master alone, outside the phases.
    dispatch: float  # Seconds of the master for each task.

    def work(self) -> float:
        return self.serial + sum(map(sum, self.phases.values()))


def read_recording(folder: Path) -> Recording:
    with h5py.File(folder / "results.h5") as file:
        timing: dict[str, Any] = json.loads(file["timing_json"][()])
    phases = timing["phases"]
    if any(phase["recalled"] for phase in phases):
        raise SystemExit(f"{folder}: a resumed or merged run lacks the times of some tasks")
    tasks: dict[str, list[float]] = {}
    for phase in phases:
        label = phase["label"]
        tasks[f"{label} {len(tasks)}" if label in tasks else label] = phase["task_seconds"]
    serial = timing["wall_seconds"] - sum(phase["wall_seconds"] for phase in phases)
    dispatched = sum(phase["dispatched"] for phase in phases)
    dispatch = sum(phase["dispatch_seconds"] for phase in phases) / max(dispatched, 1)
    return Recording(tasks, serial, dispatch)


def borrow_task_times(recording: Recording, sample: Recording) -> None:
    """Repeat the sample's times to fill each phase. A calendar's search keeps its own time."""
    for label, seconds in recording.phases.items():
        if label != CALENDAR_PHASE:
            times = sample.phases[label]
            seconds[:] = [times[i % len(times)] for i in range(len(seconds))]


def replay_phase(tasks: list[float], ranks: int, dispatch: float, latency: float) -> float:
    """Tasks go out in order, one at a time, each to the rank that has been free longest."""
    free = [0.0] * (ranks if ranks <= MOST_RANKS_WITH_COMPUTING_MASTER else ranks - 1)
    master = 0.0
    for seconds in tasks:
        master = max(master, free[0]) + dispatch
        heapq.heapreplace(free, master + seconds + latency)
    return max(free)


def predict_seconds(recording: Recording, ranks: int, latency: float) -> float:
    return recording.serial + sum(
        sum(tasks)
        if label == CALENDAR_PHASE
        else replay_phase(tasks, ranks, recording.dispatch, latency)
        for label, tasks in recording.phases.items()
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, help="a run's output folder")
    parser.add_argument("--ranks", type=int, nargs="+", default=[64, 1024, 10000])
    parser.add_argument("--tasks-from", type=Path, help="a smaller fleet to take task times from")
    parser.add_argument("--writing", type=float, default=0, help="seconds to write the results")
    parser.add_argument("--latency", type=float, default=2e-4, help="seconds: %(default)s a task")
    options = parser.parse_args()

    recording = read_recording(options.results)
    if recording.dispatch == 0:
        parser.error("the run had one rank, so the master's cost is unknown")
    recording.serial += options.writing
    if options.tasks_from:
        borrow_task_times(recording, read_recording(options.tasks_from))

    for label, tasks in recording.phases.items():
        print(f"{label}: {len(tasks)} tasks, {sum(tasks):.1f} s, longest {max(tasks):.2f} s")
    print(f"Master: {recording.serial:.2f} s alone, {recording.dispatch * 1e6:.0f} µs a task")
    for ranks in options.ranks:
        seconds = predict_seconds(recording, ranks, options.latency)
        efficiency = recording.work() / (ranks * seconds)
        print(f"Predicted on {ranks} ranks: {seconds:.1f} s, {efficiency:.0%} efficient")


if __name__ == "__main__":
    main()

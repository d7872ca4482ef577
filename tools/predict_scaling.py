#!/usr/bin/python3
"""Predict parallel efficiency by replaying the task times in a run's results.h5.

The run must have had at least two ranks, so that the master's costs and the delay of its messages
were measured. They are those of your network if the ranks were on different nodes.
"""

import argparse
import heapq
import io
import json
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import h5py

RANKS = (64, 1024, 10000)

# As in src/parallel.
MOST_RANKS_WITH_COMPUTING_MASTER = 64
BATCH_SECONDS = 0.25
BATCHES_IN_A_SHARE = 2
FADING = 0.99
SECONDS_A_MESSAGE = 50e-6

# A fleet's first two rounds, which overlap.
LISTED = "Costing each line's schedules"
STAGGERED = "Costing staggered schedules"

CALENDAR = "Choosing the calendar"  # On the master alone.

Batch = tuple[int, list[float]]  # A line, and the seconds of some of its tasks.


@dataclass
class Recording:
    lines: int
    ranks: int
    tasks: dict[str, list[float]]  # Seconds of each, by round.
    alone: float  # Seconds in which only the master works.
    per_message: float  # Seconds of the master, with the message's first task.
    per_task: float  # And, at most, for each further one.
    round_trip: float | None  # A message and its reply, with the pauses between looks for them.

    def work(self) -> float:
        return self.alone + sum(map(sum, self.tasks.values()))

    def by_line(self, label: str) -> list[Batch]:
        """A round's tasks come line by line, and the lines are taken to have equally many."""
        tasks = self.tasks.get(label, [])
        ends = [len(tasks) * line // self.lines for line in range(self.lines + 1)]
        return [(line, tasks[ends[line] : ends[line + 1]]) for line in range(self.lines)]


def open_results(folder: Path) -> h5py.File:
    """From memory, since HDF5 cannot open a file where there are no locks."""
    return h5py.File(io.BytesIO((folder / "results.h5").read_bytes()))


def read_timing(folder: Path) -> dict[str, Any]:
    with open_results(folder) as file:
        return dict(json.loads(file["timing_json"][()]))


def read_recording(folder: Path) -> Recording:
    timing = read_timing(folder)
    with open_results(folder) as file:
        lines = len(file["summary/lines/name"]) if "summary/lines" in file else 1
    rounds: dict[str, Any] = {}
    for phase in timing["phases"]:
        label = phase["label"]
        if label != CALENDAR:
            rounds[f"{label} {len(rounds)}" if label in rounds else label] = phase
    if any(phase["recalled"] for phase in timing["phases"]):
        raise SystemExit(f"{folder}: a resumed or merged run lacks the times of some tasks")

    def cost_of_a_task(*labels: str) -> float:
        own = [rounds[label] for label in labels if label in rounds]
        dispatched = sum(phase["dispatched"] for phase in own)
        return float(sum(phase["dispatch_seconds"] for phase in own) / max(dispatched, 1))

    round_trips = sum(phase.get("round_trips", 0) for phase in timing["phases"])
    delays = sum(phase.get("round_trip_seconds", 0) for phase in timing["phases"])

    # A fleet's last round has a message for each task, and its first two have one for many.
    return Recording(
        lines,
        timing["ranks"],
        {label: phase["task_seconds"] for label, phase in rounds.items()},
        alone=timing["wall_seconds"] - sum(phase["wall_seconds"] for phase in rounds.values()),
        per_message=cost_of_a_task(*rounds.keys() - {LISTED, STAGGERED}),
        per_task=cost_of_a_task(LISTED, STAGGERED),
        round_trip=delays / round_trips if round_trips else None,
    )


def with_tasks_from(recording: Recording, sample: Recording) -> Recording:
    """Repeat each line of a smaller fleet, up to the recording's number of lines. The largest
    lines stay first."""
    copied = [line * sample.lines // recording.lines for line in range(recording.lines)]
    tasks = {}
    for label in sample.tasks:
        own = sample.by_line(label)
        tasks[label] = [seconds for line in copied for seconds in own[line][1]]
    return replace(recording, tasks=tasks)


class Queue:
    """The master's waiting tasks. A line's second round joins them once its first, and that of
    every earlier line, is back."""

    def __init__(self, first: list[Batch], second: list[Batch]) -> None:
        self.waiting = deque(first)
        self.second = deque(second)
        self.count = sum(len(tasks) for _, tasks in first)
        self.owed = {line: len(tasks) for line, tasks in first}
        self.batches = 0
        self.finished = 0
        self.recent_tasks = self.recent_seconds = 0.0

    def take(self, ranks: int) -> Batch:
        tasks_a_second = self.recent_tasks / (self.recent_seconds + 1e-6)
        full = int(1 + BATCH_SECONDS * tasks_a_second)
        fair = self.count // (BATCHES_IN_A_SHARE * ranks)
        size = min(full, max(1, fair, int(SECONDS_A_MESSAGE * ranks * tasks_a_second)))
        line, tasks = self.waiting.popleft()
        if tasks[size:]:
            self.waiting.appendleft((line, tasks[size:]))
        self.count -= len(tasks[:size])
        self.batches += 1
        return line, tasks[:size]

    def finish(self, line: int, tasks: list[float]) -> None:
        self.finished += len(tasks)
        for seconds in tasks:
            self.recent_tasks = FADING * self.recent_tasks + 1
            self.recent_seconds = FADING * self.recent_seconds + seconds
        self.owed[line] -= len(tasks)
        while self.second and self.owed[self.second[0][0]] == 0:
            if self.second[0][1]:
                self.waiting.append(self.second[0])
            self.count += len(self.second.popleft()[1])


def replay(queue: Queue, recording: Recording, ranks: int) -> float:
    """The master does one thing at a time. Half of a message's cost is in sending its tasks, and
    the rest in taking its results. No batch is queued at a worker."""
    idle = ranks if ranks <= MOST_RANKS_WITH_COMPUTING_MASTER else ranks - 1
    replies: list[tuple[float, Batch]] = []
    now = 0.0
    while queue.waiting or replies:
        if idle and queue.waiting:
            batch = queue.take(ranks)
            now += recording.per_message / 2
            heapq.heappush(replies, (now + sum(batch[1]) + (recording.round_trip or 0), batch))
            idle -= 1
        else:
            arrival, batch = heapq.heappop(replies)
            now = max(now, arrival) + recording.per_message / 2
            now += recording.per_task * (len(batch[1]) - 1)
            queue.finish(*batch)
            idle += 1
    return now


def with_costs_from(recording: Recording, crowded: Recording) -> Recording:
    """Take the master's costs from a fleet's run on so many ranks that it only dispatched. What
    that run's messages cost is taken out of its cost for a task."""
    queue = Queue(crowded.by_line(LISTED), crowded.by_line(STAGGERED))
    replay(queue, crowded, crowded.ranks)
    beyond_messages = crowded.per_task * queue.finished - crowded.per_message * queue.batches
    per_task = max(beyond_messages, 0) / max(queue.finished - queue.batches, 1)
    return replace(recording, per_message=crowded.per_message, per_task=per_task)


def predict_seconds(recording: Recording, ranks: int) -> float:
    queues = [
        Queue([(i, [seconds]) for i, seconds in enumerate(tasks)], [])
        for label, tasks in recording.tasks.items()
        if label not in (LISTED, STAGGERED)
    ]
    if LISTED in recording.tasks:
        queues.append(Queue(recording.by_line(LISTED), recording.by_line(STAGGERED)))
    return recording.alone + sum(replay(queue, recording, ranks) for queue in queues)


def report(recording: Recording, counts: Sequence[int] = RANKS) -> None:
    for label, tasks in recording.tasks.items():
        print(f"{label}: {len(tasks)} tasks, {sum(tasks):.1f} s, longest {max(tasks):.2f} s")
    print(
        f"Master: {recording.alone:.2f} s alone, {recording.per_message * 1e6:.0f} µs a message, "
        f"{recording.per_task * 1e6:.0f} µs for each further task in it, "
        f"{(recording.round_trip or 0) * 1e3:.2f} ms for a round trip"
    )
    for ranks in counts:
        seconds = predict_seconds(recording, ranks)
        efficiency = recording.work() / (ranks * seconds)
        print(f"Predicted on {ranks} ranks: {seconds:.2f} s, {efficiency:.0%} efficient")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, help="a run's output folder")
    parser.add_argument("--ranks", type=int, nargs="+", default=RANKS)
    parser.add_argument("--tasks-from", type=Path, help="a smaller fleet to take task times from")
    parser.add_argument("--writing", type=float, default=0, help="seconds to write the results")
    parser.add_argument("--latency", type=float, help="seconds a round trip; by default the run's")
    options = parser.parse_args()

    recording = read_recording(options.results)
    if recording.per_message == 0:
        parser.error("the run had one rank, so the master's cost is unknown")
    if options.latency is not None:
        recording.round_trip = options.latency
    if recording.round_trip is None:
        parser.error("these results hold no round trips, so give --latency")
    recording.alone += options.writing
    if options.tasks_from:
        recording = with_tasks_from(recording, read_recording(options.tasks_from))
    report(recording, options.ranks)


if __name__ == "__main__":
    main()

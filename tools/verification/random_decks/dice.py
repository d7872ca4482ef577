"""Seeded choices for drawing a deck."""

import random
from collections.abc import Sequence
from typing import TypeVar

Option = TypeVar("Option")


def rounded(value: float) -> float:
    """Short enough to read in a printed deck."""
    return float(f"{value:.4g}")


class Dice:
    """Each choice has a name and a stream of its own, so a new one leaves the others alone."""

    def __init__(self, seed: int) -> None:
        self.seed = seed

    def between(self, name: str, low: float, high: float) -> float:
        return rounded(random.Random(f"{name} {self.seed}").uniform(low, high))

    def one_of(self, name: str, options: Sequence[Option]) -> Option:
        """Seeds 0 to n - 1 take all n options in a random order, and so do the next n."""
        block, place = divmod(self.seed, len(options))
        return random.Random(f"{name} block {block}").sample(options, len(options))[place]

    def one_in(self, name: str, count: int) -> bool:
        return self.one_of(name, range(count)) == 0

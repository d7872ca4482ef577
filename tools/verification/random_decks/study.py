"""What the product and the simulation are both given, and the names of what they give back."""

from dataclasses import dataclass, field
from typing import Any

Table = dict[str, Any]
Point = dict[str, float]
"""A point of the box, with the names of a result's `at`."""

LISTING_FILE = "listing.csv"


@dataclass
class Study:
    deck: Table
    rows: list[dict[str, float]] = field(default_factory=list)
    """The depth and length of each row of the tally, if there is one."""
    effective_area_pressures: list[float] = field(default_factory=list)
    """If the listing has these, they alone tell the rows' lengths: it lists them too long."""

    def listing(self) -> str:
        if self.effective_area_pressures:
            return "depth [mm],length [mm],effective area Pburst [MPa]\n" + "".join(
                f"{row['depth']},{2 * row['length']},{pressure}\n"
                for row, pressure in zip(self.rows, self.effective_area_pressures, strict=True)
            )
        lines = [f"{row['depth']},{row['length']}\n" for row in self.rows]
        return "depth [mm],length [mm]\n" + "".join(lines)

    def schedules(self) -> list[list[float]]:
        inspection, years = self.deck["inspection"], self.deck["mission"]["years"]
        if "times" in inspection:
            return [inspection["times"]]
        return [[i * years / (n + 1) for i in range(1, n + 1)] for n in inspection["counts"]]


def at_year(quantity: str, time: float) -> str:
    return f"{quantity} at year {time:g}"


def of_row(index: int) -> str:
    return f"pf of row {index + 1}"

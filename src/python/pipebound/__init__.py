"""Bounds on a corroding pipeline's failure probability, and when to inspect it."""

import json
import os
import warnings
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w
from numpy.typing import NDArray

from . import _core
from ._arrays import as_array, gather

__all__ = ["InputError", "Results", "load", "run"]
__version__ = _core.version

PathLike = str | os.PathLike[str]


class InputError(ValueError):
    """A fault in a deck, a listing or a results file. The message names the place and cause."""


class Results:
    """Everything that one run found. `run` and `load` make these."""

    def __init__(self, core: _core.Results) -> None:
        self._core = core
        self.command = core.command
        self.seed = core.seed
        self.text = core.text()

    def __repr__(self) -> str:
        return f"<pipebound.Results of {self.command}, seed {self.seed}>"

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The fields of summary.json, without `run`."""
        summary: dict[str, Any] = json.loads(self._core.summary_json())
        return summary

    @cached_property
    def tables(self) -> dict[str, dict[str, NDArray[Any]]]:
        """The CSV tables by name, each as an array for each column."""
        return {
            name: {column: as_array(cells) for column, cells in table.items()}
            for name, table in self._core.tables().items()
        }

    def array(self, path: str) -> NDArray[Any]:
        """A field of the summary, such as "cases/schedules/cost/upper/value".

        Each list on the way is an axis. Gaps are NaN among numbers and "" among strings.
        """
        return as_array(gather(self.summary, path))

    def save(self, folder: PathLike) -> None:
        """Writes the files that the program would, report.html among them."""
        self._core.save(os.fsencode(folder))


def _plain(value: Any) -> Any:
    """The same value in the types that TOML has. A key whose value is None is left out."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def run(
    command: str,
    deck: PathLike | Mapping[str, Any],
    *,
    seed: int = _core.default_seed,
    base: PathLike = "",
) -> Results:
    """Runs a command on a deck's file, or on a dict of its tables, and writes nothing.

    A dict's paths start from the folder `base`. The program's warnings become Python warnings.
    """
    if not 0 <= seed < 2**63:
        raise InputError(f"the seed must be from 0 to {2**63 - 1}")
    if isinstance(deck, Mapping):
        file, text = Path(base, "<dict>"), tomli_w.dumps(_plain(deck))
    else:
        file, text = Path(base, deck), None
    results, said = _core.run(command, os.fsencode(file), text, seed)
    for line in said.splitlines():
        warnings.warn(line.removeprefix("warning: "), stacklevel=2)
    return Results(results)


def load(path: PathLike) -> Results:
    """Reads a results.h5, given the file or its folder."""
    file = Path(path, "results.h5") if Path(path).is_dir() else path
    return Results(_core.load(os.fsencode(file)))

"""From the summary's nested lists to rectangular arrays."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray


def gather(summary: dict[str, Any], path: str) -> Any:
    """The values under a path of keys, in the lists that enclose them; None where one is absent."""
    found = False

    def follow(value: Any, keys: list[str]) -> Any:
        nonlocal found
        if isinstance(value, list):
            found = found or not keys and not value
            return [follow(item, keys) for item in value]
        if keys:
            has_key = isinstance(value, dict) and keys[0] in value
            return follow(value[keys[0]], keys[1:]) if has_key else None
        if isinstance(value, dict):
            raise KeyError(f"{path} is no single field; it holds {', '.join(value)}")
        found = True
        return value

    values = follow(summary, path.split("/"))
    if not found:
        raise KeyError(f"the summary has no {path}")
    return values


def _cells(values: Any, index: tuple[int, ...], shape: list[int]) -> Iterator[tuple[Any, Any]]:
    """Each value with its index. `shape` grows to hold them all."""
    if isinstance(values, list):
        if len(shape) == len(index):
            shape.append(0)
        shape[len(index)] = max(shape[len(index)], len(values))
        for place, item in enumerate(values):
            yield from _cells(item, (*index, place), shape)
    elif values is not None:
        yield index, values


def as_array(values: Any) -> NDArray[Any]:
    """Pads nested lists to one shape. Whole numbers stay whole unless there are gaps."""
    shape: list[int] = []
    cells = list(_cells(values, (), shape))
    known = np.array([value for _, value in cells])
    if known.size == np.prod(shape):
        return known.reshape(shape)
    array = np.full(shape, "", known.dtype) if known.dtype.kind == "U" else np.full(shape, np.nan)
    for index, value in cells:
        array[index] = value
    return array

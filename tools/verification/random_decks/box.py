"""The box of a deck's intervals and imprecision, and its variables at a point of that box."""

from numpy.random import Generator

from .distributions import mean_of
from .study import Point, Table

Box = dict[str, tuple[float, float]]


def variables_of(deck: Table) -> dict[str, Table]:
    """Constants too are given as tables."""
    stated, failure = dict(deck["variables"]), deck["failure"]
    if "model_error" in failure:
        stated["model_error"] = failure["model_error"][failure["models"][0]]
    return {
        name: dict(given) if isinstance(given, dict) else {"dist": "constant", "mean": given}
        for name, given in stated.items()
    }


def box_of(deck: Table, level: float) -> Box:
    box: Box = {}
    listed = deck.get("imprecision", {}).get("variables")
    for name, variable in variables_of(deck).items():
        for key, value in variable.items():
            if isinstance(value, list):
                box[name if key == "mean" else f"{name}.{key}"] = (value[0], value[1])
        is_imprecise = name in listed if listed else variable["dist"] != "constant"
        if level > 0 and is_imprecise and name not in box:
            if variable.get("mean") == "tally":
                axis, centre = f"{name}.bias", variable.get("bias", 1.0)
            else:
                axis, centre = name, mean_of(variable)
            box[axis] = (centre * (1 - level), centre * (1 + level))
    return box


def centre_of(box: Box) -> Point:
    return {axis: (low + high) / 2 for axis, (low, high) in box.items()}


def random_corner(box: Box, rng: Generator) -> Point:
    return {axis: ends[int(rng.integers(2))] for axis, ends in box.items()}


def random_point(box: Box, rng: Generator) -> Point:
    return {axis: float(rng.uniform(*ends)) for axis, ends in box.items()}


def contains(box: Box, point: Point) -> bool:
    rounding = 1e-9
    return all(
        axis in box and box[axis][0] * (1 - rounding) <= value <= box[axis][1] * (1 + rounding)
        for axis, value in point.items()
    )


def variables_at(deck: Table, point: Point) -> dict[str, Table]:
    """Intervals that the point leaves out are at their centres."""
    variables = variables_of(deck)
    for axis, value in (centre_of(box_of(deck, 0)) | point).items():
        name, _, key = axis.partition(".")
        variable = variables[name]
        if key == "bias" and not isinstance(bias := variable.get("bias", 1.0), list):
            # An imprecision level scales a row's whole value, and not only its part past the pivot.
            turned = variable.pop("pivot", 0.0) * (1 - bias)
            variable["offset"] = variable.get("offset", 0.0) + turned
        if key or "mean" in variable:
            variable[key or "mean"] = value
        else:  # A uniform between two ends keeps its width.
            shift = value - mean_of(variable)
            variable["lower"] += shift
            variable["upper"] += shift
    return variables

"""Draws decks that make physical sense, and on which a plain simulation sees many failures.

The ranges are those of transmission pipe. Sizes, rates and limits are set against the depth at
which the mean defect fails, so that about half of the lives fail without inspection.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from .defect import co2_rate, failure_pressure
from .dice import Dice, rounded
from .study import LISTING_FILE, Study, Table

MODELS = ("b31g", "modified_b31g", "dnv_rp_f101", "shell92", "pcorrc", "pandey", "leak_only")
LAWS = ("linear", "power_law", "gamma_process", "de_waard_milliams")
FAMILIES = ("normal", "lognormal", "weibull", "gamma", "gumbel", "uniform", "beta")
TRUNCATABLE = ("normal", "lognormal", "weibull", "gamma", "gumbel", "exponential")

TARGET_COV = 0.005
"""About the simulation's own error. Halving it would cost four times as much and gain little."""

BETA_SPAN = (3.0, 5.0)
"""Standard deviations below and above the mean: skewed, and wide enough for the mean to move."""

GREATEST_SHIFT = 0.1
"""Of a mean, by an interval or a level."""


@dataclass
class Draft:
    dice: Dice
    study: Study = field(default_factory=lambda: Study({"variables": {}}))
    means: dict[str, float] = field(default_factory=dict)
    critical_depth: float = 0
    """Where the mean defect fails in the mean pipe."""

    @property
    def deck(self) -> Table:
        return self.study.deck

    def add(self, name: str, mean: float, cov: float, also: tuple[str, ...] = ()) -> None:
        """A variable of one of FAMILIES or `also`, in any of the ways a deck can state it."""
        mean = self.means[name] = rounded(mean)
        family, sd = self.dice.one_of(f"{name} family", FAMILIES + also), mean * cov
        variable: Table = {"dist": family, "mean": mean}
        if family not in ("constant", "exponential"):
            by_sd = self.dice.one_in(f"{name} by sd", 2)
            variable |= {"sd": rounded(sd)} if by_sd else {"cov": cov}
        if family == "beta":
            below, above = (span * sd + GREATEST_SHIFT * mean for span in BETA_SPAN)
            variable |= {"lower": rounded(max(mean - below, 0)), "upper": rounded(mean + above)}
        elif family == "uniform" and self.dice.one_in(f"{name} by ends", 2):
            half = math.sqrt(3) * sd
            variable = {
                "dist": family,
                "lower": rounded(mean - half),
                "upper": rounded(mean + half),
            }
        elif family in TRUNCATABLE and self.dice.one_in(f"{name} truncated", 6):
            end, side = self.dice.one_of(f"{name} truncated end", [("lower", -1), ("upper", 1)])
            variable[end] = rounded(mean + side * (sd + GREATEST_SHIFT * mean))
        self.deck["variables"][name] = mean if family == "constant" else variable


def draw_pipe(draft: Draft) -> None:
    dice = draft.dice
    law = dice.one_of("law", LAWS)
    draft.deck["growth"] = {"law": law}
    # A thick flowline works above 250 bar, where the fugacity coefficient of CO2 is held. Seeds
    # take the laws in blocks, so every other block has one.
    is_flowline = law == "de_waard_milliams" and dice.seed // len(LAWS) % 2 == 1
    diameter = dice.between("diameter", *((170, 330) if is_flowline else (270, 1200)))
    slenderness = dice.between("diameter over wall", *((13, 15) if is_flowline else (35, 80)))
    strength = dice.between("yield strength", *((415, 450) if is_flowline else (290, 485)))
    design_factor = dice.between("design factor", 0.5, 0.65 if is_flowline else 0.72)
    tensile = strength * dice.between("tensile over yield", 1.25, 1.4)
    for name, mean, covs in [
        ("diameter", diameter, (0.002, 0.02)),
        ("wall", diameter / slenderness, (0.01, 0.05)),
        ("yield_strength", strength, (0.03, 0.08)),
        ("tensile_strength", tensile, (0.03, 0.08)),
        ("pressure", 2 * design_factor * strength / slenderness, (0.03, 0.12)),
    ]:
        draft.add(name, mean, dice.between(f"{name} cov", *covs), also=("constant",))


def draw_failure(draft: Draft) -> None:
    dice = draft.dice
    draft.deck["failure"] = {"models": [dice.one_of("model", MODELS)]}
    if not dice.one_in("leak at the full wall", 3):
        draft.deck["failure"]["leak_depth"] = dice.between("leak depth", 0.65, 0.9)
    if dice.one_in("model error", 2):
        mean, cov = dice.between("error mean", 0.95, 1.2), dice.between("error cov", 0.05, 0.15)
        draft.add("model_error", mean, cov)


def draw_mission(draft: Draft) -> None:
    years = round(draft.dice.between("years", 8, 30))
    earlier = round(years * draft.dice.between("report time", 0.65, 0.85), 1)
    draft.deck["mission"] = {"years": years, "report_times": [earlier, years]}


def draw_defect(draft: Draft) -> None:
    dice, means, failure = draft.dice, draft.means, draft.deck["failure"]
    # In units of √(D·w). B31G changes branch at 4.5, and the modified form at 7.1.
    length = dice.between("length", 1, 8) * math.sqrt(means["diameter"] * means["wall"])
    draft.add("length", length, dice.between("length cov", 0.05, 0.35), also=("constant",))
    if not dice.one_in("fixed length", 3):
        rate = length * dice.between("length gained", 0.05, 0.4) / draft.deck["mission"]["years"]
        cov = dice.between("length rate cov", 0.1, 0.5)
        draft.add("length_rate", rate, cov, also=("constant", "exponential"))
    depths = np.linspace(0, failure.get("leak_depth", 1) * means["wall"])
    strength = failure_pressure(failure["models"][0], means, depths, np.full_like(depths, length))
    draft.critical_depth = float(
        depths[strength * means.get("model_error", 1) > means["pressure"]][-1]
    )
    depth = draft.critical_depth * dice.between("depth", 0.25, 0.55)
    draft.add("depth", depth, dice.between("depth cov", 0.1, 0.4), ("constant", "exponential"))


def draw_growth(draft: Draft) -> None:
    dice, means, growth = draft.dice, draft.means, draft.deck["growth"]
    if growth["law"] == "power_law":
        growth["exponent"] = dice.between("exponent", 0.5, 1.3)
    if growth["law"] == "gamma_process":
        growth["shape_rate"] = dice.between("shape rate", 0.15, 2)
    gain = (draft.critical_depth - means["depth"]) * dice.between("depth gained", 0.95, 1.4)
    rate = gain / draft.deck["mission"]["years"] ** growth.get("exponent", 1)
    cov = dice.between("rate cov", 0.2, 0.55)
    if growth["law"] != "de_waard_milliams":
        draft.add("depth_rate", rate, cov, also=("exponential",))
        return
    draft.add(
        "temperature", dice.between("kelvin", 300, 345), dice.between("kelvin cov", 0.005, 0.02)
    )
    draft.add("co2_fraction", dice.between("co2", 0.002, 0.02), 0.15, also=("constant",))
    uninhibited = co2_rate(means["temperature"], means["pressure"], means["co2_fraction"])
    draft.add("rate_factor", rate / uninhibited, cov, also=("exponential",))


def draw_pod(draft: Draft) -> Table:
    """Each form finds most defects of the same depth, but misses enough to leave failures."""
    dice = draft.dice
    depth = rounded(draft.critical_depth * dice.between("pod depth", 0.4, 0.8))
    share, chance = rounded(depth / draft.means["wall"]), dice.between("pod", 0.55, 0.9)
    slope = dice.between("pod slope", 1.5, 4)
    intercept = rounded(math.log(chance / (1 - chance)) - slope * math.log(depth))
    chances = [rounded(chance / 3), chance]
    forms: list[Table] = [
        {"kind": "exponential", "q": rounded(-math.log(1 - chance) / depth)},
        {"kind": "exponential", "probability": chance, "at_depth": depth},
        {"kind": "exponential", "probability": chance, "at_wall_fraction": share},
        {"kind": "log_logistic", "a": intercept, "b": slope},
        {"kind": "table", "depths": [depth / 2, depth], "probabilities": chances},
        {"kind": "table", "wall_fractions": [share / 2, share], "probabilities": chances},
    ]
    return dice.one_of("pod form", forms)


def draw_inspection(draft: Draft) -> None:
    dice, years = draft.dice, draft.deck["mission"]["years"]
    count = dice.one_of("inspections", [1, 2, 3, 4])
    dates = [
        round(years * (i + dice.between(f"date {i}", 0.1, 0.8)) / count, 1) for i in range(count)
    ]
    candidates: list[Table] = [
        {"times": dates},
        {"counts": [count]},
        {"counts": [count, count + 2]},
    ]
    inspection = dice.one_of("candidates", candidates) | {"pod": draw_pod(draft)}
    if not dice.one_in("exact depth", 4):
        inspection["depth_sd"] = rounded(draft.means["wall"] * dice.between("depth sd", 0.03, 0.12))
    if dice.one_in("length error", 2):
        inspection["length_sd"] = rounded(
            draft.means["length"] * dice.between("length sd", 0.1, 0.5)
        )
    if area := dice.one_of("area", [None, "fresh", "same"]):
        inspection |= {"coverage": dice.between("coverage", 0.4, 0.9), "area": area}
    draft.deck["inspection"] = inspection


def draw_repair(draft: Draft) -> None:
    dice, means = draft.dice, draft.means
    repair: Table = {"maop": means["pressure"]}
    limits = dice.one_of("repair limits", [("pressure",), ("depth",), ("pressure", "depth")])
    if "pressure" in limits:
        repair["safety_factor"] = dice.between("safety factor", 1.1, 1.5)
    if "depth" in limits or draft.deck["failure"]["models"] == ["leak_only"]:
        depth = draft.critical_depth * dice.between("repair depth", 0.6, 0.9)
        repair["max_depth"] = rounded(depth / means["wall"])
    if dice.one_in("minimum strengths", 4):
        repair["nominal"] = {
            name: rounded(means[name] * dice.between("minimum over mean", 0.88, 0.97))
            for name in ("yield_strength", "tensile_strength")
        }
    draft.deck["repair"] = repair


def draw_cost(draft: Draft) -> None:
    dice = draft.dice
    failure = dice.between("failure cost", 20, 200)
    cost: Table = {"inspection": 1, "repair": dice.between("repair cost", 2, 10)}
    if dice.one_in("one cost of failure", 3):
        cost["failure"] = failure
    else:
        cost |= {"burst": failure, "leak": rounded(failure * dice.between("leak cost", 0.1, 0.5))}
    if not dice.one_in("no discount", 4):
        cost["discount_rate"] = dice.between("discount rate", 0.02, 0.1)
    cost["failure_timing"] = dice.one_of("failure timing", ["exact", "exact", "interval_end"])
    draft.deck["cost"] = cost


def draw_tally(draft: Draft) -> None:
    dice = draft.dice
    if not dice.one_in("tally", 4):
        return
    draft.deck["tally"] = {
        "file": LISTING_FILE,
        "columns": {"event": False},
        "repair_at_once": dice.one_in("at once", 2),
    }
    draft.study.rows = [
        {
            name: rounded(draft.means[name] * dice.between(f"{name} of row {row}", 0.6, 1.6))
            for name in ("depth", "length")
        }
        for row in range(dice.one_of("rows", [2, 3, 4]))
    ]
    for name in ("depth", "length"):
        family = dice.one_of(f"listed {name} family", ["normal", "lognormal", "gamma", "weibull"])
        cov = dice.between(f"listed {name} cov", 0.1, 0.25)
        spread = dice.one_of(
            f"listed {name} spread", [{"cov": cov}, {"sd": rounded(cov * draft.means[name])}]
        )
        draft.deck["variables"][name] = {"dist": family, "mean": "tally"} | spread


def draw_bias(draft: Draft) -> None:
    """On the wall it also shows that the operator does not see it."""
    for name in ("depth", "wall"):
        variable = draft.deck["variables"][name]
        is_plain = isinstance(variable, dict) and not {"lower", "upper"} & variable.keys()
        if is_plain and draft.dice.one_in(f"{name} biased", 4):
            variable["bias"] = draft.dice.between(f"{name} bias", 0.92, 1.08)


def draw_sizing_correction(draft: Draft) -> None:
    dice, depth = draft.dice, draft.deck["variables"]["depth"]
    if draft.study.rows and "sd" in depth:
        typical = draft.means["depth"]
        depth["offset"] = rounded(typical * dice.between("depth offset", -0.1, 0.1))
        depth |= {"pivot": typical, "bias": dice.between("depth slope", 0.7, 1.1)}


def draw_effective_area(draft: Draft) -> None:
    failure, rows = draft.deck["failure"], draft.study.rows
    if rows and failure["models"] == ["modified_b31g"]:
        failure["models"] = ["effective_area"]
        depths, lengths = (np.array([row[size] for row in rows]) for size in ("depth", "length"))
        pressures = failure_pressure("modified_b31g", draft.means, depths, lengths)
        draft.study.effective_area_pressures = pressures.tolist()


def draw_own_model_error(draft: Draft) -> None:
    failure, variables = draft.deck["failure"], draft.deck["variables"]
    if "model_error" in variables and draft.dice.one_in("error by model", 2):
        failure["model_error"] = {failure["models"][0]: variables.pop("model_error")}


def draw_load(draft: Draft) -> None:
    """A test pressure fails a fair part of the defects, so that conditioning shows."""
    dice, means = draft.dice, draft.means
    load: Table = {}
    if dice.one_in("yearly", 2):
        load["renewal"] = "yearly"
    held = dice.one_of("survived", [None, None, "in service", "hydrotest"])
    if held == "in service":
        load["survived"] = means["pressure"]
    elif held == "hydrotest":
        rows = draft.study.rows or [means]
        depths, lengths = (np.array([row[size] for row in rows]) for size in ("depth", "length"))
        weakest = failure_pressure(draft.deck["failure"]["models"][0], means, depths, lengths).min()
        highest_possible = 50  # In MPa; the program refuses more.
        strength = min(
            weakest * means.get("model_error", 1), 2 * means["pressure"], 0.99 * highest_possible
        )
        load["survived"] = rounded(strength * dice.between("test over strength", 0.85, 1))
    if load:
        draft.deck["load"] = load


def draw_new_defects(draft: Draft) -> None:
    dice = draft.dice
    if not dice.one_in("new defects", 4):
        return
    new = {"rate": rounded(dice.between("arrivals", 0.5, 3) / draft.deck["mission"]["years"])}
    if not dice.one_in("new from no depth", 3):
        new["depth"] = rounded(draft.means["depth"] * dice.between("new depth", 0.4, 1))
    if draft.study.rows or dice.one_in("new length given", 2):
        new["length"] = rounded(draft.means["length"] * dice.between("new length", 0.5, 1.2))
    draft.deck["new_defects"] = new


def draw_imprecision(draft: Draft) -> None:
    """A box takes some fifteen simulations in place of two, so most decks have none."""
    dice, variables = draft.dice, draft.deck["variables"]
    kind = dice.one_of("box", ["every mean", "some means", "intervals", *[None] * 5])
    shift = dice.between("level", 0.02, GREATEST_SHIFT)
    rate = "depth_rate" if "depth_rate" in variables else "rate_factor"
    if kind == "every mean":
        draft.deck["imprecision"] = {"levels": [shift / 2]}
    elif kind == "some means":
        other = dice.one_of("imprecise variable", ["pressure", "wall", "length"])
        draft.deck["imprecision"] = {"levels": [shift], "variables": ["depth", rate, other]}
    elif kind == "intervals":

        def around(value: float, share: float) -> list[float]:
            return [rounded(value * (1 - share)), rounded(value * (1 + share))]

        variables["wall"] = around(draft.means["wall"], shift / 2)
        for key in variables[rate].keys() & {"mean", "cov", "sd"}:
            variables[rate][key] = around(variables[rate][key], shift)


DRAWS: tuple[Callable[[Draft], None], ...] = (
    draw_pipe,
    draw_failure,
    draw_mission,
    draw_defect,
    draw_growth,
    draw_inspection,
    draw_repair,
    draw_cost,
    draw_tally,
    draw_bias,
    draw_sizing_correction,
    draw_effective_area,
    draw_own_model_error,
    draw_load,
    draw_new_defects,
    draw_imprecision,
)
"""In order: each may use what those before it drew."""


def draw_study(seed: int) -> Study:
    draft = Draft(Dice(seed))
    for draw in DRAWS:
        draw(draft)
    draft.deck["solver"] = {"target_cov": TARGET_COV}
    return draft.study

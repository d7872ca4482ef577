"""The X52 defect's probability of failure by OpenTURNS, set up for speed.

The limit state is one symbolic function of standard normal variables, so OpenTURNS evaluates it in
C++ with no transformation of its own, in large blocks.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import openturns as ot

TARGET = 0.01

BURST = {
    "b31g": "2.2*yield_strength*wall/diameter"
    "*(z <= 20 ? (1 - r*2/3)/(1 - r*2/3/sqrt(1 + 0.8*z)) : 1 - r)",
    "modified_b31g": "2*(yield_strength + 68.95)*wall/diameter*(1 - 0.85*r)"
    "/(1 - 0.85*r/(z <= 50 ? sqrt(1 + 0.6275*z - 0.003375*z*z) : 0.032*z + 3.3))",
    "dnv_rp_f101": "2*tensile_strength*wall/(diameter - wall)*(1 - r)/(1 - r/sqrt(1 + 0.31*z))",
    "shell92": "1.8*tensile_strength*wall/diameter*(1 - r)/(1 - r/sqrt(1 + 0.805*z))",
}


@dataclass
class Timed:
    """One estimate. Only the sampling gets dearer with accuracy."""

    value: float
    setup_seconds: float
    sampling_seconds: float


def failure_event(variables: dict[str, Any], model: str, year: float) -> Any:
    unused = "tensile_strength" if "yield_strength" in BURST[model] else "yield_strength"
    names = [name for name in variables if name != unused]
    lines = []
    for name in names:
        mean, cov = variables[name]["mean"], variables[name]["cov"]
        sigma = math.sqrt(math.log1p(cov * cov))
        normal = f"{mean} + {mean * cov}*u_{name}"
        lognormal = f"exp({math.log(mean) - sigma * sigma / 2} + {sigma}*u_{name})"
        lines.append(
            f"var {name} := {normal if variables[name]['dist'] == 'normal' else lognormal}"
        )
    lines += [
        f"var r := (depth + depth_rate*{year})/wall",
        f"var z := (length + length_rate*{year})^2/(diameter*wall)",
        f"g := r >= 1 ? 5*(1 - r) - pressure : {BURST[model]} - pressure",
    ]
    function = ot.SymbolicFunction([f"u_{name}" for name in names], ["g"], ";".join(lines))
    output = ot.CompositeRandomVector(function, ot.RandomVector(ot.Normal(len(names))))
    return ot.ThresholdEvent(output, ot.LessOrEqual(), 0.0)


def design_point(event: Any) -> Any:
    """By the quick solver, or the robust one where that fails."""
    for solver in (ot.AbdoRackwitz(), ot.Cobyla()):
        solver.setStartingPoint([0.0] * event.getAntecedent().getDimension())
        solver.setMaximumCallsNumber(5000)
        form = ot.FORM(solver, event)
        try:
            form.run()
        except (RuntimeError, TypeError):
            continue
        result = form.getResult()
        origin_fails = result.getIsStandardPointOriginInFailureSpace()
        return result.getStandardSpaceDesignPoint() * (0.0 if origin_fails else 1.0)
    raise RuntimeError("FORM found no design point")


def to_target(algorithm: Any, block: int) -> Any:
    algorithm.setBlockSize(block)
    algorithm.setMaximumOuterSampling(2_000_000 // block)
    algorithm.setMaximumCoefficientOfVariation(TARGET)
    return algorithm


def importance_sampling(event: Any) -> Any:
    centre = design_point(event)
    density = ot.Normal(centre, [1.0] * len(centre))
    experiment = ot.ImportanceSamplingExperiment(density)
    return to_target(ot.ProbabilitySimulationAlgorithm(event, experiment), 2048)


def line_sampling(event: Any) -> Any:
    centre = design_point(event)
    if centre.norm() == 0:
        return importance_sampling(event)
    roots = ot.RiskyAndFast(ot.Brent(1e-3, 1e-3, 1e-3, 8))
    algorithm = ot.LineSampling(event, centre / centre.norm(), roots)
    algorithm.setSearchOppositeDirection(False)
    algorithm.setAdaptiveImportantDirection(False)
    algorithm.setStoreHistory(False)
    return to_target(algorithm, 64)


def subset_simulation(event: Any) -> Any:
    algorithm = ot.SubsetSampling(event)
    algorithm.setBlockSize(2500)
    algorithm.setMaximumOuterSampling(2)
    return algorithm


METHODS: dict[str, Callable[[Any], Any]] = {
    "FORM and importance sampling": importance_sampling,
    "line sampling": line_sampling,
    "subset simulation": subset_simulation,
}


def estimate(method: str, variables: dict[str, Any], model: str, year: float, seed: int) -> Timed:
    ot.TBB.SetThreadsNumber(1)
    ot.Log.Show(ot.Log.NONE)
    ot.RandomGenerator.SetSeed(seed)
    start = time.perf_counter()
    algorithm = METHODS[method](failure_event(variables, model, year))
    ready = time.perf_counter()
    algorithm.run()
    value = algorithm.getResult().getProbabilityEstimate()
    return Timed(value, ready - start, time.perf_counter() - ready)

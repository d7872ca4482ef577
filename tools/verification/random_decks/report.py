"""The comparison's outcome in words."""

import math
import statistics

import tomli_w

from .compare import ERROR_TO_SEE, Z_LIMIT, Verdict
from .study import LISTING_FILE


def failure_report(verdict: Verdict) -> str:
    study = verdict.study
    lines = [f"Seed {verdict.seed} fails.", *(f"  {fault}" for fault in verdict.faults())]
    lines += [
        f"To run it alone: tools/verification/compare_random_decks.py --seed {verdict.seed}"
        " --count 1 --keep DIR",
        f"# deck.toml\n{tomli_w.dumps(study.deck)}",
    ]
    if study.rows:
        lines.append(f"# {LISTING_FILE}\n{study.listing()}")
    return "\n".join(lines)


def summary(verdicts: list[Verdict]) -> str:
    failing = [verdict.seed for verdict in verdicts if verdict.faults()]
    lines = [f"Decks: {len(verdicts)}; failing at |z| > {Z_LIMIT:g}: {failing or 'none'}"]
    # A value that both sides put at 0, such as leaks where bursts come first, is checked but says
    # nothing of precision.
    values = [
        (verdict.seed, one)
        for verdict in verdicts
        for one in verdict.values
        if one.reported.value or one.simulated.value
    ]
    precise = [one for _, one in values if one.is_precise]
    lines.append(
        f"Values compared, other than zeros: {len(values)}, "
        f"of which bounds: {sum(one.reported.side != 'nominal' for _, one in values)}"
    )
    if scores := [one.z for one in precise if one.simulated.se > 0]:
        rms = math.sqrt(statistics.fmean(z**2 for z in scores))
        seed, worst = max(values, key=lambda pair: abs(pair[1].z))
        lines += [
            f"Precise enough to see {ERROR_TO_SEE:.0%}: {len(precise)}"
            f" ({len(precise) / len(values):.0%})",
            f"Of those that are sampled: rms z {rms:.2f}, mean z {statistics.fmean(scores):+.2f}",
            f"Worst: seed {seed}, {worst}",
        ]
    if enclosures := [(verdict.seed, one) for verdict in verdicts for one in verdict.enclosures]:
        seed, worst = max(enclosures, key=lambda pair: pair[1].z_outside)
        lines += [
            f"Checks that a bound encloses another point: {len(enclosures)}",
            f"Furthest outside: seed {seed}, {worst}",
        ]
    return "\n".join(lines)

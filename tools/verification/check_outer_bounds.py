#!/usr/bin/python3
"""Tries pipebound's outer bounds against a plain simulation on random decks. The status is 1 if
more of them fail than their confidence allows."""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from random_decks.options import keep_study, parse_options, parser_for, positive
from random_decks.outer import holds, judge_outer, outer_summary


def main() -> int:
    parser = parser_for(__doc__, count=500)
    parser.add_argument("--jobs", type=positive, default=2, help="decks that are tried at once")
    options = parse_options(parser)
    seeds = range(options.seed, options.seed + options.count)
    verdicts = []
    with ProcessPoolExecutor(options.jobs) as pool:
        for verdict in pool.map(partial(judge_outer, options.program), seeds):
            verdicts.append(verdict)
            keep_study(options, verdict.seed, verdict.study)
            for fault in verdict.faults():
                print(f"Seed {verdict.seed}: {fault}", flush=True)
    print(outer_summary(verdicts))
    return int(not holds(verdicts))


if __name__ == "__main__":
    sys.exit(main())

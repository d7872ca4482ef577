#!/usr/bin/python3
"""Compares pipebound with a plain simulation on random decks. The status is 1 if any deck fails."""

import sys

from random_decks.compare import LIVES, judge
from random_decks.options import keep_study, parse_options, parser_for, positive
from random_decks.report import failure_report, summary


def main() -> int:
    parser = parser_for(__doc__, count=48)
    parser.add_argument("--lives", type=positive, default=LIVES, help="for a defect at one point")
    options = parse_options(parser)
    verdicts = []
    for seed in range(options.seed, options.seed + options.count):
        verdict = judge(options.program, seed, options.lives)
        verdicts.append(verdict)
        keep_study(options, seed, verdict.study)
        if verdict.faults():
            print(failure_report(verdict), flush=True)
    print(summary(verdicts))
    return int(any(verdict.faults() for verdict in verdicts))


if __name__ == "__main__":
    sys.exit(main())

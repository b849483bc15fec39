"""Estimate the probability of an event from random communities, with a 95% interval.

The counts depend on the seed and not on the workers. Ctrl-C reports what was counted so far.

examples:
  crossfeed simulate uniform --eta 25/28
  crossfeed simulate exponential --eta 25/28 --event permanent --given intransitive --samples 1e7
  crossfeed simulate normal --eta 0:1:0.1 --event stable --species 4 --seed 1 --workers 2
"""

import argparse
from typing import Any

from crossfeed_sym._cli.options import LAWS, add_given, add_model, call

HELP = "estimate a probability from random communities"
FLAGS = {
    "samples": (str, "N", "communities to draw (default: 1e6)"),
    "seed": (int, "N", "default: a fresh one, which is reported"),
    "workers": (int, "N", "processes to use (default: 1)"),
    "scheduler": (str, "ADDRESS", "run on the Dask cluster with this scheduler"),
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = LAWS
    parser.add_argument("law", metavar="LAW", help="law of the first-order terms")
    parser.add_argument(
        "--eta",
        required=True,
        metavar="X",
        help="a value from 0 to 1, a list X,Y,Z or a range START:STOP:STEP",
    )
    add_model(parser)
    add_given(parser)
    for name, (kind, metavar, meaning) in FLAGS.items():
        parser.add_argument(f"--{name}", type=kind, metavar=metavar, help=meaning)


def run(args: argparse.Namespace) -> Any:
    return call(args, given=args.given and ",".join(args.given))

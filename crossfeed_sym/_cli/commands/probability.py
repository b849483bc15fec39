"""The probability that inequalities in independent random variables all hold.

  crossfeed probability "X/(X + Y) < 1/3" --let "X, Y ~ uniform"
  crossfeed probability "X + Y < t" --let "X ~ uniform" --let "Y ~ exponential(lam)"
  crossfeed probability "a*X > Y" "0 < a < 1" --let "X, Y ~ gamma(2)" --at a=1/2
  crossfeed probability "X > s + t" "s > 0" "t > 0" --given "X > s" --let "X ~ exponential"

An inequality without a random variable is an assumption. A symbol that multiplies
a variable is taken to be positive, unless an assumption gives its sign.
"""

import argparse
from typing import Any

from crossfeed_sym._cli.options import LAWS, add_digits, call

HELP = "the probability of inequalities in your own random variables"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = LAWS
    parser.add_argument("inequality", nargs="+", metavar="INEQUALITY")
    parser.add_argument(
        "--let", action="append", metavar='"X,Y ~ LAW"', help="independent variables; repeatable"
    )
    parser.add_argument(
        "--at", action="append", metavar="NAME=X", help="a value for a symbol; repeatable"
    )
    parser.add_argument(
        "--given", action="append", metavar="CONDITION", help="a condition; if repeated, all hold"
    )
    add_digits(parser)


def run(args: argparse.Namespace) -> Any:
    return call(args, *args.inequality, inequality=None)

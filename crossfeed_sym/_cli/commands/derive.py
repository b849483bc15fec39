"""The probability of an event in a random cross-feeding community, as a formula in eta.

crossfeed derive uniform --eta 25/28 --digits 30
crossfeed derive "exponential(lam)" --model tree --steps
crossfeed derive "beta(2, 2)" --event three-pairs --format latex
crossfeed derive lognormal "gamma(1/2)" --eta 0:1:0.05 --format csv --plot curves.pdf
crossfeed derive exponential --event permanent --given three-pairs,intransitive --eta 25/28
crossfeed derive normal --event portraits --eta 25/28 --digits 6
crossfeed derive "empirical(rates.csv, column=uptake)" "lognormal(mean=1, sd=0.5)" --eta 1/2
crossfeed derive gumbel --eta 1/2 --identify
"""

import argparse
from typing import Any

from crossfeed_sym._cli.options import (
    LAWS,
    add_digits,
    add_given,
    add_model,
    call,
)

HELP = "derive the probability of coexistence, or of another event"
FORMATS = ("text", "latex", "json", "csv")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = LAWS
    parser.add_argument("law", nargs="+", metavar="LAW", help="law of the first-order terms")
    add_model(parser)
    parser.add_argument(
        "--eta", metavar="X", help="a value in [0, 1]; for a table, 0:1:0.05 or 0.1,0.5"
    )
    add_given(parser)
    add_digits(parser)
    parser.add_argument(
        "--validate",
        nargs="?",
        type=int,
        const=True,
        metavar="DIGITS",
        help="integrate with mpmath too, and report the digits that agree (default: 50)",
    )
    parser.add_argument("--steps", action="store_true", help="show the steps of the derivation")
    parser.add_argument("--series", type=int, metavar="N", help="expand at eta = 0, up to eta^N")
    parser.add_argument("--plot", metavar="FILE", help="draw P against eta (.pdf, .png or .svg)")
    parser.add_argument(
        "--identify", action="store_true", help="conjecture a closed form from the digits at --eta"
    )


def run(args: argparse.Namespace) -> Any:
    laws = args.law if args.law[1:] else args.law[0]
    return call(args, law=laws, given=args.given and ",".join(args.given))

"""Check an equation, a chain A = B = C, or a formula against another or against a law.

The verdict is proved (an exact identity), agrees (to the stated digits, in every piece), differs
(with a point and both values) or undecided. Symbols are real; narrow them with --assume.

examples:
  crossfeed check '\\Gamma(x+1) = x\\Gamma(x)' --assume "x > 0"
  crossfeed check '(1-s)^t \\approx e^{-st}' --small s
  crossfeed check "eta(7 - 2eta)/30" --law uniform
  crossfeed check "Integral(x^(-9/10), (x, 0, 1))" --equals 10
  crossfeed check '\\sum_{k=0}^\\infty x^k' --equals "1/(1 - x)" --assume "-1 < x < 1"
"""

import argparse

from crossfeed_sym._cli.options import add_model

HELP = "check your own equation, or a formula against a law"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("formula", metavar="FORMULA", help="plain text or LaTeX")
    add("--equals", metavar="FORMULA", help="what it should equal")
    add("--law", help="the law whose probability it should be, in eta")
    add_model(parser)
    add("--eta", metavar="X", help="compare at this value only")
    add(
        "--assume",
        action="append",
        default=[],
        metavar="CONDITION",
        help='as "0 < x < 1", "n integer" or "f(x) = x^2"; may be repeated',
    )
    add(
        "--small",
        action="append",
        default=[],
        metavar="NAME",
        help="the small parameter of an approximation: s, or 1/N for a large N",
    )
    add("--digits", type=int, default=50, metavar="N", help="of the comparison (default: 50)")

"""The ellipse around the invasion coordinates of two species (Vessman 2015, Appendix D).

Each axis ends where its variable is exceeded with probability alpha, or without --alpha at the
bound of the support. The answer includes the probability of lying outside the ellipse.

examples:
  crossfeed ellipse uniform --eta 25/28
  crossfeed ellipse "exponential(2)" --eta 25/28 --alpha 1/1000 --digits 30
  crossfeed ellipse lognormal --second "gamma(1/2)" --eta 1/2 --alpha 0.01 --plot scatter.pdf
"""

import argparse

from crossfeed_sym._cli.options import LAWS, add_digits

HELP = "the ellipse around two species' invasion coordinates, and the mass outside it"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = LAWS
    parser.add_argument("law", metavar="LAW", help="law of the first-order terms")
    parser.add_argument(
        "--second", metavar="LAW", help="law of the second-order terms (default: the same)"
    )
    parser.add_argument("--eta", required=True, metavar="X", help="a value in (0, 1]")
    parser.add_argument(
        "--alpha", metavar="X", help="probability beyond each end of an axis; below 1/2"
    )
    add_digits(parser)
    parser.add_argument("--plot", metavar="FILE", help="draw the scatter with its ellipse")

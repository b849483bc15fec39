"""What follows when rare mutants enter a resident community (Cressman et al. 2019).

The system is x_i' = x_i (r_i + sum_j A_ij x_j), and every species that is not a resident is a
mutant. An outcome is stated only if a theorem proves it; otherwise it is undecided (status 3),
and what trajectories suggest is labelled numerical.

examples:
  crossfeed invade "-4,-1,-5; -1,-4,-1; -3,-1,-4" --growth 1,1,1 --residents 1,2
  crossfeed invade A.csv --growth r.csv --residents "Blautia,Barnesiella"
"""

import argparse

HELP = "invasion rates, and substitution, replacement or coexistence of mutants"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("matrix", metavar="MATRIX", help="a file or typed rows, as for analyze")
    add("--residents", required=True, metavar="LIST", help='numbers from 1 or names, as "1,2"')
    add("--growth", metavar="RATES", help='a file, the heading of a column, or rates as "1,1,1"')
    add("--lotka-volterra", action="store_const", help="accepted as in analyze; always implied")
    add("--transpose", action="store_true", help="the columns are the affected species")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")

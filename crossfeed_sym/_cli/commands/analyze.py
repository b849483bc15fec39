"""Rest points, stability, permanence and Bomze's portrait, in exact arithmetic.

Entry [i, j] of the matrix is the effect on species i of species j. It is a replicator game,
unless there are growth rates: then x_i' = x_i (r_i + sum_j A_ij x_j). Letters in it are
parameters, and the answer is then in formulas and conditions.

examples:
  crossfeed analyze "0,6,-4; -3,0,5; -1,3,0" --plot portrait.pdf
  crossfeed analyze "-2,-1; -1,-2" --start 0.3,0.7 --time 100
  crossfeed analyze A.csv --growth r.csv --subsets
  crossfeed analyze "(V-C)/2,V; 0,V/2" --assume "V, C > 0"
"""

import argparse

HELP = "rest points, stability, permanence and portrait of a matrix"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("matrix", metavar="MATRIX", help='a CSV, TSV, JSON or XLSX file, LaTeX, or rows "0,1; 1,0"')
    add("--lotka-volterra", action="store_true", help="densities; growth rates imply it")
    add("--growth", metavar="RATES", help='a file, the heading of a column, or rates as "1,1"')
    add("--transpose", action="store_true", help="the columns are the affected species")
    add("--negate", action="store_true", help="the entries are competition coefficients")
    add("--only", metavar="SPECIES", help='keep these, by name or as "1,3,5-8"')
    add("--assume", action="append", metavar="CONDITION", help='as "0 < a < 1" or "c = 2"')
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--subsets", action="store_true", help="list the permanent subcommunities")
    add("--start", metavar="STATE", help='of a trajectory: "0.3,0.7", a file, or one value for all')
    add("--time", metavar="T", help="where the trajectory ends (default: 100)")
    add("--plot", metavar="FILE", help="draw the portrait or the regions (.pdf, .png, .svg)")

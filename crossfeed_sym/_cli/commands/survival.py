"""How many species of a random replicator system survive (Bouzat and Zanette).

Each realisation draws a payoff matrix and a start, and runs until it reaches a sink or the time
is up. The result depends on the seed and not on the workers. Ctrl-C gives the result so far.

examples:
  crossfeed survival --species 32 --ensemble full --seed 1
  crossfeed survival --species 32 --ensemble banded --band 7 --plot survival.pdf
  crossfeed survival --species 64 --ensemble diagonal --low -0.5 --high 0.5 --realisations 200
"""

import argparse

from crossfeed_sym._cli.options import listed
from crossfeed_sym._games.survival.names import ENSEMBLES

HELP = "survivors of replicator systems with random payoffs"
FLAGS = {
    "species": (int, "N", "the number of species (default: 32)"),
    "ensemble": (str, "NAME", listed(ENSEMBLES)),
    "low": (str, "X", "non-zero entries are uniform from here (default: -3/2)"),
    "high": (str, "X", "to here (default: -1/2)"),
    "band": (int, "K", "banded, rewired: the odd number of non-zero diagonals (default: 7)"),
    "density": (str, "P", "disordered: the chance of an entry off the diagonal (default: 2/N)"),
    "rewiring": (str, "Q", "rewired: the chance that an entry leaves the band (default: 1/2)"),
    "threshold": (str, "X", "the share that a survivor exceeds (default: 0.001/N)"),
    "time": (str, "T", "the longest run (default: 20000, for an interval of width 1)"),
    "realisations": (int, "N", "the number of random systems (default: 1000)"),
    "seed": (int, "N", "default: a fresh one, which is reported"),
    "workers": (int, "N", "processes to use (default: 1)"),
    "plot": (str, "FILE", "draw the survivors over time, their distribution, and attitudes"),
}


def configure(parser: argparse.ArgumentParser) -> None:
    for name, (kind, metavar, meaning) in FLAGS.items():
        parser.add_argument(f"--{name}", type=kind, metavar=metavar, help=meaning)

"""Every rest point of two species in a multiplayer mutualism (Gokhale 2015), exactly.

Each species is part generous, part selfish. The species play a snowdrift game with each other,
with weight p, and a public goods game among themselves, with weight 1 - p. Every parameter but
p takes one value, or two with a comma between: one for each species.

examples:
  crossfeed mutualism --p 1
  crossfeed mutualism --p 1/2 --intra-benefit 10 --intra-cost 3 --omega 4/3 --plot plane.pdf
  crossfeed mutualism --p 0.8 --group-size 5,8 --threshold 2,3 --rates 1,1
"""

import argparse

HELP = "rest points of two species that play games between and within species"
FLAGS = {
    "group_size": ("D", "players in the game between species (default: 5)"),
    "benefit": ("X", "its benefit b (default: 2)"),
    "cost": ("X", "its cost c (default: 1)"),
    "threshold": ("M", "generous players needed for the benefit (default: 1)"),
    "intra_group_size": ("D", "players in the game within a species (default: 5)"),
    "intra_benefit": ("X", "its benefit (default: 10)"),
    "intra_cost": ("X", "its cost (default: 1)"),
    "omega": ("X", "discounting if below 1, synergy if above (default: 3/4)"),
    "rates": ("X,Y", "the rates of evolution of the two species (default: 1/8,1)"),
    "plot": ("FILE", "draw the phase plane"),
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--p", required=True, metavar="X", help="weight of the game between species, from 0 to 1"
    )
    for name, (metavar, meaning) in FLAGS.items():
        parser.add_argument(f"--{name.replace('_', '-')}", metavar=metavar, help=meaning)

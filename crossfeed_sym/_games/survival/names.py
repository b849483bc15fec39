"""The ensembles by name. It loads no NumPy, so that the help can list them at once."""

ENSEMBLES = ("full", "diagonal", "banded", "disordered", "rewired")

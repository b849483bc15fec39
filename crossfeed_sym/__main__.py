"""``python -m crossfeed_sym``."""

import sys

from crossfeed_sym._cli.main import program

if __name__ == "__main__":
    sys.exit(program())

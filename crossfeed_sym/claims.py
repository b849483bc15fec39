"""What a derivation file needs in order to state a paper's claims for ``crossfeed verify``."""

import sys
from typing import NoReturn

from crossfeed_sym._verification.judge.findings import Finding
from crossfeed_sym._verification.judge.record import Estimate, Found
from crossfeed_sym._verification.section import Section

__all__ = ["Estimate", "Finding", "Found", "Section", "main"]


def main() -> NoReturn:
    """Verify the file that is being run, taking the flags of ``crossfeed verify``.

    >>> if __name__ == "__main__":  # The last lines of a derivation file.
    ...     main()
    """
    from crossfeed_sym._cli.main import main as run

    raise SystemExit(run(["verify", *sys.argv]))

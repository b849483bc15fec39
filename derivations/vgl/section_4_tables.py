"""Tables 4 to 7 of Vessman, Gerlee and Lundh, which round those of the thesis.

A * marks a cell that differs; tree rows are judged under both conventions.
"""

from functools import partial

import sympy as sp

from crossfeed_sym.claims import Section

from ..thesis.findings import QUOTED_EIGHTH
from ..thesis.section_4_2_classes import share
from ..thesis.section_4_2_tables import CYCLES, GIVEN, GIVEN_SAMPLES, ONE_HALF
from ..thesis.triplets import by_pattern, integrated, interior, pattern, stable, table

page = Section("vgl", "Vessman, Gerlee and Lundh, Section 4", "Numerical evaluation")
table(
    page,
    "4",
    {"interior": interior, "stable": stable},
    """
    uniform-independent  7.1e-2   18e-3
    uniform-tree         1.2e-2*  3.2e-3*
    """,
)
page.omit(
    "lost in transcription; see Table 4.7 of the thesis",
    "table-5/uniform-independent/three-pairs",
    "table-5/uniform-independent/two-pairs",
)
table(page, "5", {"one-pair": partial(pattern, "one-pair")}, "uniform-independent  2.2e-1")
table(page, "5", by_pattern(pattern, 3), "uniform-tree  2.2e-3*  1.2e-2*  1.4e-1*")
table(
    page,
    "6",
    CYCLES,
    """
    uniform-independent  23e-4    11e-4
    uniform-tree         4.3e-4*  2.1e-4*
    """,
)
table(
    page,
    "7",
    GIVEN,
    """
    uniform-independent  0.549  8.95e-2  17.6e-3   0.499
    uniform-tree         0.492  8.30e-2* 5.22e-3*  0.498
    exp-independent      0.476  14.2e-2  31.7e-3   0.497*
    exp-tree             0.429  7.07e-2* 2.24e-3   0.558
    """,
    samples=GIVEN_SAMPLES,
    findings=ONE_HALF,
)


def random_game(event: str) -> sp.Expr:
    """With equal first-order terms, the payoffs are independent."""
    return integrated(event, None, "constant", "independent", second="normal").value


discussion = Section("vgl", "Vessman, Gerlee and Lundh, Section 5", "Random games")
discussion.estimate(
    "section-5/interior", sp.Rational(1, 4), partial(random_game, "interior"), name="interior"
)
discussion.estimate(
    "section-5/stable",
    sp.Rational(1, 8),
    partial(share, "passes-table-3.1", "normal", "random-game"),
    name="stable by (26) and (30)",
    finding=QUOTED_EIGHTH,
)
discussion.estimate(
    "section-5/sink", sp.Rational(1, 16), partial(random_game, "stable"), name="a sink", ours=True
)

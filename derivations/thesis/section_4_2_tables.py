"""Tables 4.2, 4.5 and 4.7 to 4.11: the chances of coexistence, cell by cell.

A * marks a cell that differs; tree rows are judged under both conventions.
"""

from functools import partial

import sympy as sp

from crossfeed_sym import derive
from crossfeed_sym.claims import Found, Section

from . import bomze
from . import section_3_3_interior as criteria
from .findings import CYCLE_TEST, EXCHANGED_DIGITS, LAST_DIGITS
from .triplets import (
    ETA,
    LAWS,
    MODELS,
    by_pattern,
    interior,
    pattern,
    permanent_and,
    permanent_given,
    share_of_stable,
    stable,
    stable_given_interior,
    table,
)

ROWS = ("uniform-independent", "uniform-tree", "exp-independent", "exp-tree")
ONE_HALF = {"exp-independent": CYCLE_TEST}


def systems(*counts: int) -> dict[str, int]:
    return dict(zip(ROWS, counts, strict=True))


# How many of the 10^6 systems met each condition, by Tables 4.5, 4.7 and 4.9.
INTERIOR = systems(70630, 12400, 83030, 3704)
STABLE = systems(17750, 3156, 23380, 878)
MET = {
    "three-pairs": systems(11740, 2229, 11070, 641),
    "two-pairs": systems(60030, 11830, 61900, 4174),
    "one-pair": systems(224800, 139400, 229500, 93970),
    "intransitive": systems(2341, 430, 2417, 138),
}

two = Section("thesis", "Vessman (2015), Section 4.1", "Two-species coexistence in numbers")
two.decimal("table-4.1/eta", "0.89", lambda: sp.Rational(25, 25 + 3), name="eta")
coexistence = partial(pattern, "coexistence")
two.decimal(
    "table-4.2/uniform-independent/analytic",
    "0.1552",
    partial(coexistence, "uniform", "independent"),
    name="P",
)
two.decimal(
    "table-4.2/uniform-tree/analytic", "0.1109", partial(coexistence, "uniform", "tree"), name="P"
)
for suffix in ("analytic", "at-0.89"):  # Two IDs name this one claim.
    two.decimal(
        f"table-4.2/exp-independent/{suffix}",
        "0.1585",
        lambda: derive(LAWS["exp"], eta="0.89").value,
        name="P at eta = 0.89",
        finding=LAST_DIGITS if suffix == "analytic" else None,
    )
two.decimal(
    "table-4.2/exp-tree/analytic",
    "7.591e-2",
    partial(coexistence, LAWS["exp"], "tree"),
    truncated=True,
    name="P",
    finding=LAST_DIGITS,
)
for row, estimated in zip(ROWS, ("0.1553", "0.1110", "0.1584", "7.606e-2"), strict=True):
    law, model = row.split("-")
    value = partial(coexistence, LAWS[law], model)
    two.estimate(f"table-4.2/{row}/simulated", estimated, value, samples=10**5, name="P")


def nearer_convention(law: str, printed: float) -> Found:
    values = {model: float(coexistence(law, model)) for model in MODELS[1:]}
    evidence = ", ".join(f"{model} gives {value:.4f}" for model, value in values.items())
    return Found(min(values, key=lambda m: abs(values[m] - printed)), evidence, exact=False)


for law, printed in (("uniform", 0.1110), ("exp", 0.07606)):
    two.fact(
        f"table-4.2/{law}-tree/convention",
        "tree",
        partial(nearer_convention, LAWS[law], printed),
        name="the model behind the row",
    )

page = Section(
    "thesis",
    "Vessman (2015), Section 4.2",
    "Three species in numbers",
    about=f"All is at eta = {ETA}. Our values are exact or by quadrature, never simulated, and rest"
    " on the criteria for a sink and for permanence, not on the printed ones. Each"
    " cell of a tree row is held against the model as defined, and against consumer-tree.",
)
criteria.state_existence(page, "4.20")
page.criterion(
    "4.21",
    criteria.trace < 0,
    lambda: bomze.trace_and_determinant()[0] < 0,
    lead="Here the thesis calls this condition necessary, which it is. The trace is negative if",
    notation=criteria.PLAIN,
    assume=criteria.same_sign.xreplace(criteria.PLAIN),
    verdict="proved",
)
table(
    page,
    "4.5",
    {"interior": interior, "stable": stable, "stable-given-interior": stable_given_interior},
    """
    uniform-independent  7.063e-2   1.775e-2   0.251
    uniform-tree         1.240e-2*  3.156e-3*  0.255*
    exp-independent      8.303e-2   2.338e-2   0.282
    exp-tree             3.704e-3*  8.780e-4*  0.237*
    """,
    samples={"stable-given-interior": INTERIOR},
)
table(
    page,
    "4.7",
    by_pattern(pattern, 3),
    """
    uniform-independent  1.174e-2   6.003e-2   2.248e-1
    uniform-tree         2.229e-3*  1.183e-2*  1.394e-1*
    exp-independent      1.107e-2*  6.190e-2   2.295e-1
    exp-tree             6.410e-4*  4.174e-3*  9.397e-2*
    """,
    findings={"exp-independent": EXCHANGED_DIGITS},
)
table(
    page,
    "4.8",
    by_pattern(permanent_and, 3, "-and-permanent"),
    """
    uniform-independent  6.441e-3   5.370e-3   3.957e-3
    uniform-tree         1.097e-3*  9.820e-4*  7.280e-4*
    exp-independent      4.836e-3   8.812e-3   7.262e-3
    exp-tree             2.750e-4*  2.950e-4*  2.100e-4*
    """,
)
GIVEN = {f"permanent-given-{event}": partial(permanent_given, event) for event in MET}
GIVEN_SAMPLES = dict(zip(GIVEN, MET.values(), strict=True))
table(
    page,
    "4.8",
    dict(list(GIVEN.items())[:3]),
    """
    uniform-independent  0.5486  8.946e-2  1.760e-2
    uniform-tree         0.4922  8.300e-2* 5.222e-3*
    exp-independent      0.4757  0.1424    3.165e-2
    exp-tree             0.4290  7.068e-2* 2.235e-3
    """,
    samples=GIVEN_SAMPLES,
)
CYCLES = {
    "intransitive": partial(pattern, "intransitive"),
    "intransitive-and-permanent": partial(permanent_and, "intransitive"),
}
table(
    page,
    "4.9",
    {**CYCLES, "": partial(permanent_given, "intransitive")},
    """
    uniform-independent  2.341e-3   1.168e-3   0.4989
    uniform-tree         4.300e-4*  2.140e-4*  0.4977
    exp-independent      2.417e-3   1.200e-3*  0.4965*
    exp-tree             1.380e-4*  7.700e-5   0.5580
    """,
    samples={"": MET["intransitive"]},
    findings=ONE_HALF,
)
table(
    page,
    "4.10",
    {"stable": stable, **by_pattern(permanent_and, suffix="-and-permanent")},
    """
    uniform-independent  1.78e-2   6.44e-3   5.37e-3   3.96e-3   1.17e-3
    uniform-tree         3.16e-3*  1.10e-3*  9.82e-4*  7.28e-4*  2.14e-4*
    exp-independent      2.34e-2   4.84e-3   8.81e-3   7.26e-3   1.20e-3*
    exp-tree             8.78e-4*  2.75e-4*  2.95e-4*  2.10e-4*  7.70e-5
    """,
    findings=ONE_HALF,
)
SHARES = by_pattern(share_of_stable, suffix="-share-of-stable")
table(
    page,
    "4.10",
    SHARES,
    """
    uniform-independent  0.363   0.302  0.223  0.066
    uniform-tree         0.347*  0.311  0.231* 0.068*
    exp-independent      0.207   0.377  0.311  0.051*
    exp-tree             0.313*  0.336  0.239* 0.088*
    """,
    samples=dict.fromkeys(SHARES, STABLE),
    findings=ONE_HALF,
)
page.omit("1 by definition", "table-4.10/stable-share-of-stable")
table(
    page,
    "4.11",
    GIVEN,
    """
    uniform-independent  0.549  8.95e-2  1.76e-2   0.499
    uniform-tree         0.492  8.30e-2* 5.22e-3*  0.498
    exp-independent      0.476  0.142    3.17e-2   0.497*
    exp-tree             0.429  7.07e-2* 2.24e-3   0.558
    """,
    samples=GIVEN_SAMPLES,
    findings=ONE_HALF,
)

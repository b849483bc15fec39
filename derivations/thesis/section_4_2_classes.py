"""Tables 4.3, 4.4 and 4.6, which count by criteria that are the thesis's own.

A * marks a cell that differs, and a + one that differs under the consumer-tree convention.
"""

from functools import cache, partial
from typing import Any

import numpy as np
import sympy as sp

from crossfeed_sym import probability
from crossfeed_sym.claims import Estimate, Section

from .triplets import ETA, LAWS, stable, table

SAMPLES, PART = 10**6, 10**4


def criteria(lam: Any) -> dict[str, Any]:
    """The printed criteria, for arrays lam[j][i] = E_i + eta*E_ji."""
    (l11, l12, l13), (l21, l22, l23), (l31, l32, l33) = lam
    Delta_1 = (l32 - l31) * (l13 - l11) - (l12 - l11) * (l33 - l31)
    Delta_2 = (l12 - l11) * (l23 - l21) - (l22 - l21) * (l13 - l11)
    Delta_3 = (l22 - l21) * (l33 - l31) - (l32 - l31) * (l23 - l21)
    p, q = Delta_1 / Delta_3, Delta_2 / Delta_3
    trace = (l22 - l21) * p + (l33 - l31) * q
    gains, losses = (
        np.array([l21 - l22, l32 - l33, l13 - l11]),
        np.array([l11 - l12, l22 - l23, l33 - l31]),
    )
    edge_points = (gains * losses < 0).sum(axis=0)  # (3.51) to (3.53)
    cycle = np.abs(np.sign(gains).sum(axis=0) + np.sign(losses).sum(axis=0)) == 6  # Table 3.5
    fraction = (l13 - l11) * (l32 - l33) / ((l11 - l12) * (l22 - l23))
    first = -((l22 - l21) ** 2) * fraction - (l32 - l31) * (l23 - l21)  # (3.39)
    last = (l13 - l11) * (l32 - l31 + (l21 - l22) * (l32 - l33) / (l22 - l23))  # (3.41)
    return {
        "class-I": (edge_points == 0) & ~((p > 0) & (q > 0) & (trace < 0)),
        "class-II": edge_points == 1,
        "cyclic": (p > 0) & (q > 0) & (Delta_3 > 0) & (trace == 0),
        "interior-given-cyclic": (first > 0) & (Delta_2 > 0) & (last > 0),
        "intransitive": cycle,
        "passes-3.66": cycle & ((gains / losses).prod(axis=0) < 1),
    }


@cache
def counts(law: str, model: str, eta: sp.Rational = ETA) -> dict[str, int]:
    rng, total = np.random.default_rng(2015), dict[str, int]()
    draw: Any = {"uniform": rng.random, "exponential(2)": partial(rng.exponential, 1 / 2)}[law]
    for _ in range(SAMPLES // PART):
        first = draw((3, PART))
        if model == "independent":
            second = draw((3, 3, PART))
        else:
            second = rng.random((3, 3, PART)) * (first[:, None] if model == "tree" else first)
        for name, holds in criteria(first + float(eta) * second).items():
            total[name] = total.get(name, 0) + int(np.count_nonzero(holds))
    return total


def share(name: str, law: str, model: str, eta: sp.Rational = ETA) -> Estimate:
    return Estimate.of(counts(law, model, eta)[name], SAMPLES)


page = Section("thesis", "Vessman (2015), Section 4.2.1", "Classes of end states")
CLASSES = (
    "Counted by the criteria of Section 4.2.1. They leave some systems in no class, whereas the"
    " printed rows sum to 1, so the table was made by another rule."
)
EXPONENTIAL = "Table 4.5 has {} for the same probability."
table(
    page,
    "4.3",
    {
        "class-I": partial(share, "class-I"),
        "class-II": partial(share, "class-II"),
        "class-III": stable,
        "class-IV": partial(share, "cyclic"),
    },
    """
    uniform-independent  0.775*   0.208*   1.69e-2    0
    uniform-tree         0.812*+  0.181*+  6.88e-3+   0
    exp-independent      0.004*   0.928*   6.80e-2*   0
    exp-tree             0.002*+  0.926*+  7.22e-2*+  0
    """,
    samples=10**5,
    notes={
        "class-I": CLASSES,
        "class-II": CLASSES,
        "uniform-consumer-tree/class-III": "Unlike Table 4.5, this cell fits the tree as defined.",
        "exp-independent/class-III": EXPONENTIAL.format("2.338e-2"),
        "exp-tree/class-III": EXPONENTIAL.format("8.780e-4"),
        "exp-consumer-tree/class-III": EXPONENTIAL.format("8.780e-4"),
    },
)


@cache
def all_differ(law: str) -> sp.Expr:
    """Case 3, in any of six orders. The first-order terms are the same in every model."""
    return 6 * probability("A > B", "B > C", let=f"A, B, C ~ {law}").expression


def some_tie(law: str) -> sp.Expr:
    return 1 - all_differ(law)


for name, law in LAWS.items():
    for row in (f"table-4.4/{name}-independent", f"table-4.4/{name}-tree"):
        for case in ("case-1", "case-2"):
            page.decimal(f"{row}/{case}", "0.00", partial(some_tie, law), name="a tie of any kind")
        page.decimal(f"{row}/case-3", "1.00", partial(all_differ, law), name="no tie")

cycles = Section("thesis", "Vessman (2015), Sections 4.2.3 and 4.2.5", "Centres and cycles")
table(
    cycles,
    "4.6",
    {name: partial(share, name) for name in ("cyclic", "interior-given-cyclic")},
    """
    uniform-independent  0.00  6.790e-2
    uniform-tree         0.00  2.736e-2*
    exp-independent      0.00  6.948e-2
    exp-tree             0.00  1.579e-2*
    """,
)


def by_the_printed_test() -> Estimate:
    found = counts(LAWS["exp"], "independent")
    return Estimate.of(found["passes-3.66"], found["intransitive"])


cycles.estimate(
    "table-4.9/by-3.66",
    "0.4965",
    by_the_printed_test,
    samples=2417,
    name="exponential cycles that pass (3.66)",
    note="The exponential, independent row is what (3.66) gives; the fault is in that test.",
)

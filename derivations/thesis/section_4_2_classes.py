"""Tables 4.3, 4.4 and 4.6, and what the thesis's own criteria would count.

A * marks a cell that differs.
"""

from functools import cache, partial
from typing import Any

import numpy as np
import sympy as sp

from crossfeed_sym import probability
from crossfeed_sym.claims import Estimate, Found, Section

from .findings import END_STATES, EXPONENTIAL_CLASSES
from .triplets import ETA, LAWS, MODELS, exceeds, table

SAMPLES, PART = 10**6, 10**4
FOLLOWED, STEPS = 2 * 10**5, 400
CLASSES = ("class-I", "class-II", "class-III", "class-IV")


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
    cycle = np.abs(np.sign(gains).sum(axis=0) + np.sign(losses).sum(axis=0)) == 6  # Table 3.5
    fraction = (l13 - l11) * (l32 - l33) / ((l11 - l12) * (l22 - l23))
    first = -((l22 - l21) ** 2) * fraction - (l32 - l31) * (l23 - l21)  # (3.39)
    last = (l13 - l11) * (l32 - l31 + (l21 - l22) * (l32 - l33) / (l22 - l23))  # (3.41)
    return {
        "passes-table-3.1": (p > 0) & (q > 0) & (trace < 0),
        "sink": (p > 0) & (q > 0) & (trace < 0) & (Delta_3 > 0),
        "cyclic": (p > 0) & (q > 0) & (Delta_3 > 0) & (trace == 0),
        "interior-given-cyclic": (first > 0) & (Delta_2 > 0) & (last > 0),
        "one-edge-point": (gains * losses < 0).sum(axis=0) == 1,  # (3.51) to (3.53)
        "intransitive": cycle,
        "passes-3.66": cycle & ((gains / losses).prod(axis=0) < 1),
    }


def uptakes(rng: np.random.Generator, law: str, model: str, eta: sp.Rational, size: int) -> Any:
    """The arrays lam[j][i] of so many random triplets."""
    draw: Any = {
        "uniform": rng.random,
        "exponential(2)": partial(rng.exponential, 1 / 2),
        "normal": rng.standard_normal,
    }[law]
    first = draw((3, size)) * (model != "random-game")
    if model in ("independent", "random-game"):
        second = draw((3, 3, size))
    else:
        second = rng.random((3, 3, size)) * (first[:, None] if model == "tree" else first)
    return first + float(eta) * second


@cache
def counts(law: str, model: str, eta: sp.Rational, samples: int) -> dict[str, int]:
    rng, total = np.random.default_rng(2015), dict[str, int]()
    for _ in range(samples // PART):
        for name, holds in criteria(uptakes(rng, law, model, eta, PART)).items():
            total[name] = total.get(name, 0) + int(np.count_nonzero(holds))
    return total


def share(
    name: str, law: str, model: str, eta: sp.Rational = ETA, samples: int = SAMPLES
) -> Estimate:
    return Estimate.of(counts(law, model, eta, samples)[name], samples)


def survivors(games: Any) -> Any:
    """How many species are left, from equal shares, by the replicator equation in short steps."""
    games, shares = games / np.abs(games).max(axis=(0, 1)), np.ones(games.shape[1:]) / 3
    for _ in range(STEPS):
        shares = shares * np.exp(np.einsum("ijn,jn->in", games, shares))
        shares = shares / shares.sum(axis=0) + 1e-30
    return (shares > 1e-4).sum(axis=0)


@cache
def end_states(law: str, model: str) -> dict[str, Estimate]:
    """The attractors settle where a triplet ends, unless there are some of several classes."""
    lam = uptakes(np.random.default_rng(2015), law, model, ETA, FOLLOWED)
    a = lam.transpose(1, 0, 2) - np.einsum("jjn->jn", lam)  # a[i, j]: how fast i invades j
    corner, edge, found = (a.max(axis=0) <= 0).any(axis=0), np.zeros(FOLLOWED, bool), criteria(lam)
    for i, j, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        resists = a[k, i] * a[i, j] + a[k, j] * a[j, i] < a[i, j] * a[j, i]
        edge |= (a[i, j] > 0) & (a[j, i] > 0) & resists
    # Without an attractor, a trajectory circles the boundary and is nearly always by a corner.
    ends = np.select([found["cyclic"], found["sink"], edge], [4, 3, 2], 1)
    is_open = np.sum([corner, edge, found["sink"]], axis=0) > 1
    ends[is_open] = survivors(a[:, :, is_open])
    return {c: Estimate.of(int((ends == n).sum()), FOLLOWED) for n, c in enumerate(CLASSES, 1)}


def ending(column: str, law: str, model: str) -> Estimate:
    return end_states(law, model)[column]


def is_rarer(column: str, law: str) -> Found:
    defined, other = (ending(column, law, model) for model in MODELS[1:])
    evidence = f"{other.value:.3g} against {defined.value:.3g} in the model as defined"
    return Found(exceeds(defined, other), evidence, exact=False)


page = Section(
    "thesis",
    "Vessman (2015), Section 4.2.1",
    "Classes of end states",
    about="The thesis gives no starting point; equal shares are used here. The model consumer-tree"
    " is ours, and shows only that these rows tell the two conventions apart.",
)
TABLE = """
    uniform-independent  0.775   0.208   1.69e-2   0
    uniform-tree         0.812   0.181   6.88e-3   0
    exp-independent      0.004*  0.928*  6.80e-2*  0
    exp-tree             0.002*  0.926*  7.22e-2*  0
"""
for row, *cells in map(str.split, TABLE.strip().splitlines()):
    name, model = row.split("-")
    for column, cell in zip(CLASSES, cells, strict=True):
        remark = END_STATES if name == "uniform" and column in CLASSES[:2] else None
        page.estimate(
            f"table-4.3/{row}/{column}",
            sp.S.Zero if cell == "0" else cell.rstrip("*"),  # A count of none is exact.
            partial(ending, column, LAWS[name], model),
            samples=10**5,
            name=column.replace("-", " "),
            verdict="differs" if "*" in cell else "agrees",
            finding=EXPONENTIAL_CLASSES if "*" in cell else remark,
        )
for name, law in LAWS.items():
    row = f"table-4.3/{name}-consumer-tree"
    for column, rarer in zip(CLASSES[:3], (False, True, True), strict=True):
        subject = f"{column.replace('-', ' ')} is rarer under consumer-tree"
        page.fact(f"{row}/{column}", rarer, partial(is_rarer, column, law), name=subject, ours=True)
    centres = partial(ending, "class-IV", law, "consumer-tree")
    page.estimate(f"{row}/class-IV", sp.S.Zero, centres, name="class IV", ours=True)


def passes_fewer_than_half() -> Found:
    shares = [share("one-edge-point", LAWS["exp"], model) for model in MODELS]
    evidence = ", ".join(f"{m} {s.value:.2f}" for m, s in zip(MODELS, shares, strict=True))
    return Found(all(exceeds(Estimate(1 / 2, 0), s) for s in shares), evidence, exact=False)


page.fact(
    "table-4.3/class-II-as-listed",
    True,
    passes_fewer_than_half,
    name="under half of the exponential triplets meet exactly one of (3.51) to (3.53)",
    ours=True,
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

cycles = Section("thesis", "Vessman (2015), Sections 4.2.2 to 4.2.5", "By the printed criteria")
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
    found = counts(LAWS["exp"], "independent", ETA, SAMPLES)
    return Estimate.of(found["passes-3.66"], found["intransitive"])


cycles.estimate(
    "table-4.9/by-3.66",
    "0.4965",
    by_the_printed_test,
    samples=2417,
    name="exponential cycles that pass (3.66)",
    note="The exponential, independent row is what (3.66) gives; the fault is in that test.",
)
cycles.estimate(
    "table-4.5/by-4.21",
    "0.0353",
    partial(share, "passes-table-3.1", "uniform", "independent"),
    name="uniform, independent triplets that pass (4.20) and (4.21)",
    ours=True,
    note="Table 4.5 has half of this, so it was not counted by the printed criterion.",
)

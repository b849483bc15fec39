"""The three-species criteria of Vessman, Gerlee and Lundh.

Where the paper prints a formula just as the thesis does, it is imported from there.
"""

import sympy as sp

from crossfeed_sym import dynamics
from crossfeed_sym.claims import Section

from ..thesis import appendix_a_forms as forms
from ..thesis import bomze
from ..thesis import section_3_2_transformation as transformation
from ..thesis import section_3_3_interior as interior
from ..thesis import section_3_5_pairs as pairs
from ..thesis import section_3_6_intransitivity as cycles
from ..thesis.bomze import A0, E2, ON_SIMPLEX, A, E, eta, gamma, l11, x

page = Section("vgl", "Vessman, Gerlee and Lundh, Section 3", "Analytical results")
r = sp.Symbol("r")

page.criterion(
    "14",
    (E[0] > r * E[0]) & (r * E[0] > 0),
    lambda: (r > 0) & (r < 1),
    name="the hierarchy, with the second-order terms of (15)",
    assume=E[0] > 0,
    verdict="proved",
)
page.omit("a definition", "13", "15")
page.formula(
    "16",
    transformation.effective,
    bomze.game,
    name="the payoff matrix",
    verdict="differs",
    note="The indices are exchanged: this E is the transpose of the payoff matrix of (18).",
)
page.formula(
    "17",
    (transformation.effective * x).subs(ON_SIMPLEX),
    lambda: transformation.fitness(bomze.game()),
    name="phi",
    verdict="differs",
    note="With E as in (16), the sum must be over E_ji x_j.",
)
page.formula(
    "18",
    gamma * eta * forms.lotka_volterra_form,
    lambda: gamma * eta * bomze.zero_row_form(),
    name="the Lotka-Volterra form",
    verdict="proved",
)
page.formula("19", E[0] + eta * E2[0, 0], lambda: bomze.in_uptakes(l11), name=l11, verdict="proved")

# 3.1 Stable interior fixed points; Section 4.1 repeats the two criteria.
interior.state_position(page, "20", "21", "22", "23", "24", "25")
for number in ("26", "44"):
    page.criterion(
        number,
        interior.same_sign,
        lambda: bomze.interior().exists,
        name="the rest point exists",
        verdict="proved",
    )
interior.state_eigenvalues(page, "27")
page.formula(
    "28", interior.alpha, lambda: interior.self_interaction(0), name="alpha", verdict="proved"
)
page.formula(
    "29", interior.beta, lambda: interior.self_interaction(1), name="beta", verdict="proved"
)
for number in ("30", "45", "table-1"):
    page.criterion(
        number,
        interior.stable,
        bomze.sink,
        name=interior.SINK,
        matrix=A0,
        verdict="differs",
        note=interior.SADDLES,
    )

# 3.3 Pair-wise coexistence
page.formula(
    "31",
    gamma * eta * forms.normal_form,
    lambda: dynamics.zero_diagonal(gamma * eta * A),
    name="the normal form",
    verdict="proved",
)
pairs.state_edges(page, [str(number) for number in range(32, 41)])
page.criterion(
    "table-2",
    interior.stable,
    bomze.permanent,
    name="permanent",
    assume=pairs.three,
    verdict="proved",
)

# 3.4 Intransitivity and permanence
dominance = sp.And(*(bomze.plain(above * below) > 0 for above, below in cycles.differences))
page.criterion(
    "41",
    dominance,
    bomze.intransitive,
    name="intransitive",
    matrix=A0,
    verdict="differs",
    note="It says that one species of each pair dominates, which a hierarchy satisfies too. "
    "A cycle needs all six factors to have one sign, as Table 3.5 of the thesis has it.",
)
ONE_WAY = (
    "It is right if the factors of (41) are negative. If they are positive, the product must "
    "exceed 1. In both cases the test is a positive determinant of the matrix (31)."
)
for number in ("42", "table-3"):
    page.criterion(
        number,
        cycles.product_test,
        bomze.permanent,
        name="permanent",
        assume=cycles.forwards,
        matrix=A0,
        verdict="differs",
        note=ONE_WAY,
    )
page.formula("43", cycles.Gamma[0], cycles.factor, name="Gamma_12", verdict="proved")

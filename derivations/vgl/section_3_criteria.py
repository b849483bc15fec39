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
from ..thesis.bomze import A0, E2, A, E, eta, gamma, l11
from ..thesis.findings import HIERARCHY

page = Section(
    "vgl",
    "Vessman, Gerlee and Lundh, Section 3",
    "Analytical results",
    assume=["0 < eta <= 1", "gamma > 0"],
)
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
transformation.state_transformation(page, "16", "17")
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
interior.state_existence(page, "26")
interior.state_eigenvalues(page, "27")
interior.state_diagonal(page, "28", "29")
interior.state_stability(page, "30", "The condition for an interior sink.")
interior.state_stability(page, "table-1", "Table 1 collects the conditions.")
interior.state_existence(page, "44")
interior.state_stability(page, "45", "Section 4.1 says that a negative trace ensures a sink.")

# 3.3 Pair-wise coexistence
page.formula(
    "31",
    gamma * eta * forms.normal_form,
    lambda: dynamics.zero_diagonal(gamma * eta * A),
    name="the normal form",
    verdict="proved",
)
pairs.state_edges(page, [str(number) for number in range(32, 41)])
pairs.state_table(
    page, "table-2", interior.stable, pairs.three, lead="Three coexisting pairs are permanent if"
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
    finding=HIERARCHY,
)
cycles.state_test(
    page, "42", "The test for permanence, on a cycle whose factors (41) are positive."
)
cycles.state_test(page, "table-3", "Table 3 repeats it.")
page.formula("43", cycles.Gamma[0], cycles.factor, name="Gamma_12", verdict="proved")

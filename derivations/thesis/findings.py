"""What is wrong in the thesis and in Vessman, Gerlee and Lundh, each error stated once.

The claims that suffer from an error name it, and are the evidence for it.
"""

from crossfeed_sym.claims import Finding

SADDLES = Finding(
    "conclusion",
    "The criterion for a stable interior point admits saddles",
    """Table 3.1 of the thesis and Table 1 of Vessman, Gerlee and Lundh ask only for a negative
    trace. That is necessary, as Section 4.2.2 of the thesis says, but both texts also call it
    sufficient. `Delta_3 > 0` is needed as well; without it, twice as many uniform, independent
    triplets pass. The error did not reach the simulations: Table 4.5 of the thesis and Table 4 of
    the paper match the right criterion. Table 3.2, for three coexisting pairs, is right as
    printed.""",
)
CYCLE_TEST = Finding(
    "conclusion",
    "The test for a permanent cycle holds in one direction only, which forces the share 1/2",
    """(3.66) of the thesis, which is (42) of Vessman, Gerlee and Lundh, is right if species `i + 1`
    outcompetes `i`. Both apply it to the other direction too, where the product must exceed 1. It
    then passes half of all cycles, whatever the law. The test for both directions is a positive
    determinant of the zero-diagonal matrix. One half stands for the uniform law and nearly for the
    tree models, but of exponential, independent cycles 0.70 are permanent. That only strengthens
    the authors' point that a cycle is often permanent.""",
)
EXPONENTIAL_CLASSES = Finding(
    "conclusion",
    "Most exponential triplets end with one species, not two",
    """Section 4.2.1 of the thesis concludes from Table 4.3 that over 90% end on an edge, and that
    more are permanent than end at a corner. The dynamics reproduce the uniform rows of the table,
    and show that exponential triplets behave much like those. The section's own test for class II
    passes fewer than half, and Table 4.5 has fewer stable points, 2.338e-2 and 8.780e-4, than these
    rows have interior end states. The thesis's closing chapters do not rest on this, and Vessman,
    Gerlee and Lundh do not repeat it.""",
)

TREE_ROWS = Finding(
    "formula",
    "The three-species numbers for the tree model fit another model than the one defined",
    """Both texts define `Ecal_ji = r Ecal_j`: a metabolite yields less than its producer took up.
    Table 4.2 and the uniform tree row of Table 4.3 of the thesis fit that. The tree rows of its
    Tables 4.5 to 4.11, and of Tables 4 to 7 of the paper, fit `Ecal_ji = r Ecal_i` in every cell.
    Transposing the second-order uptakes gives that model, consumer-tree, and the words of Section
    5.2 can be read so; we have not seen the program. As defined, the model has over twice as many
    stable triplets, and of its permanent exponential ones more have three coexisting pairs than
    two, unlike in Section 4.2.4. The main conclusions hold either way: a hierarchy makes
    coexistence rarer, and more coexisting pairs make it likelier.""",
)
SPURIOUS_RATE = Finding(
    "formula",
    "The probability for exponential uptakes has a spurious factor `2/lambda`",
    """It enters at (B.48), and reaches (2.15). A probability cannot depend on the unit of energy:
    it is `eta(3 + eta)/(4(1 + eta)(2 + eta))` for every rate. The thesis uses `lambda = 2`
    throughout, so its numbers stand.""",
)
DERIVATIVE = Finding(
    "formula",
    "(2.16) is not the derivative of (2.15)",
    """Its factor `2 - eta` should be 2, and it inherits the spurious `2/lambda`. The conclusion
    that the probability increases stands.""",
)
LOGARITHM = Finding(
    "formula",
    "One coefficient is wrong in the probability for the exponential tree model",
    """In (2.41) and (B.119) alike, the factor of `log(1 + eta)` should be `3 + 4 eta - 2 eta^2`. As
    printed, the formula gives 0.876 at `eta = 25/28`. The terms (B.114), (B.117) and (B.118) are
    right, and so is the value in Table 4.2, 0.0759.""",
)
AXIS_LENGTHS = Finding(
    "formula",
    "The lengths of the exponential ellipse's axes are exchanged, and one is off",
    """(4.14) to (4.17) give `b = 2.46` and `a = 5.24`. The thesis prints 2.5 as `a`, and as `b` it
    prints 4.8, which is neither. They serve only to draw Figure 4.5, which we have not seen.""",
)

INDEX_ORDER = Finding(
    "misprint",
    "The two indices of the second-order uptakes change places",
    """The payoff to `i` against `j` is `lambda_ji = Ecal_i + eta Ecal_ji`, as in (A.3) and (A.6) of
    the thesis, and all later formulas are right with that. A few definitions read the matrix the
    other way round. Of (3.14) and (3.15), or (16) and (17) in the paper, it is enough to transpose
    one.""",
)
DIRECTION = Finding(
    "misprint",
    "The text names the wrong winner of (3.60) and (3.61)",
    """The inequalities hold if species `i` outcompetes `i + 1`; the text says the reverse. Table
    3.5 lists both directions, so it counts the right cycles.""",
)
THREE_PAIRS = Finding(
    "misprint",
    "Three coexisting pairs do not imply an interior rest point",
    """One sentence of Section 3.5.1 says that the criteria for stability on the edges imply one,
    but a pair may resist the third species. It may mean semi-stability, which rules that out;
    Vessman, Gerlee and Lundh use that word. Table 3.2 asks for the interior point separately, and
    Section 5.5 names the counterexample, portrait 35.""",
)
HIERARCHY = Finding(
    "misprint",
    "The condition (41) for a cycle admits a hierarchy too",
    """It says only that one species of each pair dominates. A cycle needs all six factors to have
    one sign, as in Table 3.5 of the thesis. The words around (41) describe true cycles, and Table 6
    counts those.""",
)
PER_CAPITA = Finding(
    "misprint",
    "The fitness (7) has a factor `x_i` too many",
    """It is the uptake of the whole species. That of one individual gives (12), which is right.""",
)
SLANT = Finding(
    "misprint",
    "The equation of the ellipse turns it the wrong way",
    """With `theta = -pi/4`, (4.3) and (D.9) lay the axis `a` along `xi_alpha = xi_beta`, where the
    text puts the minor axis. Exchange the signs of the sines, or measure `theta` clockwise.""",
)
NOT_BOUNDING = Finding(
    "misprint",
    "The bounding ellipse for uniform uptakes does not quite bound",
    """The support is a hexagon, and the ellipse cuts off four of its corners. Few points are lost:
    expect one or two of the 100,000 in Figure 4.2. The axes (D.20) to (D.22) are right, and no
    result rests on the bound.""",
)
SECOND_INDEX = Finding(
    "misprint",
    "(B.9) has one index twice",
    """The second should be `beta`, as in (B.38). The slip may be the transcription's.""",
)
REVERSED_LIMITS = Finding(
    "misprint",
    "(B.33) reverses the order of integration but not the limits",
    """The next sentence gives the right region, and (B.34) is right.""",
)
WHOLE_QUADRANT = Finding(
    "misprint",
    "(B.45) and (B.47) integrate over the whole quadrant",
    """The integral over `y` must start at `-x`, as (B.43) implies; as printed, each is 0. (B.49)
    and (B.51) were computed on the right region.""",
)
LABELS = Finding(
    "misprint",
    "The labels of (B.61) to (B.63) are out of turn",
    """The text evaluates (B.62) as `I_2`, (B.63) as `I_3` and (B.61) as `I_4`. Their sum does not
    suffer.""",
)
WEDGES = Finding(
    "misprint",
    "The two regions of `I_2` in the tree model are misstated",
    """They are `(1 - eta)s < t < s/(1 + eta)` and `s/(1 + eta) < t < s`. The results (B.84) and
    (B.114) were computed on the right regions.""",
)
POWER_OF_ETA = Finding(
    "misprint",
    "The integrand of `I_3` in the tree model has `eta^4` for `eta^2`",
    """(B.90), and the results (B.91) and (B.117), have the right power.""",
)
EXCHANGED_DIGITS = Finding(
    "misprint",
    "Table 4.7 has 1.107e-2 for 1.017e-2",
    """Table 4.8 implies 4.836e-3 / 0.4757 = 1.017e-2, which agrees. The slip may be the
    transcription's.""",
)

CLOCK = Finding(
    "remark",
    "The eigenvalues are those of the equivalent Lotka-Volterra system",
    """The texts follow Bomze, whose system runs faster than the replicator equation by the positive
    factor `1 + p + q`. Divide by it for the replicator's own eigenvalues. No sign changes.""",
)
CONFIDENCE = Finding(
    "remark",
    "The 0.1% of the confidence ellipse belongs to one end of one axis",
    """That is how (D.23) defines it. In the independent model the mass outside the whole ellipse is
    0.48%.""",
)
END_STATES = Finding(
    "remark",
    "Table 4.3 counts where trajectories end",
    """That is how Section 3.1 defines the classes, and how the table is judged here. The criteria
    listed in Section 4.2.1 would leave some systems in no class, such as most with two rest points
    on edges.""",
)
LAST_DIGITS = Finding(
    "remark",
    "Two last digits in Table 4.2",
    """0.1585 is the value at the rounded `eta = 0.89` of Table 4.1, where the other rows use 25/28.
    7.591e-2 is cut off, not rounded.""",
)
QUOTED_EIGHTH = Finding(
    "remark",
    "The quoted 1/8 for random games is the chance of a negative trace",
    """Vessman, Gerlee and Lundh take it from another paper, which we have not checked. For normal
    payoffs it is right under their criterion (30), and the chance of a sink is 1/16.""",
)

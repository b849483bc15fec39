"""What is wrong in the thesis and in Vessman, Gerlee and Lundh, each error stated once.

The claims that suffer from an error name it, and are the evidence for it.
"""

from crossfeed_sym.claims import Finding

SADDLES = Finding(
    "conclusion",
    "The criterion for a stable interior point admits saddles",
    """Table 3.1 of the thesis and Table 1 of Vessman, Gerlee and Lundh ask only for a negative
    trace. Delta_3 > 0 is needed as well; without it, twice as many uniform, independent triplets
    pass. The error did not reach the simulations: Table 4.5 of the thesis and Table 4 of the paper
    match the right criterion. Table 3.2, for three coexisting pairs, is right as printed.""",
)
CYCLE_TEST = Finding(
    "conclusion",
    "The test for a permanent cycle holds in one direction only, which forces the share 1/2",
    """(3.66) of the thesis, which is (42) of Vessman, Gerlee and Lundh, is right if species i + 1
    outcompetes i. Both apply it to the other direction too, where the product must exceed 1. It
    then passes half of all cycles, whatever the law. The test for both directions is a positive
    determinant of the zero-diagonal matrix. One half stands for the uniform law and nearly for the
    tree models, but of exponential, independent cycles 0.70 are permanent.""",
)
EXPONENTIAL_CLASSES = Finding(
    "conclusion",
    "Most exponential triplets end with one species, not two",
    """Section 4.2.1 of the thesis concludes from Table 4.3 that over 90% end on an edge, and that
    more are permanent than end at a corner. The dynamics reproduce the uniform rows of the table,
    and show that exponential triplets behave much like those. The thesis's own Table 4.5 has fewer
    stable points, 2.338e-2 and 8.780e-4, than these rows have interior end states.""",
)
TREE_ROWS = Finding(
    "conclusion",
    "The three-species results for the tree model belong to another model",
    """Both texts define the model by E_ji = r E_j: what a metabolite yields is bounded by its
    producer's uptake. Table 4.2 and the uniform row of Table 4.3 of the thesis fit that. The tree
    rows of its Tables 4.5 to 4.11, and of Tables 4 to 7 of the paper, fit E_ji = r E_i instead, the
    model consumer-tree, in every cell. As defined, the model has over twice as many stable
    triplets. That it has fewer than the independent model, and that more coexisting pairs make
    permanence likelier, holds either way.""",
)

EXCHANGED_DIGITS = Finding(
    "misprint",
    "Table 4.7 has 1.107e-2 for 1.017e-2",
    """Table 4.8 implies 4.836e-3 / 0.4757 = 1.017e-2, which agrees. The slip may be the
    transcription's.""",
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
    """0.1585 is the value at the rounded eta = 0.89 of Table 4.1, where the other rows use 25/28.
    7.591e-2 is cut off, not rounded.""",
)
QUOTED_EIGHTH = Finding(
    "remark",
    "The quoted 1/8 for random games is the chance of a negative trace",
    """Vessman, Gerlee and Lundh take it from another paper, which we have not checked. It is right
    under their criterion (30). The chance of a sink is 1/16.""",
)

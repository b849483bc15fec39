"""Any event by simulation: the last resort, and the check on every exact formula."""

from collections.abc import Callable, Sequence
from functools import reduce
from operator import eq, ge, gt, le, lt, ne
from typing import Any

import numpy as np
import sympy as sp

from crossfeed_sym._core.errors import InputError
from crossfeed_sym._numeric.sampling.batches import run_batches
from crossfeed_sym._probability.question import Question

BATCH = 100_000
SEED = 0
TIE = 1e-13  # Where atoms can tie, sides that agree to this share of their terms are equal.
Test = Callable[[Sequence[Any]], Any]
RELATIONS = {"<": lt, "<=": le, ">": gt, ">=": ge, "==": eq, "!=": ne}


def count_hits(question: Question, samples: int, seed: int) -> tuple[int, int]:
    """In how many draws the event holds, of how many that meet the condition. No symbols."""
    standard = question.standardised()  # So that a far location costs no digits.
    names = sorted(standard.laws, key=str)
    has_atoms = any(law.atoms for law in standard.laws.values())
    event, given = (compiled(c, names, has_atoms) for c in (standard.event, standard.given))

    def work(rng: Any, size: int) -> Any:
        with np.errstate(all="ignore"):
            draws = [standard.laws[name].sample(rng, size) for name in names]
            met = np.broadcast_to(given(draws), size)
            kept = [values[met] for values in draws] if standard.is_conditional else draws
            return np.array([np.broadcast_to(event(kept), met.sum()).sum(), met.sum()])

    tally = run_batches(work, samples, BATCH, seed, label="simulating")
    if tally.interrupted:
        raise KeyboardInterrupt
    return int(tally.total[0]), int(tally.total[1])


def compiled(event: sp.Basic, names: list[sp.Symbol], has_atoms: bool) -> Test:
    if event in (sp.true, sp.false):
        return lambda _: bool(event)
    if isinstance(event, sp.And | sp.Or):
        parts = [compiled(arg, names, has_atoms) for arg in event.args]
        join = np.logical_and if isinstance(event, sp.And) else np.logical_or
        return lambda draws: reduce(join, (part(draws) for part in parts))
    if not event.is_Relational:
        return compiled(event.to_nnf(simplify=False), names, has_atoms)
    terms = terms_of(sp.Add.make_args(event.lhs - event.rhs), names)

    def test(draws: Sequence[Any]) -> Any:
        values = terms(draws)
        gap: Any = sum(values)
        if np.iscomplexobj(gap) or np.isnan(gap).any():
            raise InputError("an inequality has no real value for some draws of its variables")
        if has_atoms:
            gap = np.where(abs(gap) < TIE * sum(map(abs, values)), 0, gap)
        return RELATIONS[event.rel_op](gap, 0)

    return test


def terms_of(terms: tuple[sp.Expr, ...], names: list[sp.Symbol]) -> Test:
    """No text of the user's reaches the generated code: every symbol becomes a dummy."""
    refusal = InputError("an inequality holds a function that cannot be simulated")
    if sp.Tuple(*terms).has(
        sp.Integral, sp.Sum, sp.Derivative, sp.Limit, sp.core.function.AppliedUndef
    ):
        raise refusal
    modules = ["scipy", "numpy"] if sp.Tuple(*terms).atoms(sp.Function) else ["numpy"]

    def evaluate(draws: Sequence[Any]) -> Any:
        try:
            return function(*draws)
        except (NameError, TypeError, ValueError, OverflowError):
            raise refusal from None

    try:
        function = sp.lambdify(names, [term.evalf(17) for term in terms], modules, dummify=True)
    except NotImplementedError:
        raise refusal from None
    return evaluate

"""The probability of a pattern of invasions as the plain integral that defines it.

It is written from the densities and the model's margin alone, for mpmath to take.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import product

import sympy as sp

from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._core.deadline import within
from crossfeed_sym._laws.law import Law, Part
from crossfeed_sym._numeric.by_mpmath.agreement import agreement
from crossfeed_sym._numeric.by_mpmath.formulas import integral
from crossfeed_sym._numeric.quadrature.densities import x

Chance = Callable[[Sequence[sp.Expr]], sp.Expr]  # of the first-order terms
ANTIDERIVATIVE_SECONDS = 5
y, w = sp.symbols("y w", cls=sp.Dummy)


def defining_integral(setting: Setting, eta: sp.Rational) -> sp.Expr:
    """Given the first-order terms, the columns of the payoff matrix are independent."""
    species, patterns = range(setting.species), list(setting.event.patterns(setting.species))
    survival = _survival(setting.second)

    def invades(rare: sp.Expr, resident: sp.Expr, own: sp.Expr) -> sp.Expr:
        start, end = (setting.model.margin(rare, resident, (draw, own), eta) for draw in (0, 1))
        return survival(sp.expand(sp.cancel(start / (start - end))))

    def chance(terms: Sequence[sp.Expr]) -> sp.Expr:
        def column(j: int, pattern: dict[tuple[int, int], bool]) -> sp.Expr:
            def given(own: sp.Expr) -> sp.Expr:
                chances = {i: invades(terms[i], terms[j], own) for i in species if i != j}
                return sp.Mul(*(p if pattern[i, j] else 1 - p for i, p in chances.items()))

            return _mean(setting.second, w, given)

        return sp.Add(*(sp.Mul(*(column(j, pattern) for j in species)) for pattern in patterns))

    return over_first_order(setting, eta, chance)


def over_first_order(setting: Setting, eta: sp.Rational, chance: Chance) -> sp.Expr:
    """The mean of a symmetric chance. Only two species may mix atoms with a density."""
    law, n = setting.first, setting.species
    total = sp.Add(
        *(
            math.prod(weight for _, weight in drawn) * chance([at for at, _ in drawn])
            for drawn in product(law.atoms, repeat=n)
        )
    )
    if not law.parts:
        return total
    for at, weight in law.atoms:
        total += 2 * weight * integral(_density(law, y) * chance([at, y]), (y, *law.support))
    # The chance depends on ratios or on gaps alone, which are taken in order.
    first, *others = steps = sp.symbols(f"u:{n - 1}", cls=sp.Dummy)
    low, high = law.support
    if setting.model.is_tree:
        terms, stretch, last = [1, *steps], y ** (n - 1), 1
        places = [y * term for term in terms]
    else:
        terms, stretch, last = [0, *(eta * u for u in steps)], eta ** (n - 1), (high - low) / eta
        places = [y + term for term in terms]
    joint = integral(sp.Mul(stretch, *(_density(law, at) for at in places)), (y, low, high))
    ranges = [*((u, first, last) for u in others), (first, 0, last)]
    return total + math.factorial(n) * integral(joint * chance(terms), *ranges)


def _density(law: Law, at: sp.Expr) -> sp.Expr:
    return sp.Add(*(_between(part, at, part.density, 0) for part in law.parts))


def _between(part: Part, at: sp.Expr, inside: sp.Expr, below: sp.Expr | int) -> sp.Expr:
    """A formula in x on the range of the part, with a constant below it and zero above."""
    ends = ((below, at <= part.low, part.low), (0, at >= part.high, part.high))
    outside = [(value, where) for value, where, end in ends if end.is_finite]
    return sp.Piecewise(*outside, (inside.xreplace({x: at}), True))


def _mean(law: Law, draw: sp.Symbol, function: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    smooth = (
        integral(density.xreplace({x: draw}) * function(draw), (draw, low, high))
        for density, low, high in law.parts
    )
    return sp.Add(*smooth, *(weight * function(at) for at, weight in law.atoms))


def _survival(law: Law) -> Callable[[sp.Expr], sp.Expr]:
    """The chance that a draw exceeds a threshold."""
    standard = law.standard
    tails = [(part, *_tail(part, standard.survival)) for part in standard.parts]

    def survival(threshold: sp.Expr) -> sp.Expr:
        at = sp.expand((threshold - law.location) / law.scale)
        steps = (sp.Piecewise((weight, place > at), (0, True)) for place, weight in standard.atoms)
        return sp.Add(*(_between(part, at, tail, mass) for part, tail, mass in tails), *steps)

    return survival


@lru_cache(maxsize=256)
def _tail(part: Part, declared: sp.Expr | None) -> tuple[sp.Expr, sp.Expr]:
    """The mass of a part above x, and all of it. A closed form saves one integration of three."""
    t = sp.Dummy("t")
    density, low, high = part
    plain = sp.Integral(density.xreplace({x: t}), (t, x, high))
    if low.is_finite and high.is_finite:
        trials = [low + (high - low) * share / 7 for share in (1, 6)]
    else:
        trials = [
            low + 1 if low.is_finite else sp.Min(high, 0) - 1,
            sp.Min(high, sp.Max(low, 0) + 2),
        ]

    def closed() -> tuple[sp.Expr, sp.Expr] | None:
        try:
            primitive = sp.integrate(density, x) if declared is None else -declared
            ends = sp.limit(primitive, x, low, "+"), sp.limit(primitive, x, high, "-")
        except Exception:  # SymPy gives up with errors of many kinds.
            return None
        tail, mass = ends[1] - primitive, ends[1] - ends[0]
        for at, value in ((low, mass), *((at, tail.subs(x, at)) for at in trials)):
            found = agreement(plain.subs(x, at), value, 12, 1)
            if found is None or found.conflict or found.digits < 6:
                return None
        return tail, mass

    return within(ANTIDERIVATIVE_SECONDS, closed) or (plain, plain.subs(x, low))

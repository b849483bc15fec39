"""Boundaries: expressions at whose zeros a formula may change its form or blow up."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import combinations, islice, product

import sympy as sp

from crossfeed_sym._core.factoring import factor_list, is_small
from crossfeed_sym._numeric.pointwise.compiler import OPERATORS

SWITCHES = (sp.Piecewise, sp.Abs, sp.sign, sp.Heaviside, sp.Min, sp.Max)
STEPS = (sp.floor, sp.ceiling, sp.frac, sp.Mod)
MAX_BRANCHES = 64
MAX_TERMS = 3000  # SymPy multiplies out so many in a few seconds.
# The values of its argument at which a function has a branch point or a pole.
SPECIAL = {
    **dict.fromkeys((sp.Abs, sp.sign, sp.Heaviside, sp.log, sp.acot, sp.acsch, sp.arg), (0,)),
    **dict.fromkeys((sp.coth, sp.csch, sp.Ei, sp.Ci, sp.gamma, sp.loggamma, sp.atan2), (0,)),
    **dict.fromkeys((sp.asin, sp.acos, sp.atanh, sp.acosh, sp.erfinv), (-1, 1)),
    **dict.fromkeys((sp.acoth, sp.asec, sp.acsc, sp.asech), (-1, 0, 1)),
    **dict.fromkeys((sp.elliptic_k, sp.elliptic_e, sp.zeta, sp.li), (1,)),
    sp.LambertW: (0, -1 / sp.E),
}
AT_LAST_ARGUMENT = (sp.besselk, sp.bessely, sp.expint, sp.uppergamma, sp.lowergamma)
POLES = {sp.tan: sp.cos, sp.sec: sp.cos, sp.cot: sp.sin, sp.csc: sp.sin}


@lru_cache(maxsize=4096)
def boundaries(expr: sp.Basic) -> frozenset[sp.Expr]:
    """The boundaries of a formula or a condition, in its free symbols, as irreducible factors."""
    if not expr.free_symbols or expr.is_Atom:
        return frozenset()
    if isinstance(expr, sp.Integral):
        found = boundaries(expr.function)
        for x, *ends in expr.limits:
            found = _after_integrating(found, x, ends)
        return found
    inner = frozenset().union(*map(boundaries, expr.args)) | factors(_own(expr))
    return frozenset(boundary for boundary in inner if boundary.free_symbols <= expr.free_symbols)


def _own(expr: sp.Basic) -> Iterator[sp.Expr]:
    if expr.is_Relational:
        yield expr.lhs - expr.rhs
    elif expr.is_Pow and not (expr.exp.is_Integer and expr.exp > 0):
        yield expr.base
    elif isinstance(expr, sp.Min | sp.Max):
        yield from (a - b for a, b in combinations(expr.args, 2))
    elif isinstance(expr, STEPS):
        count = expr.args[0] / (expr.args[1] if expr.args[1:] else 1)
        yield sp.sin(sp.pi * count)
        # The first steps, which a scan would not reach if they are long.
        yield from (count - sp.floor(count.as_coeff_Add()[0]) - step for step in (-1, 1))
    elif isinstance(expr, AT_LAST_ARGUMENT):
        yield expr.args[1]
    elif isinstance(expr, sp.polylog):
        yield expr.args[1] - 1
    elif expr.func in POLES:
        yield POLES[expr.func](expr.args[0])
    else:
        yield from (expr.args[0] - value for value in SPECIAL.get(expr.func, ()))


def factors(exprs: Iterable[sp.Expr]) -> frozenset[sp.Expr]:
    return frozenset(f for expr in exprs for branch in _branches(expr) for f in _factors(branch))


def _branches(expr: sp.Expr) -> list[sp.Expr]:
    """Every smooth formula that the expression equals somewhere."""
    if not expr.has(*SWITCHES) or isinstance(expr, OPERATORS):
        return [expr]
    if isinstance(expr, sp.sign | sp.Heaviside):
        return [sp.S.One, sp.S.Zero if isinstance(expr, sp.Heaviside) else sp.S.NegativeOne]
    if isinstance(expr, SWITCHES):
        choices = [a.expr if expr.is_Piecewise else a for a in expr.args]
        choices += [-expr.args[0]] if isinstance(expr, sp.Abs) else []
        return [branch for choice in choices for branch in _branches(choice)]
    combined = product(*map(_branches, expr.args))
    return [expr.func(*parts) for parts in islice(combined, MAX_BRANCHES)]


@lru_cache(maxsize=4096)
def _factors(expr: sp.Expr) -> tuple[sp.Expr, ...]:
    if not expr.free_symbols or expr.has(sp.oo, -sp.oo, sp.nan, sp.zoo, sp.I, *OPERATORS):
        return ()
    if expr.is_Mul or expr.is_Pow:
        parts = expr.args if expr.is_Mul else [expr.base]
        return tuple(factor for part in parts for factor in _factors(part))
    if isinstance(expr, sp.exp | sp.cosh | sp.factorial | sp.gamma):
        return ()
    if isinstance(expr, sp.log):
        return _factors(expr.args[0] - 1)
    if not expr.is_Add:
        return (expr,)
    _, parts = factor_list(expr)
    return tuple(
        f
        for part, _ in parts
        for f in ([part] if part.is_Add else _factors(part))
        if f.free_symbols
    )


def as_polynomial(expr: sp.Expr, *symbols: sp.Symbol) -> sp.Poly | None:
    """None too if it is so large that it must be treated as any other function."""
    if not (expr.is_polynomial(*symbols) and is_small(expr, MAX_TERMS)):
        return None
    try:
        return sp.Poly(expr, *symbols)
    except sp.PolynomialError:
        return None


def _after_integrating(
    found: frozenset[sp.Expr], x: sp.Symbol, ends: list[sp.Expr]
) -> frozenset[sp.Expr]:
    """An integral changes form where a boundary meets a limit or another boundary."""
    crossing = [boundary for boundary in found if boundary.has(x)]
    finite = [end for end in ends if not end.is_infinite]
    meetings = [boundary.xreplace({x: end}) for boundary in crossing for end in finite]
    polynomials = [
        p for w in crossing if (p := as_polynomial(w, x)) is not None and p.degree() <= 2
    ]
    meetings += [p.LC() for p in polynomials]
    meetings += [p.nth(1) ** 2 - 4 * p.nth(0) * p.nth(2) for p in polynomials if p.degree() == 2]
    meetings += [_resultant(p, q) for p, q in combinations(polynomials, 2)]
    return found.difference(crossing).union(factors(meetings), *map(boundaries, finite))


def _resultant(p: sp.Poly, q: sp.Poly) -> sp.Expr:
    """Of two polynomials of degree 1 or 2."""
    (a, b, c), (d, e, f) = ([r.nth(n) for n in (2, 1, 0)] for r in (p, q))
    if a == d == 0:
        return b * f - c * e
    return (a * f - c * d) ** 2 - (a * e - b * d) * (b * f - c * e)


@lru_cache(maxsize=1024)
def peaks(expr: sp.Expr, x: sp.Symbol) -> frozenset[sp.Expr]:
    """Boundaries through the places where a narrow peak could hide from a rule that samples."""
    if expr.has(*OPERATORS):
        return frozenset()
    inner = [f.args[0] for f in expr.atoms(sp.exp)]
    inner += [p.base if p.base.has(x) else p.exp for p in expr.atoms(sp.Pow)]
    slopes = [sp.diff(u, x) for part in inner if part.has(x) for u in _branches(part)]
    slopes += [f.args[0] for f in expr.atoms(sp.cosh, sp.sech, sp.tanh, sp.erf, sp.erfc, sp.atan)]
    for term in sp.Add.make_args(expr)[:20]:
        powers = [f.as_base_exp() for f in sp.Mul.make_args(term) if f.has(x)]
        if all(b.is_polynomial(x) and e.is_polynomial(x) for b, e in powers) and any(
            (e.is_number and abs(e) > 20) or e.has(x) for _, e in powers
        ):
            slopes.append(sp.Add(*(sp.diff(e * sp.log(b), x) for b, e in powers)))
    return frozenset(boundary for boundary in factors(slopes) if boundary.has(x))

"""Reducing a difference to zero. A proof is tried only once the numbers have agreed."""

from collections.abc import Iterable
from typing import Any

import sympy as sp
from flint import ctx

from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.factoring import cancels
from crossfeed_sym._numeric.pointwise.breakpoints import SWITCHES, boundaries
from crossfeed_sym._numeric.pointwise.functions import sign
from crossfeed_sym._numeric.pointwise.values import OPERATORS, Point, compiled, scope_of, truth_at
from crossfeed_sym._verification.judge.domain import Domain
from crossfeed_sym._verification.judge.points import Points

MAX_CELLS = 400
INVERSE_HYPERBOLIC = (sp.atanh, sp.acoth, sp.asinh, sp.acosh)
TRIGONOMETRIC = (
    sp.functions.elementary.trigonometric.TrigonometricFunction,
    sp.sinh,
    sp.cosh,
    sp.tanh,
)


def proves(difference: sp.Expr, domain: Domain, seconds: float) -> bool:
    def attempt() -> bool:
        try:
            return _vanishes(difference, domain)
        except Exception:  # SymPy gives up with errors of many kinds, and so there is no proof.
            return False

    return difference == 0 or bool(within(seconds, attempt))


def integrated(integral: sp.Expr, assumptions: Iterable[sp.Basic]) -> sp.Expr:
    """SymPy's closed form, knowing the signs of the symbols."""
    domain = Domain([integral], assumptions)
    found = within(120, lambda: carried_out(domain.own(integral), domain))
    if found is None or found.has(sp.Integral):
        raise UndecidedError(
            "SymPy finds no closed form; give the claim a function that derives it"
        )
    return sp.factor(found) if found.is_rational_function() else found


def carried_out(expr: sp.Expr, domain: Domain) -> sp.Expr:
    signed = _signed(domain)
    back = {new: x for x, new in signed.items()}
    return _done(expr.xreplace(signed)).xreplace(back)


def _done(expr: sp.Expr) -> sp.Expr:
    """Operators are carried out from the inside; polynomials, the common case, directly."""
    if not expr.has(*OPERATORS):
        return expr
    if not isinstance(expr, sp.Integral):
        return expr.doit() if isinstance(expr, OPERATORS) else expr.func(*map(_done, expr.args))
    body = _done(expr.function)
    for x, low, high in expr.limits:
        if body.is_polynomial(x) and not (low.is_infinite or high.is_infinite):
            primitive = sp.Poly(body, x).integrate().as_expr()
            body = sp.expand(primitive.subs(x, high) - primitive.subs(x, low))
        else:
            body = sp.integrate(body, (x, low, high))
    return body


def _signed(domain: Domain) -> dict[sp.Symbol, sp.Symbol]:
    """Symbols that declare what the domain implies about their signs."""
    points = Points(domain, domain.symbols)
    cells = points.every("boundary", 5 * MAX_CELLS) if points.space.is_exact else None
    signed = {}
    for x in domain.symbols:
        signs = {int(sp.sign(cell[x])) for cell in cells} if cells else {-1, 0, 1}
        if (x > 0) in domain.conditions:
            signs = {1}
        word = {(1,): "positive", (-1,): "negative", (0, 1): "nonnegative"}.get(
            tuple(sorted(signs))
        )
        kind = "integer" if x in domain.integers else "real"
        signed[x] = sp.Symbol(x.name, **{kind: True, word or kind: True})
    return signed


def _vanishes(difference: sp.Expr, domain: Domain) -> bool:
    if not difference.has(*OPERATORS, *SWITCHES) and _cancels(difference):
        return True
    difference, signed = carried_out(difference, domain), _signed(domain)
    if difference.has(*OPERATORS) and not difference.has(sp.Piecewise):
        return False
    points = Points(domain, boundaries(difference))
    usable = points.space.is_exact and not domain.integers
    cells = points.every("simple", MAX_CELLS) if usable else None
    if not cells or not points.space.is_exact:
        return _reduces(difference.xreplace(signed))
    forms = {_on_cell(difference, cell) for cell in cells}
    return all(_reduces(form.xreplace(signed)) for form in forms)


def _on_cell(expr: sp.Basic, cell: Point) -> sp.Basic:
    """The formula as it is throughout the cell of this point, where no boundary changes sign."""
    if expr.is_Atom or isinstance(expr, OPERATORS):
        return expr
    if expr.is_Piecewise:
        for value, condition in expr.args:
            if (truth := truth_at(condition, cell)) is not False:
                return _on_cell(value, cell) if truth else expr
        return sp.nan
    parts = [_on_cell(part, cell) for part in expr.args]
    if isinstance(expr, sp.Min | sp.Max):
        best, wanted = parts[0], 1 if isinstance(expr, sp.Max) else -1
        for part in parts[1:]:
            best = part if part != best and _sign(part - best, cell) == wanted else best
        return best
    if isinstance(expr, sp.Abs | sp.sign | sp.Heaviside) and (side := _sign(parts[0], cell)):
        return {sp.Abs: side * parts[0], sp.sign: sp.S(side)}.get(expr.func, sp.S(max(side, 0)))
    if isinstance(expr, sp.atanh | sp.acoth):
        u = parts[0]
        ratio = (1 + u) / (1 - u) if isinstance(expr, sp.atanh) else (u + 1) / (u - 1)
        return _on_cell(sp.log(ratio), cell) / 2 if _sign(ratio, cell) == 1 else expr.func(u)
    is_root = expr.is_Pow and not parts[1].is_Integer
    if (isinstance(expr, sp.log) or is_root) and _sign(parts[0], cell) == 1:
        powers = _positive_factors(parts[0], cell)
        if is_root:
            return sp.Mul(*(base ** (n * parts[1]) for base, n in powers))
        return sp.Add(*(n * _log(base) for base, n in powers))
    return expr.func(*parts)


def _log(base: sp.Expr) -> sp.Expr:
    return base.args[0] if isinstance(base, sp.exp) else sp.log(base)


def _positive_factors(expr: sp.Expr, cell: Point) -> list[tuple[sp.Expr, sp.Expr]]:
    """A positive formula as a product of powers of positive factors, if it splits so."""
    found = []
    for factor in sp.Mul.make_args(sp.factor(expr)):
        base, n = (factor.base, factor.exp) if factor.is_Pow else (factor, sp.S.One)
        if base.is_Rational and n.is_Rational and (n.is_Integer or base > 0):
            found += [(sp.S(p), n * k) for p, k in sp.factorrat(abs(base), limit=10**4).items()]
        elif (side := _sign(base, cell)) and (n.is_Integer or (side > 0 and n.is_Rational)):
            found.append((side * base, n))
        else:
            return [(expr, sp.S.One)]
    return found


def _sign(expr: sp.Expr, cell: Point) -> int | None:
    with ctx.workprec(2000):
        return sign(compiled(expr)(scope_of(cell, 100)))


def _cancels(expr: sp.Expr) -> bool:
    """Multiplying out in SymPy is slower, but it knows that sqrt(x)**2 is x."""
    if cancels(expr):
        return True
    is_related = expr.has(sp.I, sp.exp) or any(not p.exp.is_Integer for p in expr.atoms(sp.Pow))
    return is_related and bool(sp.expand(sp.numer(sp.together(expr))) == 0)


def _reduces(expr: sp.Expr) -> bool:
    if expr.has(sp.nan, sp.zoo, sp.oo, *OPERATORS):
        return False
    if not expr.has(sp.Function, sp.I, sp.NumberSymbol, sp.CRootOf, sp.Max, sp.Min) and all(
        p.exp.is_Integer for p in expr.atoms(sp.Pow)
    ):
        return cancels(expr)  # What FLINT leaves of a rational function, SymPy cannot remove.
    routes: list[Any] = [lambda e: e]
    if expr.has(*TRIGONOMETRIC, *INVERSE_HYPERBOLIC):
        routes.append(
            lambda e: sp.expand(
                e.rewrite(INVERSE_HYPERBOLIC, sp.log).rewrite(TRIGONOMETRIC, sp.exp)
            )
        )
    routes += [lambda e: sp.expand(sp.expand_func(e)), sp.simplify]
    if expr.has(sp.gamma, sp.binomial, sp.factorial, sp.beta, sp.erfc):
        routes.insert(1, lambda e: sp.gammasimp(e.rewrite(sp.gamma).rewrite(sp.erfc, sp.erf)))
    return any(_cancels(route(expr)) for route in routes)

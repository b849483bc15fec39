"""Definite integrals: cut at every kink, pole and peak, and take the pieces one by one."""

from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from typing import Any

import sympy as sp
from flint import acb, arb, ctx, fmpq

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._numeric.pointwise import rules
from crossfeed_sym._numeric.pointwise.breakpoints import boundaries, peaks
from crossfeed_sym._numeric.pointwise.compiler import GOAL, Scope, compiled, key
from crossfeed_sym._numeric.pointwise.functions import Number, middle, tiny
from crossfeed_sym._numeric.pointwise.roots import Root, zeros

NESTED = " nested"  # In a scope, this marks an integral within another.


class Integrand:
    """A formula in x, ready to be integrated for any values of its other symbols."""

    def __init__(self, body: sp.Expr, x: sp.Symbol) -> None:
        self.body, self.x = body, x
        self.constants: dict[str, Any] = {}
        hoisted = self._hoisted(body)
        self.function, self.is_outer = compiled(hoisted), hoisted.has(sp.Integral)
        sizes = [max(abs(n.p), n.q).bit_length() for n in body.atoms(sp.Rational)]
        self.reach = max(sizes, default=0)  # Long numbers can set a scale that small.

    def _hoisted(self, expr: sp.Expr) -> sp.Expr:
        """What is free of x is computed once for the whole integral."""
        if self.x not in expr.free_symbols and not expr.is_Symbol:
            constant = sp.Dummy()
            self.constants[key(constant)] = compiled(expr)
            return constant
        if expr.is_Add or expr.is_Mul:
            parts = [part for part in expr.args if self.x in part.free_symbols]
            free = [part for part in expr.args if part not in parts]
            parts += [expr.func(*free)] if free else []
            return expr.func(*map(self._hoisted, parts), evaluate=False)
        if isinstance(expr, sp.exp | sp.log):
            return expr.func(self._hoisted(expr.args[0]), evaluate=False)
        if expr.is_Pow:
            return sp.Pow(self._hoisted(expr.base), expr.exp, evaluate=False)
        return expr

    @cached_property
    def boundaries(self) -> list[sp.Expr]:
        found = boundaries(self.body) | peaks(self.body, self.x)
        return sorted(
            (boundary for boundary in found if boundary.has(self.x)), key=sp.default_sort_key
        )

    def bound(self, scope: Scope) -> Callable[[Number], Number]:
        inner = scope | {NESTED: True, GOAL: scope[GOAL] + 4}
        inner |= {name: acb(constant(inner)) for name, constant in self.constants.items()}
        name, function = key(self.x), self.function

        def at(x: Number) -> Number:
            inner[name] = x
            return function(inner)

        return at

    def marks(self, scope: Scope, low: Any, high: Any) -> list[Root]:
        """The places strictly between two fractions (None for no end) at which to cut."""
        roots = [
            root
            for boundary in self.boundaries
            for root in zeros(boundary, self.x, scope, low, high)
        ]
        places = sorted(((middle(root()), root) for root in roots), key=lambda pair: pair[0])
        found, last = [], low
        for place, root in places:
            if _is_before(last, place) and _is_before(place, high):
                found.append(root)
                last = place
        return found

    def between(self, scope: Scope, low: Root | None, high: Root | None) -> acb:
        """The integral, where None is an infinite end."""
        a, b = (end and middle(end()) for end in (low, high))
        if a is not None and b is not None and not _is_before(a, b):
            return (
                -self.between(scope, high, low)
                if _is_before(b, a)
                else self._sliver(scope, low, high)
            )
        marks = self.marks(scope, a, b) or ([fmpq] if low is high is None else [])
        pieces = pairwise([low, *marks, high])
        return sum((self._piece(scope, *ends) for ends in pieces), acb(0))

    def _sliver(self, scope: Scope, low: Any, high: Any) -> acb:
        """Ends that this precision cannot tell apart."""
        a, b = low(), high()
        return acb(0) if a == b else acb(b - a) * self.bound(scope)(acb(a).union(acb(b)))

    def _piece(self, scope: Scope, low: Root | None, high: Root | None) -> acb:
        at, goal = self._from_ends(scope, low, high), scope[GOAL]
        if not ((low and high) or self.is_outer or NESTED in scope):
            at = _rescaled(at)
        kind = "finite" if low and high else _tail(at)
        value, piece = None, rules.Piece(at, goal, self.is_outer)
        if kind == "finite":
            value = rules.clenshaw_curtis(piece)
        if value is None:
            piece = rules.Piece(at, goal, self.is_outer)
            levels = 5 if self.is_outer else 8 if NESTED in scope else 10
            value = rules.double_exponential(piece, kind, levels, goal // 2 + self.reach)
        if NESTED in scope:  # Far out in an outer integral, the size of an inner one will do.
            return acb(arb(0, piece.scale * 1000)) if value is None else value
        if value is None or value.rad() > tiny(20) * (piece.scale if piece.scale > 0 else 1):
            raise UndecidedError(rules.DIVERGES)
        return value

    def _from_ends(self, scope: Scope, low: Any, high: Any) -> Callable[[int, arb, int], acb]:
        ready: dict[tuple[int, int], Any] = {}

        def at(end: int, distance: arb, bits: int) -> acb:
            if (wanted := (ctx.prec, bits)) not in ready:
                ends = [acb(place()) for place in (low, high) if place]
                length = ends[1] - ends[0] if ends[1:] else acb(1)
                steps = (length, -length) if low else (-length,)
                ready[wanted] = self.bound(scope | {GOAL: bits}), ends, steps, length
            function, ends, steps, length = ready[wanted]
            place = ends[end] + steps[end] * distance
            # An inner integral must be able to tell its own ends, so it is given an exact place.
            is_exact = self.is_outer and place.rad() < abs(length) * distance * tiny(bits + 4)
            return function(place.mid() if is_exact else place) * length

        return at


def _is_before(a: Any, b: Any) -> bool:
    return a is None or b is None or bool(b - a > (abs(a) + abs(b)) * tiny(ctx.prec - 10))


def _rescaled(at: Callable[[int, arb, int], acb]) -> Callable[[int, arb, int], acb]:
    """A half-line, in units of the distance at which most of the integral lies."""
    units = [arb((1, k)) for k in sorted(range(-402, 403, 6), key=abs)]
    sizes = [(at(0, unit, 32) * unit).abs_lower() for unit in units]
    best = max(range(len(units)), key=lambda i: sizes[i] if sizes[i].is_finite() else arb(0))
    unit = units[best if best < len(units) - 4 else 0]  # If it never falls, no unit helps.
    return lambda end, distance, bits: at(end, distance * unit, bits) * unit


def _tail(at: Callable[[int, arb, int], acb]) -> str:
    near, far, farther = (at(0, arb(x), 32).abs_upper() for x in (0.37, 3700.37, 1e9))
    is_steep = far < near * tiny(100) and farther < near * tiny(100_000)
    return "exponential" if is_steep else "power"

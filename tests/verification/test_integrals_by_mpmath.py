"""Every defining integral of the derivations once more, by mpmath and to 50 digits."""

from functools import cache
from itertools import pairwise

import mpmath as mp
import sympy as sp

from crossfeed_sym._verification.derivation_files import shipped

R = sp.Rational
POINT = {"eta": R(1, 5), "lam": R(2, 3), "s": R(3, 4), "t": R(7, 10), "z": R(1, 3)}


@cache
def rule(kind, size):
    return list(zip(*mp.gauss_quadrature(size, kind), strict=True))


def gauss(f, low, high, size):
    if mp.isinf(low) or mp.isinf(high):
        end, side = (low, 1) if mp.isinf(high) else (high, -1)
        return mp.fsum(w * mp.exp(u) * f(end + side * u) for u, w in rule("laguerre", size))
    half = (high - low) / 2
    return half * mp.fsum(w * f(low + half * (1 + u)) for u, w in rule("legendre", size))


def by_mpmath(integral):
    names = [limit[0] for limit in reversed(integral.limits)]
    body = sp.lambdify(names, integral.function, "mpmath")
    size = 6 if integral.function.is_polynomial(*names) else 48
    boundaries = [r.lhs - r.rhs for r in integral.function.atoms(sp.core.relational.Relational)]
    boundaries += [switch.args[0] for switch in integral.function.atoms(sp.Abs, sp.Heaviside)]
    kinks = {root for boundary in boundaries for root in sp.solve(boundary, names[0])}
    if len(names) == 1:
        _, low, high = integral.limits[0]
        marks = sorted({low, high, *(kink for kink in kinks if low < kink < high)})
        return mp.fsum(mp.quad(body, ends) for ends in pairwise(m._to_mpmath(300) for m in marks))
    limits = [
        sp.lambdify(names[:i], ends, "mpmath")
        for i, (_, *ends) in enumerate(reversed(integral.limits))
    ]

    def inner(*outer):
        if len(outer) == len(names):
            return body(*outer)
        return gauss(lambda v: inner(*outer, v), *map(mp.mpf, limits[len(outer)](*outer)), size)

    return inner()


def test_derived_formulas_equal_their_integrals():
    claims = [claim for chapter in shipped() for claim in chapter.claims if claim.integral]
    assert len(claims) >= 22
    with mp.workdps(70):
        for claim in claims:
            gap = claim.integral() - claim.derived()
            gap = gap.subs({name: POINT.get(name.name, R(2, 5)) for name in gap.free_symbols})
            values = {i: sp.Float(by_mpmath(i), 70) for i in gap.atoms(sp.Integral)}
            assert abs(gap.xreplace(values).evalf(60)) < 1e-52, claim.id

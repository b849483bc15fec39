"""The chance that centred normal variables are all positive, by Sheppard's formula."""

from itertools import combinations

import sympy as sp


def correlation(covariance: sp.Matrix, i: int, j: int) -> sp.Expr:
    a, b = covariance[i, i], covariance[j, j]
    return sp.factor(covariance[i, j] / (a if a == b else sp.sqrt(a * b)))


def orthant(covariance: sp.Matrix) -> sp.Expr:
    """For up to three variables: beyond that there is no closed form."""
    n = covariance.rows
    angles = (sp.asin(correlation(covariance, i, j)) for i, j in combinations(range(n), 2))
    return sp.Rational(1, 2**n) + sp.Add(*(angle / (2 ** (n - 1) * sp.pi) for angle in angles))

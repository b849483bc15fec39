"""Symbols that results share.

They carry no assumptions, so that a user's own ``Symbol("eta")`` is the same symbol.
"""

import sympy as sp

eta = sp.Symbol("eta")

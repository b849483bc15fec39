"""A user's script, for mypy to read against the installed package. It is never run.

Each ignored line must be an error: an ignore that is not needed is reported too.
"""

from fractions import Fraction
from pathlib import Path
from typing import assert_type

import numpy as np

import crossfeed_sym as cf
from crossfeed_sym import derive, derivee, dynamics, multiplayer, verify  # type: ignore[attr-defined]

one = derive("uniform", eta=Fraction(1, 2), validate=True)
assert_type(one.method, str)
assert_type(one.mpmath_digits, int | None)
assert_type(one.to_latex(), str)
assert_type(derive(["uniform", "normal"], eta=[0.1, 0.5])[0].digits, int | None)
assert_type(derive("normal", event="portraits", eta=1)[0].event, str)
assert_type(derive("normal", event="permanent", given=["one-pair"])[0].given, str | None)
assert_type(cf.simulate("uniform", eta=0.5, samples=10**6, workers=2).hits, int | None)
assert_type(cf.probability("X > Y", let={"X": "uniform", "Y": "uniform"}).method, str)
assert_type(cf.ellipse("uniform", eta="25/28").digits, dict[str, int])
assert_type(cf.check("x + x", equals="2*x").digits, int | None)
assert_type(cf.latex("x^2").latex, str)
assert_type(verify("thesis:2.11")[0].mpmath_digits, int | None)
assert_type(verify(Path("mine.py"), workers=2)["mine:1"].id, str)
assert_type(cf.report("all.tex").verdicts, dict[str, int])
assert_type(cf.analyze([[0, 1], [1, 0]]).permanent, bool | None)
assert_type(cf.analyze(np.eye(3)).rest_points[0].support, tuple[int, ...])
assert_type(cf.analyze("0,1; 1,0").species, tuple[str, ...])
assert_type(cf.invade("-2,-1; -1,-2", [1], growth=[1, 1]).outcome, str)
assert_type(cf.mutualism("1/2", rates=(1, 2)).regimes, tuple[str, str])
assert_type(cf.survival(8, "banded", band=3).mean_survivors, float)
assert_type(multiplayer.snowdrift(5, 2, 1).players, int)
assert_type(len(dynamics.state(3)), int)

cf.derivee("uniform")  # type: ignore[attr-defined]
derive("uniform", etaa=1)  # type: ignore[call-overload]
derive("uniform", digits="many")  # type: ignore[call-overload]
print(derivee, one.nonsense)  # type: ignore[attr-defined]
print(derive(["uniform"]).value)  # type: ignore[attr-defined]
print(cf.simulate("uniform", eta=1).nonsense)  # type: ignore[attr-defined]
print(cf.check("x = x").nonsense)  # type: ignore[attr-defined]
cf.survival("eight")  # type: ignore[arg-type]

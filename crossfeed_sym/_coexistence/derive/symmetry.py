"""What holds for every continuous law, so that no integral is needed."""

import sympy as sp

from crossfeed_sym._coexistence.derive.formula import Formula
from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._core.symbols import eta
from crossfeed_sym._laws.answer_text import Step

REMARK = "at eta = 1 only, where it is proved for every continuous law"
ARGUMENT = (
    "Both invade if -eta*Y < Z < eta*X, where X, Y and Z are independent differences of two draws."
    " At eta = 1 the variables -Y, Z and X have one continuous law, so this is one of 3! orders"
    " that are equally likely"
)


def applies(setting: Setting, at: sp.Rational | None) -> bool:
    """Two species at eta = 1, if both orders have one continuous law. It must be standardised."""
    first, second = setting.first.standard, setting.second.standard
    is_asked = at == 1 and setting.event.name == "coexistence" and not setting.model.is_tree
    return is_asked and not first.atoms and first == second


def one_sixth(integral: Formula | None) -> Formula:
    """The value at eta = 1, and at every other eta the integral, if there is one."""
    at_one = (1 / sp.factorial(3), sp.Eq(eta, 1))
    if integral is None:
        return Formula(sp.Piecewise(at_one), lambda: [Step(ARGUMENT)])
    rest = integral.expression
    pieces = rest.args if rest.is_Piecewise else [(rest, True)]
    return Formula(sp.Piecewise(at_one, *pieces), lambda: [*integral.steps(), Step(ARGUMENT)])

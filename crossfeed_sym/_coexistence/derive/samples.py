"""What `derive` says of a law of measured values."""

from collections.abc import Iterator

import sympy as sp

from crossfeed_sym._coexistence.derive.counting import (
    MAX_DISTINCT,
    RESAMPLES,
    counted_value,
    is_countable,
)
from crossfeed_sym._coexistence.derive.formula import Formula
from crossfeed_sym._coexistence.model.setting import Setting
from crossfeed_sym._core.symbols import eta
from crossfeed_sym._laws.answer_text import Step
from crossfeed_sym._laws.law import Law

MAX_FOR_FORMULAS = 5  # Distinct values. The work of the other routes grows as their fourth power.
REMARK = "by counting every draw from the sample; P is a step function of eta"
STEP = Step(
    "For each gap between two first-order values, the pairs of second-order values that let either"
    " species invade are counted. The products of these counts are summed over the gaps"
)


def formula_at(setting: Setting, at: sp.Rational | None) -> Formula | None:
    """P at one eta. As a whole it has too many steps to be written out."""
    if at is None:
        return None
    exact = counted_value(setting, at, 1).exact
    return Formula(sp.Piecewise((exact, sp.Eq(eta, at))), lambda: [STEP])


def is_for_simulation(setting: Setting) -> bool:
    most = MAX_FOR_FORMULAS if setting.species == 2 else 1
    return any(
        law.standard.size and len(law.atoms) > most for law in (setting.first, setting.second)
    )


def sample_notes(setting: Setting) -> Iterator[str]:
    first, second = setting.first, setting.second
    yield from dict.fromkeys([*first.notes, *second.notes])
    if not (samples := [law for law in (first, second) if law.standard.size]):
        return
    yield "P is for draws, with replacement, from the sample."
    if is_countable(setting):
        yield (
            f"The interval is for the population, by a bootstrap of {RESAMPLES} resamples;"
            " it takes the values to be independent."
        )
    elif any(len(law.atoms) > MAX_DISTINCT for law in samples):
        yield f"Past {MAX_DISTINCT} distinct values, P is simulated and has no bootstrap interval."
    else:
        yield "No interval here allows for how the sample strays from its population."
    yield _ties(setting, samples[0])


def _ties(setting: Setting, sample: Law) -> str:
    equal = _chance_of_a_tie(sample)
    text = f"Ties: two draws are equal with chance {float(equal):.3g}; a continuous law has none."
    if sample is setting.first and setting.event.name == "coexistence":
        share = equal * ((1 - _chance_of_a_tie(setting.second)) / 2) ** 2
        amount = f" {float(share):.3g}" if share.is_number else ""
        text += f" Equal first-order terms add{amount} to P at every eta, so it is too high near 0."
    return f"{text} Equal payoffs count as no invasion, which lowers the chance of invading."


def _chance_of_a_tie(law: Law) -> sp.Expr:
    return sp.Add(*(weight**2 for _, weight in law.standard.atoms))

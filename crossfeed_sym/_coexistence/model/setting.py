"""A question about random communities: the laws, the model, the event and the species."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import sympy as sp

from crossfeed_sym._coexistence.model.events import Event, event_named
from crossfeed_sym._coexistence.model.models import Model, model_named
from crossfeed_sym._core.errors import InputError, whole_number
from crossfeed_sym._laws.catalogue import make_law
from crossfeed_sym._laws.law import Law

MAX_SPECIES = 100


@dataclass(frozen=True)
class Setting:
    """`second` is the law of E_ji in the independent model, and of the factor r in the others."""

    first: Law
    second: Law
    model: Model
    event: Event
    species: int
    given: Event | None = None

    def __reduce__(self) -> tuple[object, ...]:
        names = (self.model.name, self.event.name, self.species, self.given and self.given.name)
        return make_setting, (self.first, self.second, *names)

    @property
    def symbols(self) -> frozenset[sp.Symbol]:
        return self.first.symbols | self.second.symbols

    @property
    def is_double_precision(self) -> bool:
        return self.first.is_double_precision or self.second.is_double_precision

    def subs(self, values: Mapping[sp.Symbol, sp.Expr]) -> "Setting":
        changed = replace(self, first=self.first.subs(values), second=self.second.subs(values))
        _check_signs(changed)
        return changed

    def standardised(self) -> "Setting":
        """The same question with no location or scale that it does not depend on.

        It is for computing only: give symbols their values before, not after.
        """
        first, second = self.first, self.second
        if self.model.is_tree:
            return replace(self, first=first.in_units(sp.S.Zero, first.scale))
        unit = second.scale if first.is_constant else first.scale
        return replace(
            self,
            first=first.in_units(first.location, first.scale),
            second=second.in_units(second.location, second.scale if second.is_constant else unit),
        )


def make_setting(
    first: Law,
    second: Law | None,
    model: str,
    event: str,
    species: int | None,
    given: str | None = None,
) -> Setting:
    """The setting with its defaults filled in, if it makes sense."""
    chosen, asked = model_named(model), event_named(event)
    condition = None if given is None else event_named(given)
    count = (asked.species or (condition or asked).species or 3) if species is None else species
    count = whole_number("species", count, 2, MAX_SPECIES)
    if asked.species not in (None, count):
        cure = (
            "; all-pairs takes any number"
            if asked.name.endswith(("pair", "pairs", "coexistence"))
            else ""
        )
        raise InputError(f"{asked.name} is an event of {asked.species} species, not {count}{cure}")
    if condition and condition.species not in (None, count):
        raise InputError(
            f"the condition {condition.name} is an event of {condition.species} species, but"
            f" {asked.name} is asked of {count}; change --event or --species"
        )
    if second is None and first.is_constant and not chosen.is_tree:
        raise InputError("a constant first order needs a law for the second: add --second LAW")
    default = make_law("uniform") if chosen.is_tree else first
    setting = Setting(first, second or default, chosen, asked, count, condition)
    _check_signs(setting)
    return setting


def _check_signs(setting: Setting) -> None:
    if not setting.model.is_tree:
        return
    model = f"the {setting.model.name} model"
    for law, role in ((setting.first, "first-order terms"), (setting.second, "factors")):
        signed = {symbol: sp.Dummy(positive=True) for symbol in law.symbols}
        if law.support[0].xreplace(signed).is_extended_negative:
            raise InputError(
                f"{model} needs positive {role}, but {law.family} takes negative values here;"
                " use truncated(LAW, 0, oo) or the independent model"
            )
    if any(place == 0 for place, _ in setting.first.atoms):
        raise InputError(f"{model} needs positive first-order terms, but this law can be exactly 0")

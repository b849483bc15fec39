"""All that is found in a matrix with parameters: formulas, conditions and regions."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import ClassVar, NamedTuple, TypeVar

import sympy as sp
from sympy.logic.boolalg import Boolean

from crossfeed_sym._core.deadline import within
from crossfeed_sym._core.errors import InputError, UndecidedError
from crossfeed_sym._core.factoring import factor_list
from crossfeed_sym._core.progress import progress
from crossfeed_sym._core.symbols import fresh
from crossfeed_sym._exact.partition import MAX_SYMBOLS, Partition, partition
from crossfeed_sym._exact.signs import Signs, assuming, written_out
from crossfeed_sym._games.algebra import symbolic
from crossfeed_sym._games.algebra.family import Face, Family
from crossfeed_sym._games.algebra.family_permanence import permanent_and_undecided
from crossfeed_sym._games.algebra.portraits import deciding_signs, portrait_of_signs
from crossfeed_sym._games.algebra.rest_points import Portrait, from_one
from crossfeed_sym._games.algebra.system import Support
from crossfeed_sym._games.analyze.parameters import Setting

T = TypeVar("T")
Named = dict[tuple[str, Support], Boolean]
MAX_SPECIES, MAX_PARAMETERS, MAX_TERMS = 6, 24, 5000
MAX_IN_THE_PLANE = 9  # Parameters, of which shifts and changes of unit may leave three.
REGION_SECONDS, FORMULA_SECONDS = 60, 120
UNSIMPLIFIED = "the conditions are exact but not simplified, and no regions are listed, because "


@dataclass(frozen=True)
class ParametricPoint:
    """A rest point as a formula. Eigenvalues that have none are the roots of ``polynomial``."""

    support: tuple[int, ...]
    x: tuple[sp.Expr, ...]
    eigenvalues: tuple[sp.Expr, ...]
    polynomial: sp.Expr | None
    invasion_rates: dict[int, sp.Expr]
    exists_if: Boolean
    sink_if: Boolean
    ess_if: Boolean | None
    # These depend on the parameters.
    stability: ClassVar[None] = None
    tendency: ClassVar[None] = None
    nash: ClassVar[None] = None
    ess: ClassVar[None] = None


@dataclass(frozen=True)
class ParametricContinuum:
    """Rest points for all values of the parameters. The free coordinates are x_1, x_2, ..."""

    support: tuple[int, ...]
    dimension: int
    x: tuple[sp.Expr, ...]


@dataclass(frozen=True)
class Region:
    """Where the verdict, the portrait and the ``sinks`` (by their species) are the same."""

    condition: Boolean
    sample: dict[sp.Symbol, sp.Expr]
    permanent: bool | None
    portrait: Portrait | None
    sinks: tuple[tuple[int, ...], ...]
    _is_thin: bool = field(repr=False)


@dataclass(frozen=True, eq=False)
class Conditions:
    """Every condition is meant within the ``assumptions``."""

    species: tuple[str, ...]
    parameters: tuple[sp.Symbol, ...]
    assumptions: tuple[Boolean, ...]
    permanent_if: Boolean
    undecided_if: Boolean
    rest_points: tuple[ParametricPoint, ...]
    continua: tuple[ParametricContinuum, ...]
    regions: tuple[Region, ...]
    simplified: bool
    notes: tuple[str, ...]
    _cautions: tuple[str, ...]
    _is_game: bool
    _mu: sp.Symbol  # The unknown of a characteristic polynomial.


class _Outcome(NamedTuple):
    permanent: bool | None
    portrait: tuple[int | None, bool] | None
    sinks: tuple[Support, ...]


class _Verdicts(NamedTuple):
    """Conditions by their name and face. At a point they are true or false, and give an outcome."""

    conditions: Named
    outcome: _Outcome | None

    def holds(self, key: tuple[str, Support]) -> bool:
        return bool(self.conditions[key])


def conditions(setting: Setting) -> Conditions:
    reading, count = setting.reading, len(setting.symbols)
    if len(reading.species) > MAX_SPECIES:
        raise InputError(
            f"with parameters, {len(reading.species)} species are past the limit of {MAX_SPECIES}; "
            "choose some with --only, or give the parameters values with --assume"
        )
    if count > MAX_PARAMETERS:
        raise InputError(f"{count} parameters are past the limit of {MAX_PARAMETERS}")
    _refuse_swelling(setting)
    if found := within(FORMULA_SECONDS + REGION_SECONDS, partial(_found, setting)):
        return found
    raise UndecidedError("the formulas are too large; give some parameters values with --assume")


def _refuse_swelling(setting: Setting) -> None:
    """FLINT cannot be interrupted, so high powers are not given to it."""
    for entry in setting.reading.entries:
        powers = [abs(p.exp) for p in entry.atoms(sp.Pow) if p.exp.is_Integer]
        if sp.prod(powers) > MAX_TERMS or max(powers, default=0) > 12 or sp.count_ops(entry) > 200:
            raise InputError(f"the entry {str(entry)[:40]} is too large; name it as one parameter")


def _found(setting: Setting) -> Conditions:
    reading, own = setting.reading, setting.own
    known = assuming(setting.assumptions, setting.symbols)
    family = Family(sp.ImmutableMatrix(reading.matrix), reading.growth, known)
    cells, why = _partition(setting, family)
    if cells is None:
        found = {key: written_out(c) for key, c in _judge(family, known).conditions.items()}
    else:
        keys = next(iter(cells.answers.values())).conditions
        found = {key: cells.where(partial(_Verdicts.holds, key=key)) for key in keys}
    for support, face in family.faces.items() if family.is_game else ():
        # Apart from the regions, which its boundaries would only cut up further.
        alone = cells and _cut(setting, known, face.is_ess, REGION_SECONDS / 6)
        found["ess", support] = alone.where(bool) if alone else written_out(face.is_ess(known))
    found = {key: value.xreplace(own) for key, value in found.items()}
    mu = fresh("mu", setting.symbols)
    faces = [f for s, f in family.faces.items() if found["exists", s] is not sp.false]
    cautions = (*reading.cautions, *[UNSIMPLIFIED + why] * bool(why))
    return Conditions(
        species=reading.species,
        parameters=tuple(sorted((own[x] for x in setting.symbols), key=str)),
        assumptions=_shown(setting),
        permanent_if=found["permanent", ()],
        undecided_if=found["undecided", ()],
        rest_points=tuple(_point(f, found, mu, own) for f in progress(faces, "eigenvalues")),
        continua=_continua(family, own),
        regions=_regions(cells, own) if cells else (),
        simplified=cells is not None,
        notes=(*reading.notes, *cautions[len(reading.cautions) :]),
        _cautions=cautions,
        _is_game=family.is_game,
        _mu=mu,
    )


def _partition(setting: Setting, family: Family) -> tuple[Partition[_Verdicts] | None, str]:
    """The cells, or why there are none."""
    domain, symbols = sp.And(*setting.assumptions), setting.symbols
    formulas = [*setting.reading.entries, *(r.lhs - r.rhs for r in domain.atoms(sp.Rel))]
    why = "the regions are too many; --assume can narrow the parameters"
    if len(symbols) > MAX_SYMBOLS:
        why = f"there are more than {MAX_SYMBOLS} parameters; --assume can give some values"
        if len(family.as_game) > 3 or len(symbols) > MAX_IN_THE_PLANE:
            return None, why
    for formula in formulas:
        polynomials = (
            sp.Poly(b, *symbols) if b.is_polynomial(*symbols) else None
            for b, _ in factor_list(formula)[1]
        )
        if not all(p is not None and (p.domain.is_ZZ or p.domain.is_QQ) for p in polynomials):
            return None, f"{str(formula)[:40]} is no quotient of polynomials over the rationals"
    cells = _cut(setting, family.known, partial(_judge, family), REGION_SECONDS)
    if cells is not None and not cells.cells:
        raise InputError("no values meet all the assumptions and give every entry a value")
    return cells, "" if cells else why


def _cut(
    setting: Setting, known: Signs, judge: Callable[[Signs], T], seconds: float
) -> Partition[T] | None:
    domain = sp.And(*setting.assumptions)
    return within(seconds, partial(partition, setting.symbols, domain, known, judge))


def _judge(family: Family, signs: Signs) -> _Verdicts:
    permanent, undecided = permanent_and_undecided(family, signs)
    found: Named = {("permanent", ()): permanent, ("undecided", ()): undecided}
    for support, face in family.faces.items():
        found["exists", support], found["sink", support] = face.exists(signs), face.is_sink(signs)
    if signs is family.known:
        return _Verdicts(found, None)
    is_triangle = family.is_game and family.size == 3
    portrait = (
        portrait_of_signs(deciding_signs(family.as_game, signs.sign)) if is_triangle else None
    )
    sinks = tuple(support for support in family.faces if found["sink", support])
    return _Verdicts(found, _Outcome(None if undecided else bool(permanent), portrait, sinks))


def _shown(setting: Setting) -> tuple[Boolean, ...]:
    """Without the denominators that cannot vanish anyway."""
    known = assuming([c for c in setting.assumptions if not isinstance(c, sp.Ne)], setting.symbols)
    return tuple(
        c for c in setting.assumptions if not (isinstance(c, sp.Ne) and known.holds(c) is sp.true)
    )


def _point(
    face: Face,
    found: Named,
    mu: sp.Symbol,
    own: dict[sp.Symbol, sp.Symbol],
) -> ParametricPoint:
    roots, rest = face.eigenvalues(mu)
    rates = {i + 1: rate.xreplace(own) for i, rate in face.invasion_rates.items()}
    return ParametricPoint(
        support=from_one(face.support),
        x=tuple(value.xreplace(own) for value in face.x),
        eigenvalues=(*(root.xreplace(own) for root in roots), *rates.values()),
        polynomial=rest.xreplace(own) if rest.has(mu) else None,
        invasion_rates=rates,
        exists_if=found["exists", face.support],
        sink_if=found["sink", face.support],
        ess_if=found.get(("ess", face.support)),
    )


def _continua(family: Family, own: dict[sp.Symbol, sp.Symbol]) -> tuple[ParametricContinuum, ...]:
    """The faces whose equations are singular and consistent, whatever the parameters."""
    x, found = sp.symbols(f"x_1:{family.size + 1}"), []
    known = assuming([share > 0 for share in x], x)
    for support in (s for s, value in family.determinants.items() if value == 0):
        solved = symbolic.rest_point(family.matrix, family.growth, support, x)
        if solved and all(1 in known.possible(solved[0][i]) for i in support):
            free = sum(solved[0][i] == x[i] for i in support)
            state = tuple(value.xreplace(own) for value in solved[0])
            found.append(ParametricContinuum(from_one(support), free, state))
    return tuple(found)


def _regions(cells: Partition[_Verdicts], own: dict[sp.Symbol, sp.Symbol]) -> tuple[Region, ...]:
    """On a line, from left to right. Otherwise the permanent come first, and the thin last."""
    regions = []
    for piece in cells.pieces(lambda verdicts: verdicts.outcome):
        assert piece.answer.outcome is not None
        permanent, portrait, sinks = piece.answer.outcome
        sample = {own[x]: piece.sample[x] for x in sorted(piece.sample, key=str)}
        shown = Portrait(*portrait) if portrait else None
        condition, present = piece.condition.xreplace(own), tuple(map(from_one, sinks))
        regions.append(Region(condition, sample, permanent, shown, present, piece.is_thin))
    if len(cells.symbols) > 1:
        regions.sort(key=lambda r: (r._is_thin, not r.permanent, len(r.sinks), r.sinks))
    return tuple(regions)

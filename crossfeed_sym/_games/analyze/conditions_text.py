"""The analysis of a matrix with parameters in words, led by the condition for permanence."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

import sympy as sp
from sympy.logic.boolalg import Boolean

from crossfeed_sym._formulas.printing.formula import formula_latex, formula_text
from crossfeed_sym._formulas.printing.passages import Paragraph, Passage
from crossfeed_sym._formulas.printing.phrases import Math, Phrase, joined
from crossfeed_sym._games.analyze.conditions import Conditions, ParametricPoint, Region
from crossfeed_sym._games.analyze.text import (
    NUMBERING,
    cautions,
    is_degenerate,
    portrait_words,
    shown_names,
    sources,
    state,
)

LONG = 36  # Characters past which an irrational number is rounded.
SIGNS = {"==": ("=", "="), "!=": ("!=", r"\ne"), "<=": ("<=", r"\le"), ">=": (">=", r"\ge")}
VERDICTS = {True: "permanent", False: "not permanent", None: "permanence undecided"}


def report(found: Conditions) -> list[Passage]:
    names = shown_names(found.species)
    kind = "Replicator game" if found._is_game else "Lotka-Volterra system"
    given = [", with ", _assumed(found.assumptions)] if found.assumptions else []
    heading = [
        f"{kind} of {len(names)} species. Parameters: ",
        joined(list(map(_math, found.parameters))),
    ]
    passages: list[Passage] = [Paragraph(_verdict(found)), *cautions(found._cautions)]
    passages.append(Paragraph([heading, given or ", with any real values", "."]))
    passages += _regions(found, names)
    passages += [_rest_point(point, names, found._mu) for point in found.rest_points]
    if found.continua:
        listed = [state(continuum.x, names, _quotient) for continuum in found.continua]
        passages.append(Paragraph("Continua of rest points, wherever these are positive:", listed))
    return [*passages, *sources(found.notes, found._cautions)]


def _assumed(assumptions: Sequence[Boolean]) -> Phrase:
    """Three or more positive parameters are listed at once."""
    positive = {c: c.lhs for c in assumptions if isinstance(c, sp.Gt) and c.rhs == 0}
    if len(positive) < 3:
        return condition(sp.And(*assumptions))
    rest = [c for c in assumptions if c not in positive]
    listed = joined([_math(x) for x in sorted(positive.values(), key=str)])
    return [listed, " positive", [" and ", condition(sp.And(*rest), is_inner=True)] if rest else []]


def _verdict(found: Conditions) -> Phrase:
    permanent, undecided = found.permanent_if, found.undecided_if
    if undecided is sp.true:
        return "Permanence is undecided for all values of the parameters."
    if undecided is sp.false:
        if permanent in (sp.true, sp.false):
            return f"Permanent for {'all' if permanent else 'no'} values of the parameters."
        return ["Permanent if and only if ", condition(permanent), "."]
    proved = [] if permanent is sp.false else ["Permanent if ", condition(permanent), ". "]
    if not found.simplified and sp.count_ops(undecided) > 30:
        rest = "Otherwise" if proved else "No certificate of permanence was found, so"
        return [proved, rest, " it is not permanent, or undecided: see undecided_if in the JSON."]
    return [
        proved,
        "Permanence is undecided if ",
        condition(undecided),
        ". Otherwise not permanent.",
    ]


def _regions(found: Conditions, names: Sequence[str]) -> Iterator[Paragraph]:
    regions = found.regions
    if len(found.parameters) == 1 and (values := _portrait_changes(regions)):
        (x,) = found.parameters
        places = joined([_relation(sp.Eq(x, value, evaluate=False)) for value in values])
        yield Paragraph(["The portrait changes at ", places, "."])
    if len(found.parameters) == 1 or all(region._is_thin for region in regions):
        groups = {"Regions": regions}
    else:
        groups = {
            "Regions": tuple(region for region in regions if not region._is_thin),
            "On their boundaries": tuple(region for region in regions if region._is_thin),
        }
    for title, group in groups.items():
        if group:
            items = [[condition(r.condition), ": ", outcome(r, names), "."] for r in group]
            yield Paragraph(f"{title} ({len(group)}):", items)
    if any(is_degenerate(region.portrait) for region in regions):
        yield Paragraph(NUMBERING)


def ends(region: Region) -> list[sp.Expr]:
    """Of a region of one parameter, but for those of the assumptions."""
    sides = {side for relation in region.condition.atoms(sp.Rel) for side in relation.args}
    return sorted((side for side in sides if side.is_number), key=lambda side: side.evalf(30))


def _portrait_changes(regions: Sequence[Region]) -> list[sp.Expr]:
    changes = (ends(a)[-1] for a, b in pairwise(regions) if a.portrait != b.portrait)
    return list(dict.fromkeys(changes))


def outcome(region: Region, names: Sequence[str]) -> str:
    sinks = [" + ".join(names[i - 1] for i in sink) or "no species" for sink in region.sinks]
    portrait = f"; portrait {portrait_words(region.portrait)}" if region.portrait else ""
    ending = f"sink{'s' * (len(sinks) > 1)}: {', '.join(sinks)}" if sinks else "no sink"
    return f"{VERDICTS[region.permanent]}{portrait}; {ending}"


def _rest_point(point: ParametricPoint, names: Sequence[str], mu: sp.Symbol) -> Paragraph:
    values: list[Phrase] = list(map(_quotient, point.eigenvalues))
    if point.polynomial is not None:
        values.append(["the roots ", _math(mu), " of ", _math(point.polynomial)])
    items: list[Phrase] = [["eigenvalues: ", joined(values)]]
    claims = {"exists": point.exists_if, "a sink": point.sink_if, "an ESS": point.ess_if}
    for claim, holds in claims.items():
        if holds in (sp.true, sp.false):
            items.append(f"{'always' if holds else 'never'} {claim}")
        elif holds is not None:
            items.append([f"{claim} if ", condition(holds)])
    return Paragraph(["Rest point ", state(point.x, names, _quotient), ":"], items)


def condition(holds: Boolean, is_inner: bool = False) -> Phrase:
    """In words and relations, between which a line may end."""
    if holds is sp.true:
        return "everywhere"
    if holds.is_Relational:
        return _relation(holds)
    parts = sorted(holds.args, key=lambda part: (sp.count_ops(part), str(part)))
    if isinstance(holds, sp.And):
        return joined(_chained(parts), " and ")
    is_nested = any(isinstance(part, sp.And) for part in parts)
    words = joined([condition(part) for part in parts], ", or " if is_nested else " or ")
    return ["(", words, ")"] if is_inner else words


def _chained(parts: list[Boolean]) -> list[Phrase]:
    """Two bounds on one formula are written as one."""
    phrases: list[Phrase] = []
    while parts:
        part = parts.pop(0)
        pairs = ((low, high) for other in parts for low, high in ((part, other), (other, part)))
        bounds = (pair for pair in pairs if all(hasattr(side, "gts") for side in pair))
        pair = next((p for p in bounds if p[0].gts == p[1].lts and not p[0].gts.is_number), None)
        if pair is None:
            phrases.append(condition(part, is_inner=True))
            continue
        parts = [other for other in parts if other not in pair]
        low, high = ("<=" if "=" in side.rel_op else "<" for side in pair)
        phrases.append(_run(pair[0].lts, low, pair[0].gts, high, pair[1].gts))
    return phrases


def _relation(relation: sp.Rel) -> Math:
    return _run(relation.lhs, relation.rel_op, relation.rhs)


def _run(*parts: sp.Expr | str) -> Math:
    each = [Math(*SIGNS.get(p, (p, p))) if isinstance(p, str) else _math(p) for p in parts]
    return Math(" ".join(part.text for part in each), " ".join(part.latex for part in each))


def _math(expr: sp.Expr) -> Math:
    is_irrational = expr.is_number and expr.is_real and not expr.is_Rational
    if is_irrational and (expr.has(sp.CRootOf) or len(str(expr)) > LONG):
        digits = formula_text(expr.evalf(7)), formula_latex(expr.evalf(7))
        return Math(f"{digits[0]}...", digits[1] + r"\ldots")
    # Here e and I are always parameters, and need no mark.
    return Math(re.sub(r"Symbol\('(\w+)'\)", r"\1", formula_text(expr)), formula_latex(expr))


def _quotient(expr: sp.Expr) -> Math:
    """A short formula over one denominator, as (C - V)/2."""
    if sp.count_ops(expr) >= 25:
        return _math(expr)
    factors = list(sp.Mul.make_args(sp.together(expr)))
    for k, (base, n) in reversed(list(enumerate(f.as_base_exp() for f in factors))):
        is_difference = base.is_Add and any(term.could_extract_minus_sign() for term in base.args)
        if factors[0].is_negative and is_difference and abs(n) == 1:  # (1 - a), not -(a - 1).
            factors[0], factors[k] = -factors[0], (-base) ** n
    return _math(sp.Mul(*(f for f in factors if f != 1), evaluate=False))

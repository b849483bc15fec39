"""The theorems that can settle an invasion, each with its hypotheses checked exactly.

Numbered ones are those of Cressman, Koller, Garay and Garay (2019). A hypothesis is True, False,
or None if it could not be shown. Statements count species from 1.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from crossfeed_sym._games.algebra.permanence import permanence
from crossfeed_sym._games.algebra.persistence import Step, attracts_face, is_stable_in_face
from crossfeed_sym._games.algebra.system import Point, System
from crossfeed_sym._games.algebra.weights import diagonal_weights
from crossfeed_sym._games.invade.invasion import Invasion

Hypotheses = dict[str, bool | None]
STABLE = "the resident equilibrium is stable without the mutants"
BOUNDED = "all orbits are bounded"


@dataclass(frozen=True)
class Theorem:
    """If all hypotheses hold, ``end`` has the survivors, and is the limit if ``converges``."""

    name: str
    hypotheses: Hypotheses
    end: Point | None
    converges: bool = True
    is_global: bool = True
    weights: tuple[int, ...] | None = None
    steps: Sequence[Step] = ()

    @property
    def applies(self) -> bool:
        return all(self.hypotheses.values())


def theorems(case: Invasion) -> Iterator[Theorem]:
    """Those made for these numbers of residents and mutants, the paper's before general ones."""
    shape = len(case.residents), len(case.mutants)
    yield _resistance(case)
    if shape == (1, 1):
        yield _one_species(case)
    if shape[1] == 1:
        yield Theorem("Theorem 1", _invasion_conditions(case), None)
    if shape == (2, 1):
        yield Theorem(
            "Theorem 2", _competition(case.system) | _invasion_conditions(case), case.after
        )
    if shape == (2, 2):
        pairings = [_either_order(case, *pair) for pair in (case.residents, case.residents[::-1])]
        yield next((theorem for theorem in pairings if theorem.applies), pairings[0])
    if shape[1] in (1, shape[0]):
        yield _dominance(case)
    yield _volterra(case)
    yield _averages(case)
    if interior := case.without():
        verdict = permanence(case.system).permanent
        hypotheses = {"the whole system is permanent, as analyze shows": verdict}
        yield Theorem("Permanence", hypotheses, interior, bool(verdict and attracts_face(interior)))


def _resistance(case: Invasion) -> Theorem:
    """A rare mutant dies out. On any attractor of the residents, means are those of the point."""
    point, rates = case.before, case.before.invasion_rates
    stable = is_stable_in_face(point)
    ties = [i for i, rate in rates.items() if rate == 0]
    hypotheses: Hypotheses = {STABLE: stable}
    if not stable and not ties and point.saturated:
        hypotheses = {
            "the residents are permanent": permanence(case.system, point.support).permanent
        }
    if stable and len(ties) == 1:
        hypotheses["no mutant has a positive invasion rate"] = point.saturated
        second = f"the rate of {_named(ties)} is zero, and negative at second order"
        hypotheses[second] = case.second_order(ties[0]) < 0
    else:
        hypotheses["every mutant has a negative invasion rate"] = max(rates.values()) < 0
    return Theorem("Local stability", hypotheses, point, converges=stable, is_global=False)


def _one_species(case: Invasion) -> Theorem:
    after, (resident,), (mutant,) = case.after, case.residents, case.mutants
    hypotheses = _both_stable(case)
    if after:
        forth, back = case.before.rates[mutant], after.rates[resident]
        words = "the mutant's rate is at least 0, the resident's at most 0, and not both are 0"
        hypotheses[words] = forth >= 0 >= back and forth != back
    return Theorem("Section 2", hypotheses, after)


def _both_stable(case: Invasion) -> Hypotheses:
    after = case.after is not None and is_stable_in_face(case.after)
    return {
        STABLE: is_stable_in_face(case.before),
        "the mutant equilibrium exists, and is stable on its face": after,
    }


def _invasion_conditions(case: Invasion) -> Hypotheses:
    after = case.after
    resists = after is not None and max(after.invasion_rates.values()) < 0
    return _both_stable(case) | {
        "the mutant's invasion rate is positive": case.before.rates[case.mutants[0]] > 0,
        "the rate of the resident that it replaces is negative": resists,
    }


def _competition(system: System) -> Hypotheses:
    competes = min(system.growth or [0]) > 0 and max(map(max, system.matrix)) < 0
    return {"all growth rates are positive, and all interactions negative": competes}


def _either_order(case: Invasion, first: int, second: int) -> Theorem:
    """Conditions (16). Between competitors, a stable pair attracts all of its face."""
    hypotheses, (one, two) = _competition(case.system), case.mutants
    for absent in ((one, two), (first, two), (second, one), (first, second)):
        point = case.without(*absent)
        pair = _named(i for i in case.everyone if i not in absent)
        verbs = [f"{i + 1} {'invades' if i in case.mutants else 'declines'}" for i in absent]
        hypotheses[f"{pair} have a stable equilibrium, where {' and '.join(verbs)}"] = (
            point is not None
            and is_stable_in_face(point)
            and all(point.rates[i] > 0 if i in case.mutants else point.rates[i] < 0 for i in absent)
        )
    return Theorem("Theorem 4", hypotheses, case.after)


def _dominance(case: Invasion) -> Theorem:
    """Theorem 3, which footnote 13 extends to a mutant in every species."""
    after = case.after
    fitter = all(any(_is_fitter(case.system, m, i) for m in case.mutants) for i in case.replaced)
    # The paper leaves the last hypothesis to the reader; here the elimination shows it.
    kept = after is not None and case.target is after and bool(case.steps)
    hypotheses = {
        "each resident that is replaced is always less fit than a mutant": fitter,
        "the mutant equilibrium attracts all of its face": attracts_face(after) if after else False,
        BOUNDED: case.is_bounded,
        "no interior orbit tends to the rim of that face": kept or None,
    }
    return Theorem("Theorem 3", hypotheses, after, steps=case.steps or ())


def _is_fitter(system: System, mutant: int, resident: int) -> bool:
    """Inequality (11), wherever either of the two is present."""
    a, r = system.matrix, system.growth or ()
    gains = [m - own for m, own in zip(a[mutant], a[resident], strict=True)]
    lead = r[mutant] - r[resident]
    return bool(min(lead, *gains) >= 0 and lead + min(gains[mutant], gains[resident]) > 0)


def _volterra(case: Invasion) -> Theorem:
    """Exactly one rest point resists invasion, and Volterra's function leads all orbits to it."""
    weights = diagonal_weights(case.system, case.everyone)
    words = "for some positive diagonal D, the symmetric part of DA is negative definite"
    end = case.target if weights else None
    return Theorem("Volterra-Lyapunov", {words: True if weights else None}, end, weights=weights)


def _averages(case: Invasion) -> Theorem:
    target, steps = case.target, case.steps
    hypotheses = {
        BOUNDED: case.is_bounded,
        "exactly one isolated rest point resists invasion": target is not None,
        "mean growth rates show, in turn, that just its species persist": True if steps else None,
    }
    converges = bool(steps and target and attracts_face(target))
    return Theorem("Time averages", hypotheses, target, converges, steps=steps or ())


def _named(species: Iterable[int]) -> str:
    return " and ".join(str(i + 1) for i in species)

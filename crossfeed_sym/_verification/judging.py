"""Judging many claims, on every core."""

import io
import pickle
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, suppress
from functools import cached_property, partial
from pathlib import Path
from types import ModuleType
from typing import Any

import sympy as sp

from crossfeed_sym._core.errors import UndecidedError
from crossfeed_sym._core.progress import progress
from crossfeed_sym._core.sharing import shared
from crossfeed_sym._verification.derivation_files import Target, blaming, select
from crossfeed_sym._verification.judge.judge import judge
from crossfeed_sym._verification.judge.record import Chapter, Claim, Judged, Judgement
from crossfeed_sym._verification.validation import validated

# Unpickling would evaluate these anew, and so change how they are printed.
EVALUATING = (sp.Add, sp.Mul, sp.Pow, sp.Function, sp.Rel, sp.Min, sp.Max)


def judged(chapter: Chapter, claim: Claim, digits: int) -> Judged:
    with blaming(chapter.file, claim.id):
        printed, assumptions = claim.printed(), claim.assumptions()
        try:
            derived = claim.derived()
        except UndecidedError as error:
            return Judged(claim, Judgement("undecided", str(error)), printed, None, assumptions)
        return Judged(claim, judge(claim, digits), printed, derived, assumptions)


class Selection:
    """The claims that some targets name. A spawned worker loads them again for itself."""

    def __init__(self, targets: Sequence[Target | Sequence[Target]], digits: int) -> None:
        self.targets, self.digits = targets, digits

    def __reduce__(self) -> tuple[Any, ...]:
        return Selection, (self.targets, self.digits)

    @cached_property
    def chapters(self) -> list[Chapter]:
        return select(self.targets)

    @cached_property
    def claims(self) -> list[tuple[Chapter, Claim]]:
        return [(chapter, claim) for chapter in self.chapters for claim in chapter.claims]

    def results(self, workers: int | None) -> Iterator[tuple[int, Judged]]:
        """Each claim's place and its result, as they are finished."""
        files = [chapter.file for chapter, _ in self.claims]
        kin = _kin(dict.fromkeys(files))
        with closing(shared(self._packed, [(kin[f], f) for f in files], workers)) as outcomes:
            for place, packed in progress(outcomes, "verifying", len(files)):
                yield place, self._unpacked(place, packed) or self._judged(place)

    def _judged(self, place: int) -> Judged:
        return validated(judged(*self.claims[place], self.digits), self.digits)

    def _packed(self, place: int) -> bytes:
        """All but the claim, whose functions cannot travel; nothing if a user's value cannot."""
        found, stream = self._judged(place), io.BytesIO()
        with suppress(Exception):
            _Pickler(stream).dump(vars(found) | {"claim": found.claim.id})
            return stream.getvalue()
        return b""

    def _unpacked(self, place: int, packed: bytes | None) -> Judged | None:
        claim = self.claims[place][1]
        with suppress(Exception):
            if packed and (found := pickle.loads(packed))["claim"] == claim.id:
                return Judged(**found | {"claim": claim})
        return None


def _kin(files: Iterable[Path]) -> dict[Path, Path]:
    """For each file, one that stands for all with which it shares cached work, however remotely."""
    loaded = {getattr(m, "__file__", None): m for n, m in sys.modules.copy().items() if _is_own(n)}
    families: list[tuple[set[str], list[Path]]] = []
    for file in files:
        caches, members = _caches(loaded.get(str(file))), [file]
        for family in [family for family in families if family[0] & caches]:
            families.remove(family)
            caches, members = caches | family[0], family[1] + members
        families.append((caches, members))
    return {file: members[0] for _, members in families for file in members}


def _caches(module: ModuleType | None) -> set[str]:
    """The derivation modules with cached functions, among itself and those it imports from."""
    values = [module, *vars(module).values()] if module else []
    values += [value.func for value in values if isinstance(value, partial)]
    names = {
        v.__name__ if isinstance(v, ModuleType) else getattr(v, "__module__", "") for v in values
    }
    return {
        name
        for name in filter(_is_own, names & sys.modules.keys())
        if any(hasattr(value, "cache_info") for value in vars(sys.modules[name]).values())
    }


def _is_own(name: str) -> bool:
    return name.startswith("crossfeed_derivation")


class _Pickler(pickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, EVALUATING):
            return _as_it_was, (type(value), value.args)
        return NotImplemented


def _as_it_was(kind: type, parts: tuple[sp.Basic, ...]) -> sp.Basic:
    return kind(*parts, evaluate=False)

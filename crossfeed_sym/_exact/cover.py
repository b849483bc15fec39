"""A short condition that picks some patterns of signs from all those that occur."""

from collections.abc import Sequence
from functools import cache, reduce
from itertools import combinations, starmap
from operator import and_, itemgetter

Term = dict[int, frozenset[int]]  # The signs that some of the polynomials may have.
EXHAUSTIVE = 3  # Up to so many polynomials in a term, the cheapest choice is searched for.


class Cover:
    """Sets of patterns are bit masks. Patterns that never occur may be counted either way."""

    def __init__(self, patterns: Sequence[Sequence[int]], costs: Sequence[int]) -> None:
        self.patterns, self.costs = patterns, costs
        self.everything = (1 << len(patterns)) - 1
        self.masks = [dict.fromkeys((-1, 0, 1), 0) for _ in costs]
        for n, pattern in enumerate(patterns):
            for masks, sign in zip(self.masks, pattern, strict=True):
                masks[sign] |= 1 << n
        self._with_signs = cache(lambda k, signs: sum(self.masks[k][sign] for sign in signs))

    def terms(self, chosen: Sequence[int]) -> list[Term]:
        """Conjunctions whose union is exactly the chosen patterns."""
        outside = self.everything - sum(1 << n for n in chosen)
        if not chosen or not outside:
            return [{}] * bool(chosen)
        covers, most = [], max(self.costs)
        while usable := [k for k, cost in enumerate(self.costs) if cost <= most]:
            seen = list(map(itemgetter(*usable), self.patterns))
            inside = {seen[n] for n in chosen}
            if sum(signs in inside for signs in seen) > len(chosen):
                break
            covers.append(self._greedy(chosen, outside, usable))
            most = 2 * max(self.costs[k] for k in usable) // 3  # Simpler terms may be better.
        return min(covers, key=lambda terms: sum(2 + self._cost(term) for term in terms))

    def _greedy(self, chosen: Sequence[int], outside: int, usable: list[int]) -> list[Term]:
        left, terms = sorted(chosen, key=lambda n: self.patterns[n].count(0)), []
        while left:
            terms.append(self._pruned(self._grown(left, chosen, outside, usable), outside))
            covered = self._mask(terms[-1])
            left = [n for n in left if not covered >> n & 1]
        for term in sorted(terms, key=self._cost, reverse=True):
            others = reduce(int.__or__, (self._mask(t) for t in terms if t is not term), 0)
            if not self._mask(term) & ~others:
                terms = [t for t in terms if t is not term]
        return terms

    def _mask(self, term: Term) -> int:
        return reduce(and_, starmap(self._with_signs, term.items()), self.everything)

    def _cost(self, term: Term) -> int:
        return sum(self.costs[k] for k in term)

    def _grown(
        self, left: list[int], chosen: Sequence[int], outside: int, usable: list[int]
    ) -> Term:
        """From the first pattern that is left, take in its neighbours while none outside enters."""
        seed = self.patterns[left[0]]

        def distance(n: int) -> int:
            return sum(abs(s - t) for s, t in zip(seed, self.patterns[n], strict=True))

        term = {k: frozenset([seed[k]]) for k in usable}
        covered = self._mask(term)
        for n in [*sorted(left, key=distance), *chosen]:
            if not covered >> n & 1:
                wider = {k: signs | {self.patterns[n][k]} for k, signs in term.items()}
                if not (mask := self._mask(wider)) & outside:
                    term, covered = wider, mask
        return term

    def _pruned(self, term: Term, outside: int) -> Term:
        """The fewest and cheapest of its parts that still keep out all the rest."""
        leaks = {k: self._mask({k: s}) & outside for k, s in term.items()}
        kept = [k for k in term if leaks[k] != outside]

        def is_tight(parts: Sequence[int]) -> bool:
            return not reduce(and_, (leaks[k] for k in parts), outside)

        choices = (c for size in range(EXHAUSTIVE + 1) for c in combinations(kept, size))
        if found := [{k: term[k] for k in choice} for choice in choices if is_tight(choice)]:
            return min(found, key=self._cost)
        for k in sorted(kept, key=self.costs.__getitem__, reverse=True):
            if is_tight(rest := [j for j in kept if j != k]):
                kept = rest
        return {k: term[k] for k in kept}

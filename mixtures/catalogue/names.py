"""Turns what a person typed into one component, or into a list of candidates."""

import difflib
from collections import defaultdict

from mixtures.errors import quoted
from mixtures.models import Component, Synonym
from mixtures.models.components import name_key

CANDIDATES = 6
LONGEST_NAME = 200


class UnknownName(LookupError):
    def __init__(self, problem: str, candidates: list[str]) -> None:
        self.candidates = candidates
        advice = f"Did you mean {' or '.join(candidates)}?" if candidates else "Try its CAS number."
        super().__init__(f"{problem} {advice}")


class NameIndex:
    def __init__(self) -> None:
        self.names: dict[int, str] = {}
        self._exact: dict[str, set[int]] = defaultdict(set)
        self._loose: dict[str, set[int]] = defaultdict(set)
        components = list(Component.objects.values_list("pk", "name", "cas", "formula"))
        for pk, name, _, formula in components:
            self.names[pk] = name
            if formula:
                self._loose[name_key(formula)].add(pk)
        for pk, name, exact in Synonym.objects.values_list("component_id", "name", "exact"):
            if pk in self.names:
                (self._exact if exact else self._loose)[name_key(name)].add(pk)
        # A component's own name and number win over another's synonym.
        for pk, name, cas, _ in components:
            self._exact.update({name_key(text): {pk} for text in (name, cas) if text})

    def find(self, text: str) -> int:
        key = name_key(text[:LONGEST_NAME])
        matches = self._exact.get(key, set())
        if len(matches) == 1:
            return next(iter(matches))
        if matches:
            raise UnknownName(f"{quoted(text)} is ambiguous.", sorted(self.names[pk] for pk in matches))
        candidates = [self.names[pk] for pk in self._nearest(key)]
        if key in self._loose:
            raise UnknownName(
                f"{quoted(text)} is ambiguous: it does not name one liquid for certain.", candidates
            )
        raise UnknownName(f"No component is called {quoted(text)}.", candidates)

    def find_with_formula(self, text: str, formula: str) -> int | None:
        """With the formula to confirm it, a name that is otherwise only a suggestion is enough."""
        key = name_key(text[:LONGEST_NAME])
        matches = self._exact.get(key) or self._loose.get(key, set()) & self._loose.get(
            name_key(formula), set()
        )
        return next(iter(matches)) if len(matches) == 1 and key != name_key(formula) else None

    def search(self, text: str) -> list[int]:
        """Components with the text in one of their names, best match first."""
        key = name_key(text[:LONGEST_NAME])
        ranks: dict[int, tuple[int, int]] = {}
        for penalty, table in ((0, self._exact), (1, self._loose)):
            for known, components in table.items():
                if key in known:
                    place = penalty if key == known else 2 + 2 * penalty + (not known.startswith(key))
                    for pk in components:
                        rank = (place, len(self.names[pk]))
                        ranks[pk] = min(rank, ranks.get(pk, rank))
        return sorted(ranks, key=lambda pk: (ranks[pk], self.names[pk]))

    def _nearest(self, key: str) -> list[int]:
        found = sorted(self._loose.get(key, ()))
        if len(key) > 3:
            found += self.search(key)[:4]
        if len(found) < 2:
            for close in difflib.get_close_matches(key, self._exact, n=4, cutoff=0.72):
                found += sorted(self._exact[close])
        return list(dict.fromkeys(found))[:CANDIDATES]

"""Turns what a person typed into one component, or into a list of candidates."""

import difflib
import re
from collections import Counter, defaultdict
from functools import cached_property

from mixtures.errors import quoted
from mixtures.models import Component, Synonym
from mixtures.models.components import is_cas, name_key

from .isomers import SKELETON, Candidate
from .structures import systematic

CANDIDATES = 6
LONGEST_NAME = 200


_FORMULA = re.compile(r"(?:[A-Z][a-z]?\d*)*(?:[A-Z][a-z]?\d+)(?:[A-Z][a-z]?\d*)*")
_NUMBER = re.compile(r"\d+-\d+-\d")


class UnknownName(LookupError):
    def __init__(
        self, problem: str, candidates: list[str], otherwise: str = "Give its CAS number or its SMILES."
    ) -> None:
        self.candidates = candidates
        advice = f"Did you mean {' or '.join(candidates)}?" if candidates else otherwise
        super().__init__(f"{problem} {advice}".strip())


class NameIndex:
    def __init__(self) -> None:
        self.names: dict[int, str] = {}
        self._exact: dict[str, set[int]] = defaultdict(set)
        self._loose: dict[str, set[int]] = defaultdict(set)
        components = list(Component.objects.values_list("pk", "name", "cas", "formula"))
        self.formulas: dict[str, list[str]] = defaultdict(list)
        self._formula = {pk: formula for pk, _, _, formula in components}
        self.by_cas = {cas: pk for pk, _, cas, _ in components if cas}
        for pk, name, _, formula in components:
            self.names[pk] = name
            if formula:
                self.formulas[formula].append(name)
                self._loose[name_key(formula)].add(pk)
        for pk, name, exact in Synonym.objects.values_list("component_id", "name", "exact"):
            if pk in self.names:
                (self._exact if exact else self._loose)[name_key(name)].add(pk)
        # A component's own name and number win over another's synonym.
        for pk, name, cas, _ in components:
            self._exact.update({name_key(text): {pk} for text in (name, cas, cas.replace("-", "")) if text})

    @cached_property
    def _skeletons(self) -> dict[str, list[Candidate]]:
        found = defaultdict(list)
        rows = Component.objects.exclude(inchikey="").order_by("pk")
        for row in rows.values_list("name", "inchikey", "smiles", "cas", "pk"):
            found[row[1][SKELETON]].append(Candidate(*row))
        return found

    def with_skeleton(self, inchikey: str) -> list[Candidate]:
        """The components whose atoms are joined as this InChIKey says."""
        return self._skeletons.get(inchikey[SKELETON], [])

    def owners(self, text: str) -> set[int]:
        """Gives the components that have this text as a name or a CAS number, or else as their formula."""
        with_formula = {pk for pk, formula in self._formula.items() if formula == text}
        return self._exact.get(name_key(text), with_formula)

    def find(self, text: str) -> int:
        if (pk := self.exact(text)) is None:
            raise self.refusal(text)
        return pk

    def exact(self, text: str) -> int | None:
        matches = self._exact.get(name_key(text[:LONGEST_NAME]), set())
        if len(matches) > 1:
            raise UnknownName(f"{quoted(text)} is ambiguous.", sorted(self.names[pk] for pk in matches))
        return next(iter(matches), None)

    def is_ambiguous(self, text: str) -> bool:
        """A name that several components go by, such as xylene."""
        return len(self._loose.get(name_key(text[:LONGEST_NAME]), ())) > 1 and text not in self.formulas

    def refusal(self, text: str) -> UnknownName:
        """With only such suggestions as could be meant."""
        key, text = name_key(text[:LONGEST_NAME]), text[:LONGEST_NAME].strip()
        if _NUMBER.fullmatch(text):
            problem = "is not one that Mixflux knows" if is_cas(text) else "has a wrong check digit or form"
            return UnknownName(f"The CAS number {quoted(text)} {problem}.", [], "Give the substance's SMILES.")
        if text in self.formulas or _FORMULA.fullmatch(text):
            problem = f"{quoted(text)} is ambiguous: a formula does not say how the atoms are joined."
            return UnknownName(
                problem, self.formulas.get(text, [])[: 2 * CANDIDATES], "Give its name or its SMILES."
            )
        candidates = [self.names[pk] for pk in self._nearest(key)]
        if key in self._loose:
            return UnknownName(
                f"{quoted(text)} is ambiguous: it does not name one substance for certain.", candidates
            )
        candidates = list(dict.fromkeys(systematic.near(text.lower()) + candidates))
        return UnknownName(
            f"No component is called {quoted(text)}.", candidates, "Check the spelling, or give its SMILES."
        )

    def find_with_formula(self, text: str, formula: str) -> int | None:
        """With the formula to confirm it, a name that is otherwise only a suggestion is enough."""
        key = name_key(text[:LONGEST_NAME])
        matches = self._exact.get(key) or (self._loose.get(key, set()) if formula else set())
        if key not in self._exact and sum(key in name_key(name) for name in self.formulas.get(formula, ())) > 1:
            return None  # the stem of several isomers, such as xylene
        atoms = _atoms(formula)
        matches = {
            pk for pk in matches if not (atoms and self._formula[pk]) or atoms == _atoms(self._formula[pk])
        }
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
        if len(key) > 4:
            found += [pk for pk in self.search(key) if key in name_key(self.names[pk])][: 4 - len(found[:1])]
        if not found and len(key) > 4:
            for close in difflib.get_close_matches(key, self._exact, n=4, cutoff=0.8):
                found += sorted(self._exact[close])
        return list(dict.fromkeys(found))[:CANDIDATES]


def _atoms(formula: str) -> Counter[str]:
    """Whatever their order. Tables differ on whether they write deuterium as D or as H."""
    atoms: Counter[str] = Counter()
    for element, count in re.findall(r"([A-Z][a-z]?)(\d{0,4})", formula):
        atoms["H" if element == "D" else element] += int(count or 1)
    return atoms

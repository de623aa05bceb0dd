"""What a process remembers of the database, dropped whole as soon as anything in it changes."""

from collections.abc import Callable, Hashable, Iterable
from functools import cached_property

from mixtures.cache import Cache, T
from mixtures.models import Component, Revision
from mixtures.models.components import Family

from . import cuts, isomers, substances
from .edits import SOURCED_VALUES
from .liquid import Liquid
from .names import NameIndex, UnknownName

MOST_REMEMBERED = 4000


class Snapshot:
    def __init__(self, stamp: str) -> None:
        self.stamp = stamp
        self._liquids: dict[int, Liquid] = {}
        self._cache = Cache(MOST_REMEMBERED)

    @cached_property
    def names(self) -> NameIndex:
        return NameIndex()

    def find(self, text: str) -> Liquid:
        """The component of the catalogue that this text names, in any way. Raises UnknownName."""
        if not (found := self.resolve(text)).is_stored:
            advice = "An admin can add it, with add_component or on the admin's list of components."
            raise UnknownName(f"{found.name} is not in the catalogue.", [], advice)
        return found

    def resolve(self, text: str) -> Liquid:
        """The same, or else a substance that is estimated for the occasion, and never stored."""
        return self.resolve_with_remark(text)[0]

    def resolve_with_remark(self, text: str) -> tuple[Liquid, str]:
        """The remark says if a mirror image or a guessed isomer stands for the structure that was given."""
        key = "name", text[: substances.LONGEST_STRUCTURE], hash(text)  # a text may have megabytes
        found = self.remember(key, lambda: self._look_up(text))
        if isinstance(found, UnknownName):
            raise _never_raised(found)
        return found

    def of_structure(self, smiles: str) -> Liquid:
        """As `resolve`, but no isomer is guessed for a structure without stereochemistry."""
        structure = substances.read("smiles", smiles)
        if not (found := structure and substances.of_structure(*structure, self.names, guess_isomer=False)):
            raise UnknownName(f"{smiles} is not a valid SMILES string.", [], "")
        return self._stored(found.stored) if found.stored else self._estimated(found, smiles)

    def liquids(self, ids: Iterable[int]) -> dict[int, Liquid]:
        wanted = list(ids)
        if missing := set(wanted) - self._liquids.keys():
            rows = Component.objects.filter(pk__in=missing)
            for row in rows.prefetch_related(*SOURCED_VALUES, "groups__subgroup"):
                self._liquids.setdefault(row.pk, Liquid.from_row(row))
        return {pk: self._liquids[pk] for pk in wanted if pk in self._liquids}

    @cached_property
    def alkanes(self) -> list[Liquid]:
        ids = Component.objects.filter(family=Family.N_ALKANE).values_list("pk", flat=True)
        return sorted(self.liquids(ids).values(), key=lambda liquid: liquid.molar_mass)

    def remember(self, key: Hashable, make: Callable[[], T]) -> T:
        return self._cache.remember(key, make)

    def _look_up(self, text: str) -> tuple[Liquid, str] | UnknownName:
        """A refusal is returned, to be remembered. A failure of RDKit is raised, and so is not."""
        try:
            cut = cuts.parse(text)
            if pk := self.names.exact(cut.name if cut else text):
                return self._stored(pk), self._on_a_plain_name(text, pk)
            if cut:
                return self.remember(cut, lambda: Liquid.estimated(cuts.record(cut))), ""
            if not (found := substances.identify(text, self.names)):
                return self.names.refusal(text)
            if not found.stored:
                return self._estimated(found, text), found.remark
            return self._stored(found.stored), found.remark or self._on_a_plain_name(text, found.stored)
        except UnknownName as error:
            return _never_raised(error)

    def _on_a_plain_name(self, text: str, pk: int) -> str:
        liquid = self._stored(pk)
        return "" if text.strip() == liquid.cas else isomers.on_a_plain_name(text, liquid.name)

    def _stored(self, pk: int) -> Liquid:
        if not (liquid := self.liquids([pk]).get(pk)):
            raise UnknownName("That component has just been deleted.", [])
        return liquid

    def _estimated(self, found: substances.Found, text: str) -> Liquid:
        key = ("estimated", found.known.cas if found.known else found.smiles)
        return self.remember(key, lambda: Liquid.estimated(substances.record(found, text, self.names)))


def _never_raised(error: UnknownName) -> UnknownName:
    """Gives a copy. An error that has been raised holds on to the whole request, so no cache may keep it."""
    copy = UnknownName(str(error), [], "")
    copy.candidates = error.candidates
    return copy


_latest = Snapshot("never read")


def current() -> Snapshot:
    """The snapshot for one request. Costs one query."""
    global _latest
    stamp, snapshot = Revision.current(), _latest
    if snapshot.stamp != stamp:
        snapshot = _latest = Snapshot(stamp)
    return snapshot


def latest() -> Snapshot:
    """Without the query, for the rest of a request that has called `current`."""
    return _latest

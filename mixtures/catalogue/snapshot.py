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

MOST_REMEMBERED = 4000  # names, estimated substances and the like, in one snapshot


class Snapshot:
    """What has been read or worked out while the database had one stamp."""

    def __init__(self, stamp: str) -> None:
        self.stamp = stamp
        self._liquids: dict[int, Liquid] = {}
        self._cache = Cache(MOST_REMEMBERED)

    @cached_property
    def names(self) -> NameIndex:
        return NameIndex()

    def find(self, text: str) -> Liquid:
        """Returns the component of the catalogue that a text names, in any way. Raises UnknownName."""
        if not (liquid := self.resolve(text)).is_stored:
            advice = "An admin can add it, with add_component or on the admin's list of components."
            raise UnknownName(f"{liquid.name} is not in the catalogue.", advice=advice)
        return liquid

    def resolve(self, text: str) -> Liquid:
        """Returns the substance that a text names. One outside the catalogue is estimated, and never stored."""
        return self.resolve_with_remark(text)[0]

    def resolve_with_remark(self, text: str) -> tuple[Liquid, str]:
        """Returns the substance, and a remark if a mirror image or a guessed isomer stands in for it."""
        key = "name", text[: substances.LONGEST_STRUCTURE], hash(text)  # a text may have megabytes
        outcome = self.remember(key, lambda: self._look_up(text))
        if isinstance(outcome, UnknownName):
            raise _never_raised(outcome)
        return outcome

    def of_structure(self, smiles: str) -> Liquid:
        """Returns the substance of a SMILES. Unlike `resolve`, it never guesses a stereoisomer."""
        if not (substance := substances.of_notation("smiles", smiles, self.names, guess_isomer=False)):
            raise UnknownName(f"{smiles} is not a valid SMILES string.")
        return self._stored(substance.stored) if substance.stored else self._estimated(substance, smiles)

    def liquids(self, ids: Iterable[int]) -> dict[int, Liquid]:
        """Returns the stored components with these ids, by id. An id that none has is left out."""
        wanted = list(ids)
        if missing := set(wanted) - self._liquids.keys():
            rows = Component.objects.filter(pk__in=missing)
            for row in rows.prefetch_related(*SOURCED_VALUES, "groups__subgroup"):
                self._liquids.setdefault(row.pk, Liquid.from_row(row))
        return {pk: self._liquids[pk] for pk in wanted if pk in self._liquids}

    @cached_property
    def alkanes(self) -> list[Liquid]:
        """Returns the liquid and solid n-alkanes, lightest first."""
        ids = Component.objects.filter(family=Family.N_ALKANE).values_list("pk", flat=True)
        return sorted(self.liquids(ids).values(), key=lambda liquid: liquid.molar_mass)

    def remember(self, key: Hashable, make: Callable[[], T]) -> T:
        """Returns what `make` gave the first time that this snapshot saw the key."""
        return self._cache.remember(key, make)

    def _look_up(self, text: str) -> tuple[Liquid, str] | UnknownName:
        """Returns the substance and the remark, or else the refusal, so that it too is remembered.

        A failure of RDKit is raised, and so is not remembered.
        """
        try:
            cut = cuts.parse(text)
            if pk := self.names.exact(cut.name if cut else text):
                return self._stored_with_remark(pk, text)
            if cut:
                return self.remember(cut, lambda: Liquid.estimated(cuts.record(cut))), ""
            if not (substance := substances.identify(text, self.names)):
                return self.names.refusal(text)
            if not substance.stored:
                return self._estimated(substance, text), substance.remark
            return self._stored_with_remark(substance.stored, text, substance.remark)
        except UnknownName as error:
            return _never_raised(error)

    def _stored_with_remark(self, pk: int, text: str, remark: str = "") -> tuple[Liquid, str]:
        """Returns a component with the remark, or else with one if the text left its stereoisomer open."""
        liquid = self._stored(pk)
        if not remark and text.strip() != liquid.cas:
            remark = isomers.remark_on_assumed_isomer(text, liquid.name)
        return liquid, remark

    def _stored(self, pk: int) -> Liquid:
        if not (liquid := self.liquids([pk]).get(pk)):
            raise UnknownName(
                "That component has just been deleted.", advice="Give its CAS number or its SMILES."
            )
        return liquid

    def _estimated(self, substance: substances.Identified, text: str) -> Liquid:
        key = ("estimated", substance.known.cas if substance.known else substance.smiles)
        return self.remember(key, lambda: Liquid.estimated(substances.record(substance, text, self.names)))


def _never_raised(error: UnknownName) -> UnknownName:
    """Gives a copy. An error that has been raised holds on to the whole request, so no cache may keep it."""
    copy = UnknownName(str(error))
    copy.candidates = error.candidates
    return copy


_latest = Snapshot("never read")


def current() -> Snapshot:
    """Returns the snapshot for one request, which costs one query."""
    global _latest
    stamp = Revision.current()
    snapshot = _latest
    if snapshot.stamp != stamp:
        snapshot = _latest = Snapshot(stamp)
    return snapshot


def latest() -> Snapshot:
    """Returns the snapshot without a query, for the rest of a request that has called `current`."""
    return _latest

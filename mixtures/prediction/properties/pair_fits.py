"""The excess viscosity and density that `fit_outside` has fitted to each pair that NIST has."""

from functools import cache
from typing import NamedTuple

from mixtures.catalogue.liquid import Liquid

from ..parameters import FITTED_FOLDER

FILE = FITTED_FOLDER / "pairs.csv"
HEADER = "property,inchikey_1,inchikey_2,a0,a1,a2,a3,b,lowest_x,highest_x,lowest_K,highest_K,dois"


class PairFit(NamedTuple):
    # Those of `physics.excess.redlich_kister`.
    coefficients: tuple[float, ...]
    # The ranges that were measured.
    mole_fractions: tuple[float, float]
    temperatures: tuple[float, float]
    dois: tuple[str, ...]

    def swapped(self) -> "PairFit":
        (a0, a1, a2, a3, b), (lowest, highest) = self.coefficients, self.mole_fractions
        return self._replace(coefficients=(a0, -a1, a2, -a3, b), mole_fractions=(1 - highest, 1 - lowest))

    def line(self, name: str, first: Liquid, second: Liquid) -> str:
        numbers = (*self.coefficients, *self.mole_fractions, *self.temperatures)
        return ",".join(
            [name, first.inchikey, second.inchikey, *(f"{n:.4g}" for n in numbers), " ".join(self.dois)]
        )


def find(name: str, first: Liquid, second: Liquid) -> PairFit | None:
    """`name` is viscosity or density. The fit is in this order of the liquids."""
    if fit := _read(f"{name},{first.inchikey},{second.inchikey},"):
        return fit
    fit = _read(f"{name},{second.inchikey},{first.inchikey},")
    return fit.swapped() if fit else None


def _read(start: str) -> PairFit | None:
    """Searching the text takes less time and memory than parsing its thousands of lines would."""
    if (place := (text := _text()).find(f"\n{start}")) < 0:
        return None
    *cells, dois = text[place + 1 + len(start) : text.index("\n", place + 1)].split(",", 9)
    *coefficients, lowest_x, highest_x, coldest, hottest = map(float, cells)
    return PairFit(tuple(coefficients), (lowest_x, highest_x), (coldest, hottest), tuple(dois.split()))


@cache
def _text() -> str:
    return FILE.read_text(encoding="utf-8")

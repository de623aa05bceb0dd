"""NIST's viscosities and densities of mixtures, paper by paper, each beside the pure liquids' values."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd

from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.models.components import Origin
from mixtures.models.parameters import PUBLISHED
from mixtures.physics import excess as equations
from mixtures.physics.common import Array
from mixtures.prediction import parameters
from mixtures.prediction.mixture import NOTHING, Mixture
from mixtures.prediction.parameters import Parameters
from mixtures.prediction.properties import kinds
from mixtures.prediction.properties.kinds import Pair
from mixtures.prediction.pure import of as substances_of
from mixtures.prediction.pure.compression import HIGHEST_PRESSURE
from mixtures.prediction.pure.liquid_range import is_only_dissolved

from . import nist
from .pair_fitting import Paper

_FEWEST_POINTS, _MOST_POINTS = 3, 120
# In the logarithm: no mixture is further than this from ideal on average, and no paper's own scatter.
_LARGEST_EXCESS, _LARGEST_SCATTER = {"viscosity": 3.5, "density": 0.07}, {"viscosity": 0.15, "density": 0.005}


@dataclass(frozen=True, eq=False)
class Series:
    """One paper's values for one pair."""

    name: str
    pair: Pair
    doi: str
    laboratory: str
    x: Array
    temperature: Array
    pure: list[Array]
    value: Array

    def __len__(self) -> int:
        return len(self.value)

    def __getitem__(self, chosen: np.ndarray) -> Self:
        arrays = {name: getattr(self, name)[chosen] for name in ("x", "temperature", "value")}
        return replace(self, pure=[one[chosen] for one in self.pure], **arrays)

    @cached_property
    def basis(self) -> Array:
        """A column for each coefficient of the excess."""
        state = equations.share(self.x, *self.pair.volumes), self.temperature
        power = kinds.POWERS[self.name]
        return np.column_stack([equations.redlich_kister(*state, unit, power) for unit in np.eye(5).tolist()])

    def mass_of_solids(self) -> Array:
        """As a fraction."""
        masses = np.array([self.x * self.pair[0].molar_mass, (1 - self.x) * self.pair[1].molar_mass])
        return (
            np.array([is_only_dissolved(one) and not one.is_gas for one in self.pair])
            @ masses
            / masses.sum(axis=0)
        )

    def paper(self, published: Parameters) -> Paper:
        share, envelope = equations.share(self.x, *self.pair.volumes), self.basis[:, 0]
        return Paper.of(
            self.doi, self.laboratory, self.x, self.temperature, share, envelope, self.excess(published)
        )

    def excess(self, published: Parameters) -> Array:
        return np.log(self.value / kinds.ideal(self.name, self.pair, self.x, self.pure, published))

    def plain_excess(self, published: Parameters) -> Array:
        """Without the n-alkanes' own rule, so that they too teach what structures do."""
        without = dict.fromkeys(("viscosity_excess", "viscosity_skew", "density_excess"), 0.0)
        return self.excess(published.changed({"constants": without}))

    def is_blunder(self, published: Parameters) -> bool:
        """It is far from any mixture, or no smooth curve follows it, or its components were swapped."""
        found, swapped = self.excess(published), replace(self, x=1 - self.x).excess(published)
        smooth = self.basis @ np.linalg.lstsq(self.basis, found, rcond=1e-3)[0]
        size, scatter = abs(found).mean(), np.median(abs(smooth - found))
        is_swapped = abs(swapped).mean() < size / 3 and size > _LARGEST_SCATTER[self.name]
        return bool(size > _LARGEST_EXCESS[self.name] or scatter > _LARGEST_SCATTER[self.name] or is_swapped)


def read(name: str, folder: Path, snapshot: Snapshot) -> list[Series]:
    table = nist.values(nist.KEYS[name], folder, snapshot)
    rows = _with_own_pure_values(table)
    liquids = nist.liquids([*rows.smiles_1, *rows.smiles_2], snapshot)
    found = []
    for (first, second, doi, laboratory), own in rows.groupby(["smiles_1", "smiles_2", "doi", "laboratory"]):
        if first not in liquids or second not in liquids or liquids[first] is liquids[second]:
            continue
        pair = Pair(liquids[first], liquids[second])
        if all(map(is_only_dissolved, pair)):
            continue
        own = nist.thinned(own, _MOST_POINTS)
        pure = [_pure_values(name, one, i, own, snapshot) for i, one in enumerate(pair, 1)]
        numbers = own.mole_fraction_1.to_numpy(), own.T_K.to_numpy(), pure, own.value.to_numpy()
        series = _in_order(Series(name, pair, doi, laboratory, *numbers)[np.isfinite(pure[0] * pure[1])])
        if len(series) >= _FEWEST_POINTS:
            found.append(series)
    return found


def _with_own_pure_values(table: pd.DataFrame) -> pd.DataFrame:
    """The mixtures' rows, with what the same paper gives for each pure liquid at that state."""
    table = table[table.p_Pa <= HIGHEST_PRESSURE]
    table = table.assign(T=table.T_K.round(1), p=(table.p_Pa / 1e6).round())
    ends = [
        table[table.mole_fraction_1 == x].rename(columns={f"smiles_{i}": "smiles"}) for i, x in ((1, 1), (2, 0))
    ]
    pure = pd.concat(ends).groupby(["doi", "smiles", "T", "p"]).value.median()
    rows = table[(table.smiles_2 != "") & table.mole_fraction_1.between(0, 1, inclusive="neither")]
    for i in (1, 2):
        states = pd.MultiIndex.from_frame(rows[["doi", f"smiles_{i}", "T", "p"]])
        rows = rows.assign(**{f"pure_{i}": pure.reindex(states).to_numpy()})
    return rows


def _pure_values(name: str, liquid: Liquid, index: int, rows: pd.DataFrame, snapshot: Snapshot) -> Array:
    """The paper's own, or else the catalogue's unless that is an estimate."""
    own, x = rows[f"pure_{index}"], abs(index - 1 - rows.mole_fraction_1.to_numpy())
    if is_only_dissolved(liquid):
        return np.ones(len(rows))
    if liquid.curves[name].origin == Origin.ESTIMATED:
        return own.to_numpy()
    state = rows.T_K.to_numpy(), rows.p_Pa.to_numpy(), parameters.named(snapshot, PUBLISHED), snapshot
    alone = Mixture(liquid, liquid, 1.0, 1.0, *state, selection=NOTHING, in_blend=(x, x))
    ours = substances_of(alone)[0].at_state(name).copy()
    ours.blank()
    return np.where(own.notna(), own, ours.value)


def _in_order(series: Series) -> Series:
    """Two spellings of one substance must not make two pairs of it."""
    first, second = series.pair
    if first.inchikey <= second.inchikey:
        return series
    return replace(series, pair=Pair(second, first), x=1 - series.x, pure=series.pure[::-1])

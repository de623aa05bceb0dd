"""The measurements of D that the default model is fitted on, paper by paper and class by class."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.names import UnknownName
from mixtures.catalogue.snapshot import Snapshot
from mixtures.models.components import Origin
from mixtures.physics.common import ATMOSPHERE, Array, Values
from mixtures.prediction import measurements
from mixtures.prediction.diffusion import maxwell_stefan, tracer
from mixtures.prediction.mixture import DILUTE, NOTHING, Mixture
from mixtures.prediction.parameters import Parameters
from mixtures.prediction.phases import dissolved
from mixtures.prediction.properties import AtRest
from mixtures.prediction.report import Report

from . import nist, regression

COMPOSITION, ALKANES = "over composition", "two n-alkanes over composition"
MIXED_SOLVENT = "dilute in a mixed solvent"
_FOLDS_OF_A_COMPILATION = 10


@dataclass(frozen=True)
class Series:
    """`mixture` is the pair, the one liquid, or the two solvents of `solute`."""

    kind: str
    paper: str
    mixture: Mixture
    value: Array
    solute: Liquid | None = None

    @property
    def pair(self) -> str:
        names = [one.name for one in self.mixture.liquids]
        ordered = " + ".join(sorted(names) if self.kind in {COMPOSITION, ALKANES} else names)
        return f"{self.solute.name} in {ordered}" if self.solute else ordered

    @property
    def has_estimated_viscosity(self) -> bool:
        """Then its residuals test that estimate, and must not shape the correlation."""
        return any(
            one.liquid.curves["viscosity"].origin == Origin.ESTIMATED and not one.liquid.is_alkane
            for one in maxwell_stefan.solvents(AtRest.of(self.mixture))
            if np.max(one.share) > DILUTE
        )


def read(folder: Path, snapshot: Snapshot, parameters: Parameters) -> list[Series]:
    """Without ions, and without what the default model refuses."""
    reader = _Reader(folder, snapshot, parameters)
    found = (*reader.of_nist(), *reader.in_mixed_solvents(), *reader.bundled(), *reader.of_compilations())
    return [
        one for one in found if not maxwell_stefan.MODEL.refusal(one.mixture) and not _has_ions(one.mixture)
    ]


def _has_ions(mixture: Mixture) -> bool:
    dissolved.check_ions(AtRest.of(mixture), report := Report())
    return bool(report.reasons)


class _Reader:
    def __init__(self, folder: Path, snapshot: Snapshot, parameters: Parameters) -> None:
        self.folder, self.snapshot, self.parameters = folder, snapshot, parameters

    def of_nist(self) -> Iterator[Series]:
        table = nist.table(self.folder, "diffusion.csv").query("suspect == ''")
        known = nist.liquids([*table.smiles_1, *table.smiles_2], self.snapshot)
        for (one, other, doi, basis), rows in table.groupby(["smiles_1", "smiles_2", "doi", "basis"]):
            if (first := known.get(one)) and (second := known.get(other or one)):
                state = rows.T_K.to_numpy(), rows.p_Pa.fillna(ATMOSPHERE).to_numpy()
                mixture = self._mixture(first, second, rows.fraction_1.to_numpy(), basis or "mole", *state)
                yield from _by_kind(doi, mixture, rows.value.to_numpy())

    def in_mixed_solvents(self) -> Iterator[Series]:
        table = nist.table(self.folder, "diffusion_mixed_solvents.csv").query("0 < mole_fraction_1 < 1")
        known = nist.liquids([*table.smiles_solute, *table.smiles_1, *table.smiles_2], self.snapshot)
        for (*structures, doi), rows in table.groupby(["smiles_solute", "smiles_1", "smiles_2", "doi"]):
            if known.keys() >= set(structures):
                solute, first, second = (known[one] for one in structures)
                mixture = self._mixture(
                    first, second, rows.mole_fraction_1.to_numpy(), "mole", rows.T_K.to_numpy()
                )
                yield Series(MIXED_SOLVENT, doi, mixture, rows.value.to_numpy(), solute)

    def bundled(self) -> Iterator[Series]:
        keys = measurements.source_keys(self.snapshot)
        for points in measurements.of_all_pairs(self.snapshot, ("D",), bundled=True):
            for source in np.unique(points[~points.disputed].source_id).tolist():
                own = points[(points.source_id == source) & ~points.disputed]
                mixture = own.mixture(self.parameters, self.snapshot, selection=NOTHING)
                yield from _by_kind(keys[source], mixture, own.value)

    def of_compilations(self) -> Iterator[Series]:
        """The one of self-diffusion has no papers to leave out, so its liquids are, in folds."""
        water = self.snapshot.find("7732-18-5")
        for name, rows in self._table("gases_in_water.csv", "solute"):
            mixture = self._mixture(self.snapshot.find(name), water, 0.0, "mole", rows.T_K.to_numpy(float))
            yield Series(tracer.GAS, "Jähne", mixture, rows.D_m2_s.to_numpy(float))
        for place, (cas, rows) in enumerate(self._table("self_diffusion.csv", "cas_by_lookup")):
            if (liquid := self._liquid(cas)) and not liquid.is_solute:
                mixture = self._mixture(liquid, liquid, 1.0, "mole", rows.T_K.to_numpy(float))
                paper = f"Zeng, fold {place % _FOLDS_OF_A_COMPILATION}"
                yield Series(tracer.SELF, paper, mixture, rows.D_m2_s.to_numpy(float))

    def _liquid(self, cas: str) -> Liquid | None:
        try:
            return self.snapshot.resolve(cas)
        except UnknownName:
            return None

    def _table(self, name: str, key: str) -> Iterator[tuple[str, pd.DataFrame]]:
        yield from pd.DataFrame(regression.rows(self.folder / name, key, "T_K", "D_m2_s")).groupby(key)

    def _mixture(
        self,
        first: Liquid,
        second: Liquid,
        fraction: Values,
        basis: str,
        temperature: Array,
        pressure: Values = ATMOSPHERE,
    ) -> Mixture:
        fraction, temperature, pressure = np.broadcast_arrays(fraction, temperature, pressure)
        rest = temperature, pressure, self.parameters, self.snapshot
        return Mixture.at(first, second, fraction, basis, *rest, selection=NOTHING)


def _by_kind(paper: str, mixture: Mixture, value: Array) -> Iterator[Series]:
    """At an end, the solute comes first."""
    if mixture.is_pure:
        yield Series(tracer.SELF, paper, mixture, value)
        return
    swapped = replace(mixture, first=mixture.second, second=mixture.first, x=1 - mixture.x, w=1 - mixture.w)
    between = ALKANES if mixture.first.is_alkane and mixture.second.is_alkane else COMPOSITION
    for kind, whole, rows in (
        (tracer.kind(*mixture.liquids), mixture, mixture.x <= DILUTE),
        (tracer.kind(*swapped.liquids), swapped, swapped.x <= DILUTE),
        (between, mixture, (mixture.x > DILUTE) & (swapped.x > DILUTE)),
    ):
        if rows.any():
            states = {name: getattr(whole, name)[rows] for name in ("x", "w", "temperature", "pressure")}
            yield Series(kind, paper, replace(whole, **states), value[rows])

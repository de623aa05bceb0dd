"""The measurements of D that the default model is fitted on, paper by paper and class by class."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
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
from mixtures.prediction.pure.compression import HIGHEST_PRESSURE
from mixtures.prediction.pure.liquid_range import hottest
from mixtures.prediction.report import Report

from . import archive, nist, regression

COMPOSITION, ALKANES = "over composition", "two n-alkanes over composition"
MIXED_SOLVENT, UNDER_PRESSURE = "dilute in a mixed solvent", "self-diffusion under pressure"
_OF_THE_THESIS = ("thesis", "mezquia", "madariaga", "blanco", "urteaga", "mialdun")
_FOLDS_OF_A_COMPILATION = 10


@dataclass(frozen=True, eq=False)
class Series:
    """`mixture` is the pair, the one liquid, or the two solvents of `solute`."""

    kind: str
    paper: str
    laboratory: str
    mixture: Mixture
    value: Array
    solute: Liquid | None = None

    @property
    def pair(self) -> str:
        names = [one.name for one in self.mixture.liquids]
        ordered = " + ".join(sorted(names) if self.kind in {COMPOSITION, ALKANES} else names)
        return f"{self.solute.name} in {ordered}" if self.solute else ordered

    @property
    def solvents(self) -> tuple[Liquid, ...]:
        return self.mixture.liquids[1:] if self.kind in tracer.KINDS else self.mixture.liquids

    @cached_property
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
    found = (
        *reader.of_nist(),
        *reader.in_mixed_solvents(),
        *reader.bundled(),
        *reader.of_compilations(),
        *reader.under_pressure(),
    )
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
        table = pd.concat([nist.values(name, self.folder, self.snapshot) for name in ("D", "D_self")])
        known = nist.liquids([*table.smiles_1, *table.smiles_2], self.snapshot)
        for (one, other, doi, laboratory), rows in table.groupby(["smiles_1", "smiles_2", "doi", "laboratory"]):
            if (first := known.get(one)) and (second := known.get(other or one)):
                state = (rows[name].to_numpy() for name in ("mole_fraction_1", "T_K", "p_Pa"))
                yield from _by_kind(
                    doi, laboratory, self._mixture(first, second, *state), rows.value.to_numpy()
                )

    def in_mixed_solvents(self) -> Iterator[Series]:
        table = nist.values(archive.IN_TWO_SOLVENTS, self.folder, self.snapshot, (3,))
        columns = ["smiles_1", "smiles_2", "smiles_3"]
        known = nist.liquids(table[columns].to_numpy().ravel(), self.snapshot)
        for (*structures, doi, laboratory), rows in table.groupby([*columns, "doi", "laboratory"]):
            if known.keys() >= set(structures):
                first, second, solute = (known[one] for one in structures)
                mixture = self._mixture(first, second, rows.mole_fraction_1.to_numpy(), rows.T_K.to_numpy())
                yield Series(MIXED_SOLVENT, doi, laboratory, mixture, rows.value.to_numpy(), solute)

    def bundled(self) -> Iterator[Series]:
        keys = measurements.source_keys(self.snapshot)
        for points in measurements.of_all_pairs(self.snapshot, ("D",), bundled=True):
            for source in np.unique(points[~points.disputed].source_id).tolist():
                own = points[(points.source_id == source) & ~points.disputed]
                mixture = own.mixture(self.parameters, self.snapshot, selection=NOTHING)
                yield from _by_kind(keys[source], _laboratory(keys[source]), mixture, own.value)

    def of_compilations(self) -> Iterator[Series]:
        """The one of self-diffusion has no papers to leave out, so its liquids are, in folds."""
        water = self.snapshot.find("7732-18-5")
        for name, rows in self._table("gases_in_water.csv", "solute"):
            mixture = self._mixture(self.snapshot.find(name), water, 0.0, rows.T_K.to_numpy(float))
            yield Series(tracer.GAS, "Jähne", "Jähne", mixture, rows.D_m2_s.to_numpy(float))
        for place, (cas, rows) in enumerate(self._table("self_diffusion.csv", "cas_by_lookup")):
            if (liquid := self._liquid(cas)) and not liquid.is_solute:
                mixture = self._mixture(liquid, liquid, 1.0, rows.T_K.to_numpy(float))
                paper = f"Zeng, fold {place % _FOLDS_OF_A_COMPILATION}"
                yield Series(tracer.SELF, paper, paper, mixture, rows.D_m2_s.to_numpy(float))

    def under_pressure(self) -> Iterator[Series]:
        """Self-diffusion of liquids. That of dense gases belongs to the part `gases`."""
        columns = "cas", "paper", "T_K", "p_MPa", "D_m2_s", "suspect"
        table = pd.DataFrame(regression.rows(self.folder / "self_diffusion_under_pressure.csv", *columns))
        for (cas, paper), rows in table[table.suspect == ""].groupby(["cas", "paper"]):
            temperature, pressure, value = (pd.to_numeric(rows[name]).to_numpy() for name in columns[2:5])
            if (liquid := self._liquid(cas)) and not liquid.is_solute:
                kept = (temperature < hottest(liquid)) & (pressure > 1) & (1e6 * pressure <= HIGHEST_PRESSURE)
                if kept.any():
                    mixture = self._mixture(liquid, liquid, 1.0, temperature[kept], 1e6 * pressure[kept])
                    yield Series(UNDER_PRESSURE, paper, paper, mixture, value[kept])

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
        temperature: Array,
        pressure: Values = ATMOSPHERE,
    ) -> Mixture:
        fraction, temperature, pressure = np.broadcast_arrays(fraction, temperature, pressure)
        rest = temperature, pressure, self.parameters, self.snapshot
        return Mixture.at(first, second, fraction, "mole", *rest, selection=NOTHING)


def _laboratory(source: str) -> str:
    """The bundled thesis and its papers come from one."""
    return "Mondragon" if source.startswith(_OF_THE_THESIS) else source


def _by_kind(paper: str, laboratory: str, mixture: Mixture, value: Array) -> Iterator[Series]:
    """At an end, the solute comes first."""
    if mixture.is_pure:
        yield Series(tracer.SELF, paper, laboratory, mixture, value)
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
            yield Series(kind, paper, laboratory, replace(whole, **states), value[rows])

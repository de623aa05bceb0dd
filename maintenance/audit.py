"""Compares each component's viscosity and density with every table at hand, and settles disagreements."""

import csv
import math
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from chemicals.identifiers import search_chemical

from mixtures.catalogue import builder, estimates, reference, thermo_curves
from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.records import Record
from mixtures.catalogue.structures import molecules
from mixtures.models import Component
from mixtures.models.components import Method
from mixtures.physics.common import ROOM_TEMPERATURE

TOLERANCE = {"viscosity": 0.15, "density": 0.02}  # the relative difference past which sources disagree
# The names of the two sources that are not tables of `thermo`.
OUTSIDE = "pure_viscosity.csv"
ESTIMATE = "estimate"
_NEAR = 15.0  # K; a table that ends further from the point of comparison has no vote
_ESTIMATE_WEIGHT = 0.6  # enough to break a tie, but not to outvote a table


class Finding(NamedTuple):
    """A curve of the catalogue on which the sources disagree."""

    liquid: Liquid
    curve: str  # "viscosity" or "density"
    ratios: dict[str, float]  # each source's value over the stored one
    verdict: str  # the source that wins

    @property
    def settled(self) -> bool:
        """Returns whether the catalogue already follows the verdict."""
        if self.verdict == ESTIMATE:
            return self.liquid.curves[self.curve].origin == "estimated"
        return abs(math.log(self.ratios[self.verdict])) < TOLERANCE[self.curve] / 2


def findings(liquids: list[Liquid], folder: Path | None) -> Iterator[Finding]:
    """Yields each curve on which the sources and the stored value differ by more than the tolerance."""
    outside = _read_viscosities(folder / OUTSIDE) if folder else {}
    for liquid in liquids:
        # The n-alkanes follow the papers and their own series.
        if liquid.is_solute or liquid.is_alkane or not liquid.constant("mcgowan_volume") or not liquid.cas:
            continue
        substance = builder.substance_of(liquid.cas)
        temperature = substance.reference_temperature
        for name, fits in thermo_curves.tables(substance).items():
            if liquid.curves[name].method == Method.PAPERS:
                continue  # the papers have had the last word
            votes = {
                method: float(fit(temperature))
                for method, fit in fits.items()
                if fit.outside(temperature) < _NEAR
            }
            if name == "density" and (value := thermo_curves.handbook_density(substance)):
                stored = liquid.curves[name].function
                votes[thermo_curves.HANDBOOK] = (
                    value * stored(temperature) / stored(thermo_curves.CRC_TEMPERATURE)
                )
            tables = list(votes)
            if (
                name == "viscosity"
                and (rows := outside.get(liquid.cas))
                and temperature < ROOM_TEMPERATURE + 30
            ):
                votes[OUTSIDE] = float(
                    np.median([estimates.usual_viscosity(mu, temperature - t) for t, mu in rows])
                )
            if tables and (finding := _judge(liquid, name, temperature, votes, tables)):
                yield finding


def _judge(
    liquid: Liquid, name: str, temperature: float, votes: dict[str, float], tables: list[str]
) -> Finding | None:
    """Returns the verdict on one curve from the sources' values, or None if they all agree with it."""
    stored = float(liquid.curves[name].function(temperature))
    limit = math.log1p(TOLERANCE[name])
    if np.ptp(np.log([stored, *votes.values()])) <= limit:
        return None
    if guess := _estimate(liquid, name, temperature):
        votes = votes | {ESTIMATE: guess}

    def cost(method: str) -> float:
        """Returns the summed distance of the other sources, each capped, since a table can be far wrong."""
        distances = {
            other: min(abs(math.log(votes[method] / value)), 6 * limit) for other, value in votes.items()
        }
        return sum(
            distance * (_ESTIMATE_WEIGHT if other == ESTIMATE else 1) for other, distance in distances.items()
        )

    # The earlier table wins a near tie. The estimate wins only if a measured value backs it against every
    # table.
    best = min(tables, key=lambda method: cost(method) + 0.1 * limit * tables.index(method))
    if guess and OUTSIDE in votes:
        estimate_error = abs(math.log(guess / votes[OUTSIDE]))
        table_error = abs(math.log(votes[best] / votes[OUTSIDE]))
        if table_error / 2 > max(estimate_error, limit):
            best = ESTIMATE
    return Finding(liquid, name, {method: value / stored for method, value in votes.items()}, best)


def _estimate(liquid: Liquid, name: str, temperature: float) -> float | None:
    """Returns the viscosity [Pa s] or density [kg/m3] estimated from an organic liquid's structure."""
    record = Record(Component(), constants=builder.constants_of(liquid.cas))
    molecule = molecules.describe(search_chemical(liquid.cas).smiles)
    if "C" not in molecule["atoms"]:
        return None
    return float(estimates.liquid_curves(record, molecule)[name].function()(temperature))


def _read_viscosities(path: Path) -> dict[str, list[tuple[float, float]]]:
    """Returns the file's temperatures [K] and viscosities [Pa s] by CAS number.

    The number comes from the structure, since the file's own come from a look-up that can be wrong.
    """
    by_cas = defaultdict(list)
    with path.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            key = molecules.describe(row["smiles"]).get("inchikey")
            if key and (substance := reference.by_inchikey(key)):
                by_cas[substance.cas].append((float(row["T_K"]), float(row["viscosity_Pa_s"])))
    return by_cas

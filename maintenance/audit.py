"""Holds each component's viscosity and density against every table at hand, and settles where they disagree."""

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

TOLERANCE = {"viscosity": 0.15, "density": 0.02}
OUTSIDE, ESTIMATE = "pure_viscosity.csv", "estimate"
_NEAR = 15.0  # K; a table that ends further from the point of comparison has no vote
_ESTIMATE_WEIGHT = 0.6  # enough to break a tie, but not to outvote a table


class Finding(NamedTuple):
    liquid: Liquid
    curve: str
    # Each witness over the stored value.
    ratios: dict[str, float]
    verdict: str

    @property
    def settled(self) -> bool:
        return (
            self.liquid.curves[self.curve].origin == "estimated"
            if self.verdict == ESTIMATE
            else abs(math.log(self.ratios[self.verdict])) < TOLERANCE[self.curve] / 2
        )


def findings(liquids: list[Liquid], folder: Path | None) -> Iterator[Finding]:
    """One for each curve on which the witnesses and the stored value differ by more than the tolerance."""
    outside = _outside(folder / OUTSIDE) if folder else {}
    for liquid in liquids:
        # The n-alkanes follow the papers and their own series.
        if liquid.is_solute or liquid.is_alkane or not liquid.constant("mcgowan_volume") or not liquid.cas:
            continue
        substance = builder.substance_of(liquid.cas)
        at = substance.reference_temperature
        for name, fits in thermo_curves.tables(substance).items():
            if liquid.curves[name].method == Method.PAPERS:
                continue  # the papers have had the last word
            votes = {method: float(fit(at)) for method, fit in fits.items() if fit.outside(at) < _NEAR}
            if name == "density" and (value := thermo_curves.handbook_density(substance)):
                stored = liquid.curves[name].function
                votes[thermo_curves.HANDBOOK] = value * stored(at) / stored(thermo_curves.CRC_TEMPERATURE)
            usable = list(votes)
            if name == "viscosity" and (rows := outside.get(liquid.cas)) and at < ROOM_TEMPERATURE + 30:
                votes[OUTSIDE] = float(np.median([estimates.usual_viscosity(mu, at - t) for t, mu in rows]))
            if usable and (finding := _judge(liquid, name, at, votes, usable)):
                yield finding


def _judge(liquid: Liquid, name: str, at: float, votes: dict[str, float], usable: list[str]) -> Finding | None:
    stored, limit = float(liquid.curves[name].function(at)), math.log1p(TOLERANCE[name])
    if np.ptp(np.log([stored, *votes.values()])) <= limit:
        return None
    if guess := _estimate(liquid, name, at):
        votes = votes | {ESTIMATE: guess}

    def cost(method: str) -> float:
        """How far the other witnesses are, with a cap, since a wrong table can be wrong by any amount."""
        distances = {
            other: min(abs(math.log(votes[method] / value)), 6 * limit) for other, value in votes.items()
        }
        return sum(
            distance * (_ESTIMATE_WEIGHT if other == ESTIMATE else 1) for other, distance in distances.items()
        )

    # The earlier table wins a near tie. The estimate wins only if a measured value backs it against every
    # table.
    best = min(usable, key=lambda method: cost(method) + 0.1 * limit * usable.index(method))
    if (
        guess
        and OUTSIDE in votes
        and abs(math.log(guess / votes[OUTSIDE])) < abs(math.log(votes[best] / votes[OUTSIDE])) / 2 > limit
    ):
        best = ESTIMATE
    return Finding(liquid, name, {method: value / stored for method, value in votes.items()}, best)


def _estimate(liquid: Liquid, name: str, at: float) -> float | None:
    record = Record(Component(), constants=builder.constants_of(liquid.cas))
    molecule = molecules.describe(search_chemical(liquid.cas).smiles)
    return (
        float(estimates.liquid_curves(record, molecule)[name].function()(at))
        if "C" in molecule["atoms"]
        else None
    )


def _outside(path: Path) -> dict[str, list[tuple[float, float]]]:
    """By the structure's own CAS number, since the file's come from a look-up that can be wrong."""
    found = defaultdict(list)
    with path.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            key = molecules.describe(row["smiles"]).get("inchikey")
            if key and (known := reference.by_inchikey(key)):
                found[known.cas].append((float(row["T_K"]), float(row["viscosity_Pa_s"])))
    return found

"""D of a gas or a solid in water, from its size. Fitted on gases_in_water.csv and the bundled dilute limits."""

from collections import defaultdict
from pathlib import Path

import numpy as np
from scipy.special import stdtrit

from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics import dilute
from mixtures.prediction import measurements
from mixtures.prediction.inputs import solutes
from mixtures.prediction.parameters import Sections

from ..regression import rounded
from . import regression
from .regression import Series

_DILUTE = 0.01


def fit(folder: Path, snapshot: Snapshot) -> Sections:
    water = snapshot.find("7732-18-5")
    found: dict[Liquid, list[tuple[float, float]]] = defaultdict(list)
    for row in regression.rows(folder / "gases_in_water.csv", "solute", "T_K", "D_m2_s"):
        found[snapshot.find(row["solute"])].append((float(row["T_K"]), float(row["D_m2_s"])))
    for pair in measurements.of_all_pairs(snapshot, ("D",), bundled=True):
        for share, solute, solvent in (
            (pair.x, pair.first, pair.second),
            (1 - pair.x, pair.second, pair.first),
        ):
            if solvent is water and len(points := pair[share <= _DILUTE]):
                found[solute] += zip(points.temperature.tolist(), points.value.tolist(), strict=True)
    series = []
    for solute, rows in found.items():
        temperature, value = np.array(rows).T
        viscosity = water.curves["viscosity"].function(temperature)
        terms = dilute.size_terms(viscosity, solute.constants["mcgowan_volume"].value, solute.molar_mass)
        series.append(
            Series(
                np.column_stack(np.broadcast_arrays(*terms)), np.log(value * viscosity / temperature / 1e-15)
            )
        )
    residuals = regression.left_out(series)
    # A solute's residuals share one error, so there are only as many samples as solutes.
    width = stdtrit(len(series), 0.975) * np.sqrt(np.mean([np.mean(one**2) for one in residuals]))
    gases = [solute.is_gas for solute in found]
    return {
        "constants": dict(zip(solutes.WEIGHTS, map(rounded, regression.solve(series)), strict=True)),
        "intervals": {solutes.IN_WATER: rounded(width)},
        "validation": {
            f"{title} in water, by size": regression.report(
                [one for one, gas in zip(residuals, gases, strict=True) if gas == wanted], False
            )
            for title, wanted in (("gases", True), ("other solutes", False))
        },
    }

"""Correlations for viscosity and density under pressure, fitted on pure liquids' isotherms in NIST's archive.

Only the rise along one paper's isotherm counts, since instruments differ among themselves.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.fitting.regression import rounded
from mixtures.physics.common import Array
from mixtures.prediction.parameters import Parameters, Sections, merged
from mixtures.prediction.pure import compression, molecule
from mixtures.prediction.pure.compression import CORRELATIONS, WITHOUT_STRUCTURE, Correlation
from mixtures.prediction.pure.reference_fluids import CARBON_DIOXIDE, is_water

from . import Fitted, nist, reference_fluids, regression, ridge

_HIGHEST_START = 10.1e6  # Pa; an isotherm must start below this
_SCORED_FROM = 15e6  # Pa; a lower point is fitted, but not scored
_LEAST_RISE = 4e6  # Pa; a point counts only this far above the start of its isotherm
_HIGHEST_REDUCED_TEMPERATURE = 0.9
# In ln. Residuals past this weigh as in an absolute deviation.
_USUAL_ERROR = {"viscosity": 0.03, "density": 0.001}
# In ln. An isotherm that starts further from the liquid's curve has the wrong unit, phase or substance.
_BLUNDER = {"viscosity": 1.0, "density": 0.1}
# Penalties on the squared weights, against one liquid's squared residual in usual errors.
_PENALTY = 0.01
_GROUP_PENALTY = 5.0  # for the terms of functional groups
# NIST's densities are too sparse to give slopes, so the expansivity is tested on these equations of state.
_EXPANSIVITY_FLUIDS = {
    **{"n-Pentane": "CCCCC", "n-Heptane": "CCCCCCC", "n-Decane": "C" * 10, "n-Dodecane": "C" * 12},
    **{"CycloHexane": "C1CCCCC1", "Toluene": "Cc1ccccc1", "m-Xylene": "Cc1cccc(C)c1", "Acetone": "CC(C)=O"},
    **{"Methanol": "CO", "Ethanol": "CCO", "DimethylCarbonate": "COC(=O)OC", "DiethylEther": "CCOCC"},
}


class Isotherms(NamedTuple):
    """One liquid's measurements."""

    liquid: Liquid
    temperature: Array
    # The excess pressure of each point, and of the first one on its isotherm.
    excess: Array
    start: Array
    # ln of the value over that first one.
    rise: Array
    papers: set[str]


def fit(folder: Path, snapshot: Snapshot) -> Fitted:
    """Returns the polynomials for water and CO2, and the correlations' weights, intervals and errors."""
    sections = reference_fluids.fit()
    for name in CORRELATIONS:
        liquids = _isotherms(name, nist.values(nist.KEYS[name], folder, snapshot, (1,)), snapshot)
        for with_structure in (True, False):
            sections = merged(sections, _fit_correlation(name, liquids, with_structure))
        papers = sorted(set().union(*(isotherms.papers for isotherms in liquids)))
        sections = merged(sections, {"papers": {f"{name} under pressure": " ".join(papers)}})
    return Fitted(merged(sections, _test_expansivity(Parameters("pressure", sections), snapshot)))


def _isotherms(name: str, table: pd.DataFrame, snapshot: Snapshot) -> list[Isotherms]:
    """Returns the isotherms of each liquid that has enough under pressure, but for water and CO2."""
    table = table[table.p_Pa <= compression.TESTED_PRESSURE].sort_values("p_Pa")
    liquids = nist.liquids(table.smiles_1[table.p_Pa >= _SCORED_FROM], snapshot)
    by_liquid = (
        _liquid_isotherms(name, liquid, table[table.smiles_1 == smiles])
        for smiles, liquid in liquids.items()
        if {"viscosity", "density"} <= liquid.curves.keys()
        and compression.has_structure(liquid)
        and not (is_water(liquid) or liquid.cas == CARBON_DIOXIDE)
    )
    return [
        isotherms
        for isotherms in by_liquid
        if len(isotherms.rise) >= 3 and isotherms.excess.max() >= _SCORED_FROM
    ]


def _liquid_isotherms(name: str, liquid: Liquid, rows: pd.DataFrame) -> Isotherms:
    """Returns one liquid's usable points, each as its rise over the first point of its isotherm."""
    rows = rows[_HIGHEST_REDUCED_TEMPERATURE * (liquid.constant("critical_temperature") or np.inf) > rows.T_K]
    temperature = rows.T_K.to_numpy()
    rows = rows.assign(
        excess=compression.excess_pressure(liquid, temperature, rows.p_Pa.to_numpy()),
        # Over the curve, which takes out the drift of temperature along an isotherm.
        level=np.log(rows.value / liquid.curves[name].function(temperature)),
        isotherm=temperature.round(),
    )
    rows = rows[(rows.excess > 0) | (abs(rows.level) < _BLUNDER[name])]  # without the vapour
    first = rows.groupby(["doi", "isotherm"])[["excess", "level"]].transform("first")
    usable = (first.excess <= _HIGHEST_START) & (abs(first.level) < _BLUNDER[name])
    usable &= rows.excess > first.excess + _LEAST_RISE
    columns = rows.T_K, rows.excess, first.excess, rows.level - first.level
    temperature, excess, start, rise = (column[usable].to_numpy() for column in columns)
    return Isotherms(liquid, temperature, excess, start, rise, set(rows.doi[usable]))


class _Problem:
    """The fit of one correlation's two coefficients on all the liquids, each of which counts once."""

    def __init__(self, name: str, liquids: Sequence[Isotherms], with_structure: bool) -> None:
        self.correlation: Correlation = CORRELATIONS[name]
        self.usual_error = _USUAL_ERROR[name]
        terms = [
            self.correlation.terms(isotherms.liquid, isotherms.temperature, with_structure)
            for isotherms in liquids
        ]
        tables = [
            pd.concat(
                pd.DataFrame(liquid_terms[part], index=range(len(isotherms.rise)))
                for liquid_terms, isotherms in zip(terms, liquids, strict=True)
            ).fillna(0.0)
            for part in (0, 1)
        ]
        self.names = [list(table.columns) for table in tables]
        self.terms = [table.to_numpy() for table in tables]
        # The index of each point's liquid.
        self.owner = np.repeat(np.arange(len(liquids)), [len(isotherms.rise) for isotherms in liquids])
        self.excess = np.hstack([isotherms.excess for isotherms in liquids])
        self.start = np.hstack([isotherms.start for isotherms in liquids])
        self.rise = np.hstack([isotherms.rise for isotherms in liquids])
        is_group = np.isin(self.names[0] + self.names[1], molecule.TRAITS[1:])
        self.penalty = np.where(is_group, _GROUP_PENALTY, _PENALTY) * self.usual_error**2

    def split(self, weights: Array) -> list[Array]:
        """Returns the weights of the first coefficient, and those of the second."""
        return np.split(weights, [len(self.names[0])])

    def predict(self, weights: Array, nudges: Sequence[float] = (0.0, 0.0)) -> Array:
        """Returns the rise in ln at each point. `nudges` are added to ln of the two coefficients."""
        first, second = (
            usual * np.exp(terms @ coefficient_weights + nudge)
            for usual, terms, coefficient_weights, nudge in zip(
                self.correlation.usual, self.terms, self.split(weights), nudges, strict=True
            )
        )
        return np.log(
            self.correlation.ratio(self.excess, first, second)
            / self.correlation.ratio(self.start, first, second)
        )

    def solve(self, weights: Array, steps: int, without: int = -1) -> Array:
        """Returns better weights, starting from these, without the liquid whose index is `without`."""
        shares = (self.owner != without) / np.bincount(self.owner)[self.owner]
        return ridge.solve(
            self._residuals, weights, shares, self.penalty, steps, self.usual_error, longest_step=1
        )

    def _residuals(self, weights: Array) -> tuple[Array, Array]:
        """Returns the residuals, and their slopes with a column for each weight."""
        predicted = self.predict(weights)
        slopes = ((self.predict(weights, nudges) - predicted) / 1e-6 for nudges in ((1e-6, 0), (0, 1e-6)))
        columns = [terms * slope[:, None] for terms, slope in zip(self.terms, slopes, strict=True)]
        return predicted - self.rise, np.hstack(columns)


def _fit_correlation(name: str, liquids: list[Isotherms], with_structure: bool) -> Sections:
    """Returns one correlation's weights, and its interval and errors with each liquid left out in turn.

    The interval is a share of the predicted rise.
    """
    problem = _Problem(name, liquids, with_structure)
    suffix = "" if with_structure else WITHOUT_STRUCTURE
    weights = problem.solve(np.zeros(len(problem.penalty)), steps=40)
    residuals = []
    relative_errors = []
    for index in range(len(liquids)):
        scored = (problem.owner == index) & (problem.excess >= _SCORED_FROM)
        predicted = problem.predict(problem.solve(weights, steps=6, without=index))[scored]
        residuals.append(predicted - problem.rise[scored])
        relative_errors.append(residuals[-1] / predicted)
    title = f"{name} under pressure{suffix}"
    inside = regression.inside_interval(relative_errors)
    validation = {}
    for label, alkanes in (("n-alkanes", True), ("other liquids", False)):
        chosen = [index for index, isotherms in enumerate(liquids) if isotherms.liquid.is_alkane == alkanes]
        report = regression.report([residuals[i] for i in chosen], with_interval=False)
        report["left_out_inside_percent"] = rounded(100 * np.hstack([inside[i] for i in chosen]).mean())
        validation[f"{title}, {label}"] = report
    by_name = [
        dict(zip(names, map(rounded, coefficient_weights), strict=True))
        for names, coefficient_weights in zip(problem.names, problem.split(weights), strict=True)
    ]
    return {
        compression.SECTION: {name + suffix: by_name},
        "intervals": {title: regression.half_width_by_liquid(relative_errors)},
        "validation": validation,
    }


def _test_expansivity(parameters: Parameters, snapshot: Snapshot) -> Sections:
    """Returns the interval and errors of the expansivity, which no fit used, against reference equations.

    The states are liquid, and inside every equation's range.
    """
    temperature, excess = (axis.ravel() for axis in np.meshgrid([310.0, 340.0, 370.0], [15e6, 30e6, 50e6]))
    output = reference_fluids.OUTPUTS["expansivity"]
    liquids = nist.liquids(_EXPANSIVITY_FLUIDS.values(), snapshot)
    sections: Sections = {}
    for suffix in ("", WITHOUT_STRUCTURE):
        residuals = []
        relative_errors = []
        for fluid, smiles in _EXPANSIVITY_FLUIDS.items():
            pressure = reference_fluids.uncompressed("P", fluid, temperature) + excess
            true = reference_fluids.coolprop()(output, "T", temperature, "P|liquid", pressure, fluid)
            true /= reference_fluids.uncompressed(output, fluid, temperature)
            liquid = replace(liquids[smiles], descriptors={}) if suffix else liquids[smiles]
            predicted = compression.by_correlation("expansivity", liquid, temperature, excess, parameters)
            residuals.append(np.log(predicted / true))
            relative_errors.append(residuals[-1] / np.log(predicted))
        title = f"expansivity under pressure{suffix}"
        report = regression.report(residuals, with_interval=False)
        report["left_out_inside_percent"] = rounded(
            100 * np.hstack(regression.inside_interval(relative_errors)).mean()
        )
        scores: Sections = {
            "intervals": {title: regression.half_width_by_liquid(relative_errors)},
            "validation": {title: report},
        }
        sections = merged(sections, scores)
    return sections

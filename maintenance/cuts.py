"""The correlations for a cut of an oil, fitted on the catalogue's hydrocarbons, each given as a cut."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mixtures.catalogue import cuts
from mixtures.catalogue.cuts import Cut, Weights
from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.fitting import intervals
from mixtures.fitting.intervals import FOLDS, Sample
from mixtures.fitting.regression import BLUNDER, rounded
from mixtures.models import Component
from mixtures.models.components import Method, Origin
from mixtures.models.parameters import PUBLISHED
from mixtures.physics.common import Array, Values
from mixtures.physics.cuts import AT_40, DENSITY_OF_WATER, STANDARD_TEMPERATURE, coldness, thickness
from mixtures.prediction import engine, parameters
from mixtures.prediction.diffusion import tracer
from mixtures.prediction.parameters import Parameters, Sections
from mixtures.prediction.phases import saturation
from mixtures.prediction.pure import chains, curves

from . import Fitted, diffusion_series, gas_series, ridge

_HEAVY = 0.09  # kg/mol: from C7 on, as in a C7+
_POINTS = 5  # at which a curve is fitted and scored
# Gives each hydrocarbon as a cut, with or without its viscosity at 40 °C.
AsCut = Callable[[Liquid, bool], Liquid]


@np.errstate(all="ignore")
def fit(folder: Path, snapshot: Snapshot) -> Fitted:
    liquids, published = hydrocarbons(snapshot), parameters.named(snapshot, PUBLISHED)
    as_cut = left_out(liquids)
    result: Sections = {cuts.SECTION: weights_of(liquids)} | of_curves(liquids, as_cut)
    trial = published.changed(result)
    limits = [
        one
        for one in diffusion_series.read(folder, snapshot, trial)
        if one.kind in {tracer.GAS, tracer.IN_ORGANICS} and one.mixture.second in liquids
    ]
    scored = {
        "D of a solute in a cut": _of_solutes(limits, lambda one: as_cut(one, False)),
        "the same, given at 40 °C": _of_solutes(limits, lambda one: as_cut(one, True)),
        "the same, with the solvent by its name": _of_solutes(limits, lambda one: one),
        "bubble pressure of a gas in a cut": _of_gases(folder, liquids, as_cut, trial, snapshot),
    }
    result["validation"] |= {title: _summary(own) for title, own in scored.items()}
    return Fitted(result)


def hydrocarbons(snapshot: Snapshot) -> list[Liquid]:
    """The liquids with a known density. Isomers are neighbours."""
    ids = Component.objects.filter(family__in=chains.HYDROCARBONS).values_list("pk", flat=True)
    found = [
        one
        for one in snapshot.liquids(ids).values()
        if one.smiles and "[2H]" not in one.smiles and not one.is_solute and _is_known("density", one)
    ]
    found = [one for one in found if 1e3 * one.molar_mass >= cuts.LIGHTEST]
    return sorted(found, key=lambda one: (one.molar_mass, one.name))


def cut_of(liquid: Liquid, with_viscosity: bool = False) -> Cut:
    gravity = liquid.curves["density"].function(STANDARD_TEMPERATURE) / DENSITY_OF_WATER
    viscosity = 1e3 * liquid.curves["viscosity"].function(AT_40) if with_viscosity else None
    return Cut(1e3 * liquid.molar_mass, float(gravity), None, viscosity)


def weights_of(liquids: list[Liquid]) -> Weights:
    """Each correlation rests on those before it."""
    found: Weights = {}
    found["n-alkanes"] = _linear(
        ([1, 1 / cut.molar_mass], 1 / cut.gravity) for cut in (cut_of(one) for one in liquids if one.is_alkane)
    )
    for name, value in _CONSTANTS.items():
        found[name] = _linear((cuts.terms(cut_of(one), found), value(one)) for one in liquids)
    for name in cuts.COUNTS:
        shares = (one.descriptors.get(name, 0) / cuts.carbons(1e3 * one.molar_mass) for one in liquids)
        rows = zip((cuts.terms(cut_of(one), found) for one in liquids), shares, strict=True)
        found[name] = _linear(rows, robust_from=np.inf)
    found["expansion"] = _linear((row for one in liquids for row in _of_expansion(one, found)), 0.002)
    viscous = [one for one in liquids if _is_known("viscosity", one)]
    found["power of the temperature"] = _linear(row for one in viscous for row in _of_slope(one, found))
    found["viscosity"] = _linear((_of_viscosity(one, found) for one in viscous), 0.1)
    return found


def left_out(liquids: list[Liquid]) -> AsCut:
    """By weights that were fitted without it and its isomers."""
    masses = np.unique([round(one.molar_mass, 4) for one in liquids], return_inverse=True)[1]
    folds = dict(zip(liquids, masses % FOLDS, strict=True))
    weights = [weights_of([one for one in liquids if folds[one] != fold]) for fold in range(FOLDS)]
    return lambda one, at_40: Liquid.estimated(cuts.record(cut_of(one, at_40), weights[folds[one]]))


def of_curves(liquids: list[Liquid], as_cut: AsCut) -> Sections:
    result: Sections = {"intervals": {}, "validation": {}}
    for name, method in (("viscosity", Method.CUT), ("viscosity", Method.CUT_AT_40), ("density", Method.CUT)):
        samples = []
        for one in (one for one in liquids if _is_known(name, one)):
            curve = as_cut(one, method == Method.CUT_AT_40).curves[name].function
            if len(span := _shared_span(name, one, curve.lowest_temperature, curve.highest_temperature)):
                misses = np.log(curve(span) / one.curves[name].function(span))
                needed = abs(misses) / curves.doubt_of_a_cut(name, curve)
                samples.append(Sample(one, f"{one.molar_mass:.4f}", misses, needed))
        title = curves.interval_of_a_cut(name, method)
        result["intervals"][title] = rounded(intervals.width(samples))
        result["validation"][title] = intervals.summary(samples)
    return result


def _is_known(name: str, liquid: Liquid) -> bool:
    return name in liquid.curves and not curves.is_estimated(name, liquid)


def _constant(liquid: Liquid, name: str) -> float:
    found = liquid.constants.get(name)
    return found.value if found and found.origin != Origin.ESTIMATED else np.nan


_CONSTANTS: dict[str, Callable[[Liquid], float]] = {
    "boiling point": lambda one: np.log(_constant(one, "boiling_point")),
    "critical temperature": lambda one: np.log(
        _constant(one, "critical_temperature") / _constant(one, "boiling_point") - 1
    ),
    "McGowan's volume": lambda one: np.log(1e3 * chains.volume(one) / one.molar_mass),
}


def _linear(rows: Iterable[tuple[Any, Values]], robust_from: float = 0.02) -> list[float]:
    """From the terms and the value of each row. One without a value has no say."""
    terms, values = map(np.array, zip(*(row for row in rows if np.isfinite(row[1])), strict=True))
    return [float(f"{one:.6g}") for one in ridge.linear(terms, values, 1.0, 1e-9, robust_from, 20)]


def _shared_span(name: str, liquid: Liquid, coldest: float, hottest: float) -> Array:
    curve = liquid.curves[name].function
    coldest, hottest = max(coldest, curve.lowest_temperature), min(hottest, curve.highest_temperature)
    return np.linspace(coldest, hottest, _POINTS * (coldest <= hottest))


def _of_expansion(liquid: Liquid, weights: Weights) -> Iterator[tuple[Array, float]]:
    cut, curve = cut_of(liquid), liquid.curves["density"].function
    for one in _shared_span("density", liquid, *cuts.temperatures(cut, weights)[[0, -1]]):
        yield cuts.expansion_terms(cut, one, weights), np.log(curve(one) / curve(STANDARD_TEMPERATURE))


def _of_slope(liquid: Liquid, weights: Weights) -> Iterator[tuple[Array, float]]:
    """Scaled so that a residual is one of ln μ."""
    cut, curve = cut_of(liquid), liquid.curves["viscosity"].function
    for one in _shared_span("viscosity", liquid, *cuts.temperatures(cut, weights)[[0, -1]]):
        here, at_40 = thickness(curve(one)), thickness(curve(AT_40))
        scale, (of_twu, own) = here * coldness(one, AT_40), cuts.power_terms(cut, curve(AT_40), weights)
        yield scale * own, here * np.log(here / at_40) - scale * of_twu


def _of_viscosity(liquid: Liquid, weights: Weights) -> tuple[Array, float]:
    cut, measured = cut_of(liquid), liquid.curves["viscosity"].function(AT_40)
    return cuts.correction_terms(cut, weights), np.log(measured / cuts.by_twu(cut, weights)[0])


def _of_solutes(
    limits: list[diffusion_series.Series], given_as: Callable[[Liquid], Liquid]
) -> Iterator[tuple[Liquid, Array, Values]]:
    """For each series of measured limits: its solvent, its residuals and their half-widths."""
    for series in limits:
        found = engine.unchecked("D", replace(series.mixture, second=given_as(series.mixture.second)))
        yield series.mixture.second, np.log(found.value / series.value), found.uncertainty.relative


def _of_gases(
    folder: Path, liquids: list[Liquid], as_cut: AsCut, trial: Parameters, snapshot: Snapshot
) -> Iterator[tuple[frozenset[Liquid], Array, Values]]:
    """The same for the bubble pressures of a gas in a heavy hydrocarbon."""
    for series in gas_series.of_mixtures(folder, snapshot):
        heavy = {
            one: as_cut(one, False) for one in series.liquids if one in liquids and one.molar_mass > _HEAVY
        }
        if series.quantity == "p_bubble" and heavy:
            envelope = saturation.Envelope([heavy.get(one, one) for one in series.liquids], trial)
            found = np.array([one.pressure for one in map(envelope.saturation, series.temperature, series.x)])
            yield (
                series.system,
                np.log(found / series.value),
                np.array(list(map(envelope.half_width, series.x))),
            )


def _summary(found: Iterable[tuple[Any, Array, Values]]) -> dict[str, float]:
    """Each system counts once, and is held against the interval of its answer."""
    samples: list[Sample] = []
    for system, misses, half_widths in found:
        if (sound := abs(misses) < BLUNDER).any():
            samples.append(Sample(system, str(len(samples)), misses[sound], (abs(misses) / half_widths)[sound]))
    return intervals.summary(samples, limit=lambda laboratories, one: 1.0)

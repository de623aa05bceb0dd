"""A cut of an oil, such as cut:M=215,SG=0.845, as a substance. `fit_outside` fits the weights."""

import json
import math
import re
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from mixtures import data
from mixtures.errors import quoted
from mixtures.models import Component, Constant, Curve
from mixtures.models.components import Family, Method, Origin
from mixtures.physics import cuts
from mixtures.physics.common import Array, Values
from mixtures.physics.curves import TemperatureCurve
from mixtures.physics.cuts import AT_40, DENSITY_OF_WATER, STANDARD_TEMPERATURE, TWU_TEMPERATURES

from . import estimates
from .names import UnknownName
from .records import Record, curve_row, expansivity_rows

Weights = dict[str, list[float]]
HOW_TO_GIVE = "Give it as a cut, by its molar mass in g/mol and its specific gravity, as in {}"
SECTION = "cuts"
# What is counted in its average molecule, for each carbon. Its mass and gravity say no more than that.
COUNTS = ("aromatic atom", "ring carbon", "branch", "rotatable bond", "log P")
LIGHTEST, THICKEST = 68.0, 100.0  # g/mol, Pa s
EXAMPLE = HOW_TO_GIVE.format("cut:M=215,SG=0.845")
_PREFIX = re.compile(r"\s*cut\s*:", re.IGNORECASE)
# The unit and the range of each number, in the order of a `Cut`.
_NUMBERS = {
    "M": ("g/mol", LIGHTEST, 1000.0),
    "SG": ("times the density of water", 0.6, 1.2),
    "Tb": ("K", 285.0, 1000.0),
    "mu40": ("mPa s", 0.12, 1e3 * THICKEST),
}
# Judgement, from the catalogue's hydrocarbons: how far the gravity can be from that of the n-alkane, and the
# factors by which a given boiling point or `cuts.thickness` can be from our estimate.
_EXCESS_GRAVITY, _BOILING_FACTOR, _THICKNESS_FACTOR = (-0.04, 0.38), 1.25, 2.5
# Judgement: pure hydrocarbons correct Twu's viscosity up to about this molar mass [g/mol]. Heavier ones are
# few, and have far fewer rings than an oil has.
_CORRECTED_UP_TO = 280.0
_HOTTEST_BOILING = 960.0  # K. Twu's n-alkanes end soon after
_THINNEST, _POWERS = 1e-4, (1.2, 2.2)  # judgement: Pa s, and what is believed of Twu's slope
_COLDEST, _HOTTEST, _HOTTEST_REDUCED = 273.15, 450.0, 0.75
_CH3, _CH2, _ACH = 1, 2, 9  # their numbers in both forms of UNIFAC
_SOURCE = "Mixflux's correlation for a cut of an oil"


class Cut(NamedTuple):
    molar_mass: float  # g/mol
    gravity: float
    boiling_point: float | None = None  # K
    viscosity: float | None = None  # mPa s, at 40 °C

    @property
    def name(self) -> str:
        return "cut:" + ",".join(f"{key}={own:.10g}" for key, own in zip(_NUMBERS, self, strict=True) if own)


@cache
def fitted() -> Weights:
    return json.loads((data.FOLDER / "fitted" / "cuts.json").read_text(encoding="utf-8"))[SECTION]


def is_meant(text: str) -> bool:
    return bool(_PREFIX.match(text))


def parse(text: str) -> Cut | None:
    """None if the text is not meant as a cut. Raises UnknownName for a wrong or impossible one."""
    if not is_meant(text):
        return None
    keys, given = {key.lower(): key for key in _NUMBERS}, {}
    for part in text.partition(":")[2].split(","):
        key, _, number = (one.strip() for one in part.partition("="))
        if not (known := keys.pop(key.lower(), None)):
            problem = (
                f"In {quoted(text)}, {quoted(part)} is not one of M=, SG=, Tb= and mu40=, each given once."
            )
            raise UnknownName(problem, [], EXAMPLE)
        given[known] = _number(known, number)
    if not given.keys() >= {"M", "SG"}:
        raise UnknownName(f"{quoted(text)} needs both M and SG.", [], EXAMPLE)
    cut = Cut(given["M"], given["SG"], given.get("Tb"), given.get("mu40"))
    if problem := _why_impossible(cut, fitted()):
        raise UnknownName(f"{quoted(text)} is impossible. {problem}", [], "")
    return cut


def _number(key: str, text: str) -> float:
    unit, lowest, highest = _NUMBERS[key]
    try:
        if lowest <= float(text) <= highest:
            return float(text)
    except ValueError:
        pass
    raise UnknownName(f"A cut's {key} must be {lowest:g} to {highest:g} {unit}, not {quoted(text)}.", [], "")


def _why_impossible(cut: Cut, weights: Weights) -> str:
    lowest, highest = (_gravity_of_alkane(cut.molar_mass, weights) + one for one in _EXCESS_GRAVITY)
    if not lowest <= cut.gravity <= highest:
        return f"Hydrocarbons of {cut.molar_mass:g} g/mol have an SG of {lowest:.2f} to {highest:.2f}."
    usual = boiling_point(cut._replace(boiling_point=None), weights)
    if abs(math.log(boiling_point(cut, weights) / usual)) > math.log(_BOILING_FACTOR):
        return f"Such a cut boils near {usual:.0f} K. Tb is in K."
    usual = viscosity_at_40(cut._replace(viscosity=None), weights)
    if abs(math.log(cuts.thickness(viscosity_at_40(cut, weights)) / cuts.thickness(usual))) > math.log(
        _THICKNESS_FACTOR
    ):
        return f"Such a cut has roughly {1e3 * usual:.2g} mPa s at 40 °C."
    return ""


def _gravity_of_alkane(molar_mass: float, weights: Weights) -> float:
    return 1 / float(np.dot(weights["n-alkanes"], [1, 1 / molar_mass]))


def terms(cut: Cut, weights: Weights) -> Array:
    return cuts.terms(cut.molar_mass / 1e3, cut.gravity - _gravity_of_alkane(cut.molar_mass, weights))


def boiling_point(cut: Cut, weights: Weights) -> float:
    return cut.boiling_point or min(math.exp(terms(cut, weights) @ weights["boiling point"]), _HOTTEST_BOILING)


def critical_temperature(cut: Cut, weights: Weights) -> float:
    """The gap between it and the boiling point narrows as the molecules grow, but never closes."""
    return boiling_point(cut, weights) * (1 + math.exp(terms(cut, weights) @ weights["critical temperature"]))


def density(cut: Cut, temperature: Values, weights: Weights) -> Values:
    exponent = expansion_terms(cut, temperature, weights) @ weights["expansion"]
    return DENSITY_OF_WATER * cut.gravity * np.exp(exponent)


def expansion_terms(cut: Cut, temperature: Values, weights: Weights) -> Array:
    """What the logarithm of the density is linear in, along the last axis."""
    critical, (_, size, _, excess, _) = critical_temperature(cut, weights), terms(cut, weights)
    first, second = ((temperature / critical) ** n - (STANDARD_TEMPERATURE / critical) ** n for n in (1, 4))
    return np.stack([first, first * size, first * excess, second], axis=-1)


def by_twu(cut: Cut, weights: Weights) -> tuple[float, float]:
    """The viscosity at 40 °C [Pa s], and the power of `cuts.carried`."""
    kinematic = cuts.twu(min(boiling_point(cut, weights), _HOTTEST_BOILING), cut.gravity)
    cold, hot = np.maximum(kinematic * density(cut, TWU_TEMPERATURES, weights), _THINNEST)
    power = np.log(cuts.thickness(cold) / cuts.thickness(hot)) / cuts.coldness(*TWU_TEMPERATURES)
    power = float(np.clip(power, *_POWERS))
    return float(cuts.carried(cold, TWU_TEMPERATURES[0], AT_40, power)), power


def _lightness(cut: Cut) -> float:
    """1 where the catalogue's hydrocarbons guide the viscosity, and 0 where Twu's petroleum fractions do."""
    return 1 / (1 + (cut.molar_mass / _CORRECTED_UP_TO) ** 6)


def correction_terms(cut: Cut, weights: Weights) -> Array:
    """What ln(μ/μ_Twu) is linear in."""
    return terms(cut, weights) * _lightness(cut)


def power_terms(cut: Cut, at_40: float, weights: Weights) -> tuple[float, Array]:
    """Twu's part of the power of `cuts.carried`, and what the rest is linear in."""
    own = np.append(terms(cut, weights), np.log(cuts.thickness(at_40)))
    return (1 - _lightness(cut)) * by_twu(cut, weights)[1], _lightness(cut) * own


def viscosity_at_40(cut: Cut, weights: Weights) -> float:
    if cut.viscosity:
        return cut.viscosity / 1e3
    correction = correction_terms(cut, weights) @ weights["viscosity"]
    return min(by_twu(cut, weights)[0] * math.exp(correction), THICKEST)


def temperatures(cut: Cut, weights: Weights) -> Array:
    """Over the range of its curves."""
    return np.linspace(_COLDEST, min(_HOTTEST, _HOTTEST_REDUCED * critical_temperature(cut, weights)), 16)


def record(cut: Cut, weights: Weights | None = None) -> Record:
    weights = weights or fitted()
    volume = cut.molar_mass / 1e6 * math.exp(terms(cut, weights) @ weights["McGowan's volume"])
    counts = _average_molecule(cut, weights)
    groups = {_CH3: 2, _CH2: round(counts["alkyl carbon"]) - 2, _ACH: round(counts["aromatic atom"])}
    groups = {number: count for number, count in groups.items() if count > 0}
    component = Component(
        name=cut.name,
        molar_mass=cut.molar_mass / 1e3,
        family=Family.HYDROCARBON,
        descriptors=counts,
        dortmund_groups=[list(one) for one in groups.items()],
        source=f"Given as {cut.name}. The groups are those of an average molecule of that mass and gravity.",
    )
    values = {
        "boiling_point": boiling_point(cut, weights),
        "critical_temperature": critical_temperature(cut, weights),
        "mcgowan_volume": volume,
        "parachor": volume * estimates.fitted()["parachor_per_size"],
    }
    constants = {
        name: Constant(name=name, value=value, origin=Origin.ESTIMATED, source=_SOURCE)
        for name, value in values.items()
    }
    if cut.boiling_point:
        constants["boiling_point"].origin = Origin.MEASURED
        constants["boiling_point"].source = "given with the cut"
    return Record(component, {one.name: one for one in _curves(cut, weights)}, constants, groups)


def carbons(molar_mass: float) -> float:
    return molar_mass / 14


def _average_molecule(cut: Cut, weights: Weights) -> dict[str, float]:
    shares = {name: np.clip(terms(cut, weights) @ weights[name], 0, 1) for name in COUNTS}
    shares["alkyl carbon"] = 1 - shares["aromatic atom"]
    return {name: round(float(share * carbons(cut.molar_mass)), 2) for name, share in shares.items()}


def _curves(cut: Cut, weights: Weights) -> list[Curve]:
    """The density passes through the given gravity, and the viscosity through its value at 40 °C."""
    span, at_40 = temperatures(cut, weights), viscosity_at_40(cut, weights)
    of_twu, own = power_terms(cut, at_40, weights)
    power = of_twu + own @ weights["power of the temperature"]
    viscosity = TemperatureCurve.fit(
        Curve.form_of("viscosity"), span, cuts.carried(at_40, AT_40, span, power), 3
    )
    viscosity = replace(viscosity, anchor_value=at_40, anchor_temperature=AT_40)
    dense = TemperatureCurve.fit(Curve.form_of("density"), span, density(cut, span, weights), 3)
    dense = replace(dense, anchor_value=DENSITY_OF_WATER * cut.gravity, anchor_temperature=STANDARD_TEMPERATURE)
    source, method = (
        (f"the given value at 40 °C, with a slope from {_SOURCE}", Method.CUT_AT_40)
        if cut.viscosity
        else (f"{_SOURCE}, after Twu (1985)", Method.CUT)
    )
    return [
        curve_row("viscosity", viscosity, Origin.ESTIMATED, source, method),
        curve_row("density", dense, Origin.ESTIMATED, f"its gravity, with a slope from {_SOURCE}", Method.CUT),
        *expansivity_rows(dense, _SOURCE, Origin.ESTIMATED, Method.CUT),
    ]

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
from mixtures.models import Component, Curve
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
LIGHTEST = 68.0  # g/mol, a little below pentane
THICKEST = 100.0  # Pa s, the most that a stored curve may be anchored at
EXAMPLE = HOW_TO_GIVE.format("cut:M=215,SG=0.845")
_PREFIX = re.compile(r"\s*cut\s*:", re.IGNORECASE)
# The unit and the range of each number, in the order of a `Cut`.
_NUMBERS = {
    "M": ("g/mol", LIGHTEST, 1000.0),
    "SG": ("times the density of water", 0.6, 1.2),
    "Tb": ("K", 285.0, 1000.0),
    "mu40": ("mPa s", 0.12, 1e3 * THICKEST),
}
# The next three are judgement, from the catalogue's hydrocarbons.
_EXCESS_GRAVITY = (-0.04, 0.38)  # how far the gravity can be from that of the n-alkane
_BOILING_FACTOR = 1.25  # by which a given boiling point can differ from our estimate
_LOG_VISCOSITY_FACTOR = 2.5  # by which `cuts.log_viscosity_ratio` of a given viscosity can
# Judgement: pure hydrocarbons correct Twu's viscosity up to about this molar mass [g/mol]. Heavier ones are
# few, and have far fewer rings than an oil has.
_CORRECTED_UP_TO = 280.0
_HOTTEST_BOILING = 960.0  # K. Twu's n-alkanes end soon after
_THINNEST = 1e-4  # Pa s. Judgement: Twu's viscosity is not believed below it
_POWERS = (1.2, 2.2)  # judgement: the range in which Twu's power of the temperature is believed
_COLDEST = 273.15  # K, where the curves start
_HOTTEST = 450.0  # K, where they end at the latest
_HOTTEST_REDUCED = 0.75  # of the critical temperature, where a light cut's curves end
# The numbers of three subgroups, in both forms of UNIFAC.
_CH3 = 1
_CH2 = 2
_ACH = 9
_SOURCE = "Mixflux's correlation for a cut of an oil"


class Cut(NamedTuple):
    """A cut of an oil as a user gives it. The gravity is the specific gravity at 60 °F."""

    molar_mass: float  # g/mol
    gravity: float
    boiling_point: float | None = None  # K
    viscosity: float | None = None  # mPa s, at 40 °C

    @property
    def name(self) -> str:
        return "cut:" + ",".join(
            f"{key}={number:.10g}" for key, number in zip(_NUMBERS, self, strict=True) if number
        )


@cache
def fitted() -> Weights:
    """Returns the weights of the correlations for cuts, by what they give."""
    return json.loads((data.FITTED_FOLDER / "cuts.json").read_text(encoding="utf-8"))[SECTION]


def is_meant(text: str) -> bool:
    """Says whether a text is meant as a cut, be it a valid one or not."""
    return bool(_PREFIX.match(text))


def parse(text: str) -> Cut | None:
    """Returns the cut that a text gives, or None if it is not meant as one. Raises UnknownName if wrong."""
    if not is_meant(text):
        return None
    unused_keys = {key.lower(): key for key in _NUMBERS}
    numbers = {}
    for part in text.partition(":")[2].split(","):
        typed_key, _, number = map(str.strip, part.partition("="))
        if not (key := unused_keys.pop(typed_key.lower(), None)):
            problem = (
                f"In {quoted(text)}, {quoted(part)} is not one of M=, SG=, Tb= and mu40=, each given once."
            )
            raise UnknownName(problem, advice=EXAMPLE)
        numbers[key] = _number(key, number)
    if not numbers.keys() >= {"M", "SG"}:
        raise UnknownName(f"{quoted(text)} needs both M and SG.", advice=EXAMPLE)
    cut = Cut(numbers["M"], numbers["SG"], numbers.get("Tb"), numbers.get("mu40"))
    if problem := _why_impossible(cut, fitted()):
        raise UnknownName(f"{quoted(text)} is impossible. {problem}")
    return cut


def _number(key: str, text: str) -> float:
    unit, lowest, highest = _NUMBERS[key]
    try:
        if lowest <= float(text) <= highest:
            return float(text)
    except ValueError:
        pass
    raise UnknownName(f"A cut's {key} must be {lowest:g} to {highest:g} {unit}, not {quoted(text)}.")


def _why_impossible(cut: Cut, weights: Weights) -> str:
    """Says which of the cut's numbers no hydrocarbon of its molar mass could have, or else nothing."""
    lowest, highest = (_gravity_of_alkane(cut.molar_mass, weights) + excess for excess in _EXCESS_GRAVITY)
    if not lowest <= cut.gravity <= highest:
        return f"Hydrocarbons of {cut.molar_mass:g} g/mol have an SG of {lowest:.2f} to {highest:.2f}."
    usual = boiling_point(cut._replace(boiling_point=None), weights)
    if not 1 / _BOILING_FACTOR <= boiling_point(cut, weights) / usual <= _BOILING_FACTOR:
        return f"Such a cut boils near {usual:.0f} K. Tb is in K."
    usual = viscosity_at_40(cut._replace(viscosity=None), weights)
    ratio = cuts.log_viscosity_ratio(viscosity_at_40(cut, weights)) / cuts.log_viscosity_ratio(usual)
    if not 1 / _LOG_VISCOSITY_FACTOR <= ratio <= _LOG_VISCOSITY_FACTOR:
        return f"Such a cut has roughly {1e3 * usual:.2g} mPa s at 40 °C."
    return ""


def _gravity_of_alkane(molar_mass: float, weights: Weights) -> float:
    """Returns the specific gravity of an n-alkane of this molar mass [g/mol]."""
    return 1 / float(np.dot(weights["n-alkanes"], [1, 1 / molar_mass]))


def terms(cut: Cut, weights: Weights) -> Array:
    """Returns the functions of molar mass and gravity in which the correlations for a cut are linear."""
    return cuts.terms(cut.molar_mass / 1e3, cut.gravity - _gravity_of_alkane(cut.molar_mass, weights))


def boiling_point(cut: Cut, weights: Weights) -> float:
    """Returns the normal boiling point [K] that was given with the cut, or else an estimate."""
    return cut.boiling_point or min(math.exp(terms(cut, weights) @ weights["boiling point"]), _HOTTEST_BOILING)


def critical_temperature(cut: Cut, weights: Weights) -> float:
    """Returns the critical temperature [K]. It nears the boiling point as the molecules grow."""
    return boiling_point(cut, weights) * (1 + math.exp(terms(cut, weights) @ weights["critical temperature"]))


def density(cut: Cut, temperature: Values, weights: Weights) -> Values:
    """Returns the density [kg/m3] at a temperature [K] and 1 atm."""
    exponent = expansion_terms(cut, temperature, weights) @ weights["expansion"]
    return DENSITY_OF_WATER * cut.gravity * np.exp(exponent)


def expansion_terms(cut: Cut, temperature: Values, weights: Weights) -> Array:
    """Returns the terms in which the logarithm of the density is linear, along the last axis."""
    critical = critical_temperature(cut, weights)
    (_, size, _, excess, _) = terms(cut, weights)
    first, second = ((temperature / critical) ** n - (STANDARD_TEMPERATURE / critical) ** n for n in (1, 4))
    return np.stack([first, first * size, first * excess, second], axis=-1)


def by_twu(cut: Cut, weights: Weights) -> tuple[float, float]:
    """Returns the viscosity at 40 °C [Pa s] by Twu's correlation, and its power for `cuts.carried`."""
    kinematic = cuts.twu(min(boiling_point(cut, weights), _HOTTEST_BOILING), cut.gravity)
    cold, hot = np.maximum(kinematic * density(cut, TWU_TEMPERATURES, weights), _THINNEST)
    power = np.log(cuts.log_viscosity_ratio(cold) / cuts.log_viscosity_ratio(hot)) / cuts.log_temperature_ratio(
        *TWU_TEMPERATURES
    )
    power = float(np.clip(power, *_POWERS))
    return float(cuts.viscosity_at(cold, TWU_TEMPERATURES[0], AT_40, power)), power


def _lightness(cut: Cut) -> float:
    """Returns 1 where the catalogue's hydrocarbons guide the viscosity, down to 0 where Twu's fractions do."""
    return 1 / (1 + (cut.molar_mass / _CORRECTED_UP_TO) ** 6)


def correction_terms(cut: Cut, weights: Weights) -> Array:
    """Returns the terms in which ln(μ/μ_Twu) is linear."""
    return terms(cut, weights) * _lightness(cut)


def power_terms(cut: Cut, at_40: float, weights: Weights) -> tuple[float, Array]:
    """Returns Twu's part of the power for `cuts.carried`, and the terms in which the rest is linear."""
    fitted_terms = np.append(terms(cut, weights), np.log(cuts.log_viscosity_ratio(at_40)))
    return (1 - _lightness(cut)) * by_twu(cut, weights)[1], _lightness(cut) * fitted_terms


def viscosity_at_40(cut: Cut, weights: Weights) -> float:
    """Returns the viscosity [Pa s] at 40 °C that was given with the cut, or else Twu's, corrected."""
    if cut.viscosity:
        return cut.viscosity / 1e3
    correction = correction_terms(cut, weights) @ weights["viscosity"]
    return min(by_twu(cut, weights)[0] * math.exp(correction), THICKEST)


def temperatures(cut: Cut, weights: Weights) -> Array:
    """Returns evenly spaced temperatures [K] over the range of the cut's curves."""
    return np.linspace(_COLDEST, min(_HOTTEST, _HOTTEST_REDUCED * critical_temperature(cut, weights)), 16)


def record(cut: Cut, weights: Weights | None = None) -> Record:
    """Returns the unsaved record that stands for a cut, by the bundled weights unless others are given."""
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
        dortmund_groups=list(map(list, groups.items())),
        source=f"Given as {cut.name}. The groups are those of an average molecule of that mass and gravity.",
    )
    substance = Record(component, {curve.name: curve for curve in _curves(cut, weights)}, groups=groups)
    if cut.boiling_point:
        substance.set_constant("boiling_point", cut.boiling_point, "given with the cut", Origin.MEASURED)
    else:
        substance.set_constant("boiling_point", boiling_point(cut, weights), _SOURCE)
    substance.set_constant("critical_temperature", critical_temperature(cut, weights), _SOURCE)
    substance.set_constant("mcgowan_volume", volume, _SOURCE)
    substance.set_constant("parachor", volume * estimates.fitted()["parachor_per_size"], _SOURCE)
    return substance


def carbons(molar_mass: float) -> float:
    """Returns the number of carbons in a molecule of this molar mass [g/mol], with each taken as CH2."""
    return molar_mass / 14


def _average_molecule(cut: Cut, weights: Weights) -> dict[str, float]:
    """Returns the descriptors of the cut's average molecule: its COUNTS and its alkyl carbons."""
    shares = {name: np.clip(terms(cut, weights) @ weights[name], 0, 1) for name in COUNTS}
    shares["alkyl carbon"] = 1 - shares["aromatic atom"]
    return {name: round(float(share * carbons(cut.molar_mass)), 2) for name, share in shares.items()}


def _curves(cut: Cut, weights: Weights) -> list[Curve]:
    """Returns the rows of the viscosity, the density and the expansivity.

    The density passes through the given gravity, and the viscosity through its value at 40 °C.
    """
    span = temperatures(cut, weights)
    at_40 = viscosity_at_40(cut, weights)
    twu_power, fitted_terms = power_terms(cut, at_40, weights)
    power = twu_power + fitted_terms @ weights["power of the temperature"]
    viscosity_fit = TemperatureCurve.fit(
        Curve.form_of("viscosity"), span, cuts.viscosity_at(at_40, AT_40, span, power), 3
    )
    viscosity_fit = replace(viscosity_fit, anchor_value=at_40, anchor_temperature=AT_40)
    density_fit = TemperatureCurve.fit(Curve.form_of("density"), span, density(cut, span, weights), 3)
    density_fit = replace(
        density_fit, anchor_value=DENSITY_OF_WATER * cut.gravity, anchor_temperature=STANDARD_TEMPERATURE
    )
    source, method = (
        (f"the given value at 40 °C, with a slope from {_SOURCE}", Method.CUT_AT_40)
        if cut.viscosity
        else (f"{_SOURCE}, after Twu (1985)", Method.CUT)
    )
    return [
        curve_row("viscosity", viscosity_fit, Origin.ESTIMATED, source, method),
        curve_row(
            "density", density_fit, Origin.ESTIMATED, f"its gravity, with a slope from {_SOURCE}", Method.CUT
        ),
        *expansivity_rows(density_fit, _SOURCE, Origin.ESTIMATED, Method.CUT),
    ]

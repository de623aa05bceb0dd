"""Runs a model of D, D_T or S_T, and carries its answer from 1 atm to the mixture's pressure.

urteaga2012 finds that D_T follows α/μ and that D μ stays constant. So S_T follows α.
"""

from dataclasses import replace

import numpy as np

from mixtures.physics.common import ATMOSPHERE, Values

from . import choice, measurements
from .elementwise import anywhere, where
from .mixture import Mixture, built_once
from .model import Choice, Entry, Model
from .parameters import INTERACTIONS
from .properties import AtRest, mixing, pair
from .pure import PureSubstance
from .pure.compression import AMBIENT
from .report import Estimate, Report

Solvents = list[tuple[PureSubstance, Values]]
# The powers of the ratios of viscosity and of expansivity that each coefficient follows.
_POWERS = {"D_T": (-1, 1), "S_T": (0, 1)}
_POWERS_OF_DIFFUSION = -1, 0
_UNITS_THAT_FOLLOW_PRESSURE = ("Pa s", "kg/m3", "1/K", "m2/s")
_THERMAL_TESTED = 20.2e6  # Pa
# Judgement: the share of the correction that may be wrong even with the right ratios, and for the thermal
# coefficients of polar liquids. Then the most that a coefficient changes per Pa.
_MAY_BE_WRONG, _MAY_BE_WRONG_IF_POLAR, _STEEPEST = 0.2, 1.0, 0.02e-6

ENTRY = Entry(
    key="pressure-correction",
    title="Pressure correction",
    properties=("D", "D_T", "S_T"),
    domain="For a model that knows only 1 atm, to 100 MPa. D_T and S_T are tested on hydrocarbons to 20 MPa",
    inputs=("pressure_Pa",),
    citation=(
        "Urteaga et al., Rev. Sci. Instrum. 83, 074903 (2012). Viscosity and density by laws that Mixflux fits "
        "on NIST's ThermoML archive, doi 10.18434/mds2-2422; water and CO2 by their reference equations"
    ),
    equations=(
        r"D \propto \frac{1}{\mu(p)}, \quad D_T \propto \frac{\alpha(p)}{\mu(p)}, \quad S_T \propto \alpha(p)",
        r"\frac{\mu}{\mu_0} = \left(1 + \frac{\Delta p}{B}\right)^{a B}, \quad "
        r"\frac{\rho}{\rho_0} = \left(1 + \frac{n \Delta p}{K_0}\right)^{1/n}",
    ),
)


def run(chosen: Choice, mixture: Mixture) -> Estimate:
    return choice.run(chosen, AtRest.of(mixture), evaluate)


def evaluate(model: Model, mixture: AtRest, estimate: Estimate) -> Values:
    """The model's bare value at the mixture's pressure."""
    value = model.evaluate(mixture, estimate)
    return value if model.knows_pressure else carried(value, mixture, estimate)


def carried(value: Values, mixture: AtRest, estimate: Estimate) -> Values:
    """From 1 atm to the mixture's pressure."""
    if not anywhere(mixture.pressure > ATMOSPHERE):
        return value
    factor = _factor(mixture, estimate)
    if anywhere(mixture.pressure > AMBIENT):
        _mark_inputs_at_1_atm(mixture, estimate)
    estimate.uncertainty = estimate.uncertainty._replace(absolute=estimate.uncertainty.absolute * factor)
    return value * factor


def share_of_solvent(mixture: AtRest) -> Values:
    """The mole fraction of component 1 among those of the two that are liquids."""
    first, second = mixture.are_liquid[0], mixture.are_liquid[-1]
    return where(first & second, mixture.x, 1.0 - second)


def _factor(mixture: AtRest, estimate: Estimate) -> Values:
    """What to multiply a value at 1 atm by. Warns, and widens the estimate."""
    if not (solvents := _solvents(mixture)):
        return 1.0
    if problem := _obstacle(solvents, estimate):
        message = f"No correction for pressure is applied. {problem}"
        estimate.warn("extrapolated_pressure", message, mixture.pressure > AMBIENT)
        estimate.widen(_STEEPEST * np.maximum(mixture.pressure - ATMOSPHERE, 0.0))
        return 1.0

    viscosity = _viscosity_ratio(solvents)
    if (measured := _measured_ratio(mixture, estimate)) is not None:
        viscosity.value, viscosity.why = measured, f"{viscosity.why}, corrected by this pair's viscosities"
    density, expansivity = _volume_ratios(solvents)
    for name, ratio in (("viscosity", viscosity), ("density", density), ("expansivity", expansivity)):
        origin = "measured" if measured is not None and ratio is viscosity else "estimated"
        estimate.use(f"{name}_pressure_ratio", ratio.value, "1", origin, ratio.why)
    estimate.absorb(viscosity)

    of_viscosity, of_expansivity = _POWERS.get(estimate.quantity, _POWERS_OF_DIFFUSION)
    result = viscosity.value**of_viscosity * expansivity.value**of_expansivity
    of_ratios = np.hypot(
        of_viscosity * viscosity.uncertainty.relative, of_expansivity * expansivity.uncertainty.relative
    )
    estimate.widen(np.hypot(of_ratios, _uncertain_share(mixture, estimate) * np.log(result)))
    return result


def _mark_inputs_at_1_atm(mixture: AtRest, estimate: Estimate) -> None:
    """An input is at the state of the answer, or says that it is not."""
    for label, one in estimate.inputs.items():
        if one.unit in _UNITS_THAT_FOLLOW_PRESSURE and one.origin != "supplied":
            estimate.inputs[label] = one._replace(source=f"{one.source}; before the correction for pressure")
    for substance in mixture.pure:
        substance.list_at_state(estimate)


def _solvents(mixture: AtRest) -> Solvents:
    """Each liquid with its mole fraction in the solvent. A dissolved gas or solid only follows that."""
    shares = [1.0] if mixture.is_pure else [share := share_of_solvent(mixture), 1 - share]
    every = zip(mixture.pure, shares, mixture.are_liquid, strict=True)
    return [(one, x) for one, x, is_liquid in every if anywhere(is_liquid)]


def _obstacle(solvents: Solvents, estimate: Estimate) -> str:
    if any(item.origin == "supplied" and name not in INTERACTIONS for name, item in estimate.inputs.items()):
        return "Your own inputs are taken to hold at this pressure."
    for liquid in (one.liquid for one, _ in solvents):
        for name in ("viscosity", "density", "expansivity"):
            if name not in liquid.curves:
                return f"The database has no {name} for {liquid.name}."
    return ""


def _uncertain_share(mixture: Mixture, estimate: Estimate) -> Values:
    """The share of the correction that may be wrong. Warns where a thermal coefficient's is untested."""
    if estimate.quantity not in _POWERS:
        return _MAY_BE_WRONG
    nonpolar = mixture.first.is_nonpolar and mixture.second.is_nonpolar
    message = "The effect of pressure on D_T and S_T is tested only on hydrocarbons, and up to 20 MPa."
    estimate.warn(
        "extrapolated_pressure", message, mixture.pressure > (_THERMAL_TESTED if nonpolar else AMBIENT)
    )
    return _MAY_BE_WRONG if nonpolar else _MAY_BE_WRONG_IF_POLAR


def _mean(ratios: list[Estimate], weights: list[Values]) -> Estimate:
    total = sum(weights)
    mean = Estimate(value=0.0, why=" and ".join(dict.fromkeys(ratio.why for ratio in ratios)))
    for ratio, weight in zip(ratios, weights, strict=True):
        mean.absorb(ratio)
        mean.value = mean.value + ratio.value * weight / total
        mean.uncertainty = mean.uncertainty.plus(ratio.uncertainty.times(weight / total))
    return mean


def _viscosity_ratio(solvents: Solvents) -> Estimate:
    ratios, weights = [one.compression("viscosity") for one, _ in solvents], [x for _, x in solvents]
    mean, total = _mean(ratios, weights), sum(weights)
    mean.value = mixing.ideal_viscosity([x / total for x in weights], [one.value for one in ratios])
    return mean


def _volume_ratios(solvents: Solvents) -> tuple[Estimate, Estimate]:
    """Of the density and the expansivity. The pure liquids' volumes add."""
    densities, expansivities, volumes, expansions, before = [], [], [], [], 0.0
    for one, x in solvents:
        densities.append(one.compression("density"))
        expansivities.append(one.compression("expansivity"))
        volume = x * one.liquid.molar_mass / one.uncompressed("density").value
        alpha = one.uncompressed("expansivity").value
        volumes.append(volume / densities[-1].value)
        expansions.append(volumes[-1] * alpha)
        before = before + volume * alpha
    density, expansivity = _mean(densities, volumes), _mean(expansivities, expansions)
    # The liquids shrink unequally, which also shifts their shares of the volume.
    expansivity.value = expansivity.value * density.value * sum(expansions) / before
    return density, expansivity


def _measured_ratio(mixture: AtRest, estimate: Estimate) -> Values | None:
    """Of the mixture's corrected viscosity, if that was measured under pressure."""
    # With a gas, there is no such mixture at 1 atm to compare with.
    if mixture.is_pure or mixture.first.is_solute or mixture.second.is_solute or not _has_pressures(mixture):
        return None
    ambient = replace(mixture, pressure=np.minimum(mixture.pressure, ATMOSPHERE))
    estimate.absorb(Report(warnings=mixture.viscosity.warnings))
    return mixture.viscosity.value / ambient.viscosity.value


@built_once
def _has_pressures(mixture: Mixture) -> bool:
    return anywhere(pair.accepted(measurements.usable(mixture, "mu"), mixture).pressure > AMBIENT)

"""The constants of PC-SAFT for a substance, and k_ij for two.

Those of the light gases and of the n-alkanes' series come from `fit_outside`. Any other substance is fitted to
its own curves when it is first asked for, so an admin's component has them too, and they follow every edit.
"""

from collections.abc import Sequence
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from mixtures.catalogue.liquid import LIGHT_ALKANES, OTHER_GASES, Liquid
from mixtures.models.components import Family, Origin
from mixtures.physics import pc_saft
from mixtures.physics.common import ATMOSPHERE, ROOM_TEMPERATURE, Array
from mixtures.physics.lumped_fluid import LUMPS, LumpedFluid
from mixtures.physics.pc_saft import Chain, Fluid, Pure

from ..parameters import Parameters
from ..report import Report

SECTION = "pc-saft"
HYDROCARBONS = (Family.N_ALKANE, Family.HYDROCARBON)
_METHANE_VOLUME, _METHYLENE_VOLUME = 24.95e-6, 14.09e-6  # McGowan's, in m3/mol
_FITTED_RANGE, _POINTS = (0.5, 0.85), 5  # of the critical temperature
# Judgement: standard deviations in ln, of the curves, and of m, σ and ε about those of a like n-alkane. If the
# density weighed more than the vapour pressure, a poor expansivity would set m, to which S_T is sensitive.
_OF_DENSITY_AND_PRESSURE, _OF_VISCOSITY = (0.01, 0.01), 0.02
_ABOUT_THE_ALKANE = np.array([0.08, 0.3, 0.3])
_FARTHEST_SEGMENTS = 0.6  # in ln m
# The terms of k_ij are fitted on mixtures with a gas. Between two liquids, this share of them is nearest to
# UNIFAC's Γ.
_BETWEEN_LIQUIDS = 0.5
_ABOUT_THE_ALKANES_VISCOSITY = np.array([0.1, 0.4, 0.3, 0.1])


def are_live(liquids: Sequence[Liquid]) -> bool:
    """Whether they make a non-polar mixture with a gas among its components."""
    return any(one.is_gas for one in liquids) and all(one.suits_pc_saft for one in liquids)


def has_constants(liquid: Liquid) -> bool:
    """Whether the equation describes it. For that it needs no viscosity."""
    return liquid.suits_pc_saft or (liquid.is_nonpolar and not liquid.is_solute and "density" in liquid.curves)


def warn_of_estimates(liquids: Sequence[Liquid], report: Report) -> None:
    for one in liquids:
        if one.cas in LIGHT_ALKANES or one.cas in OTHER_GASES or one.is_alkane:
            continue
        if one.family not in HYDROCARBONS:
            message = f"PC-SAFT's k_ij were fitted on hydrocarbons, and nothing tests them for {one.name}."
            report.warn("outside_model_range", message)
        if not (pressure := one.curves.get("vapour_pressure")) or pressure.origin == Origin.ESTIMATED:
            message = f"PC-SAFT's constants for {one.name} are estimates, since its vapour pressure is one."
            report.warn("estimated_input", message)


def carbons(liquid: Liquid) -> int:
    """Of any n-alkane from methane up, or else 0."""
    return liquid.carbon_number if liquid.is_alkane else LIGHT_ALKANES.get(liquid.cas, 0)


def pure(liquid: Liquid, parameters: Parameters) -> Pure:
    return parameters.remember((Pure, liquid), lambda: Pure(_chain(liquid, parameters[SECTION])))


def fluid(liquids: Sequence[Liquid], parameters: Parameters) -> Fluid:
    def make() -> Fluid:
        weights, table = parameters[SECTION]["interactions"], np.zeros((len(liquids), len(liquids)))
        for i, j in combinations(range(len(liquids)), 2):
            terms = interaction_terms(liquids[i], liquids[j])
            table[i, j] = sum(weights.get(name, 0.0) * value for name, value in terms.items())
        kind = Fluid if len(liquids) <= LUMPS else LumpedFluid
        return kind([pure(one, parameters).chain for one in liquids], table)

    return parameters.remember((Fluid, *liquids), make)


def interaction_terms(one: Liquid, other: Liquid) -> dict[str, float]:
    """What k_ij is linear in. For two hydrocarbons the terms vanish as the molecules become alike."""
    gases = sorted(OTHER_GASES[gas.cas] for gas in (one, other) if gas.cas in OTHER_GASES)
    if len(gases) == 2:
        return {" with ".join(gases): 1.0}
    if gases:
        traits = _traits(other if one.cas in OTHER_GASES else one)
        return {gases[0]: 1.0} | {f"{gases[0]}, {name}": value for name, value in traits.items()}
    first, second, share = _traits(one), _traits(other), 1.0 if one.is_gas or other.is_gas else _BETWEEN_LIQUIDS
    return {f"unlike in {name}": share * (first[name] - second[name]) ** 2 for name in first}


def of_alkane(carbons: float, series: Sequence[Sequence[float]]) -> Array:
    """m, σ and ε. Each of m, mσ³ and mε is a straight line in the carbon number."""
    segments, volume, energy = (start + slope * carbons for start, slope in series)
    return np.array([segments, (volume / segments) ** (1 / 3), energy / segments])


def misfit(chain: Chain, liquid: Liquid, of_density: float, of_pressure: float) -> Array:
    """Against its density and its vapour pressure, or else its boiling point, in these standard deviations."""
    equation, density, pressure = Pure(chain), liquid.curves["density"], liquid.curves.get("vapour_pressure")
    residuals = [
        np.log(equation.saturated(one)[1] * chain.molar_mass / density.function(one)) / of_density
        for one in _temperatures(liquid, "density")
    ]
    boiling = liquid.constant("boiling_point")
    if pressure and (pressure.origin != Origin.ESTIMATED or not boiling):
        points = [(one, pressure.function(one)) for one in _temperatures(liquid, "vapour_pressure")]
    else:
        points = [(boiling, ATMOSPHERE)] if boiling else []
    residuals += [np.log(equation.saturated(one)[0] / value) / of_pressure for one, value in points]
    return np.array(residuals)


def _chain(liquid: Liquid, constants: dict[str, Any]) -> Chain:
    """A blend may name a polar substance that is absent. The n-alkane of its size stands for it."""
    if stored := constants["gases"].get(liquid.cas):
        return Chain(liquid.molar_mass, *stored["chain"])._replace(viscosity=tuple(stored["viscosity"]))
    size = carbons(liquid) or 1 + (volume(liquid) - _METHANE_VOLUME) / _METHYLENE_VOLUME
    sizes = of_alkane(max(size, 1.0), constants["n-alkanes"])
    is_fitted = has_constants(liquid) and not liquid.is_alkane
    chain = Chain(liquid.molar_mass, *(_fitted(liquid, sizes) if is_fitted else sizes).tolist())
    usual = np.array(constants["viscosity of n-alkanes"]) @ [1, np.log(chain.segments)]
    return chain._replace(viscosity=_viscosity(chain, liquid, usual) if liquid.suits_pc_saft else tuple(usual))


def _fitted(liquid: Liquid, alkane: Array) -> Array:
    """The curves fix m poorly, so it is held near that of the n-alkanes. It is then smooth along any series."""

    def residuals(about: Array, sizes: Array) -> Array:
        of_curves = misfit(Chain(liquid.molar_mass, *sizes), liquid, *_OF_DENSITY_AND_PRESSURE)
        return np.r_[of_curves, np.log(sizes / alkane) / about]

    # Started too volatile, a heavy or aromatic liquid would be past its critical point at its own curves.
    start = alkane * [1, 1, 1.2]
    found = pc_saft.fitted(start, partial(residuals, _ABOUT_THE_ALKANE))
    if abs(np.log(found[0] / alkane[0])) > _FARTHEST_SEGMENTS:  # one of its curves is probably wrong
        return pc_saft.fitted(start, partial(residuals, _ABOUT_THE_ALKANE * [0.01, 1, 1]))
    return found


def _viscosity(chain: Chain, liquid: Liquid, usual: Array) -> tuple[float, ...]:
    """Where the curve says nothing, as towards the gas, the coefficients stay those of the n-alkanes."""
    equation, curve = Pure(chain), liquid.curves["viscosity"].function
    rows, values = list(np.diag(1 / _ABOUT_THE_ALKANES_VISCOSITY)), list(usual / _ABOUT_THE_ALKANES_VISCOSITY)
    for temperature in np.linspace(curve.lowest_temperature, curve.highest_temperature, 2 * _POINTS).tolist():
        pressure = max(ATMOSPHERE, equation.saturated(temperature)[0])
        if (density := equation.compressed(temperature, pressure)) * chain.hard_volume(temperature) > 0.2:
            reference, terms = equation.viscosity_terms(temperature, density)
            rows.append(terms / _OF_VISCOSITY)
            values.append((np.log(curve(temperature)) - reference) / _OF_VISCOSITY)
    return tuple(np.linalg.lstsq(np.array(rows), np.array(values))[0].tolist())


def _temperatures(liquid: Liquid, name: str) -> list[float]:
    """An estimated curve is believed only at one temperature."""
    curve, critical = liquid.curves[name], liquid.constant("critical_temperature")
    ends = curve.function.lowest_temperature, curve.function.highest_temperature
    if curve.origin == Origin.ESTIMATED and name == "density":
        return [float(np.clip(ROOM_TEMPERATURE, *ends))]
    coldest, hottest = np.clip(np.multiply(_FITTED_RANGE, critical), *ends) if critical else ends
    return np.unique(np.linspace(coldest, hottest, _POINTS)).tolist()


def volume(liquid: Liquid) -> float:
    """McGowan's. Without a structure, four fifths of the molar volume."""
    return liquid.constant("mcgowan_volume") or float(
        0.8 * liquid.molar_mass / liquid.curves["density"].function(ROOM_TEMPERATURE)
    )


def _traits(liquid: Liquid) -> dict[str, float]:
    atoms = max(1 + (volume(liquid) - _METHANE_VOLUME) / _METHYLENE_VOLUME, 1.0)
    counts = liquid.descriptors
    aromatic, ring, saturated = (
        counts.get(name, 0) for name in ("aromatic atom", "ring carbon", "alkyl carbon")
    )
    has_double_bond = bool(counts) and not aromatic and "=" in liquid.smiles
    return {
        "size": float(np.log(atoms / 8)) / 2,
        "smallness": 1 / atoms,
        "aromatic rings": aromatic / max(aromatic + saturated, 1),
        "saturated rings": ring / max(aromatic + saturated, ring, 1),
        "double bonds": min(2 * has_double_bond * liquid.smiles.count("=") / atoms, 1.0),
    }

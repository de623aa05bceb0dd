"""Viscosity and density of a pair: those of its components, mixed ideally, times an excess."""

from typing import NamedTuple

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.physics import excess as equations
from mixtures.physics.common import Values

from ..mixture import Mixture
from ..model import Model
from ..pure import at_1_atm as pure
from ..pure import substance as component
from ..pure import traits
from ..report import Estimate, anywhere
from . import mixing as excess
from . import pair_fits
from .mixing import Pair
from .pair_fits import PairFit

# Judgement: so far outside a fit's ranges, in mole fraction and in K, its interval is that of the structures.
_FIT_FADES_OVER = 0.25, 60.0


class Rule(NamedTuple):
    """What does not depend on the state."""

    pair: Pair
    coefficients: tuple[float, ...]
    fit: PairFit | None
    # Half-widths of the excess in the middle of the range: from the structures, and within the fit's ranges.
    spreads: tuple[float, float]
    source: str


def rule(name: str, mixture: Mixture) -> Rule:
    def make() -> Rule:
        pair, widths = Pair(*mixture.liquids), mixture.parameters["intervals"]
        size = excess.unlikeness(pair)
        unfitted, fitted = (size * widths[f"excess {name}, {kind}"] for kind in (pair.kind, excess.FITTED))
        spreads = unfitted, min(fitted, unfitted)
        if fit := pair_fits.find(name, *pair):
            source = f"fitted to this pair in NIST's ThermoML archive: doi {', '.join(fit.dois)}"
            return Rule(pair, fit.coefficients, fit, spreads, source)
        coefficients = excess.from_structures(name, pair, mixture.parameters)
        source = "from the two structures" if any(coefficients) else f"none, beyond the rule for {pair.kind}"
        return Rule(pair, coefficients, None, spreads, source)

    return mixture.remember(("mixing rule", name), make)


def without_molar_mass(substance: Liquid) -> str:
    return (
        f"{substance.name.capitalize()} is a polymer or a solution, and has no molar mass. For a solute in a "
        "solution, ask predict/dilute/ with its main liquid as the solvent, and give its solvent_viscosity."
    )


def _refusal(mixture: Mixture) -> str:
    if all(map(excess.is_only_dissolved, mixture.liquids)):
        return f"Neither of {mixture.name} is a liquid, so there is no solvent."
    for one in mixture.liquids:
        if not one.molar_mass > 0:
            return without_molar_mass(one)
        if not excess.is_only_dissolved(one) and not one.curves.keys() >= set(component.QUANTITY):
            return f"The database lacks the viscosity or the density of {one.name}."
    return ""


def _evaluate(mixture: Mixture, estimate: Estimate) -> Values:
    name = component.NAMES[estimate.quantity]
    if f"mixture_{name}" in mixture.supplied:
        estimate.add_scatter(component.SUPPLIED_SPREAD[name])
        return pure.supplied(f"mixture_{name}", "Pa s", mixture, estimate)
    found, values = rule(name, mixture), _components(name, mixture, estimate)
    state = equations.share(mixture.x, *found.pair.volumes), mixture.temperature
    surplus = equations.redlich_kister(*state, found.coefficients, excess.POWERS[name])
    estimate.use(f"excess_{name}", surplus, "1", "fitted" if found.fit else "estimated", found.source)
    doubt = _spread(found, mixture) * equations.envelope(*state, excess.POWERS[name])
    estimate.uncertainty = estimate.uncertainty.with_independent(doubt)
    estimate.why = "NIST has this pair, so its excess is fitted." if found.fit else estimate.why
    if found.pair.kind in {excess.LIQUIDS, excess.AQUEOUS} and not traits.are_known(*found.pair):
        estimate.warn("estimated_input", f"Without both structures, {mixture.name} is taken to mix ideally.")
    return excess.ideal(name, found.pair, mixture.x, values, mixture.parameters) * np.exp(surplus)


def _components(name: str, mixture: Mixture, estimate: Estimate) -> list[Values]:
    """Their values. The uncertainty of each counts as far as it is present."""
    values: list[Values] = [1.0, 1.0]
    solvents = [i for i, one in enumerate(mixture.liquids) if not excess.is_only_dissolved(one)]
    for index in solvents:
        x = mixture.x if name == "viscosity" else mixture.w
        weight = abs(index - x) if len(solvents) == 2 else 1.0
        own = component.of(name, index + 1, mixture)
        values[index] = own.value
        estimate.absorb(own if not anywhere(weight == 0) else own.only_where(weight > 0))
        estimate.uncertainty = estimate.uncertainty.plus(own.uncertainty.times(weight))
    return values


def _spread(found: Rule, mixture: Mixture) -> Values:
    unfitted, fitted = found.spreads
    if not found.fit:
        return unfitted
    ranges = (mixture.x, found.fit.mole_fractions), (mixture.temperature, found.fit.temperatures)
    beyond = sum(
        np.maximum(np.maximum(lowest - here, here - highest), 0) / scale
        for (here, (lowest, highest)), scale in zip(ranges, _FIT_FADES_OVER, strict=True)
    )
    return fitted + (unfitted - fitted) * np.minimum(beyond, 1)


MODEL = Model(
    key="excess-properties",
    title="Ideal mixing with an excess",
    properties=("mu", "rho"),
    domain="Any liquid with another liquid, a gas or a solid, to 100 MPa",
    inputs=("viscosity_1", "viscosity_2", "density_1", "density_2", "mixture_viscosity"),
    citation="Fitted by Mixflux on NIST's ThermoML archive, doi 10.18434/mds2-2422",
    equations=(
        r"\ln \mu = x_1 \ln \mu_1 + x_2 \ln \mu_2 + E \, (298.15/T)^3, \quad "
        r"\rho = \frac{e^E}{w_1/\rho_1 + w_2/\rho_2}",
        r"E = (1 - d^2) \left(a_0 + a_1 d + a_2 d^2 + a_3 d^3 + b \ln \frac{T}{298.15}\right), \quad "
        r"d = x_1 + \varphi_1 - 1",
    ),
    refusal=_refusal,
    evaluate=_evaluate,
    why_default=lambda mixture: "The excess is estimated from what the two substances are.",
    last_resort=True,
    knows_pressure=True,
)

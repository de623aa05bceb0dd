"""The correlations for two n-alkanes."""

from dataclasses import replace
from functools import partial

import numpy as np

from mixtures.physics import alkanes
from mixtures.physics.common import ROOM_TEMPERATURE, Values

from ..mixture import Mixture
from ..model import Model
from ..properties import alkanes as mixing_rules
from ..pure import at_1_atm as pure
from ..report import Estimate

CARBON_RANGE = range(5, 19)  # of the papers
# K. Self-diffusion tests D over the first, and D_T and S_T have been measured only over the second.
DIFFUSION_RANGE, THERMAL_RANGE = (180.0, 450.0), (293.0, 309.0)
LONGEST_TESTED_CHAIN = 40
# Over so many kelvin from 298 K, and so many carbons past C18, D's interval grows to that of the wider tests.
_KELVIN_TO_WIDEN, _CARBONS_TO_WIDEN = 40.0, 4


def refusal(mixture: Mixture) -> str:
    for liquid in mixture.liquids:
        if not liquid.is_alkane:
            return f"This model is for two n-alkanes, and {liquid.name} is not one."
    return pure.missing(mixture, "viscosity", "density", "expansivity")


def assess(mixture: Mixture, estimate: Estimate) -> None:
    """For D_T and S_T. Nothing tests them far from the papers' states, so the widening is judgement."""
    scatter = mixture.parameters["intervals"][estimate.model or ""]
    estimate.add_scatter(scatter)
    for liquid in mixture.liquids:
        if liquid.carbon_number not in CARBON_RANGE:
            message = (
                f"D_T and S_T of n-alkanes were measured from pentane to octadecane, not for {liquid.name}."
            )
            estimate.warn("outside_model_range", message)
            estimate.widen(scatter * max(liquid.carbon_number - 18, 5 - liquid.carbon_number) ** 0.7 / 4)
    estimate.widen(abs(np.log(mixture.temperature / ROOM_TEMPERATURE)))
    message = "D_T and S_T of n-alkanes have been measured only from 298 to 308 K. Their intervals are widened."
    estimate.warn("extrapolated_temperature", message, _beyond(mixture.temperature, THERMAL_RANGE) > 0)


def assess_diffusion(mixture: Mixture, estimate: Estimate) -> None:
    """At 298 K the interval is that of the tubes. Elsewhere it is that of self-diffusion, chains left out."""
    widths, carbons = mixture.parameters["intervals"], [liquid.carbon_number for liquid in mixture.liquids]
    scatter = widths["mezquia2012"]
    away = np.minimum(abs(mixture.temperature - ROOM_TEMPERATURE) / _KELVIN_TO_WIDEN, 1.0)
    long = min(max(max(carbons) - CARBON_RANGE[-1], CARBON_RANGE[0] - min(carbons), 0) / _CARBONS_TO_WIDEN, 1.0)
    estimate.add_scatter(scatter)
    estimate.widen(
        np.maximum(
            away * (widths["n-alkanes away from 298 K"] - scatter),
            max(long * (widths["long n-alkanes"] - scatter), 0),
        )
    )
    beyond = _beyond(mixture.temperature, DIFFUSION_RANGE)
    estimate.widen(beyond)
    estimate.warn("extrapolated_temperature", "D of n-alkanes is tested only from 180 to 450 K.", beyond > 0)
    message = "D of n-alkanes is tested only from pentane to C40."
    estimate.warn(
        "outside_model_range", message, min(carbons) < CARBON_RANGE[0] or max(carbons) > LONGEST_TESTED_CHAIN
    )


def own_factors(
    mixture: Mixture, estimate: Estimate, gains: tuple[Values, Values] = (1.0, 1.0)
) -> list[Values]:
    """What Mixflux multiplies each dilute limit of the printed correlation by."""
    constants, factors = mixture.parameters["constants"], []
    power, bend, slowing = (
        constants[f"alkane_{name}"] for name in ("temperature_power", "temperature_bend", "chain_power")
    )
    law = alkanes.temperature_factor(mixture.temperature, power, bend)
    source = f"exp({power:.3g} L + {bend:.3g} L²), L = ln(T/298.15), fitted by Mixflux on self-diffusion"
    estimate.use("temperature_factor", law, "1", "fitted", source)
    for index, (solvent, gain) in enumerate(zip(mixture.liquids[::-1], gains, strict=True), 1):
        chain = alkanes.chain_factor(solvent.carbon_number, slowing)
        if chain != 1:
            source = f"({solvent.carbon_number}/20)^−{slowing:.2g}, fitted by Mixflux on self-diffusion"
            estimate.use(
                "chain_factor" if mixture.is_pure else f"chain_factor_{3 - index}", chain, "1", "fitted", source
            )
        factors.append(law * chain * gain)
    return factors


def _beyond(temperature: Values, span: tuple[float, float]) -> Values:
    """In the logarithm."""
    return np.log(np.maximum(np.maximum(span[0] / temperature, temperature / span[1]), 1.0))


def _diffusion(mixture: Mixture, estimate: Estimate) -> Values:
    assess_diffusion(mixture, estimate)
    masses, names = mixture.molar_masses, ("D1_infinite", "D2_infinite")
    if not mixture.supplied.keys() >= set(names):
        x = masses[1] / sum(masses)
        viscosity = mixing_rules.viscosity("equimass_viscosity", x, mixture, estimate)
        factors = own_factors(mixture, estimate, _solvent_gains(x, viscosity, mixture, estimate))
    constant = mixture.parameters["constants"]["diffusion_constant"]
    first, second = (
        pure.supplied(name, "m2/s", mixture, estimate)
        if name in mixture.supplied
        else alkanes.mezquia2012(w, *masses, viscosity, constant) * factors[w]
        for w, name in enumerate(names)
    )
    # Eq. 10: the line between the limits is eq. 19, and lets the caller replace either end.
    return (1 - mixture.w) * first + mixture.w * second


def _solvent_gains(x: float, viscosity: Values, mixture: Mixture, estimate: Estimate) -> tuple[Values, Values]:
    """A long chain dilute in a short one must follow that solvent's viscosity over temperature.

    The equimass viscosity changes faster, and would have C40 nearly keep up with heptane at 373 K.
    """
    if any("viscosity" in name for name in mixture.supplied):
        return 1.0, 1.0

    light = 1 if mixture.first.molar_mass < mixture.second.molar_mass else 2

    def ratio_at_298() -> float:
        room, notes = replace(mixture, temperature=ROOM_TEMPERATURE), Estimate()
        return mixing_rules.viscosity("", x, room, notes) / pure.one("viscosity", light, room, notes)

    gain = (
        viscosity
        / pure.one("viscosity", light, mixture, estimate)
        / mixture.remember("viscosity ratio", ratio_at_298)
    )
    estimate.use(
        "solvent_factor",
        gain,
        "1",
        "calculated",
        "keeps the heavier chain's limit with its solvent's viscosity",
    )
    return (1.0, gain) if light == 1 else (gain, 1.0)


def _thermodiffusion(mixture: Mixture, estimate: Estimate) -> Values:
    assess(mixture, estimate)
    expansivity = mixing_rules.expansivity("mixture_expansivity", mixture.x, mixture, estimate)
    viscosity = mixing_rules.viscosity("mixture_viscosity", mixture.x, mixture, estimate)
    scale = mixture.parameters["constants"]["thermodiffusion_scale"]
    return alkanes.madariaga2010(mixture.x, *mixture.molar_masses, expansivity, viscosity, scale)


def _limits(mixture: Mixture, estimate: Estimate, *constants: float) -> tuple[Values, Values]:
    return alkanes.thermodiffusion_limits(
        *mixture.molar_masses,
        *pure.both("expansivity", mixture, estimate),
        *pure.both("viscosity", mixture, estimate),
        *constants,
    )


def _linear_thermodiffusion(mixture: Mixture, estimate: Estimate) -> Values:
    assess(mixture, estimate)
    constants = (mixture.parameters["constants"][f"{kind}_solute_constant"] for kind in ("heavy", "light"))
    return alkanes.madariaga2010_linear(
        mixture.x, *mixture.molar_masses, *_limits(mixture, estimate, *constants)
    )


def _soret(mixture: Mixture, estimate: Estimate) -> Values:
    assess(mixture, estimate)
    density = mixing_rules.density("equimolar_density", 0.5, mixture, estimate)
    slope = alkanes.soret_slope(*mixture.molar_masses, *_limits(mixture, estimate))
    estimate.use("lambda", slope, "1", "calculated", "mezquia2014 eq. 14")
    constants = mixture.parameters["constants"]
    turn = alkanes.turning_density(*mixture.molar_masses, max(constants["soret_curvature"], 1e-6))
    message = "The chains are so unequal that the correlation for S_T would fall again. It is held at its top."
    estimate.warn("outside_model_range", message, density > turn)
    density = np.minimum(density, turn)
    return alkanes.mezquia2014(
        mixture.x, *mixture.molar_masses, density, slope, constants["soret_scale"], constants["soret_curvature"]
    )


def _why(mixture: Mixture) -> str:
    return "Both liquids are n-alkanes, and this correlation has the smallest error on them."


_entry = partial(
    Model,
    domain="Two n-alkanes, pentane to octadecane, near 298 K",
    refusal=refusal,
    in_sample=lambda mixture: True,
)
_MADARIAGA = "Madariaga et al., J. Phys. Chem. B 114, 6937 (2010)"

MODELS = (
    _entry(
        key="mezquia2012",
        title="Equimass viscosity",
        properties=("D",),
        domain="Two n-alkanes, pentane to C40, from 180 to 450 K. The factor in T is Mixflux's",
        inputs=("equimass_viscosity", "D1_infinite", "D2_infinite"),
        citation="Alonso de Mezquia et al., J. Phys. Chem. B 116, 2814 (2012), eqs. 9, 10 and 19",
        equations=(
            r"D = \frac{2k}{\mu_{w=0.5}} \, \frac{M_1 w_2 + M_2 w_1}{M_1 + M_2} "
            r"\, e^{n L + c L^2}, \quad L = \ln \frac{T}{298.15}",
            r"k = 1.18 \times 10^{-12} \text{ kg m s}^{-2}",
        ),
        evaluate=_diffusion,
        why_default=_why,
    ),
    _entry(
        key="mezquia2014",
        title="Mass effect",
        properties=("S_T",),
        inputs=("equimolar_density", "expansivity_1", "expansivity_2", "viscosity_1", "viscosity_2"),
        citation="Alonso de Mezquia et al., J. Chem. Phys. 140, 084503 (2014), eqs. 5, 12 and 14 to 16",
        equations=(
            r"S_T = 0.04644 \, z \, (1 - 1.57 |z|) \, [1 - \lambda (x_1 - x_2)]",
            r"z = \rho_{x=0.5}^4 \, \frac{M_1 - M_2}{M_1 + M_2}, \quad \rho \text{ in g cm}^{-3}",
            r"\lambda = \frac{D_{T1}^0 M_2 - D_{T2}^0 M_1}{D_{T1}^0 M_2 + D_{T2}^0 M_1}",
        ),
        evaluate=_soret,
        why_default=_why,
    ),
    _entry(
        key="madariaga2010",
        title="Expansivity over viscosity",
        properties=("D_T",),
        inputs=("mixture_expansivity", "mixture_viscosity"),
        citation=f"{_MADARIAGA}, eqs. 4 and 5",
        equations=(
            r"D_T = \frac{k(x) \, (M_1 - M_2)}{w_1 w_2} \, \frac{\alpha}{\mu}",
            r"k(x) = (5.34 x - 7.00 x^2 + 1.65 x^3) \times 10^{-11}",
        ),
        evaluate=_thermodiffusion,
    ),
    _entry(
        key="madariaga2010-linear",
        title="Line between the dilute limits",
        properties=("D_T",),
        inputs=("expansivity_1", "expansivity_2", "viscosity_1", "viscosity_2"),
        citation=f"{_MADARIAGA}, eqs. 6, 10 and 11",
        equations=(
            r"D_T = w_2 D_{T1}^0 + w_1 D_{T2}^0",
            r"D_{T1}^0 = 5.34 \times 10^{-11} \, \frac{\alpha_2}{\mu_2} M_2 \left(1 - \frac{M_2}{M_1}\right)",
            r"D_{T2}^0 = 3.71 \times 10^{-11} \, \frac{\alpha_1}{\mu_1} M_1 \left(\frac{M_1}{M_2} - 1\right)",
        ),
        evaluate=_linear_thermodiffusion,
    ),
)

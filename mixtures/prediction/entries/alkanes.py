"""The correlations for two n-alkanes."""

from functools import partial

import numpy as np

from mixtures.physics import alkanes
from mixtures.physics.common import ROOM_TEMPERATURE, Values

from ..estimate import Estimate
from ..inputs import mixing_rules, pure
from ..mixture import Mixture
from ..model import Model

CARBON_RANGE = range(5, 19)
TEMPERATURE_TOLERANCE = 5.0  # K


def refusal(mixture: Mixture) -> str:
    for liquid in mixture.liquids:
        if not liquid.is_alkane:
            return f"This model is for two n-alkanes, and {liquid.name} is not one."
    return pure.missing(mixture, "viscosity", "density", "expansivity")


def assess(mixture: Mixture, estimate: Estimate) -> None:
    scatter = mixture.parameters["intervals"][estimate.model or ""]
    estimate.spread = estimate.spread + scatter
    for liquid in mixture.liquids:
        if liquid.carbon_number not in CARBON_RANGE:
            message = f"The n-alkane correlations were made for pentane to octadecane, not {liquid.name}."
            estimate.warn("outside_model_range", message)
            estimate.widen(scatter * max(liquid.carbon_number - 18, 5 - liquid.carbon_number) / 4)
    # The data cannot tell whether a factor T belongs in these correlations, so allow for one.
    estimate.widen(abs(np.log(mixture.temperature / ROOM_TEMPERATURE)))
    message = "The n-alkane correlations were made at 298 K. The interval is widened."
    away = abs(mixture.temperature - ROOM_TEMPERATURE) > TEMPERATURE_TOLERANCE
    estimate.warn("extrapolated_temperature", message, away)


def _diffusion(mixture: Mixture, estimate: Estimate) -> Values:
    assess(mixture, estimate)
    mass_1, mass_2 = mixture.molar_masses

    def limit(name: str, w: float) -> Values:
        if name in mixture.supplied:
            return pure.supplied(name, "m2/s", mixture, estimate)
        return alkanes.mezquia2012(
            w, mass_1, mass_2, viscosity, mixture.parameters["constants"]["diffusion_constant"]
        )

    if not {"D1_infinite", "D2_infinite"} <= mixture.supplied.keys():
        viscosity = mixing_rules.viscosity("equimass_viscosity", mass_2 / (mass_1 + mass_2), mixture, estimate)
    # Eq. 10: the line between the limits is eq. 19, and lets the caller replace either end.
    return (1 - mixture.w) * limit("D1_infinite", 0.0) + mixture.w * limit("D2_infinite", 1.0)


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
        inputs=("equimass_viscosity", "D1_infinite", "D2_infinite"),
        citation="Alonso de Mezquia et al., J. Phys. Chem. B 116, 2814 (2012), eqs. 9, 10 and 19",
        equations=(
            r"D = \frac{2k}{\mu_{w=0.5}} \, \frac{M_1 w_2 + M_2 w_1}{M_1 + M_2}",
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

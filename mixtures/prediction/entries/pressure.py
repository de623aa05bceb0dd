"""Carries any model's answer from 1 atm to the given pressure.

urteaga2012 finds that D_T follows α/μ and that D μ stays constant. So S_T follows α.
"""

from dataclasses import replace

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.physics import compression
from mixtures.physics.common import ATMOSPHERE, Values

from .. import measurements
from ..estimate import Estimate, anywhere
from ..inputs import pure
from ..inputs.pair_constants import INTERACTIONS
from ..mixture import Mixture
from ..model import Entry

AMBIENT = 5e5  # Pa; below this the effect is under 1 %, and no warning is given
TESTED = 20.2e6
HIGHEST = 50.2e6
CRITICAL = ("critical_temperature", "critical_pressure", "acentric_factor")
# Judgement: the share of the correction that may be wrong, and the most that a property changes per Pa.
_DOUBT, _ASSOCIATING_DOUBT, _STEEPEST = 0.3, 1.0, 0.02e-6
_LEAST_LEVERAGE = 0.003  # Σ (ln ratio)² about the means: about three points over 8 MPa

ENTRY = Entry(
    key="pressure-correction",
    title="Pressure correction",
    properties=("D", "D_T", "S_T"),
    domain="Applied to every model above 1 atm. Up to 50 MPa; tested on hydrocarbons to 20 MPa",
    inputs=("pressure_Pa",),
    citation=(
        "Urteaga et al., Rev. Sci. Instrum. 83, 074903 (2012). Viscosity by Lucas, density by Tait and COSTALD"
    ),
    equations=(
        r"D \propto \frac{1}{\mu(p)}, \quad D_T \propto \frac{\alpha(p)}{\mu(p)}, \quad S_T \propto \alpha(p)",
    ),
)


def critical(liquid: Liquid) -> compression.Critical:
    return compression.Critical(*(liquid.constants[name].value for name in CRITICAL))


def factor(mixture: Mixture, estimate: Estimate) -> Values:
    """What to multiply a value at 1 atm by. Warns, and widens the estimate."""
    excess = mixture.pressure - ATMOSPHERE
    if not anywhere(excess > 0):
        return 1.0
    if len(solvents := [one for one in mixture.liquids if not one.is_solute]) == 1:
        mixture = replace(mixture, first=solvents[0], second=solvents[0])  # a gas or a solid only follows
    excess, raised = np.maximum(excess, 0.0), mixture.pressure > AMBIENT
    problem = (
        pure.missing(mixture, *CRITICAL)
        or pure.missing_curve(mixture, "expansivity")
        or pure.missing_curve(mixture, "density")
    )
    if any(item.origin == "supplied" and name not in INTERACTIONS for name, item in estimate.inputs.items()):
        problem = "Your own inputs are taken to hold at this pressure."
    if problem:
        estimate.warn("extrapolated_pressure", f"No correction for pressure is applied. {problem}", raised)
        estimate.widen(_STEEPEST * excess)
        return 1.0

    power = mixture.parameters.remember(("viscosity power", *mixture.liquids), lambda: _measured_power(mixture))
    viscosity = estimated_viscosity_ratio(mixture) ** (power or 1.0)
    origin = (
        ("measured", "Lucas, scaled to this pair's measured viscosities") if power else ("estimated", "Lucas")
    )
    estimate.use("viscosity_pressure_ratio", viscosity, "1", *origin)
    density, expansivity = _ratios(mixture, excess)
    for name, ratio in (("density", density), ("expansivity", expansivity)):
        estimate.use(f"{name}_pressure_ratio", ratio, "1", "estimated", "Tait and COSTALD")
    result = {"D_T": expansivity / viscosity, "S_T": expansivity}.get(estimate.quantity, 1 / viscosity)
    doubt = _DOUBT if mixture.first.is_nonpolar and mixture.second.is_nonpolar else _ASSOCIATING_DOUBT
    estimate.widen(doubt * abs(np.log(result)) * np.maximum(mixture.pressure / HIGHEST, 1) ** 2)
    estimate.warn(
        "extrapolated_pressure",
        "The answer is carried from 1 atm by estimated changes of viscosity and expansivity.",
        raised,
    )
    estimate.warn(
        "extrapolated_pressure", "That correction is tested only up to 20 MPa.", mixture.pressure > TESTED
    )
    estimate.warn("outside_model_range", "The pressure is above 50 MPa.", mixture.pressure > HIGHEST)
    return result


def _viscosity_ratio(liquid: Liquid, mixture: Mixture, excess: Values) -> Values:
    """Lucas's ratio, calibrated for non-polar liquids.

    Its ω term wipes out the effect for long chains (4 % for eicosane at 20 MPa), so ω is capped.
    """
    own, cap = critical(liquid), mixture.parameters["constants"]["largest_acentric_factor"]
    if liquid.is_nonpolar and own.acentric_factor > cap:
        own = own._replace(acentric_factor=cap)
    return compression.viscosity_ratio(mixture.temperature, excess, own)


def estimated_viscosity_ratio(mixture: Mixture) -> Values:
    excess = np.maximum(mixture.pressure - ATMOSPHERE, 0.0)
    first, second = (_viscosity_ratio(liquid, mixture, excess) for liquid in mixture.liquids)
    return first**mixture.x * second ** (1 - mixture.x)


def _measured_power(mixture: Mixture) -> float | None:
    """The power of the estimated ratio that follows the pair's viscosities under pressure, if any."""
    points = measurements.of_pair(mixture.snapshot, *mixture.liquids, "mu")
    points = points[points.pressure > AMBIENT]
    if len(points) < 3:
        return None
    # Only the slope within one isotherm counts, since viscometers differ among themselves.
    series = np.unique(
        np.column_stack([points.w.round(3), points.temperature.round(), points.source_id]),
        axis=0,
        return_inverse=True,
    )[1]
    estimated = estimated_viscosity_ratio(points.mixture(mixture.parameters, mixture.snapshot))
    x, y = (
        logs - (np.bincount(series, logs) / np.bincount(series))[series]
        for logs in np.log([estimated, points.value])
    )
    return float(x @ y / (x @ x)) if x @ x > _LEAST_LEVERAGE else None


def _ratios(mixture: Mixture, excess: Values) -> tuple[Values, Values]:
    """Of the mixture's density and expansivity. The pure liquids' volumes add."""
    volume = compressed = expansion = compressed_expansion = 0.0
    for liquid, x in zip(mixture.liquids, (mixture.x, 1 - mixture.x), strict=True):
        state = mixture.temperature, excess, critical(liquid)
        own = x * liquid.molar_mass / liquid.curves["density"].function(mixture.temperature)
        smaller = own / compression.density_ratio(*state)
        alpha = liquid.curves["expansivity"].function(mixture.temperature)
        volume, compressed = volume + own, compressed + smaller
        expansion = expansion + own * alpha
        compressed_expansion = compressed_expansion + smaller * (alpha + compression.expansivity_change(*state))
    return volume / compressed, (compressed_expansion / compressed) / (expansion / volume)

"""Whether the mixture is a liquid at all. This holds for every model alike."""

from collections.abc import Sequence

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.physics.activity import unifac_activities
from mixtures.physics.common import ATMOSPHERE, Values
from mixtures.physics.phases import ideal_solubility

from ..elementwise import anywhere
from ..mixture import Mixture
from ..properties import AtRest, activity
from ..pure import liquid_range
from ..pure.compression import AMBIENT
from ..pure.reference_fluids import is_water
from ..report import Report
from . import dissolved as solutes
from . import miscibility

BOILING = "The mixture may boil: its bubble pressure is above the given pressure."
_MELTING_SLOPE = 0.25e-6  # K/Pa. Judgement: typical of organic solids, which are denser than their melts


def check(mixture: AtRest) -> Report:
    report = Report()
    check_components(mixture.liquids, mixture.remarks, mixture.temperature, report)
    temperature = mixture.temperature
    dissolved = [one.is_solute and not mixture.is_pure for one in mixture.liquids]
    if any(dissolved):
        solutes.check(mixture, report)
    miscibility.check(mixture, report)
    solutes.check_ions(mixture, report)
    check_freezing(mixture.liquids, (mixture.x, 1 - mixture.x), temperature, report, mixture.pressure)
    vapour_pressures: list[Values] = []
    for liquid, x, is_dissolved in zip(mixture.liquids, (mixture.x, 1 - mixture.x), dissolved, strict=True):
        if is_dissolved:
            vapour_pressures.append(0.0)
            continue
        curve = liquid.curves.get("vapour_pressure")
        vapour_pressures.append(curve.function(temperature) if curve else 0.0)
        if not curve and (boiling := liquid.constant("boiling_point")):
            message = f"The mixture may boil: {liquid.name} boils at {boiling:.1f} K."
            report.warn("may_boil", message, (temperature > boiling) & (x > 0))
    if mixture.is_pure and mixture.first.is_solute:
        for reason, where in liquid_range.why_not_liquid(mixture.first, temperature, mixture.pressure).items():
            report.withhold(reason, where)
    report.warn("may_boil", BOILING, _boils(mixture, *vapour_pressures))
    return report


def check_components(
    liquids: Sequence[Liquid], remarks: Sequence[str], temperature: Values, report: Report
) -> None:
    """What holds at any composition."""
    for remark in remarks:
        report.warn("isomer_assumed", remark)
    for one in liquids:
        if not one.is_stored:
            message = f"{one.name} is not in the catalogue. Its properties are estimated from its structure."
            report.warn("estimated_input", message)
        if not one.is_solute and (critical := one.constant("critical_temperature")):
            reason = (
                f"The models need {one.name} as a liquid, and it is near or above "
                f"its critical temperature of {critical:.0f} K."
            )
            report.withhold(reason, temperature > liquid_range.hottest(one))


def check_freezing(
    liquids: Sequence[Liquid],
    fractions: Sequence[Values],
    temperature: Values,
    report: Report,
    pressure: Values = ATMOSPHERE,
) -> None:
    for liquid, x in zip(liquids, fractions, strict=True):
        if (melting := liquid.constant("melting_point")) and not liquid.is_solute:
            fusion = liquid.constant("enthalpy_of_fusion")
            solid = x > _solubility(temperature, melting, fusion)
            message = (
                f"Solid {liquid.name} may form: it melts at {melting:.1f} K and is past its ideal solubility."
            )
            report.warn("may_solidify", message, solid)
            if anywhere(pressure > AMBIENT) and not is_water(liquid):
                raised = melting + _MELTING_SLOPE * np.maximum(pressure - AMBIENT, 0.0)
                message = (
                    f"Solid {liquid.name} may form: pressure raises its melting point of {melting:.1f} K, "
                    "by roughly 1 K for every 4 MPa."
                )
                report.warn(
                    "may_solidify", message, (x > _solubility(temperature, raised, fusion)) & ~np.bool(solid)
                )


def _solubility(temperature: Values, melting: Values, fusion: float | None) -> Values:
    return ideal_solubility(temperature, melting, fusion) if fusion else temperature >= melting


def _boils(mixture: Mixture, first: Values, second: Values) -> Values:
    if not anywhere(possible := first + second > mixture.pressure):
        return False
    # Only those states, since activities cost more than most models.
    *state, possible = np.broadcast_arrays(
        mixture.x, mixture.temperature, mixture.pressure, first, second, possible
    )
    x, temperature, pressure, first, second = (one[possible] for one in state)
    activities = x, 1 - x
    # Original UNIFAC does worse than Raoult's law for two n-alkanes.
    if not (mixture.first.is_alkane and mixture.second.is_alkane) and (
        pair := activity.for_unifac(mixture).pair
    ):
        activities = unifac_activities(x, temperature, pair)
    boils = np.zeros(possible.shape, bool)
    boils[possible] = np.minimum(activities[0], 1) * first + np.minimum(activities[1], 1) * second > pressure
    return boils[()]

"""Whether the mixture is a liquid at all. This holds for every model alike."""

from mixtures.physics.common import Values
from mixtures.physics.phases import ideal_solubility

from .estimate import Report
from .mixture import Mixture

# Above this share of its critical temperature a pure liquid's properties mean little in a mixture.
HIGHEST_REDUCED_TEMPERATURE = 0.95


def check(mixture: Mixture) -> Report:
    report = Report()
    temperature = mixture.temperature
    bubble_pressure: Values = 0.0
    for liquid, x in zip(mixture.liquids, (mixture.x, 1 - mixture.x), strict=True):
        if melting := liquid.constant("melting_point"):
            fusion = liquid.constant("enthalpy_of_fusion")
            solubility = ideal_solubility(temperature, melting, fusion) if fusion else temperature >= melting
            message = (
                f"Solid {liquid.name} may form: it melts at {melting:.1f} K and is past its ideal solubility."
            )
            report.warn("may_solidify", message, x > solubility)
        if curve := liquid.curves.get("vapour_pressure"):
            bubble_pressure = bubble_pressure + x * curve.function(temperature)
        elif boiling := liquid.constant("boiling_point"):
            message = f"The mixture may boil: {liquid.name} boils at {boiling:.1f} K."
            report.warn("may_boil", message, (temperature > boiling) & (x > 0))
        if critical := liquid.constant("critical_temperature"):
            reason = (
                f"The models need both components as liquids, and {liquid.name} is near or above "
                f"its critical temperature of {critical:.0f} K."
            )
            report.withhold(reason, temperature > HIGHEST_REDUCED_TEMPERATURE * critical)
    message = "The mixture may boil: its bubble pressure is above the given pressure."
    report.warn("may_boil", message, bubble_pressure > mixture.pressure)
    return report

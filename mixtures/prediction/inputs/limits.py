"""D at the two ends of the composition range: the caller's value, a measured one or an estimate."""

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.models.components import Family, Origin
from mixtures.physics.common import Array, Values

from .. import measurements
from ..estimate import Estimate
from ..mixture import Mixture
from . import pure
from .correlations import CORRELATIONS, NEED_PARACHORS, Solution

NAMES = ("D1_infinite", "D2_infinite")
# For `limit_model`: the usual estimate, even where a limit was measured.
ESTIMATE = "estimate"
CHOICES = (ESTIMATE, *CORRELATIONS)
DILUTE = 0.01  # a measurement at no more than this mole fraction counts as a limit
MEASURED_SPREAD = 0.05  # measurements repeat to 3 to 5 %
# Judgement. Small solutes slip through a viscous solvent faster than the correlations say.
_THIN, _THICK, _PER_LN_VISCOSITY = 2e-3, 1e-2, 0.3
_ESTIMATED_VISCOSITY_SPREAD = 0.25
_POLAR_WIDENING = 1.4


def refusal(mixture: Mixture) -> str:
    if mixture.supplied.keys() >= set(NAMES):
        return ""
    parachor = ("parachor",) if mixture.limit_model in NEED_PARACHORS else ()
    return pure.missing(mixture, "viscosity", "boiling_point", *parachor) or pure.missing_curve(
        mixture, "density"
    )


def both(mixture: Mixture, estimate: Estimate) -> tuple[Values, Values]:
    """D1° and D2°. Widens the estimate by their doubt, each in proportion to its weight in ln D."""
    (first, spread_1), (second, spread_2) = (_limit(index, mixture, estimate) for index in (1, 2))
    estimate.widen((1 - mixture.x) * spread_1 + mixture.x * spread_2)
    return first, second


def _limit(index: int, mixture: Mixture, estimate: Estimate) -> tuple[Values, Values]:
    name = NAMES[index - 1]
    if name in mixture.supplied:
        return pure.supplied(name, "m2/s", mixture, estimate), MEASURED_SPREAD
    solute, solvent = mixture.liquids if index == 1 else mixture.liquids[::-1]
    key = mixture.limit_model if mixture.limit_model in CORRELATIONS else _best_correlation(solute, solvent)
    # The solvent's doubts matter only as far as its limit does.
    notes = Estimate()
    viscosity = pure.one("viscosity", 3 - index, mixture, notes)
    estimate.absorb(notes)
    value = CORRELATIONS[key](Solution(solute, solvent, mixture.temperature, viscosity))

    if not mixture.limit_model and (found := _measured(solute, solvent, key, mixture)):
        temperatures, corrections, sources = found
        value = value * np.exp(np.interp(mixture.temperature, temperatures, corrections))
        nearest = np.clip(mixture.temperature, temperatures[0], temperatures[-1])
        estimate.warn(
            "extrapolated_temperature",
            f"The measured limit of {solute.name} in {solvent.name} is carried to this temperature by {key}.",
            abs(mixture.temperature - nearest) > 5,
        )
        estimate.use(
            name, value, "m2/s", "measured", f"{sources}; follows {key} between and beyond its temperatures"
        )
        return value, MEASURED_SPREAD + abs(np.log(mixture.temperature / nearest)) + notes.spread

    source = key
    if key == "hayduk-minhas" != mixture.limit_model and _in_other_hydrocarbon(solute, solvent):
        factor = mixture.parameters["constants"]["hydrocarbon_solvent_factor"]
        value, source = value * factor, f"{key} × {factor:.3g}, Mixflux's factor for hydrocarbon solvents"
    spread = mixture.parameters["intervals"]["estimated limit"]
    if not (solute.is_nonpolar and solvent.is_nonpolar):
        spread *= _POLAR_WIDENING
    estimate.use(name, value, "m2/s", "estimated", source)
    estimate.warn(
        "estimated_input", f"D of {solute.name} infinitely dilute in {solvent.name} is estimated by {key}."
    )
    message = f"Correlations for the dilute limit are too low in a solvent as viscous as {solvent.name}."
    estimate.warn("outside_model_range", message, viscosity > _THICK)
    if notes.inputs[f"viscosity_{3 - index}"].origin == Origin.ESTIMATED and not solvent.is_alkane:
        spread = float(np.hypot(spread, _ESTIMATED_VISCOSITY_SPREAD))
    return value, spread + notes.spread + _PER_LN_VISCOSITY * np.log(np.maximum(viscosity / _THIN, 1.0))


def _best_correlation(solute: Liquid, solvent: Liquid) -> str:
    """Hayduk-Minhas has a form for each class of solvent; Siddiqi-Lucas does without parachors."""
    return (
        "hayduk-minhas"
        if "parachor" in solute.constants and "parachor" in solvent.constants
        else "siddiqi-lucas"
    )


def _in_other_hydrocarbon(solute: Liquid, solvent: Liquid) -> bool:
    """A hydrocarbon solvent, but not the pair of n-alkanes that has its own form."""
    return solvent.family == Family.HYDROCARBON or (solvent.is_alkane and not solute.is_alkane)


def _measured(solute: Liquid, solvent: Liquid, key: str, mixture: Mixture) -> tuple[Array, Array, str] | None:
    """The temperatures with a measured limit, ln(measured/estimated) at each, and the sources."""

    def gather() -> tuple[Array, Array, str] | None:
        points = measurements.of_pair(mixture.snapshot, solute, solvent, "D")
        points = points[(points.x <= DILUTE) & (points.pressure < 1e6)]
        if not len(points) or "viscosity" not in solvent.curves:
            return None
        viscosity = solvent.curves["viscosity"].function(points.temperature)
        ratios = np.log(
            points.value / CORRELATIONS[key](Solution(solute, solvent, points.temperature, viscosity))
        )
        temperatures, which = np.unique(points.temperature.round(), return_inverse=True)
        sources = measurements.sources_in_words(points, mixture.snapshot, 5)
        return temperatures, np.bincount(which, ratios) / np.bincount(which), sources

    return mixture.snapshot.remember(("measured limit", solute, solvent), gather)

"""D at the two ends of the composition range: the caller's value, a measured one or an estimate."""

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.physics.common import Values

from .. import defaults, measurements
from ..correction.posterior import Posterior
from ..measurements import Points
from ..mixture import Mixture
from ..pure import at_1_atm as pure
from ..pure import curves as pure_liquid
from ..pure import molecule
from ..report import Estimate
from ..uncertainty import Uncertainty
from . import published_limits as correlations
from . import tracer as law
from .published_limits import CORRELATIONS, NEED_PARACHORS

NAMES = ("D1_infinite", "D2_infinite")
# For `limit_model`: Mixflux's law, even where a limit was measured.
ESTIMATE = "estimate"
CHOICES = (ESTIMATE, *CORRELATIONS)
DILUTE = 0.01  # a measurement at no more than this mole fraction counts as a limit
MEASURED_SPREAD = 0.05  # measurements repeat to 3 to 5 %
ESTIMATED_BY = "is estimated by"  # in the warning on a limit
_RAISED = 1e6  # Pa


def refusal(mixture: Mixture) -> str:
    """For a model that needs both liquids as solvents."""
    if mixture.supplied.keys() >= set(NAMES):
        return ""
    return pure.missing(mixture, "viscosity") or pure.missing_curve(mixture, "density") or lacking(mixture)


def lacking(mixture: Mixture) -> str:
    """What the law, or the correlation that the caller has named, lacks beside the solvent's properties."""
    if mixture.limit_model in CORRELATIONS:
        for one in mixture.liquids:
            if not one.is_solute and not (one.constant("boiling_point") and "density" in one.curves):
                return f"The database lacks the boiling point or the density of {one.name}."
    if unknown := next((one for one in mixture.liquids if not molecule.has_size(one)), None):
        return f"The size of a molecule of {unknown.name} is not known."
    return pure.missing(mixture, "parachor") if mixture.limit_model in NEED_PARACHORS else ""


def of(index: int, mixture: Mixture, viscosity: Estimate, density: Values) -> Estimate:
    """Of component 1 or 2, in the other one with these properties: the caller's value, or else an estimate."""
    name, (solute, solvent) = NAMES[index - 1], roles(index, mixture)
    if name in mixture.supplied:
        limit = Estimate(uncertainty=Uncertainty(MEASURED_SPREAD))
        limit.value = pure.supplied(name, "m2/s", mixture, limit)
        return limit
    if mixture.limit_model in CORRELATIONS:
        limit = correlations.estimate(index, mixture, viscosity)
    else:
        limit = law.estimate(solute, solvent, mixture, viscosity, density)
    limit.use(name, limit.value, "m2/s", "estimated", limit.why)
    limit.warn(*_is_estimated(index, mixture))
    return limit


def roles(index: int, mixture: Mixture) -> tuple[Liquid, Liquid]:
    """The solute and the solvent of limit 1 or 2."""
    return mixture.liquids if index == 1 else (mixture.second, mixture.first)


def list_corrected(estimate: Estimate, posterior: Posterior, mixture: Mixture) -> None:
    """Corrects the limits among an answer's inputs as the answer was, so that its ends are what it lists."""
    for index, limit in estimate.limits.items() if posterior.trend else ():
        is_measured = min(abs(x - (index - 1)) for x in posterior.mole_fractions) <= DILUTE
        if is_measured:
            estimate.warnings.pop(_is_estimated(index, mixture), None)
        if mixture.lists_inputs:
            posterior.apply(limit, mixture.at_pure(3 - index))
            sources = ", ".join(posterior.basis.sources[:5])
            origin = (
                ("measured", f"{sources}; follows {limit.why} from there")
                if is_measured
                else ("estimated", f"{limit.why}, corrected by {sources}")
            )
            estimate.use(NAMES[index - 1], limit.value, "m2/s", *origin)


def both(mixture: Mixture, estimate: Estimate) -> tuple[Values, Values]:
    """D1° and D2° at 1 atm, for a model that bridges them. Adds their uncertainty to the estimate."""
    first, second = one(1, mixture), one(2, mixture)
    estimate.absorb(first)
    estimate.absorb(second)
    own = uncertainty_of([first.uncertainty, second.uncertainty], [1 - mixture.x, mixture.x])
    estimate.uncertainty = estimate.uncertainty.plus(own)
    return first.value, second.value


def uncertainty_of(limits: list[Uncertainty], weights: list[Values]) -> Uncertainty:
    """Each counts by its weight in ln D. One law gives them all, so their errors are half correlated."""
    parts = [limit.times(weight) for limit, weight in zip(limits, weights, strict=True)]
    independent, correlated = sum(part.scatter**2 for part in parts), sum(part.scatter for part in parts) ** 2
    return Uncertainty(np.sqrt((independent + correlated) / 2), sum(part.extrapolation for part in parts))


def one(index: int, mixture: Mixture) -> Estimate:
    """At 1 atm. A model that is named is not corrected, but it takes what was measured at this end."""
    limit, name = _uncompressed(index, mixture), NAMES[index - 1]
    if name in mixture.supplied or mixture.limit_model:
        return limit
    if posterior := mixture.remember(("limit", index), lambda: _learn(index, mixture)):
        posterior.apply(limit, mixture.at_pure(3 - index))
    if posterior and limit.corrected:
        sources = ", ".join(posterior.basis.sources[:5])
        limit.use(name, limit.value, "m2/s", "measured", f"{sources}; follows {limit.why} from there")
        del limit.warnings[_is_estimated(index, mixture)]
    return limit


def _is_estimated(index: int, mixture: Mixture) -> tuple[str, str]:
    solute, solvent = roles(index, mixture)
    method = mixture.limit_model if mixture.limit_model in CORRELATIONS else law.NAME
    return (
        "estimated_input",
        f"D of {solute.name} infinitely dilute in {solvent.name} {ESTIMATED_BY} {method}.",
    )


def _uncompressed(index: int, mixture: Mixture) -> Estimate:
    if NAMES[index - 1] in mixture.supplied:
        return of(index, mixture, Estimate(), np.nan)
    solvent, viscosity = roles(index, mixture)[1], Estimate()
    viscosity.value = pure.one("viscosity", 3 - index, mixture, viscosity)
    if viscosity.inputs[f"viscosity_{3 - index}"].origin != "supplied":
        viscosity.add_scatter(pure_liquid.half_width("viscosity", solvent, mixture.parameters))
    density = pure_liquid.uncompressed("density", solvent, mixture.temperature, mixture.pressure)
    limit = of(index, mixture, viscosity, density.value)
    limit.absorb(viscosity)
    return limit


def _learn(index: int, mixture: Mixture) -> Posterior | None:
    solvent, points = roles(index, mixture)[1], measurements.usable(mixture, "D")
    points = defaults.screened(points[abs(points.x - (index - 1)) <= DILUTE], mixture, "maxwell-stefan")
    is_solvent = pure_liquid.is_liquid(solvent, points.temperature, points.pressure)
    if not len(points := points[is_solvent & (points.pressure <= pure_liquid.HIGHEST_PRESSURE)]):
        return None

    def at_pressure(some: Points) -> Estimate:
        """As `entries.pressure` would carry it there."""
        prior = _uncompressed(index, some.beside(mixture))
        rise = pure_liquid.compression(
            "viscosity", solvent, some.temperature, some.pressure, mixture.parameters
        )
        prior.value = prior.value / rise.value
        prior.widen(rise.uncertainty.relative)
        return prior

    # Limits that were all measured near 1 atm say nothing on pressure, and then hold at any.
    return Posterior.learn(points, at_pressure, mixture.snapshot, bool(points.pressure.max() < _RAISED))

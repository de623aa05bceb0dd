"""Runs a chosen model, and corrects its answer by the pair's measurements."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from mixtures.quantities import QUANTITIES

from ..measurements import Points
from ..mixture import LIMITS, Mixture, built_once
from ..model import Choice
from ..report import Estimate
from . import evidence, posterior
from .posterior import Posterior

# With no model underneath, there is a value only where the measurements leave less than this open.
MOST_UNEXPLAINED = 0.25


@dataclass(frozen=True)
class Corrector:
    # The model alone, at any states of the pair.
    run: Callable[[Choice, Mixture], Estimate]
    # The pair's measurements that bear on a quantity.
    rows: Callable[[str, Mixture], Points] = evidence.direct

    def answer(self, chosen: Choice, mixture: Mixture) -> Estimate:
        """A model that was named is left as it is, unless it is a mere guess."""
        estimate, model = self.run(chosen, mixture), chosen.model
        if not model or (chosen.named and model.predicts) or not estimate.answered:
            return estimate
        if (mixture.supplied or mixture.limit_model) and _rests_on_the_callers_inputs(estimate, mixture):
            estimate.why += " It rests on your own inputs, so no measurement corrects it."
            return estimate
        if found := self.posterior(chosen, mixture):
            found.apply(estimate, mixture.mean_fraction, mixture.temperature, mixture.pressure)
        if not model.predicts:
            span = found.span if found else "none can be used"
            reason = f"{chosen.quantity} of {mixture.name} is known only near its measurements: {span}."
            estimate.withhold(reason, estimate.unexplained > MOST_UNEXPLAINED)
            estimate.blank()
        return estimate

    def posterior(self, chosen: Choice, mixture: Mixture) -> Posterior | None:
        """It is learnt once for the pair and for each way of running the model."""
        return _learnt_once(mixture, self, chosen._replace(why=""))

    def accepted(self, points: Points, chosen: Choice, mixture: Mixture) -> Points:
        """These rows of the pair, without the outliers that this model finds."""
        return posterior.without_outliers(points, self.posterior(chosen, mixture)) if len(points) else points

    def learn(self, chosen: Choice, mixture: Mixture) -> Posterior | None:
        if not chosen.model:
            return None
        is_guess = not chosen.model.predicts and QUANTITIES[chosen.quantity].directed
        points = self.rows(chosen.quantity, mixture)
        return posterior.learn(points, partial(self.run, chosen), mixture, is_guess=is_guess)


@built_once
def _learnt_once(mixture: Mixture, corrector: Corrector, chosen: Choice) -> Posterior | None:
    return corrector.learn(chosen, mixture)


def _rests_on_the_callers_inputs(estimate: Estimate, mixture: Mixture) -> bool:
    names = (*mixture.supplied, *(LIMITS if mixture.limit_model else ()))
    return any(name in estimate.inputs for name in names)

"""Default answers, and the rows that they accept, for the models and checks that rest on those.

The engine runs them, so it can be imported only when they ask.
"""

from typing import Any

from .measurements import Points, usable
from .mixture import Mixture
from .report import Estimate


def answer(quantity: str, mixture: Mixture) -> Estimate:
    """D, mu or rho, corrected, without asking whether the mixture is one liquid."""
    from . import engine

    return engine.unchecked(quantity, mixture)


def posterior(quantity: str, mixture: Mixture) -> Any:
    """The `Posterior` by which that answer is corrected, or None."""
    from . import engine

    return engine.default_posterior(quantity, mixture)


def screened(points: Points, mixture: Mixture, model: str = "") -> Points:
    """These rows of the mixture, without its outliers. Whatever learns from measurements asks here."""
    from . import engine

    return engine.screened(points, mixture, model)


def accepted(quantity: str, mixture: Mixture) -> Points:
    return screened(usable(mixture, quantity), mixture)

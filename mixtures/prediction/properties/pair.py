"""Two substances at rest."""

from functools import partial
from typing import Self

from django.utils.functional import cached_property

from mixtures.physics.common import Values
from mixtures.quantities import AT_REST

from .. import choice, pure
from ..correction.corrector import Corrector
from ..correction.posterior import without_outliers
from ..measurements import Points
from ..mixture import Mixture, State, built_once
from ..model import Choice
from ..pure import PureSubstance
from ..report import Estimate
from . import activity, by_equation, excess, light_alkanes, solvents
from .dense_fluid import DenseFluid, share_of_hot_pair


class AfterPure(State):
    """A mixture that holds the result of step 1. It works out each property when a later step first asks."""

    @classmethod
    def of(cls, mixture: State, substances: list[PureSubstance] | None = None) -> Self:
        if isinstance(mixture, cls):
            return mixture
        found = cls.__new__(cls)
        found.__dict__ = mixture.__dict__ | {"pure": substances or pure.of(mixture)}
        return found

    @cached_property
    def pure(self) -> list[PureSubstance]:
        """For one that `dataclasses.replace` has made."""
        return pure.of(self)

    @cached_property
    def dense_fluid(self) -> DenseFluid:
        """Only for a mixture that PC-SAFT describes."""
        return DenseFluid(self, self.pure)


class AtRest(AfterPure, Mixture):
    """Every model is handed one. Its estimates are shared, so they must not be changed."""

    @cached_property
    def viscosity(self) -> Estimate:
        return CORRECTOR.answer(choose(self, "mu"), self)

    @cached_property
    def density(self) -> Estimate:
        return CORRECTOR.answer(choose(self, "rho"), self)

    @cached_property
    def thermodynamic_factor(self) -> Values:
        """As it is applied to D."""
        return activity.effective_factor(activity.unifac_factor(self), self.parameters)

    @cached_property
    def are_liquid(self) -> list[Values]:
        """For each component, whether it counts as a liquid here, and not as dissolved in the other one."""
        return solvents.are_liquid(self, self.pure)

    @cached_property
    def with_pentane(self) -> Self | None:
        """In place of a gaseous n-alkane."""
        return light_alkanes.stand_in(self, self.x)

    def pairs(self) -> list[tuple[int, int]]:
        """As a blend has them, for what treats any number of components alike."""
        return [] if self.is_pure else [(0, 1)]

    def pair(self, i: int, j: int) -> Self:
        return self

    def estimate(self, quantity: str) -> Estimate:
        """Of mu or rho."""
        if self.is_pure and not (by_equation.holds_gas(self) or by_equation.is_hot(self)):
            return self.pure[0].at_state(AT_REST[quantity])
        if self.is_pure:
            return choice.run(Choice(quantity, by_equation.MODEL, by_equation.WHY), self)
        return self.viscosity if quantity == "mu" else self.density


@built_once
def choose(mixture: Mixture, quantity: str) -> Choice:
    return choice.default(quantity, [by_equation.MODEL, excess.MODEL], mixture)


def accepted(points: Points, mixture: Mixture) -> Points:
    """These rows of mu or rho, without the outliers."""
    for substance in pure.of(mixture) if len(points) else ():
        points = without_outliers(points, substance.posterior(AT_REST[points.quantity]))
    return points if mixture.is_pure else CORRECTOR.accepted(points, choose(mixture, points.quantity), mixture)


def _run(chosen: Choice, mixture: Mixture) -> Estimate:
    mixture = AtRest.of(mixture)
    if chosen.model is not excess.MODEL or not by_equation.is_hot(mixture):
        return choice.run(chosen, mixture)
    when_hot = Choice(chosen.quantity, by_equation.MODEL, by_equation.WHY)
    answers = partial(choice.run, chosen, mixture), partial(choice.run, when_hot, mixture)
    return by_equation.joined(*answers, share_of_hot_pair(mixture))


CORRECTOR = Corrector(_run)

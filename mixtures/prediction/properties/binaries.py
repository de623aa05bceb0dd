"""The binaries of a blend, and one property of them all as tables. States run along the last axis of each."""

from typing import Any

import numpy as np

from mixtures.catalogue.liquid import Liquid
from mixtures.physics import excess
from mixtures.physics.common import Array, Values

from ..mixture import Blend, Mixture
from ..pure.liquid_range import is_only_dissolved
from ..report import Estimate, Report
from ..uncertainty import Uncertainty
from . import by_equation
from .pair import AtRest

ABSENT = 1e-100  # so that a ratio of absent components is a number
OUT_OF_RANGE = "The state is too far outside the range of the models."


def by_component(fractions: Array, blend: Blend) -> Array:
    """A blend's fractions with a row for each component, and a column for each state."""
    return (
        np.broadcast_to(fractions, (*blend.shape, len(blend.liquids))).reshape(-1, len(blend.liquids)).T
        + ABSENT
    )


def shares(amounts: Array) -> Array:
    return amounts / amounts.sum(axis=0)


def solvents_of(blend: Blend) -> list[int]:
    """The places of the components that can be liquids. A solid or a permanent gas cannot."""
    return [i for i, one in enumerate(blend.liquids) if not is_solute(one, blend)]


def is_solute(liquid: Liquid, blend: Blend) -> bool:
    """In a non-polar blend no gas is a solvent. If there is much of it, the equation of state takes over."""
    return is_only_dissolved(liquid) or (liquid.is_gas and by_equation.holds_gas(blend))


def share_in_solvent(solute: int, blend: Blend, with_other_solids: bool = False) -> Values:
    """Its mass fraction, without the other solutes. Or a solid stands for all solids, which crowd alike."""
    amount = blend.w[..., alike_solutes(solute, blend) if with_other_solids else [solute]].sum(axis=-1)
    others = sum(blend.w[..., k] for k in solvents_of(blend) if k != solute)
    return amount / (amount + others + 1e-300)


def alike_solutes(solute: int, blend: Blend) -> list[int]:
    """The places of all the solids, or of one gas."""
    if blend.liquids[solute].is_gas:
        return [solute]
    return [k for k, one in enumerate(blend.liquids) if is_only_dissolved(one) and not one.is_gas]


def at_ratio(i: int, j: int, blend: Blend) -> Values:
    """The mass fraction of i in its binary with j, for diffusion.

    Two solvents meet at their ratio. A solute meets each solvent as if that were all of them.
    """
    if is_solute(blend.liquids[i], blend):
        return share_in_solvent(i, blend)
    return 1 - share_in_solvent(j, blend) if is_solute(blend.liquids[j], blend) else blend.ratio(i, j)


def with_the_others(i: int, j: int, blend: Any) -> Values:
    """The same for the viscosity and the density. Each other solvent counts as the more alike of the two."""
    if is_solute(blend.liquids[i], blend):
        return share_in_solvent(i, blend, with_other_solids=True)
    if is_solute(blend.liquids[j], blend):
        return 1 - share_in_solvent(j, blend, with_other_solids=True)
    w = blend.w[..., blend.solvents] + ABSENT
    return w @ excess.binary_shares(blend.distances, *map(blend.solvents.index, (i, j))) / w.sum(axis=-1)


def edge(i: int, j: int, middle: Values, blend: Blend) -> AtRest:
    """The binary at all the blend's states thrice: pure i, this mass fraction of i, and pure j."""

    def thrice(values: Values) -> Values:
        return np.tile(np.broadcast_to(values, blend.shape), 3) if np.ndim(values) else values

    fractions = np.concatenate([np.broadcast_to(w, blend.shape).ravel() for w in (1.0, middle, 0.0)])
    binary = Mixture.at(
        *(blend.liquids[i], blend.liquids[j], fractions, "mass"),
        *(thrice(blend.temperature), thrice(blend.pressure), blend.parameters, blend.snapshot),
        limit_model=blend.limit_model,
        selection=blend.selection,
        is_in_polar_blend=blend.sets_apart(i, j),
        in_blend=(thrice(blend.x[..., i]), thrice(blend.x[..., j])),
    )
    return AtRest.of(binary)


class Binaries:
    """The logarithms of the default answers along the blend's edges, and their half-widths.

    `end[i, j]` is at pure i, as its binary with j has it. `middle[i, j]` is at the blend's composition.
    """

    def __init__(self, answers: dict[tuple[int, int], Estimate], blend: Blend) -> None:
        count, self._states = len(blend.liquids), int(np.prod(blend.shape))
        self.end, self.middle, self.end_half_width, self.middle_half_width = np.zeros(
            (4, count, count, self._states)
        )
        self._answers = answers
        for (i, j), found in self._answers.items():
            self.end[i, j], self.middle[i, j], self.end[j, i] = self.parts(np.log(found.value))
            self.end_half_width[i, j], self.middle_half_width[i, j], self.end_half_width[j, i] = self.parts(
                found.uncertainty.relative
            )
            self.middle[j, i], self.middle_half_width[j, i] = self.middle[i, j], self.middle_half_width[i, j]

    def parts(self, values: Values) -> np.ndarray:
        """Values along an edge, as three rows."""
        return np.broadcast_to(values, 3 * self._states).reshape(3, -1)

    def notes_in_the_middle(self, i: int, j: int, where: Values) -> Report:
        return self._notes(self._answers[i, j], 1, where)

    def notes_at_pure(self, i: int, j: int, where: Values) -> Report:
        """Of i with a trace of j."""
        return self._notes(self._answers[min(i, j), max(i, j)], 0 if i < j else 2, where)

    def _notes(self, found: Estimate, row: int, where: Values) -> Report:
        """The inputs are left out, since their names count on there being two components."""
        notes = Report(data_used=found.data_used)
        for key, holds in found.warnings.items():
            notes.warn(*key, self.parts(holds)[row] & where)
        for reason, holds in found.reasons.items():
            notes.withhold(reason, self.parts(holds)[row] & where)
        return notes


def finished(estimate: Estimate, blend: Blend) -> Estimate:
    """With no value where there is a reason for that, and with plain numbers for a blend at one state."""
    unexplained = np.isnan(estimate.value) & ~np.any(
        np.broadcast_arrays(False, *estimate.reasons.values()), axis=0
    )
    estimate.withhold(OUT_OF_RANGE, unexplained)
    estimate.blank()
    if not blend.shape:
        estimate.value = np.ravel(estimate.value)[0]
        estimate.uncertainty = Uncertainty(*(np.ravel(part)[0] for part in estimate.uncertainty))
        estimate.warnings = dict.fromkeys(estimate.warnings, True)
        estimate.reasons = dict.fromkeys(estimate.reasons, True)
    return estimate

"""D of a dissolved gas or solid, taken as its dilute limit. The default model has replaced this one."""

import numpy as np

from mixtures.physics import darken
from mixtures.physics.common import Values

from .. import pressure
from ..elementwise import anywhere
from ..mixture import DILUTE, LIMITS, Mixture
from ..model import Model
from ..properties import AtRest
from ..report import Estimate
from . import bridging, maxwell_stefan, tracer

_PER_FRACTION = 2.0  # judgement: how far ln D may move for each unit of the solute's fraction


def _refusal(mixture: Mixture) -> str:
    if not (mixture.first.is_solute or mixture.second.is_solute):
        return "This model is for a gas or a solid in a liquid."
    return maxwell_stefan.MODEL.refusal(mixture)


def _evaluate(mixture: AtRest, estimate: Estimate) -> Values:
    share = pressure.share_of_solvent(mixture)
    values: list[Values] = [1.0, 1.0]
    for number, weight in ((1, 1 - share), (2, share)):
        if anywhere(is_solvent := mixture.are_liquid[2 - number]):
            limit = bridging.limit(number, mixture)
            estimate.absorb(limit, is_solvent)
            estimate.add_scatter(np.where(is_solvent, weight * limit.uncertainty.relative, 0))
            values[number - 1] = np.where(is_solvent, limit.value, 1.0)
    fraction = np.maximum(np.minimum(mixture.x, 1 - mixture.x), np.minimum(mixture.w, 1 - mixture.w))
    estimate.widen(_PER_FRACTION * fraction)
    message = "D is taken as that at infinite dilution, and the interval widens with the solute's fraction."
    estimate.warn("outside_model_range", message, fraction > DILUTE)
    return darken.vignes(share, values[0], values[1])


MODEL = Model(
    key="dilute-solute",
    title="The dilute limit alone",
    properties=("D",),
    domain="A gas or a solid in a liquid. For a condensed gas, Vignes's rule joins the two limits",
    inputs=(*LIMITS, "limit_model"),
    citation=tracer.CITATION,
    equations=(r"D = D^0", tracer.EQUATION),
    refusal=_refusal,
    evaluate=_evaluate,
)

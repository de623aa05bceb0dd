"""Which model answers, and why."""

from typing import NamedTuple

from mixtures.quantities import COEFFICIENTS

from . import registry
from .correction import evidence
from .diffusion import pair_constants
from .mixture import Mixture
from .model import Model
from .pure import substance as component


class Choice(NamedTuple):
    quantity: str
    model: Model | None
    why: str  # without a model: why there is none
    named: bool = False
    # The group parameters whose lack stops the model, or led to a lesser one.
    missing: tuple[str, ...] = ()


def of(model: Model | None, mixture: Mixture) -> tuple[Choice, Choice]:
    """For D, and for one of D_T and S_T. The named model gives what it can, and the defaults the rest."""
    key = ("choice", model, mixture.limit_model, *mixture.supplied)
    return mixture.remember(key, lambda: _both(model, mixture))


def named(model: Model, quantity: str, mixture: Mixture) -> Choice:
    return _choice(quantity, model, "Named in the query.", mixture, named=True)


def _both(model: Model | None, mixture: Mixture) -> tuple[Choice, Choice]:
    offered = [quantity for quantity in model.properties if quantity in COEFFICIENTS] if model else []
    able = [quantity for quantity in offered if model and _gives(model, quantity, mixture)]
    # With nothing to give, a named model still answers, with its refusal.
    wanted = able or offered
    diffusion = named(model, "D", mixture) if model and "D" in wanted else default("D", mixture)
    if model and (quantity := next((one for one in wanted if one != "D"), "")):
        thermal = named(model, quantity, mixture)
    else:
        thermal = default("S_T", mixture)
    # Without D the two cannot be turned into each other, so the one that was measured must lead.
    if not diffusion.model and thermal.model and "D_T" in thermal.model.properties:
        counts = {one: len(evidence.direct(one, mixture)) for one in (thermal.quantity, "D_T")}
        thermal = thermal._replace(quantity=max(counts, key=counts.__getitem__))
    return diffusion, thermal


def default(quantity: str, mixture: Mixture) -> Choice:
    models = [model for model in registry.giving(quantity) if _gives(model, quantity, mixture)]
    fits = {
        model: fit["left_out_aad_percent"]
        for model in models
        if (fit := pair_constants.record(model.key, mixture)) and not model.refusal(mixture)
    }
    if fits and mixture.selection.is_whole:
        best = min(fits, key=fits.__getitem__)
        why = f"It was fitted to this mixture, with an error of {fits[best]:.1f} % on points left out."
        return Choice(quantity, best, why)
    for model in models:
        if (why := model.why_default(mixture)) and not model.refusal(mixture):
            return _choice(quantity, model, why, mixture, named=False)
    reasons = [model.refusal(mixture) for model in models if model.last_resort]
    unmeasured = (
        ""
        if mixture.is_pure or quantity not in COEFFICIENTS
        else (
            "Our database has no measurement of it. If you know of one, an admin can add it on the Import page."
            if mixture.selection.allowed
            else "Measurements are switched off by use_measurements=false."
        )
    )
    title = {"D_T": "thermodiffusion", "S_T": "thermodiffusion", **component.NAMES}.get(quantity, "diffusion")
    return Choice(
        quantity, None, " ".join([f"No model covers {title} in {mixture.name}.", *reasons, unmeasured]).strip()
    )


def _gives(model: Model, quantity: str, mixture: Mixture) -> bool:
    return model.predicts or evidence.exists(quantity, mixture)


def _choice(quantity: str, model: Model, why: str, mixture: Mixture, named: bool) -> Choice:
    return Choice(
        quantity, model, why, named, tuple(dict.fromkeys(filter(None, model.lacking(mixture, named))))
    )

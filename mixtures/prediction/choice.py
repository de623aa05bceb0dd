"""Which model answers when the caller names none, and why."""

from typing import NamedTuple

from . import fitted, registry, structure
from .entries.unidif import PRINTED
from .mixture import Mixture
from .model import Model


class Choice(NamedTuple):
    model: Model | None
    why: str  # without a model: why there is none
    # The GC-UNIDIF or UNIFAC parameters whose lack led to a lesser model.
    missing: tuple[str, ...] = ()


def default(quantity: str, mixture: Mixture) -> Choice:
    key = ("choice", quantity, *mixture.liquids, mixture.limit_model, *mixture.supplied)
    return mixture.parameters.remember(key, lambda: _choose(quantity, mixture))


def missing_parameters(model: Model, mixture: Mixture, named: bool) -> tuple[str, ...]:
    """What to tell a caller who got, or asked for, a model other than a working GC-UNIDIF."""
    problems = []
    if model.key.startswith(PRINTED):
        problems.append(structure.for_unidif(mixture, model.key).problem)
    elif not named and model.key in {"vignes-unifac", "vignes"}:
        problems.append(structure.for_unidif(mixture, PRINTED).problem)
    if model.key.endswith("-unifac") or (not named and model.key == "vignes"):
        problems.append(structure.for_unifac(mixture).problem)
    return tuple(dict.fromkeys(filter(None, problems)))


def _choose(quantity: str, mixture: Mixture) -> Choice:
    applying = [model for model in registry.giving(quantity) if not model.refusal(mixture)]
    fits = {
        model: fit["left_out_aad_percent"] for model in applying if (fit := fitted.record(model.key, mixture))
    }
    if fits:
        best = min(fits, key=fits.__getitem__)
        return Choice(
            best, f"It was fitted to this mixture, with an error of {fits[best]:.1f} % on points left out."
        )
    for model in applying:
        if why := model.why_default(mixture):
            return Choice(model, why, missing_parameters(model, mixture, named=False))
    if quantity == "D":
        return Choice(
            None, f"No model covers diffusion in {mixture.name}. {registry.MODELS['vignes'].refusal(mixture)}"
        )
    return Choice(None, f"No model covers thermodiffusion in {mixture.name}: they are for two n-alkanes.")

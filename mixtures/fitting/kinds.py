"""The kinds of fit, by the `model` of a request."""

from collections.abc import Callable

from mixtures.catalogue.snapshot import Snapshot
from mixtures.lab.tools import sorption
from mixtures.prediction.diffusion import darken, unidif
from mixtures.prediction.parameters import Parameters
from mixtures.prediction.query import parameter_set
from mixtures.prediction.query.reader import Fields

from . import constants, film, group_pairs, one_mixture
from .problem import Task

FIELDS = ("model", "component_1", "component_2", "groups", "parameter_set")


# For each model, what makes its task from the model's key, the request, the database and the set to start from.
KINDS: dict[str, Callable[[str, Fields, Snapshot, Parameters], Task]] = {
    **{model.key: one_mixture.with_energies for model in (unidif.MOLECULAR, *darken.FITTED)},
    darken.HAASE.key: one_mixture.haase,
    **{model.key: group_pairs.problem for model in unidif.GROUP_MODELS},
    **dict.fromkeys(constants.CONSTANTS, constants.problem),
    sorption.MODEL: film.FilmFit,
}
SHORT_NAMES = {"nrtl": "vignes-nrtl", "uniquac": "vignes-uniquac", "haase": "haase1980"}


MODEL_NAMES = [*KINDS, *SHORT_NAMES]


def prepare(request: object, snapshot: Snapshot) -> tuple[Task, Parameters]:
    """Returns the task that a request asks for, and the parameter set to start from. Raises InputError."""
    is_film = Fields(request, ()).data.get("model") == sorption.MODEL
    fields = Fields(request, ("model", "readings", "parameter_set") if is_film else FIELDS)
    name = fields.choice("model", MODEL_NAMES)
    base = parameter_set(fields, snapshot)
    fields.finish()
    model = SHORT_NAMES.get(name, name)
    return KINDS[model](model, fields, snapshot, base), base

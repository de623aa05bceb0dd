"""The kinds of fit, by the `model` of a request."""

from collections.abc import Callable

from mixtures.catalogue.snapshot import Snapshot
from mixtures.prediction.entries import darken, unidif
from mixtures.prediction.parameters import Parameters
from mixtures.prediction.query import parameter_set
from mixtures.prediction.query.fields import Fields

from . import constants, film, group_pairs, one_mixture
from .problem import Task

KINDS: dict[str, Callable[[str, Fields, Snapshot, Parameters], Task]] = {
    **{model.key: one_mixture.with_energies for model in (unidif.MOLECULAR, *darken.FITTED)},
    darken.HAASE.key: one_mixture.haase,
    **{model.key: group_pairs.problem for model in unidif.GROUP_MODELS},
    **dict.fromkeys(constants.CONSTANTS, constants.problem),
}
SHORT_NAMES = {"nrtl": "vignes-nrtl", "uniquac": "vignes-uniquac", "haase": "haase1980"}
FIELDS = ("model", "component_1", "component_2", "groups", "parameter_set")


def prepare(request: object, snapshot: Snapshot) -> tuple[Task, Parameters]:
    """The task, and the parameter set that it starts from. Raises InputError."""
    if isinstance(request, dict) and request.get("model") == film.FilmFit.model:
        fields = Fields(request, ("model", "readings", "parameter_set"))
        base = parameter_set(fields, snapshot)
        fields.finish()
        return film.FilmFit(request.get("readings"), snapshot), base
    fields = Fields(request, FIELDS)
    key = fields.choice("model", [*KINDS, *SHORT_NAMES])
    base = parameter_set(fields, snapshot)
    fields.finish()
    key = SHORT_NAMES.get(key, key)
    return KINDS[key](key, fields, snapshot, base), base

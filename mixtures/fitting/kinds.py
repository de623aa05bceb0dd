"""The kinds of fit, by the `model` of a request."""

from collections.abc import Callable
from typing import NamedTuple

from mixtures.catalogue.snapshot import Snapshot
from mixtures.prediction.diffusion import darken, unidif
from mixtures.prediction.parameters import Parameters
from mixtures.prediction.query import parameter_set
from mixtures.prediction.query.reader import Fields

from . import constants, film, group_pairs, one_mixture
from .problem import Task

FIELDS = ("model", "component_1", "component_2", "groups", "parameter_set")


class Kind(NamedTuple):
    task: Callable[[str, Fields, Snapshot, Parameters], Task]
    fields: tuple[str, ...] = FIELDS


KINDS = {
    **{model.key: Kind(one_mixture.with_energies) for model in (unidif.MOLECULAR, *darken.FITTED)},
    darken.HAASE.key: Kind(one_mixture.haase),
    **{model.key: Kind(group_pairs.problem) for model in unidif.GROUP_MODELS},
    **dict.fromkeys(constants.CONSTANTS, Kind(constants.problem)),
    film.FilmFit.model: Kind(film.task, ("model", "readings", "parameter_set")),
}
SHORT_NAMES = {"nrtl": "vignes-nrtl", "uniquac": "vignes-uniquac", "haase": "haase1980"}


def prepare(request: object, snapshot: Snapshot) -> tuple[Task, Parameters]:
    """The task, and the parameter set that it starts from. Raises InputError."""
    key = Fields(request, ()).choice("model", [*KINDS, *SHORT_NAMES], "")
    key = SHORT_NAMES.get(key, key)
    fields = Fields(request, KINDS[key].fields if key else FIELDS)
    fields.choice("model", [*KINDS, *SHORT_NAMES])
    base = parameter_set(fields, snapshot)
    fields.finish()
    return KINDS[key].task(key, fields, snapshot, base), base

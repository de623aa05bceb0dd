"""Makes parameter sets from fits and calibrations, and activates them."""

import math

from django.db import transaction
from django.db.models import Max

from mixtures.errors import InputError
from mixtures.models import FitJob, ParameterSet, Revision
from mixtures.prediction import parameters
from mixtures.prediction.parameters import Sections, merged
from mixtures.prediction.properties.dense_fluid import HEAT_CONSTANTS

from .intervals import OF_THE_DEFAULT


def create(job: FitJob, parent: ParameterSet, name: str) -> ParameterSet:
    """Call it in a transaction."""
    return _create(name, parent, job.changes, f"{job.title} from fit {job.pk}", f"Fit {job.pk}")


@transaction.atomic
def activate_intervals(calibration: Sections) -> ParameterSet | None:
    """Puts the intervals and the constants of the heats in force on top of the active set, unless they are."""
    Revision.advance()
    active = ParameterSet.objects.get(active=True)
    present = merged(parameters.calibration(), active.values)
    # A fit of a model's constants has set that model's interval, which must stay with them.
    refitted = FitJob.objects.filter(parameter_set__isnull=False)
    kept = {job.model for job in refitted if includes(active, job)}
    shipped = {name: parameters.calibration()["intervals"][name] for name in OF_THE_DEFAULT}
    widths = {name: width for name, width in (shipped | calibration["intervals"]).items() if name not in kept}
    constants = {name: one for name, one in calibration.get("constants", {}).items() if name in HEAT_CONSTANTS}
    changes = {"intervals": widths, "constants": constants}
    if all(
        math.isclose(value, present[section][name], rel_tol=0.005)
        for section, values in changes.items()
        for name, value in values.items()
    ):
        return None
    tests = {
        title: row
        for title, row in calibration["validation"].items()
        if title.removeprefix("interval of ") in widths or "heats" in title
    }
    name = f"calibration-{_next_version()}"
    made = _create(name, active, changes | {"validation": tests}, "a new calibration", "A calibration")
    made.activate()
    return made


def _create(name: str, parent: ParameterSet, changes: Sections, what: str, origin: str) -> ParameterSet:
    return ParameterSet.objects.create(
        name=name,
        version=_next_version(),
        description=f"{parent.name}, with {what}.",
        citation=f"{origin} of the measurements in this database. The rest: see the set {parent.name}.",
        parent=parent,
        values=merged(parent.values, changes),
    )


def _next_version() -> int:
    Revision.advance()  # takes the writers' lock before the last version is read
    return ParameterSet.objects.aggregate(last=Max("version"))["last"] + 1


@transaction.atomic
def activate_fit(job: FitJob) -> ParameterSet:
    """Adds the fit to what is active now, so that fits activated in between are kept."""
    if not (own := job.parameter_set):
        raise InputError(status="Only a fit that has made a parameter set can be activated.")
    Revision.advance()
    active = ParameterSet.objects.get(active=True)
    if includes(active, job):
        return active
    if own.parent != active:
        name = f"{own.name}-on-v{active.version}"
        own = ParameterSet.objects.filter(name=name).first() or create(job, active, name)
    own.activate()
    return own


def includes(parameter_set: ParameterSet, job: FitJob) -> bool:
    return bool(job.changes) and merged(parameter_set.values, job.changes) == parameter_set.values

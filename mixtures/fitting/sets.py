"""Makes parameter sets from fits, and activates them."""

from django.db import transaction
from django.db.models import Max

from mixtures.errors import InputError
from mixtures.models import FitJob, ParameterSet, Revision
from mixtures.prediction.parameters import merged


def create(job: FitJob, parent: ParameterSet, name: str) -> ParameterSet:
    """Call it in a transaction."""
    Revision.advance()  # takes the writers' lock before the next version is read
    version = ParameterSet.objects.aggregate(last=Max("version"))["last"] + 1
    return ParameterSet.objects.create(
        name=name,
        version=version,
        description=f"{parent.name}, with {job.title} from fit {job.pk}.",
        citation=f"Fit {job.pk} of the measurements in this database. The rest: see the set {parent.name}.",
        parent=parent,
        values=merged(parent.values, job.changes),
    )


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

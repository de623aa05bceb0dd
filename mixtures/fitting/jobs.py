"""The life of a job. Every step is a conditional update, so any step may be tried twice."""

import logging
from datetime import timedelta
from functools import partial
from typing import Any

from celery import current_app
from django.conf import settings
from django.core.cache import cache
from django.db import transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now

from mixtures.catalogue import snapshot
from mixtures.errors import InputError
from mixtures.models import FitJob, Import, UploadPart

from . import kinds, sets
from .problem import Finding

logger = logging.getLogger(__name__)
Status = FitJob.Status
MOST_ATTEMPTS = 3
MOST_OPEN_JOBS = 100
# The names of the Celery tasks.
RUN_TASK = "mixflux.run_fit"
SCORE_TASK = "mixflux.score"


def submit(request: Any, user: Any) -> FitJob:
    """Queues the fit that the request asks for, and returns its job. Raises InputError if it cannot be made."""
    task, base = kinds.prepare(request, snapshot.current())
    return _enqueue(task.model, task.title, request | {"parameter_set": base.name}, user)


@transaction.atomic
def submit_import(record: Import, dry_run: bool) -> FitJob:
    """Queues the preview of a stored upload, or its import, and returns the job."""
    record.job = _enqueue(FitJob.IMPORT, record.name, {"dry_run": dry_run}, record.user)
    waiting = Import.objects.filter(pk=record.pk, status=Import.Status.PREVIEW)
    if not waiting.exclude(job__status__in=FitJob.OPEN).update(job=record.job, report={}):
        raise InputError(file="This file is being imported already.")
    return record.job


def _enqueue(model: str, title: str, request: Any, user: Any) -> FitJob:
    if FitJob.objects.filter(status__in=FitJob.OPEN).count() >= MOST_OPEN_JOBS:
        raise InputError(model=f"{MOST_OPEN_JOBS} jobs are waiting already. Let them finish, or cancel some.")
    job = FitJob.objects.create(model=model, title=title[:400], request=request, user=user)
    transaction.on_commit(partial(send, RUN_TASK, job.pk))
    return job


def ask_for_scores(stamp: str) -> None:
    """Asks a worker to score the database at this stamp. If the message is lost, a later visitor asks again."""
    if cache.add(f"scores-{stamp}", True, timeout=2 * settings.LEASE_SECONDS):
        send(SCORE_TASK, stamp)


def send(task: str, *arguments: int | str) -> None:
    """Sends a task to the workers. If the broker is down, a job stays queued and a later sweep sends it."""
    try:
        with current_app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            current_app.send_task(task, arguments, connection=broker, retry=False)
    except Exception as error:  # each transport has errors of its own
        logger.warning("The broker did not take %s%s: %s", task, arguments, error)


def cancel(job: FitJob) -> None:
    """Ends a job that is queued or running. Raises InputError if it has ended already."""
    if not _end(FitJob.objects.filter(pk=job.pk, status__in=FitJob.OPEN), Status.CANCELLED):
        raise InputError(status="This job has ended already.")
    job.refresh_from_db()


def cancel_import(record: Import) -> None:
    if not record.job:
        raise InputError(status="This import was never queued.")
    cancel(record.job)


@transaction.atomic
def claim(job_id: int) -> FitJob | None:
    """Starts the job's next attempt and returns the job, or None if it is taken or over."""
    is_claimed = FitJob.objects.filter(pk=job_id, status=Status.QUEUED).update(
        status=Status.RUNNING,
        attempts=F("attempts") + 1,
        lease_until=_lease_end(),
        progress=0,
        message="Starting",
    )
    return FitJob.objects.get(pk=job_id) if is_claimed else None


def renew(job: FitJob, progress: float, message: str) -> bool:
    """Extends the lease and stores the progress. Returns False if this attempt no longer holds the job."""
    return bool(_held(job).update(lease_until=_lease_end(), progress=progress, message=message))


@transaction.atomic
def succeed(job: FitJob, finding: Finding) -> None:
    """Stores a fit's result and its parameter set, if this attempt still holds the job."""
    if mark_succeeded(job, result=finding.result, changes=finding.changes) and finding.changes:
        parameter_set = sets.create_from_fit(job, finding)
        parameter_set.history.update(history_user=job.user)
        FitJob.objects.filter(pk=job.pk).update(parameter_set=parameter_set)


def mark_succeeded(job: FitJob, **columns: Any) -> bool:
    """Ends the job and returns True, if this attempt still holds it. Call it in the transaction of its work."""
    return bool(_end(_held(job), Status.SUCCEEDED, progress=1, error="", **columns))


def fail(job: FitJob, reason: str) -> None:
    """Ends the job for a reason that another attempt would not mend."""
    _end(_held(job), Status.FAILED, error=reason)


def crash(job: FitJob, reason: str) -> None:
    """Queues the job again after an unforeseen error, unless that was its last attempt."""
    _retry_or_fail(_held(job), job, reason)


def hand_back(job: FitJob) -> None:
    """Queues the job again when its worker stops cleanly, which does not count as an attempt."""
    _held(job).update(
        status=Status.QUEUED, attempts=F("attempts") - 1, message="Waiting for a worker", progress=0
    )


def sweep() -> None:
    """Queues again the jobs that a dead worker or a lost message left behind."""
    expired = FitJob.objects.filter(status=Status.RUNNING, lease_until__lt=Now())
    for job in expired.only("attempts"):
        _retry_or_fail(
            expired.filter(pk=job.pk, attempts=job.attempts), job, "the worker stopped or was killed"
        )
    unheard = FitJob.objects.filter(
        status=Status.QUEUED, announced__lt=Now() - timedelta(seconds=settings.LEASE_SECONDS / 2)
    )
    for job_id in unheard.order_by("pk").values_list("pk", flat=True):
        if unheard.filter(pk=job_id).update(announced=Now()):
            send(RUN_TASK, job_id)


def _retry_or_fail(row: QuerySet[FitJob], job: FitJob, reason: str) -> None:
    if job.attempts >= MOST_ATTEMPTS:
        _end(row, Status.FAILED, error=f"Gave up after {job.attempts} attempts. In the last, {reason}.")
    elif row.update(
        status=Status.QUEUED,
        message="Waiting to try again",
        error=f"In attempt {job.attempts}, {reason}.",
        announced=Now(),
    ):
        send(RUN_TASK, job.pk)


def _held(job: FitJob) -> QuerySet[FitJob]:
    """Returns a query for the job's row, which finds nothing once this attempt has lost the job."""
    return FitJob.objects.filter(pk=job.pk, status=Status.RUNNING, attempts=job.attempts)


def _end(row: QuerySet[FitJob], status: FitJob.Status, **columns: Any) -> int:
    """Ends the job in this row, and drops the uploads of jobs that failed. Returns how many jobs it ended."""
    count = row.update(status=status, message=status.label, finished=Now(), lease_until=None, **columns)
    UploadPart.objects.filter(batch__job__status__in=(Status.FAILED, Status.CANCELLED)).delete()
    return count


def _lease_end() -> Any:
    """Returns when a new lease runs out, by the database's clock, which all workers share."""
    return Now() + timedelta(seconds=settings.LEASE_SECONDS)

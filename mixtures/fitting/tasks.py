"""What Celery workers run."""

import logging
import pickle
import subprocess
import sys
import threading
import time
from functools import partial
from typing import Any

from celery import shared_task, signals
from celery.exceptions import SoftTimeLimitExceeded
from django.conf import settings
from django.db import DatabaseError, connection

from mixtures.catalogue import snapshot
from mixtures.errors import InputError
from mixtures.importing import uploads
from mixtures.models import FitJob, Import, Revision
from mixtures.prediction.accuracy import scoreboard

from . import jobs, kinds
from .regression import Progress

logger = logging.getLogger(__name__)
HEARTBEAT_SECONDS = 0.4  # between renewals of a running job's lease and progress
PATIENCE_SECONDS = 2.0  # how long a waiting caller leaves its job to the workers
# The program of the process that runs a job if no worker does.
_CHILD_PROGRAM = (
    "import pickle, sys, django; sys.path[:], job = pickle.load(sys.stdin.buffer); django.setup();"
    "from mixtures.fitting.tasks import run_fit; run_fit(job)"
)
_busy = threading.Lock()  # held while this process runs a job or sweeps


class _Superseded(Exception):
    """The job was cancelled, or another attempt has it."""


class _Heartbeat(threading.Thread):
    """Renews the lease and stores the progress, however long one step of the fit takes."""

    def __init__(self, job: FitJob) -> None:
        super().__init__(daemon=True)
        self.job = job
        self.progress = (0.0, "Starting")
        self.holds_job = True
        self.stopped = threading.Event()

    def report(self, progress: float, message: str) -> None:
        """Notes the progress for the next beat. Raises _Superseded if this attempt has lost the job."""
        if not self.holds_job:
            raise _Superseded
        self.progress = progress, message

    def run(self) -> None:
        while self.holds_job and not self.stopped.wait(HEARTBEAT_SECONDS):
            try:
                self.holds_job = jobs.renew(self.job, *self.progress)
            except DatabaseError:
                connection.close()  # try afresh; if the lease runs out meanwhile, a sweep steps in
        connection.close()


@shared_task(name=jobs.RUN_TASK)
def run_fit(job_id: int) -> None:
    """Runs a queued fit or import, unless another worker has taken it."""
    with _busy:
        if job := jobs.claim(job_id):
            _attempt(job)


def _attempt(job: FitJob) -> None:
    """Does a claimed job's work, and records in the job's row how that ended."""
    heartbeat = _Heartbeat(job)
    heartbeat.start()
    try:
        _work(job, heartbeat.report)
    except _Superseded:
        pass
    except (SystemExit, KeyboardInterrupt):
        heartbeat.stopped.set()
        connection.close()  # the signal may have cut a query short
        jobs.hand_back(job)
        raise
    except InputError as error:
        jobs.fail(job, " ".join(error.messages[:20]))
    except SoftTimeLimitExceeded:
        jobs.fail(job, "The job ran past its time limit. Give it less at once.")
    except Exception as error:
        logger.exception("Job %s crashed", job.pk)
        jobs.crash(job, f"it crashed with {type(error).__name__}: {error}"[:500])
    finally:
        heartbeat.stopped.set()


def _work(job: FitJob, progress: Progress) -> None:
    if job.model == FitJob.IMPORT:
        uploads.run(
            Import.objects.get(job=job), job.request["dry_run"], progress, partial(jobs.mark_succeeded, job)
        )
    else:
        task, _ = kinds.prepare(job.request, snapshot.current())
        jobs.succeed(job, task.run(progress))


@shared_task(name=jobs.SCORE_TASK)
def score(stamp: str) -> None:
    """Renews the accuracy page's scores. It gives way to any job, and a write makes it pointless."""

    def stop() -> bool:
        return Revision.current() != stamp or FitJob.objects.filter(status=jobs.Status.QUEUED).exists()

    if not stop():
        scoreboard.renew(snapshot.current(), stop)


def finish(job: FitJob) -> None:
    """Waits until the job has ended. If no worker takes it soon, a process of its own runs it."""
    if connection.in_atomic_block:  # no other process can see the job
        run_fit(job.pk)
        return
    row = FitJob.objects.filter(pk=job.pk)
    patient_until = time.monotonic() + PATIENCE_SECONDS
    while (status := row.values_list("status", flat=True).get()) in FitJob.OPEN:
        if status == jobs.Status.QUEUED and time.monotonic() > patient_until:
            subprocess.run(
                [sys.executable, "-c", _CHILD_PROGRAM], input=pickle.dumps((sys.path, job.pk)), check=False
            )
            run_fit(job.pk)  # does nothing, unless that process could not take the job
        jobs.sweep()
        time.sleep(HEARTBEAT_SECONDS)


@signals.worker_process_init.connect
def _start_sweeping(**details: Any) -> None:
    threading.Thread(target=_sweep_while_idle, daemon=True).start()


def _sweep_while_idle() -> None:
    """Sweeps between jobs. A busy process could not take what it found, and its messages would pile up."""
    while True:
        with _busy:
            try:
                jobs.sweep()
            except DatabaseError:
                connection.close()
        time.sleep(settings.LEASE_SECONDS / 4)

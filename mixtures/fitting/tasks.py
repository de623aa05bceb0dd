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
HEARTBEAT_SECONDS, PATIENCE_SECONDS = 0.4, 2.0
_CHILD = (
    "import pickle, sys, django; sys.path[:], job = pickle.load(sys.stdin.buffer); django.setup();"
    "from mixtures.fitting.tasks import run_fit; run_fit(job)"
)
_busy = threading.Lock()


class _Superseded(Exception):
    """The job was cancelled, or another attempt has it."""


class _Heartbeat(threading.Thread):
    """Renews the lease and stores the progress, however long one step of the fit takes."""

    def __init__(self, job: FitJob) -> None:
        super().__init__(daemon=True)
        self.job, self.latest, self.holds = job, (0.0, "Starting"), True
        self.over = threading.Event()

    def report(self, progress: float, message: str) -> None:
        if not self.holds:
            raise _Superseded
        self.latest = progress, message

    def run(self) -> None:
        while self.holds and not self.over.wait(HEARTBEAT_SECONDS):
            try:
                self.holds = jobs.renew(self.job, *self.latest)
            except DatabaseError:
                connection.close()  # try afresh; if the lease runs out meanwhile, a sweep steps in
        connection.close()


@shared_task(name=jobs.RUN_TASK)
def run_fit(job_id: int) -> None:
    with _busy:
        if job := jobs.claim(job_id):
            _attempt(job)


def _attempt(job: FitJob) -> None:
    heartbeat = _Heartbeat(job)
    heartbeat.start()
    try:
        _work(job, heartbeat.report)
    except _Superseded:
        pass
    except (SystemExit, KeyboardInterrupt):
        heartbeat.over.set()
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
        heartbeat.over.set()


def _work(job: FitJob, progress: Progress) -> None:
    if job.model == FitJob.IMPORT:
        uploads.run(
            Import.objects.get(job=job), job.request["dry_run"], progress, partial(jobs.succeed_import, job)
        )
    else:
        jobs.succeed(job, kinds.prepare(job.request, snapshot.current())[0].run(progress))


@shared_task(name=jobs.SCORE_TASK)
def score(stamp: str) -> None:
    """Renews the accuracy page's scores. It gives way to any job, and a write makes it pointless."""

    def stop() -> bool:
        return Revision.current() != stamp or FitJob.objects.filter(status=jobs.Status.QUEUED).exists()

    if not stop():
        scoreboard.renew(snapshot.current(), stop)


def finish(job: FitJob) -> None:
    """For a caller that waits for the result. If no worker takes the job soon, a process of its own does."""
    if connection.in_atomic_block:  # no other process can see the job
        run_fit(job.pk)
        return
    rows, patience = FitJob.objects.filter(pk=job.pk), time.monotonic() + PATIENCE_SECONDS
    while (status := rows.values_list("status", flat=True).get()) in FitJob.OPEN:
        if status == jobs.Status.QUEUED and time.monotonic() > patience:
            subprocess.run([sys.executable, "-c", _CHILD], input=pickle.dumps((sys.path, job.pk)), check=False)
            run_fit(job.pk)  # does nothing, unless that process could not take the job
        jobs.sweep()
        time.sleep(HEARTBEAT_SECONDS)


@signals.worker_process_init.connect
def _start_sweeping(**details: Any) -> None:
    threading.Thread(target=_sweep_while_idle, daemon=True).start()


def _sweep_while_idle() -> None:
    """A busy process could not take what it found, and its announcements would pile up."""
    while True:
        with _busy:
            try:
                jobs.sweep()
            except DatabaseError:
                connection.close()
        time.sleep(settings.LEASE_SECONDS / 4)


@shared_task(name=jobs.SWEEP_TASK)
def sweep() -> None:
    """Release 0.1 queued these, and some may be waiting at an upgrade."""
    jobs.sweep()

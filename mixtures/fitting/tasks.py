"""What Celery workers run."""

import logging
import threading

from celery import shared_task
from celery.exceptions import SoftTimeLimitExceeded
from django.db import DatabaseError, connection

from mixtures.catalogue import snapshot
from mixtures.errors import InputError
from mixtures.models import FitJob

from . import jobs, kinds

logger = logging.getLogger(__name__)
HEARTBEAT_SECONDS = 0.4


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
    if not (job := jobs.claim(job_id)):
        return
    heartbeat = _Heartbeat(job)
    heartbeat.start()
    try:
        task, _ = kinds.prepare(job.request, snapshot.current())
        jobs.succeed(job, task.run(heartbeat.report))
    except _Superseded:
        pass
    except InputError as error:
        jobs.fail(job, " ".join(error.messages))
    except SoftTimeLimitExceeded:
        jobs.fail(job, "The fit ran past its time limit. Fit fewer pairs of groups at once.")
    except Exception as error:
        logger.exception("Fit %s crashed", job_id)
        jobs.crash(job, f"it crashed with {type(error).__name__}: {error}"[:500])
    finally:
        heartbeat.over.set()


@shared_task(name=jobs.SWEEP_TASK)
def sweep() -> None:
    jobs.sweep()

"""The Celery app. Without REDIS_URL its queue is a folder in the data directory."""

import os
import threading
import time
from typing import Any

from celery import Celery, signals
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "predictor.settings")

app = Celery("mixflux", include=["mixtures.fitting.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()  # for every thread of a web process, not only this one


@signals.worker_ready.connect
def start_sweeping(**details: Any) -> None:
    threading.Thread(target=_ask_for_sweeps, daemon=True).start()


def _ask_for_sweeps() -> None:
    """The sweep itself runs in the pool: this process forks, so it must not hold a database connection."""
    from mixtures.fitting.jobs import SWEEP_TASK, send

    while True:
        send(SWEEP_TASK)
        time.sleep(settings.LEASE_SECONDS / 4)

"""The Celery app. Without REDIS_URL its queue is a folder in the data directory."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "predictor.settings")

# Celery would prefer these to our settings, though they can only be another program's.
for name in [name for name in os.environ if name.startswith("CELERY_")]:
    del os.environ[name]

app = Celery("mixflux", include=["mixtures.fitting.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()  # for every thread of a web process, not only this one

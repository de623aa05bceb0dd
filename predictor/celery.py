"""The Celery app. Without REDIS_URL its queue is a folder in the data directory."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "predictor.settings")

app = Celery("mixflux", include=["mixtures.fitting.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()  # for every thread of a web process, not only this one

"""The Django project: settings, root URLs, servers and the `mixflux` command."""

from .celery import app as celery_app

__all__ = ["celery_app"]

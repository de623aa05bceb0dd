"""A queued fit or import. This table is the truth; the broker is only a doorbell."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from .parameters import ParameterSet


class FitJob(models.Model):
    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        SUCCEEDED = "succeeded"
        FAILED = "failed"
        CANCELLED = "cancelled"

    OPEN = (Status.QUEUED, Status.RUNNING)
    IMPORT = "import"  # in place of a model

    model = models.CharField(max_length=40)
    title = models.CharField(max_length=400)
    request = models.JSONField()
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED.value, db_index=True)
    progress = models.FloatField(default=0.0)
    message = models.CharField(max_length=200, default="Waiting for a worker")
    created = models.DateTimeField(default=timezone.now)
    finished = models.DateTimeField(null=True)

    # Each attempt has its number, and only the latest may write. It must keep renewing its lease.
    attempts = models.PositiveSmallIntegerField(default=0)
    lease_until = models.DateTimeField(null=True)
    announced = models.DateTimeField(default=timezone.now, help_text="When the broker was last told of it.")

    error = models.TextField(blank=True)
    result = models.JSONField(null=True)
    # What the fit changes in a parameter set, and the set that holds that.
    changes = models.JSONField(default=dict)
    parameter_set = models.OneToOneField(ParameterSet, models.PROTECT, null=True, related_name="fit")

    class Meta:
        ordering = ["-pk"]
        verbose_name = "fit"

    def __str__(self) -> str:
        return self.title

    @classmethod
    def fits(cls) -> models.QuerySet["FitJob"]:
        """Returns the jobs that are fits. The others are imports, which are not public."""
        return cls.objects.exclude(model=cls.IMPORT)

    @property
    def is_open(self) -> bool:
        return self.status in self.OPEN

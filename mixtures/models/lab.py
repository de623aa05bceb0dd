"""The raw readings behind measurements that were made in the laboratory pages."""

from django.conf import settings
from django.db import models
from django.utils import timezone


class LabRun(models.Model):
    tool = models.CharField(max_length=40)
    readings = models.JSONField(help_text="The body of the tool's route.")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-pk"]
        # Saving a run is adding measurements.
        default_permissions = ()

    def __str__(self) -> str:
        return f"run {self.pk}"

    @classmethod
    def standing(cls) -> models.QuerySet["LabRun"]:
        """Gives the runs that still have a measurement. The others are withdrawn, and visitors see none."""
        return cls.objects.filter(pk__in=cls.objects.filter(measurements__isnull=False))

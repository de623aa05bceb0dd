"""A file that was imported, or is being previewed."""

from django.conf import settings
from django.db import models
from django.utils import timezone


class Import(models.Model):
    class Status(models.TextChoices):
        PREVIEW = "preview"
        IMPORTED = "imported"
        UNDONE = "undone"

    name = models.CharField(max_length=200)
    status = models.CharField(max_length=10, choices=Status, default=Status.PREVIEW.value)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(default=timezone.now)
    count = models.PositiveIntegerField("values added", default=0)
    duplicates = models.PositiveIntegerField("duplicates left out", default=0)
    # Releases that had no `Repeat` did not record which rows those were.
    knows_its_repeats = models.BooleanField(default=False)
    # Only until the preview is confirmed.
    content = models.BinaryField(default=bytes)
    options = models.JSONField(default=dict)
    # Only for one that a worker reads: its latest job, and what that found.
    job = models.OneToOneField("FitJob", models.SET_NULL, null=True, related_name="batch")
    report = models.JSONField(default=dict)

    class Meta:
        ordering = ["-pk"]
        # Importing is adding measurements, and undoing is deleting them.
        default_permissions = ()

    def __str__(self) -> str:
        return self.name

    @classmethod
    def listed(cls) -> models.QuerySet["Import"]:
        """Returns all imports but the previews that were shown at once."""
        return (
            cls.objects.exclude(status=cls.Status.PREVIEW, job=None)
            .select_related("user", "job")
            .defer("content", "report")
        )


class UploadPart(models.Model):
    """A piece of a large upload, kept until a worker has imported it."""

    batch = models.ForeignKey(Import, models.CASCADE, related_name="parts")
    content = models.BinaryField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"part of {self.batch}"

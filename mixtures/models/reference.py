"""What the installed libraries know of substances that are not in the catalogue."""

from django.db import models


class Reference(models.Model):
    """A look-up table that set-up rebuilds. Nobody edits it, and a back-up leaves it out."""

    key = models.CharField(max_length=160, primary_key=True)
    value = models.JSONField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.key

"""Which measurements a parameter set was fitted to, and what they said at the time."""

import math
import zlib
from collections.abc import Iterable
from typing import Any

from django.db import models

from .jobs import FitJob
from .parameters import ParameterSet

# What a fit reads of a row, beside its property and its components. A note or a source may change freely.
FITTED_FIELDS = ("component_1_id", "fraction_1", "basis", "temperature_K", "pressure_Pa", "value")
# By the measurement's id, which is text because it is a key in JSON.
Fingerprints = dict[str, int]


class FittedRows(models.Model):
    """The rows behind what one set adds to its parent. They are no foreign keys, since they may be deleted."""

    parameter_set = models.OneToOneField(ParameterSet, models.CASCADE, related_name="fitted_rows")
    # Null for a calibration.
    fit = models.ForeignKey(FitJob, models.PROTECT, null=True, related_name="+")
    fingerprints = models.JSONField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"fit {self.fit.pk} ({self.fit.title})" if self.fit else self.parameter_set.name


def fingerprint(quantity: str, component_ids: Iterable[int], cells: Iterable[Any]) -> int:
    """Gives a checksum of one row, whose `cells` are its FITTED_FIELDS. An array has NaN for a null."""
    parts = [quantity, *sorted(component_ids), *(math.nan if cell is None else cell for cell in cells)]
    return zlib.crc32(repr(parts).encode())


def fingerprints_of(rows: models.QuerySet[Any]) -> Fingerprints:
    """Gives the fingerprints of those of these measurements, or of their past versions, that are of a pair."""
    of_pairs = rows.filter(component_2__isnull=False, component_3=None)
    records = of_pairs.values_list("id", "property", "component_1_id", "component_2_id", *FITTED_FIELDS)
    return {
        str(row_id): fingerprint(quantity, (first, second), cells)
        for row_id, quantity, first, second, *cells in records
    }

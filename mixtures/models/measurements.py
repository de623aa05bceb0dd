"""Reported values, one row each, and the publications that they come from."""

import builtins
import math
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models

from mixtures import quantities
from mixtures.quantities import QUANTITIES

from .components import Component
from .imports import Import
from .lab import LabRun
from .tracking import Tracked


class Source(Tracked):
    key = models.CharField(max_length=200, unique=True, help_text="A short name, such as mezquia2012.")
    citation = models.TextField()
    doi = models.CharField(
        "DOI",
        max_length=120,
        blank=True,
        validators=[RegexValidator(r"^10\.\d+/\S+\Z", "Give the bare DOI, such as 10.1063/1.4865936.")],
    )

    class Meta:
        ordering = ["key"]

    def __str__(self) -> str:
        return self.key


class Kind(models.TextChoices):
    MEASURED = "measured", "measured"
    DERIVED = "derived", "derived from measured values"
    COMPUTED = "computed", "computed by a correlation"
    BENCHMARK = "benchmark", "smoothed benchmark"
    REPEAT = "repeat", "repeats another row"
    SUSPECT = "suspect", "suspected misprint"


# Only these are plotted, scored and fitted.
TRUSTED_KINDS = (Kind.MEASURED.value, Kind.DERIVED.value)


class Basis(models.TextChoices):
    MASS = "mass", "mass"
    MOLE = "mole", "mole"
    VOLUME = "volume", "volume"


class Measurement(Tracked):
    """One value for a pure liquid, a binary or a ternary, in SI units."""

    component_1 = models.ForeignKey(Component, models.PROTECT, related_name="+", db_index=False)
    component_2 = models.ForeignKey(Component, models.PROTECT, related_name="+", null=True, blank=True)
    # Nearly always null. With an index, SQLite would pick that one to find a pair's rows.
    component_3 = models.ForeignKey(
        Component, models.PROTECT, related_name="+", null=True, blank=True, db_index=False
    )
    fraction_1 = models.FloatField(help_text="Of component 1, from 0 to 1.")
    fraction_2 = models.FloatField(null=True, blank=True, help_text="Only for three components.")
    basis = models.CharField(max_length=6, choices=Basis)
    temperature_K = models.FloatField("temperature (K)")
    pressure_Pa = models.FloatField("pressure (Pa)", null=True, blank=True, default=101325.0)
    property = models.CharField(
        max_length=12,
        choices=[(key, f"{key}: {quantity.title} ({quantity.unit})") for key, quantity in QUANTITIES.items()],
    )
    value = models.FloatField(help_text="SI. D_T and S_T are positive when component 1 goes to the cold side.")
    uncertainty = models.FloatField(null=True, blank=True, help_text="Absolute, in the unit of the value.")
    technique = models.CharField(max_length=200, blank=True)
    source = models.ForeignKey(Source, models.PROTECT, related_name="measurements")
    table = models.CharField(max_length=40, blank=True, help_text="Where in the source the value stands.")
    kind = models.CharField(
        max_length=10,
        choices=Kind,
        default=Kind.MEASURED.value,
        help_text="Only measured and derived rows are plotted, scored and fitted.",
    )
    vouched = models.BooleanField(
        "trusted by an admin",
        default=False,
        help_text="Such a row is never set aside, however far it lies from the model and the other rows.",
    )
    note = models.TextField(blank=True, max_length=2000)
    bundled = models.BooleanField(default=False, editable=False)
    # The import that added it. If that is undone, the row stays as long as it has a `Repeat`.
    batch = models.ForeignKey(
        Import, models.PROTECT, related_name="measurements", null=True, blank=True, editable=False
    )
    run = models.ForeignKey(
        LabRun, models.PROTECT, related_name="measurements", null=True, blank=True, editable=False
    )

    class Meta:
        ordering = ["pk"]
        indexes = [
            models.Index(fields=["component_1", "component_2", "property"], name="measurement_pair"),
            models.Index(fields=["property", "kind"], name="measurement_property"),
        ]

    def __str__(self) -> str:
        return f"{self.property} of {self.mixture} at {self.temperature_K:g} K"

    @builtins.property
    def mixture(self) -> str:
        return " + ".join(
            component.name for component in (self.component_1, self.component_2, self.component_3) if component
        )

    @builtins.property
    def unit(self) -> str:
        return QUANTITIES[self.property].unit

    def clean(self) -> None:
        if problems := measurement_problems(self):
            raise ValidationError(problems)


class Repeat(models.Model):
    """Says that an import found one of its rows stored already, and so holds that row too."""

    batch = models.ForeignKey(Import, models.CASCADE, related_name="repeats", db_index=False)
    measurement = models.ForeignKey(Measurement, models.CASCADE, related_name="repeats")

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["batch", "measurement"], name="one_repeat_per_import")]

    def __str__(self) -> str:
        return f"measurement {self.measurement_id} in import {self.batch_id}"


def held_by(import_id: int) -> models.Q:
    """Gives the condition for the measurements that an import added or repeated."""
    repeated = Repeat.objects.filter(batch=import_id).values("measurement")
    added = Measurement.objects.filter(batch=import_id).order_by().values("pk")
    return models.Q(pk__in=added.union(repeated, all=True))  # with OR, no index would serve


def measurement_problems(row: Any) -> dict[str, str]:
    """Returns what is wrong with a row, by field. Forms, the API and the importer all ask here."""
    problems = _mixture_problems(row)
    if row.temperature_K is not None:
        problems["temperature_K"] = quantities.temperature_problem(row.temperature_K)
    if row.pressure_Pa is not None:
        problems["pressure_Pa"] = quantities.pressure_problem(row.pressure_Pa)
    if row.value is not None and (quantity := QUANTITIES.get(row.property)):
        # A misprint is kept as it was printed.
        is_misprint = getattr(row, "kind", "") == Kind.SUSPECT and 0 < abs(row.value) < 1e100
        problems["value"] = "" if is_misprint else quantity.problem(row.value)
    if row.uncertainty is not None and not (math.isfinite(row.uncertainty) and row.uncertainty >= 0):
        problems["uncertainty"] = "An uncertainty is a number that is not negative."
    return {field: problem for field, problem in problems.items() if problem}


def _mixture_problems(row: Any) -> dict[str, str]:
    """Returns what is wrong with a row's components and fractions, by field. A text may be empty."""
    problems = {}
    present = [pk for pk in (row.component_1_id, row.component_2_id, row.component_3_id) if pk is not None]
    ternary = row.component_3_id is not None
    if len(set(present)) < len(present):
        problems["component_2"] = "The same component is named twice."
    if row.component_2_id is None and (
        ternary or row.property not in {"D_self", "mu", "rho", "alpha", "dn_dT"}
    ):
        problems["component_2"] = "This property needs a second component."
    if row.property == "D_self" and row.component_2_id is not None:
        problems["component_2"] = "Self-diffusion is stored for a pure liquid. Leave the second component out."
    if row.property in quantities.COEFFICIENTS and ternary:
        problems["property"] = f"{row.property} is defined for two components; for three give DT_prime_1 to 3."
    if str(row.property).startswith("DT_prime") and not ternary:
        problems["component_3"] = "This property needs a third component."
    if row.fraction_1 is not None:
        problems["fraction_1"] = quantities.fraction_problem(row.fraction_1)
        if row.component_2_id is None and row.fraction_1 != 1:
            problems["fraction_1"] = "The fraction of a pure liquid is 1."
    if ternary != (row.fraction_2 is not None):
        problems["fraction_2"] = "Give this fraction for three components, and only then."
    elif ternary and not 0 <= row.fraction_2 <= 1.0001 - (row.fraction_1 or 0):
        problems["fraction_2"] = "The fractions must not be negative or add up to more than 1."
    return problems

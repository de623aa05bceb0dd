"""A pure component: identity, names, constants, temperature curves and UNIFAC groups."""

import re
import unicodedata
from typing import Any, NamedTuple

import numpy as np
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from mixtures.physics import curves
from mixtures.quantities import range_problem

from .tracking import Tracked

_CAS = re.compile(r"([0-9]{2,7})-([0-9]{2})-([0-9])")
_IGNORED_IN_NAMES = re.compile(r"[\s_\-‐-―−]+")
_BETWEEN_DIGITS = re.compile(rf"(?<=\d){_IGNORED_IN_NAMES.pattern}(?=\d)")


def name_key(name: str) -> str:
    """Returns what a name is matched by. Case does not count, nor spaces and hyphens but between digits.

    >>> name_key("n-Hexane"), name_key("C2_1")
    ('nhexane', 'c2-1')
    """
    parts = _BETWEEN_DIGITS.split(unicodedata.normalize("NFKC", name).casefold())
    return "-".join(_IGNORED_IN_NAMES.sub("", part) for part in parts)


def is_cas(text: str) -> bool:
    """Says whether a text has the form of a CAS number, and the right check digit."""
    match = _CAS.fullmatch(text)
    if not match:
        return False
    digits = reversed(match[1] + match[2])
    return sum(place * int(digit) for place, digit in enumerate(digits, 1)) % 10 == int(match[3])


def validate_cas(text: str) -> None:
    if not is_cas(text):
        raise ValidationError("This is not a CAS number: its form or its check digit is wrong.")


class Origin(models.TextChoices):
    MEASURED = "measured"
    TABULATED = "tabulated"
    ESTIMATED = "estimated"


class Method(models.TextChoices):
    """How Mixflux made a curve, where that decides anything. A table or an admin's curve has none."""

    PAPERS = "papers", "fitted to the papers in NIST's archive"
    HANDBOOK = "handbook", "a handbook's value, with a slope from the critical constants"
    USUAL_SLOPE = "usual slope", "a handbook's value, with the usual slope"
    GROUPS = "groups", "estimated from the groups alone"
    CUT = "cut", "estimated from a cut's molar mass and specific gravity"
    CUT_AT_40 = "cut at 40", "a cut's viscosity at 40 °C, with an estimated slope"


class Family(models.TextChoices):
    N_ALKANE = "n-alkane", "n-alkane"
    HYDROCARBON = "hydrocarbon", "other hydrocarbon"
    WEAKLY_POLAR = "weakly polar", "halogenated or weakly polar"
    POLAR = "polar", "polar, gives no hydrogen bond"
    ALCOHOL = "alcohol", "monohydric alcohol"
    ACID = "acid", "carboxylic acid"
    ASSOCIATING = "associating", "other hydrogen-bonding liquid"
    WATER = "water", "water"
    OTHER = "other", "not a pure liquid"


class Component(Tracked):
    name = models.CharField(max_length=120, unique=True)
    cas = models.CharField("CAS number", max_length=12, blank=True, validators=[validate_cas])
    formula = models.CharField(max_length=60, blank=True)
    smiles = models.TextField("SMILES", blank=True, default="", help_text="With its stereochemistry.")
    inchikey = models.CharField("InChIKey", max_length=27, blank=True, default="", editable=False)
    # What the models need to know of the structure, so that a prediction does without RDKit.
    descriptors = models.JSONField(default=dict, blank=True, editable=False)
    dortmund_groups = models.JSONField(default=list, blank=True, editable=False)
    molar_mass = models.FloatField(
        "molar mass (kg/mol)",
        null=True,
        blank=True,
        help_text="In kg/mol: hexane has 0.08618. Empty for a polymer or a solution.",
    )
    family = models.CharField(max_length=20, choices=Family, help_text="Decides which models apply.")
    source = models.TextField(help_text="Where the molar mass and the groups come from.")

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(
                fields=["cas"],
                condition=~models.Q(cas=""),
                name="one_component_per_cas",
                violation_error_message="Another component has this CAS number.",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.molar_mass is None:
            if self.family != Family.OTHER:
                raise ValidationError({"molar_mass": "A liquid needs its molar mass."})
        elif problem := range_problem(self.molar_mass, 0.002, 2.0, "kg/mol"):
            raise ValidationError({"molar_mass": problem})


class Synonym(Tracked):
    component = models.ForeignKey(Component, models.CASCADE, related_name="synonyms")
    name = models.CharField(max_length=120)
    exact = models.BooleanField(
        default=True, help_text="If not, the name is only offered as a suggestion, never accepted."
    )

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


# The unit, the lowest and the highest plausible value of each constant, and of each curve's anchor.
CONSTANTS = {
    "melting_point": ("K", 0.5, 900.0),
    "enthalpy_of_fusion": ("J/mol", 10.0, 5e5),
    "boiling_point": ("K", 4.0, 1200.0),
    "critical_temperature": ("K", 5.0, 2000.0),
    "critical_pressure": ("Pa", 1e5, 3e7),
    "acentric_factor": ("1", -0.5, 3.0),
    "parachor": ("m3/mol (N/m)^0.25", 2e-6, 1e-3),
    "moment_of_inertia": ("kg m2", 1e-47, 1e-41),
    "mcgowan_volume": ("m3/mol", 5e-6, 2e-3),
}
CURVES = {
    "viscosity": ("Pa s", 2e-5, 100.0),
    "density": ("kg/m3", 300.0, 4000.0),
    "expansivity": ("1/K", 1e-5, 2e-2),
    "vapour_pressure": ("Pa", 1e-20, 1e7),
}


class CurveLimits(NamedTuple):
    """What a curve may give anywhere in its range. A slope is d ln y / d ln T."""

    lowest_value: float
    highest_value: float
    lowest_slope: float
    highest_slope: float


# Each leaves room around the extremes of the catalogue, from liquefied gases to cold bitumen.
CURVE_LIMITS = {
    "viscosity": CurveLimits(5e-6, 1e12, -100.0, 0.0),
    "density": CurveLimits(200.0, 5000.0, -10.0, 0.25),
    "expansivity": CurveLimits(1e-6, 0.1, -100.0, 100.0),
    "vapour_pressure": CurveLimits(1e-40, 3e7, 0.0, 150.0),
}
CHANGED_BY_AN_ADMIN = "Changed by an admin, who gave no new source"


def _choices(table: dict[str, tuple[str, float, float]]) -> list[tuple[str, str]]:
    return [(name, f"{name.replace('_', ' ')} ({unit})") for name, (unit, _, _) in table.items()]


class SourcedValue(Tracked):
    """A number with its origin; `RANGES` gives the unit and the plausible range for each name."""

    RANGES: dict[str, tuple[str, float, float]]
    NUMBERS: tuple[str, ...] = ("value",)
    name: "models.CharField[str, str]"
    # `catalogue.edits.with_edits` sets these two as the row is read.
    is_changed_by_admin = False
    has_typed_numbers = False

    value = models.FloatField()
    origin = models.CharField(max_length=10, choices=Origin)
    source = models.CharField(max_length=400)

    class Meta:
        abstract = True
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["component", "name"], name="one_%(class)s_per_name")]

    def __str__(self) -> str:
        return self.name.replace("_", " ")

    def clean(self) -> None:
        if self.name in self.RANGES and self.value is not None:
            unit, lowest, highest = self.RANGES[self.name]
            if problem := range_problem(self.value, lowest, highest, unit):
                raise ValidationError({"value": problem})

    @property
    def unit(self) -> str:
        return self.RANGES[self.name][0]

    @property
    def shown_source(self) -> str:
        """Gives the source for answers and pages. A source vouches only for the numbers that it came with."""
        return CHANGED_BY_AN_ADMIN if self.is_changed_by_admin else self.source


class Constant(SourcedValue):
    RANGES = CONSTANTS
    component = models.ForeignKey(Component, models.CASCADE, related_name="constants")
    name = models.CharField(max_length=30, choices=_choices(CONSTANTS))


def _kelvin(label: str) -> "models.FloatField[float, float]":
    return models.FloatField(label, default=298.15, validators=[MinValueValidator(100), MaxValueValidator(900)])


class Curve(SourcedValue):
    """The stored form of `physics.curves.TemperatureCurve`; `value` is its anchor."""

    RANGES = CURVES
    NUMBERS = ("value", "temperature_K", "lowest_K", "highest_K", "coefficients")
    component = models.ForeignKey(Component, models.CASCADE, related_name="curves")
    name = models.CharField(max_length=30, choices=_choices(CURVES))
    temperature_K = _kelvin("at temperature (K)")
    lowest_K = _kelvin("valid from (K)")
    highest_K = _kelvin("valid to (K)")
    coefficients = models.JSONField(
        default=list,
        blank=True,
        help_text="[c1, c2, …] of ln y = constant + c1 u + c2 u² + …, with u = 298.15/T − 1 for viscosity "
        "and vapour pressure and T/298.15 − 1 otherwise. Leave [] for a value at one temperature.",
    )
    method = models.CharField(max_length=12, choices=Method, blank=True, default="", editable=False)
    is_confirmed = models.BooleanField("confirmed by two papers or more", default=False, editable=False)

    def save(self, *args: Any, **kwargs: Any) -> None:
        """Saves the curve. Edited numbers lose their confirmation, and their method unless still estimated."""
        stored = Curve.objects.filter(pk=self.pk).values("name", *self.NUMBERS).first() or {}
        is_edited = any(getattr(self, name) != value for name, value in stored.items())
        if is_edited:
            self.is_confirmed = False
        is_of_an_estimate = self.method in {Method.GROUPS, Method.CUT, Method.CUT_AT_40}
        keeps_method = self.origin == Origin.ESTIMATED if is_of_an_estimate else not is_edited
        if not keeps_method:
            self.method = ""
        if kwargs.get("update_fields"):
            kwargs["update_fields"] = {*kwargs["update_fields"], "method", "is_confirmed"}
        super().save(*args, **kwargs)

    @staticmethod
    def form_of(name: str) -> str:
        """Returns whether the logarithm of this property is a polynomial in 1/T or in T."""
        return curves.RECIPROCAL if name in {"viscosity", "vapour_pressure"} else curves.LINEAR

    def function(self) -> curves.TemperatureCurve:
        """Gives the curve, or only its value if an earlier release stored implausible coefficients."""
        if self.pk and self.shape_problem():
            kelvin = self.temperature_K
            return curves.TemperatureCurve(self.form_of(self.name), self.value, kelvin, (), kelvin, kelvin)
        return self._as_stored()

    def _as_stored(self) -> curves.TemperatureCurve:
        return curves.TemperatureCurve(
            self.form_of(self.name),
            self.value,
            self.temperature_K,
            tuple(self.coefficients),
            self.lowest_K,
            self.highest_K,
        )

    def clean(self) -> None:
        """Refuses what is no curve or no plausible one. Without coefficients its range is one temperature."""
        super().clean()
        numbers = self.coefficients = [] if self.coefficients is None else self.coefficients
        if not isinstance(numbers, list) or len(numbers) > 8 or not all(map(_is_coefficient, numbers)):
            raise ValidationError({"coefficients": "Give a list of at most 8 numbers, such as [2.7, 0.1]."})
        if None not in (self.lowest_K, self.highest_K) and self.lowest_K > self.highest_K:
            raise ValidationError({"highest_K": "The range ends before it starts."})
        if not numbers and self.temperature_K is not None:
            self.lowest_K = self.highest_K = self.temperature_K
        is_whole = (
            self.name in CURVES and self.value and self.temperature_K and self.lowest_K and self.highest_K
        )
        if is_whole and (problem := self.shape_problem()):
            raise ValidationError({"coefficients": f"{problem} Check the coefficients and the range."})

    @np.errstate(all="ignore")
    def shape_problem(self) -> str:
        """Says what the curve gives in its range that no liquid could have, or else nothing."""
        limits = CURVE_LIMITS[self.name]
        # A little past the ends, so that a range of one temperature has a slope too.
        temperatures = np.linspace(self.lowest_K - 0.5, self.highest_K + 0.5, 200)
        values = self._as_stored()(temperatures)
        slopes = np.diff(np.log(values)) / np.diff(np.log(temperatures))
        is_plausible = (values >= limits.lowest_value) & (values <= limits.highest_value)
        if not is_plausible.all():
            first = is_plausible.argmin()
            value = f"{values[first]:.3g} {self.unit}"
            return f"The curve gives {value} at {temperatures[first]:.0f} K, which is not plausible."
        is_plausible = (slopes >= limits.lowest_slope) & (slopes <= limits.highest_slope)
        if not is_plausible.all():
            first = is_plausible.argmin()
            change = f"{100 * slopes[first] / temperatures[first]:+.3g} % per kelvin"
            return f"The curve changes by {change} at {temperatures[first]:.0f} K, which is not plausible."
        return ""


def _is_coefficient(number: object) -> bool:
    return isinstance(number, int | float) and abs(number) < 1e6  # which NaN is not


class Subgroup(Tracked):
    """A subgroup of original UNIFAC. Names are not unique, so the number is the key."""

    number = models.PositiveIntegerField(primary_key=True)
    name = models.CharField(max_length=30)
    main_group = models.CharField(max_length=30)
    R = models.FloatField("volume R", validators=[MinValueValidator(0.01), MaxValueValidator(20)])
    Q = models.FloatField("area Q", validators=[MinValueValidator(0), MaxValueValidator(20)])
    source = models.CharField(max_length=400)

    class Meta:
        ordering = ["number"]

    def __str__(self) -> str:
        return f"{self.name} (no. {self.number}, main group {self.main_group})"


class ComponentGroup(Tracked):
    component = models.ForeignKey(Component, models.CASCADE, related_name="groups")
    subgroup = models.ForeignKey(Subgroup, models.PROTECT)
    count = models.PositiveSmallIntegerField(validators=[MinValueValidator(1), MaxValueValidator(200)])

    class Meta:
        ordering = ["subgroup_id"]
        verbose_name = "UNIFAC group"
        constraints = [models.UniqueConstraint(fields=["component", "subgroup"], name="one_count_per_group")]

    def __str__(self) -> str:
        return f"{self.count} × {self.subgroup.name}"

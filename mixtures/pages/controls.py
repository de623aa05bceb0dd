"""The form above a prediction. Its fields are the API's, but temperature may be in °C."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.http import urlencode

from mixtures.catalogue import snapshot
from mixtures.catalogue.names import UnknownName
from mixtures.errors import InputError
from mixtures.physics.common import ZERO_CELSIUS
from mixtures.prediction import parameters
from mixtures.prediction.inputs import limits
from mixtures.prediction.query import OVERRIDES
from mixtures.prediction.query.fields import as_number
from mixtures.quantities import HIGHEST_TEMPERATURE, LOWEST_TEMPERATURE

EXAMPLE = {"component_1": "dodecane", "component_2": "hexane", "fraction_1": "0.5", "basis": "mass"}
_PAGE_ONLY = {"temperature", "temperature_unit", "swap", "fragment", "over"}
_SWAPPED = [("component_1", "component_2"), ("D1_infinite", "D2_infinite"), ("a12", "a21")] + [
    (name, name[:-1] + "2") for name in OVERRIDES if name.endswith("_1")
]


class Controls:
    def __init__(self, request: HttpRequest, example: dict[str, str] = EXAMPLE) -> None:
        given = {name: value.strip() for name, value in request.GET.dict().items()}
        untouched = given.keys().isdisjoint(example)
        self.values = {"temperature": "25", "temperature_unit": "C"} | (example if untouched else {}) | given
        if "temperature_K" in given:
            self.values |= {"temperature": self.values.pop("temperature_K"), "temperature_unit": "K"}
        elif "temperature" not in given:
            self.values["temperature_unit"] = "C"

    def query(self) -> dict[str, str]:
        """The same request as the API takes it."""
        query = {name: value for name, value in self.values.items() if value and name not in _PAGE_ONLY}
        return query | {"temperature_K": self._kelvin()}

    def swapped(self) -> dict[str, str]:
        values = dict(self.values)
        for one, other in _SWAPPED:
            values[one], values[other] = values.get(other, ""), values.get(one, "")
        try:
            if 0 <= (fraction := as_number(values.get("fraction_1"))) <= 1:
                values["fraction_1"] = f"{1 - fraction:.10g}"
        except ValueError:
            pass  # left as typed, for the next page to explain
        return {name: value for name, value in values.items() if value and name != "swap"}

    def self_diffusion_url(self) -> str:
        """Where to go if the form names one liquid twice, and no third."""
        try:
            first, second = (snapshot.current().resolve(self.values.get(f"component_{i}", "")) for i in (1, 2))
        except UnknownName:
            return ""
        if first is not second or "component_3" in self.values:
            return ""
        kept = {
            name: text
            for name in ("temperature", "temperature_unit", "pressure_Pa")
            if (text := self.values.get(name))
        }
        return f"{reverse('D_self')}?{urlencode({'component': first.address} | kept)}"

    def overrides(self) -> list[dict[str, Any]]:
        return [
            {"name": name, "value": self.values.get(name, ""), **override._asdict()}
            for name, override in OVERRIDES.items()
        ]

    def menus(self) -> list[dict[str, Any]]:
        menus = [
            ("limit_model", "Dilute limits", "measured, or else estimated", limits.CHOICES),
            ("parameter_set", "Parameter set", "the active one", parameters.names(snapshot.current())),
            ("use_measurements", "Use this pair's measurements", "true", ("false",)),
        ]
        return [
            {
                "name": name,
                "label": label,
                "default": default,
                "choices": choices,
                "value": self.values.get(name),
            }
            for name, label, default, choices in menus
        ]

    @property
    def has_options(self) -> bool:
        return any(
            self.values.get(name)
            for name in ("model", "limit_model", "parameter_set", "use_measurements", "pressure_Pa", *OVERRIDES)
        )

    def _kelvin(self) -> str:
        text, unit = self.values["temperature"], self.values["temperature_unit"]
        if unit not in {"C", "K"}:
            raise InputError(temperature_unit="Choose C or K.")
        try:
            kelvin = as_number(text) + (ZERO_CELSIUS if unit == "C" else 0)
        except ValueError as error:
            raise InputError(temperature=str(error) if text else "Give a temperature.") from None
        if unit == "C" and not LOWEST_TEMPERATURE <= kelvin <= HIGHEST_TEMPERATURE:
            span = f"{LOWEST_TEMPERATURE - ZERO_CELSIUS:.0f} to {HIGHEST_TEMPERATURE - ZERO_CELSIUS:.0f} °C"
            raise InputError(temperature=f"{text} °C is outside {span}.")
        return f"{kelvin:.10g}"

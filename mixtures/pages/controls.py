"""The form above a prediction. Its fields are the API's, in everyday units."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.http import urlencode

from mixtures.catalogue import snapshot
from mixtures.catalogue.names import UnknownName
from mixtures.errors import InputError
from mixtures.importing import fluids
from mixtures.physics.common import ZERO_CELSIUS
from mixtures.prediction import parameters, wording
from mixtures.prediction.query import amounts, fields, parse_state
from mixtures.prediction.query.fields import AMOUNTS, OWN_INPUTS
from mixtures.prediction.query.reader import as_number
from mixtures.quantities import HIGHEST_TEMPERATURE, LOWEST_TEMPERATURE

EXAMPLE = {"component_1": "dodecane", "component_2": "hexane", "fraction_1": "0.5", "basis": "mass"}
# Common servers refuse an address of over 4 kB, and nginx has 4 kB for all the headers of a redirect.
LONGEST_QUERY = 3000  # letters
_BUTTONS = {"swap", "tab", "follow", "download", "fragment"}
_PAGE_ONLY = {"temperature", "temperature_unit", "over", "D_unit", "solute_place"}
_CONDITIONS = ("temperature", "temperature_unit", "pressure_bar", "D_unit", "parameter_set", "use_measurements")
# The API's field, and the form's with what that is multiplied by.
_EVERYDAY = {
    name: (f"{name.removesuffix(f'_{field.unit}')}_{field.everyday[0]}", field.everyday[2])
    for name, field in (fields.PAIR | fields.SOLUTE).items()
    if field.everyday
}
_SWAPPED = [("component_1", "component_2"), ("D1_infinite", "D2_infinite"), ("a12", "a21")] + [
    (name, name.replace("_1", "_2")) for name in (*OWN_INPUTS, "viscosity_1_mPa_s") if "_1" in name
]


class Controls:
    def __init__(self, request: HttpRequest, example: dict[str, str] = EXAMPLE) -> None:
        given = {name: value.strip() for name, value in request.GET.dict().items() if name not in _BUTTONS}
        untouched = given.keys().isdisjoint(example)
        self.values = {"temperature": "25", "temperature_unit": "C"} | (example if untouched else {}) | given
        if "temperature_K" in given:
            self.values |= {"temperature": self.values.pop("temperature_K"), "temperature_unit": "K"}
        elif "temperature" not in given:
            self.values["temperature_unit"] = "C"
        for name, amount in AMOUNTS.items():
            if name in self.values:
                self.values["concentration"] = f"{self.values.pop(name)} {amount.unit}"
        for name, (field, factor) in _EVERYDAY.items():
            if name in self.values:
                self.values[field] = _scaled(self.values.pop(name), 1 / factor)

    def query(self) -> dict[str, str]:
        """The same request as the API takes it."""
        query = self._as_query(self.values | {"concentration": ""})
        if not self.values.get("concentration"):
            return query
        if self.values.get("solute_place") != "2":
            return self._as_query(self.values)
        # The API takes only a concentration of component 1, so one of component 2 becomes a mass fraction.
        query |= {"fraction_1": "0.5", "basis": "mass"}
        parse_state(query, snapshot.current())  # names what is wrong by the boxes as they stand
        swapped = parse_state(self._as_query(self.swapped()), snapshot.current())
        return query | {"fraction_1": str(1 - swapped.fraction_1)}

    def _as_query(self, values: dict[str, str]) -> dict[str, str]:
        query = {name: value for name, value in values.items() if value and name not in _PAGE_ONLY}
        for name, (field, factor) in _EVERYDAY.items():
            if field in query:
                query[name] = _scaled(query.pop(field), factor)
        return amounts.from_text(query, snapshot.current()) | {"temperature_K": self._kelvin()}

    def conditions(self) -> str:
        """The query that takes this form's state and options along to a page about other substances."""
        return address_of({name: self.values.get(name, "") for name in _CONDITIONS})

    def swapped(self) -> dict[str, str]:
        """The form's values for the same mixture, with its components in the other order."""
        values = dict(self.values)
        if values.get("concentration"):
            values["solute_place"] = "" if values.get("solute_place") == "2" else "2"
        for one, other in _SWAPPED:
            values[one], values[other] = values.get(other, ""), values.get(one, "")
        try:
            if 0 <= (fraction := as_number(values.get("fraction_1"))) <= 1:
                values["fraction_1"] = f"{1 - fraction:.10g}"
        except ValueError:
            pass  # left as typed, for the next page to explain
        return values

    def self_diffusion_url(self) -> str:
        """Where to go if the form names one liquid twice, and no third."""
        try:
            first, second = (snapshot.current().resolve(self.values.get(f"component_{i}", "")) for i in (1, 2))
        except (UnknownName, InputError):
            return ""
        if first is not second or self.values.keys() & {"component_3", fluids.FIELD}:
            return ""
        return f"{reverse('D_self')}?{urlencode({'component': first.address})}&{self.conditions()}"

    def overrides(self) -> list[dict[str, Any]]:
        found = []
        for name, own in OWN_INPUTS.items():
            field, unit = (_EVERYDAY[name][0], own.everyday[1]) if own.everyday else (name, own.unit)
            found.append(
                {
                    "name": field,
                    "value": self.values.get(field, ""),
                    "description": own.description,
                    "unit": unit,
                }
            )
        return found

    def menus(self) -> list[dict[str, Any]]:
        known = snapshot.latest()
        menus = [
            ("D_unit", "Show D in", "m²/s", {"cm2/s": "cm²/s"}),
            (
                "limit_model",
                "Dilute limits",
                "measured, or else estimated",
                {key: wording.model_name(key, known) for key in fields.PAIR["limit_model"].choices},
            ),
            (
                "parameter_set",
                "Parameter set",
                "the active one",
                {name: name for name in parameters.names(known) if not parameters.in_force(known, name).reason},
            ),
            ("use_measurements", "Use this pair's measurements", "yes", {"false": "no"}),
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
        names = ("model", "pressure_bar", "concentration", *(field["name"] for field in self.menus()))
        return any(self.values.get(name) for name in names)

    @property
    def has_overrides(self) -> bool:
        return any(field["value"] for field in self.overrides())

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


def _scaled(text: str, factor: float) -> str:
    try:
        return f"{as_number(text) * factor:.12g}"
    except ValueError:
        return text  # for the validation to explain


def address_of(values: dict[str, str]) -> str:
    """The query of a link to these values of the form, or nothing if it would be too long."""
    query = urlencode({name: text for name, text in values.items() if text and name not in _BUTTONS})
    return query if len(query) <= LONGEST_QUERY else ""


def address_for_tabs(values: dict[str, str]) -> str:
    """The query of another page about the same pair. Each of those pages has models of its own."""
    return address_of(values | {"model": ""})


def as_composition(names: Sequence[str], fractions: Iterable[float], basis: str) -> dict[str, str]:
    """The form's values for this fluid."""
    amounts = [float(f"{round(one, 12):.6g}") for one in fractions]
    return {fluids.FIELD: fluids.Composition(list(names), amounts, "", []).text(), "basis": basis}

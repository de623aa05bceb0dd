"""The query that pages, the API and batches share, and its one validation."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from mixtures import quantities
from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.models.components import CURVES
from mixtures.physics.common import ATMOSPHERE, ROOM_TEMPERATURE, Values

from .. import parameters, registry
from ..diffusion import limits
from ..diffusion.pair_constants import INTERACTIONS
from ..mixture import EVERYTHING, NOTHING, Mixture, Selection
from ..model import Model
from ..parameters import Parameters
from . import amounts
from .fields import DEFAULT_POINTS, MOST_POINTS, REQUIRED, Fields

BASES = ("mass", "mole", "volume")
BASIS_ADVICE = "Say whether the fraction is by 'mass', 'mole' or 'volume'; they can differ a great deal."
AXES = ("composition", "temperature")
HIGHEST_PRESSURE = 1e8
_LEAST_PRESSURE_SPAN = 5e7  # Pa, of a curve over pressure
TEMPERATURE_SPAN = 30.0  # K on either side, for a curve over temperature with no range given


class Override(NamedTuple):
    """An optional input that replaces an estimate."""

    description: str
    unit: str
    lowest: float
    highest: float

    def problem(self, value: float) -> str:
        return quantities.range_problem(value, self.lowest, self.highest, self.unit)


OVERRIDES = {
    "D1_infinite": Override("D of component 1 infinitely dilute in 2", "m2/s", 1e-14, 1e-7),
    "D2_infinite": Override("D of component 2 infinitely dilute in 1", "m2/s", 1e-14, 1e-7),
    "equimass_viscosity": Override("Viscosity of the mixture at mass fraction 0.5", "Pa s", 2e-5, 0.1),
    "equimolar_density": Override("Density of the mixture at mole fraction 0.5", "kg/m3", 300.0, 900.0),
    "a12": Override("Interaction energy a12 of UNIDIF, NRTL or UNIQUAC", "K", -3000.0, 3000.0),
    "a21": Override("Interaction energy a21 of UNIDIF, NRTL or UNIQUAC", "K", -3000.0, 3000.0),
    "mixture_viscosity": Override("Viscosity of the mixture at this state", "Pa s", 2e-5, 0.1),
    "mixture_expansivity": Override("Thermal expansivity of the mixture at this state", *CURVES["expansivity"]),
    **{
        f"{name}_{index}": Override(f"{name.capitalize()} of pure component {index}", *CURVES[name])
        for name in ("viscosity", "density", "expansivity")
        for index in (1, 2)
    },
}
STATE_FIELDS = frozenset(
    {"component_1", "component_2", "fraction_1", "basis", "temperature_K", "pressure_Pa"}
    | {"model", "limit_model", "parameter_set", "use_measurements", *OVERRIDES, *amounts.UNITS}
)
CURVE_FIELDS = STATE_FIELDS | {"points", "over", "temperature_min_K", "temperature_max_K"}
LIQUID_FIELDS = ("component", "temperature_K", "pressure_Pa", "model", "parameter_set", "use_measurements")
pressure_problem = partial(quantities.pressure_problem, highest=HIGHEST_PRESSURE)
STATE_NUMBERS: dict[str, Callable[[float], str]] = {
    "fraction_1": quantities.fraction_problem,
    "temperature_K": quantities.temperature_problem,
    "pressure_Pa": pressure_problem,
}
# These may vary over the states of one query. The interaction energies go into a matrix, so they may not.
ARRAY_FIELDS = (
    STATE_NUMBERS
    | amounts.PROBLEMS
    | {name: one.problem for name, one in OVERRIDES.items() if name not in INTERACTIONS}
)


@dataclass(slots=True)
class Query:
    first: Liquid
    second: Liquid
    fraction_1: Values
    basis: str
    temperature: Values
    pressure: Values
    parameters: Parameters
    snapshot: Snapshot
    supplied: dict[str, Values]
    model: Model | None
    limit_model: str
    selection: Selection = EVERYTHING
    remarks: tuple[str, ...] = ()
    # The concentration or the molality, if the mass fraction was worked out from one.
    amount: dict[str, Values] = field(default_factory=dict)

    def mixture(self) -> Mixture:
        return Mixture.at(
            self.first,
            self.second,
            self.fraction_1,
            self.basis,
            self.temperature,
            self.pressure,
            self.parameters,
            self.snapshot,
            self.supplied,
            self.limit_model,
            self.selection,
            self.remarks,
        )

    def numbers(self) -> dict[str, Values]:
        return {
            "fraction_1": self.fraction_1,
            "temperature_K": self.temperature,
            "pressure_Pa": self.pressure,
            **self.supplied,
        }

    def at(self, changed: dict[str, Values]) -> "Query":
        """With other numbers, by their fields' names."""
        numbers = self.numbers() | ({} if "fraction_1" in changed else self.amount) | changed
        fraction, temperature, pressure = (numbers.pop(name) for name in STATE_NUMBERS)
        amount = {name: numbers.pop(name) for name in amounts.UNITS if name in numbers}
        return replace(
            self,
            fraction_1=fraction,
            temperature=temperature,
            pressure=pressure,
            supplied=numbers,
            amount=amount,
        ).converted()

    def converted(self) -> "Query":
        """With the mass fraction that its amount stands for."""
        for name, value in self.amount.items():
            self.fraction_1 = amounts.mass_fraction(
                name, value, lambda w: replace(self, fraction_1=w).mixture()
            )
        return self

    def over_composition(self, points: int = DEFAULT_POINTS) -> "Query":
        supplied = {name: value for name, value in self.supplied.items() if not name.startswith("mixture_")}
        return replace(self, fraction_1=np.arange(points) / (points - 1), supplied=supplied, amount={})

    def over_temperature(self, lowest: float, highest: float, points: int = DEFAULT_POINTS) -> "Query":
        kept = {name: value for name, value in self.supplied.items() if name in INTERACTIONS}
        return replace(self, temperature=np.linspace(lowest, highest, points), supplied=kept).converted()

    def over_pressure(self, points: int = DEFAULT_POINTS) -> "Query":
        """From 1 atm to well past this state's pressure."""
        ends = (
            min(self.pressure, ATMOSPHERE),
            np.clip(2 * self.pressure, _LEAST_PRESSURE_SPAN, HIGHEST_PRESSURE),
        )
        kept = {name: value for name, value in self.supplied.items() if name in INTERACTIONS}
        return replace(self, pressure=np.linspace(*ends, points), supplied=kept).converted()

    def temperature_span(self) -> tuple[float, float]:
        return temperature_span(self.temperature)


def temperature_span(middle: float) -> tuple[float, float]:
    return (
        max(middle - TEMPERATURE_SPAN, quantities.LOWEST_TEMPERATURE),
        min(middle + TEMPERATURE_SPAN, quantities.HIGHEST_TEMPERATURE),
    )


def parse_state(data: object, snapshot: Snapshot, quantity: str = "") -> Query:
    """One state. With `quantity`, a named model must have a bearing on that coefficient."""
    fields = Fields(data, STATE_FIELDS)
    query = read_state(fields, snapshot, REQUIRED)
    if quantity and query.model:
        wanted = {"D"} if quantity == "D" else {"D_T", "S_T"}
        if wanted.isdisjoint(query.model.properties):
            keys = ", ".join(key for key, model in registry.MODELS.items() if wanted & {*model.properties})
            fields.refuse("model", f"{query.model.key} does not give {quantity}. These do: {keys}.")
    fields.finish()
    return query.converted()


def parse_curve(data: object, snapshot: Snapshot) -> Query:
    fields = Fields(data, CURVE_FIELDS)
    by_temperature = fields.choice("over", AXES, "composition") == "temperature"
    query = read_state(fields, snapshot, REQUIRED if by_temperature else 0.5)
    points = fields.whole_number("points", 2, MOST_POINTS, DEFAULT_POINTS)
    ends = dict(zip(("temperature_min_K", "temperature_max_K"), query.temperature_span(), strict=True))
    lowest, highest = (fields.number(name, quantities.temperature_problem, end) for name, end in ends.items())
    for name in ends:
        if not by_temperature and fields.raw(name, False) is not None:
            fields.refuse(name, "This needs over=temperature.")
    if by_temperature and lowest >= highest:
        fields.refuse("temperature_max_K", f"This must be above temperature_min_K ({lowest:g}).")
    for name in query.supplied:
        if (by_temperature and name not in INTERACTIONS) or name.startswith("mixture_"):
            fields.refuse(name, "This holds at one state only, so it cannot be used along this curve.")
    fields.finish()
    return query.over_temperature(lowest, highest, points) if by_temperature else query.over_composition(points)


def parse_liquid(data: object, snapshot: Snapshot) -> Query:
    """One liquid, for its self-diffusion."""
    fields = Fields(data, LIQUID_FIELDS)
    liquid = fields.liquid("component", snapshot)
    temperature, pressure = (
        fields.number(name, STATE_NUMBERS[name], default)
        for name, default in (("temperature_K", ROOM_TEMPERATURE), ("pressure_Pa", ATMOSPHERE))
    )
    model = registry.SELF_MODELS.get(fields.choice("model", registry.SELF_MODELS, ""))
    rest = parameter_set(fields, snapshot), snapshot, {}, model, "", selection(fields)  # type: ignore[var-annotated]
    fields.finish()
    return Query(liquid, liquid, 1.0, "mass", temperature, pressure, *rest, fields.remarks)


def parameter_set(fields: Fields, snapshot: Snapshot) -> Parameters:
    """The set that the caller pins, or else the active one."""
    if "parameter_set" in fields.data and (
        name := fields.choice("parameter_set", parameters.names(snapshot), "")
    ):
        return parameters.named(snapshot, name)
    return parameters.active(snapshot)


def basis(fields: Fields, liquids: Iterable[Liquid | None]) -> str:
    chosen = fields.choice("basis", BASES, advice=BASIS_ADVICE)
    for liquid in filter(None, liquids) if chosen == "volume" else ():
        if liquid.is_solute or "density" not in liquid.curves:
            fields.refuse(
                "basis", f"{liquid.name} has no volume as a pure liquid. Give a mass or mole fraction."
            )
    return chosen


def selection(fields: Fields) -> Selection:
    return EVERYTHING if fields.flag("use_measurements", True) else NOTHING


def read_state(fields: Fields, snapshot: Snapshot, default_fraction: object) -> Query:
    def number(name: str, default: object) -> float:
        return fields.number(name, STATE_NUMBERS[name], default)

    (first, second), amount = fields.pair(snapshot), amounts.read(fields)
    given = {
        name: fields.number(name, OVERRIDES[name].problem, None) for name in fields.data if name in OVERRIDES
    }
    supplied = {name: value for name, value in given.items() if value is not None}
    return Query(
        first,
        second,
        0.0 if amount else number("fraction_1", default_fraction),
        "mass" if amount else basis(fields, (first, second)),
        number("temperature_K", ROOM_TEMPERATURE),
        number("pressure_Pa", ATMOSPHERE),
        parameter_set(fields, snapshot),
        snapshot,
        supplied,
        registry.MODELS.get(fields.choice("model", registry.MODELS, "")),
        fields.choice("limit_model", limits.CHOICES, ""),
        selection(fields),
        fields.remarks,
        amount,
    )

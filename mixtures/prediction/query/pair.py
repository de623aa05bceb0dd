"""A question about two substances or one, which pages, the API and batches share."""

from dataclasses import dataclass, field, replace

import numpy as np

from mixtures import quantities
from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics.common import ATMOSPHERE, ROOM_TEMPERATURE, Values

from .. import registry
from ..mixture import EVERYTHING, Mixture, Selection
from ..model import Model
from ..parameters import INTERACTIONS, Parameters
from . import amounts, common
from .fields import AMOUNTS, CURVE, DEFAULT_POINTS, HIGHEST_PRESSURE, LIQUID, PAIR, TEMPERATURE_SPAN
from .reader import Fields

_LEAST_PRESSURE_SPAN = 5e7  # Pa, of a curve over pressure
# These hold at one composition only.
AT_THIS_STATE = ("mixture_viscosity", "mixture_expansivity")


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
        return self.mixture_at(self.fraction_1, self.temperature, self.pressure)

    def mixture_at(self, fraction_1: Values, temperature: Values, pressure: Values) -> Mixture:
        state = self.first, self.second, fraction_1, self.basis, temperature, pressure
        options = self.supplied, self.limit_model, self.selection, self.remarks
        return Mixture.at(*state, self.parameters, self.snapshot, *options)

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
        fraction, temperature, pressure = map(numbers.pop, ("fraction_1", "temperature_K", "pressure_Pa"))
        amount = {name: numbers.pop(name) for name in AMOUNTS if name in numbers}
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
        supplied = {name: value for name, value in self.supplied.items() if name not in AT_THIS_STATE}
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
    fields = Fields(data, PAIR)
    query = read_state(fields, snapshot)
    if quantity and query.model:
        wanted = {"D"} if quantity == "D" else {"D_T", "S_T"}
        if wanted.isdisjoint(query.model.properties):
            keys = ", ".join(key for key, model in registry.MODELS.items() if wanted & {*model.properties})
            fields.refuse("model", f"{query.model.key} does not give {quantity}. These do: {keys}.")
    fields.finish()
    return query.converted()


def parse_curve(data: object, snapshot: Snapshot) -> Query:
    fields = Fields(data, CURVE)
    by_temperature = fields.read("over") == "temperature"
    query = read_state(fields, snapshot, needs_fraction=by_temperature)
    points = fields.read("points")
    ends = dict(zip(("temperature_min_K", "temperature_max_K"), query.temperature_span(), strict=True))
    lowest, highest = (fields.read(name) or end for name, end in ends.items())
    for name in ends:
        if not by_temperature and fields.raw(name, False) is not None:
            fields.refuse(name, "This needs over=temperature.")
    if by_temperature and lowest >= highest:
        fields.refuse("temperature_max_K", f"This must be above temperature_min_K ({lowest:g}).")
    for name in query.supplied:
        if (by_temperature and name not in INTERACTIONS) or name in AT_THIS_STATE:
            fields.refuse(name, "This holds at one state only, so it cannot be used along this curve.")
    fields.finish()
    return query.over_temperature(lowest, highest, points) if by_temperature else query.over_composition(points)


def parse_liquid(data: object, snapshot: Snapshot) -> Query:
    """One liquid, for its self-diffusion."""
    fields = Fields(data, LIQUID)
    liquid, model = fields.liquid("component", snapshot), registry.SELF_MODELS.get(fields.read("model"))
    conditions = (
        fields.read("temperature_K"),
        fields.read("pressure_Pa"),
        common.parameter_set(fields, snapshot),
    )
    selection = common.selection(fields)
    fields.finish()
    return Query(liquid, liquid, 1.0, "mass", *conditions, snapshot, {}, model, "", selection, fields.remarks)


def read_state(fields: Fields, snapshot: Snapshot, needs_fraction: bool = True) -> Query:
    """A question that runs over the composition or the temperature may leave that out."""
    (first, second), amount = fields.pair(snapshot), amounts.read(fields)
    fraction = (
        fields.read("fraction_1", needs_fraction) if "fraction_1" in fields.table and not amount else None
    )
    return Query(
        first,
        second,
        0.5 if fraction is None else fraction,
        "mass" if amount else common.basis(fields, (first, second)),
        fields.read("temperature_K") if "temperature_K" in fields.table else ROOM_TEMPERATURE,
        fields.read("pressure_Pa"),
        common.parameter_set(fields, snapshot),
        snapshot,
        fields.own_inputs(),
        registry.MODELS.get(fields.read("model")),
        fields.read("limit_model"),
        common.selection(fields),
        fields.remarks,
        amount,
    )

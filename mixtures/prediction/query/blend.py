"""A mixture of several components, its validation, and its binaries."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from mixtures import quantities
from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics.common import ATMOSPHERE, ROOM_TEMPERATURE, Array, Values

from .. import query
from ..mixture import EVERYTHING, Mixture, Selection
from ..model import Entry
from ..parameters import Parameters
from ..properties import pair as properties
from ..properties.mixing import is_only_dissolved
from ..thermodiffusion.rules import BLANCO, RULES
from .fields import Fields, as_number

FEWEST, MOST = 3, 10
FIELDS = (
    "components",
    "fractions",
    "basis",
    "temperature_K",
    "pressure_Pa",
    "model",
    "parameter_set",
    "use_measurements",
)
SUM_TOLERANCE = 0.011  # so that three times 0.33 will do


@dataclass
class Blend:
    """`w` has the components along its last axis, and may have states along its first."""

    liquids: list[Liquid]
    w: Array
    temperature: Values
    pressure: Values
    parameters: Parameters
    snapshot: Snapshot
    rule: Entry = BLANCO
    selection: Selection = EVERYTHING
    remarks: tuple[str, ...] = ()
    limit_model: str = ""

    @property
    def shape(self) -> tuple[int, ...]:
        """Of its states."""
        return np.broadcast(self.w[..., 0], self.temperature, self.pressure).shape

    @property
    def solvents(self) -> list[int]:
        """The places of the components that can be liquids. A solid or a permanent gas cannot."""
        return [i for i, one in enumerate(self.liquids) if not is_only_dissolved(one)]

    @cached_property
    def edges(self) -> dict[tuple[int, int], Mixture]:
        """Each binary that has a solvent, at all states thrice: pure i, the blend's composition, and pure j."""
        return {(i, j): self._edge(i, j) for i, j in self.pairs() if {i, j} & {*self.solvents}}

    @property
    def molar_masses(self) -> Array:
        return np.array([liquid.molar_mass for liquid in self.liquids])

    @property
    def x(self) -> Array:
        return normalised(self.w / self.molar_masses)

    def pairs(self) -> Iterator[tuple[int, int]]:
        return combinations(range(len(self.liquids)), 2)

    def ratio(self, i: int, j: int) -> Values:
        """The mass fraction of i in the binary with the blend's ratio of i to j."""
        first, second = self.w[..., i] + 1e-300, self.w[..., j] + 1e-300
        return first / (first + second)

    def binary(self, i: int, j: int, mass_fraction: Values) -> Mixture:
        rest = self.temperature, self.pressure, self.parameters, self.snapshot
        return Mixture.at(
            self.liquids[i], self.liquids[j], mass_fraction, "mass", *rest, selection=self.selection
        )

    def share_in_solvent(self, solute: int) -> Values:
        """Its mass fraction, without the other solutes."""
        others = sum(self.w[..., k] for k in self.solvents if k != solute)
        return self.w[..., solute] / (self.w[..., solute] + others + 1e-300)

    def _edge(self, i: int, j: int) -> Mixture:
        def thrice(values: Values) -> Values:
            return np.tile(np.broadcast_to(values, self.shape), 3) if np.ndim(values) else values

        # Two solvents meet at their ratio. A solute meets each solvent as if that were all of them.
        middle = self.ratio(i, j)
        if i not in self.solvents or j not in self.solvents:
            middle = self.share_in_solvent(i) if j in self.solvents else 1 - self.share_in_solvent(j)
        fractions = np.concatenate([np.broadcast_to(w, self.shape).ravel() for w in (1.0, middle, 0.0)])
        rest = thrice(self.temperature), thrice(self.pressure), self.parameters, self.snapshot
        return Mixture.at(
            self.liquids[i],
            self.liquids[j],
            fractions,
            "mass",
            *rest,
            limit_model=self.limit_model,
            selection=self.selection,
            in_blend=(thrice(self.x[..., i]), thrice(self.x[..., j])),
        )


def normalised(shares: Array) -> Array:
    return shares / shares.sum(axis=-1, keepdims=True)


def parse(data: object, snapshot: Snapshot) -> Blend:
    fields = Fields(data, FIELDS)
    liquids = _liquids(fields, snapshot)
    fractions = _fractions(fields)
    basis = query.basis(fields, liquids)
    temperature = fields.number("temperature_K", quantities.temperature_problem, ROOM_TEMPERATURE)
    pressure = fields.number("pressure_Pa", query.pressure_problem, ATMOSPHERE)
    rule, parameters = RULES[fields.choice("model", RULES, BLANCO.key)], query.parameter_set(fields, snapshot)
    selection = query.selection(fields)
    if liquids and fractions and len(liquids) != len(fractions):
        fields.refuse("fractions", f"There are {len(liquids)} components, but {len(fractions)} fractions.")
    fields.finish()
    w = mass_fractions(liquids, np.array(fractions), basis, temperature)
    return Blend(liquids, w, temperature, pressure, parameters, snapshot, rule, selection, fields.remarks)


def mass_fractions(liquids: list[Liquid], fractions: Array, basis: str, temperature: Values) -> Array:
    if basis == "volume":
        densities = np.stack([one.curves["density"].function(temperature) for one in liquids], axis=-1)
        return normalised(fractions * densities)
    return normalised(fractions * [one.molar_mass if basis == "mole" else 1.0 for one in liquids])


def _liquids(fields: Fields, snapshot: Snapshot) -> list[Liquid]:
    names = fields.data.get("components")
    if not isinstance(names, list) or not FEWEST <= len(names) <= MOST:
        fields.refuse("components", f"Give a list of {FEWEST} to {MOST} names. For two, use predict/.")
        return []
    return find_all(fields, "components", names, snapshot)


def find_all(fields: Fields, field: str, names: list[object], snapshot: Snapshot) -> list[Liquid]:
    """Empty if one of the names is unknown."""
    liquids = [liquid for name in names if (liquid := fields.find(field, name, snapshot))]
    for place, liquid in enumerate(liquids):
        if liquid in liquids[:place]:
            fields.refuse(field, f"{liquid.name} is named twice.")
        if not liquid.molar_mass > 0:
            fields.refuse(field, properties.without_molar_mass(liquid))
    return liquids if len(liquids) == len(names) else []


def _fractions(fields: Fields) -> list[float]:
    given = fields.data.get("fractions")
    if not isinstance(given, list) or not 0 < len(given) <= MOST:
        fields.refuse("fractions", "Give a list with one fraction for each component.")
        return []
    try:
        fractions = [as_number(value) for value in given]
    except ValueError as error:
        fields.refuse("fractions", str(error))
        return []
    fields.refuse("fractions", fractions_problem(np.array(fractions)))
    return fractions


def fractions_problem(fractions: Array) -> str:
    """The components run along the last axis."""
    if problem := quantities.fraction_problem(fractions.min()) or quantities.fraction_problem(fractions.max()):
        return problem
    totals = np.ravel(fractions.sum(axis=-1))
    worst = totals[np.argmax(abs(totals - 1))]
    return f"The fractions add up to {worst:g}, not 1." if abs(worst - 1) > SUM_TOLERANCE else ""

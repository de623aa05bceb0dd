"""What a prediction is about: one liquid, a pair, a blend or a solute in a solvent, at one state or many."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any, Self, TypeVar, cast

import numpy as np
from django.utils.functional import cached_property

from mixtures.cache import Cache
from mixtures.catalogue.liquid import Liquid, name_of
from mixtures.catalogue.snapshot import Snapshot
from mixtures.physics import composition
from mixtures.physics.common import Array, Values

from .parameters import MOST_PAIRS_KEPT, Parameters, pair_key, turned
from .report import Report

DILUTE = 0.01  # up to this mole fraction a component is a trace, and its D counts as the dilute limit
MOST_UNLUMPED = 10  # components. Of a blend with more, only the binaries of a few are worked out
LIMITS = ("D1_infinite", "D2_infinite")  # their names among the inputs
MOST_BUILT = 500  # cached values for one pair or substance. A solvent gains one for each new solute
Builder = TypeVar("Builder", bound=Callable[..., Any])


def built_once(build: Builder) -> Builder:
    """Caches a function's value for its first argument, a pair or a substance, across all states.

    So the function must not read the owner's temperature, pressure, composition or the caller's own inputs.
    """

    @wraps(build)
    def cached(owner: Any, *arguments: Hashable) -> Any:
        try:
            return owner.cache[build, arguments]
        except KeyError:
            pass  # built outside the handler, so that its errors do not show a KeyError as their cause
        if len(owner.cache) > MOST_BUILT:
            owner.cache.clear()
        value = owner.cache[build, arguments] = build(owner, *arguments)
        return value

    return cast(Builder, cached)


@dataclass(frozen=True)
class Selection:
    """Which measurements may enter an answer: none, or all but some rows."""

    allowed: bool = True
    left_out: frozenset[int] = frozenset()
    # What was built without those rows. It goes when the selection does.
    pairs: Cache = field(default_factory=lambda: Cache(MOST_PAIRS_KEPT), compare=False, repr=False)

    @property
    def is_whole(self) -> bool:
        return self.allowed and not self.left_out


EVERYTHING = Selection()
NOTHING = Selection(allowed=False)


class State:
    """The components at a temperature [K] and a pressure [Pa], and the data that their answer rests on."""

    liquids: Sequence[Liquid]
    temperature: Values
    pressure: Values
    parameters: Parameters
    snapshot: Snapshot
    # The caller's own inputs, by the names of their fields.
    supplied: dict[str, Values]
    # A correlation that must give the dilute limits, even where they were measured.
    limit_model: str
    selection: Selection
    # The messages on names or structures that were taken for an isomer.
    remarks: tuple[str, ...]
    # The binaries of a polar blend are treated as it is, even if they are non-polar themselves.
    is_in_polar_blend: bool = False

    @property
    def suits_pc_saft(self) -> bool:
        return not self.is_in_polar_blend and all(liquid.suits_pc_saft for liquid in self.liquids)

    @property
    def mole_fractions(self) -> Sequence[Values]:
        """Returns the mole fraction of each different component."""
        raise NotImplementedError

    @property
    def name(self) -> str:
        return name_of(*self.liquids)

    def counts(self, place: int) -> Values:
        """Returns where the component at this place is present, or is the very trace that was asked about."""
        return True

    def cache_for(self, first: Liquid, second: Liquid) -> dict[Hashable, Any]:
        """Returns the cache of `built_once` for a pair, or for a substance with itself."""
        key = first, second, self.is_in_polar_blend and first is not second
        if self.selection.left_out:
            return self.selection.pairs.remember((key, self.parameters), dict)
        return self.parameters.pairs.remember((key, self.selection.allowed), dict)

    def of_pair(self, first: Liquid, second: Liquid, mass_fraction: Values = 1.0, **options: Any) -> "Mixture":
        """Returns two substances, or one with itself, under the same conditions as this mixture."""
        conditions = self.temperature, self.pressure, self.parameters, self.snapshot
        return Mixture.at(
            first, second, mass_fraction, "mass", *conditions, selection=self.selection, **options
        )

    def take_supplied(self, name: str, unit: str, report: Report) -> Values:
        """Returns the caller's own value of an input, and lists it in the report."""
        return report.use(name, self.supplied[name], unit, "supplied", "given in the query")


@dataclass
class Mixture(State):
    """Two substances, or one with itself. Each number is a float or a 1-D array.

    `x` is the mole fraction of the first substance, and `w` is its mass fraction.
    """

    first: Liquid
    second: Liquid
    x: Values
    w: Values
    temperature: Values
    pressure: Values
    parameters: Parameters
    snapshot: Snapshot
    supplied: dict[str, Values] = field(default_factory=dict)
    limit_model: str = ""
    selection: Selection = EVERYTHING
    remarks: tuple[str, ...] = ()
    # For a binary of a blend: the mole fractions of its two components in the whole blend.
    in_blend: tuple[Values, Values] | None = None
    is_in_polar_blend: bool = False
    liquids: tuple[Liquid, Liquid] = field(init=False)
    # A liquid with itself, whose one coefficient is its self-diffusion.
    is_pure: bool = field(init=False)

    def __post_init__(self) -> None:
        self.liquids = self.first, self.second
        self.is_pure = self.first is self.second
        self.cache = self.cache_for(self.first, self.second)

    @classmethod
    def at(
        cls, first: Liquid, second: Liquid, fraction_1: Values, basis: str, *rest: Any, **options: Any
    ) -> Self:
        """Returns the pair at a fraction by mass, mole or volume. `rest` are the fields after `w`."""
        masses = first.molar_mass, second.molar_mass
        if basis == "mole":
            w = composition.mass_fraction(fraction_1, *masses)
            return cls(first, second, fraction_1, w, *rest, **options)
        w = fraction_1
        if basis == "volume":
            densities = (liquid.curves["density"].function(rest[0]) for liquid in (first, second))
            w = composition.weighted_fraction(fraction_1, *densities)
        return cls(first, second, composition.mole_fraction(w, *masses), w, *rest, **options)

    @property
    def mole_fractions(self) -> Sequence[Values]:
        return (1.0,) if self.is_pure else (self.x, 1 - self.x)

    @property
    def mean_fraction(self) -> Values:
        return mean_fraction(self.x, self.w, self.first, self.second)

    @property
    def molar_masses(self) -> tuple[float, float]:
        return self.first.molar_mass, self.second.molar_mass

    def without_inputs(self) -> Self:
        """Returns the mixture without the caller's own values and choice of correlation."""
        return replace(self, supplied={}, limit_model="") if self.supplied or self.limit_model else self

    @built_once
    def constants_of(self, model: str) -> dict[str, Any] | None:
        """Returns a model's constants for this pair, in this order of the liquids."""
        values = self.parameters[model].get(pair_key(self.first, self.second))
        return values and turned(values, self.first, self.second)

    def fit_of(self, model: str | None) -> dict[str, Any] | None:
        """Returns the error and the range of the model's fit to this pair, or None if it has none."""
        return self.constants_of(f"{model} fits")


def mean_fraction(x: Values, w: Values, first: Liquid, second: Liquid) -> Values:
    """Returns the mean of x and w, which squeezes neither end of an unequal pair. A polymer has only w."""
    return (x + w) / 2 if first.molar_mass + second.molar_mass > 0 else w


@dataclass
class Blend(State):
    """Any number of components. `w` has them along its last axis, and may have states along its first."""

    liquids: list[Liquid]
    w: Array
    temperature: Values
    pressure: Values
    parameters: Parameters
    snapshot: Snapshot
    supplied: dict[str, Values] = field(default_factory=dict)
    limit_model: str = ""
    selection: Selection = EVERYTHING
    remarks: tuple[str, ...] = ()
    # Whether it stands for a solute in a solvent: the first component, of which there is none.
    has_solute: bool = False

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """Returns the shape of the array of states, which is () for one state."""
        return np.broadcast(self.w[..., 0], self.temperature, self.pressure).shape

    @property
    def name(self) -> str:
        count = len(self.liquids)
        return name_of(*self.liquids) if count <= MOST_UNLUMPED else f"the blend of {count} components"

    @cached_property
    def molar_masses(self) -> Array:
        return np.array([liquid.molar_mass for liquid in self.liquids])

    @cached_property
    def x(self) -> Array:
        return normalised(self.w / self.molar_masses)

    @property
    def mole_fractions(self) -> Sequence[Values]:
        return list(self.x.T)

    def counts(self, place: int) -> Values:
        return (self.has_solute and place == 0) or self.w[..., place][()] > 0

    def ratio(self, i: int, j: int) -> Values:
        """Returns the mass fraction of i in the binary with the blend's ratio of i to j."""
        first = self.w[..., i] + 1e-300
        second = self.w[..., j] + 1e-300
        return first / (first + second)

    def binary(self, i: int, j: int, mass_fraction: Values) -> Mixture:
        """Returns the components i and j alone, at this mass fraction of i."""
        return self.of_pair(
            self.liquids[i], self.liquids[j], mass_fraction, is_in_polar_blend=self.sets_apart(i, j)
        )

    @cached_property
    def suits_pc_saft(self) -> bool:
        """Returns whether PC-SAFT can describe the blend. An absent component needs only a molecular size."""
        return all(
            liquid.suits_pc_saft
            or (not w.any() and ("mcgowan_volume" in liquid.constants or "density" in liquid.curves))
            for liquid, w in zip(self.liquids, np.moveaxis(self.w, -1, 0), strict=True)
        )

    def sets_apart(self, i: int, j: int) -> bool:
        """Returns whether this binary by itself would go to the equation of state, while the blend does not."""
        return not self.suits_pc_saft and self.liquids[i].suits_pc_saft and self.liquids[j].suits_pc_saft


def normalised(shares: Array) -> Array:
    """Returns the shares scaled so that they add up to 1 along the last axis."""
    return shares / shares.sum(axis=-1, keepdims=True)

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
MOST_BUILT = 500  # for one pair or substance. A solvent gains one for each new solute
Builder = TypeVar("Builder", bound=Callable[..., Any])


def built_once(build: Builder) -> Builder:
    """Keeps what a function makes of a pair or a substance, its first argument, whatever the state.

    So the function must not read the owner's temperature, pressure, composition or the caller's own inputs.
    """

    @wraps(build)
    def kept(owner: Any, *arguments: Hashable) -> Any:
        try:
            return owner.kept[build, arguments]
        except KeyError:
            pass
        if len(owner.kept) > MOST_BUILT:
            owner.kept.clear()
        value = owner.kept[build, arguments] = build(owner, *arguments)
        return value

    return cast(Builder, kept)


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


EVERYTHING, NOTHING = Selection(), Selection(allowed=False)


class State:
    """What every step can count on, for any number of components."""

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
    # On the structures that were taken for another.
    remarks: tuple[str, ...]
    # The binaries of a polar blend are treated as it is, even if they are non-polar themselves.
    is_in_polar_blend: bool = False

    @property
    def suits_pc_saft(self) -> bool:
        return not self.is_in_polar_blend and all(one.suits_pc_saft for one in self.liquids)

    @property
    def mole_fractions(self) -> Sequence[Values]:
        """Of each different component."""
        raise NotImplementedError

    @property
    def name(self) -> str:
        return name_of(*self.liquids)

    def counts(self, place: int) -> Values:
        """Where a component is present, or is the very trace that was asked about."""
        return True

    def kept_for(self, first: Liquid, second: Liquid) -> dict[Hashable, Any]:
        """The store of `built_once` for a pair, or for a substance with itself."""
        key = first, second, self.is_in_polar_blend and first is not second
        if self.selection.left_out:
            return self.selection.pairs.remember((key, self.parameters), dict)
        return self.parameters.pairs.remember((key, self.selection.allowed), dict)

    def of_pair(self, first: Liquid, second: Liquid, mass_fraction: Values = 1.0, **more: Any) -> "Mixture":
        """Two substances, or one with itself, under the same conditions."""
        conditions = self.temperature, self.pressure, self.parameters, self.snapshot
        return Mixture.at(first, second, mass_fraction, "mass", *conditions, selection=self.selection, **more)

    def take_supplied(self, name: str, unit: str, report: Report) -> Values:
        return report.use(name, self.supplied[name], unit, "supplied", "given in the query")


@dataclass
class Mixture(State):
    """Two substances, or one with itself. Each number is a float or a 1-D array."""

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
        self.liquids, self.is_pure = (self.first, self.second), self.first is self.second
        self.kept = self.kept_for(self.first, self.second)

    @classmethod
    def at(cls, first: Liquid, second: Liquid, fraction_1: Values, basis: str, *rest: Any, **more: Any) -> Self:
        """`rest` starts with the temperature."""
        masses = first.molar_mass, second.molar_mass
        if basis == "volume":
            densities = (one.curves["density"].function(rest[0]) for one in (first, second))
            fraction_1, basis = composition.weighted_fraction(fraction_1, *densities), "mass"
        if basis == "mass":
            return cls(first, second, composition.mole_fraction(fraction_1, *masses), fraction_1, *rest, **more)
        return cls(first, second, fraction_1, composition.mass_fraction(fraction_1, *masses), *rest, **more)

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
        """Without the caller's own values and correlation."""
        return replace(self, supplied={}, limit_model="") if self.supplied or self.limit_model else self

    @built_once
    def constants_of(self, model: str) -> dict[str, Any] | None:
        """Those that the parameter set holds for this pair, in this order of its liquids."""
        values = self.parameters[model].get(pair_key(self.first, self.second))
        return values and turned(values, self.first, self.second)

    def fit_of(self, model: str | None) -> dict[str, Any] | None:
        """How well the model was fitted to this pair, and over what range, if it was."""
        return self.constants_of(f"{model} fits")


def mean_fraction(x: Values, w: Values, first: Liquid, second: Liquid) -> Values:
    """In the mean of x and w, neither end of an unequal pair is squeezed. A polymer has no x."""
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
        """Of its states."""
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
        """The mass fraction of i in the binary with the blend's ratio of i to j."""
        first, second = self.w[..., i] + 1e-300, self.w[..., j] + 1e-300
        return first / (first + second)

    def binary(self, i: int, j: int, mass_fraction: Values) -> Mixture:
        return self.of_pair(
            self.liquids[i], self.liquids[j], mass_fraction, is_in_polar_blend=self.sets_apart(i, j)
        )

    @cached_property
    def suits_pc_saft(self) -> bool:
        """What is absent has no say, so long as the size of its molecules is known."""
        return all(
            one.suits_pc_saft
            or (not w.any() and ("mcgowan_volume" in one.constants or "density" in one.curves))
            for one, w in zip(self.liquids, np.moveaxis(self.w, -1, 0), strict=True)
        )

    def sets_apart(self, i: int, j: int) -> bool:
        """Whether this binary would by itself go to the equation of state, which the blend does not."""
        return not self.suits_pc_saft and self.liquids[i].suits_pc_saft and self.liquids[j].suits_pc_saft


def normalised(shares: Array) -> Array:
    return shares / shares.sum(axis=-1, keepdims=True)

"""A component as predictions see it: read once from the database, then only from memory."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

from mixtures.models import Component
from mixtures.models.components import Family
from mixtures.physics.curves import TemperatureCurve

NON_POLAR = (Family.N_ALKANE, Family.HYDROCARBON, Family.WEAKLY_POLAR)


@dataclass(frozen=True)
class SourcedCurve:
    function: TemperatureCurve
    origin: str
    source: str


@dataclass(frozen=True)
class SourcedConstant:
    value: float
    origin: str
    source: str


@dataclass(frozen=True)
class Group:
    number: int
    name: str
    main_group: str
    R: float
    Q: float
    count: int


@dataclass(frozen=True, eq=False)
class Liquid:
    id: int
    name: str
    cas: str
    family: str
    molar_mass: float  # NaN for a polymer or a solution
    curves: dict[str, SourcedCurve]
    constants: dict[str, SourcedConstant]
    groups: tuple[Group, ...]

    @classmethod
    def of(cls, row: Component) -> Self:
        return cls(
            id=row.pk,
            name=row.name,
            cas=row.cas,
            family=row.family,
            molar_mass=row.molar_mass or float("nan"),
            curves={c.name: SourcedCurve(c.function(), c.origin, c.source) for c in row.curves.all()},
            constants={c.name: SourcedConstant(c.value, c.origin, c.source) for c in row.constants.all()},
            groups=tuple(
                Group(
                    g.subgroup_id, g.subgroup.name, g.subgroup.main_group, g.subgroup.R, g.subgroup.Q, g.count
                )
                for g in row.groups.all()
            ),
        )

    def constant(self, name: str) -> float | None:
        found = self.constants.get(name)
        return found.value if found else None

    @property
    def is_alkane(self) -> bool:
        return self.family == Family.N_ALKANE

    @property
    def carbon_number(self) -> int:
        """Of an n-alkane, CnH2n+2."""
        return round((self.molar_mass - 0.002016) / 0.014027)

    @property
    def key(self) -> str:
        """Names the liquid in a parameter set, and outlasts a change of name."""
        return self.cas or f"#{self.id}"

    @property
    def is_nonpolar(self) -> bool:
        return self.family in NON_POLAR

    @cached_property
    def boiling_volume(self) -> float:
        """Molar volume at the normal boiling point [m3/mol]."""
        return float(self.molar_mass / self.curves["density"].function(self.constants["boiling_point"].value))

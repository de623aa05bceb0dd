"""A component with everything that belongs to it, before it is saved."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from django.db import transaction

from mixtures.models import Component, ComponentGroup, Constant, Curve, Synonym
from mixtures.models.components import Origin, name_key
from mixtures.models.history import BUNDLED, create
from mixtures.physics.curves import TemperatureCurve

LOOKED_UP = "looked up"


@dataclass
class Record:
    """A component and its rows in the other tables. `groups` counts its UNIFAC subgroups by their numbers."""

    component: Component
    curves: dict[str, Curve] = field(default_factory=dict)
    constants: dict[str, Constant] = field(default_factory=dict)
    groups: dict[int, int] = field(default_factory=dict)
    names: list[str] = field(default_factory=list)
    # Trade names and the like, which are offered as suggestions and never accepted.
    loose_names: list[str] = field(default_factory=list)

    def set_constant(self, name: str, value: float, source: str, origin: str = Origin.ESTIMATED) -> None:
        """Adds a constant in SI units, or replaces the one of that name."""
        self.constants[name] = Constant(name=name, value=value, origin=origin, source=source)

    def rows(self) -> dict[Any, list[Any]]:
        """Returns the component's rows in the other tables, by table. The component must have its id."""
        parts: list[Curve | Constant] = [*self.curves.values(), *self.constants.values()]
        for part in parts:
            part.component = self.component
        return {
            ComponentGroup: [
                ComponentGroup(component=self.component, subgroup_id=number, count=count)
                for number, count in self.groups.items()
            ],
            Curve: list(self.curves.values()),
            Constant: list(self.constants.values()),
            Synonym: self.synonyms(),
        }

    def synonyms(self) -> list[Synonym]:
        """Returns a row for each name that is spelt unlike the component's name and the earlier ones."""
        keys = {name_key(self.component.name)}
        rows = []
        for exact, names in ((True, self.names), (False, self.loose_names)):
            for name in names:
                if name_key(name) not in keys and 0 < len(name) <= 120:
                    keys.add(name_key(name))
                    rows.append(Synonym(component=self.component, name=name, exact=exact))
        return rows


def curve_row(name: str, fit: TemperatureCurve, origin: str, source: str, method: str = "") -> Curve:
    """Returns the unsaved row that stores a fitted curve."""
    return Curve(
        name=name,
        value=fit.anchor_value,
        temperature_K=fit.anchor_temperature,
        coefficients=list(fit.coefficients),
        lowest_K=round(fit.lowest_temperature, 2),
        highest_K=round(fit.highest_temperature, 2),
        origin=origin,
        source=source,
        method=method,
    )


def expansivity_rows(
    density: TemperatureCurve, source: str, origin: str = Origin.TABULATED, method: str = ""
) -> list[Curve]:
    """Returns the expansivity [1/K] as a list of one row, which is empty if the liquid barely expands."""
    temperatures = np.linspace(density.lowest_temperature + 0.1, density.highest_temperature - 0.1, 40)
    expansivities = np.log(density(temperatures - 0.05) / density(temperatures + 0.05)) / 0.1
    usable = expansivities > 1.5e-4  # water's passes through zero at 277 K
    if usable.sum() <= 10:
        return []
    fit = TemperatureCurve.fit(density.form, temperatures[usable], expansivities[usable], 5)
    return [curve_row("expansivity", fit, origin, f"slope of the density: {source}", method)]


@transaction.atomic
def store(records: list[Record], user: Any = None, reason: str = BUNDLED) -> None:
    """Saves the components with all their rows. The history gives the user and the reason."""
    create(Component, [record.component for record in records], user, reason)
    rows_by_record = [record.rows() for record in records]
    for table in (ComponentGroup, Curve, Constant, Synonym):
        create(table, [row for rows in rows_by_record for row in rows[table]], user, reason)

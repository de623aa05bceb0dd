"""A component with everything that belongs to it, before it is saved."""

from dataclasses import dataclass, field
from typing import Any

from django.db import transaction

from mixtures.models import Component, ComponentGroup, Constant, Curve, Synonym
from mixtures.models.components import name_key
from mixtures.models.history import BUNDLED, create

LOOKED_UP = "looked up"


@dataclass
class Record:
    component: Component
    curves: dict[str, Curve] = field(default_factory=dict)
    constants: dict[str, Constant] = field(default_factory=dict)
    groups: dict[int, int] = field(default_factory=dict)
    names: list[str] = field(default_factory=list)
    loose_names: list[str] = field(default_factory=list)

    def rows(self) -> dict[Any, list[Any]]:
        """By table, once the component has its id."""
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
        seen = {name_key(self.component.name)}
        rows = []
        for exact, names in ((True, self.names), (False, self.loose_names)):
            for name in names:
                if name_key(name) not in seen and 0 < len(name) <= 120:
                    seen.add(name_key(name))
                    rows.append(Synonym(component=self.component, name=name, exact=exact))
        return rows


@transaction.atomic
def store(records: list[Record], user: Any = None, reason: str = BUNDLED) -> None:
    create(Component, [record.component for record in records], user, reason)
    parts = [record.rows() for record in records]
    for table in (ComponentGroup, Curve, Constant, Synonym):
        create(table, [row for rows in parts for row in rows[table]], user, reason)

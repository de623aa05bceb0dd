"""A component with everything that belongs to it, before it is saved."""

from dataclasses import dataclass, field
from typing import Any

from django.db import transaction

from mixtures.models import Component, ComponentGroup, Constant, Curve, Synonym
from mixtures.models.components import name_key
from mixtures.models.history import BUNDLED, create


@dataclass
class Record:
    component: Component
    curves: dict[str, Curve] = field(default_factory=dict)
    constants: dict[str, Constant] = field(default_factory=dict)
    groups: dict[int, int] = field(default_factory=dict)
    names: list[str] = field(default_factory=list)
    loose_names: list[str] = field(default_factory=list)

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
    for record in records:
        parts: list[Curve | Constant] = [*record.curves.values(), *record.constants.values()]
        for part in parts:
            part.component = record.component
    groups = [
        ComponentGroup(component=record.component, subgroup_id=number, count=count)
        for record in records
        for number, count in record.groups.items()
    ]
    create(ComponentGroup, groups, user, reason)
    create(Curve, [row for record in records for row in record.curves.values()], user, reason)
    create(Constant, [row for record in records for row in record.constants.values()], user, reason)
    create(Synonym, [row for record in records for row in record.synonyms()], user, reason)

"""Which value each column of uncertainties belongs to, and which uncertainties cannot be right."""

import re
from functools import lru_cache

from mixtures.errors import quoted
from mixtures.quantities import QUANTITIES

from . import headers, units
from .headers import PROPERTIES, STATE_UNITS, VALUE_ROLES, Column
from .reading import Row

# Headers of a count of repeats, which often stands between a mean and its standard deviation.
_COUNT = re.compile(r"n|count|(?:n |no\.? of |number of )?(?:runs|replicates|repeats|measurements)")


def attach(columns: list[Column], notes: list[str]) -> None:
    """Sets the `uncertainty` of each column of values that has one. A value takes only one."""
    candidates = [column for column in columns if column.role == "uncertainty"]
    values = [column for column in columns if column.holds_values]
    # One that names its value goes first, and a standard uncertainty before an expanded one.
    for column in sorted(candidates, key=lambda column: (not column.subject, column.coverage != 1)):
        free = [value for value in values if not value.uncertainty]
        if column.subject:
            owner = _owner_by_name(column, free)
        elif _is_in_unit_of_state(column, values):
            continue
        else:
            owner = _owner_by_place(column, columns, free, notes)
        if owner:
            owner.uncertainty = column
            if column.coverage != 1:
                notes.append(
                    f"Column {quoted(column.header)} is taken as an expanded uncertainty, "
                    f"and divided by {column.coverage}."
                )


def _owner_by_name(column: Column, free: list[Column]) -> Column | None:
    """Gives the nearest column of the named property on the left, or else the first one on the right."""
    named = [value for value in free if value.role == column.subject]
    # "Viscosity" may mean the kinematic one.
    if column.subject == "mu" and not named and not units.is_unit_of(column.rest, "Pa s"):
        named = [value for value in free if value.role == "nu"]
    return min(
        named, key=lambda value: (value.index > column.index, abs(value.index - column.index)), default=None
    )


def _owner_by_place(
    column: Column, columns: list[Column], free: list[Column], notes: list[str]
) -> Column | None:
    """Gives the values just left of an uncertainty that names nothing, or else the only ones that it fits.

    `free` has the columns of values that have no uncertainty yet.
    """
    neighbour = next(filter(_may_have_uncertainty, reversed(columns[: column.index])), None)
    if neighbour and neighbour.holds_values:
        return None if neighbour.uncertainty else neighbour
    if units.signature(column.rest):
        fitting = [
            value
            for value in free
            if value.role == "value" or units.is_unit_of(column.rest, PROPERTIES[value.role].unit)
        ]
    else:
        has_one_value = sum(other.holds_values for other in columns) == 1
        fitting = free if has_one_value and _stands_apart(column, neighbour, columns) else []
    owner = fitting[0] if len(fitting) == 1 else None
    outcome = f"taken as that of {quoted(owner.header)}" if owner else "not read"
    notes.append(
        f"Column {quoted(column.header)} does not say whose uncertainty it is, and is {outcome}. "
        "Head it like u(D) or u(T) to be sure."
    )
    return owner


def _may_have_uncertainty(column: Column) -> bool:
    """Says whether a column holds a measured number, or may do so since its header is not understood."""
    if column.role:
        return column.role in {"fraction", *VALUE_ROLES, *STATE_UNITS}
    return bool(column.header) and not _COUNT.fullmatch(headers.words_of(column.header))


def _stands_apart(column: Column, neighbour: Column | None, columns: list[Column]) -> bool:
    """Says whether it is the table's one unnamed uncertainty, and not plainly that of its left neighbour."""
    if sum(other.role == "uncertainty" and not other.subject for other in columns) > 1:
        return False
    if not neighbour:
        return True
    follows_value = any(other.holds_values for other in columns[: column.index])
    is_other_result = not neighbour.role and re.search(r"[(\[/]|index", neighbour.header.lower())
    return follows_value and not is_other_result and not re.search(r"±|\+/-", column.header)


def _is_in_unit_of_state(column: Column, values: list[Column]) -> bool:
    """Says whether its unit is that of a temperature or a pressure, as in "± (K)"."""
    # A bare "/K" is per kelvin where a value is headed so too.
    if any(value.rest.strip(" ()") == column.rest.strip(" ()") for value in values):
        return False
    return any(units.is_unit_of(column.rest, unit) for unit in STATE_UNITS.values())


@lru_cache(256)
def column_with_unit(header: str, unit: str) -> Column:
    """Gives a column of uncertainties as if a row's unit or type, such as "%", stood in its header."""
    column = headers.column(0, f"{header} ({unit})")
    if column.subject == "other":
        raise ValueError(f"{quoted(unit)} is no unit of an uncertainty. Give one, or %, relative or absolute.")
    return column


def note_impossible(rows: list[Row], notes: list[str]) -> None:
    """Adds a note if there are uncertainties that predictions will not believe."""
    impossible = [
        row
        for row in rows
        if row.uncertainty and not QUANTITIES[row.property].allows_uncertainty(row.uncertainty, row.value)
    ]
    if impossible:
        first = impossible[0]
        notes.append(
            f"Values with an impossible uncertainty: {len(impossible)}. The first is in {first.place}: "
            f"{first.value:g} ± {first.uncertainty:g} {QUANTITIES[first.property].unit}. Such an uncertainty "
            "is stored as it is, but will be taken as not stated. Check its unit: is it per cent?"
        )

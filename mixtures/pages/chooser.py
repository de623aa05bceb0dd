"""The form in which a person says what each column of a table is, and what the table lacks."""

import base64
import binascii
import hashlib
import os
import re
import shlex
from collections.abc import Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

from mixtures.catalogue import snapshot
from mixtures.errors import InputError
from mixtures.importing import choices, grid, headers, thermoml
from mixtures.importing.choices import REMARKS, SKIP, Choices, Table
from mixtures.importing.headers import Column
from mixtures.quantities import QUANTITIES

from . import commands

_ROWS_SHOWN = 5
_AS_IT_IS = ""
# Each choice is the header that it stands for.
_OF_STATES = {
    **{f"component {number}": f"component {number}" for number in (1, 2, 3)},
    **{name: name for name in ("solute", "solvent", "mixture", "temperature", "pressure", "basis")},
    **{
        f"{amount} {number}": f"{amount} of component {number}"
        for amount in ("mass fraction", "mole fraction", "volume fraction", "mass %", "mole %", "molality")
        for number in (1, 2)
    },
}
_OF_VALUES = {
    **{"D": "D", "D at infinite dilution": "D at infinite dilution", "D_self": "self-diffusion"},
    **{
        "D_T": "D_T",
        "S_T": "S_T",
        "viscosity": "dynamic viscosity",
        "kinematic viscosity": "kinematic viscosity",
    },
    **{"density": "density", "expansivity": "thermal expansivity", "beta": "mass expansivity"},
    **{"uncertainty": "uncertainty of the value to its left", "source": "source", "technique": "technique"},
    "note": "note",
}
_BY_ROLE = {
    headers.column(0, one).role: one for one in reversed(_OF_STATES | _OF_VALUES) if "infinite" not in one
}
# What a file may lack: the header that it is set under, with its label.
_LACKING = {
    "component 1": "Component 1, or the one liquid",
    "component 2": "Component 2",
    "T (°C)": "Temperature (°C)",
    "p (bar)": "Pressure (bar)",
    "fraction": "Fraction of component 1",
    "basis": "Fractions are by",
    REMARKS: "Titles, notes and unread columns",
}
_UNITS = (
    "°C",
    "K",
    "°F",
    "bar",
    "MPa",
    "kPa",
    "mPa s",
    "mm2/s",
    "g/cm3",
    "1e-9 m2/s",
    "cm2/s",
    "1e-3 1/K",
    "%",
)
_UNIT = re.compile(r"(?:[(\[](.+)[)\]]|(?: / ?|, )(.+))$")


class Chooser:
    """The file travels in the form, so nothing is stored between two previews."""

    def __init__(self, content: bytes, table: Table, with_values: bool) -> None:
        self.table, self._content = table, content
        self._columns = [headers.column(place, title) for place, title in enumerate(table.titles)]
        self._meanings = _OF_STATES | _OF_VALUES if with_values else _OF_STATES
        self._stamp = hashlib.sha256(repr(table.header).encode()).hexdigest()[:12]

    @classmethod
    def from_file(cls, content: bytes, encoding: str = "", with_values: bool = True) -> "Chooser | None":
        """For the first sheet with cells. None for what is no table."""
        with suppress(InputError):
            sheets = [] if thermoml.form_of(content) else grid.sheets_of(content, encoding, [])
            if sheet := next((one for one in sheets if one.rows), None):
                return cls(content, choices.table_of(sheet), with_values)
        return None

    def is_posted(self, form: Mapping[str, Any]) -> bool:
        """Whether the form has choices for these very headers."""
        return form.get("headers") == self._stamp

    def read(self, form: Mapping[str, Any]) -> Choices:
        """Only what differs from our guesses is a choice. Raises InputError."""
        if not self.is_posted(form):
            return Choices()
        columns = {}
        for key, column in zip(self.table.keys, self._columns, strict=True):
            meaning, unit = (form.get(f"{part}_{column.index}", "").strip() for part in ("meaning", "unit"))
            if meaning and (meaning, unit) != self._guess(column):
                columns[key] = f"{meaning} ({unit})" if unit and _takes_a_unit(meaning) else meaning
        constants = {one: text for n, one in enumerate(_LACKING) if (text := form.get(f"set_{n}", "").strip())}
        return Choices(choices.checked("columns", columns), choices.checked("set", constants))

    def context(self, chosen: Choices, name: str) -> dict[str, Any]:
        """For parts/chooser.html."""
        columns, width = [], len(self._columns)
        liquids = choices.columns_of_liquids(self.table.titles, self.table, snapshot.current())
        for key, column in zip(self.table.keys, self._columns, strict=True):
            meaning, unit = _split(chosen.columns[key]) if key in chosen.columns else self._guess(column)
            as_it_is = "its fraction" if column.index in liquids else "not read"
            is_field = self._meanings is _OF_STATES and headers.query_column(column.index, column.header)
            as_it_is = "as its header says" if column.role or is_field else as_it_is
            first_options = {_AS_IT_IS: as_it_is, SKIP: "skip it"}
            options = (first_options | {meaning: meaning} | first_options | self._meanings).items()
            columns.append(
                {"title": column.header or key, "meaning": meaning, "unit": unit, "options": options}
            )
        roles = {
            column.role
            for key, column in zip(self.table.keys, self._columns, strict=True)
            if key not in chosen.columns
        }
        roles |= {headers.column(0, one).role for one in chosen.columns.values()}
        roles |= {"component_1", "component_2", "fraction"} if liquids else set()
        return {
            "columns": columns,
            "rows": [(cells + [""] * width)[:width] for cells in islice(self.table.data(), _ROWS_SHOWN)],
            "lacking": [
                {"name": f"set_{n}", "header": one, "label": label, "value": chosen.constants.get(one, "")}
                for n, (one, label) in enumerate(_LACKING.items())
                if one in {REMARKS, *chosen.constants} or headers.column(0, one).role not in roles
            ],
            "units": dict.fromkeys([*_UNITS, *(one.unit for one in QUANTITIES.values() if one.unit != "1")]),
            "stamp": self._stamp,
            "kept": base64.b64encode(self._content).decode(),
            "name": name,
        }

    def _guess(self, column: Column) -> tuple[str, str]:
        """The meaning and the unit. A header that says more than a choice can is left as it is."""
        meaning = _BY_ROLE.get(column.role, _AS_IT_IS)
        if column.role == "fraction":
            amount = (
                "molality"
                if column.basis == "molality"
                else f"{column.basis} {'%' if column.percent else 'fraction'}"
            )
            meaning = f"{amount} {column.rest or 1}"
        elif column.role == "uncertainty" or column.dilute or not column.power.certain:
            meaning = _AS_IT_IS
        elif column.header.lower() in {"solute", "solvent"}:
            meaning = column.header.lower()
        if meaning not in self._meanings:
            return _AS_IT_IS, ""
        return meaning, _split(column.header)[1] if _takes_a_unit(meaning) else ""


def kept_file(form: Mapping[str, Any]) -> tuple[bytes, str]:
    """The content and the name of the file of the last preview, if the form has one."""
    try:
        return base64.b64decode(form.get("kept", "")), re.sub(
            r"[/\\]|^\.+$", "_", form.get("kept_name", "")[:200]
        )
    except (binascii.Error, ValueError):
        return b"", ""


def command(name: str, chosen: Choices, flags: Mapping[str, str]) -> str:
    """That imports the file in the same way."""
    words = [f"--{flag}={text}" for flag, text in flags.items() if text]
    for flag, own in (("--column", chosen.columns), ("--set", chosen.constants)):
        for key, text in own.items():
            words += [f"{flag}={key}={text}"] if key.startswith("-") else [flag, f"{key}={text}"]
    file = commands.path_of(name)
    return f"{os.environ.get('MIXFLUX_COMMAND', 'mixflux')} {shlex.join(['import_measurements', file, *words])}"


def _takes_a_unit(meaning: str) -> bool:
    column = headers.column(0, meaning)
    return column.holds_values or column.role in {"uncertainty", *headers.STATE_UNITS}


def _split(header: str) -> tuple[str, str]:
    """Its name and its unit."""
    found = _UNIT.search(header)
    return (header[: found.start()].strip(), found[1] or found[2]) if found else (header, "")

"""The form in which a person says what each column of a table is, and what the table lacks."""

import base64
import hashlib
import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from django.core.files.uploadedfile import SimpleUploadedFile

from mixtures.catalogue import snapshot
from mixtures.errors import InputError
from mixtures.importing import choices, grid, headers, thermoml
from mixtures.importing.choices import REMARKS, SKIP, Choices, Table
from mixtures.importing.headers import Column
from mixtures.quantities import QUANTITIES

_ROWS_SHOWN = 5
_AS_IT_IS = ""  # the choice that leaves a header as the file has it
# The meanings that a column can be given. Each is the header that it stands for, with its label in the menu.
_STATE_MEANINGS = {
    **{f"component {number}": f"component {number}" for number in (1, 2, 3)},
    **{name: name for name in ("solute", "solvent", "mixture", "temperature", "pressure", "basis")},
    **{
        f"{amount} {number}": f"{amount} of component {number}"
        for amount in ("mass fraction", "mole fraction", "volume fraction", "mass %", "mole %", "molality")
        for number in (1, 2)
    },
}
_ALL_MEANINGS = _STATE_MEANINGS | {
    "D": "D",
    "D at infinite dilution": "D at infinite dilution",
    "D_self": "self-diffusion",
    "D_T": "D_T",
    "S_T": "S_T",
    "viscosity": "dynamic viscosity",
    "kinematic viscosity": "kinematic viscosity",
    "density": "density",
    "expansivity": "thermal expansivity",
    "beta": "mass expansivity",
    "uncertainty": "uncertainty of the value to its left",
    "source": "source",
    "technique": "technique",
    "note": "note",
}
# The first meaning that has each role.
_MEANING_BY_ROLE = {
    headers.column(0, meaning).role: meaning for meaning in reversed(_ALL_MEANINGS) if "infinite" not in meaning
}
# What a file may lack, and a person can set for all its rows: the header that it is set under, with its label.
_SETTABLE = {
    "component 1": "Component 1, or the one liquid",
    "component 2": "Component 2",
    "T (°C)": "Temperature (°C)",
    "p (bar)": "Pressure (bar)",
    "fraction": "Fraction of component 1",
    "basis": "Fractions are by",
    REMARKS: "Titles, notes and unread columns",
}
_SUGGESTED_UNITS = dict.fromkeys(
    ["°C", "K", "°F", "bar", "MPa", "kPa", "mPa s", "mm2/s", "g/cm3", "1e-9 m2/s", "cm2/s", "1e-3 1/K", "%"]
    + [quantity.unit for quantity in QUANTITIES.values() if quantity.unit != "1"]
)
# As in "T (K)", "T [K]", "T / K" or "T, K".
_UNIT_AT_THE_END = re.compile(r"(?:[(\[](.+)[)\]]|(?: / ?|, )(.+))$")


class MeaningAndUnit(NamedTuple):
    """How a column is read: the two controls above it in the form."""

    meaning: str
    unit: str


class Chooser:
    """The form for one table. The file travels in the form, so nothing is stored between two previews."""

    def __init__(self, content: bytes, file_name: str, table: Table, states_only: bool) -> None:
        self.table = table
        # What the form shows in place of our guesses.
        self.choices = Choices()
        self._content = content
        self._file_name = file_name
        self._states_only = states_only
        self._meanings = _STATE_MEANINGS if states_only else _ALL_MEANINGS
        self._columns = {
            key: headers.column(index, table.titles[index]) for index, key in enumerate(table.keys)
        }
        self._checksum = hashlib.sha256(repr(table.header).encode()).hexdigest()[:12]

    @classmethod
    def from_file(
        cls, content: bytes, file_name: str, encoding: str = "", states_only: bool = False
    ) -> "Chooser | None":
        """Returns the form for the first worksheet with cells, or None if the file is no table.

        With `states_only`, it offers no meaning that is a measured value.
        """
        with suppress(InputError):
            for sheet in [] if thermoml.form_of(content) else grid.sheets_of(content, encoding, []):
                if sheet.rows:
                    return cls(content, file_name, choices.table_of(sheet), states_only)
        return None

    def read(self, form: Mapping[str, str]) -> bool:
        """Takes as `choices` whatever in a posted form differs from our guesses. Raises InputError.

        Returns False, and takes nothing, if the form was not made for these very headers.
        """
        if form.get("headers") != self._checksum:
            return False
        new_headers = {}
        for key, column in self._columns.items():
            meaning = form.get(f"meaning_{column.index}", "").strip()
            unit = form.get(f"unit_{column.index}", "").strip()
            if meaning and (meaning, unit) != self._guess(column):
                new_headers[key] = f"{meaning} ({unit})" if unit and _takes_a_unit(meaning) else meaning
        constants = {
            header: text
            for index, header in enumerate(_SETTABLE)
            if (text := form.get(f"set_{index}", "").strip())
        }
        self.choices = Choices(choices.checked("columns", new_headers), choices.checked("set", constants))
        return True

    def context(self) -> dict[str, Any]:
        """Returns what parts/chooser.html shows."""
        new_headers, constants = self.choices
        # A column that is headed by the name of a liquid holds that liquid's fraction.
        liquid_columns = choices.columns_of_liquids(self.table.titles, self.table, snapshot.current())
        roles = {"component_1", "component_2", "fraction"} if liquid_columns else set()
        roles |= {headers.column(0, header).role for header in new_headers.values()}
        columns = []
        for key, column in self._columns.items():
            if key in new_headers:
                meaning, unit = _split_off_unit(new_headers[key])
            else:
                meaning, unit = self._guess(column)
                roles.add(column.role)
            options = {_AS_IT_IS: self._label_as_it_is(column, liquid_columns), SKIP: "skip it"}
            options.setdefault(meaning, meaning)
            options |= self._meanings
            columns.append(
                {"title": column.header or key, "meaning": meaning, "unit": unit, "options": options}
            )
        width = len(columns)
        return {
            "columns": columns,
            "rows": [(cells + [""] * width)[:width] for cells in islice(self.table.data(), _ROWS_SHOWN)],
            "lacking": [
                {"name": f"set_{index}", "header": header, "label": label, "value": constants.get(header, "")}
                for index, (header, label) in enumerate(_SETTABLE.items())
                if header in {REMARKS, *constants} or headers.column(0, header).role not in roles
            ],
            "units": _SUGGESTED_UNITS,
            "stamp": self._checksum,
            "kept": base64.b64encode(self._content).decode(),
            "name": self._file_name,
        }

    def _label_as_it_is(self, column: Column, liquid_columns: list[int]) -> str:
        """Returns the menu's words for what becomes of a column whose header is left as it is."""
        if column.role or (self._states_only and headers.query_column(column.index, column.header)):
            return "as its header says"
        return "its fraction" if column.index in liquid_columns else "not read"

    def _guess(self, column: Column) -> MeaningAndUnit:
        """Returns how we would read a column. A header that says more than a choice can is left as it is."""
        if column.role == "fraction":
            measure = "" if column.basis == "molality" else " %" if column.percent else " fraction"
            meaning = f"{column.basis}{measure} {column.rest or 1}"
        elif column.role == "uncertainty" or column.dilute or not column.power.certain:
            meaning = _AS_IT_IS
        elif column.header.lower() in {"solute", "solvent"}:
            meaning = column.header.lower()
        else:
            meaning = _MEANING_BY_ROLE.get(column.role, _AS_IT_IS)
        if meaning not in self._meanings:
            return MeaningAndUnit(_AS_IT_IS, "")
        return MeaningAndUnit(meaning, _split_off_unit(column.header).unit if _takes_a_unit(meaning) else "")


def file_in_form(form: Mapping[str, str]) -> SimpleUploadedFile | None:
    """Returns the file that a posted form has carried along from the last preview, if it has one."""
    with suppress(ValueError):  # it is not base 64
        if content := base64.b64decode(form.get("kept", "")):
            name = re.sub(r"[/\\]|^\.*$", "_", form.get("kept_name", "")[:200])
            return SimpleUploadedFile(name, content)
    return None


def _takes_a_unit(meaning: str) -> bool:
    column = headers.column(0, meaning)
    return column.holds_values or column.role in {"uncertainty", *headers.STATE_UNITS}


def _split_off_unit(header: str) -> MeaningAndUnit:
    if unit := _UNIT_AT_THE_END.search(header):
        return MeaningAndUnit(header[: unit.start()].strip(), unit[1] or unit[2])
    return MeaningAndUnit(header, "")

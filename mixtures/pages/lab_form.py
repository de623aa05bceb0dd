"""A tool's form. It takes convenient units and pasted cells, and makes the body of the tool's route."""

from collections.abc import Mapping
from typing import Any

from mixtures import notation
from mixtures.catalogue import snapshot
from mixtures.errors import InputError
from mixtures.importing.choices import REMARKS, SKIP
from mixtures.importing.reading import MOST_BYTES
from mixtures.lab import cells
from mixtures.lab.tool import Number, Table, Tool
from mixtures.prediction.query.reader import REQUIRED, as_number


class LabForm:
    def __init__(self, tool: Tool, typed: Mapping[str, Any], files: Mapping[str, Any] | None = None) -> None:
        self.tool, self.files, self.notes = tool, files or {}, list[str]()
        self.typed = {name: str(typed[name]) for name in typed}

    @classmethod
    def filled(cls, tool: Tool, body: dict[str, Any]) -> "LabForm":
        typed = {name: body.get(name) or "" for name in tool.component_names}
        typed |= {number.name: _shown(number, body.get(number.name)) for number in tool.numbers}
        return cls(tool, typed | {table.key: cells.as_text(body, table) for table in tool.tables})

    def body(self) -> dict[str, Any]:
        body: dict[str, Any] = {name: text for name in self.tool.component_names if (text := self._text(name))}
        errors = {}
        for number in self.tool.numbers:
            try:
                if text := self._text(number.name):
                    body[number.name] = float(f"{as_number(text) * _unit(number)[1]:.12g}")
            except ValueError as error:
                errors[number.name] = [str(error)]
        for table in self.tool.tables:
            try:
                body |= self._table(table, body)
            except InputError as error:
                errors[f"{table.key} readings"] = error.messages
        if errors:
            raise InputError(errors)
        return body

    def labelled(self, errors: dict[str, list[str]]) -> dict[str, list[str]]:
        """By the names that the form shows."""
        numbers = [*self.tool.numbers, *(series.number for series in self.tool.series)]
        labels = {number.name: number.label for number in numbers}
        return {labels.get(name, name): texts for name, texts in errors.items()}

    def pickers(self) -> list[dict[str, str]]:
        return [{"name": name, "value": self._text(name)} for name in self.tool.component_names]

    def numbers(self, minor: bool = False) -> list[dict[str, str]]:
        return [
            {
                "name": number.name,
                "label": number.label + (f" ({unit})" if (unit := _unit(number)[0]) else ""),
                "value": self._text(number.name),
                "placeholder": ""
                if number.default is REQUIRED
                else _shown(number, number.default) or "optional",
            }
            for number in self.tool.numbers
            if number.minor == minor
        ]

    def minor_numbers(self) -> list[dict[str, str]]:
        return self.numbers(minor=True)

    def uses_minor(self) -> bool:
        return any(number["value"] for number in self.minor_numbers())

    def tables(self) -> list[dict[str, str]]:
        return [
            {
                "key": table.key,
                "label": table.label,
                "text": self.typed.get(table.key, ""),
                "header": "\t".join(series.header for series in table.series),
            }
            for table in self.tool.tables
        ]

    def _text(self, name: str) -> str:
        return self.typed.get(name, "").strip()

    def _table(self, table: Table, body: dict[str, Any]) -> dict[str, Any]:
        file = self.files.get(f"{table.key}_file")
        if not (file or self._text(table.key)):
            raise InputError(file="Paste the cells with their header, or choose a file.")
        content = file.read(MOST_BYTES + 1) if file else self.typed[table.key].encode()
        decimal = self._text("decimal")
        readings = cells.read(content, table, decimal if decimal in {".", ","} else "")
        self.notes += readings.notes
        try:
            if self._text(REMARKS) != SKIP:
                cells.check_remarks(readings, body, snapshot.current())
        except InputError:
            if file:  # it is checked again, from the box, when the form has been changed
                self.typed[table.key] = readings.text
            raise
        if file:  # a browser forgets the file, so its readings go into the box
            text = cells.as_text(readings.columns, table)
            self.typed[table.key] = text.replace(".", ",") if decimal == "," else text
        return readings.columns


def _unit(number: Number) -> tuple[str, float]:
    return number.shown or (notation.unit(number.unit), 1.0)


def _shown(number: Number, value: Any) -> str:
    return "" if value in (None, "") else f"{float(value) / _unit(number)[1]:.10g}"

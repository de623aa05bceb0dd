"""The OpenAPI description of the laboratory's bodies and answers."""

from typing import Any

from mixtures.lab import saving
from mixtures.lab.tool import MOST_READINGS, Number, Tool
from mixtures.prediction.query.fields import PAIR
from mixtures.prediction.query.reader import REQUIRED

from .schema import json_body, listing, nullable, record
from .shapes import FLAG, INTERVAL, NUMBER, OBJECT, TEXT, schema_of


def _number(number: Number) -> dict[str, Any]:
    default = {} if number.default in (None, REQUIRED) else {"default": number.default}
    description = f"{number.label} [{number.unit or 'any unit'}]."
    return NUMBER | {"minimum": number.lowest, "maximum": number.highest, "description": description, **default}


def body(tool: Tool) -> dict[str, Any]:
    """Returns the schema of a request to this tool, with its example."""
    properties = dict.fromkeys(tool.component_names, schema_of(PAIR["component_1"]))
    properties |= {number.name: _number(number) for number in tool.numbers}
    for series in tool.series:
        reading = _number(series.number)
        properties[series.number.name] = listing(
            nullable(reading) if series.gaps else reading, maxItems=MOST_READINGS
        )
    required = {number.name for number in tool.all_numbers if number.default is REQUIRED}
    return json_body(record(properties.keys() - required, **properties), tool.example())


_VALUE = record(
    ("standard_uncertainty", "budget"),
    label=TEXT,
    value=NUMBER,
    unit=TEXT,
    main=FLAG,
    interval_95=nullable(INTERVAL),
    standard_uncertainty=NUMBER,
    budget=listing(record(source=TEXT, standard_uncertainty=NUMBER, percent_of_variance=NUMBER, assumed=FLAG)),
)
_POINTS = {"x": listing(NUMBER), "y": listing(NUMBER)}
_CURVE = record(
    ("x", "y", "residuals"), name=TEXT, line=record(**_POINTS), residuals=listing(NUMBER), **_POINTS
)
_EXTRAS = {
    "prediction": OBJECT | {"description": "The answer of predict/ for the same mixture, if it is named."},
    "inputs": listing(OBJECT),
    "state": OBJECT | {"description": "The middle of a calibration series."},
    "sampling_times_s": listing(NUMBER),
    "field": record(along_m=listing(NUMBER), across_m=listing(NUMBER), mass_fraction=listing(listing(NUMBER))),
}
ANSWER = record(
    _EXTRAS,
    values=listing(TEXT) | {"description": "The keys under which the answer has a value, such as D."},
    charts=listing(record(x_label=TEXT, y_label=TEXT, curves=listing(_CURVE))),
    warnings=listing(record(code=TEXT, message=TEXT)),
    **_EXTRAS,
) | {"additionalProperties": _VALUE}
SAVE = {
    "application/json": record(
        saving.FIELDS,
        tool=TEXT | {"enum": list(saving.TECHNIQUES)},
        readings=OBJECT | {"description": "The body of the tool's route, with the components named."},
        fit={"type": "integer", "description": "In place of those two: the id of a finished sorption fit."},
        source=TEXT | {"default": saving.DEFAULT_SOURCE},
        replace=FLAG
        | {"description": "If most of the readings are saved already: true replaces that run, false adds one."},
    )
}

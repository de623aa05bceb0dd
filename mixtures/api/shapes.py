"""The OpenAPI description of a prediction's query and answer, made from the tables of their fields."""

from typing import Any

from drf_spectacular.utils import OpenApiExample, OpenApiParameter

from mixtures.prediction.answers import results
from mixtures.prediction.batches import batch
from mixtures.prediction.query import fields
from mixtures.prediction.query.fields import Field, Kind, Table
from mixtures.prediction.report import WARNING_CODES

from .schema import FIELD_ERRORS, listing, nullable, record

TEXT: dict[str, Any] = {"type": "string"}
NUMBER: dict[str, Any] = {"type": "number"}
INTERVAL = listing(NUMBER, minItems=2, maxItems=2)
_TYPES = {Kind.NUMBER: "number", Kind.WHOLE_NUMBER: "integer", Kind.FLAG: "boolean"}
_EXAMPLE = {"component_1": "dodecane", "component_2": "hexane", "fraction_1": 0.5, "basis": "mass"}
_OTHER_EXAMPLES = {"component": "hexane", "solute": "toluene", "solvent": "hexane"}


def schema_of(field: Field) -> dict[str, Any]:
    """In a query string, a list is a text."""
    found = {"type": _TYPES.get(field.kind, "string"), "description": field.help}
    if field.kind in {Kind.NUMBER, Kind.WHOLE_NUMBER}:
        found |= {"minimum": field.lowest, "maximum": field.highest}  # type: ignore[dict-item]
    if field.choices:
        found |= {"enum": list(field.choices)}  # type: ignore[dict-item]
    return found | ({"default": field.default} if field.default not in (None, "") else {})


def _parameters(table: Table, examples: dict[str, Any] = _EXAMPLE) -> list[OpenApiParameter]:
    return [
        OpenApiParameter(
            name,
            schema_of(field),
            required=field.required,
            description=field.help,
            examples=[OpenApiExample(str(examples[name]), examples[name])] if name in examples else None,
        )
        for name, field in table.items()
    ]


def _body(table: Table, **lists: Any) -> dict[str, Any]:
    optional = tuple(name for name, field in table.items() if not field.required)
    described = {name: schema | {"description": table[name].help} for name, schema in lists.items()}
    return record(optional, **{name: schema_of(field) for name, field in table.items()} | described)


STATE_PARAMETERS = _parameters(fields.PAIR)
CURVE_PARAMETERS, GRID_PARAMETERS = (
    _parameters(table, {name: one for name, one in _EXAMPLE.items() if name != "fraction_1"})
    for table in (fields.CURVE, fields.GRID)
)
LIQUID_PARAMETERS, DILUTE_PARAMETERS, ISOTHERM_PARAMETERS = (
    _parameters(table, _OTHER_EXAMPLES) for table in (fields.LIQUID, fields.SOLUTE, fields.ISOTHERM)
)
BATCH_BODY = record(states=listing(_body(fields.PAIR), maxItems=batch.MOST_STATES)) | {
    "examples": [{"states": [_EXAMPLE]}]
}
CHOICES = {
    name: {"type": "object", "additionalProperties": TEXT, "description": description}
    for name, description in (
        ("columns", "For a header of the table, the header to read it under, or skip."),
        ("set", "For a header that the table lacks, the value of every row."),
    )
}
_COUNT = {"minItems": fields.FEWEST_COMPONENTS, "maxItems": fields.MOST_COMPONENTS}
BLEND_BODY = _body(
    fields.BLEND,
    components=listing(TEXT, **_COUNT),
    fractions=listing(NUMBER | {"minimum": 0, "maximum": 1}, **_COUNT),
) | {"examples": [{"components": ["THN", "IBB", "nC12"], "fractions": [0.8, 0.1, 0.1], "basis": "mass"}]}
BUBBLE_BODY = _body(
    fields.BUBBLE,
    components=listing(TEXT, **_COUNT | {"minItems": 2}),
    fractions=listing(NUMBER | {"minimum": 0, "maximum": 1}, **_COUNT | {"minItems": 2}),
) | {"examples": [{"components": ["methane", "decane"], "fractions": [0.3, 0.7], "temperature_K": 344.0}]}
DILUTE_BODY = _body(
    fields.SOLUTE,
    solvent={"anyOf": [TEXT, listing(TEXT), {"type": "object", "additionalProperties": NUMBER}]},
    fractions=listing(NUMBER),
) | {"examples": [{"solute": "CO2", "solvent": {"water": 0.7, "MEA": 0.3}, "basis": "mass"}]}

_NUMBERS = {"anyOf": [NUMBER, {"type": "null"}, listing(nullable(NUMBER))]}
NOTES = {
    "inputs": listing(record(("source",), name=TEXT, value=_NUMBERS, unit=TEXT, origin=TEXT, source=TEXT)),
    "warnings": listing(
        record(
            ("points", "properties"),
            code=TEXT | {"enum": list(WARNING_CODES)},
            message=TEXT,
            properties=listing(TEXT) | {"description": "The coefficients that it is about, if not all."},
            points=listing({"type": "integer"})
            | {"description": "On a curve: where it holds, if not everywhere."},
        )
    ),
}
COMPONENTS = listing(
    record(
        ("smiles", "estimated"),
        name=TEXT,
        cas=TEXT,
        smiles=TEXT,
        estimated={"type": "boolean", "description": "Not in the catalogue."},
    )
)


def coefficient(value: Any, interval: Any) -> dict[str, Any]:
    return record(
        ("why", "reason", "models", "rests_on"),
        value=nullable(value),
        unit=TEXT,
        interval_95=nullable(interval),
        model=nullable(TEXT),
        models=listing(nullable(TEXT))
        | {"description": "No longer sent: a curve has one model.", "deprecated": True},
        measurements_used={"type": "integer", "description": "How many measurements went into the value."},
        sources=listing(TEXT) | {"description": "The keys of their sources."},
        rests_on=listing(
            record(components=listing(TEXT), weight=NUMBER, measurements=NUMBER, sources=listing(TEXT))
        )
        | {"description": "The other measured pairs that the model was inferred from."},
        why=TEXT | {"description": "Why this model was used."},
        reason=TEXT | {"description": "Why there is no value."},
    )


def _result(axes: int) -> dict[str, Any]:
    """With a list for each axis that runs over the components."""
    value, interval = NUMBER, INTERVAL
    for _ in range(axes):
        value, interval = listing(value), listing(interval)
    return coefficient(value, interval)


def _answer(layout: results.Layout, optional: tuple[str, ...] = (), /, **changed: Any) -> dict[str, Any]:
    state = {name: _STATE.get(name, NUMBER) for name in layout.state}
    found = {key: _result(results.AXES.get(key, 0)) for key in layout.results}
    return record(optional, components=COMPONENTS, parameter_set=TEXT, **state | found | NOTES | changed)


def _or_unanswered(layout: results.Layout) -> dict[str, Any]:
    return _answer(layout, ("reason", "errors"), reason=TEXT, errors=FIELD_ERRORS)


_FRACTIONS = ("mole_fraction_1", "mass_fraction_1")
_STATE = dict.fromkeys(_FRACTIONS, nullable(NUMBER)) | dict.fromkeys(
    ("mass_fractions", "mole_fractions"), listing(NUMBER)
)
ANSWER = _answer(results.PAIR)
UNANSWERED, SELF_DIFFUSION, DILUTE = map(_or_unanswered, (results.PAIR, results.LIQUID, results.SOLUTE))
BUBBLE = _or_unanswered(results.BUBBLE)
GC_UNIDIF = _answer(results.PAIR, ("gc_unidif",), gc_unidif={"type": "object"})
BATCH = record(results=listing({"anyOf": [ANSWER, record(error=FIELD_ERRORS)]}))
CURVE = _answer(
    results.PAIR,
    temperature_K=_NUMBERS,
    **dict.fromkeys(_FRACTIONS, listing(nullable(NUMBER))),
    **dict.fromkeys(results.PAIR.results, coefficient(listing(nullable(NUMBER)), listing(nullable(INTERVAL)))),
)
BLEND = _answer(
    results.BLEND, binaries=listing(record(components=listing(TEXT), mass_fraction_1=NUMBER, D_T=_result(0)))
)
BLEND["properties"]["D_matrix"]["properties"] |= {
    "eigenvalues": nullable(listing(NUMBER)),
    "frame": TEXT,
    "dependent_component": TEXT,
}
ISOTHERM = record(
    temperature_K=NUMBER,
    polymer_volume_fraction=listing(NUMBER),
    water_activity=_result(1),
    glass_transition=record(polymer_volume_fraction=NUMBER, water_activity=NUMBER, bulk_modulus_Pa=NUMBER),
)
GRID = record(
    **{name: schema for name, schema in CURVE["properties"].items() if name != "inputs"},
    shape=listing({"type": "integer"}) | {"description": "Temperatures, and compositions at each."},
    fit={
        "type": "object",
        "description": "Under `properties`, each formula's `expression` and largest error, or a `reason`. "
        "Under `code`, all as functions in C, Fortran and Python. That of D is at the top too.",
    },
)

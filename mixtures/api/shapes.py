"""The OpenAPI description of a prediction's query and answer."""

from typing import Any

from drf_spectacular.utils import OpenApiExample, OpenApiParameter

from mixtures import quantities
from mixtures.physics.common import ATMOSPHERE, ROOM_TEMPERATURE
from mixtures.prediction import query, registry
from mixtures.prediction.answers import batch, grid, isotherm
from mixtures.prediction.diffusion import limits
from mixtures.prediction.query import blend
from mixtures.prediction.query import solute as dilute
from mixtures.prediction.report import WARNING_CODES
from mixtures.prediction.thermodiffusion.rules import RULES

from .schema import FIELD_ERRORS, listing, nullable, record

TEXT: dict[str, Any] = {"type": "string"}
NUMBER: dict[str, Any] = {"type": "number"}
INTERVAL = listing(NUMBER, minItems=2, maxItems=2)


def bounded(lowest: float, highest: float, description: str, **more: Any) -> dict[str, Any]:
    return NUMBER | {"minimum": lowest, "maximum": highest, "description": description, **more}


def _temperature(description: str, **more: Any) -> dict[str, Any]:
    return bounded(quantities.LOWEST_TEMPERATURE, quantities.HIGHEST_TEMPERATURE, description, **more)


STATE = {
    "component_1": TEXT
    | {"description": "Name, synonym, CAS number, SMILES, InChI, InChIKey or condensed formula."},
    "component_2": TEXT | {"description": "The same, for the other liquid."},
    "fraction_1": bounded(0, 1, "Fraction of component 1."),
    "basis": TEXT | {"enum": list(query.BASES), "description": "What the fraction is a fraction of."},
    "concentration_1": bounded(0, 1e5, "Of component 1 [mol/m3], in place of fraction_1 and basis."),
    "molality_1": bounded(0, 1e5, "Of component 1 [mol/kg], in place of fraction_1 and basis."),
    "temperature_K": _temperature("Temperature.", default=ROOM_TEMPERATURE),
    "pressure_Pa": bounded(quantities.LOWEST_PRESSURE, query.HIGHEST_PRESSURE, "Absolute.", default=ATMOSPHERE),
    "model": TEXT | {"enum": list(registry.MODELS), "description": "Default: the best that applies."},
    "limit_model": TEXT | {"enum": list(limits.CHOICES), "description": "Estimate the dilute limits this way."},
    "parameter_set": TEXT | {"description": "Pins a parameter set by name. Default: the active one."},
    "use_measurements": {
        "type": "boolean",
        "default": True,
        "description": "With false, no measured D, D_T or S_T of the pair enters: the model alone.",
    },
    **{
        name: bounded(override.lowest, override.highest, f"{override.description} [{override.unit}].")
        for name, override in query.OVERRIDES.items()
    },
}
_GRID = {
    "points": bounded(
        2, query.MOST_POINTS, "Points on the curve.", type="integer", default=query.DEFAULT_POINTS
    ),
    "over": TEXT | {"enum": list(query.AXES), "description": "With temperature, fraction_1 is required."},
    "temperature_min_K": _temperature(f"Default: {query.TEMPERATURE_SPAN:g} K below temperature_K."),
    "temperature_max_K": _temperature(f"Default: {query.TEMPERATURE_SPAN:g} K above temperature_K."),
}
_COMPOSITION = {"fraction_1", "basis"}  # required unless a concentration or a molality stands for them
_EXAMPLE = {"component_1": "dodecane", "component_2": "hexane", "fraction_1": 0.5, "basis": "mass"}


def _parameters(fields: dict[str, Any], required: set[str]) -> list[OpenApiParameter]:
    return [
        OpenApiParameter(
            name,
            schema,
            required=name in required - _COMPOSITION,
            description=schema["description"],
            examples=[
                OpenApiExample(str(example := (_EXAMPLE | {"solute": "toluene"}).get(name, "hexane")), example)
            ]
            if name in required
            else None,
        )
        for name, schema in fields.items()
    ]


STATE_PARAMETERS = _parameters(STATE, set(_EXAMPLE))
CURVE_PARAMETERS = _parameters(STATE | _GRID, set(_EXAMPLE) - {"fraction_1"})
GRID_PARAMETERS = _parameters(
    {name: schema for name, schema in STATE.items() if name in grid.FIELDS}
    | {
        name: NUMBER | {"default": end, "description": "An end of the range."}
        for name, end in grid.DEFAULTS.items()
    }
    | {
        name: bounded(2, grid.MOST_POINTS, "Along one axis.", type="integer", default=count)
        for name, count in grid.POINTS.items()
    },
    set(_EXAMPLE) - {"fraction_1"},
)
BATCH_BODY = record(
    states=listing(
        record(tuple(STATE.keys() - {"component_1", "component_2"}), **STATE), maxItems=batch.MOST_STATES
    )
) | {"examples": [{"states": [_EXAMPLE]}]}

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


def _answer(fraction: Any, temperature: Any, each: Any) -> dict[str, Any]:
    return record(
        components=COMPONENTS,
        parameter_set=TEXT,
        temperature_K=temperature,
        pressure_Pa=NUMBER,
        mole_fraction_1=fraction,
        mass_fraction_1=fraction,
        **dict.fromkeys(quantities.COEFFICIENTS + quantities.MIXTURE_PROPERTIES, each),
        **NOTES,
    )


ANSWER = _answer(nullable(NUMBER), NUMBER, coefficient(NUMBER, INTERVAL))
UNANSWERED = ANSWER | {"properties": ANSWER["properties"] | {"reason": TEXT, "errors": FIELD_ERRORS}}
CURVE = _answer(
    listing(nullable(NUMBER)), _NUMBERS, coefficient(listing(nullable(NUMBER)), listing(nullable(INTERVAL)))
)
BATCH = record(results=listing({"anyOf": [ANSWER, record(error=FIELD_ERRORS)]}))
GC_UNIDIF = ANSWER | {"properties": ANSWER["properties"] | {"gc_unidif": {"type": "object"}}}

LIQUID_PARAMETERS = _parameters(
    {
        "component": STATE["component_1"],
        "model": STATE["model"] | {"enum": list(registry.SELF_MODELS)},
        **{name: STATE[name] for name in ("temperature_K", "pressure_Pa", "parameter_set", "use_measurements")},
    },
    {"component"},
)
SELF_DIFFUSION = record(
    ("reason", "errors"),
    components=COMPONENTS,
    parameter_set=TEXT,
    temperature_K=NUMBER,
    pressure_Pa=NUMBER,
    D_self=coefficient(NUMBER, INTERVAL),
    reason=TEXT,
    errors=FIELD_ERRORS,
    **NOTES,
)

_COUNT = {"minItems": blend.FEWEST, "maxItems": blend.MOST}
BLEND_BODY = record(
    blend.FIELDS[3:],
    components=listing(STATE["component_1"], **_COUNT),
    fractions=listing(bounded(0, 1, "One for each component. They add up to 1."), **_COUNT),
    **{
        name: STATE[name]
        for name in ("basis", "temperature_K", "pressure_Pa", "parameter_set", "use_measurements")
    },
    model=TEXT | {"enum": list(RULES), "description": "The rule for D_T_prime. Default: the first."},
) | {"examples": [{"components": ["THN", "IBB", "nC12"], "fractions": [0.8, 0.1, 0.1], "basis": "mass"}]}
_VECTOR = coefficient(listing(NUMBER), listing(INTERVAL))
_MATRIX = coefficient(listing(listing(NUMBER)), listing(listing(INTERVAL)))
_MATRIX["properties"] |= {"eigenvalues": nullable(listing(NUMBER)), "frame": TEXT, "dependent_component": TEXT}
BLEND = record(
    components=COMPONENTS,
    parameter_set=TEXT,
    temperature_K=NUMBER,
    pressure_Pa=NUMBER,
    mass_fractions=listing(NUMBER),
    mole_fractions=listing(NUMBER),
    D_T_prime=_VECTOR,
    D_matrix=_MATRIX,
    S_T_prime=_VECTOR,
    **dict.fromkeys(quantities.MIXTURE_PROPERTIES, coefficient(NUMBER, INTERVAL)),
    binaries=listing(
        record(components=listing(TEXT), mass_fraction_1=NUMBER, D_T=coefficient(NUMBER, INTERVAL))
    ),
    warnings=NOTES["warnings"],
)

_DILUTE = {
    "solute": STATE["component_1"],
    "solvent": TEXT | {"description": "One name, or several with semicolons between them: water;MEA."},
    "fractions": TEXT | {"description": "For several solvents, one for each, in the same way: 0.7;0.3."},
    "solvent_viscosity": bounded(
        dilute.SOLVENT_VISCOSITY.lowest,
        dilute.SOLVENT_VISCOSITY.highest,
        "Of a brine, a buffer or an oil [Pa s]. The solvent then names its main liquid.",
    ),
    **{name: STATE[name] for name in dilute.FIELDS if name in STATE},
}
DILUTE_PARAMETERS = _parameters(_DILUTE, {"solute", "solvent"})
DILUTE_BODY = record(
    dilute.FIELDS[2:],
    **_DILUTE
    | {
        "solvent": {"anyOf": [TEXT, listing(TEXT), {"type": "object", "additionalProperties": NUMBER}]},
        "fractions": listing(NUMBER),
    },
) | {"examples": [{"solute": "CO2", "solvent": {"water": 0.7, "MEA": 0.3}, "basis": "mass"}]}
DILUTE = record(
    ("reason", "errors"),
    **{name: BLEND["properties"][name] for name in list(BLEND["properties"])[:6]},
    **dict.fromkeys(("D", *quantities.MIXTURE_PROPERTIES), coefficient(NUMBER, INTERVAL)),
    reason=TEXT,
    errors=FIELD_ERRORS,
    **NOTES,
)

ISOTHERM_PARAMETERS = _parameters(
    {
        "temperature_K": bounded(
            isotherm.LOWEST_K, isotherm.HIGHEST_K, "Temperature.", default=ROOM_TEMPERATURE
        ),
        "points": _GRID["points"],
        "use_measurements": STATE["use_measurements"],
    },
    set(),
)
ISOTHERM = record(
    temperature_K=NUMBER,
    polymer_volume_fraction=listing(NUMBER),
    water_activity=_VECTOR,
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

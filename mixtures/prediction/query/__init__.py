"""Step 1: read and validate what was asked."""

from .fields import DEFAULT_POINTS, MOST_POINTS
from .pair import (
    ARRAY_FIELDS,
    AXES,
    BASES,
    BASIS_ADVICE,
    CURVE_FIELDS,
    HIGHEST_PRESSURE,
    OVERRIDES,
    STATE_NUMBERS,
    TEMPERATURE_SPAN,
    Query,
    basis,
    parameter_set,
    parse_curve,
    parse_liquid,
    parse_state,
    pressure_problem,
    selection,
)

__all__ = [
    "ARRAY_FIELDS",
    "AXES",
    "BASES",
    "BASIS_ADVICE",
    "CURVE_FIELDS",
    "DEFAULT_POINTS",
    "HIGHEST_PRESSURE",
    "MOST_POINTS",
    "OVERRIDES",
    "STATE_NUMBERS",
    "TEMPERATURE_SPAN",
    "Query",
    "basis",
    "parameter_set",
    "parse_curve",
    "parse_liquid",
    "parse_state",
    "pressure_problem",
    "selection",
]

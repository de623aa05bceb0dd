"""What was asked. `fields` describes every field, and the other modules read one kind of question each."""

from .blend import BlendQuery, parse_blend, parse_bubble_point, parse_solute
from .common import parameter_set
from .pair import Query, parse_curve, parse_liquid, parse_state, temperature_span

__all__ = [
    "BlendQuery",
    "Query",
    "parameter_set",
    "parse_blend",
    "parse_bubble_point",
    "parse_curve",
    "parse_liquid",
    "parse_solute",
    "parse_state",
    "temperature_span",
]

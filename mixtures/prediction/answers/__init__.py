"""Step 6: the shapes of the public contract."""

from .pair import Answer, coefficient, coefficient_curve, component, curve, each, evidence, notes, point

__all__ = [
    "Answer",
    "coefficient",
    "coefficient_curve",
    "component",
    "curve",
    "each",
    "evidence",
    "notes",
    "point",
]

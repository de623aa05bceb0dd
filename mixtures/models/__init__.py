"""The database tables."""

from .components import Component, ComponentGroup, Constant, Curve, Subgroup, Synonym
from .measurements import Measurement, Source
from .tracking import BundledRecord, Revision

__all__ = [
    "BundledRecord",
    "Component",
    "ComponentGroup",
    "Constant",
    "Curve",
    "Measurement",
    "Revision",
    "Source",
    "Subgroup",
    "Synonym",
]

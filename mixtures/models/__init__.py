"""The database tables."""

from .components import Component, ComponentGroup, Constant, Curve, Subgroup, Synonym
from .measurements import Measurement, Source
from .parameters import ParameterSet, UnifacInteraction
from .tracking import BundledRecord, Revision

__all__ = [
    "BundledRecord",
    "Component",
    "ComponentGroup",
    "Constant",
    "Curve",
    "Measurement",
    "ParameterSet",
    "Revision",
    "Source",
    "Subgroup",
    "Synonym",
    "UnifacInteraction",
]

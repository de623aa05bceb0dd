"""The database tables."""

from .components import Component, ComponentGroup, Constant, Curve, Subgroup, Synonym
from .fitted_rows import FittedRows
from .imports import Import, UploadPart
from .jobs import FitJob
from .lab import LabRun
from .measurements import Measurement, Repeat, Source
from .parameters import ParameterSet, UnifacInteraction
from .reference import Reference
from .scoreboard import Scoreboard
from .tracking import BundledRecord, Revision

__all__ = [
    "BundledRecord",
    "Component",
    "ComponentGroup",
    "Constant",
    "Curve",
    "FitJob",
    "FittedRows",
    "Import",
    "LabRun",
    "Measurement",
    "ParameterSet",
    "Reference",
    "Repeat",
    "Revision",
    "Scoreboard",
    "Source",
    "Subgroup",
    "Synonym",
    "UnifacInteraction",
    "UploadPart",
]

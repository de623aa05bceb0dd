"""The database, the registry and the accuracy figures."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema

from mixtures.catalogue import filters, snapshot
from mixtures.catalogue.edits import SOURCED_VALUES
from mixtures.models import Component, Source
from mixtures.prediction import registry
from mixtures.prediction.accuracy import scoreboard
from mixtures.prediction.query import parameter_set
from mixtures.prediction.query.reader import Fields
from mixtures.quantities import PREDICTED

from . import serializers
from .base import ComputedList, Table

_PROPERTY = OpenApiParameter("property", str, enum=list(PREDICTED))
_ACCURACY_COLUMNS = ("property", "model", "mixtures", "test")  # those that the list can be filtered by


class Components(Table):
    """Pure components. Every value names its source."""

    queryset = Component.objects.prefetch_related("synonyms", *SOURCED_VALUES, "groups__subgroup")
    serializer_class = serializers.ComponentSerializer
    filterset_class = filters.ComponentFilter


class Sources(Table):
    """The publications that measurements come from."""

    queryset = Source.objects.all()
    serializer_class = serializers.SourceSerializer
    filterset_class = filters.SourceFilter


@extend_schema(parameters=[_PROPERTY])
class Models(ComputedList):
    """The registry, in order of preference."""

    serializer_class = serializers.ModelSerializer
    filters = ("property",)
    file_name = "models"

    def records(self, fields: Fields) -> Any:
        quantity = fields.choice("property", PREDICTED, None)
        fields.finish()
        entries = [entry for entry in registry.ENTRIES if not quantity or quantity in entry.properties]
        return self.get_serializer(entries, many=True).data


@extend_schema(
    parameters=[
        _PROPERTY,
        *(OpenApiParameter(name, str) for name in ("model", "mixtures", "test", "parameter_set")),
    ]
)
class Accuracy(ComputedList):
    """Each model against the measurements in the database: from names alone, and corrected by the others."""

    serializer_class = serializers.AccuracySerializer
    filters = (*_ACCURACY_COLUMNS, "parameter_set")
    file_name = "accuracy"

    def records(self, fields: Fields) -> list[dict[str, Any]]:
        database = snapshot.current()
        parameters = parameter_set(fields, database)
        fields.choice("property", PREDICTED, None)
        fields.finish()
        wanted = {name: value for name in _ACCURACY_COLUMNS if (value := fields.data.get(name))}
        rows = scoreboard.current(database, parameters).rows
        return [row for row in rows if wanted.items() <= row.items()]

"""The database, the registry and the accuracy figures."""

from typing import Any

from django.http.response import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, extend_schema

from mixtures.catalogue import export, filters, snapshot
from mixtures.models import Component, Measurement, ParameterSet, Source
from mixtures.prediction import accuracy, registry
from mixtures.prediction.fields import Fields
from mixtures.prediction.query import parameter_set
from mixtures.quantities import COEFFICIENTS

from . import serializers
from .base import ComputedList, Table
from .formats import csv_response

_PROPERTY = OpenApiParameter("property", str, enum=list(COEFFICIENTS))


class Components(Table):
    """Pure components. Every value names its source."""

    queryset = Component.objects.prefetch_related("synonyms", "curves", "constants", "groups__subgroup")
    serializer_class = serializers.ComponentSerializer
    filterset_class = filters.ComponentFilter


class Sources(Table):
    """The publications that measurements come from."""

    queryset = Source.objects.all()
    serializer_class = serializers.SourceSerializer
    filterset_class = filters.SourceFilter


class ParameterSets(Table):
    """Named, cited and immutable sets of model parameters. One is active."""

    queryset = ParameterSet.objects.select_related("parent")
    serializer_class = serializers.ParameterSetSerializer
    filterset_class = filters.ParameterSetFilter
    lookup_field = "name"
    lookup_value_regex = "[-a-zA-Z0-9_]+"


class Measurements(Table):
    """Reported values in SI units. Only the kinds `measured` and `derived` are measurements proper."""

    queryset = Measurement.objects.select_related("component_1", "component_2", "component_3", "source")
    serializer_class = serializers.MeasurementSerializer
    filterset_class = filters.MeasurementFilter

    def export(self, rows: Any) -> HttpResponseBase:
        return csv_response("measurements", export.COLUMNS, export.rows(rows))


@extend_schema(parameters=[_PROPERTY])
class Models(ComputedList):
    """The registry, in order of preference."""

    serializer_class = serializers.ModelSerializer
    filters = ("property",)
    file_name = "models"

    def records(self, fields: Fields) -> Any:
        quantity = fields.choice("property", COEFFICIENTS, None)
        fields.finish()
        return self.get_serializer(
            registry.giving(quantity) if quantity else registry.MODELS.values(), many=True
        ).data


@extend_schema(
    parameters=[_PROPERTY, *(OpenApiParameter(name, str) for name in ("model", "mixtures", "parameter_set"))]
)
class Accuracy(ComputedList):
    """Each model against the measurements now in the database, from names alone."""

    serializer_class = serializers.AccuracySerializer
    filters = ("property", "model", "mixtures", "parameter_set")
    file_name = "accuracy"

    def records(self, fields: Fields) -> list[dict[str, Any]]:
        known = snapshot.current()
        chosen = parameter_set(fields, known)
        fields.choice("property", COEFFICIENTS, None)
        fields.finish()
        wanted = {name: value for name in self.filters[:3] if (value := fields.data.get(name))}
        rows = accuracy.summaries(known, chosen)
        return [row for row in rows if wanted.items() <= row.items()]

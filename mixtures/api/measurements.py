"""measurements/: list, add, change and delete."""

import copy
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.http.response import HttpResponseBase
from rest_framework import mixins, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from mixtures.catalogue import export, filters, snapshot
from mixtures.catalogue.names import UnknownName
from mixtures.errors import InputError
from mixtures.importing.reading import NO_SOURCE
from mixtures.importing.service import source_for
from mixtures.models import Component, Measurement, Revision, Source
from mixtures.prediction.query.reader import Fields
from mixtures.spreadsheet import csv_response

from .base import Table


class ComponentName(serializers.CharField):
    """A component, written and read as its name."""

    def to_representation(self, value: Any) -> str:
        return value.name

    def run_validation(self, data: Any = serializers.empty) -> Any:
        name = super().run_validation(data)
        try:
            return name and Component.objects.get(pk=snapshot.current().find(name).id)
        except UnknownName as error:
            raise serializers.ValidationError(str(error)) from None


class MeasurementSerializer(serializers.ModelSerializer[Measurement]):
    component_1 = ComponentName(help_text="Name, synonym or CAS number.")
    component_2 = ComponentName(required=False, allow_null=True)
    component_3 = ComponentName(required=False, allow_null=True)
    source: Any = serializers.CharField(
        max_length=2000, required=False, help_text="A source's key or DOI. Other text makes a new source."
    )
    unit = serializers.CharField(required=False, help_text="Always SI. If given, it is checked.")

    class Meta:
        model = Measurement
        fields = ["id", *export.COLUMNS, "bundled", "run", "vouched"]

    def to_internal_value(self, data: Any) -> Any:
        Fields(data, self.fields.keys()).finish()
        return super().to_internal_value(data)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """Checks the row as it would be after the change, by the model's own rules, and checks the unit."""
        unit = attrs.pop("unit", None)
        trial = copy.copy(self.instance) if isinstance(self.instance, Measurement) else Measurement()
        for name in attrs.keys() - {"source"}:
            setattr(trial, name, attrs[name])
        try:
            trial.clean()
        except ValidationError as error:
            raise InputError(error.message_dict) from None
        if unit not in {None, trial.unit}:
            raise InputError(unit=f"Give {trial.property} in {trial.unit}.")
        return attrs

    @transaction.atomic
    def save(self, **kwargs: Any) -> Measurement:
        if "source" in self.validated_data or not self.instance:
            pk = source_for(self.validated_data.get("source", NO_SOURCE), self.context["request"].user)
            kwargs["source"] = Source.objects.get(pk=pk)
        return super().save(**kwargs)


class Measurements(Table, mixins.CreateModelMixin, mixins.UpdateModelMixin, mixins.DestroyModelMixin):
    """Reported values in SI units. Only the kinds `measured` and `derived` are measurements proper."""

    queryset = Measurement.objects.select_related("component_1", "component_2", "component_3", "source")
    serializer_class = MeasurementSerializer
    filterset_class = filters.MeasurementFilter
    needs = {
        "create": "mixtures.add_measurement",
        "update": "mixtures.change_measurement",
        "partial_update": "mixtures.change_measurement",
        "destroy": "mixtures.delete_measurement",
    }

    def update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        request.data  # noqa: B018 (the body is read first, so that a slow client holds up no writer)
        with transaction.atomic():
            Revision.lock()  # before the row is read, so that another's change to it is kept
            return super().update(request, *args, **kwargs)

    def export(self, rows: Any) -> HttpResponseBase:
        return csv_response("measurements", export.COLUMNS, export.rows(rows))

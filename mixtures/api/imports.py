"""imports/: many measurements from a file or from text."""

from typing import Any

from django import forms
from django.http.response import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from mixtures.catalogue import filters, snapshot
from mixtures.errors import InputError
from mixtures.importing import review, service
from mixtures.importing.forms import ImportForm
from mixtures.importing.reading import Reading
from mixtures.models import Import
from mixtures.prediction.query.fields import Fields

from .base import Table
from .formats import JSONParser, csv_response
from .schema import listing, record
from .shapes import TEXT

MOST_ROWS_SHOWN = 1000
_OPTIONS = {
    "source": TEXT | {"description": "For rows that name none."},
    "encoding": TEXT,
    "decimal": TEXT | {"enum": [".", ","]},
    "dry_run": {"type": "boolean", "description": "Only say how the file is read."},
}
_BODY = {
    "multipart/form-data": record(tuple(_OPTIONS), file=TEXT | {"format": "binary"}, **_OPTIONS),
    "application/json": record(tuple(_OPTIONS), text=TEXT, **_OPTIONS),
}
_COUNT, _OBJECTS = {"type": "integer"}, listing({"type": "object"})
_REPORT = record(
    count=_COUNT, duplicates=_COUNT, columns=_OBJECTS, notes=listing(TEXT), far_off=_OBJECTS, rows=_OBJECTS
)


class _Form(ImportForm):
    dry_run = forms.TypedChoiceField(
        required=False,
        choices=[(t, t) for t in ("true", "false", "1", "0")],
        coerce=lambda t: t in {"true", "1"},
    )


class ImportSerializer(serializers.ModelSerializer[Import]):
    user: Any = serializers.StringRelatedField(allow_null=True)

    class Meta:
        model = Import
        fields = ["id", "name", "status", "user", "created", "count", "duplicates"]


class Imports(Table):
    """Imports of CSV, TSV, XLSX and ThermoML. An import is all or nothing, and can be undone."""

    queryset = Import.objects.exclude(status=Import.Status.PREVIEW).select_related("user").defer("content")
    serializer_class = ImportSerializer
    filterset_class = filters.ImportFilter
    parser_classes = (JSONParser, parsers.MultiPartParser, parsers.FormParser)
    needs = dict.fromkeys(("list", "retrieve", "create"), "mixtures.add_measurement") | {
        "undo": "mixtures.delete_measurement"
    }

    @extend_schema(request=_BODY, responses={200: _REPORT, 201: _REPORT})
    def create(self, request: Request) -> Response:
        form = _bound_form(request)
        content, name, options = form.upload()
        reading = service.read(content, options)
        if errors := service.refusal(reading):
            raise InputError(errors)
        report = _report(reading)  # first, since the new rows may move the prediction
        if form.cleaned_data["dry_run"]:
            return Response(report)
        done = service.commit(reading, Import(name=name, user_id=request.user.pk))
        return Response(report | self.get_serializer(done).data, status=201)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def undo(self, request: Request, pk: str) -> Response:
        """Removes the measurements that the import added."""
        done = self.get_object()
        service.undo(done, request.user)
        return Response(self.get_serializer(done).data)

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.STR})
    @action(["GET"], detail=False)
    def template(self, request: Request) -> HttpResponseBase:
        """A header to fill in."""
        return csv_response("template", service.TEMPLATE_HEADER, [])


def _bound_form(request: Request) -> _Form:
    fields = Fields(request.data, _Form.base_fields)
    given = {name: fields.data[name] for name in fields.data if name not in request.FILES}
    for name, value in given.items():
        if not isinstance(value, bool | str):
            fields.refuse(name, "Give text.")
    fields.finish()
    if "dry_run" in given:
        given["dry_run"] = str(given["dry_run"]).lower()
    return _Form(given, request.FILES)


def _report(reading: Reading) -> dict[str, Any]:
    far = [
        {
            "place": found.rows[i].place,
            "property": found.points.quantity,
            "value": found.rows[i].value,
            "predicted": found.predicted[i],
        }
        for found in review.comparisons(reading.rows, snapshot.current())
        for i in found.far.nonzero()[0][:MOST_ROWS_SHOWN]
    ]
    return {
        "count": len(reading.rows) - reading.duplicates,
        "duplicates": reading.duplicates,
        "columns": [{"header": header, "read_as": meaning} for header, meaning in reading.columns],
        "notes": reading.notes + service.skipped(reading),
        "far_off": far[:MOST_ROWS_SHOWN],
        "rows": service.as_records(reading.rows[:MOST_ROWS_SHOWN]),
    }

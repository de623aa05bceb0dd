"""What the views have in common."""

from collections.abc import Collection
from functools import partial
from typing import Any

from django.http.response import HttpResponseBase
from rest_framework import generics, mixins, viewsets
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.views import APIView

from mixtures import spreadsheet, turns
from mixtures.prediction.query.reader import Fields, single_values
from mixtures.throttling import CostlyRequests

from .access import ByAction
from .formats import AlwaysJSON, records_response

FORMATS = ("json", "csv")
_LIST_FIELDS = {"page", "page_size"}
_ALWAYS_COSTLY = {"grid", "accuracy"}  # names of routes


class Endpoint(APIView):
    content_negotiation_class = AlwaysJSON
    # Whether the answer is a table, and so can come as CSV.
    tabular = True
    formats: tuple[str, ...] = FORMATS

    def is_costly(self) -> bool:
        """Whether the request is throttled, as is any that has a body or asks for a file."""
        asks_for_a_file = self.request.GET.get("format") in spreadsheet.FORMATS
        route = self.request.resolver_match and self.request.resolver_match.url_name
        return route in _ALWAYS_COSTLY or asks_for_a_file or self.request.method not in SAFE_METHODS

    def takes_turns(self) -> bool:
        """Whether it waits while other costly requests are worked out."""
        return self.is_costly()

    def get_throttles(self) -> list[Any]:
        return [CostlyRequests()] if self.is_costly() else []

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        method = str(request.method).lower()
        if self.takes_turns() and method in self.http_method_names and hasattr(self, method):
            setattr(self, method, partial(turns.in_turn, getattr(self, method)))

    def query(self, known: Collection[str] | None = None) -> dict[str, str]:
        """The query string without `format`. With `known`, any other parameter is refused."""
        given = single_values(self.request.query_params)
        fields = Fields(given, given if known is None else {*known, "format"})
        self.format = fields.choice("format", self.formats if self.tabular else FORMATS[:1], self.formats[0])
        self.as_csv = self.format == "csv"
        fields.finish()
        given.pop("format", None)
        return given


class PublicEndpoint(Endpoint):
    """Changes nothing, so it need not know who is asking."""

    authentication_classes = ()


class Table(Endpoint, mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet[Any]):
    filterset_class: Any
    permission_classes = (ByAction,)
    needs: dict[str, str] = {}
    lookup_value_regex = "[0-9]{1,18}"

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.tabular = self.action == "list"
        self.query({*self.filterset_class.base_filters, *_LIST_FIELDS} if self.tabular else ())

    def takes_turns(self) -> bool:
        """A write needs a permission, and must not wait for visitors."""
        return self.is_costly() and self.request.method in SAFE_METHODS

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Any:
        if self.as_csv:
            return self.export(self.filter_queryset(self.get_queryset()))
        return super().list(request, *args, **kwargs)

    def export(self, rows: Any) -> HttpResponseBase:
        return records_response(str(self.basename), self.get_serializer(rows, many=True).data)


class ComputedList(PublicEndpoint, generics.GenericAPIView[Any]):
    """A paginated list of records that are not rows of a table."""

    filter_backends = ()
    filters: tuple[str, ...]
    file_name: str

    def records(self, fields: Fields) -> list[dict[str, Any]]:
        raise NotImplementedError

    def get(self, request: Request) -> HttpResponseBase:
        given = self.query({*self.filters, *_LIST_FIELDS})
        records = self.records(Fields(given, given))
        if self.as_csv:
            return records_response(self.file_name, records)
        return self.get_paginated_response(self.paginate_queryset(records))

"""JSON and CSV out."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import orjson
from django.http import StreamingHttpResponse
from django.http.response import HttpResponseBase
from rest_framework import negotiation, renderers
from rest_framework.response import Response

from mixtures.spreadsheet import csv_response

_OPTIONS = orjson.OPT_SERIALIZE_NUMPY
_BLOCK = 250


class JSONRenderer(renderers.JSONRenderer):
    def render(self, data: Any, accepted_media_type: str | None = None, renderer_context: Any = None) -> bytes:
        options = _OPTIONS | orjson.OPT_APPEND_NEWLINE
        return b"" if data is None else orjson.dumps(data, default=str, option=options)


class AlwaysJSON(negotiation.DefaultContentNegotiation):
    """Leaves `format` to the views, which refuse a bad one with a message instead of a bare 404."""

    def select_renderer(self, request: Any, renderers: Iterable[Any], format_suffix: Any = None) -> Any:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type


def results_response(results: Iterator[bytes]) -> HttpResponseBase:
    """{"results": [...]}, streamed if it is long."""
    first = list(islice(results, _BLOCK))
    if len(first) < _BLOCK:
        return Response({"results": list(map(orjson.loads, first))})

    def chunks() -> Iterator[bytes]:
        yield b'{"results":[' + b",".join(first)
        while block := list(islice(results, _BLOCK)):
            yield b"," + b",".join(block)
        yield b"]}\n"

    return StreamingHttpResponse(chunks(), content_type="application/json")


def records_response(name: str, records: Sequence[Mapping[str, Any]]) -> StreamingHttpResponse:
    """Records as CSV. A list of words goes into one cell, and anything deeper as JSON."""

    def cell(value: Any) -> object:
        if isinstance(value, list | tuple) and all(isinstance(item, str) for item in value):
            return "; ".join(value)
        return orjson.dumps(value).decode() if isinstance(value, list | dict) else value

    header = list(records[0]) if records else []
    return csv_response(name, header, ([cell(record[key]) for key in header] for record in records))

"""JSON and CSV out."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import orjson
from django.http import HttpResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from rest_framework import negotiation, renderers

from mixtures.spreadsheet import csv_response

_OPTIONS = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE
_BLOCK = 250  # results in each chunk of a streamed answer


class JSONRenderer(renderers.JSONRenderer):
    def render(self, data: Any, accepted_media_type: str | None = None, renderer_context: Any = None) -> bytes:
        return b"" if data is None else orjson.dumps(data, default=str, option=_OPTIONS)


class AlwaysJSON(negotiation.DefaultContentNegotiation):
    """Leaves `format` to the views, which refuse a bad one with a message instead of a bare 404."""

    def select_renderer(self, request: Any, renderers: Iterable[Any], format_suffix: Any = None) -> Any:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type


def results_response(results: Iterator[bytes]) -> HttpResponseBase:
    """Returns {"results": [...]} from results that are JSON already. A long one is streamed."""
    first = list(islice(results, _BLOCK))

    def chunks() -> Iterator[bytes]:
        yield b'{"results":[' + b",".join(first)
        while block := list(islice(results, _BLOCK)):
            yield b"," + b",".join(block)
        yield b"]}\n"

    response_class = HttpResponse if len(first) < _BLOCK else StreamingHttpResponse
    return response_class(chunks(), content_type="application/json")


def records_response(name: str, records: Sequence[Mapping[str, Any]]) -> StreamingHttpResponse:
    """Returns records as a CSV file. A list of words goes into one cell, and anything deeper as JSON."""

    def cell(value: Any) -> object:
        if isinstance(value, list | tuple) and all(isinstance(word, str) for word in value):
            return "; ".join(value)
        return orjson.dumps(value).decode() if isinstance(value, list | dict) else value

    header = list(records[0]) if records else []
    return csv_response(name, header, ([cell(record[key]) for key in header] for record in records))

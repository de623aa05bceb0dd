"""JSON in and out, and CSV out."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import IO, Any

import orjson
from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.http import StreamingHttpResponse
from rest_framework import negotiation, parsers, renderers
from rest_framework.exceptions import ParseError

from mixtures.spreadsheet import csv_chunks


class JSONRenderer(renderers.JSONRenderer):
    def render(self, data: Any, accepted_media_type: str | None = None, renderer_context: Any = None) -> bytes:
        options = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE
        return b"" if data is None else orjson.dumps(data, default=str, option=options)


class JSONParser(parsers.JSONParser):
    def parse(self, stream: IO[bytes], media_type: str | None = None, parser_context: Any = None) -> Any:
        body = stream.read(settings.DATA_UPLOAD_MAX_MEMORY_SIZE + 1)
        if len(body) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            raise RequestDataTooBig
        try:
            return orjson.loads(body)
        except orjson.JSONDecodeError as error:
            problem = f"The body is not valid JSON: {error}."
        try:
            # Python writes NaN into JSON. Let it through, so that the error can name the field.
            data = json.loads(body)
            json.dumps(data, ensure_ascii=False).encode()  # refuses half a surrogate pair
        except (ValueError, RecursionError):
            raise ParseError(problem) from None
        return data


class AlwaysJSON(negotiation.DefaultContentNegotiation):
    """Leaves `format` to the views, which refuse a bad one with a message instead of a bare 404."""

    def select_renderer(self, request: Any, renderers: Iterable[Any], format_suffix: Any = None) -> Any:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type


def csv_response(name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> StreamingHttpResponse:
    return StreamingHttpResponse(
        csv_chunks(header, rows),
        content_type="text/csv; charset=utf-8",
        headers={"Content-Disposition": f'attachment; filename="mixflux-{name}.csv"'},
    )


def records_response(name: str, records: Sequence[Mapping[str, Any]]) -> StreamingHttpResponse:
    """Records as CSV. A list of words goes into one cell, and anything deeper as JSON."""

    def cell(value: Any) -> object:
        if isinstance(value, list | tuple) and all(isinstance(item, str) for item in value):
            return "; ".join(value)
        return orjson.dumps(value).decode() if isinstance(value, list | dict) else value

    header = list(records[0]) if records else []
    return csv_response(name, header, ([cell(record[key]) for key in header] for record in records))

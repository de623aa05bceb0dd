"""JSON in. NaN is let through, as Python writes it, so that the error can name the field."""

import json
import re
from collections.abc import Iterator
from itertools import chain
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from rest_framework import parsers
from rest_framework.exceptions import ParseError

from mixtures.prediction.query.reader import Fields

BLOCK = 2**16  # bytes that are read at a time
_OPENING = re.compile(rb'(?:\xef\xbb\xbf)?\s*\{\s*"states"\s*:\s*\[')
_WHOLE_STATES = re.compile(rb"(.*\})\s*,", re.DOTALL)


class JSONParser(parsers.JSONParser):
    def parse(self, stream: IO[bytes], media_type: str | None = None, parser_context: Any = None) -> Any:
        return _loads(b"".join(_blocks(stream)))


class StatesParser(parsers.BaseParser):
    """A long {"states": [...]} is read as it is used, since whole it would take three times its size.

    For a `JSONParser`, the REST framework would first read the whole body.
    """

    media_type = JSONParser.media_type

    def parse(self, stream: IO[bytes], media_type: str | None = None, parser_context: Any = None) -> Any:
        blocks = _blocks(stream)
        start = next(blocks, b"")
        if len(start) == BLOCK and (opening := _OPENING.match(start)):
            return {"states": _states(start[opening.end() :], blocks)}
        return _loads(b"".join([start, *blocks]))


def _states(text: bytes, blocks: Iterator[bytes]) -> Iterator[Any]:
    """Yields a batch's states one by one. `text` follows its opening bracket, and `blocks` are the rest."""
    count = 0
    # If the text up to a brace makes a list, that brace ends a state. If not, the rest is read whole.
    while whole := _WHOLE_STATES.match(text):
        try:
            states = _loads(b"[%s]" % whole[1])
        except ParseError:
            break
        yield from states
        count = count + len(states)
        text = text[whole.end() :] + next(blocks, b"")
    # The zero stands for the states that have been read.
    rest = _loads(b"".join(chain([b'{"states":[', b"0," * bool(count), text], blocks)), count)
    Fields(rest, {"states"}).finish()
    if not isinstance(rest["states"], list):
        raise ParseError("The body gives states twice.")
    yield from rest["states"][bool(count) :]


def _blocks(stream: IO[bytes]) -> Iterator[bytes]:
    """Yields the body in blocks. Raises RequestDataTooBig as soon as it passes the limit."""
    size = 0
    while block := stream.read(BLOCK):
        if (size := size + len(block)) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            raise RequestDataTooBig
        yield block


def _loads(body: bytes, states_before: int = 0) -> Any:
    """Returns the parsed JSON. Raises ParseError, which says how many states came before this text."""
    try:
        data = json.loads(body.decode("utf-8-sig"))
        if re.search(rb"\\u[dD]", body):
            json.dumps(data, ensure_ascii=False).encode()  # refuses half a surrogate pair
    except (ValueError, RecursionError) as error:
        counted = f", counting from about state {states_before + 1}" if states_before else ""
        raise ParseError(f"The body is not valid JSON: {error}{counted}.") from None
    return data

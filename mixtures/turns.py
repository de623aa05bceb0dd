"""Costly requests take turns in each web process, so that light ones find a thread and get the processor."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Condition
from typing import Any

from rest_framework.exceptions import Throttled
from rest_framework.throttling import BaseThrottle

# How long a request waits for a place among those that work or wait, and then for its turn [s].
SECONDS_FOR_A_PLACE = 1
SECONDS_FOR_A_TURN = 100
RETRY_AFTER = 10  # s


class Room:
    """Holds a limited number of requests, of which one client may have only a part."""

    def __init__(self, most: int, most_of_a_client: int) -> None:
        self.most = most
        self.most_of_a_client = most_of_a_client
        self.clients: list[str] = []
        self._changed = Condition()

    @contextmanager
    def entered(self, client: str, seconds: float, may_refuse: bool = True) -> Iterator[None]:
        """Holds a place in the room, for which it waits up to `seconds`.

        If none comes free, it raises Throttled. With `may_refuse` off, it enters all the same.
        """

        def has_space() -> bool:
            return len(self.clients) < self.most and self.clients.count(client) < self.most_of_a_client

        with self._changed:
            if not self._changed.wait_for(has_space, seconds) and may_refuse:
                raise Throttled(RETRY_AFTER, "The server is busy with other long requests.")
            self.clients.append(client)
        try:
            yield
        finally:
            with self._changed:
                self.clients.remove(client)
                self._changed.notify_all()


# Each of these holds a thread, so they must be fewer than `predictor.serve.THREADS`.
ADMITTED = Room(most=12, most_of_a_client=8)
WORKING = Room(most=2, most_of_a_client=1)


def in_turn(view: Callable[..., Any], request: Any, *args: Any, **kwargs: Any) -> Any:
    """Gives the view's response, once it is this request's turn. Raises Throttled if too many are waiting."""
    client = BaseThrottle().get_ident(request)
    with ADMITTED.entered(client, SECONDS_FOR_A_PLACE), WORKING.entered(client, SECONDS_FOR_A_TURN):
        response = view(request, *args, **kwargs)
    if response.streaming:
        response.streaming_content = _each_in_turn(response.streaming_content, client)
    return response


def _each_in_turn(chunks: Iterator[bytes], client: str) -> Iterator[bytes]:
    """Yields a streamed answer, taking a turn to work out each chunk. So nobody waits for a slow reader."""
    with ADMITTED.entered(client, 0, may_refuse=False):
        while True:
            with WORKING.entered(client, SECONDS_FOR_A_TURN, may_refuse=False):
                chunk = next(chunks, None)
            if chunk is None:
                return
            yield chunk

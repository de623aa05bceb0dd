"""What the benchmarks share: a figure with its target, a lean HTTP client, and the states to ask for."""

import http.client
import math
import statistics
import time
from collections.abc import Callable
from itertools import product
from typing import NamedTuple
from urllib.parse import urlencode

import orjson

from tests.support.site import TOKEN

Pair = tuple[str, str]

ALKANES = ("dodecane", "hexane")
METHANOL_AND_WATER = ("methanol", "water")
PAIRS = [
    *product(("decane", "dodecane", "tetradecane", "hexadecane"), ("hexane", "heptane", "octane", "nonane")),
    METHANOL_AND_WATER,
    ("acetone", "benzene"),
    ("ethanol", "benzene"),
    ("toluene", "heptane"),
]


class Figure(NamedTuple):
    """A measured number and its target. As text, it is one line of the report."""

    name: str
    value: float
    detail: str = ""
    at_most: float = math.inf
    at_least: float = -math.inf

    @property
    def is_missed(self) -> bool:
        return not self.at_least <= self.value <= self.at_most

    def __str__(self) -> str:
        target = ""
        if self.at_most < math.inf:
            target = f"≤ {self.at_most:g}"
        elif self.at_least > -math.inf:
            target = f"≥ {self.at_least:g}"
        verdict = "MISSED" if self.is_missed else ""
        return f"{self.name:<62}{self.value:>8.3g}  {target:<7}{verdict:<7}{self.detail}"


class Reply(NamedTuple):
    status: int
    content: bytes


class Client:
    """One kept-alive connection. It is lean, so that its own cost does not flatter a ratio."""

    def __init__(self, url: str) -> None:
        self.connection = http.client.HTTPConnection(url.removeprefix("http://"), timeout=300)
        self.last_used = 0.0

    def send(self, path: str, body: bytes | None = None) -> Reply:
        """Returns the reply to a GET or, if there is a body, to a POST of that JSON by the admin."""
        if time.monotonic() - self.last_used > 1:  # the server closes an idle connection
            self.connection.close()
        headers = {"Content-Type": "application/json", "Authorization": f"Token {TOKEN}"} if body else {}
        self.connection.request("POST" if body else "GET", path, body, headers)
        response = self.connection.getresponse()
        content = response.read()
        self.last_used = time.monotonic()
        return Reply(response.status, content)

    def seconds(self, path: str, body: dict[str, object] | None = None) -> float:
        """Returns the time [s] that a request takes. Any status but 200 is an error."""
        content = orjson.dumps(body) if body else None
        start = time.perf_counter()
        reply = self.send(path, content)
        if reply.status != 200:
            raise RuntimeError(f"{path} gave {reply.status}: {reply.content[:300]!r}")
        return time.perf_counter() - start


def pair_at(step: int) -> Pair:
    """Returns each of `PAIRS` in turn as `step` counts up."""
    return PAIRS[step % len(PAIRS)]


def state(pair: Pair, step: int) -> dict[str, object]:
    """Returns a query for the pair. Each step gives another state, so that no cache of answers could help."""
    numbers = {"fraction_1": step * 0.618034 % 1, "temperature_K": 293 + step * 0.414214 % 10}
    return {"component_1": pair[0], "component_2": pair[1], "basis": "mass", **numbers}


def batch_of(count: int) -> dict[str, object]:
    """Returns the body of a request to `batch/` for that many states, spread over `PAIRS`."""
    return {"states": [state(pair_at(step), step) for step in range(count)]}


def address(route: str, pair: Pair, step: int) -> str:
    return f"{route}?{urlencode(state(pair, step))}"


def median_seconds(rounds: int, *timers: Callable[[int], float]) -> list[float]:
    """Returns the median time [s] of each timer, which is called with the number of the round.

    The timers take turns, so that a busy moment hits them alike. The first fifth of the rounds only warm up.
    """
    table = [[timer(step) for timer in timers] for step in range(rounds)]
    warm_rounds = table[math.ceil(rounds / 5) :]
    return [statistics.median(column) for column in zip(*warm_rounds, strict=True)]


def as_milliseconds(*seconds: float) -> str:
    return " / ".join(f"{value * 1e3:.4g}" for value in seconds) + " ms"

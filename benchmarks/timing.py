"""A lean client, so that its own cost does not flatter a ratio, and the figures that come of it."""

import http.client
import math
import statistics
import time
from collections.abc import Callable
from typing import Any, NamedTuple
from urllib.parse import urlencode

import orjson

from tests.support.site import TOKEN

ALKANES, GROUPS = ("dodecane", "hexane"), ("methanol", "water")


class Figure(NamedTuple):
    name: str
    value: float
    detail: str = ""
    most: float = math.inf
    least: float = -math.inf

    @property
    def missed(self) -> bool:
        return not self.least <= self.value <= self.most

    def __str__(self) -> str:
        target = (
            f"≤ {self.most:g}"
            if self.most < math.inf
            else f"≥ {self.least:g}"
            if self.least > -math.inf
            else ""
        )
        return (
            f"{self.name:<62}{self.value:>8.3g}  {target:<7}{'MISSED' if self.missed else '':<7}{self.detail}"
        )


class Client:
    """One connection, kept alive."""

    def __init__(self, url: str) -> None:
        self.connection = http.client.HTTPConnection(url.removeprefix("http://"), timeout=300)
        self.used = 0.0

    def send(self, path: str, body: bytes | None = None) -> tuple[int, bytes]:
        if time.monotonic() - self.used > 1:  # the server closes an idle connection
            self.connection.close()
        headers = {"Content-Type": "application/json", "Authorization": f"Token {TOKEN}"} if body else {}
        self.connection.request("POST" if body else "GET", path, body, headers)
        response = self.connection.getresponse()
        content, self.used = response.read(), time.monotonic()
        return response.status, content

    def seconds(self, path: str, body: Any = None) -> float:
        content, start = body and orjson.dumps(body), time.perf_counter()
        status, answer = self.send(path, content)
        if status != 200:
            raise RuntimeError(f"{path} gave {status}: {answer[:300]!r}")
        return time.perf_counter() - start


def state(pair: tuple[str, str], step: int) -> dict[str, Any]:
    """Each step is another state, so that no cache of answers could help."""
    numbers = {"fraction_1": step * 0.618034 % 1, "temperature_K": 293 + step * 0.414214 % 10}
    return {"component_1": pair[0], "component_2": pair[1], "basis": "mass", **numbers}


def address(route: str, pair: tuple[str, str], step: int) -> str:
    return f"{route}?{urlencode(state(pair, step))}"


def medians(rounds: int, *timers: Callable[[int], float]) -> list[float]:
    """The timers take turns, so that a busy moment hits them alike. The first fifth warms up."""
    table = [[timer(step) for timer in timers] for step in range(rounds)][math.ceil(rounds / 5) :]
    return [statistics.median(column) for column in zip(*table, strict=True)]


def milliseconds(*seconds: float) -> str:
    return " / ".join(f"{value * 1e3:.4g}" for value in seconds) + " ms"

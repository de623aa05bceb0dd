"""Single predictions, curves and batches."""

from collections.abc import Iterator
from typing import NamedTuple

from tests.support.site import Site

from .timing import (
    ALKANES,
    METHANOL_AND_WATER,
    Client,
    Figure,
    Pair,
    address,
    as_milliseconds,
    batch_of,
    median_seconds,
    pair_at,
)

SINGLE_REQUESTS = 400  # that are averaged in each round


class Latency(NamedTuple):
    """The median time [s] of a request to /healthz, to predict/ and to curve/."""

    health: float
    point: float
    curve: float

    @property
    def point_over_health(self) -> float:
        """Returns a ratio that can be compared between moments when the machine is more or less busy."""
        return self.point / self.health


def latency_of(client: Client, pair: Pair) -> Latency:
    """Returns the times of single requests for a pair."""
    health, point, curve = median_seconds(
        500,
        lambda step: client.seconds("/healthz"),
        lambda step: client.seconds(address("/api/v1/predict/", pair, step)),
        lambda step: client.seconds(address("/api/v1/curve/", pair, step)),
    )
    return Latency(health, point, curve)


def measure(site: Site) -> Iterator[Figure]:
    """Yields the ratios between the times of /healthz, a prediction, a curve and batches."""
    client = Client(site.serve().url)
    for name, pair in (("n-alkanes", ALKANES), ("methanol + water", METHANOL_AND_WATER)):
        health, point, curve = latency_of(client, pair)
        yield Figure(
            f"predict/ over /healthz, {name}", point / health, as_milliseconds(point, health), at_most=2
        )
        yield Figure(f"curve/ over predict/, {name}", curve / point, as_milliseconds(curve, point), at_most=2)

    def seconds_for_one_state(step: int) -> float:
        paths = (address("/api/v1/predict/", pair_at(i), i) for i in range(SINGLE_REQUESTS))
        return sum(map(client.seconds, paths)) / SINGLE_REQUESTS

    single, small_batch, large_batch = median_seconds(
        6,
        seconds_for_one_state,
        lambda step: client.seconds("/api/v1/batch/", batch_of(10_000)),
        lambda step: client.seconds("/api/v1/batch/", batch_of(100_000)),
    )
    in_batch = small_batch / 10_000
    yield Figure(
        "predict/ over one state of a batch of 10,000",
        single / in_batch,
        as_milliseconds(single, in_batch),
        at_least=100,
    )
    yield Figure(
        "A batch of 100,000 over one of 10,000",
        large_batch / small_batch,
        as_milliseconds(large_batch, small_batch),
        at_most=12,
    )

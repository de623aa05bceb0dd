"""Counts requests by client, in files that all web processes of a machine share.

Not in Redis or the database, so that it works while the broker is down or an import holds the lock.
"""

import hashlib
import math
import time
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str:
    """A forwarded address counts only if the operator says how many proxies vouch for it."""
    forwarded = [part.strip() for part in request.headers.get("X-Forwarded-For", "").split(",")]
    if 0 < settings.PROXIES <= len(forwarded) and forwarded[-settings.PROXIES]:
        return forwarded[-settings.PROXIES]
    return request.META.get("REMOTE_ADDR", "")


class Allowance:
    """So many events for one key, in a window that opens with the first of them."""

    def __init__(self, most: int, seconds: int, *key: object) -> None:
        self.most, self.seconds = most, seconds
        self.key = hashlib.sha256(ascii(key).encode()).hexdigest()

    def wait(self) -> int:
        """Seconds until the next event is allowed; 0 if it is now."""
        count, closes = cache.get(self.key, (0, 0.0))
        return max(math.ceil(closes - time.time()), 0) if count >= self.most else 0

    def spend(self) -> None:
        count, closes = cache.get(self.key) or (0, time.time() + self.seconds)
        cache.set(self.key, (count + 1, closes), closes - time.time())

    def reset(self) -> None:
        cache.delete(self.key)


def heavy_wait(request: Any) -> int:
    """Counts a costly request against its client. Gives the seconds to wait, or 0 if it may go ahead."""
    allowance = Allowance(
        settings.HEAVY_REQUESTS_PER_MINUTE, 60, "heavy", request.user.pk or client_address(request)
    )
    if not (wait := allowance.wait()):
        allowance.spend()
    return wait

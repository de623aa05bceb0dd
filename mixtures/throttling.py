"""The REST framework's throttles, for pages as for the API.

They count in files that all web processes of a machine share, and not in Redis or the database, so that they
work while the broker is down or an import holds the lock.
"""

import hashlib
from typing import Any

from django.conf import settings
from rest_framework.throttling import SimpleRateThrottle


class CostlyRequests(SimpleRateThrottle):
    """Counts for each account, or else for each address."""

    def get_rate(self) -> str:
        return f"{settings.HEAVY_REQUESTS_PER_MINUTE}/minute"

    def get_cache_key(self, request: Any, view: Any) -> str:
        return _key("costly", request.user.pk or self.get_ident(request))


class LogIns(SimpleRateThrottle):
    """Counts for each address. An attempt counts from its start, so that guesses at the same time count too."""

    rate = "50/5 minutes"
    duration: int

    def parse_rate(self, rate: Any) -> tuple[int, int]:
        """The REST framework knows no period between a minute and an hour."""
        attempts, minutes = rate.removesuffix(" minutes").split("/")
        return int(attempts), 60 * int(minutes)

    def get_cache_key(self, request: Any, view: Any) -> str:
        return _key("log-in", self.get_ident(request))

    def forgive(self) -> None:
        """Takes back the attempt that this throttle has counted, since it succeeded."""
        others = [time for time in self.cache.get(self.key, []) if time != self.now]
        self.cache.set(self.key, others, self.duration)


class LogInsToOneAccount(LogIns):
    """Counts for each address too, so that a stranger cannot lock an admin out."""

    rate = "10/5 minutes"

    def get_cache_key(self, request: Any, view: Any) -> str:
        return _key("log-in", self.get_ident(request), request.POST.get("username", "").strip().casefold())

    def forgive(self) -> None:
        """Takes back the earlier attempts too."""
        self.cache.delete(self.key)


def _key(*parts: object) -> str:
    """Gives a key that the cache accepts, whatever the client has sent."""
    return hashlib.sha256(ascii(parts).encode()).hexdigest()

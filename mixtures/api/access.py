"""Who may call what, and how often."""

from typing import Any

from rest_framework.permissions import BasePermission
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from mixtures import spreadsheet
from mixtures.throttling import heavy_wait


class ByAction(BasePermission):
    """A view lists the permission of each action in `needs`. A write that it does not list is refused."""

    def has_permission(self, request: Request, view: Any) -> bool:
        if view.action is None or view.action == "metadata":
            return True  # no such method, which is answered with 405
        if permission := view.needs.get(view.action):
            self.message = f"This needs the permission {permission}."
            return request.user.has_perm(permission)
        return request.method in {"GET", "HEAD"}


class Heavy(BaseThrottle):
    """Counts every request that has a body, and every export of a whole table."""

    def allow_request(self, request: Request, view: Any) -> bool:
        if request.method in {"GET", "HEAD"} and request.query_params.get("format") not in spreadsheet.FORMATS:
            return True
        self._wait = heavy_wait(request)
        return not self._wait

    def wait(self) -> int:
        return self._wait

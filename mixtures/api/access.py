"""Who may call what."""

from typing import Any

from rest_framework.permissions import BasePermission
from rest_framework.request import Request


class ByAction(BasePermission):
    """A view lists the permission of each action in `needs`. A write that it does not list is refused."""

    def has_permission(self, request: Request, view: Any) -> bool:
        """Tells whether the user may take the view's action."""
        if view.action is None or view.action == "metadata":
            return True  # no such method, which is answered with 405
        if permission := view.needs.get(view.action):
            self.message = f"This needs the permission {permission}."
            return request.user.has_perm(permission)
        return request.method in {"GET", "HEAD"}

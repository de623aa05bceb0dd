"""Releases up to 0.3 said only in a curve's source how it was made. Migration 0009 and a restore read that.

The tables are arguments, and the words are spelt out, since a migration must not follow later changes.
"""

import re
from typing import Any

_NUMBERS = ("name", "value", "temperature_K", "lowest_K", "highest_K", "coefficients")
_WRITTEN_BY_MIXFLUX = re.compile(r"bundled|looked up|import \d+")


def read(curves: Any, history: Any) -> None:
    """Sets the method and the confirmation of every curve, and of every version in its history.

    Each curve is followed through its versions, so that an admin's edit counts as `Curve.save` counts it.
    """
    latest: dict[int, Any] = {}
    for table in (history, curves):
        changed = []
        for row in table._base_manager.order_by("pk"):
            earlier = latest.get(row.id)
            is_ours = _WRITTEN_BY_MIXFLUX.fullmatch(getattr(row, "history_change_reason", None) or "")
            evidence = _stated(row) if is_ours or not earlier else _inherited(row, earlier)
            if evidence != (row.method, row.is_confirmed):
                row.method, row.is_confirmed = evidence
                changed.append(row)
            latest[row.id] = row
        table._base_manager.bulk_update(changed, ["method", "is_confirmed"], 200)


def _stated(curve: Any) -> tuple[str, bool]:
    """Returns the method, and whether the curve is confirmed, as its source states them."""
    can_be_confirmed = curve.name in {"viscosity", "density"} and curve.origin != "estimated"
    return _method(curve), can_be_confirmed and "papers in NIST's archive agree" in curve.source


def _method(curve: Any) -> str:
    if "Fitted to values measured" in curve.source:
        return "papers"
    if "from its groups alone" in curve.source and curve.origin == "estimated":
        return "groups"
    if curve.name == "density" and "handbook" in curve.source.lower():
        return "handbook" if "estimated by thermo" in curve.source else "usual slope"
    return ""


def _inherited(curve: Any, earlier: Any) -> tuple[str, bool]:
    """Returns the method, and whether the curve is confirmed, after an admin's edit of the earlier version."""
    is_same = all(getattr(curve, name) == getattr(earlier, name) for name in _NUMBERS)
    keeps_method = curve.origin == "estimated" if earlier.method == "groups" else is_same
    return earlier.method if keeps_method else "", earlier.is_confirmed and is_same

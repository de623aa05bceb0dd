"""Releases up to 0.3 said only in a curve's source how it was made. Migration 0009 and a restore read that.

The tables are arguments, and the words are spelt out, since a migration must not follow later changes.
"""

import re
from collections import defaultdict
from typing import Any

_NUMBERS = ("name", "value", "temperature_K", "lowest_K", "highest_K", "coefficients")
_WRITTEN_BY_MIXFLUX = re.compile(r"bundled|looked up|import \d+")


def read(curves: Any, history: Any) -> None:
    """Follows each curve through its versions, so that an admin's edit counts as `Curve.save` counts it."""
    versions = defaultdict(list)
    for row in [*history._base_manager.order_by("history_id"), *curves._base_manager.all()]:
        versions[row.id].append(row)
    keys = defaultdict(list)
    for rows in versions.values():
        for earlier, row in zip([None, *rows], rows, strict=False):
            is_ours = _WRITTEN_BY_MIXFLUX.fullmatch(getattr(row, "history_change_reason", None) or "")
            row.method, row.is_confirmed = _stated(row) if is_ours or not earlier else _inherited(row, earlier)
            keys[type(row), row.method, row.is_confirmed].append(row.pk)
    for (table, method, is_confirmed), some in keys.items():
        for start in range(0, len(some), 500):
            rows = table._base_manager.filter(pk__in=some[start : start + 500])
            rows.update(method=method, is_confirmed=is_confirmed)


def _stated(curve: Any) -> tuple[str, bool]:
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
    is_same = all(getattr(curve, name) == getattr(earlier, name) for name in _NUMBERS)
    keeps_method = curve.origin == "estimated" if earlier.method == "groups" else is_same
    return earlier.method if keeps_method else "", earlier.is_confirmed and is_same

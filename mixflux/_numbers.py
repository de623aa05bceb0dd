"""Plain SI numbers from what programs hold: quantities with units, pandas objects and masked arrays."""

import re
from typing import Any

import numpy as np

from mixtures.errors import InputError

ROUND_OFF = 1e-6  # a fraction that is so little outside 0 to 1 is clipped


def without_unit(name: str, value: Any, unit: str) -> Any:
    """A quantity of pint, astropy or unyt in this unit, as the API writes it. Anything else stays as it is."""
    if isinstance(value, list | tuple) and any(map(_has_unit, value)):
        return [without_unit(name, one, unit) for one in value]
    if not _has_unit(value):
        return value
    unit = re.sub(r"m(\d)", r"m**\1", unit).replace(" ", "*")
    try:
        if _is_pint_column(value):
            return value.pint.to(unit).pint.magnitude
        return value.m_as(unit) if hasattr(value, "m_as") else value.to_value(unit)
    except Exception as error:  # each library has its own
        raise InputError({name: [f"This cannot be converted to {unit or 'a pure number'}: {error}"]}) from None


def _has_unit(value: Any) -> bool:
    return hasattr(type(value), "m_as") or hasattr(type(value), "to_value") or _is_pint_column(value)


def _is_pint_column(value: Any) -> bool:
    return hasattr(getattr(value, "dtype", None), "units")


def array(name: str, value: Any) -> np.ndarray:
    """With NaN for whatever is missing or masked."""
    try:
        if hasattr(value, "to_numpy") and hasattr(value, "isna"):
            value = value.to_numpy(dtype=float, na_value=np.nan)
        if isinstance(value, np.ma.MaskedArray):
            return np.ma.filled(value.astype(float), np.nan)
        return np.asarray(value, float)
    except (TypeError, ValueError):
        raise InputError({name: ["Give a number, or an array of numbers."]}) from None


def clipped(fraction: Any) -> Any:
    """Without the round-off that a solver leaves just outside 0 and 1."""
    if isinstance(fraction, float):
        nearest = min(max(fraction, 0.0), 1.0)
        return nearest if abs(fraction - nearest) <= ROUND_OFF else fraction
    if not isinstance(fraction, np.ndarray):
        return fraction
    inside = np.clip(fraction, 0.0, 1.0)
    return np.where(abs(fraction - inside) <= ROUND_OFF, inside, fraction)

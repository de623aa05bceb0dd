"""The one rule for what has labels: they are matched by name, or they agree, or the call is refused."""

import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from mixtures.errors import InputError


def is_series(value: Any) -> bool:
    pandas = sys.modules.get("pandas")  # if the program has not imported it, it has no Series
    return bool(pandas and isinstance(value, pandas.Series))


def record_as_dict(value: Any) -> Any:
    """Gives a named tuple, a NumPy record or a row of a table by its fields, and anything else as it is."""
    if hasattr(type(value), "_asdict"):
        # `itertuples` adds this field, which labels the row itself.
        return {name: entry for name, entry in value._asdict().items() if name != "Index"}
    names = getattr(getattr(value, "dtype", None), "names", None)
    return {name: value[name] for name in names} if names else value


def labelled(value: Any) -> Any:
    """Gives something with `items`, if anything but their places labels the numbers. Otherwise None."""
    value = value.to_series() if hasattr(type(value), "to_series") and hasattr(type(value), "dims") else value
    has_labels = is_series(value) and not all(isinstance(label, int | np.integer) for label in value.index)
    return value if has_labels or isinstance(value, Mapping) else None


def check_aligned(arguments: Mapping[str, Any]) -> None:
    """Raises InputError if pairing these arguments by position would pair different labels."""
    first_array = None
    first_labels: dict[int, Any] = {}
    for name, value in arguments.items():
        if hasattr(type(value), "dims"):  # of xarray
            first_array = value if first_array is None else first_array
            if not _has_same_dimensions(value, first_array):
                problem = (
                    "Its dimensions or their labels are not those of the other array. Broadcast them first."
                )
                raise InputError({name: [problem]})
        elif hasattr(type(value), "axes"):  # of pandas. Broadcasting pairs the last axes
            for place, labels in enumerate(reversed(value.axes)):
                if not first_labels.setdefault(place, labels).equals(labels):
                    raise InputError({name: ["Its index is not that of the other Series. Align them first."]})


def _has_same_dimensions(first: Any, second: Any) -> bool:
    return first.dims == second.dims and all(np.array_equal(first[name], second[name]) for name in first.dims)

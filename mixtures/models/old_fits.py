"""Finds the rows behind the parameter sets of releases that did not record them, in the rows' history."""

import re
from datetime import datetime
from itertools import product
from typing import Any

from django.db.models import Max

from mixtures.quantities import COEFFICIENTS

from .fitted_rows import Fingerprints, fingerprints_of
from .measurements import TRUSTED_KINDS


def record_rows(apps: Any) -> None:
    """Adds the FittedRows that are missing. `apps` is Django's registry of tables, or a migration's."""
    unrecorded = apps.get_model("mixtures.ParameterSet").objects.filter(parent__isnull=False, fitted_rows=None)
    for parameter_set in unrecorded:
        if fit_name := re.match(r"fit-(\d+)", parameter_set.name):
            fit = apps.get_model("mixtures.FitJob").objects.get(pk=fit_name[1])
            fingerprints = _rows_of_fit(apps, fit)
        else:
            fit = None
            calibrated = _trusted_at(apps, parameter_set.created).filter(property__in=COEFFICIENTS)
            fingerprints = fingerprints_of(calibrated.filter(bundled=False))
        apps.get_model("mixtures.FittedRows").objects.create(
            parameter_set=parameter_set, fit=fit, fingerprints=fingerprints
        )


def _trusted_at(apps: Any, moment: datetime) -> Any:
    """Gives the versions of the measurements that could be fitted at this moment."""
    history = apps.get_model("mixtures.HistoricalMeasurement").objects.order_by()
    latest = history.filter(history_date__lte=moment).values("id").annotate(last=Max("history_id"))
    return history.filter(history_id__in=latest.values("last"), kind__in=TRUSTED_KINDS).exclude(
        history_type="-"
    )


def _rows_of_fit(apps: Any, fit: Any) -> Fingerprints:
    """Gives the rows that the fit's residuals name. They have a mixture's name and a value, but no id."""
    residuals = fit.result["residuals"]
    mixtures = {residual["mixture"] for residual in residuals}
    listed = {(row["mixture"], row["temperature_K"], abs(row["measured"])) for row in residuals}
    is_abridged = len(residuals) < fit.result["points"]
    names: dict[int, set[str]] = {}
    for component_id, name in apps.get_model("mixtures.HistoricalComponent").objects.values_list("id", "name"):
        names.setdefault(component_id, set()).add(name)

    def is_fitted(first: int, second: int, temperature: float, value: float) -> bool:
        pairs = product(names.get(first, ()), names.get(second, ()))
        spellings = {" + ".join(order) for pair in pairs for order in (pair, pair[::-1])}
        return any(is_abridged or (name, temperature, abs(value)) in listed for name in spellings & mixtures)

    fingerprints: Fingerprints = {}
    # The fit read its rows between these two moments. One that changed meanwhile counts as it was before.
    for moment in (fit.finished, fit.created):
        rows = _trusted_at(apps, moment).filter(property=fit.result["property"])
        all_fingerprints = fingerprints_of(rows)
        states = rows.values_list("id", "component_1_id", "component_2_id", "temperature_K", "value")
        fitted_ids = {str(row_id) for row_id, *state in states if is_fitted(*state)}
        fingerprints |= {row_id: all_fingerprints[row_id] for row_id in fitted_ids & all_fingerprints.keys()}
    return fingerprints

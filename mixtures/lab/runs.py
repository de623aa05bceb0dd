"""Finds the saved runs of an experiment, and withdraws runs."""

from collections.abc import Iterable
from typing import Any

from django.db import transaction

from mixtures.catalogue import standing
from mixtures.importing.holding import leave_to_imports
from mixtures.models import FitJob, LabRun, Measurement, Revision

from .tools import sorption

# The series that were read off an instrument. All else may be corrected, and the experiment stays the same.
OBSERVED = ("top", "bottom", "density", "mass_change")


def share_in_common(readings: dict[str, Any], other: dict[str, Any]) -> float:
    """Gives the share of the values that two runs have in common, in the series in which it is largest."""
    shares = [0.0]
    for name in OBSERVED:
        # Rounded, since a page converts units.
        values, others = (
            {f"{float(value):.9g}" for value in run.get(name) or () if value is not None}
            for run in (readings, other)
        )
        if len(values) > 1:
            shares.append(len(values & others) / max(len(values), len(others)))
    return max(shares)


def of_experiment(readings: dict[str, Any], runs: Iterable[LabRun]) -> list[LabRun]:
    """Gives those of these runs that share most of their readings with these, the oldest first."""
    return sorted(
        (run for run in runs if share_in_common(readings, run.readings) > 0.5), key=lambda run: run.pk
    )


def why_fit_is_withdrawn(fit: FitJob) -> str:
    """Says why a fit is out of force, or nothing. A sorption fit goes with the run that has its readings."""
    if fit.model != sorption.MODEL:
        return standing.why_fit_is_out_of_force(fit)
    readings = fit.request["readings"]
    saved = of_experiment(readings, LabRun.objects.filter(tool=sorption.TOOL.key))
    if not saved or any(run.measurements.exists() for run in saved):
        return ""
    # A fit that was started after the withdrawal is a fresh start.
    withdrawn_since = Measurement.history.filter(run__in=saved, history_date__gt=fit.created)
    return f"Its readings were withdrawn with {saved[-1]}." if withdrawn_since.exists() else ""


def losses(runs: list[LabRun]) -> dict[str, Any]:
    """Gives the measurements that go with these runs, and the names of the fits that go out of force."""
    rows = Measurement.objects.filter(run__in=runs, repeats=None)
    return {"measurements": rows, "fits": standing.fits_resting_on(rows)}


@transaction.atomic
def withdraw(run: LabRun) -> None:
    """Deletes the run's measurements, but for those that an import holds too. Its readings are kept, unseen."""
    Revision.lock()  # before the rows are read
    leave_to_imports(run.measurements.all())
    run.measurements.all().delete()

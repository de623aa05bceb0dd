"""Whether the measurements behind a fit or a calibration still stand. If they do not, it is out of force."""

from django.db.models import QuerySet

from mixtures.models import FitJob, Measurement, ParameterSet
from mixtures.models.fitted_rows import Fingerprints, FittedRows, fingerprints_of
from mixtures.models.measurements import TRUSTED_KINDS

from .snapshot import Snapshot, current

_MOST_IDS_IN_A_QUERY = 10_000


def why_out_of_force(set_id: int, snapshot: Snapshot) -> str:
    """Says what has become of the rows behind what this set adds to its parent, or nothing if they stand."""

    def check() -> str:
        fitted = FittedRows.objects.filter(parameter_set=set_id).first()
        if not (fitted and (losses := _losses(fitted.fingerprints))):
            return ""
        return f"Of the {len(fitted.fingerprints)} measurements behind {fitted}, {losses}."

    return snapshot.remember(("out of force", set_id), check)


def why_fit_is_out_of_force(fit: FitJob) -> str:
    """Says what has become of the rows behind a fit, or nothing if they stand or it made no parameter set."""
    return why_out_of_force(fit.parameter_set_id, current()) if fit.parameter_set_id else ""


def fits_resting_on(rows: QuerySet[Measurement]) -> list[str]:
    """Names the fits and calibrations that would go out of force without these rows."""
    row_ids = set(map(str, rows.values_list("pk", flat=True)))
    names = [
        str(fitted)
        for fitted in FittedRows.objects.order_by("pk").iterator(20)
        if not row_ids.isdisjoint(fitted.fingerprints)
        and not why_out_of_force(fitted.parameter_set_id, current())
    ]
    return list(dict.fromkeys(names))


def lineage(name: str, snapshot: Snapshot) -> list[int]:
    """Gives the ids of the sets that the named set builds on, the published one first and its own last."""

    def read_parents() -> dict[str, tuple[int, str | None]]:
        rows = ParameterSet.objects.values_list("name", "pk", "parent__name")
        return {set_name: (set_id, parent) for set_name, set_id, parent in rows}

    parents = snapshot.remember("parents of sets", read_parents)
    set_id, parent = parents[name]
    ids = [set_id]
    while parent:
        set_id, parent = parents[parent]
        ids.append(set_id)
    return ids[::-1]


def _losses(fitted: Fingerprints) -> str:
    """Counts the rows that are gone, untrusted or edited, in words."""
    row_ids = list(fitted)
    stored_count = 0
    trusted: Fingerprints = {}
    for start in range(0, len(row_ids), _MOST_IDS_IN_A_QUERY):
        rows = Measurement.objects.filter(pk__in=row_ids[start : start + _MOST_IDS_IN_A_QUERY])
        stored_count += rows.count()
        trusted |= fingerprints_of(rows.filter(kind__in=TRUSTED_KINDS))
    counts = {
        "withdrawn or deleted": len(fitted) - stored_count,
        "marked as suspect or otherwise unfit": stored_count - len(trusted),
        "edited": len(trusted.items() - fitted.items()),
    }
    return ", and ".join(
        f"{count} {'was' if count == 1 else 'were'} {fate}" for fate, count in counts.items() if count
    )

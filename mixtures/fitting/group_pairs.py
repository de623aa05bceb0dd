"""Fits of GC-UNIDIF's interaction parameters: one pair of groups, those of one mixture, or all."""

from itertools import combinations
from typing import Any

from mixtures.catalogue import standing
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError, quoted
from mixtures.models import Subgroup
from mixtures.models.fitted_rows import Fingerprints, FittedRows
from mixtures.prediction import engine, measurements
from mixtures.prediction.diffusion import limits
from mixtures.prediction.measurements import Points
from mixtures.prediction.parameters import Parameters, stored_name
from mixtures.prediction.properties import activity
from mixtures.prediction.query.reader import Fields

from .problem import Problem
from .regression import Unknown

Pair = tuple[str, str]
# Many pairs of groups act alike in a few mixtures, so a known value is held to about this [K].
_KNOWN_PRIOR, _NEW_PRIOR = 100.0, 1000.0
_PAPERS_NAMES = {"CHCL3": "CCL3"}


def problem(model: str, fields: Fields, snapshot: Snapshot, base: Parameters) -> Problem:
    energies = base[model]
    mixtures = [
        points
        for points in measurements.of_all_pairs(snapshot, ("D",))
        if len(points)
        and not activity.without_groups(points.first, points.second)
        and not limits.refusal(points.mixture(base, snapshot))
    ]
    wanted, title = _wanted(fields, snapshot, energies, mixtures)
    using = [engine.without_outliers(one, base, snapshot) for one in mixtures if _pairs(one) & wanted]
    using = [points for points in using if len(points)]
    data = [points for points in using if _missing(_pairs(points), energies) <= wanted]
    if using and not data:
        others = _names(_missing(_pairs(using[0]), energies) - wanted)
        raise InputError(
            groups=(
                f"The mixtures with these groups also lack {others}. "
                "Name the two components instead, to fit all together."
            )
        )
    if unseen := wanted - {pair for points in data for pair in _pairs(points)}:
        raise InputError(
            model=f"Too little data: no measured D involves {_names(unseen)}. Add measurements first."
        )
    unknowns = [
        Unknown(
            key,
            "K",
            energies.get(key, 100.0),
            150.0 if key in energies else 500.0,
            -1500.0,
            3000.0,
            _KNOWN_PRIOR if key in energies else _NEW_PRIOR,
        )
        for m, n in sorted(wanted)
        for key in (f"{m}|{n}", f"{n}|{m}")
    ]
    inherited = _rows_of_earlier_fits(model, data, base, snapshot)
    title = f"{model} for {title}"
    return Problem(model, title, snapshot, base, data, unknowns, lambda values: {model: values}, rows=inherited)


def _rows_of_earlier_fits(model: str, data: list[Points], base: Parameters, snapshot: Snapshot) -> Fingerprints:
    """Gives the rows behind the fitted energies that these mixtures use, and that a new fit builds on."""
    keys = {f"{m}|{n}" for points in data for m, n in _pairs(points)}
    lineage = standing.lineage(stored_name(base.name), snapshot)
    sound = [pk for pk in lineage if not standing.why_out_of_force(pk, snapshot)]
    earlier = FittedRows.objects.filter(parameter_set__in=sound, fit__model=model)
    rows: Fingerprints = {}
    for changes, fingerprints in earlier.values_list("fit__changes", "fingerprints"):
        if keys & changes[model].keys():
            rows |= fingerprints
    return rows


def _wanted(
    fields: Fields, snapshot: Snapshot, energies: dict[str, float], mixtures: list[Points]
) -> tuple[set[Pair], str]:
    groups = fields.raw("groups", False)
    named = fields.raw("component_1", False) or fields.raw("component_2", False)
    if groups and named:
        fields.refuse("groups", "Give two groups or two components, not both.")
    liquids = fields.pair(snapshot) if named else None
    fields.finish()
    if groups:
        wanted = {_group_pair(groups)}
        return wanted, f"the groups {_names(wanted)}"
    if not liquids:
        return {pair for points in mixtures for pair in _pairs(points)}, "all pairs of groups with data"
    name = " + ".join(liquid.name for liquid in liquids)
    pairs = set(combinations(activity.main_groups(*liquids), 2))
    if problem := activity.without_groups(*liquids) or ("" if pairs else f"{name} has only one main group."):
        raise InputError(model=f"{problem} There is no pair of groups to fit.")
    if not len(measurements.of_pair(snapshot, *liquids, "D")):
        raise InputError(model=f"Too little data: there is no measured D of {name}. Add measurements first.")
    # What the paper lacks, if it lacks anything; its own values then stay as they are.
    wanted = _missing(pairs, energies) or pairs
    return wanted, f"{name} ({_names(wanted)})"


def _group_pair(groups: Any) -> Pair:
    if not (isinstance(groups, list) and len(groups) == 2 and all(isinstance(name, str) for name in groups)):
        raise InputError(groups='Give two main groups, such as ["CH3OH", "H2O"].')
    known = {name.upper(): name for name in Subgroup.objects.values_list("main_group", flat=True)}
    found = set()
    for name in groups:
        if (key := _PAPERS_NAMES.get(name.upper(), name.upper())) not in known:
            raise InputError(groups=f"{quoted(name)} is not one of: {', '.join(sorted(known.values()))}.")
        found.add(known[key])
    if len(found) == 1:
        raise InputError(groups="Give two different main groups.")
    return min(found), max(found)


def _pairs(points: Points) -> set[Pair]:
    return set(combinations(activity.main_groups(points.first, points.second), 2))


def _missing(pairs: set[Pair], energies: dict[str, float]) -> set[Pair]:
    return {(m, n) for m, n in pairs if f"{m}|{n}" not in energies}


def _names(pairs: set[Pair]) -> str:
    return ", ".join(f"{m}–{n}" for m, n in sorted(pairs))

"""Curves of viscosity and density through NIST's values for pure liquids, and where they beat the tables."""

import csv
import io
import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mixtures.catalogue import builder, estimates, measured, reference, selection
from mixtures.catalogue.families import family_of
from mixtures.catalogue.records import Record
from mixtures.catalogue.snapshot import Snapshot
from mixtures.catalogue.structures import molecules
from mixtures.catalogue.thermo_curves import CRC_TEMPERATURE
from mixtures.fitting.regression import BLUNDER, rounded
from mixtures.models import Component
from mixtures.models.components import Family, Method, Origin
from mixtures.physics.common import Array
from mixtures.physics.curves import TemperatureCurve
from mixtures.prediction.parameters import Sections

from . import Fitted, consensus, nist, regression
from .consensus import Consensus, Points

_HIGHEST_PRESSURE = 5e5  # Pa; it raises a viscosity by about 0.5 %
_COLDEST = 220.0  # K
_HOTTEST = 480.0  # K
_FOLDS = 5  # of papers, in the cross-validation
_LIQUID_BETWEEN = ("melting_point", "boiling_point")
# In ln. Two papers or more overrule a table that is further from them than this.
_CONTRADICTED = {"viscosity": 0.03, "density": 0.0015}
# In ln. A lone paper must be this near to the handbook's value, or to our estimate.
_NEAR_HANDBOOK = 0.015
_NEAR_ESTIMATE = {"viscosity": 1.1, "density": 0.08}
_SUBCOOLING = 30.0  # K; a value from further below the melting point is a solid's or a solute's
# A table that is further off than this is another substance's or misprinted, so its shape is not kept either.
_WRONG = {"viscosity": 0.4, "density": 0.02}


@dataclass
class Case:
    """One property of one liquid."""

    # The first columns of its row in the file.
    identity: dict[str, str]
    points: Points
    # What Mixflux would use without NIST: a table, or a curve through a handbook's value or an estimate.
    fallback: TemperatureCurve
    estimate: TemperatureCurve
    is_table: bool
    # The n-alkanes follow the papers of the thermodiffusion models, and water's tables are a standard.
    is_settled: bool
    # In K. If it is not known, this is a low estimate.
    melting_point: float


class Verdict(NamedTuple):
    """The papers' curve if it wins, and the values that bear out whichever curve does."""

    curve: TemperatureCurve | None
    points: Points

    @property
    def is_confirmed(self) -> bool:
        return len(self.points.papers) > 1


class Miss(NamedTuple):
    """How far a paper that was left out is from a liquid's curve, in ln."""

    case: int  # the index of the liquid
    size: float
    without_nist: float  # its distance from the fallback
    is_confirmed: bool


def fit(folder: Path, snapshot: Snapshot) -> Fitted:
    """Returns the file of fitted curves, and the intervals and errors against papers that were left out."""
    sections: Sections = {"intervals": {}, "validation": {}}
    rows = []
    for name, cases in _cases(folder, snapshot).items():
        verdicts = _verdicts(name, cases, lambda doi: True)
        rows += [_row(name, case, verdict) for case, verdict in zip(cases, verdicts, strict=True) if verdict]
        misses = [miss for fold in range(_FOLDS) for miss in _left_out(name, cases, fold)]
        for kind, scored in (
            ("tabulated", misses),
            ("confirmed", [miss for miss in misses if miss.is_confirmed]),
        ):
            sections["intervals"][f"{kind} {name}"] = regression.half_width_by_liquid(
                _by_liquid(scored, "size")
            )
            sections["validation"][f"{kind} {name}"] = _report(scored)
    text = io.StringIO()
    columns = dict.fromkeys(column for row in rows for column in row)
    writer = csv.DictWriter(text, list(columns), lineterminator="\n")
    writer.writeheader()
    writer.writerows(sorted(rows, key=lambda row: (row["name"], row["curve"])))
    return Fitted(sections, {measured.FILE: text.getvalue()})


def _cases(folder: Path, snapshot: Snapshot) -> dict[str, list[Case]]:
    """Returns the cases by property. Mirror images and their racemate are one liquid."""
    names = dict(nist.substances(folder, snapshot)[["smiles", "name"]].to_numpy())
    tables = {name: _pure_values(name, folder, snapshot) for name in consensus.ERRORS}
    structures = sorted({smiles for table in tables.values() for smiles in table.smiles_1})
    cases = defaultdict(list)
    tabulated = set(selection.tabulated())
    for keys, spellings in _group_stereoisomers(structures).items():
        molecule = molecules.describe(molecules.read("smiles", spellings[0]) or "")
        if "problem" in molecule:
            continue
        cas = _cas_number(keys, tabulated)
        record = _without_nist(cas, molecule, cas in tabulated)
        if not record.curves.keys() >= tables.keys():
            continue
        identity = {"name": names.get(spellings[0], ""), "cas": cas, "inchikeys": " ".join(keys)}
        for name, table in tables.items():
            values = table[table.smiles_1.isin(spellings)]
            if len(values) and values.T_K.min() < estimates.HIGHEST_MELTING_POINT:
                logs = np.log(values.value.to_numpy())
                dois = values.doi.to_numpy(str)
                points = Points(values.T_K.to_numpy(), logs, dois)
                cases[name].append(_case(name, identity, points, record, molecule))
    return cases


def _without_nist(cas: str, molecule: dict[str, Any], with_tables: bool) -> Record:
    """Returns the record that Mixflux would have without NIST. That of a gas or a solid has no curves.

    Unless `thermo` has its viscosity, a substance has only what the reference table says of it.
    """
    family = family_of("", molecule["smiles"], molecule["atoms"])
    record = Record(Component(family=family), constants=builder.constants_of(cas) if cas else {})
    melting, boiling = (getattr(record.constants.get(name), "value", None) for name in _LIQUID_BETWEEN)
    if (melting or 0) > estimates.HIGHEST_MELTING_POINT or (boiling or np.inf) < estimates.LOWEST_BOILING_POINT:
        return record
    tables = (
        builder.tabulated_curves(builder.substance_of(cas, record.constants, family)) if with_tables else {}
    )
    if "viscosity" in tables:
        record.curves = tables
    elif (substance := reference.by_cas(cas)) and substance.density and boiling:
        density = estimates.density_curve(
            substance.density, CRC_TEMPERATURE, boiling, Origin.TABULATED, "handbook"
        )
        record.curves["density"] = density
    record.curves = estimates.liquid_curves(record, molecule) | record.curves
    return record


def _case(
    name: str, identity: dict[str, str], points: Points, record: Record, molecule: dict[str, Any]
) -> Case:
    curve = record.curves[name]
    melting = record.constants.get("melting_point")
    estimate = estimates.liquid_curves(record, molecule)[name].function()
    return Case(
        identity,
        points,
        fallback=estimate if curve.origin == Origin.ESTIMATED else curve.function(),
        estimate=estimate,
        is_table=curve.origin != Origin.ESTIMATED and curve.method not in {Method.HANDBOOK, Method.USUAL_SLOPE},
        is_settled=record.component.family in {Family.N_ALKANE, Family.WATER},
        melting_point=melting.value if melting else estimates.melting_point(molecule) - _SUBCOOLING,
    )


def _pure_values(name: str, folder: Path, snapshot: Snapshot) -> pd.DataFrame:
    """Returns NIST's values for pure liquids near 1 atm, or at saturation, for which it has no pressure."""
    table = nist.values(nist.KEYS[name], folder, snapshot, (1,))
    usable = table.T_K.between(_COLDEST, _HOTTEST) & ~(table.p_Pa > _HIGHEST_PRESSURE) & (table.value > 0)
    return table[usable]


def _group_stereoisomers(structures: list[str]) -> dict[tuple[str, ...], list[str]]:
    """Returns the SMILES that stand for one liquid, by all the InChIKeys of that liquid."""
    by_keys = defaultdict(list)
    for smiles in structures:
        keys = set(molecules.equivalent_keys(smiles))
        racemate = set(molecules.equivalent_keys(re.sub(r"[@/\\]", "", smiles)))
        by_keys[tuple(sorted(racemate if keys <= racemate else keys))].append(smiles)
    return {keys: spellings for keys, spellings in by_keys.items() if keys}


def _cas_number(keys: tuple[str, ...], tabulated: set[str]) -> str:
    """Returns a liquid's CAS number, if any: first one that has tables, and then the oldest."""
    numbers = [substance.cas for substance in reference.with_skeleton(keys[0]) if substance.inchikey in keys]
    return min(numbers, key=lambda cas: (cas not in tabulated, len(cas), cas), default="")


def _verdicts(name: str, cases: list[Case], is_used: Callable[[str], bool]) -> list[Verdict | None]:
    """Returns a verdict for each case from the papers that are used, or None to leave it as it is."""
    used = [case.points.where(np.array([is_used(doi) for doi in case.points.dois])) for case in cases]
    consensuses = [
        consensus.find(name, points, case.fallback) for case, points in zip(cases, used, strict=True)
    ]
    doubtful = _doubtful_papers(used, consensuses)
    return [
        agreed and _judged(name, case, agreed, doubtful)
        for case, agreed in zip(cases, consensuses, strict=True)
    ]


def _doubtful_papers(used: list[Points], consensuses: list[Consensus | None]) -> set[str]:
    """Returns the papers that were outliers for half or more of the liquids on which two others agree."""
    balance: Counter[str] = Counter()
    for points, agreed in zip(used, consensuses, strict=True):
        if agreed and len(points.papers) > 2 and len(agreeing := agreed.points.papers) > 1:
            balance.update({doi: 1 if doi in agreeing else -1 for doi in points.papers})
    return {doi for doi, score in balance.items() if score <= 0}


def _judged(name: str, case: Case, agreed: Consensus, doubtful: set[str]) -> Verdict | None:
    """Returns whether the papers' curve replaces the fallback, confirms it, or (None) does neither.

    A lone paper never overrules a table, and must be credible to replace anything else.
    """
    curve, points = agreed
    is_lone = len(points.papers) == 1
    gap = _gap(curve, case.fallback, points)
    if not (case.is_table or case.is_settled):
        passes = not is_lone or (points.papers[0] not in doubtful and _is_credible(name, case, agreed))
        return Verdict(curve, points) if passes else None
    if is_lone:
        return None
    if gap <= _CONTRADICTED[name]:
        return Verdict(None, points)
    if case.is_settled:
        return None
    return Verdict(curve if gap > _WRONG[name] else consensus.continued(curve, case.fallback), points)


def _is_credible(name: str, case: Case, agreed: Consensus) -> bool:
    """Returns whether a lone paper measured a liquid, and is near enough to the handbook or the estimate."""
    curve, points = agreed
    if points.temperatures.max() < case.melting_point - _SUBCOOLING:
        return False
    limit = _NEAR_ESTIMATE[name]
    from_estimate = _gap(curve, case.estimate, points)
    if case.fallback is not case.estimate:  # between a paper and the handbook, the estimate decides
        is_nearer = from_estimate < min(limit, _gap(case.fallback, case.estimate, points))
        return is_nearer or _gap(curve, case.fallback, points) < _NEAR_HANDBOOK
    if name == "viscosity":  # the thicker a liquid, the less sure its estimate
        limit = min(limit + max(np.log(curve.anchor_value / 1e-3), 0) / 4, BLUNDER)
    return from_estimate < limit


def _gap(curve: TemperatureCurve, other: TemperatureCurve, points: Points) -> float:
    """Returns the median distance in ln between two curves, at the temperatures of these points."""
    return float(np.median(abs(np.log(curve(points.temperatures) / other(points.temperatures)))))


def _left_out(name: str, cases: list[Case], fold: int) -> Iterator[Miss]:
    """Yields how far each paper of this fold is from the table or curve that the other folds leave."""

    def is_used(doi: str) -> bool:
        return zlib.crc32(doi.encode()) % _FOLDS != fold

    for index, (case, verdict) in enumerate(zip(cases, _verdicts(name, cases, is_used), strict=True)):
        curve = (verdict and verdict.curve) or case.fallback
        if curve is not case.estimate:
            is_left_out = np.array([not is_used(doi) for doi in case.points.dois])
            points = case.points.where(is_left_out & (curve.outside(case.points.temperatures) == 0))
            before = points.misses(case.fallback)
            for doi, size in points.misses(curve).items():
                yield Miss(index, size, before[doi], bool(verdict and verdict.is_confirmed))


def _by_liquid(misses: list[Miss], field: str) -> list[Array]:
    """Returns one field of the misses, as an array for each liquid."""
    by_case = defaultdict(list)
    for miss in misses:
        by_case[miss.case].append(getattr(miss, field))
    return [np.array(sizes) for sizes in by_case.values()]


def _report(misses: list[Miss]) -> dict[str, Any]:
    """Returns the errors with and without NIST. Each point of the report is one paper on one liquid."""
    report = regression.report(_by_liquid(misses, "size"))
    del report["median_bias_percent"]  # a miss has no sign
    before = np.mean([np.expm1(sizes).mean() for sizes in _by_liquid(misses, "without_nist")])
    return report | {"without_nist_aad_by_liquid_percent": rounded(100 * before)}


def _row(name: str, case: Case, verdict: Verdict) -> dict[str, str]:
    """Returns a verdict as a row of the file. Where a table is only confirmed, the row has no curve."""
    curve, points = verdict
    row = case.identity | {"curve": name, "papers": str(len(points.papers))}
    if not curve:
        return row
    return row | {
        "value": f"{curve.anchor_value:.6g}",
        "temperature_K": f"{curve.anchor_temperature:.2f}",
        "coefficients": " ".join(f"{round(number, 5) + 0:.5g}" for number in curve.coefficients),
        "lowest_K": f"{curve.lowest_temperature:.2f}",
        "highest_K": f"{curve.highest_temperature:.2f}",
        "measured_from_K": f"{points.temperatures.min():.0f}",
        "measured_to_K": f"{points.temperatures.max():.0f}",
        "dois": " ".join(points.papers),
    }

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

from mixtures.catalogue import builder, estimates, measured, reference, selection
from mixtures.catalogue.families import family_of
from mixtures.catalogue.records import Record
from mixtures.catalogue.snapshot import Snapshot
from mixtures.catalogue.structures import molecules
from mixtures.catalogue.thermo_curves import CRC_TEMPERATURE
from mixtures.fitting.regression import BLUNDER, rounded
from mixtures.models import Component
from mixtures.models.components import Family, Method, Origin
from mixtures.physics.curves import TemperatureCurve
from mixtures.prediction.parameters import Sections

from . import Fitted, consensus, nist, regression
from .consensus import Consensus, Points

_HIGHEST_PRESSURE = 5e5  # Pa; it raises a viscosity by about 0.5 %
_COLDEST, _HOTTEST = 220.0, 480.0  # K
_FOLDS = 5
_LIQUID_BETWEEN = ("melting_point", "boiling_point")
# In ln. Two papers or more overrule a table that is further from them than this.
_CONTRADICTED = {"viscosity": 0.03, "density": 0.0015}
# A lone paper must be this near to the handbook's value, or to our estimate.
_NEAR_HANDBOOK = 0.015
_SUBCOOLING = 30.0  # K; a value from further below the melting point is a solid's or a solute's
_NEAR_ESTIMATE = {"viscosity": 1.1, "density": 0.08}
# A table that is further off than this is another substance's or misprinted, so its shape is not kept either.
_WRONG = {"viscosity": 0.4, "density": 0.02}


@dataclass
class Case:
    """One property of one liquid."""

    # The first columns of its row in the file.
    identity: dict[str, str]
    points: Points
    # What Mixflux would use without NIST: a table, or a curve through a handbook's value or an estimate.
    witness: TemperatureCurve
    estimate: TemperatureCurve
    is_table: bool
    # The n-alkanes follow the papers of the thermodiffusion models, and water's tables are a standard.
    is_settled: bool
    # If it is not known, a low estimate.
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

    case: int
    size: float
    without_nist: float
    is_confirmed: bool


def fit(folder: Path, snapshot: Snapshot) -> Fitted:
    sections: Sections = {"intervals": {}, "validation": {}}
    rows = []
    for name, cases in _cases(folder, snapshot).items():
        verdicts = _verdicts(name, cases, lambda doi: True)
        rows += [_row(name, case, one) for case, one in zip(cases, verdicts, strict=True) if one]
        misses = [miss for fold in range(_FOLDS) for miss in _left_out(name, cases, fold)]
        for kind, some in (("tabulated", misses), ("confirmed", [one for one in misses if one.is_confirmed])):
            sections["intervals"][f"{kind} {name}"] = regression.half_width_by_liquid(_by_liquid(some, "size"))
            sections["validation"][f"{kind} {name}"] = _report(some)
    text = io.StringIO()
    columns = dict.fromkeys(column for row in rows for column in row)
    writer = csv.DictWriter(text, list(columns), lineterminator="\n")
    writer.writeheader()
    writer.writerows(sorted(rows, key=lambda row: (row["name"], row["curve"])))
    return Fitted(sections, {measured.FILE: text.getvalue()})


def _cases(folder: Path, snapshot: Snapshot) -> dict[str, list[Case]]:
    """By property. Mirror images and their racemate are one liquid."""
    names = dict(nist.substances(folder, snapshot)[["smiles", "name"]].to_numpy())
    tables = {name: _pure_values(name, folder, snapshot) for name in consensus.ERRORS}
    structures = sorted({smiles for table in tables.values() for smiles in table.smiles_1})
    cases = defaultdict(list)
    tabulated = set(selection.tabulated())
    for keys, forms in _liquids(structures).items():
        molecule = molecules.describe(molecules.read("smiles", forms[0]) or "")
        if "problem" in molecule:
            continue
        cas = _cas_number(keys, tabulated)
        record = _without_nist(cas, molecule, cas in tabulated)
        if not record.curves.keys() >= tables.keys():
            continue
        identity = {"name": names.get(forms[0], ""), "cas": cas, "inchikeys": " ".join(keys)}
        for name, table in tables.items():
            values = table[table.smiles_1.isin(forms)]
            if len(values) and values.T_K.min() < estimates.HIGHEST_MELTING_POINT:
                logs, dois = np.log(values.value.to_numpy()), values.doi.to_numpy(str)
                points = Points(values.T_K.to_numpy(), logs, dois)
                cases[name].append(_case(name, identity, points, record, molecule))
    return cases


def _without_nist(cas: str, molecule: dict[str, Any], with_tables: bool) -> Record:
    """The curves that NIST's values are held against. A gas or a solid has none.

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
    elif (known := reference.by_cas(cas)) and known.density and boiling:
        density = estimates.density_curve(known.density, CRC_TEMPERATURE, boiling, Origin.TABULATED, "handbook")
        record.curves["density"] = density
    record.curves = estimates.liquid_curves(record, molecule) | record.curves
    return record


def _case(
    name: str, identity: dict[str, str], points: Points, record: Record, molecule: dict[str, Any]
) -> Case:
    curve, melting = record.curves[name], record.constants.get("melting_point")
    estimate = estimates.liquid_curves(record, molecule)[name].function()
    return Case(
        identity,
        points,
        witness=estimate if curve.origin == Origin.ESTIMATED else curve.function(),
        estimate=estimate,
        is_table=curve.origin != Origin.ESTIMATED and curve.method not in {Method.HANDBOOK, Method.USUAL_SLOPE},
        is_settled=record.component.family in {Family.N_ALKANE, Family.WATER},
        melting_point=melting.value if melting else estimates.melting_point(molecule) - _SUBCOOLING,
    )


def _pure_values(name: str, folder: Path, snapshot: Snapshot) -> Any:
    """At ambient pressure, or at saturation, for which the archive gives no pressure."""
    table = nist.values(nist.KEYS[name], folder, snapshot, (1,))
    usable = table.T_K.between(_COLDEST, _HOTTEST) & ~(table.p_Pa > _HIGHEST_PRESSURE) & (table.value > 0)
    return table[usable]


def _liquids(structures: list[str]) -> dict[tuple[str, ...], list[str]]:
    """The structures that are one liquid, by all its InChIKeys."""
    found = defaultdict(list)
    for smiles in structures:
        keys = set(molecules.equivalent_keys(smiles))
        racemate = set(molecules.equivalent_keys(re.sub(r"[@/\\]", "", smiles)))
        found[tuple(sorted(racemate if keys <= racemate else keys))].append(smiles)
    return {keys: forms for keys, forms in found.items() if keys}


def _cas_number(keys: tuple[str, ...], tabulated: set[str]) -> str:
    numbers = [one.cas for one in reference.with_skeleton(keys[0]) if one.inchikey in keys]
    return min(numbers, key=lambda cas: (cas not in tabulated, len(cas), cas), default="")


def _verdicts(name: str, cases: list[Case], is_used: Callable[[str], bool]) -> list[Verdict | None]:
    """One for each case, by the papers that are used. None leaves the witness as it is."""
    used = [case.points.where(np.array([is_used(doi) for doi in case.points.dois])) for case in cases]
    found = [consensus.find(name, points, case.witness) for case, points in zip(cases, used, strict=True)]
    doubtful = _doubtful_papers(used, found)
    return [one and _judged(name, case, one, doubtful) for case, one in zip(cases, found, strict=True)]


def _doubtful_papers(used: list[Points], found: list[Consensus | None]) -> set[str]:
    """Those that were outliers for half or more of the liquids on which two other papers agree."""
    balance: Counter[str] = Counter()
    for points, one in zip(used, found, strict=True):
        if one and len(points.papers) > 2 and len(kept := one.points.papers) > 1:
            balance.update({doi: 1 if doi in kept else -1 for doi in points.papers})
    return {doi for doi, score in balance.items() if score <= 0}


def _judged(name: str, case: Case, found: Consensus, doubtful: set[str]) -> Verdict | None:
    """A lone paper never overrules a table, and must pass a challenge to replace anything else."""
    curve, points = found
    is_lone, gap = len(points.papers) == 1, _gap(curve, case.witness, points)
    if not (case.is_table or case.is_settled):
        passes = not is_lone or (points.papers[0] not in doubtful and _is_credible(name, case, found))
        return Verdict(curve, points) if passes else None
    if is_lone:
        return None
    if gap <= _CONTRADICTED[name]:
        return Verdict(None, points)
    if case.is_settled:
        return None
    return Verdict(curve if gap > _WRONG[name] else consensus.continued(curve, case.witness), points)


def _is_credible(name: str, case: Case, found: Consensus) -> bool:
    curve, points = found
    if points.temperatures.max() < case.melting_point - _SUBCOOLING:
        return False
    limit, from_estimate = _NEAR_ESTIMATE[name], _gap(curve, case.estimate, points)
    if case.witness is not case.estimate:  # between a paper and the handbook, the estimate decides
        is_nearer = from_estimate < min(limit, _gap(case.witness, case.estimate, points))
        return is_nearer or _gap(curve, case.witness, points) < _NEAR_HANDBOOK
    if name == "viscosity":  # the thicker a liquid, the less sure its estimate
        limit = min(limit + max(np.log(curve.anchor_value / 1e-3), 0) / 4, BLUNDER)
    return from_estimate < limit


def _gap(one: TemperatureCurve, other: TemperatureCurve, points: Points) -> float:
    return float(np.median(abs(np.log(one(points.temperatures) / other(points.temperatures)))))


def _left_out(name: str, cases: list[Case], fold: int) -> Iterator[Miss]:
    """A liquid counts where the other folds' papers leave it a table or a curve, within that one's range."""

    def is_used(doi: str) -> bool:
        return zlib.crc32(doi.encode()) % _FOLDS != fold

    for index, (case, verdict) in enumerate(zip(cases, _verdicts(name, cases, is_used), strict=True)):
        curve = (verdict and verdict.curve) or case.witness
        if curve is not case.estimate:
            new = np.array([not is_used(doi) for doi in case.points.dois])
            points = case.points.where(new & (curve.outside(case.points.temperatures) == 0))
            before = points.misses(case.witness)
            for doi, size in points.misses(curve).items():
                yield Miss(index, size, before[doi], bool(verdict and verdict.is_confirmed))


def _by_liquid(misses: list[Miss], field: str) -> Any:
    found = defaultdict(list)
    for miss in misses:
        found[miss.case].append(getattr(miss, field))
    return [np.array(sizes) for sizes in found.values()]


def _report(misses: list[Miss]) -> dict[str, Any]:
    """A point is one paper on one liquid."""
    report = regression.report(_by_liquid(misses, "size"))
    del report["median_bias_percent"]  # a miss has no sign
    before = np.mean([np.expm1(sizes).mean() for sizes in _by_liquid(misses, "without_nist")])
    return report | {"without_nist_aad_by_liquid_percent": rounded(100 * before)}


def _row(name: str, case: Case, verdict: Verdict) -> dict[str, str]:
    curve, points = verdict
    row = case.identity | {"curve": name, "papers": str(len(points.papers))}
    if not curve:
        return row
    return row | {
        "value": f"{curve.anchor_value:.6g}",
        "temperature_K": f"{curve.anchor_temperature:.2f}",
        "coefficients": " ".join(f"{round(one, 5) + 0:.5g}" for one in curve.coefficients),
        "lowest_K": f"{curve.lowest_temperature:.2f}",
        "highest_K": f"{curve.highest_temperature:.2f}",
        "measured_from_K": f"{points.temperatures.min():.0f}",
        "measured_to_K": f"{points.temperatures.max():.0f}",
        "dois": " ".join(points.papers),
    }

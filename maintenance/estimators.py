"""The weights by which `catalogue.estimates` fills in a viscosity, a density, or a boiling or melting point."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from mixtures import data
from mixtures.catalogue import estimates, measured, reference
from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.catalogue.structures import molecules
from mixtures.fitting.regression import rounded
from mixtures.models import Reference
from mixtures.models.components import Method, Origin
from mixtures.physics.common import ROOM_TEMPERATURE, Array
from mixtures.physics.curves import viscosity_from_one_value
from mixtures.prediction.parameters import Sections

from . import Fitted, nist, regression
from .regression import Series

_FOLDS, _RIDGE, _FEWEST = 20, 0.3, 3  # a term that fewer substances have gets no weight
_MELTING_STRIDE = 3  # a third of the reference table is plenty
_NEAR = 20.0  # K
# By InChIKey: a liquid's description, and the logarithm of its property.
Logarithms = dict[str, tuple[dict[str, Any], float]]
Case = tuple[dict[str, float], float]


def fit(folder: Path, snapshot: Snapshot) -> Fitted:
    liquids = snapshot.liquids(snapshot.names.names).values()
    tabulated = [one for one in liquids if not one.is_solute and _tabulated(one, "viscosity", "density")]
    weights = _proportions(tabulated)
    rows = Reference.objects.filter(key__startswith="cas:").order_by("key").values_list("key", "value")
    known_substances = [reference.Substance(key[4:], *value) for key, value in rows]
    handbook = _organic(
        one
        for one in known_substances
        if one.density and (one.boiling_point or 0) > estimates.LOWEST_BOILING_POINT
    )
    melting = _organic([one for one in known_substances if one.melting_point][::_MELTING_STRIDE])
    densities = {one["inchikey"]: (one, np.log(known.density or 0)) for one, known in handbook}
    densities |= _from_nist("density", folder, snapshot)
    viscosities = [
        (one, reference.by_inchikey(key), value)
        for key, (one, value) in (
            _compiled(folder, weights["viscosity_law"]) | _from_nist("viscosity", folder, snapshot)
        ).items()
    ]
    cases: dict[str, list[Case]] = {
        "boiling_point": [
            (estimates.terms(one), np.log(known.boiling_point))
            for one, known in handbook
            if known.boiling_point
        ],
        "melting_point": [
            (estimates.melting_terms(one), np.log(known.melting_point or 0)) for one, known in melting
        ],
        "volume": [
            (estimates.volume_terms(one), np.log(one["molar_mass"] / one["size"]) - value)
            for one, value in densities.values()
        ],
        "viscosity": [
            (estimates.terms(one, known.boiling_point), value)
            for one, known, value in viscosities
            if known and known.boiling_point
        ],
        "viscosity_from_groups": [(estimates.terms(one), value) for one, _, value in viscosities],
    }
    result: Sections = {"intervals": {}, "validation": {}}
    for name, some in cases.items():
        weights[name], residuals = _cross_validated(some)
        title = f"estimated {name.replace('_', ' ')}"
        result["intervals"][title] = regression.half_width_by_liquid(residuals[:, None])
        result["validation"][title] = regression.report(residuals[:, None], with_interval=False)
        if name == "melting_point":
            result["validation"][title] |= _sorting(np.array([value for _, value in some]), residuals)
    return Fitted(result, {estimates.FILE: json.dumps(weights, indent=2) + "\n"})


def _organic(substances: Iterable[reference.Substance]) -> list[tuple[dict[str, Any], reference.Substance]]:
    described = ((molecules.describe(one.smiles), one) for one in substances)
    return [(molecule, one) for molecule, one in described if "C" in molecule.get("atoms", ())]


def _sorting(logs: Array, residuals: Array) -> dict[str, float]:
    """How well the melting points, estimated with each left out, tell solids from liquids."""
    melting, seems_solid = np.exp(logs), np.exp(logs + residuals) > estimates.SEEMS_SOLID
    return {
        "solids_found_percent": rounded(100 * seems_solid[melting > estimates.HIGHEST_MELTING_POINT].mean()),
        "liquids_taken_for_solids_percent": rounded(100 * seems_solid[melting < ROOM_TEMPERATURE].mean()),
    }


def _tabulated(liquid: Liquid, *names: str) -> bool:
    curves = [liquid.curves.get(name) for name in names]
    return all(
        one
        and one.origin != Origin.ESTIMATED
        and one.method not in {Method.USUAL_SLOPE, Method.PAPERS}  # their shape may come from these constants
        and not one.function.outside(ROOM_TEMPERATURE)
        for one in curves
    )


def _proportions(liquids: list[Liquid]) -> dict[str, Any]:
    """Medians and one correlation over the catalogue's tables."""
    sized = [(one, size) for one in liquids if (size := one.constant("mcgowan_volume"))]
    ratios = {
        "parachor_per_size": [
            one.constants["parachor"].value / size
            for one, size in sized
            if one.constants["parachor"].origin != Origin.ESTIMATED
        ],
        "boiling_volume_per_size": [one.boiling_volume / size for one, size in sized],
        "expansivity_times_boiling_point": [
            one.curves["expansivity"].function(ROOM_TEMPERATURE) * one.constant("boiling_point")
            for one in liquids
            if _tabulated(one, "expansivity")
        ],
    }
    curves = [one.curves["viscosity"].function for one in liquids]
    start, step, end = np.array(
        [
            (curve(ROOM_TEMPERATURE), step, curve(ROOM_TEMPERATURE + step))
            for curve in curves
            for step in (-20.0, 25.0, 50.0)
            if not curve.outside(ROOM_TEMPERATURE + step)
        ]
    ).T
    shape = least_squares(
        lambda p: np.log(viscosity_from_one_value(start, step, *p) / end),
        [0.25, 250.0],
        loss="soft_l1",
        f_scale=0.05,
    ).x
    return {name: rounded(np.median(values)) for name, values in ratios.items()} | {
        "viscosity_law": list(map(rounded, shape))
    }


def _from_nist(name: str, folder: Path, snapshot: Snapshot) -> Logarithms:
    """The fitted curves that reach to room temperature, or nearly."""
    structures = dict(nist.substances(folder, snapshot)[["inchikey", "smiles"]].to_numpy())
    found = {}
    for row in data.rows(measured.FILE.stem):
        smiles = next((structures[key] for key in row["inchikeys"].split() if key in structures), None)
        curve = row["curve"] == name and row["coefficients"] and measured.function(row)
        if smiles and curve and curve.outside(ROOM_TEMPERATURE) < _NEAR:
            molecule = molecules.describe(molecules.read("smiles", smiles) or smiles)
            # The handbook's densities, which these join, are at 293.15 K.
            at = 293.15 if name == "density" else ROOM_TEMPERATURE
            found[molecule["inchikey"]] = molecule, float(np.log(curve(at)))
    return found


def _compiled(folder: Path, shape: list[float]) -> Logarithms:
    """The viscosities of a compilation, brought to 298.15 K."""
    described, logs = {}, defaultdict(list)
    for row in regression.rows(folder / "pure_viscosity.csv", "smiles", "T_K", "viscosity_Pa_s"):
        # By InChIKey, since a liquid under two SMILES would stay in while it is left out.
        if key := (molecule := molecules.describe(row["smiles"])).get("inchikey"):
            warmer_by = ROOM_TEMPERATURE - float(row["T_K"])
            described[key] = molecule
            logs[key].append(np.log(viscosity_from_one_value(float(row["viscosity_Pa_s"]), warmer_by, *shape)))
    return {key: (described[key], float(np.median(values))) for key, values in logs.items()}


def _cross_validated(cases: list[Case]) -> tuple[dict[str, float], Array]:
    """The weights, and each substance's residual with its fold left out."""
    counts = Counter(name for terms, _ in cases for name in terms)
    names = sorted(name for name, count in counts.items() if count >= _FEWEST)
    table = np.array([[terms.get(name, 0.0) for name in names] for terms, _ in cases])
    values, penalty = np.array([value for _, value in cases]), _RIDGE * (np.array(names) != "one")

    def solve(kept: np.ndarray) -> Array:
        return regression.fit([Series(table[kept], values[kept], kept.sum())], penalty)

    folds, residuals = np.random.default_rng(0).permutation(len(cases)) % _FOLDS, np.empty(len(cases))
    for fold in range(_FOLDS):
        residuals[folds == fold] = table[folds == fold] @ solve(folds != fold) - values[folds == fold]
    return dict(zip(names, map(rounded, solve(folds >= 0)), strict=True)), residuals

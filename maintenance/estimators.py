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

_FOLDS = 20  # of the cross-validation
_RIDGE = 0.3  # the penalty on each squared weight but the constant's
_FEWEST = 3  # a term that fewer substances have gets no weight
_MELTING_STRIDE = 3  # a third of the reference table is plenty
_NEAR = 20.0  # K; a curve that ends further from room temperature is not used
# By InChIKey: a liquid's description, and the logarithm of its property.
Logarithms = dict[str, tuple[dict[str, Any], float]]
# A substance's terms by name, and the value that they should add up to.
Case = tuple[dict[str, float], float]


def fit(folder: Path, snapshot: Snapshot) -> Fitted:
    """Returns the file of the estimators' weights, with their intervals and left-out errors."""
    liquids = snapshot.liquids(snapshot.names.names).values()
    tabulated = [
        liquid for liquid in liquids if not liquid.is_solute and _is_tabulated(liquid, "viscosity", "density")
    ]
    weights = _proportions(tabulated)
    rows = Reference.objects.filter(key__startswith="cas:").order_by("key").values_list("key", "value")
    substances = [reference.Substance(key[4:], *value) for key, value in rows]
    handbook = _organic(
        substance
        for substance in substances
        if substance.density and (substance.boiling_point or 0) > estimates.LOWEST_BOILING_POINT
    )
    melting = _organic([substance for substance in substances if substance.melting_point][::_MELTING_STRIDE])
    densities = {
        molecule["inchikey"]: (molecule, np.log(substance.density or 0)) for molecule, substance in handbook
    }
    densities |= _from_nist("density", folder, snapshot)
    log_viscosities = _compiled_viscosities(folder, weights["viscosity_law"])
    log_viscosities |= _from_nist("viscosity", folder, snapshot)
    viscosities = [
        (molecule, reference.by_inchikey(key), value) for key, (molecule, value) in log_viscosities.items()
    ]
    cases: dict[str, list[Case]] = {
        "boiling_point": [
            (estimates.terms(molecule), np.log(substance.boiling_point))
            for molecule, substance in handbook
            if substance.boiling_point
        ],
        "melting_point": [
            (estimates.melting_terms(molecule), np.log(substance.melting_point or 0))
            for molecule, substance in melting
        ],
        "volume": [
            (estimates.volume_terms(molecule), np.log(molecule["molar_mass"] / molecule["size"]) - value)
            for molecule, value in densities.values()
        ],
        "viscosity": [
            (estimates.terms(molecule, substance.boiling_point), value)
            for molecule, substance, value in viscosities
            if substance and substance.boiling_point
        ],
        "viscosity_from_groups": [(estimates.terms(molecule), value) for molecule, _, value in viscosities],
    }
    sections: Sections = {"intervals": {}, "validation": {}}
    for name, training in cases.items():
        weights[name], residuals = _cross_validated(training)
        title = f"estimated {name.replace('_', ' ')}"
        sections["intervals"][title] = regression.half_width_by_liquid(residuals[:, None])
        sections["validation"][title] = regression.report(residuals[:, None], with_interval=False)
        if name == "melting_point":
            sections["validation"][title] |= _score_solids(
                np.array([value for _, value in training]), residuals
            )
    return Fitted(sections, {estimates.FILE: json.dumps(weights, indent=2) + "\n"})


def _organic(substances: Iterable[reference.Substance]) -> list[tuple[dict[str, Any], reference.Substance]]:
    """Returns the substances that contain carbon, each after the description of its molecule."""
    described = ((molecules.describe(substance.smiles), substance) for substance in substances)
    return [(molecule, substance) for molecule, substance in described if "C" in molecule.get("atoms", ())]


def _score_solids(logs: Array, residuals: Array) -> dict[str, float]:
    """Returns how well the melting points, estimated with each left out, tell solids from liquids."""
    melting = np.exp(logs)
    seems_solid = np.exp(logs + residuals) > estimates.SEEMS_SOLID
    return {
        "solids_found_percent": rounded(100 * seems_solid[melting > estimates.HIGHEST_MELTING_POINT].mean()),
        "liquids_taken_for_solids_percent": rounded(100 * seems_solid[melting < ROOM_TEMPERATURE].mean()),
    }


def _is_tabulated(liquid: Liquid, *names: str) -> bool:
    """Returns whether each of these curves of a liquid is a table that covers room temperature."""
    curves = [liquid.curves.get(name) for name in names]
    return all(
        curve
        and curve.origin != Origin.ESTIMATED
        and curve.method not in {Method.USUAL_SLOPE, Method.PAPERS}  # their shape may come from these constants
        and not curve.function.outside(ROOM_TEMPERATURE)
        for curve in curves
    )


def _proportions(liquids: list[Liquid]) -> dict[str, Any]:
    """Returns three median ratios, and the usual fall of viscosity with T, from the catalogue's tables."""
    sized = [(liquid, size) for liquid in liquids if (size := liquid.constant("mcgowan_volume"))]
    ratios = {
        "parachor_per_size": [
            liquid.constants["parachor"].value / size
            for liquid, size in sized
            if liquid.constants["parachor"].origin != Origin.ESTIMATED
        ],
        "boiling_volume_per_size": [liquid.boiling_volume / size for liquid, size in sized],
        "expansivity_times_boiling_point": [
            liquid.curves["expansivity"].function(ROOM_TEMPERATURE) * liquid.constant("boiling_point")
            for liquid in liquids
            if _is_tabulated(liquid, "expansivity")
        ],
    }
    curves = [liquid.curves["viscosity"].function for liquid in liquids]
    start, step, end = np.array(
        [
            (curve(ROOM_TEMPERATURE), step, curve(ROOM_TEMPERATURE + step))
            for curve in curves
            for step in (-20.0, 25.0, 50.0)
            if not curve.outside(ROOM_TEMPERATURE + step)
        ]
    ).T
    shape = least_squares(
        lambda constants: np.log(viscosity_from_one_value(start, step, *constants) / end),
        [0.25, 250.0],
        loss="soft_l1",
        f_scale=0.05,
    ).x
    return {name: rounded(np.median(values)) for name, values in ratios.items()} | {
        "viscosity_law": list(map(rounded, shape))
    }


def _from_nist(name: str, folder: Path, snapshot: Snapshot) -> Logarithms:
    """Returns ln of the property, from those curves fitted to NIST that come near room temperature."""
    structures = dict(nist.substances(folder, snapshot)[["inchikey", "smiles"]].to_numpy())
    logarithms = {}
    for row in data.rows(measured.FILE.stem):
        smiles = next((structures[key] for key in row["inchikeys"].split() if key in structures), None)
        curve = row["curve"] == name and row["coefficients"] and measured.function(row)
        if smiles and curve and curve.outside(ROOM_TEMPERATURE) < _NEAR:
            molecule = molecules.describe(molecules.read("smiles", smiles) or smiles)
            # The handbook's densities, which these join, are at 293.15 K.
            temperature = 293.15 if name == "density" else ROOM_TEMPERATURE
            logarithms[molecule["inchikey"]] = molecule, float(np.log(curve(temperature)))
    return logarithms


def _compiled_viscosities(folder: Path, shape: list[float]) -> Logarithms:
    """Returns the median ln μ of each liquid in pure_viscosity.csv, brought to 298.15 K."""
    described = {}
    logs = defaultdict(list)
    for row in regression.rows(folder / "pure_viscosity.csv", "smiles", "T_K", "viscosity_Pa_s"):
        # By InChIKey, since a liquid under two SMILES would stay in while it is left out.
        if key := (molecule := molecules.describe(row["smiles"])).get("inchikey"):
            warmer_by = ROOM_TEMPERATURE - float(row["T_K"])
            described[key] = molecule
            logs[key].append(np.log(viscosity_from_one_value(float(row["viscosity_Pa_s"]), warmer_by, *shape)))
    return {key: (described[key], float(np.median(values))) for key, values in logs.items()}


def _cross_validated(cases: list[Case]) -> tuple[dict[str, float], Array]:
    """Returns the weights by the terms' names, and each substance's residual with its fold left out."""
    counts = Counter(name for terms, _ in cases for name in terms)
    names = sorted(name for name, count in counts.items() if count >= _FEWEST)
    table = np.array([[terms.get(name, 0.0) for name in names] for terms, _ in cases])
    values = np.array([value for _, value in cases])
    penalty = _RIDGE * (np.array(names) != "one")

    def solve(is_training: np.ndarray) -> Array:
        return regression.fit([Series(table[is_training], values[is_training], is_training.sum())], penalty)

    folds = np.random.default_rng(0).permutation(len(cases)) % _FOLDS
    residuals = np.empty(len(cases))
    for fold in range(_FOLDS):
        residuals[folds == fold] = table[folds == fold] @ solve(folds != fold) - values[folds == fold]
    return dict(zip(names, map(rounded, solve(folds >= 0)), strict=True)), residuals

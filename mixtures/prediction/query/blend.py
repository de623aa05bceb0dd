"""A question about a blend, or about a solute: that is a blend which has none of its first component."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from mixtures import quantities
from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import InputError, quoted
from mixtures.physics.common import ATMOSPHERE, Array, Values

from ..mixture import MOST_UNLUMPED, Blend, normalised
from ..model import Entry
from ..properties import excess
from ..thermodiffusion.blend import RULES
from . import common
from .fields import BLEND, BUBBLE, FEWEST_COMPONENTS, MOST_COMPONENTS, SOLUTE
from .reader import Fields, as_number

SUM_TOLERANCE = 0.011  # so that three times 0.33 will do
MOST_STATES_OF_MANY = 500  # in one query. A live oil of many components takes a tenth of a second for each
SEPARATOR = ";"  # between the names or the fractions in one text. Commas occur in names


class BlendQuery(NamedTuple):
    blend: Blend
    model: Entry | None = None

    def mixture(self) -> Blend:
        return self.blend


def parse_blend(data: object, snapshot: Snapshot) -> BlendQuery:
    fields = Fields(data, BLEND)
    rule = RULES.get(fields.read("model"))
    return BlendQuery(_blend(fields, snapshot, FEWEST_COMPONENTS, fields.read("pressure_Pa")), rule)


def parse_bubble_point(data: object, snapshot: Snapshot) -> Blend:
    """Two components will do, and there is no pressure to give."""
    return _blend(Fields(data, BUBBLE), snapshot, 2, ATMOSPHERE)


def _blend(fields: Fields, snapshot: Snapshot, fewest: int, pressure: float) -> Blend:
    liquids, fractions = _liquids(fields, snapshot, fewest), _fractions(fields)
    basis, temperature = common.basis(fields, liquids), fields.read("temperature_K")
    conditions = temperature, pressure, common.parameter_set(fields, snapshot), snapshot
    selection = common.selection(fields)
    if liquids and fractions and len(liquids) != len(fractions):
        fields.refuse("fractions", f"There are {len(liquids)} components, but {len(fractions)} fractions.")
    fields.finish()
    w = _mass_fractions(liquids, np.array(fractions), basis, temperature)
    return Blend(liquids, w, *conditions, selection=selection, remarks=fields.remarks)


def parse_solute(data: object, snapshot: Snapshot, arrays: Mapping[str, Array] | None = None) -> BlendQuery:
    """`arrays` replace the numbers of their names, which must have passed as the least and the most of each."""
    fields = Fields(data, SOLUTE)
    solute = fields.raw("solute", True, SOLUTE["solute"].advice)
    solutes = [] if solute is None else _find_all(fields, "solute", [solute], snapshot)
    solvents, fractions = _solvents(fields, snapshot)
    if solutes and solutes[0] in solvents:
        fields.refuse(
            "solvent", f"{solutes[0].name} is the solute. For one liquid, ask predict/self-diffusion/."
        )
    needs_basis = len(solvents) > 1 or fields.raw("basis", False) is not None
    basis = common.basis(fields, solvents) if needs_basis else "mass"
    numbers = {name: fields.read(name) for name in ("temperature_K", "pressure_Pa")} | fields.own_inputs()
    numbers |= {"fractions": fractions, **(arrays or {})}
    fractions, temperature, pressure = map(numbers.pop, ("fractions", "temperature_K", "pressure_Pa"))
    conditions = temperature, pressure, common.parameter_set(fields, snapshot), snapshot
    options = numbers, fields.read("limit_model"), common.selection(fields), fields.remarks
    if np.size(fractions):
        fields.refuse("fractions", _fractions_problem(fractions))
    fields.finish()
    w = np.insert(_mass_fractions(solvents, fractions, basis, temperature), 0, 0.0, axis=-1)
    return BlendQuery(affordable(Blend(solutes + solvents, w, *conditions, *options, has_solute=True)))


def affordable(blend: Blend) -> Blend:
    """Raises InputError if the answer would take minutes."""
    if len(blend.liquids) > MOST_UNLUMPED and np.prod(blend.shape) > MOST_STATES_OF_MANY:
        raise InputError(
            states=f"With more than {MOST_UNLUMPED} components, ask for at most {MOST_STATES_OF_MANY} states "
            "at once, and interpolate between them."
        )
    return blend


def _solvents(fields: Fields, snapshot: Snapshot) -> tuple[list[Liquid], Array]:
    """From a name, from names beside `fractions`, or from a mapping of names to fractions."""
    given = fields.raw("solvent", True, SOLUTE["solvent"].advice)
    fractions = fields.raw("fractions", False)
    if isinstance(given, Mapping):
        fields.refuse("fractions", "The solvent has its fractions already." * (fractions is not None))
        fractions, given = list(given.values()), list(given)
    if given is None:
        return [], np.zeros(0)
    names, fractions = listed(given), [1.0] if fractions is None else listed(fractions)
    if not 0 < len(names) < MOST_COMPONENTS:
        fields.refuse("solvent", f"Give 1 to {MOST_COMPONENTS - 1} solvents.")
        return [], np.zeros(0)
    solvents = _find_all(fields, "solvent", names, snapshot)
    try:
        if len(fractions) == len(names):
            return solvents, np.array([as_number(one) for one in fractions])
        fields.refuse(
            "fractions", f"Give one fraction for each solvent in {quoted('; '.join(map(str, names)))}."
        )
    except ValueError as error:
        fields.refuse("fractions", str(error))
    return solvents, np.zeros(0)


def listed(given: Any) -> list[Any]:
    """An InChI may hold the separator, and is never split. Past the most components, nothing else is."""
    if isinstance(given, str) and not given.startswith("InChI="):
        return [part.strip() for part in given.split(SEPARATOR, MOST_COMPONENTS)]
    return list(given) if isinstance(given, list | tuple) else [given]


def _mass_fractions(liquids: list[Liquid], fractions: Array, basis: str, temperature: Values) -> Array:
    if basis == "volume":
        densities = np.stack([one.curves["density"].function(temperature) for one in liquids], axis=-1)
        return normalised(fractions * densities)
    return normalised(fractions * [one.molar_mass if basis == "mole" else 1.0 for one in liquids])


def _liquids(fields: Fields, snapshot: Snapshot, fewest: int) -> list[Liquid]:
    names = fields.data.get("components")
    if not isinstance(names, list) or not fewest <= len(names) <= MOST_COMPONENTS:
        fields.refuse(
            "components",
            f"Give a list of {fewest} to {MOST_COMPONENTS} names." + " For two, use predict/." * (fewest > 2),
        )
        return []
    return _find_all(fields, "components", names, snapshot)


def _find_all(fields: Fields, field: str, names: list[object], snapshot: Snapshot) -> list[Liquid]:
    """Empty if one of the names is unknown."""
    liquids = [liquid for name in names if (liquid := fields.find(field, name, snapshot))]
    for place, liquid in enumerate(liquids):
        if liquid in liquids[:place]:
            fields.refuse(field, f"{liquid.name} is named twice.")
        if not liquid.molar_mass > 0:
            fields.refuse(field, excess.without_molar_mass(liquid))
    return liquids if len(liquids) == len(names) else []


def _fractions(fields: Fields) -> list[float]:
    given = fields.data.get("fractions")
    if not isinstance(given, list) or not 0 < len(given) <= MOST_COMPONENTS:
        fields.refuse("fractions", "Give a list with one fraction for each component.")
        return []
    try:
        fractions = [as_number(value) for value in given]
    except ValueError as error:
        fields.refuse("fractions", str(error))
        return []
    fields.refuse("fractions", _fractions_problem(np.array(fractions)))
    return fractions


def _fractions_problem(fractions: Array) -> str:
    """The components run along the last axis."""
    if problem := quantities.fraction_problem(fractions.min()) or quantities.fraction_problem(fractions.max()):
        return problem
    totals = np.ravel(fractions.sum(axis=-1))
    worst = totals[np.argmax(abs(totals - 1))]
    return f"The fractions add up to {worst:g}, not 1." if abs(worst - 1) > SUM_TOLERANCE else ""

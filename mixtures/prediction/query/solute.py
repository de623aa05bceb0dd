"""A trace of one solute in a solvent, pure or mixed. It is a blend that has none of its first component."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mixtures import quantities
from mixtures.catalogue.liquid import Liquid
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import quoted
from mixtures.physics import mobility
from mixtures.physics.common import ATMOSPHERE, ROOM_TEMPERATURE, Array, Values

from .. import answers, engine, query
from ..answers.blend import heading
from ..answers.columns import Columns
from ..diffusion import blend as diffusion
from ..diffusion import limits
from ..diffusion import tracer as law
from ..phases import blend as conditions
from ..properties import blend as properties
from ..pure import curves as pure_liquid
from ..pure import molecule
from ..pure import substance as component
from ..report import Estimate, Report
from . import blend as blends
from .blend import Blend
from .fields import Fields, as_number
from .pair import Override

FIELDS = (
    *("solute", "solvent", "fractions", "basis", "temperature_K", "pressure_Pa"),
    *("solvent_viscosity", "limit_model", "parameter_set", "use_measurements"),
)
SOLVENT_VISCOSITY = Override("Viscosity of the solvent at this state", "Pa s", 1e-5, 100.0)
SEPARATOR = ";"  # between the names or the fractions in one text. Commas occur in names
# Judgement: the share of its effect on ln D that a given viscosity may get wrong, and the least that it adds.
_VISCOSITY_DOUBT, _UNKNOWN_SOLVENT = 0.35, 0.1


@dataclass
class Dilute:
    """The solute is the blend's first component."""

    blend: Blend
    solvent_viscosity: Values | None = None

    @property
    def solvents(self) -> list[Liquid]:
        return self.blend.liquids[1:]


def parse(data: object, snapshot: Snapshot, arrays: Mapping[str, Array] | None = None) -> Dilute:
    """`arrays` replace the numbers of their names, which must have passed as the least and the most of each."""
    fields = Fields(data, FIELDS)
    solute = fields.raw("solute", True, "Give a name, a CAS number or a SMILES string.")
    solutes = [] if solute is None else blends.find_all(fields, "solute", [solute], snapshot)
    solvents, fractions = _solvents(fields, snapshot)
    if solutes and solutes[0] in solvents:
        fields.refuse(
            "solvent", f"{solutes[0].name} is the solute. For one liquid, ask predict/self-diffusion/."
        )
    is_needed = len(solvents) > 1 or fields.raw("basis", False) is not None
    basis = query.basis(fields, solvents) if is_needed else "mass"
    numbers = {
        "temperature_K": fields.number("temperature_K", quantities.temperature_problem, ROOM_TEMPERATURE),
        "pressure_Pa": fields.number("pressure_Pa", query.pressure_problem, ATMOSPHERE),
        "solvent_viscosity": fields.number("solvent_viscosity", SOLVENT_VISCOSITY.problem, None),
        "fractions": fractions,
    } | dict(arrays or {})
    rest = query.parameter_set(fields, snapshot), snapshot
    options = {
        "selection": query.selection(fields),
        "limit_model": fields.choice("limit_model", limits.CHOICES, ""),
    }
    if np.size(numbers["fractions"]):
        fields.refuse("fractions", blends.fractions_problem(numbers["fractions"]))
    fields.finish()
    state = numbers["temperature_K"], numbers["pressure_Pa"]
    w = np.insert(blends.mass_fractions(solvents, numbers["fractions"], basis, state[0]), 0, 0.0, axis=-1)
    blend = Blend(solutes + solvents, w, *state, *rest, remarks=fields.remarks, **options)
    return Dilute(blend, numbers["solvent_viscosity"])


def _solvents(fields: Fields, snapshot: Snapshot) -> tuple[list[Liquid], Array]:
    """From a name, from names beside `fractions`, or from a mapping of names to fractions."""
    given = fields.raw(
        "solvent", True, f"Give a name, or several with '{SEPARATOR}' between them and their fractions."
    )
    fractions = fields.raw("fractions", False)
    if isinstance(given, Mapping):
        fields.refuse("fractions", "The solvent has its fractions already." * (fractions is not None))
        fractions, given = list(given.values()), list(given)
    if given is None:
        return [], np.zeros(0)
    names, fractions = listed(given), [1.0] if fractions is None else listed(fractions)
    if not 0 < len(names) < blends.MOST:
        fields.refuse("solvent", f"Give 1 to {blends.MOST - 1} solvents.")
        return [], np.zeros(0)
    solvents = blends.find_all(fields, "solvent", names, snapshot)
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
    """An InChI may hold the separator, and is never split."""
    if isinstance(given, str) and not given.startswith("InChI="):
        return [part.strip() for part in given.split(SEPARATOR)]
    return list(given) if isinstance(given, list | tuple) else [given]


def predict(dilute: Dilute) -> tuple[dict[str, Estimate], Report]:
    """D of the solute, the solvent's viscosity and density, and the Schmidt number; and the notes on them."""
    blend, report = dilute.blend, Report()
    is_liquid = [pure_liquid.is_liquid(one, blend.temperature, blend.pressure) for one in dilute.solvents]
    no_solvent = ~np.any(np.broadcast_arrays(*is_liquid), axis=0)
    for one in dilute.solvents:
        for reason, where in pure_liquid.why_not_liquid(one, blend.temperature, blend.pressure).items():
            report.withhold(f"There is no solvent. {reason}", where & no_solvent)
    report.absorb(conditions.check(blend))
    with np.errstate(all="ignore"):
        viscosity, density = (properties.predict(quantity, blend, report) for quantity in ("mu", "rho"))
        found = diffusion.dilute(0, blend, viscosity)
    if len(dilute.solvents) == 1 and found.answered:
        pair = engine.unchecked("D", blend.edges[0, 1])
        found.model, found.why, found.corrected = pair.model, pair.why, pair.corrected
    if dilute.solvent_viscosity is not None and found.answered:
        viscosity = _take_viscosity(dilute, viscosity, found)
    estimates = {"D": found, "viscosity": viscosity, "density": density}
    for part in estimates.values():
        report.absorb(part)
    return estimates | {"schmidt_number": engine.schmidt_number(viscosity, density, found)}, report


def _take_viscosity(dilute: Dilute, own: Estimate, found: Estimate) -> Estimate:
    """Carries D from the named solvent's viscosity to the given one, as the law does. Returns the given one."""
    blend, given = dilute.blend, Estimate(quantity="mu", model=own.model, why="It was given in the query.")
    given.value = given.use(
        "solvent_viscosity", dilute.solvent_viscosity, "Pa s", "supplied", "given in the query"
    )
    given.add_scatter(component.SUPPLIED_SPREAD["viscosity"])
    solute, *solvents = map(molecule.of, blend.liquids)
    weights = blend.parameters["weights"][law.WEIGHTS]
    power = blend.x[..., 1:] @ [mobility.viscosity_power(solute, one, weights) for one in solvents]
    change = -power * np.log(given.value / own.value)
    found.value = found.value * np.exp(change)
    found.uncertainty = found.uncertainty.with_independent(
        np.hypot(_UNKNOWN_SOLVENT, _VISCOSITY_DOUBT * change)
    )
    names = " + ".join(one.name for one in dilute.solvents)
    message = f"Only the solvent's viscosity is known. In all else, its density too, it is taken to be {names}."
    found.warn("estimated_input", message)
    return given


def point(dilute: Dilute) -> answers.Answer:
    """At one state, in the shape of the public contract."""
    blend, (estimates, report) = dilute.blend, predict(dilute)
    return {
        **heading(blend),
        **{key: answers.coefficient(estimate) for key, estimate in estimates.items()},
        **answers.notes(report),
    }


def columns(dilute: Dilute, count: int) -> Columns:
    """At many states."""
    blend, found = dilute.blend, Columns(count)
    state = {"temperature_K": blend.temperature, "pressure_Pa": blend.pressure}
    if len(dilute.solvents) > 1:
        state |= {f"mass_fraction_{place}": w for place, w in enumerate(blend.w.T[1:], 2)}
    found.fill(slice(None), state, *predict(dilute))
    return found

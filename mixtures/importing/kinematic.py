"""Kinematic viscosities, as the dynamic ones that are stored: mu = nu rho."""

from collections import defaultdict
from dataclasses import replace

from mixtures.models.measurements import measurement_problems

from .conditions import Line, state_of
from .reading import Problem, Reading, Row

_NO_DENSITY = (
    "A kinematic viscosity needs one density at the same state, to give the dynamic viscosity. "
    "Give it in the same row, in a column headed like 'density (g/cm3)'."
)


def convert(lines: list[Line], reading: Reading) -> None:
    """Adds a table's kinematic viscosities to the reading, as dynamic ones.

    Each takes the density of its own line, or else the table's only one at that state.
    """
    rows = [row for line in lines for row in line.rows]
    if all(row.property != "nu" for row in rows):
        return
    in_table = _densities_by_state(rows)
    for line in lines:
        for row in line.rows:
            if row.property == "nu":
                state = state_of(row)
                _add_as_dynamic(row, _densities_by_state(line.rows)[state] or in_table[state], reading)
    reading.notes.append(
        "Kinematic viscosities are multiplied by the table's densities, and stored as dynamic."
    )


def _densities_by_state(rows: list[Row]) -> defaultdict[object, set[float]]:
    """Gives the densities [kg/m3] among the rows, by what `state_of` gives for them."""
    densities: defaultdict[object, set[float]] = defaultdict(set)
    for row in rows:
        if row.property == "rho":
            densities[state_of(row)].add(row.value)
    return densities


def _add_as_dynamic(kinematic: Row, densities: set[float], reading: Reading) -> None:
    """Adds the dynamic viscosity to the reading, or else the problems that it has."""
    if len(densities) != 1:
        reading.problems.append(Problem(kinematic.place, _NO_DENSITY))
        return
    (density,) = densities
    # A density is known far better than a viscosity, so its own uncertainty is left out.
    uncertainty = kinematic.uncertainty and kinematic.uncertainty * density
    row = replace(kinematic, property="mu", value=kinematic.value * density, uncertainty=uncertainty)
    if problems := measurement_problems(row):
        reading.problems += [
            Problem(row.place, f"Kinematic viscosity × density: {problem}") for problem in problems.values()
        ]
    else:
        reading.add(row)

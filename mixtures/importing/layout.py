"""Finds a table's header, and settles what each column means before any row is read."""

from dataclasses import dataclass, field
from decimal import Decimal

from mixtures.catalogue.names import UnknownName
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import quoted
from mixtures.quantities import QUANTITIES, Quantity

from . import headers, units
from .headers import Column
from .numbers import NumberReader
from .reading import Problem, Reading
from .sheet import ROWS_BESIDES_DATA, Sheet, Spanned, with_units
from .units import Unit

_STATE_UNITS = {"temperature_K": "K", "pressure_Pa": "Pa"}
_SAMPLE = 500


@dataclass
class Layout:
    sheet: Sheet
    header: list[str]
    titles: list[str]  # with the units of the row below
    body: list[tuple[int, list[str]]]
    numbers: NumberReader
    by_role: dict[str, Column] = field(default_factory=dict)
    values: list[Column] = field(default_factory=list)
    units: dict[int, Unit] = field(default_factory=dict)
    # By the index of the value's column.
    uncertainties: dict[int, Column] = field(default_factory=dict)
    # Each fraction's column, and whose it is: a position from 1 to 3, or minus a component's id.
    fractions: list[tuple[Column, int]] = field(default_factory=list)


def find(
    sheet: Sheet, snapshot: Snapshot, decimal: str, reading: Reading, with_values: bool = True
) -> Layout | None:
    """None if the sheet has no header. What is wrong with a header goes into the reading's problems."""
    start = next((i for i, (_, cells) in enumerate(sheet.rows[:ROWS_BESIDES_DATA]) if _is_header(cells)), None)
    if start is None:
        return None
    cells = sheet.rows[start][1]
    titles, body = with_units(cells, sheet.rows[start + 1 :])
    columns = [headers.column(index, title) for index, title in enumerate(titles)]
    for column in columns if not with_values else ():
        column.role = "" if column.holds_values or column.role == "uncertainty" else column.role
    numeric = [
        c.index for c in columns if c.holds_values or c.role in {"fraction", "uncertainty", *_STATE_UNITS}
    ]
    numbers = NumberReader(
        (row[i] for _, row in body for i in numeric if i < len(row)), sheet.delimiter, decimal
    )
    layout = Layout(sheet, cells, titles, body, numbers)
    place = sheet.place(sheet.rows[start][0])
    meanings = {}
    # Uncertainties last, since one may stand to the left of its value.
    for column in sorted(columns, key=lambda column: column.role == "uncertainty"):
        try:
            meanings[column.index] = _adopt(column, layout, snapshot)
        except ValueError as error:
            meanings[column.index] = "not understood"
            reading.problems.append(Problem(place, f"Column {quoted(column.header)}: {error}"))
    reading.columns += [
        (column.header or f"column {column.index + 1}", meanings[column.index])
        for column in columns
        if column.header or _has_cells(column, layout)
    ]
    # So that the order of the columns makes no difference to the result.
    layout.values.sort(key=lambda column: [*QUANTITIES, "value"].index(column.role))
    reading.problems += [Problem(place, message) for message in _lacking(columns, layout, with_values)]
    return layout


def _is_header(cells: list[str]) -> bool:
    return len({headers.column(0, cell).role for cell in cells} - {""}) >= 3


def _has_cells(column: Column, layout: Layout) -> bool:
    return any(column.index < len(row) and row[column.index] for _, row in layout.body)


def _adopt(column: Column, layout: Layout, snapshot: Snapshot) -> str:
    """Puts a column to use, and says how it is read."""
    role = column.role
    if not role:
        return "not read"
    if isinstance(layout.header[column.index], Spanned) and column.holds_values:
        raise ValueError("It is merged over several columns. Give each column a header of its own.")
    if role == "fraction":
        return _adopt_fraction(column, layout, snapshot)
    if role == "uncertainty":
        return _adopt_uncertainty(column, layout)
    if role in layout.by_role and role not in QUANTITIES:
        return "not read: an earlier column gives the same"
    layout.by_role[role] = column
    if column.holds_values:
        layout.values.append(column)
    if role in _STATE_UNITS:
        if column.power.exponent and not column.power.certain:
            raise ValueError("Put its power of ten into the unit, as in (10^5 Pa).")
        unit = units.unit_of(column.rest, _STATE_UNITS[role]).times_ten(column.power.exponent)
        layout.units[column.index] = unit
        return f"{role.split('_')[0]}: {_conversion(unit, _STATE_UNITS[role])}"
    if role in QUANTITIES:
        layout.units[column.index] = unit = _scaled_unit(column, QUANTITIES[role], layout)
        return (
            f"{role}{' at infinite dilution of the solute' * column.dilute}: "
            f"{_conversion(unit, QUANTITIES[role].unit)}"
        )
    if role == "value" and (units.signature(column.rest) not in {"", "si"} or column.power.exponent):
        raise ValueError("Give the unit of each value in a column of its own, headed 'unit'.")
    return role.replace("_", " ")


def _conversion(unit: Unit, si_unit: str) -> str:
    factor = f" × {float(unit.factor):g}" if unit.factor != 1 else ""
    zero = f" + {float(unit.zero):g}" if unit.zero else ""
    return f"cell{factor}{zero}, in {si_unit}" if factor or zero else f"in {si_unit}"


def _scaled_unit(column: Column, quantity: Quantity, layout: Layout) -> Unit:
    """Settles by the size of the values which way a power of ten is meant."""
    unit, (exponent, certain) = units.unit_of(column.rest, quantity.unit), column.power
    if not exponent:
        return unit
    sample = _sample(column, layout)
    readings = [unit.times_ten(exponent), unit.times_ten(-exponent)]
    literal, opposite = (
        2 * sum(not quantity.problem(way.to_si(n)) for n in sample) > len(sample) for way in readings
    )
    if literal and opposite and not certain:
        both = " or ".join(f"{way.to_si(sample[0]):g}" for way in readings)
        raise ValueError(
            f"Its power of ten can be read both ways: {sample[0]} may mean {both} {quantity.unit}. "
            f"Put the power into the unit, as in (1e-{abs(exponent)} {quantity.unit})."
        )
    return readings[opposite and not literal]


def _sample(column: Column, layout: Layout) -> list[Decimal]:
    sample: list[Decimal] = []
    for _, row in layout.body:
        try:
            if number := layout.numbers.read(row[column.index]).value:
                sample.append(number)
        except (ValueError, IndexError):
            continue  # reported when the row itself is read
        if len(sample) >= _SAMPLE:
            break
    return sample


def _adopt_fraction(column: Column, layout: Layout, snapshot: Snapshot) -> str:
    if layout.fractions and column.basis != layout.fractions[0][0].basis and layout.fractions[0][0].basis:
        return "not read: an earlier column gives the composition"
    positions = {"": 1, "1": 1, "a": 1, "2": 2, "b": 2, "3": 3}
    if column.rest in positions:
        owner = positions[column.rest]
        whose = f"component {owner}"
    else:
        try:
            liquid = snapshot.find(column.rest)
        except UnknownName:
            return f"not read: {quoted(column.rest)} is no component"
        owner, whose = -liquid.id, liquid.name
    if any(owner == taken for _, taken in layout.fractions):
        return "not read: an earlier column gives the same"
    layout.fractions.append((column, owner))
    if column.basis == "molality":
        return f"molality of {whose} in {'m' * bool(column.power.exponent)}mol/kg, converted to a mass fraction"
    meaning = f"{column.basis} {'per cent' if column.percent else 'fraction'} of {whose}".strip()
    if column.percent and 0 < max(_sample(column, layout), default=0) <= 1:
        meaning += ". No cell is above 1: check that they are not fractions"
    return meaning


def _adopt_uncertainty(column: Column, layout: Layout) -> str:
    owners = [value for value in layout.values if column.of in {"", value.role}]
    owners = [value for value in owners if not column.of or value.index not in layout.uncertainties]
    on_the_left = [value for value in owners if value.index < column.index]
    if not (on_the_left or (owners and column.of)):
        return "not read: it is not the uncertainty of a value. Head it like u(D)"
    owner = on_the_left[-1] if on_the_left else owners[0]
    layout.uncertainties[owner.index] = column
    if column.percent or column.rest == "relative":
        return f"uncertainty of {owner.role}, relative{' in per cent' if column.percent else ''}"
    if owner.role == "value" or not (units.signature(column.rest) or column.power.exponent):
        return f"uncertainty of {owner.role}, in its unit"
    quantity = QUANTITIES[owner.role]
    same_form = (column.power, units.signature(column.rest)) == (owner.power, units.signature(owner.rest))
    unit = layout.units.get(owner.index, Unit()) if same_form else _scaled_unit(column, quantity, layout)
    layout.units[column.index] = unit
    return f"uncertainty of {owner.role}: {_conversion(unit, quantity.unit)}"


def _lacking(columns: list[Column], layout: Layout, with_values: bool) -> list[str]:
    roles = {column.role for column in columns}
    problems = []
    if not roles & {"component_1", "mixture"}:
        problems.append("No column names the components. Head two columns 'component 1' and 'component 2'.")
    if "temperature_K" not in roles:
        problems.append("No column gives the temperature. Add one headed 'T (K)' or 'T (°C)'.")
    if with_values and not layout.values:
        problems.append("No column holds values. Head one like 'D (m2/s)', 'S_T (1/K)' or 'viscosity (cP)'.")
    dilute = [column for column in layout.values if column.dilute]
    if dilute and not any(
        column.role == "component_1" and "solute" in column.header.lower() for column in columns
    ):
        problems.append(
            f"For {quoted(dilute[0].header)}, say which is dilute: head two columns 'solute' and 'solvent'."
        )
    if not layout.fractions and roles & {"component_2", "mixture"} and not (dilute and dilute == layout.values):
        problems.append("No column gives the composition. Add one headed 'mass fraction' or 'mole fraction'.")
    for column, _ in layout.fractions:
        if not column.basis and "basis" not in roles:
            problems.append(
                f"Column {quoted(column.header)} has no basis. Head it 'mass fraction' or 'mole fraction'."
            )
    if "value" in roles:
        if "property" not in roles:
            problems.append("A 'value' column needs a 'property' column beside it.")
        # The API's own field names promise SI units.
        if "unit" not in roles and not {"temperature_K", "T_K"} & set(layout.header):
            problems.append("The values have no unit. Add a column headed 'unit'.")
    return problems

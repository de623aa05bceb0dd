"""Finds a table's header, and settles what each column means before any row is read."""

from dataclasses import dataclass, field
from decimal import Decimal

from mixtures.catalogue.names import UnknownName
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import quoted
from mixtures.prediction.query.fields import AMOUNTS
from mixtures.quantities import Quantity

from . import headers, uncertainties, units
from .headers import PROPERTIES, QUERY_FIELDS, STATE_UNITS, Column
from .numbers import NumberReader
from .reading import Problem, Reading
from .sheet import ROWS_BESIDES_DATA, Rows, Sheet, Spanned, with_units
from .units import Unit

# How a header may say whose fraction it is, other than by name.
POSITIONS = {"": 1, "1": 1, "a": 1, "solute": 1, "2": 2, "b": 2, "solvent": 2, "3": 3}
TOO_MANY_COMPONENTS = "A measurement may have at most three components."
_SAMPLE = 500


@dataclass
class Layout:
    sheet: Sheet
    header: list[str]
    titles: list[str]  # with the units of the row below
    body: list[tuple[int, list[str]]]
    numbers: NumberReader
    columns: list[Column]
    above: Rows  # the rows over the header
    by_role: dict[str, Column] = field(default_factory=dict)
    values: list[Column] = field(default_factory=list)
    units: dict[int, Unit] = field(default_factory=dict)
    # By the index of the value's column.
    uncertainties: dict[int, Column] = field(default_factory=dict)
    # Each fraction's column, and whose it is: a position from 1 to 3, or minus a component's id.
    fractions: list[tuple[Column, int]] = field(default_factory=list)

    @property
    def names_solute(self) -> bool:
        return "component_1" in self.by_role and "solute" in self.by_role["component_1"].header.lower()

    @property
    def unread(self) -> list[Column]:
        """The columns that are not read, but for those known to hold results, uncertainties or text."""
        read = [*self.by_role.values(), *(column for column, _ in self.fractions)]
        return [
            c
            for c in self.columns
            if c.role in {"", "fraction", *STATE_UNITS} and c not in read and not c.is_skipped
        ]

    @property
    def unread_headers(self) -> dict[int, str]:
        """The headers of the columns that may hide a condition, by their indexes. Notes are among them."""
        texts = [column for column in self.columns if column.role in {"note", "table", "technique"}]
        return {column.index: column.header for column in [*self.unread, *texts]}


def find(
    sheet: Sheet, snapshot: Snapshot, decimal: str, reading: Reading, with_values: bool = True
) -> Layout | None:
    """None if the sheet has no header. What is wrong with a header goes into the reading's problems."""
    start = header_index(sheet)
    if start is None:
        return None
    cells = sheet.rows[start][1]
    titles, body = with_units(cells, sheet.rows[start + 1 :])
    columns = [headers.column(index, title) for index, title in enumerate(titles)]
    for column in columns if not with_values else ():
        column.role = "" if column.holds_values or column.role == "uncertainty" else column.role
        columns[column.index] = headers.query_column(column.index, column.header) or column
    numeric = [
        c.index
        for c in columns
        if c.holds_values or c.role in {"fraction", "uncertainty", *STATE_UNITS, *QUERY_FIELDS}
    ]
    numbers = NumberReader(
        (row[i] for _, row in body for i in numeric if i < len(row)), sheet.delimiter, decimal
    )
    layout = Layout(sheet, cells, titles, body, numbers, columns, above=sheet.rows[:start])
    place = sheet.place(sheet.rows[start][0])
    if with_values:
        _settle_kinematic_viscosity(columns, reading.notes)
    _settle_qualified_states(columns)
    owners = uncertainties.owners(columns, reading.notes)
    meanings = {}
    # Uncertainties last, since one may stand to the left of its value.
    for column in sorted(columns, key=lambda column: column.role == "uncertainty"):
        try:
            meanings[column.index] = (
                _adopt_uncertainty(column, owners.get(column.index), layout)
                if column.role == "uncertainty"
                else _adopt(column, layout, snapshot)
            )
        except ValueError as error:
            meanings[column.index] = "not understood"
            reading.problems.append(Problem(place, f"Column {quoted(column.header)}: {error}"))
    reading.columns += [
        (column.header or f"column {column.index + 1}", meanings[column.index])
        for column in columns
        if column.header or _has_cells(column, layout)
    ]
    # So that the order of the columns makes no difference to the result.
    layout.values.sort(key=lambda column: [*PROPERTIES, "value"].index(column.role))
    reading.problems += [Problem(place, message) for message in _lacking(layout, with_values)]
    return layout


def header_index(sheet: Sheet) -> int | None:
    return next((i for i, (_, cells) in enumerate(sheet.rows[:ROWS_BESIDES_DATA]) if _is_header(cells)), None)


def _is_header(cells: list[str]) -> bool:
    return len({headers.column(0, cell).role for cell in cells} - {""}) >= 3


def _settle_kinematic_viscosity(columns: list[Column], notes: list[str]) -> None:
    """Leaves it unread where it adds nothing, or where it would stop the other values for want of a density."""
    roles = {column.role for column in columns if column.holds_values}
    if "mu" in roles:
        reason = "another column gives the dynamic viscosity"
    elif roles != {"nu"} and not roles & {"rho", "value"}:
        reason = "a kinematic viscosity needs a density beside it"
    else:
        return
    for column in columns:
        if column.role == "nu":
            column.role = ""
            notes.append(f"Column {quoted(column.header)} is not read: {reason}.")


def _settle_qualified_states(columns: list[Column]) -> None:
    """Beside a plain "T (°C)", a "T_freeze (°C)" is no state of the measurement."""
    for role, si_unit in STATE_UNITS.items():
        own = [column for column in columns if column.role == role]
        plain = [column for column in own if units.is_unit_of(column.rest, si_unit)]
        for column in own if plain else ():
            column.role = role if column in plain else ""


def _has_cells(column: Column, layout: Layout) -> bool:
    return any(column.index < len(row) and row[column.index] for _, row in layout.body)


def _adopt(column: Column, layout: Layout, snapshot: Snapshot) -> str:
    """Puts a column to use, and says how it is read."""
    role = column.role
    if not role:
        return "skipped" if column.is_skipped else "not read"
    if isinstance(layout.header[column.index], Spanned) and column.holds_values:
        raise ValueError("It is merged over several columns. Give each column a header of its own.")
    if role == "fraction":
        return _adopt_fraction(column, layout, snapshot)
    if role in layout.by_role and role not in PROPERTIES:
        return "not read: an earlier column gives the same"
    layout.by_role[role] = column
    if column.holds_values:
        layout.values.append(column)
    if role in STATE_UNITS or (role in QUERY_FIELDS and QUERY_FIELDS[role].unit and column.header != role):
        if column.power.exponent and not column.power.certain:
            raise ValueError("Put its power of ten into the unit, as in (10^5 Pa).")
        si_unit = STATE_UNITS.get(role) or QUERY_FIELDS[role].unit
        unit = units.unit_of(column.rest, si_unit).times_ten(column.power.exponent)
        layout.units[column.index] = unit
        return f"{role.split('_')[0]}: {_conversion(unit, si_unit)}"
    if role in PROPERTIES:
        layout.units[column.index] = unit = _scaled_unit(column, PROPERTIES[role], layout)
        name = "kinematic viscosity, to be multiplied by the density" if role == "nu" else role
        return (
            f"{name}{' at infinite dilution of the solute' * column.dilute}: "
            f"{_conversion(unit, PROPERTIES[role].unit)}"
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
    if column.rest in POSITIONS:
        owner = POSITIONS[column.rest]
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


def _adopt_uncertainty(column: Column, owner: Column | None, layout: Layout) -> str:
    if not owner:
        return "not read: it is not the uncertainty of a value, or not its first. Head that like u(D)"
    layout.uncertainties[owner.index] = column
    subject = f"uncertainty of {owner.role}"
    if column.coverage != 1:
        subject = f"expanded {subject}, to be divided by {column.coverage}"
    if column.share:
        scale = " in per cent" if column.share == Decimal("0.01") else f", cell × {float(column.share):g}"
        return f"{subject}, relative{scale * (column.share != 1)}"
    if owner.role == "value" or not column.has_unit:
        return f"{subject}, in {'the unit of its header' if uncertainties.unit_in(column) else 'its unit'}"
    quantity = PROPERTIES[owner.role]
    same_form = (column.power, units.signature(column.rest)) == (owner.power, units.signature(owner.rest))
    unit = layout.units.get(owner.index, Unit()) if same_form else _scaled_unit(column, quantity, layout)
    layout.units[column.index] = unit
    return f"{subject}: {_conversion(unit, quantity.unit)}"


def _lacking(layout: Layout, with_values: bool) -> list[str]:
    roles = {column.role for column in layout.columns}
    problems = []
    others = [one for one in layout.columns if not one.is_skipped]
    if any(headers.names_a_fourth_component(one.header) and _has_cells(one, layout) for one in others):
        problems.append(TOO_MANY_COMPONENTS)
    if not roles & {"component_1", "mixture", "fluid"}:
        problems.append(
            "No column names the components. Set them, or head two columns 'component 1' and 'component 2'."
        )
    if "temperature_K" not in roles:
        problems.append("No column gives the temperature. Set it, or head one 'T (K)' or 'T (°C)'.")
    if with_values and not layout.values:
        problems.append("No column holds values. Head one like 'D (m2/s)', 'S_T (1/K)' or 'viscosity (cP)'.")
    dilute = [column for column in layout.values if column.dilute]
    if dilute and not layout.names_solute:
        problems.append(
            f"For {quoted(dilute[0].header)}, say which is dilute: head two columns 'solute' and 'solvent'."
        )
    # A solute in a solvent is a dilute limit: where the values say so, or in a sheet of states.
    only_limits = (
        dilute and dilute == layout.values if with_values else layout.names_solute and "fraction" not in roles
    )
    has_composition = layout.fractions or roles & AMOUNTS.keys() or only_limits
    if not has_composition and (roles & {"component_2", "mixture"} or not with_values):
        problems.append("No column gives the composition. Add one headed 'mass fraction' or 'mole fraction'.")
    for column, _ in layout.fractions:
        if not column.basis and "basis" not in roles:
            problems.append(
                f"Column {quoted(column.header)} has no basis. Set it, or head it like 'mass fraction'."
            )
    if "value" in roles:
        if "property" not in roles:
            problems.append("A 'value' column needs a 'property' column beside it.")
        # The API's own field names promise SI units.
        if "unit" not in roles and not {"temperature_K", "T_K"} & set(layout.header):
            problems.append("The values have no unit. Add a column headed 'unit'.")
    return problems

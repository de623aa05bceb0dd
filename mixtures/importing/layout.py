"""Finds a table's header, and settles what each column means before any row is read."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal

from mixtures.catalogue.names import UnknownName
from mixtures.catalogue.snapshot import Snapshot
from mixtures.errors import quoted
from mixtures.prediction.query.fields import AMOUNTS

from . import headers, uncertainties, units
from .headers import NAMING_ROLES, PROPERTIES, QUERY_FIELDS, STATE_UNITS, VALUE_ROLES, Column
from .numbers import NumberReader
from .reading import Problem, Reading
from .sheet import ROWS_BESIDES_DATA, Sheet, Spanned, Table
from .units import Unit

# The component's position, for each way in which a header may say whose fraction it is other than by name.
POSITIONS = {"": 1, "1": 1, "a": 1, "solute": 1, "2": 2, "b": 2, "solvent": 2, "3": 3}
TOO_MANY_COMPONENTS = "A measurement may have at most three components."
# So many of a column's numbers are enough to show their size.
_SAMPLE_SIZE = 500
_NUMERIC_ROLES = {"fraction", "uncertainty", *VALUE_ROLES, *STATE_UNITS, *QUERY_FIELDS}
_REPEATED = "not read: an earlier column gives the same"


class Layout(Table):
    """A table, with the use that is made of each column. A sheet of states is not `with_values`."""

    def __init__(self, sheet: Sheet, start: int, decimal: str, with_values: bool) -> None:
        super().__init__(sheet, start)
        self.columns = headers.columns(self.titles)
        if not with_values:
            self.columns = list(map(_as_column_of_states, self.columns))
        numeric_cells = (
            cell
            for column in self.columns
            if column.role in _NUMERIC_ROLES
            for cell in self.cells(column.index)
        )
        self.numbers = NumberReader(numeric_cells, sheet.delimiter, decimal)
        # The columns that are read, but for fractions and uncertainties.
        self.by_role: dict[str, Column] = {}
        # The columns of values, in an order that does not depend on the file's.
        self.values: list[Column] = []
        # The columns of fractions, by whose they are: a position from 1 to 3, or minus a component's id.
        self.fractions: dict[int, Column] = {}
        # The basis that the first of those has in its header.
        self.basis = ""

    @property
    def unread(self) -> list[Column]:
        """Gives the columns that are not read, but for those known to hold results, uncertainties or text."""
        read = {*self.by_role.values(), *self.fractions.values()}
        return [
            column
            for column in self.columns
            if column.role in {"", "fraction", *STATE_UNITS} and column not in read and not column.is_skipped
        ]

    @property
    def unread_headers(self) -> dict[int, str]:
        """Gives the headers of the columns that may hide a condition, notes among them, by their indexes."""
        texts = [column for column in self.columns if column.role in {"note", "table", "technique"}]
        return {column.index: column.header for column in self.unread + texts}

    def sample(self, column: Column) -> list[Decimal]:
        """Gives a column's first numbers other than zero."""
        sample: list[Decimal] = []
        for cell in self.cells(column.index):
            with suppress(ValueError):  # it is reported when the row is read
                if number := self.numbers.read(cell).value:
                    sample.append(number)
            if len(sample) == _SAMPLE_SIZE:
                break
        return sample


def find(
    sheet: Sheet, snapshot: Snapshot, decimal: str, reading: Reading, with_values: bool = True
) -> Layout | None:
    """Gives the layout of a sheet's table, or None if it has no header.

    How each column is understood, and what is wrong with the header, are added to the reading.
    """
    start = header_index(sheet)
    if start is None:
        return None
    layout = Layout(sheet, start, decimal, with_values)
    columns = layout.columns
    place = sheet.place(layout.header_number)
    _drop_needless_kinematic_viscosity(columns, reading.notes)
    _drop_qualified_states(columns)
    uncertainties.attach(columns, reading.notes)
    meanings = {}
    # Uncertainties last, since one may stand to the left of its value.
    for column in sorted(columns, key=lambda column: column.role == "uncertainty"):
        try:
            meanings[column] = _adopt(column, layout, snapshot)
        except ValueError as error:
            meanings[column] = "not understood"
            reading.problems.append(Problem(place, f"Column {quoted(column.header)}: {error}"))
    reading.columns += [
        (column.header or f"column {column.index + 1}", meanings[column])
        for column in columns
        if column.header or any(layout.cells(column.index))
    ]
    layout.values.sort(key=lambda column: VALUE_ROLES.index(column.role))
    reading.problems += [Problem(place, message) for message in _faults_of_header(layout, with_values)]
    return layout


def header_index(sheet: Sheet) -> int | None:
    """Gives the index of the first row whose cells name three different roles, if it is near the top."""
    for index, (_, cells) in enumerate(sheet.rows[:ROWS_BESIDES_DATA]):
        if len(set(map(headers.role_of, cells)) - {""}) >= 3:
            return index
    return None


def _as_column_of_states(column: Column) -> Column:
    """Gives the column as a sheet of states takes it: fields of the query are read, and values are not."""
    if column.holds_values or column.role == "uncertainty":
        column.role = ""
    return headers.query_column(column.index, column.header) or column


def _drop_needless_kinematic_viscosity(columns: list[Column], notes: list[str]) -> None:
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


def _drop_qualified_states(columns: list[Column]) -> None:
    """Leaves a column such as "T_freeze (°C)" unread, if there is a plain "T (°C)" too."""
    for role, si_unit in STATE_UNITS.items():
        candidates = {column for column in columns if column.role == role}
        if plain := {column for column in candidates if units.is_unit_of(column.rest, si_unit)}:
            for column in candidates - plain:
                column.role = ""


def _adopt(column: Column, layout: Layout, snapshot: Snapshot) -> str:
    """Puts a column to use, and gives in words how it is read. Raises ValueError if its header is unclear."""
    role = column.role
    if not role:
        return "skipped" if column.is_skipped else "not read"
    if isinstance(layout.header[column.index], Spanned) and column.holds_values:
        raise ValueError("It is merged over several columns. Give each column a header of its own.")
    if role == "uncertainty":
        return _adopt_uncertainty(column, layout)
    if role == "fraction":
        return _adopt_fraction(column, layout, snapshot)
    if role in layout.by_role and role not in PROPERTIES:
        return _REPEATED
    layout.by_role[role] = column
    if column.holds_values:
        layout.values.append(column)
    # A field of the query is in SI units if its header is just its name.
    field_unit = role in QUERY_FIELDS and column.header != role and QUERY_FIELDS[role].unit
    if si_unit := STATE_UNITS.get(role) or field_unit:
        if column.power.exponent and not column.power.certain:
            raise ValueError("Put its power of ten into the unit, as in (10^5 Pa).")
        column.unit = units.unit_of(column.rest, si_unit).times_ten(column.power.exponent)
        return f"{role.split('_')[0]}: {_conversion_in_words(column.unit, si_unit)}"
    if role in PROPERTIES:
        column.unit = _scaled_unit(column, role, layout)
        name = "kinematic viscosity, to be multiplied by the density" if role == "nu" else role
        if column.dilute:
            name += " at infinite dilution of the solute"
        return f"{name}: {_conversion_in_words(column.unit, PROPERTIES[role].unit)}"
    if role == "value" and (units.signature(column.rest) not in {"", "si"} or column.power.exponent):
        raise ValueError("Give the unit of each value in a column of its own, headed 'unit'.")
    return role.replace("_", " ")


def _conversion_in_words(unit: Unit, si_unit: str) -> str:
    steps = f" × {float(unit.factor):g}" if unit.factor != 1 else ""
    if unit.zero:
        steps += f" + {float(unit.zero):g}"
    return f"cell{steps}, in {si_unit}" if steps else f"in {si_unit}"


def _scaled_unit(column: Column, property_key: str, layout: Layout) -> Unit:
    """Gives a column's unit with its power of ten. The size of the values shows which way that is meant."""
    quantity = PROPERTIES[property_key]
    unit = units.unit_of(column.rest, quantity.unit)
    exponent = column.power.exponent
    if not exponent:
        return unit
    sample = layout.sample(column)
    literal = unit.times_ten(exponent)
    opposite = unit.times_ten(-exponent)

    def is_plausible(candidate: Unit) -> bool:
        return 2 * sum(not quantity.problem(candidate.to_si(number)) for number in sample) > len(sample)

    if not is_plausible(opposite):
        return literal
    if not is_plausible(literal):
        return opposite
    if column.power.certain:
        return literal
    number = sample[0]
    raise ValueError(
        f"Its power of ten can be read both ways: {number} may mean "
        f"{literal.to_si(number):g} or {opposite.to_si(number):g} {quantity.unit}. "
        f"Put the power into the unit, as in (1e-{abs(exponent)} {quantity.unit})."
    )


def _adopt_fraction(column: Column, layout: Layout, snapshot: Snapshot) -> str:
    """Puts a column of fractions or molalities to use, and gives in words how it is read."""
    if layout.basis not in {"", column.basis}:
        return "not read: an earlier column gives the composition"
    if owner := POSITIONS.get(column.rest):
        whose = f"component {owner}"
    else:
        try:
            liquid = snapshot.find(column.rest)
        except UnknownName:
            return f"not read: {quoted(column.rest)} is no component"
        owner = -liquid.id
        whose = liquid.name
    if owner in layout.fractions:
        return _REPEATED
    if not layout.fractions:
        layout.basis = column.basis
    layout.fractions[owner] = column
    if column.basis == "molality":
        unit = "mmol/kg" if column.power.exponent else "mol/kg"
        return f"molality of {whose} in {unit}, converted to a mass fraction"
    meaning = f"{column.basis} {'per cent' if column.percent else 'fraction'} of {whose}".strip()
    if column.percent and 0 < max(layout.sample(column), default=0) <= 1:
        meaning += ". No cell is above 1: check that they are not fractions"
    return meaning


def _adopt_uncertainty(column: Column, layout: Layout) -> str:
    """Settles the unit of a column of uncertainties, and gives in words how it is read."""
    values = next((other for other in layout.columns if other.uncertainty is column), None)
    if not values:
        return "not read: it is not the uncertainty of a value, or not its first. Head that like u(D)"
    meaning = f"uncertainty of {values.role}"
    if column.coverage != 1:
        meaning = f"expanded {meaning}, to be divided by {column.coverage}"
    if column.share == 1:
        return f"{meaning}, relative"
    if column.share == Decimal("0.01"):
        return f"{meaning}, relative in per cent"
    if column.share:
        return f"{meaning}, relative, cell × {float(column.share):g}"
    if values.role == "value" or not column.has_unit:
        return f"{meaning}, in {'the unit of its header' if units.signature(column.rest) else 'its unit'}"
    if column.power == values.power and units.signature(column.rest) == units.signature(values.rest):
        column.unit = values.unit or Unit()
    else:
        column.unit = _scaled_unit(column, values.role, layout)
    return f"{meaning}: {_conversion_in_words(column.unit, PROPERTIES[values.role].unit)}"


def _faults_of_header(layout: Layout, with_values: bool) -> Iterator[str]:
    """Yields a message for each thing that the columns lack, and for a fourth component."""
    roles = {column.role for column in layout.columns}
    if any(
        headers.names_a_fourth_component(column.header) and any(layout.cells(column.index))
        for column in layout.unread
    ):
        yield TOO_MANY_COMPONENTS
    if not roles & NAMING_ROLES:
        yield "No column names the components. Set them, or head two columns 'component 1' and 'component 2'."
    if "temperature_K" not in roles:
        yield "No column gives the temperature. Set it, or head one 'T (K)' or 'T (°C)'."
    if with_values and not layout.values:
        yield "No column holds values. Head one like 'D (m2/s)', 'S_T (1/K)' or 'viscosity (cP)'."
    names_solute = "component_1" in roles and "solute" in layout.by_role["component_1"].header.lower()
    dilute = [column for column in layout.values if column.dilute]
    if dilute and not names_solute:
        yield f"For {quoted(dilute[0].header)}, say which is dilute: head two columns 'solute' and 'solvent'."
    # A dilute limit has no composition, and a pure liquid has none either.
    if with_values:
        is_mixture = "component_2" in roles or "mixture" in roles
        needs_composition = is_mixture and not (dilute and dilute == layout.values)
    else:
        needs_composition = not names_solute or "fraction" in roles
    if needs_composition and not (layout.fractions or roles & AMOUNTS.keys()):
        yield "No column gives the composition. Add one headed 'mass fraction' or 'mole fraction'."
    for column in layout.fractions.values():
        if not column.basis and "basis" not in roles:
            yield f"Column {quoted(column.header)} has no basis. Set it, or head it like 'mass fraction'."
    if "value" in roles:
        if "property" not in roles:
            yield "A 'value' column needs a 'property' column beside it."
        # The API's own field names promise SI units.
        if "unit" not in roles and not {"temperature_K", "T_K"} & set(layout.header):
            yield "The values have no unit. Add a column headed 'unit'."

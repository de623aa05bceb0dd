"""Tables with invented values, and what the importer makes of them."""

import io

import openpyxl

from mixtures.errors import InputError
from mixtures.importing import fluids, service
from mixtures.importing.reading import Options

# The columns before those of the values, and a row's cells for them.
STATE_HEADER = "component 1;component 2;T (K);mass fraction"
STATE_CELLS = "C12;C6;298.15;0.5"
# A worksheet with a gap in its pressures.
WORKSHEET_ROWS = [
    ["component 1", "component 2", "T (K)", "p (MPa)", "wt %", "D (1e-9 m2/s)"],
    ["dodecane", "hexane", 298.15, 10, 0.25, 2.2],
    ["dodecane", "hexane", 298.15, None, 0.5, 1.9],
]


def read(content, **options):
    """Gives the importer's reading of a text or of a file's bytes."""
    return service.read(content.encode() if isinstance(content, str) else content, Options(**options))


def read_one_row(header, cells):
    """Gives the reading of a table with one state, and these further columns."""
    return read(f"{STATE_HEADER};{header}\n{STATE_CELLS};{cells}\n")


def rows(content):
    """Gives the rows as the preview shows them, of a table that must have no problem."""
    reading = read(content)
    assert not reading.problems
    return list(service.as_understood(reading.rows))


def refusal(content, **options):
    """Gives all the messages with which a file is refused, or "" if it is not."""
    try:
        return " ".join(map(str, read(content, **options).problems))
    except InputError as error:
        return " ".join(error.messages)


def read_composition(text):
    return fluids.read(text.encode(), 100)


def saved(book):
    """Gives the bytes of a workbook of openpyxl, xlwt or odfdo."""
    book.save(file := io.BytesIO())
    return file.getvalue()


def as_xlsx(table, percent_column=None):
    """Gives the bytes of a workbook with these rows of text. What starts with a digit becomes a number."""
    book = openpyxl.Workbook()
    for row in table:
        book.active.append([float(cell) if cell[:1].isdigit() else cell for cell in row])
    for cell in book.active[percent_column] if percent_column else ():
        cell.number_format = "0%"
    return saved(book)

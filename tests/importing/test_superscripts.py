"""A superscript in a workbook's cell never becomes a digit. All values are invented."""

import io
import zipfile

import odfdo
import openpyxl
import pytest
import xlwt

from mixtures.errors import InputError
from mixtures.importing import fluids, service
from mixtures.importing.reading import Options
from tests.support.papers import FOLDER

pytestmark = pytest.mark.django_db
HEADER = ["component 1", "component 2", "T (K)", "mass fraction", "D (m2/s)"]
STATE = ["dodecane", "hexane", 298.15, 0.5]


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def read(content):
    return service.read(content, Options())


def refusal(content):
    return " ".join(map(str, read(content).problems))


def xlsx_in_unicode(base, power):
    book = openpyxl.Workbook()
    book.active.append(HEADER)
    book.active.append([*STATE, base + power.translate(str.maketrans("-379", "⁻³⁷⁹"))])
    return saved(book)


def xlsx_with_shared_strings(base, power):
    """Gives a workbook as Excel saves it, with the text in a part of its own."""
    namespace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    runs = f'<r><t>{base}</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>{power}</t></r>'
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    part = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(xlsx_in_unicode("x", ""))) as old, zipfile.ZipFile(file, "w") as new:
        new.writestr("xl/sharedStrings.xml", f'<sst xmlns="{namespace}"><si>{runs}</si></sst>')
        for name in set(old.namelist()) - {"xl/sharedStrings.xml"}:
            text = old.read(name).decode().replace('t="inlineStr"><is><t>x</t></is>', 't="s"><v>0</v>')
            new.writestr(name, text.replace("</Types>", part))
    return file.getvalue()


def xls(base, power):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for row, cells in enumerate([HEADER, STATE]):
        for column, value in enumerate(cells):
            sheet.write(row, column, value)
    sheet.write_rich_text(1, 4, [base, (power, xlwt.easyfont("escapement superscript"))])
    return saved(book)


def ods(base, power):
    """Gives a workbook whose value has a span in a raised style."""
    book = odfdo.Document("spreadsheet")
    style = odfdo.Style("text", name="T1")
    style.set_properties({"style:text-position": "super 58%"})
    book.insert_style(style, automatic=True)
    paragraph = odfdo.Paragraph(base)
    paragraph.append(odfdo.Span(power, style="T1"))
    cell = odfdo.Cell()
    cell.append(paragraph)
    table = odfdo.Table("Sheet")
    table.set_values([HEADER, STATE])
    table.set_cell("E2", cell)
    book.body.clear()
    book.body.append(table)
    return saved(book)


FORMATS = [xlsx_in_unicode, xlsx_with_shared_strings, xls, ods]


def test_a_footnote_in_a_cell_s_own_text_is_refused_with_the_cell_s_name():
    assert "Cell E2 has a superscript" in refusal((FOLDER / "footnote.xlsx").read_bytes())


@pytest.mark.parametrize("make", FORMATS)
@pytest.mark.parametrize(("base", "power"), [("2.1", "3"), ("10", "7")])
def test_a_raised_digit_is_refused_with_the_cell_s_name(make, base, power):
    assert "Cell E2 has a superscript" in refusal(make(base, power))


@pytest.mark.parametrize("make", FORMATS)
def test_a_raised_power_of_ten_after_a_factor_is_read(make):
    assert [row.value for row in read(make("2.1×10", "-9")).rows] == [2.1e-9]


def test_a_composition_s_first_row_is_no_header_for_having_a_footnote():
    with pytest.raises(InputError, match=r"Row 1: '0\.5³' is not a number"):
        fluids.read("hexane\t0.5³\ndecane\t99.5".encode(), 100)

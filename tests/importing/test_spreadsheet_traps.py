"""What a spreadsheet can hide, and what people write that is not a plain number. All values are invented."""

import io
import re
import zipfile

import odfdo
import openpyxl
import pytest
import xlwt

from mixtures.importing.report import Report
from mixtures.importing.sheet import is_comment, with_units
from tests.support.tables import (
    WORKSHEET_ROWS,
    read,
    saved,
)

pytestmark = pytest.mark.django_db


def workbook():
    book = openpyxl.Workbook()
    for row in WORKSHEET_ROWS:
        book.active.append(row)
    book.active["E2"].number_format = book.active["E3"].number_format = "0%"
    return book, book.active


def xlsx():
    """Gives an XLSX file with a merged cell, cells in per cent, and a hidden row and column."""
    book, sheet = workbook()
    sheet.merge_cells("D2:D3")
    sheet.row_dimensions[3].hidden = sheet.column_dimensions["C"].hidden = True
    return saved(book)


def xls():
    """Gives an XLS file with a merged cell, cells in per cent, and a hidden row and column."""
    sheet = (book := xlwt.Workbook()).add_sheet("Sheet")
    for i, row in enumerate(WORKSHEET_ROWS):
        for j, value in enumerate(row):
            if j != 3 or not i:
                sheet.write(i, j, value, xlwt.easyxf(num_format_str="0%" if j == 4 else "General"))
    sheet.write_merge(1, 2, 3, 3, 10)
    sheet.row(2).hidden = sheet.col(2).hidden = True
    return saved(book)


def ods():
    """Gives an ODS file with a merged cell, cells in per cent, and a hidden row and column."""
    table = odfdo.Table("Sheet")
    table.set_values(WORKSHEET_ROWS)
    for place, share in (("E2", 0.25), ("E3", 0.5)):
        cell = odfdo.Cell(share)
        cell.set_attribute("office:value-type", "percentage")
        table.set_cell(place, cell)
    table.set_span("D2:D3")
    table.get_elements("table:table-row")[2].set_attribute("table:visibility", "collapse")
    column = odfdo.Column()
    column.set_attribute("table:visibility", "collapse")
    table.set_column(2, column)
    book = odfdo.Document("spreadsheet")
    book.body.clear()
    book.body.append(table)
    return saved(book)


@pytest.mark.parametrize("make", [xlsx, xls, ods])
def test_merged_hidden_and_per_cent_cells_are_read_in_each_format_of_workbook(make):
    reading = read(make())
    assert [(row.pressure_Pa, row.fraction_1, row.value) for row in reading.rows] == [
        (1e7, 0.25, 2.2e-9),
        (1e7, 0.5, 1.9e-9),
    ]
    assert [note.rpartition(": ")[2] for note in reading.notes if "hidden" in note] == ["3.", "C."]


def test_a_formula_without_a_result_is_refused_only_in_a_column_that_is_read():
    book, sheet = workbook()
    sheet["G1"] = "scratch"
    sheet["G2"] = "=1+1"
    sheet["D3"] = "=D2"
    (problem,) = read(saved(book)).problems
    assert "Cell D3 is a formula" in problem.message
    assert "save it again" in problem.message


def with_stored_results(results, settings):
    """Gives a workbook whose two compositions are formulas, saved as XlsxWriter would."""
    book, sheet = workbook()
    sheet["E2"] = "=1-1"
    sheet["E3"] = "=1/2"
    with zipfile.ZipFile(io.BytesIO(saved(book))) as old, zipfile.ZipFile(file := io.BytesIO(), "w") as new:
        for name in old.namelist():
            text = re.sub("<calcPr[^>]*>", f"<calcPr {settings}/>", old.read(name).decode())
            new.writestr(name, re.sub("<v ?/>|<v></v>", lambda _: f"<v>{results.pop(0)}</v>", text))
    return file.getvalue()


@pytest.mark.parametrize("settings", ['fullCalcOnLoad="1"', 'calcMode="manual" calcOnSave="0"'])
def test_zeros_that_stand_in_for_results_are_refused(settings):
    problems = read(with_stored_results([0, 0], settings)).problems
    assert len(problems) == 2
    assert "Cell E2 is a formula" in problems[0].message


@pytest.mark.parametrize(("results", "settings"), [([0, 0], 'calcId="1"'), ([0, 0.5], 'fullCalcOnLoad="1"')])
def test_a_calculated_zero_is_read(results, settings):
    assert [row.fraction_1 for row in read(with_stored_results(results[:], settings)).rows] == results


def test_a_value_s_header_cannot_be_merged():
    book, sheet = workbook()
    sheet["G2"] = 0.1
    sheet.merge_cells("F1:G1")
    assert "merged" in read(saved(book)).problems[0].message


def test_formatted_empty_rows_do_not_count_against_the_limit_on_rows(monkeypatch):
    for module in ("workbooks", "sheet"):
        monkeypatch.setattr(f"mixtures.importing.{module}.MOST_ROWS", 10)
    book, sheet = workbook()
    for number in range(4, 200):
        sheet.cell(number, 1).number_format = "0.00"
    assert len(read(saved(book)).rows) == 2


@pytest.mark.parametrize(
    ("header", "cells", "field", "expected"),
    [
        ("x1,u(D),D (1e-9 m2/s)", "0.5,0.1,2", "uncertainty", 1e-10),
        *(
            ("x1,viscosity (cP),Error (cP)", f"0.5,0.8,{blank}", "uncertainty", None)
            for blank in ("NG", "n/a", "-")
        ),
        ("D_inf / m^2 s^-1", "2.5e-9", "fraction_1", 0),
        ("x1,D∞ (cm2/s)", "0.5,2.5e-5", "fraction_1", 0),
        ("molality (mol/kg),density (kg/m3)", "1,840", "fraction_1", 86.18 / 1086.18),
        ("m / mmol kg-1,density (kg/m3)", "1000,840", "fraction_1", 86.18 / 1086.18),
    ],
)
def test_dilute_limits_molalities_and_unstated_uncertainties_are_understood(header, cells, field, expected):
    reading = read(f"solute,solvent,T / K,{header}\nhexane,toluene,299,{cells}")
    assert not reading.problems
    assert getattr(reading.rows[0], field) == (expected and pytest.approx(expected, rel=1e-4, abs=0))


def test_a_table_of_dilute_limits_must_name_the_solute():
    assert (
        "which is dilute"
        in read("component 1,component 2,T (K),D_inf (m2/s)\nhexane,toluene,299,2e-9").problems[0].message
    )


@pytest.mark.parametrize("error", ["#DIV/0!", "#NAME?", "#WERT!"])
def test_a_spreadsheet_s_error_is_neither_a_comment_nor_a_unit(error):
    assert "row 2" in str(read(f"T (K),mixture,x1,D (m2/s)\n{error},hexane + toluene,0.5,2e-9").problems[0])
    assert not is_comment([error])
    assert with_units(["t", "w"], [(2, [error, "-"])])[1]


def test_a_row_of_units_may_follow_a_comment():
    (row,) = read("mixture,T,x1,D\n# run 1\n,°C,-,cm2/s\nhexane + toluene,25,0.5,2e-5").rows
    assert (row.temperature_K, row.value) == (298.15, 2e-9)


def test_a_density_or_viscosity_of_the_wrong_liquid_is_flagged():
    text = (
        "mixture,x1,T (K),density (kg/m3),viscosity (cP)\n2-octanol + toluene,1,298.15,1283,1.0\nethanol "
        "+ water,0.25,298.15,917,2.35"
    )
    assert [(row["place"], row["property"]) for row in Report.from_reading(read(text)).far_off] == [
        ("row 2", "mu"),
        ("row 2", "rho"),
    ]

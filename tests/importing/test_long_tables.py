"""Tables with a row for each state, as people save them. All values here are invented."""

import csv
import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mixtures.errors import InputError
from tests.support.papers import FOLDER
from tests.support.tables import (
    STATE_HEADER,
    as_xlsx,
    read,
    read_one_row,
    refusal,
    rows,
)
from tests.support.thermoml import papers

pytestmark = pytest.mark.django_db
CLEAN = (FOLDER / "clean.csv").read_text()


def test_a_clean_table_gives_a_measurement_in_si_units_for_each_value():
    first = read(CLEAN).rows[:2]
    assert [(row.property, row.value, row.fraction_1, row.basis) for row in first] == [
        ("D", 2.46e-9, 0.25, "mass"),
        ("D_T", 8.92e-12, 0.25, "mass"),
    ]


@pytest.mark.parametrize(
    "content",
    [
        (FOLDER / "spreadsheet_export.csv").read_bytes(),
        (FOLDER / "spreadsheet_export.csv").read_text("utf-8-sig").encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace(",", "\t").replace(".", ",").replace("\n", "\r"),
        "sep=|\n" + CLEAN.replace(",", "|"),
        "# spring series\n\n" + CLEAN + "\nMeasured in May\n",
        CLEAN + CLEAN.partition("\n")[0],
        CLEAN.replace("T (K)", "T (°C)").replace("298.15", "25").replace("303.15", "30").encode("cp1252"),
        as_xlsx(csv.reader(io.StringIO(CLEAN))),
        as_xlsx(csv.reader(io.StringIO(CLEAN.replace("mass fraction", "wt %"))), "D"),
    ],
    ids=range(10),
)
def test_a_table_gives_equal_rows_however_the_file_was_saved(content):
    assert rows(content) == rows(CLEAN)


@pytest.mark.parametrize(
    ("header", "cell", "key", "value"),
    [
        ("D (cm²/s)", "2.46e-5", "D", 2.46e-9),
        ("10^9 D / m2 s-1", "2.46", "D", 2.46e-9),
        ("D x 10^-9 (m2/s)", "2.46", "D", 2.46e-9),
        ("D (10^9 m2/s)", "2.46", "D", 2.46e-9),
        ("DIFFUSION COEFFICIENT, D [M2/S]", "2.46×10⁻⁹", "D", 2.46e-9),
        ("D_m2_s", "2.46E-09", "D", 2.46e-9),
        ("DT / 10-12 m2/sK", "−8.9", "D_T", -8.9e-12),
        ("Soret coefficient ×1000 (1/K)", "3.5", "S_T", 3.5e-3),
        ("S_T (10⁻³ K⁻¹)", "3.5", "S_T", 3.5e-3),
        ("viscosity (cP)", "0.56", "mu", 5.6e-4),
        ("η / mPa·s", "0.56", "mu", 5.6e-4),
        ("ρ (g/cm³)", "0.6988", "rho", 698.8),
        ("density (kg/m3)", "1 012.5", "rho", 1012.5),
    ],
)
def test_a_value_is_converted_by_the_unit_and_the_power_of_ten_in_its_header(header, cell, key, value):
    reading = read_one_row(header, cell)
    assert not reading.problems
    assert [(row.property, row.value) for row in reading.rows] == [(key, value)]


@pytest.mark.parametrize(
    ("header", "cell", "basis", "fraction"),
    [
        ("wt%", "25", "mass", 0.25),
        ("x1", "0.25", "mole", 0.25),
        ("mol %", "25", "mole", 0.25),
        ("Mass fraction of component 2", "0.25", "mass", 0.75),
        ("w(hexane)", "0.25", "mass", 0.75),
        ("mole fraction of nC12", "25%", "mole", 0.25),
    ],
)
def test_a_fraction_s_header_gives_its_basis_and_its_component(header, cell, basis, fraction):
    (row,) = read(f"component 1;component 2;T (K);{header};D (m2/s)\nC12;C6;298.15;{cell};2e-9").rows
    assert (row.basis, row.fraction_1) == (basis, fraction)


@pytest.mark.parametrize(
    ("header", "cells"),
    [("", "2.0 ± 0.1"), (";u(D)", "2.0;0.1"), (";error (%)", "2.0;5"), (";± (cm2/s)", "2.0;1e-6")],
)
def test_an_uncertainty_is_read_from_the_value_s_cell_or_from_the_next_column(header, cells):
    assert read_one_row(f"D (1e-9 m2/s){header}", cells).rows[0].uncertainty == 1e-10


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (f"{STATE_HEADER};D\nC12;C6;298.15;0.5;2e-9", "no unit"),
        (f"{STATE_HEADER};D (furlongs)\nC12;C6;298.15;0.5;2e-9", "not understood"),
        (f"{STATE_HEADER};viscosity × 10² (mPa s)\nC12;C6;298.15;0.5;55.8", "both ways"),
        (
            f"{STATE_HEADER};D_T (1e-12 m2/(s K))\n"
            "C12;C6;298.15;0.5;7e-14\nC12;C6;298.15;0.6;7\nC12;C6;298.15;0.7;7",
            "too small",
        ),
        (f"{STATE_HEADER};property;value\nC12;C6;298.15;0.5;mu;0.56", "no unit"),
        (CLEAN.replace("mass fraction", "fraction"), "no basis"),
        (CLEAN.replace("T (K)", "T"), "no unit"),
        (CLEAN.replace("298.15", "25"), "Celsius"),
        (CLEAN.replace("0.25", "25"), "per cent"),
        (CLEAN.replace("2.46", "2,46"), "unquoted comma"),
        (CLEAN.replace("2.46", '"2.46'), "quotation mark"),
        ('component 1,T (K),p (kPa),density (g/L)\nC6,298,"101,325",655', "thousands"),
        ("just some words", "No header"),
        (b"PK\x03\x04 not a workbook", "XLSX"),
    ],
    ids=lambda value: value if len(value) < 18 else "",
)
def test_an_ambiguous_or_wrong_table_is_refused_with_the_cause(content, cause):
    assert cause in refusal(content)


def test_every_bad_row_is_listed_at_once():
    problems = read(CLEAN.replace("2.46", "x").replace("hexadecane", "hexadecan").replace("0.60", "6")).problems
    assert [problem.place for problem in problems] == ["row 2", "row 4", "row 5"]


def zip_bomb():
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 101 * 2**20)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"x" * (20 * 2**20 + 1), "20 MB"),
        (lambda: f"{STATE_HEADER};D (m2/s)\n" + "C12;C6;298;0.5;2e-9\n" * 100_001, "100,000 rows"),
        (zip_bomb, "unpacks"),
        (lambda: '<!DOCTYPE a [<!ENTITY b "bb">]><DataReport>&b;</DataReport>', "entities"),
    ],
)
def test_a_file_past_a_limit_is_refused_with_that_limit(make, cause):
    with pytest.raises(InputError, match=cause):
        read(make())


@st.composite
def damaged(draw, original):
    """Gives the file with up to four short pieces replaced."""
    content = bytearray(original)
    pieces = st.one_of(
        st.binary(max_size=3),
        st.text(max_size=3).map(str.encode),
        st.sampled_from([b"1e999", b"-", b'"', b"%", b"10^99", b";", b",", b"\n", b"nan"]),
    )
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(content)))
        content[start : start + draw(st.integers(0, 8))] = draw(pieces)
    return bytes(content)


SAMPLES = [(FOLDER / name).read_bytes() for name in ("clean.csv", "spreadsheet_export.csv")] + [
    content for _, content in papers(1)
]


SAMPLES.append(
    "ethanol + water: viscosity (cP) by wt % of water\nT (°C),20 %,±,w = 40\n20,1.7,0.1,2.9".encode()
)


@settings(max_examples=400)
@given(st.one_of(st.binary(), *map(damaged, [*SAMPLES, as_xlsx(csv.reader(io.StringIO(CLEAN)))])))
def test_a_damaged_file_gives_sound_rows_or_a_message(content):
    try:
        reading = read(content)
    except InputError as error:
        assert error.messages
    else:
        assert all(150 <= row.temperature_K <= 800 for row in reading.rows)
        assert all(0 <= row.fraction_1 <= 1 for row in reading.rows)

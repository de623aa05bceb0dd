"""Tables with a column for each composition or temperature. All values are invented."""

import openpyxl
import pytest

from tests.support.tables import (
    WORKSHEET_ROWS,
    as_xlsx,
    read,
    refusal,
    rows,
    saved,
)

pytestmark = pytest.mark.django_db
LONG = "component 1,component 2,T (°C),wt %,viscosity (cP)\n" + "".join(
    f"ethylene glycol,water,{state}\n" for state in ("20,20,1.6", "20,40,2.8", "40,20,1.2", "40,40,1.8")
)
TITLE = "ethylene glycol + water: viscosity (cP) by wt % of glycol"
BY_SHARE = "\n20,1.6,2.8\n40,1.2,1.8\n"
BY_TEMPERATURE = "\n20,1.6,1.2\n40,2.8,1.8\n"
TABLE = "\nT (°C),20 %,40 %" + BY_SHARE


def in_any_order(content):
    return sorted(rows(content), key=str)


@pytest.mark.parametrize(
    "title",
    [
        TITLE,
        f"# {TITLE}",
        "Table 3. Viscosities of ethylene glycol (1) + water (2) mixtures, in mPa·s, by mass per cent",
        "Dynamic viscosity η / mPa s of aqueous ethylene glycol solutions (% by weight)",
        "Viscosity of ethylene glycol-water mixtures (cP)\nglycol content (wt%)",
        "mixture,ethylene glycol + water\nproperty,viscosity\nunit,cP\nbasis,mass fraction",
        "viscosity (10⁻³ Pa s) of (ethylene glycol + water) from 20 to 40 wt % ethylene glycol, ± 1 %",
        "10^3 η / Pa s for ethylene glycol in water; wt %",
        "1,2-ethanediol + water, viscosity in cP, wt % of ethylene glycol",
    ],
)
def test_each_wording_of_a_wide_table_s_title_gives_the_rows_of_the_long_table(title):
    assert in_any_order(title + TABLE) == in_any_order(LONG)


@pytest.mark.parametrize(
    "content",
    [
        f"{TITLE}\nT (°C),20,40{BY_SHARE}",
        f"{TITLE}\n40 %,20 %,T (°C)\n2.8,1.6,20\n1.8,1.2,40",
        f"{TITLE}\nphase,T (°C),20 %,40 %\nliquid,20,1.6,2.8\nliquid,40,1.2,1.8",
        f"{TITLE}\nT,20 %,40 %\n°C,cP,cP{BY_SHARE}Measured in May",
        f"{TITLE}\nwt %,20 °C,40 °C{BY_TEMPERATURE}",
        f"{TITLE}\n% glycol,T = 293.15 K,T = 313.15 K{BY_TEMPERATURE}",
        f"{TITLE}\nwt %,T/K = 293.15,T/K = 313.15{BY_TEMPERATURE}",
        *(
            f"ethylene glycol + water: viscosity (cP)\n{table}"
            for table in (
                f"T (°C),w1 = 0.2,w1 = 0.4{BY_SHARE}",
                f"T (°C),80 wt% water,60 wt% water{BY_SHARE}",
                f"T (°C) \\ wt % glycol,20,40{BY_SHARE}",
                f"T (°C),mass fraction of water\n,0.8,0.6{BY_SHARE}",
                f",temperature (°C)\nwt % glycol,20,40{BY_TEMPERATURE}",
            )
        ),
        f"ethylene glycol + water\nwt %,viscosity at 293.15 K (cP),viscosity_cP_313.15K{BY_TEMPERATURE}",
        "mixture,property,unit,wt %,20 °C,40 °C\n"
        "ethylene glycol + water,viscosity,cP,20,1.6,1.2\nethylene glycol + water,viscosity,cP,40,2.8,1.8",
        "viscosity (cP)\ncomponent 1,component 2,T (°C),20 wt %,40 wt %\n"
        "ethylene glycol,water,20,1.6,2.8\nethylene glycol,water,40,1.2,1.8",
        (TITLE + TABLE).replace(",", ";").replace(".", ","),
        as_xlsx([[TITLE], ["T (°C)", "20", "40"], ["20", "1.6", "2.8"], ["40", "1.2", "1.8"]]),
    ],
    ids=range(17),
)
def test_each_layout_of_a_wide_table_gives_the_rows_of_the_long_table(content):
    assert in_any_order(content) == in_any_order(LONG)


def test_the_preview_says_what_the_title_was_taken_for():
    reading = read("water + propylene glycol: viscosity (cP) at 10 MPa by wt % of glycol" + TABLE)
    assert reading.rows[0].fraction_1 == 0.8
    assert reading.rows[0].pressure_Pa == 1e7
    assert "mass % of component 2" in reading.notes[0]
    assert "pressure (MPa): 10" in reading.notes[0]


def test_the_preview_names_the_unread_words_of_a_title():
    assert "Not read in its title: 'second series'" in read(f"{TITLE}; second series{TABLE}").notes[0]


def test_an_untitled_summary_does_not_stop_a_workbook_s_other_sheets():
    book = openpyxl.Workbook()
    summary = book.create_sheet("Summary")
    for sheet, table in ((book.active, WORKSHEET_ROWS), (summary, [["T (K)", 25, 50], [298.15, 2.2, 1.9]])):
        for row in table:
            sheet.append(row)
    reading = read(saved(book))
    assert len(reading.rows) == 2
    assert "Summary, row 1 cannot be read" in reading.notes[0]


@pytest.mark.parametrize("header", ["\nT (°C),20 %,40 %", ""])
def test_a_second_table_keeps_its_own_title(header):
    second = "ethanol + water: density (g/cm3) by wt %"
    assert rows(f"{TITLE}{TABLE}\n{second}{header}\n20,0.97,0.93")[4:] == rows(
        f"{second}\nT (°C),20 %,40 %\n20,0.97,0.93"
    )


@pytest.mark.parametrize(
    ("wide", "long"),
    [
        (
            "D at infinite dilution (1e-9 m2/s)\nsolute,solvent,25 °C,±,40 °C,±\nhexane,toluene,2.5,0.1,-,",
            "solute,solvent,T (°C),D_inf (1e-9 m2/s),±\nhexane,toluene,25,2.5,0.1",
        ),
        (
            "Soret coefficient (10^-3 1/K) at 25 °C\nmixture,x1 = 0.2,x1 = 0.4\ntoluene + hexane,3,",
            "mixture,T (°C),x1,S_T (1/K)\ntoluene + hexane,25,0.2,0.003",
        ),
        (
            "toluene + hexane: D_T (1e-12 m2/(s K))\nT (°C),x1 = 0.2,x1 = 0.4\n25,9,",
            "mixture,T (°C),x1,D_T (m2/(s K))\ntoluene + hexane,25,0.2,9e-12",
        ),
        (
            "fluid,ν (cSt) at 20 °C,density (g/cm3) at 20 °C\ntoluene,0.67,0.87",
            "fluid,T (°C),ν (cSt),density (g/cm3)\ntoluene,20,0.67,0.87",
        ),
        (
            "Density (kg/m3) of toluene\nT (K),1 MPa,10 MPa\n300,,868",
            "fluid,T (K),p (MPa),density (kg/m3)\ntoluene,300,10,868",
        ),
    ],
    ids=["dilute", "mixtures in rows", "thermodiffusion", "two properties", "pressures"],
)
def test_a_wide_table_may_hold_several_mixtures_properties_or_pressures(wide, long):
    assert rows(long)
    assert rows(wide) == rows(long)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("viscosity (cP) by wt %" + TABLE, "Name one mixture"),
        ("ethanol + water, by wt %" + TABLE, "no property"),
        ("ethanol + water: viscosity by wt %" + TABLE, "no unit"),
        ("ethanol + water: viscosity (cP)" + TABLE, "one basis"),
        ("ethanol + water: viscosity (cP) by wt % and mol %" + TABLE, "one basis"),
        ("ethanol + water: density and viscosity (cP) by wt %" + TABLE, "several properties"),
        ("ethanol + water: excess viscosity (cP) by wt %" + TABLE, "excess"),
        ("ethylene glycol + propylene glycol: viscosity (cP) by wt % of glycol" + TABLE, "unclear which"),
        (f"{TITLE}, with 5 % NaCl{TABLE}", "unclear which"),
        ("nonsense glycol + water: viscosity (cP) by wt %" + TABLE, "nonsense glycol"),
        (f"{TITLE}\nwt %,20,40{BY_TEMPERATURE}", "no unit"),
        (f"{TITLE}\nT (°C),20 %,20 %{BY_SHARE}", "Two columns"),
        (f"{TITLE}\nwt %,20 °C,40 °C,density (g/cm3)\n20,1.6,1.2,1.02", "at which temperature"),
        (f"{TITLE}{TABLE}60,0,8,1,1", "unquoted comma"),
        (f"{TITLE}\nT (°C),20 %,40 %\n,1.6,2.8\n40,1.2,1.8", "empty"),
        (f"{TITLE}, CO2 loading 0.4{TABLE}", "loading"),
        ("ethanol + water: D (1e-12 m2/(s K)) by wt %" + TABLE, "no unit"),
        (f"{TITLE}\nT (°C),20 %,40 %\n-,%,%{BY_SHARE}", "nor its unit"),
        (f"{TITLE}{TABLE}60,x,y", "not a number"),
    ],
    ids=lambda value: value if len(value) < 22 else "",
)
def test_an_ambiguous_wide_table_is_refused_with_the_cause(content, cause):
    assert cause in refusal(content)

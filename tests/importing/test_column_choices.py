"""The user says what each column is. The values here are invented."""

import io
import json
import shlex

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from mixtures.errors import InputError
from mixtures.models import Import, Measurement
from tests.support.tables import (
    read,
    refusal,
)

pytestmark = pytest.mark.django_db
ONE_LIQUID = "Temperature,Density,Zaehigkeit,pH\nC,g/cm^3,Pa*s,\n# a remark\n15,0.734,0.98,7\n35,0.718,0.74,8\n"
PAIR = "component 1,component 2,T (C),mass fraction,density (g/cm3),{}\nethanol,water,25,0.3,0.95,{}\n"


def stored():
    return list(Measurement.objects.filter(bundled=False).order_by("pk").values_list("property", "value"))


@pytest.mark.parametrize("header", ["LiPF6_molality", "NaCl", "salt", "glycerol (wt %)", "conc. of SDS (g/L)"])
def test_the_amount_of_a_further_substance_must_be_settled(header):
    assert read(PAIR.format(header, 1.5)).problems
    assert not refusal(PAIR.format(header, 1.5), columns={header: "skip"})


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("NaCl (mol/kg)", 0),
        ("mole fraction", 0.14),
        ("ethanol conc. (g/L)", 285),
        ("c (mol/L)", 6),
        ("purity %", 99),
    ],
)
def test_an_amount_that_is_zero_or_repeats_the_composition_needs_no_choice(header, cell):
    assert not refusal(PAIR.format(header, cell))


def test_a_qualified_temperature_yields_to_the_plain_one():
    text = (
        "Solute,Solvent,Mass_fraction,T_freeze (°C),T (°C),Viscosity_dynamic (cP)\nethanol,water,0.1,-4,20,1.5"
    )
    assert [(row.temperature_K, row.value) for row in read(text).rows] == [(293.15, 0.0015)]


def test_headers_may_number_their_components_with_a_hash():
    text = (
        "Component#1,Component#2,X#2 (molar fraction),T/K,visc/cP,Reference (DOI)\nhexane,decane,0.25,300,0.4,A"
    )
    assert [(row.fraction_1, row.basis, row.source) for row in read(text).rows] == [(0.75, "mole", "A")]


def test_a_column_for_each_liquid_needs_the_basis_and_the_temperature():
    text = "hexane,decane,toluene,viscosity / mPas\n50,30,20,0.45\n"
    assert "basis" in refusal(text)
    assert "temperature" in refusal(text)
    (row,) = read(text, set={"basis": "mole", "T (K)": "300"}).rows
    assert (row.fraction_1, row.fraction_2, row.basis, row.temperature_K) == (0.5, 0.3, "mole", 300)


def test_a_table_of_four_components_is_refused_for_having_more_than_three():
    header = "component 1,component 2,component 3,component 4,T (C),x1,x2,x3,x4,viscosity (cP)"
    assert "at most three" in refusal(f"{header}\nhexane,decane,toluene,benzene,20,0.3,0.3,0.2,0.2,0.5")
    with pytest.raises(InputError, match="at most three"):
        read("hexane,decane,toluene,benzene,viscosity (cP)\n0.3,0.3,0.2,0.2,0.5")


def test_a_table_without_a_header_goes_by_the_places_of_its_columns():
    chosen = {
        "columns": {"column 1": "T (°C)", "column 2": "density (kg/m3)"},
        "set": {"component 1": "decane"},
    }
    assert [row.value for row in read("15,734\n35,718\n", **chosen).rows] == [734, 718]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--column", "Visc=skip"], "No column is headed 'Visc'. They are: Temperature"),
        (["--column", "pH=acidity"], "'acidity' is not understood"),
        (["--set", "T (K)=300"], "gives it too"),
        (["--set", "decane"], "needs an ="),
    ],
)
def test_a_choice_that_fits_nothing_is_refused(tmp_path, flags, cause):
    (file := tmp_path / "a.csv").write_text(ONE_LIQUID)
    with pytest.raises(CommandError, match=cause):
        call_command("import_measurements", file, *flags)


def test_choices_made_in_the_api_are_offered_by_the_page_for_equal_headers(admin_client, tmp_path):
    chosen = {"columns": {"Zaehigkeit": "viscosity (mPa s)", "pH": "skip"}, "set": {"component 1": "decane"}}
    assert (
        admin_client.post("/api/v1/imports/", {"text": ONE_LIQUID} | chosen, "application/json").status_code
        == 201
    )
    assert stored() == [("mu", 0.00098), ("rho", 734), ("mu", 0.00074), ("rho", 718)]
    assert Import.objects.get().options["set"] == chosen["set"]
    warmer = ONE_LIQUID.replace("15,", "16,").replace("35,", "36,")
    offer = admin_client.post("/import/", {"file": SimpleUploadedFile("b.csv", warmer.encode())}).context
    shown = offer["chooser"]
    assert offer["offered_by"]
    assert "held" not in offer
    assert shown["lacking"][0]["value"] == "decane"
    form = {
        f"{key}_{n}": column[key] for n, column in enumerate(shown["columns"]) for key in ("meaning", "unit")
    }
    form |= {"set_0": "decane", "headers": shown["stamp"], "kept": shown["kept"], "kept_name": "b.csv"}
    flags = shlex.split(admin_client.post("/import/", form).context["command"].partition("b.csv")[2])
    (file := tmp_path / "b.csv").write_text(warmer)
    call_command("import_measurements", file, *flags, stdout=io.StringIO(), stderr=io.StringIO())
    assert stored()[4:] == stored()[:4]
    assert len(flags) == 6


def test_a_sheet_of_states_takes_choices_of_columns_and_constants(client):
    chosen = {
        "columns": {"a": "component 1", "Anteil": "mass fraction"},
        "set": {"solvent": "hexane", "T (K)": 300},
    }
    form = {name: json.dumps(choice) for name, choice in chosen.items()}
    answer = client.post(
        "/api/v1/sheet/?format=csv", form | {"file": SimpleUploadedFile("s.csv", b"a,Anteil\ndecane,0.5")}
    )
    assert b"mezquia2012" in b"".join(answer.streaming_content)

"""Which rows of a composition are its header, its substances and its total. All values are invented."""

import pytest

from mixtures.errors import InputError
from tests.support.papers import FOLDER
from tests.support.tables import (
    read_composition,
)

ROWS = "hexane\t60\ndecane\t40"


@pytest.mark.django_db
def test_undetected_substances_under_the_header_leave_its_basis_in_force(client):
    query = {"composition": (FOLDER / "undetected_first.txt").read_text(), "basis": "mass", "pressure_bar": 300}
    page = client.get("/multicomponent/", query)
    assert page.context["mole_fractions"] == pytest.approx([0.4, 0.15, 0.45])
    assert "not detected, and are left out: &#x27;H2&#x27;, &#x27;H2S&#x27;" in page.text


@pytest.mark.django_db
@pytest.mark.parametrize("row", ["toluene\ttrace", "toluene"])
def test_a_substance_without_a_number_is_not_taken_for_the_header(client, row):
    page = client.get("/multicomponent/", {"composition": f"name\tmol %\n{row}\n{ROWS}"})
    assert "needs a number" in str(page.context["errors"])


@pytest.mark.parametrize("separator", ["\t", ",", " "])
@pytest.mark.parametrize(
    ("header", "basis"),
    [
        ("Constant mass expansion", ""),
        ("Oil A, constant volume depletion", ""),
        ("Mass balance", ""),
        ("Oil with 60 wt % hexane", ""),
        ("Molecule\tamount", ""),
        ("Molecule\twt %", "mass"),
        ("Constant mass expansion\nComponent\tmole", "mole"),
        ("Composition in mol %", "mole"),
    ],
)
def test_only_the_heading_of_the_amounts_sets_the_basis(separator, header, basis):
    assert read_composition(f"{header}\n{ROWS}".replace("\t", separator)).basis == basis


@pytest.mark.parametrize("amounts", [(5, 95), (50, 50), (99, 1)])
def test_a_sum_of_isomers_is_a_component(amounts):
    text = "Sum of xylenes\t{}\nhexane\t{}\nTotal\t100".format(*amounts)
    assert read_composition(text).names == ["Sum of xylenes", "hexane"]


def test_undetected_substances_may_lead_a_list_whose_amounts_come_first():
    composition = read_composition("mol %\tname\n-\tH2\nn.d.\tH2S\n60\thexane\n40\tdecane")
    assert composition.names == ["hexane", "decane"]
    assert composition.amounts == [60, 40]
    assert composition.basis == "mole"


def test_a_total_that_is_not_the_sum_is_refused():
    with pytest.raises(InputError, match="add up to 100, not to 120"):
        read_composition(f"{ROWS}\nTotal\t120")

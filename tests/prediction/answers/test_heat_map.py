"""The heat map of the n-alkanes."""

import re

import pytest

from tests.support.queries import predict

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("quantity", ["D", "D_T", "S_T"])
def test_a_cell_of_the_heat_map_and_its_mirror_image_equal_the_calculator_s_answers(client, quantity):
    response = client.get("/heat-map/", {"property": quantity, "fraction_1": 0.2, "basis": "mole"})
    for pair in (("dodecane", "hexane"), ("hexane", "dodecane")):
        cell = re.search(rf'(?s)title="{pair[0]} \+ {pair[1]}".*?>(.*?)</a>', response.text)[1]
        scale = {"D": 1e9, "D_T": 1e12, "S_T": 1e3}[quantity]
        expected = predict(*pair, 0.2, "mole")[quantity]["value"] * scale
        assert float(cell.replace("−", "-")) == pytest.approx(expected, abs=0.051)

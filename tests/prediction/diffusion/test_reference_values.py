"""D against published values, measurements and an independent implementation."""

import numpy as np
import pytest

import mixflux
from mixtures.models import Measurement
from tests.support.queries import predict, state

pytestmark = pytest.mark.django_db


def test_the_interval_of_carbon_dioxide_in_water_holds_the_accepted_d():
    low, high = mixflux.dilute("CO2", "water").D.interval_95
    assert low < 1.92e-9 < high


@pytest.mark.parametrize(
    ("first", "second", "limits", "expected"),
    [
        ("methanol", "water", (1.5, 2.2), (0.67718, 0.74588, 1.15790)),
        ("acetone", "chloroform", (2.35, 3.62), (3.23393, 3.85539, 4.01291)),
        ("dodecane", "hexane", (2.74, 1.42), (2.26178, 1.90565, 1.63324)),
    ],
)
def test_gc_unidif_as_printed_gives_the_values_of_an_independent_implementation(
    client, first, second, limits, expected
):
    """The paper tabulates no values, so these come from a second implementation of hsu2000 eqs. 15 to 21."""
    for x, value in zip((0.25, 0.5, 0.75), expected, strict=True):
        query = state(first, second, x, "mole", D1_infinite=limits[0] * 1e-9, D2_infinite=limits[1] * 1e-9)
        answer = client.get("/api/v1/predict/gc-unidif/", query).json()
        assert answer["D"]["value"] * 1e9 == pytest.approx(value, abs=1e-5)
        assert np.exp(sum(answer["gc_unidif"]["terms"].values())) * 1e9 == pytest.approx(value, abs=1e-5)
        assert answer["gc_unidif"]["limits"]["D1_infinite"]["origin"] == "supplied"


@pytest.mark.parametrize("order", [1, -1])
def test_haase_s_model_gives_his_limit_at_pure_chlorobenzene(order):
    pair = ("chlorobenzene", "bromobenzene")[::order]
    assert predict(*pair, (1 + order) / 2, "mole", model="haase1980")["D"]["value"] == pytest.approx(
        1.66e-9, abs=5e-12
    )


def test_the_bundled_d_of_gases_and_glucose_lie_inside_the_intervals_from_names_alone():
    solutes = ("oxygen", "carbon dioxide", "hydrogen", "glucose")
    rows = Measurement.objects.filter(component_1__name__in=solutes, property="D")
    inside = []
    for row in rows:
        conditions = {"temperature_K": row.temperature_K, "pressure_Pa": row.pressure_Pa or 101325}
        answer = predict(row.component_1.name, row.component_2.name, 0, **conditions, use_measurements=False)
        low, high = answer["D"]["interval_95"]
        inside.append(low < row.value < high)
    assert len(inside) > 10
    assert np.mean(inside) >= 0.8

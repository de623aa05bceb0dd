"""The effect of pressure on thermodiffusion."""

import pytest

from mixtures.models import Measurement
from tests.support.queries import codes, inputs, predict, state, width

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    "pair", [("tetralin", "isobutylbenzene"), ("tetralin", "dodecane"), ("isobutylbenzene", "dodecane")]
)
def test_pressure_lowers_d_t_as_in_measurements_that_the_answer_does_not_use(pair):
    rows = Measurement.objects.filter(
        property="D_T", source__key="urteaga2012", component_1__name=pair[0], component_2__name=pair[1]
    ).order_by("pressure_Pa")
    ambient = rows.first()
    raised = rows.last()
    assert raised.pressure_Pa > 20e6

    rows.filter(pressure_Pa__gt=2e5).update(kind="suspect")
    ratio = predict(*pair, pressure_Pa=raised.pressure_Pa)["D_T"]["value"] / predict(*pair)["D_T"]["value"]
    assert ratio == pytest.approx(raised.value / ambient.value, rel=0.1)  # each of the two has 5 %


def test_pressure_keeps_d_times_viscosity_and_widens_the_interval_of_d_t():
    ambient = predict(use_measurements=False)
    raised = predict(pressure_Pa=50e6, use_measurements=False)
    viscosity = inputs(raised)["viscosity_pressure_ratio"]["value"]
    assert viscosity > 1.3
    assert raised["D"]["value"] * viscosity / ambient["D"]["value"] == pytest.approx(1)
    assert "extrapolated_pressure" in codes(raised)
    assert width(raised["D_T"]) > width(ambient["D_T"])
    assert "extrapolated_pressure" not in codes(predict(pressure_Pa=15e6))


def test_the_warning_on_pressure_is_for_thermodiffusion_alone():
    raised = predict("acetone", "butanone", pressure_Pa=80e6)
    assert raised["D"]["value"]
    assert raised["D_T"]["value"] is None
    assert "extrapolated_pressure" not in codes(raised)


def test_the_soret_page_compares_both_ways_of_taking_n_alkanes_to_high_pressure(client):
    page = client.get("/soret/", state("dodecane", "hexane") | {"pressure_bar": 200}).context
    assert {"Alonso de Mezquia et al. (2014)", "Alonso de Mezquia et al. (2014), carried"} <= {
        alternative["model"] for alternative in page["alternatives"]
    }

"""Imported measurements correct viscosity and density. Imported values are invented."""

import numpy as np
import pytest

import mixflux
from mixtures.catalogue import snapshot
from mixtures.models import Measurement
from tests.support.answers import close_to, value_interval_and_count
from tests.support.importing import import_rows
from tests.support.queries import predict, state, width

pytestmark = pytest.mark.django_db
NINE_FRACTIONS = np.linspace(0.1, 0.9, 9)


def import_papers(*factors, pair=("ethanol", "water")):
    """Imports one invented paper of viscosities for each factor: the present answers times that factor."""
    truth = mixflux.predict(*pair, NINE_FRACTIONS, "mole").viscosity.value
    for number, factor in enumerate(factors):
        import_rows(
            *pair,
            list(zip(NINE_FRACTIONS, factor * truth, strict=True))[: 9 - number % 3],
            "mu",
            f"paper {number}",
        )


@pytest.mark.parametrize(("quantity", "key", "factor"), [("mu", "viscosity", 1.06), ("rho", "density", 1.003)])
def test_pure_water_keeps_its_properties_whatever_partner_is_absent_or_was_imported(quantity, key, factor):
    def in_water(partner, x=0):
        return getattr(mixflux.predict(partner, "water", x, "mole"), key)

    across = np.linspace(0, 1, 11)
    pure_value = snapshot.current().find("water").curves[key].function(298.15)
    before = in_water("acetone", across).value
    import_rows("acetone", "water", zip(across, factor * before, strict=True), quantity)
    alone = getattr(mixflux.dilute("O2", "water"), key)
    assert alone.value == close_to(pure_value)
    assert alone.interval_95[1] < pure_value * factor
    for partner in ("acetone", "ethanol", "2-propanol", "glucose", "CO2"):
        assert value_interval_and_count(in_water(partner)) == close_to(value_interval_and_count(alone))
    assert in_water("acetone", 1e-7).value == close_to(pure_value, 1e-5)
    moved = np.log(in_water("acetone", across[1:-1]).value / before[1:-1]) / np.log(factor)
    assert (moved > 0.6).all()
    assert (moved < 1.2).all()


def test_the_pure_end_of_a_measured_series_corrects_a_little_known_liquid_for_every_partner():
    def alone(partner):
        return mixflux.predict("2-methoxyphenol", partner, 1, "mole").viscosity

    across = np.linspace(0, 1, 6)
    before = alone("toluene")
    values = mixflux.predict("2-methoxyphenol", "toluene", across, "mole").viscosity.value * 1.1**across
    import_rows("2-methoxyphenol", "toluene", zip(across, values, strict=True), "mu")
    assert value_interval_and_count(alone("toluene")) == close_to(value_interval_and_count(alone("acetone")))
    assert 1.05 < alone("acetone").value / before.value < 1.1
    assert alone("acetone").sources == ["invented"]


def test_a_few_bad_papers_neither_widen_the_interval_of_viscosity_nor_move_its_value():
    before = predict("ethanol", "water", 0.3, "mole")["viscosity"]
    import_papers(1.0, 1.01, 0.99, 1.3, 1.005, 0.995, 0.75, 1.0, 1.015, 1.2, 0.985, 1.0)
    after = predict("ethanol", "water", 0.3, "mole")["viscosity"]
    assert after["value"] == pytest.approx(before["value"], rel=0.01)
    assert width(after) < width(before)
    assert not {"paper 3", "paper 6", "paper 9"} & {*after["sources"]}


def test_the_calculator_tells_only_an_admin_of_rows_that_were_set_aside(client, admin_client):
    import_papers(1.0, 10.0, *np.linspace(0.985, 1.016, 11))
    import_rows("ethanol", "water", [(0.3, 900.0), (0.4, 880.0), (0.5, 2000.0), (0.6, 840.0)], "rho")
    (warning,) = (
        warning
        for warning in predict("ethanol", "water")["warnings"]
        if warning["code"] == "measurement_set_aside"
    )
    assert {"viscosity", "density"} <= {*warning.get("properties", ("viscosity", "density"))}
    visitor, admin = (browser.get("/", state("ethanol", "water")) for browser in (client, admin_client))
    assert "set aside" not in visitor.text
    assert "set aside" in admin.text
    assert len(visitor.context["sources"]) == 10
    assert "These are the main ones" in visitor.text


def test_a_misprinted_composition_is_set_aside_at_all_its_temperatures():
    pair = ("acetone", "heptane")
    misprint = np.where(NINE_FRACTIONS[3] == NINE_FRACTIONS, 1.07, 1.0)
    before = predict(*pair, NINE_FRACTIONS[3], "mole")["density"]["value"]
    for temperature in (290, 300, 310, 320):
        values = (
            misprint
            * mixflux.predict(*pair, NINE_FRACTIONS, "mole", temperature, use_measurements=False).density.value
        )
        import_rows(*pair, list(zip(NINE_FRACTIONS, values, strict=True)), "rho", temperature=temperature)
    assert predict(*pair, NINE_FRACTIONS[3], "mole")["density"]["value"] == pytest.approx(before, rel=0.002)


def test_no_imported_density_overrules_the_reference_equation_of_water():
    before = predict("water", "ethanol", 1)["density"]
    import_rows("water", None, [(1, 1001.0), (1, 1001.2)], "rho")
    assert predict("water", "ethanol", 1)["density"] == before


@pytest.mark.parametrize(("quantity", "key", "factor"), [("mu", "viscosity", 1.12), ("rho", "density", 1.004)])
@pytest.mark.parametrize("second", ["anisole", None], ids=["of the pair", "of one liquid"])
def test_an_imported_viscosity_or_density_corrects_the_pair_and_its_blends(quantity, key, factor, second):
    x = 0.5 if second else 1.0

    def answers(**options):
        blend = mixflux.blend(["3-pentanone", "anisole", "octane"], [x, 1 - x, 0], "mole", **options)
        return predict("3-pentanone", "anisole", x, "mole", **options)[key], getattr(blend, key).value

    before, _ = answers()
    import_rows("3-pentanone", second, [(x, factor * before["value"])], quantity)
    after, in_a_blend = answers()
    assert 0.4 < np.log(after["value"] / before["value"]) / np.log(factor) <= 1
    assert after["sources"] == ["invented"]
    assert in_a_blend == pytest.approx(after["value"])
    assert answers(use_measurements=False)[0] == before
    Measurement.objects.filter(bundled=False).update(value=10 * before["value"])
    assert answers()[0]["value"] == before["value"]

"""S_T and D_T of non-polar pairs that were not measured. Imported values are invented."""

from itertools import pairwise

import pytest

from mixtures.models import Measurement
from tests.support.importing import import_rows
from tests.support.queries import codes, curve, predict, state

pytestmark = pytest.mark.django_db


def soret_half_width(*pair, x=0.5, **options):
    low, high = predict(*pair, x, "mole", **options)["S_T"]["interval_95"]
    return (high - low) / 2


def soret(first, second):
    return predict(first, second, 0.5, "mole")["S_T"]


@pytest.mark.parametrize("pair", [("toluene", "heptane"), ("tetralin", "octane")])
def test_s_t_of_an_unmeasured_pair_rests_on_measured_pairs_and_names_them(client, pair):
    answer = predict(*pair, 0.3)
    swapped = predict(*pair[::-1], 0.7)
    assert answer["S_T"]["model"] == "thermophobicity"
    assert "rough_estimate" not in codes(answer)
    assert answer["D_T"]["interval_95"][0] > 0
    assert answer["S_T"]["measurements_used"] == 0
    assert swapped["S_T"]["value"] == pytest.approx(-answer["S_T"]["value"], rel=1e-9)
    assert any(
        {*measured_pair["components"]} == {pair[0], "dodecane"} for measured_pair in answer["S_T"]["rests_on"]
    )
    assert f"dodecane + {pair[0]}</a>" in client.get("/", state(*pair)).text


@pytest.mark.parametrize("aromatic", ["tetralin", "isobutylbenzene"])
def test_d_t_of_aromatics_in_decane_is_predicted_without_their_own_measurements(aromatic):
    rows = Measurement.objects.filter(
        property="D_T", kind="measured", component_1__name=aromatic, component_2__name="decane"
    )

    def alone():
        return [
            predict(aromatic, "decane", row.fraction_1, row.basis, use_measurements=False)["D_T"]["value"]
            for row in rows
        ]

    before = alone()
    assert before
    assert before == pytest.approx([row.value for row in rows], rel=0.15, abs=0)
    rows.update(value=9e-12)
    assert alone() == before


def test_one_newly_measured_pair_improves_s_t_of_every_pair_of_its_liquid():
    assert "rough_estimate" in codes(predict("cyclohexane", "toluene"))
    import_rows("cyclohexane", "hexane", [(0.4, 6.9e-3), (0.5, 7e-3), (0.6, 70e-3)], "S_T")
    answer = predict("cyclohexane", "heptane", 0.5, "mole")
    assert answer["S_T"]["value"] == pytest.approx(6.3e-3, rel=0.1)
    assert "rough_estimate" not in codes(answer)
    assert (
        soret_half_width("cyclohexane", "hexane")
        < soret_half_width("cyclohexane", "heptane")
        < soret_half_width("cyclohexane", "THN")
    )


def test_a_single_mistyped_s_t_does_not_spread_to_other_pairs():
    before = predict("benzene", "octane")["S_T"]
    import_rows("benzene", "hexane", [(0.5, 6e-2)], "S_T")
    assert predict("benzene", "octane")["S_T"] == before


def test_the_interval_of_s_t_grows_with_the_distance_from_the_measurements():
    near = soret_half_width("toluene", "heptane")
    hot, usual = (
        predict("toluene", "heptane", temperature_K=temperature)["S_T"] for temperature in (370, 298.15)
    )
    assert hot["interval_95"][1] / hot["value"] > 1.05 * usual["interval_95"][1] / usual["value"]
    assert soret_half_width("m-xylene", "p-xylene") < soret_half_width("m-xylene", "p-xylene", x=0.95)
    assert 1.5 * near < soret_half_width("benzene", "heptane") < soret_half_width("chloroform", "heptane")


def test_s_t_of_a_measured_pair_goes_on_smoothly_past_its_measured_temperatures():
    grid = {"over": "temperature", "temperature_min_K": 260, "temperature_max_K": 340}
    values = curve("toluene", "hexane", **grid)["S_T"]["value"]
    assert all(0 < colder - warmer < 0.02 * colder for colder, warmer in pairwise(values))


def test_a_structure_outside_the_catalogue_gets_a_rough_s_t_near_its_isomer_s():
    branched, straight = (predict(isomer, "hexane") for isomer in ("CCC(C)CC(C)CCCC(C)CC", "tetradecane"))
    low, high = branched["S_T"]["interval_95"]
    assert "rough_estimate" in codes(branched)
    assert low < straight["S_T"]["value"] < high


def test_the_calculator_claims_no_direction_for_a_rough_estimate_of_s_t(client):
    text = client.get("/", state("cyclohexane", "benzene")).text
    assert "Direction unknown" in text
    assert "rough estimate" in text
    assert "Direction unknown" not in client.get("/", state("toluene", "hexane")).text


def test_isomers_share_what_is_measured_of_their_s_t():
    assert soret_half_width("m-xylene", "p-xylene") < 1.5e-3
    assert abs(soret("m-xylene", "p-xylene")["value"]) < 1e-4
    assert soret("squalane", "hexane")["interval_95"][0] > 0 < soret("ethylbenzene", "hexane")["interval_95"][0]
    before = soret("p-xylene", "octane")["value"]
    import_rows("m-xylene", "octane", [(0.5, before + 1e-3)], "S_T")
    assert soret("p-xylene", "octane")["value"] > before + 0.2e-3


@pytest.mark.parametrize("aromatic", ["toluene", "isobutylbenzene", "tetralin"])
def test_an_aromatic_without_its_measurements_gets_an_interval_of_s_t_that_holds_them_and_has_their_sign(
    aromatic,
):
    measured = soret(aromatic, "hexane")["value"]
    for field in ("component_1__name", "component_2__name"):
        Measurement.objects.filter(property__in=("D_T", "S_T"), **{field: aromatic}).update(kind="suspect")
    low, high = soret(aromatic, "hexane")["interval_95"]
    assert 0 < low < measured < high


@pytest.mark.parametrize("pair", [("acetone", "chloroform"), ("ethanol", "hexane"), ("methanol", "water")])
def test_an_unmeasured_polar_pair_gets_no_s_t_and_is_told_to_import_measurements(pair):
    estimate = predict(*pair)["S_T"]
    assert estimate["value"] is None
    assert "Our database has no measurement" in estimate["reason"]
    assert "Import" in estimate["reason"]


def test_the_ranking_of_liquids_and_the_pairs_that_it_suggests_follow_the_measurements(client):
    before = client.get("/thermophobicity/").context
    names = [row["name"] for row in before["liquids"]]
    assert names.index("tetralin") < names.index("toluene") < names.index("decane") < names.index("hexane")
    shares = [round(row["percent"], 3) for row in before["suggestions"]]
    assert len(set(shares)) == len(shares) > 3
    first, second = before["suggestions"][0]["names"]
    import_rows(first, second, [(0.5, soret(first, second)["value"] + 5e-4)], "S_T")
    after = client.get("/thermophobicity/").context
    assert len(after["links"]) == len(before["links"]) + 1
    assert [first, second] not in [row["names"] for row in after["suggestions"]]

import random

import numpy as np
import pytest
from thermo.unifac import UNIFAC

from mixtures.catalogue import snapshot
from mixtures.physics import activity
from mixtures.prediction import engine, registry
from mixtures.prediction.diffusion.published_limits import Solution
from mixtures.prediction.properties import activity as structure
from mixtures.prediction.query import parse_state
from tests.support.queries import codes, curve, inputs, predict, state, width

pytestmark = pytest.mark.django_db


def mixture_of(*arguments, **options):
    return parse_state(state(*arguments, **options), snapshot.current()).mixture()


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


@pytest.mark.parametrize("pair", [("ethanol", "water"), ("acetone", "toluene"), ("ethyl acetate", "1-butanol")])
def test_the_unifac_factor_of_a_pair_agrees_with_the_library_thermo(pair):
    mixture = mixture_of(*pair)
    groups = [{group.number: group.count for group in liquid.groups} for liquid in mixture.liquids]
    low, high = (
        UNIFAC.from_subgroups(T=310.0, xs=[x, 1 - x], chemgroups=groups).gammas()[0] for x in (0.29999, 0.30001)
    )
    ours = activity.unifac_factor(0.3, 310.0, structure.for_unifac(mixture).pair)
    assert ours == pytest.approx(1 + 0.3 * np.log(high / low) / 2e-5, abs=1e-6)


@pytest.mark.parametrize(
    ("pair", "model"),
    [
        (("acetone", "chloroform"), "maxwell-stefan"),
        (("ethanol", "water"), "maxwell-stefan"),
        (("bromobenzene", "chlorobenzene"), "haase1980"),
        (("nitromethane", "furan"), "maxwell-stefan"),
    ],
)
def test_a_pair_gets_the_expected_default_model_of_d_and_a_reason_for_the_choice(pair, model):
    answer = predict(*pair)
    assert answer["D"]["model"] == model
    assert answer["D"]["why"]
    assert ("missing_group_parameters" in codes(answer)) == ("furan" in pair)


def test_a_missing_pair_of_groups_in_gc_unidif_is_named_and_never_taken_as_zero(client):
    response = client.get("/api/v1/predict/gc-unidif/", state("water", "ethanol"))
    assert response.status_code == 422
    assert "H2O–OH" in response.json()["reason"]
    assert "missing_group_parameters" in codes(response.json())


@pytest.mark.parametrize("order", [1, -1])
def test_haase_s_model_gives_his_limit_at_pure_chlorobenzene(order):
    pair = ("chlorobenzene", "bromobenzene")[::order]
    assert predict(*pair, (1 + order) / 2, "mole", model="haase1980")["D"]["value"] == pytest.approx(
        1.66e-9, abs=5e-12
    )


def test_d_has_no_value_inside_a_miscibility_gap_but_has_one_at_each_pure_end():
    answer = curve("water", "hexane", points=3)
    assert [value is None for value in answer["D"]["value"]] == [False, True, False]
    assert "two_liquid_phases" in codes(answer)
    assert "two_liquid_phases" in codes(predict("water", "trans-decalin"))  # which has no UNIFAC groups


@pytest.mark.parametrize("pair", [("water", "2-propanol"), ("water", "acetonitrile"), ("ethanol", "heptane")])
def test_liquids_that_mix_get_a_whole_curve_although_unifac_just_splits_them(pair):
    assert all(curve(*pair)["D"]["value"])


def test_supplied_nrtl_energies_that_split_the_mixture_never_give_a_negative_d():
    answer = predict("acetone", "benzene", model="vignes-nrtl", a12=900, a21=900)
    assert answer["D"]["value"] is None
    assert "two_liquid_phases" in codes(answer)
    assert "a12" in predict("acetone", "benzene", model="unidif")["D"]["reason"]


def test_a_supplied_limit_goes_before_a_measured_one_and_an_estimated_one_has_a_wider_interval():
    pair_and_composition = ("methanol", "water", 0.0, "mole")
    answers = [
        predict(*pair_and_composition, temperature_K=313.15, **options)
        for options in ({"D1_infinite": 2e-9}, {}, {"limit_model": "estimate"})
    ]
    assert [inputs(answer)["D1_infinite"]["origin"] for answer in answers] == [
        "supplied",
        "measured",
        "estimated",
    ]
    assert answers[1]["D"]["value"] == pytest.approx(2.23e-9, rel=0.03, abs=0)
    assert "haase1980" in inputs(answers[1])["D1_infinite"]["source"]
    assert width(answers[2]["D"]) > 1.5 * width(answers[1]["D"])
    assert "estimated_input" in codes(answers[2])


def test_water_acids_and_alcohols_count_as_associated_molecules_in_the_published_correlations():
    def solution(solute, solvent):
        return Solution(snapshot.current().find(solute), snapshot.current().find(solvent), 298.15, 2e-3)

    pairs = [("water", "acetone"), ("acetic acid", "benzene"), ("acetic acid", "water"), ("hexane", "ethanol")]
    multiples = [(solution(*pair).solute_multiple, solution(*pair).solvent_multiple) for pair in pairs]
    assert multiples == [(2, 1), (2, 1), (1, 1), (1, 16)]


@pytest.mark.slow
def test_random_pairs_of_the_catalogue_get_a_plausible_d_or_a_reason():
    catalogue = snapshot.current()
    generator = random.Random(1)
    names = sorted(catalogue.names.names.values())
    catalogue.liquids(catalogue.names.names)
    answered = 0
    for _ in range(400):
        first, second = generator.sample(names, 2)
        temperature = generator.choice([298.15, generator.uniform(270, 380), generator.uniform(150, 800)])
        model = generator.choice([None, None, generator.choice(list(registry.MODELS.values()))])
        forward, backward = (
            engine.predict(
                parse_state(state(*pair, basis="mole", temperature_K=temperature), catalogue)
                .over_composition(9)
                .mixture(),
                model,
            )
            for pair in ((first, second), (second, first))
        )
        estimate = forward.estimates["D"]
        values, swapped = (
            np.broadcast_to(prediction.estimates["D"].value, 9) for prediction in (forward, backward)
        )
        finite = values[np.isfinite(values)]
        assert len(finite) == 9 or estimate.reasons, (first, second, temperature)
        assert ((finite > 1e-16) & (finite < 1e-7)).all(), (first, second, temperature)
        np.testing.assert_allclose(values, swapped[::-1], rtol=1e-9, err_msg=f"{first} {second} {temperature}")
        answered += len(finite) == 9
    assert answered > 200

"""Intervals away from the fitted chemistry, fits that ship with Mixflux, and many papers on one pair.

The expected viscosities and densities are handbook values. Imported values are invented.
"""

import numpy as np
import pytest

import mixflux
from mixtures.catalogue import snapshot
from mixtures.models import Source
from mixtures.prediction import parameters
from mixtures.prediction.diffusion import tracer
from mixtures.prediction.properties import pair_fits
from tests.support.importing import import_rows
from tests.support.queries import codes, inputs, predict, state, width

pytestmark = pytest.mark.django_db
NINE_FRACTIONS = np.linspace(0.1, 0.9, 9)


def in_water(solute, w, temperature=293.15):
    return mixflux.predict(solute, "water", w, basis="mass", temperature_K=temperature)


def blend_at_20_celsius(names, w):
    return mixflux.blend(names, w, basis="mass", temperature_K=293.15)


def interval_holds(estimate, value):
    return estimate.interval_95[0] < value < estimate.interval_95[1]


def test_far_from_the_fitted_pairs_the_dilute_d_nears_published_correlations_and_its_interval_widens():
    catalogue = snapshot.current()
    near, far = (
        tracer.Tracer(catalogue.resolve(solute), catalogue.resolve(solvent), parameters.active(catalogue))
        for solute, solvent in (("pyrene", "hexane"), ("nitrobenzene", "DMSO"))
    )
    assert near.powers[0] == pytest.approx(1) != far.powers[0]
    assert far.half_width > 1.1 * near.half_width
    ours, *theirs = (
        predict("nitrobenzene", "DMSO", 0, **options)["D"]["value"]
        for options in ({}, *({"limit_model": key} for key in ("tyn-calus", "hayduk-minhas", "siddiqi-lucas")))
    )
    assert ours == pytest.approx(np.mean(theirs), rel=0.15, abs=0)


class TestAShippedFitOfD:
    PAIR = "ethanol", "hexane"

    def test_a_shipped_fit_names_its_papers_and_is_off_without_measurements(self):
        fitted = predict(*self.PAIR, 0.3)
        alone = predict(*self.PAIR, 0.3, use_measurements=False)
        factor = inputs(fitted)["fitted_factor_of_D"]
        assert "doi 10." in factor["source"]
        assert "fitted_factor_of_D" not in inputs(alone)
        assert fitted["D"]["value"] == pytest.approx(factor["value"] * alone["D"]["value"], rel=1e-9, abs=0)
        assert width(fitted["D"]) < width(alone["D"]) / 2
        assert predict(*self.PAIR, 0.3, model="maxwell-stefan")["D"]["value"] == alone["D"]["value"]

    def test_a_shipped_fit_fades_smoothly_outside_the_range_of_its_data(self):
        hot = {"temperature_K": 470, "pressure_Pa": 5e6}
        assert predict(*self.PAIR, **hot)["D"] == predict(*self.PAIR, **hot, use_measurements=False)["D"]
        values = mixflux.predict(*self.PAIR, 0.3, "mass", np.arange(280, 400, 1.0), 2e6).D.value
        assert abs(np.diff(np.log(values))).max() < 0.04

    def test_the_listed_dilute_limit_is_the_end_of_the_fitted_curve(self):
        answer = predict(*self.PAIR, 0)
        assert inputs(answer)["D1_infinite"]["value"] == pytest.approx(answer["D"]["value"], rel=1e-9, abs=0)

    def test_a_shipped_fit_is_dropped_once_its_papers_are_imported(self):
        catalogue = snapshot.current()
        for doi in pair_fits.find("D", *map(catalogue.resolve, self.PAIR), parameters.active(catalogue)).dois:
            Source.objects.create(key=doi, citation="invented", doi=doi.upper())
            import_rows(*self.PAIR, [(0.4, 1.4e-9), (0.5, 1.3e-9)], source=doi)
        answer = predict(*self.PAIR, 0.3)
        assert answer["D"]["measurements_used"]
        assert "fitted_factor_of_D" not in inputs(answer)


def test_a_solution_of_three_sugars_has_the_handbook_density_of_one_sugar():
    answer = blend_at_20_celsius(["sucrose", "glucose", "fructose", "water"], [0.15, 0.15, 0.15, 0.55])
    assert answer.density.value == pytest.approx(1202, rel=0.005)


def test_the_viscosity_of_two_isomers_in_water_lies_between_those_of_each_in_water():
    viscosity = blend_at_20_celsius(["1-propanol", "2-propanol", "water"], [0.2, 0.2, 0.6]).viscosity.value
    assert in_water("1-propanol", 0.4).viscosity.value < viscosity < in_water("2-propanol", 0.4).viscosity.value


def test_a_blend_s_interval_of_viscosity_is_the_pair_s_until_a_third_component_widens_it():
    pair = mixflux.predict("acetone", "toluene", 0.5, "mass", 293.15).viscosity
    two_present, three_present = (
        blend_at_20_celsius(["acetone", "toluene", "THF"], w).viscosity
        for w in ([0.5, 0.5, 0], [0.48, 0.48, 0.04])
    )
    assert two_present.interval_95 == pytest.approx(pair.interval_95, rel=1e-6)
    assert np.ptp(three_present.interval_95) > 1.3 * np.ptp(two_present.interval_95)


@pytest.mark.parametrize("pair", [("betaine", "glycerol"), ("octanoic acid", "triethylamine")])
def test_a_zwitterion_or_an_acid_with_an_amine_gets_no_viscosity_and_only_a_dilute_d(pair):
    assert "no model of such a mixture" in predict(*pair, 0.333, "mole")["viscosity"]["reason"]
    trace = predict(*pair, 0)
    assert trace["D"]["value"]
    assert "outside_model_range" in codes(trace)


def test_hydrogen_peroxide_whose_group_no_fitted_pair_had_gets_plausible_properties_in_water():
    assert interval_holds(in_water("H2O2", 0.3).density, 1110)
    ends = [in_water("H2O2", w).viscosity.value for w in (0.0, 1.0)]
    assert min(ends) < in_water("H2O2", 0.7).viscosity.value < max(ends)


@pytest.mark.parametrize(
    ("solute", "w", "temperature", "viscosity"),
    [
        ("ethanol", 0.2, 273.15, 5.25),
        ("sucrose", 0.5, 293.15, 15.4),
        ("sucrose", 0.6, 293.15, 58),
        ("urea", 0.325, 293.15, 1.38),
        ("ammonia", 0.2, 293.15, 1.25),
    ],
)
def test_the_interval_of_an_aqueous_solution_holds_its_handbook_viscosity(solute, w, temperature, viscosity):
    assert interval_holds(in_water(solute, w, temperature).viscosity, 1e-3 * viscosity)


def test_a_deuterated_pair_has_the_excess_viscosity_of_the_ordinary_pair():
    heavy, plain = (predict(*pair, 0.65, "mole") for pair in (("D2O", "DMSO-d6"), ("water", "DMSO")))
    assert 1 < heavy["viscosity"]["value"] / plain["viscosity"]["value"] < 1.3
    assert inputs(heavy)["excess_viscosity"]["source"] == inputs(plain)["excess_viscosity"]["source"]


@pytest.mark.parametrize(
    ("name", "inchi"),
    [("urea", "InChI=1S/CH4N2O/c2-1(3)4/h(H4,2,3,4)"), ("formamide", "InChI=1S/CH3NO/c2-1-3/h1H,(H2,2,3)")],
)
def test_the_inchi_of_a_primary_amide_finds_its_component(name, inchi):
    assert snapshot.current().resolve(inchi).name == name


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

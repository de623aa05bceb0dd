"""A cut of an oil, which is known by its molar mass and specific gravity."""

import io

import numpy as np
import pytest
from chemicals.viscosity import Twu_1985
from django.core.management import CommandError, call_command

import mixflux
from maintenance import cuts as fitting
from mixtures.catalogue import cuts, snapshot
from mixtures.models import Component
from mixtures.physics import cuts as equations

pytestmark = pytest.mark.django_db
C7_PLUS = "cut:M=215,SG=0.845"


def pure_cut(name, kelvin):
    return mixflux.predict(name, "toluene", 1.0, "mass", kelvin)


@pytest.mark.parametrize(("boiling_point", "gravity"), [(450.0, 0.79), (672.3166, 0.8964), (800.0, 0.94)])
def test_twu_s_viscosity_agrees_with_the_library_chemicals(boiling_point, gravity):
    density = gravity * 999.017
    theirs = [
        Twu_1985(temperature, boiling_point, density) / density for temperature in equations.TWU_TEMPERATURES
    ]
    assert equations.twu(boiling_point, gravity) == pytest.approx(theirs, rel=0.003)


def test_a_cut_has_the_stated_density_and_viscosity_and_says_that_the_rest_is_estimated():
    assert pure_cut(C7_PLUS, 288.71).density.value == pytest.approx(0.845 * 999)
    with_viscosity = pure_cut(f"{C7_PLUS},mu40=3.1", 313.15)
    bare = pure_cut(C7_PLUS, 313.15)
    assert with_viscosity.viscosity.value == pytest.approx(3.1e-3)
    assert np.divide(*bare.viscosity.interval_95) < np.divide(*with_viscosity.viscosity.interval_95) ** 2
    assert any(
        warning.code == "estimated_input" and "specific gravity" in warning.message for warning in bare.warnings
    )
    assert pure_cut(f"{C7_PLUS},Tb=600", 313.15).viscosity.value > bare.viscosity.value


@pytest.mark.parametrize("name", ["heptane", "hexadecane", "butylbenzene", "butylcyclohexane", "squalane"])
def test_a_hydrocarbon_given_as_a_cut_has_intervals_that_hold_its_answers_by_name(name):
    cut = fitting.cut_of(snapshot.current().find(name)).name
    as_cut, by_name = (mixflux.predict(heavy, "methane", 0.7, "mole", 350, 30e6) for heavy in (cut, name))
    for key in ("D", "S_T", "viscosity", "density"):
        low, high = getattr(as_cut, key).interval_95
        assert low < getattr(by_name, key).value < high, key
    first, second = (
        mixflux.bubble_pressure([heavy, "methane"], [0.7, 0.3], "mole", 350) for heavy in (cut, name)
    )
    assert first.bubble_pressure.value == pytest.approx(second.bubble_pressure.value, rel=0.15)


def test_a_heavier_denser_or_colder_cut_is_more_viscous():
    kelvin = np.array([280.0, 313.0, 360.0])
    table = np.array(
        [
            [
                snapshot.current().resolve(f"cut:M={m},SG={sg}").curves["viscosity"].function(kelvin)
                for sg in (0.82, 0.87, 0.92)
            ]
            for m in (130, 200, 280, 400, 600)
        ]
    )
    assert (np.diff(table, axis=0) > 0).all()
    assert (np.diff(table, axis=1) > 0).all()
    assert (np.diff(table, axis=2) < 0).all()


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("cut:M=215", "needs both M and SG"),
        ("cut:M=0.215,SG=0.845", "g/mol"),
        ("cut:M=215,SG=845", "density of water"),
        ("cut:M=215,SG=nan", "density of water"),
        ("cut:M=215,API=36", "is not one of"),
        ("cut:M=215,SG=0.8,M=200", "each given once"),
        ("cut:M=400,SG=0.65", "have an SG of 0.7"),
        ("cut:M=90,SG=1.15", "is impossible"),
        ("cut:M=215,SG=0.845,Tb=290", "Tb is in K"),
        ("cut:M=100,SG=0.72,mu40=900", "mPa s at 40"),
        ("diesel", "cut:M="),
        ("kerosene", "cut:M="),
        ("C7+", "cut:M="),
        ("heptanes plus", "cut:M="),
    ],
)
def test_a_wrong_cut_is_refused_with_the_cause(name, cause):
    with pytest.raises(mixflux.InputError, match=cause):
        pure_cut(name, 300)


def test_one_cut_in_two_spellings_is_one_substance():
    with pytest.raises(mixflux.InputError, match="named twice"):
        mixflux.blend([C7_PLUS, "hexane", "Cut: sg = .8450, m = 215.0"], [0.3, 0.3, 0.4], "mass")


def test_a_cut_keeps_its_answer_when_an_admin_stores_and_renames_it():
    before = pure_cut(C7_PLUS, 330).viscosity
    call_command("add_component", "cut: M=215, SG=0.845", stdout=io.StringIO())
    assert snapshot.current().find(C7_PLUS).is_stored
    (row := Component.objects.get(name=C7_PLUS)).name = "C7+ of well 4"
    for stored_row in (row, *row.curves.all(), *row.constants.all()):
        stored_row.full_clean()
        stored_row.save()
    after = pure_cut("C7+ of well 4", 330).viscosity
    assert after.interval_95 == pytest.approx(before.interval_95)


def test_add_component_refuses_an_impossible_cut():
    with pytest.raises(CommandError, match="impossible"):
        call_command("add_component", "cut:M=400,SG=0.65")


@pytest.mark.parametrize("path", ["/", "/diffusion/", "/soret/", "/dilute/", "/self-diffusion/"])
def test_every_calculator_page_takes_a_cut(client, path):
    pair = {"component_1": C7_PLUS, "component_2": "hexane", "fraction_1": 0.5, "basis": "mass"}
    query_by_path = {
        "/dilute/": {"solute": "O2", "solvent_1": C7_PLUS},
        "/self-diffusion/": {"component": C7_PLUS},
    }
    assert b"data-value" in (page := client.get(path, query_by_path.get(path, pair))).content
    assert page.status_code == 200


def test_the_fit_of_cuts_recovers_the_constants_that_generated_its_input():
    shipped = cuts.fitted()
    random = np.random.default_rng(1)
    liquids = []
    for mass, excess in zip(random.uniform(80, 350, 60), random.uniform(0, 0.2, 60).round(1), strict=True):
        record = cuts.record(cuts.Cut(mass, 1 / np.dot(shipped["n-alkanes"], [1, 1 / mass]) + excess))
        record.component.family = "hydrocarbon" if excess else "n-alkane"
        for constant_or_curve in (*record.curves.values(), *record.constants.values()):
            constant_or_curve.origin = "tabulated"
        liquids.append(fitting.Liquid.estimated(record))
    recovered = fitting.weights_of(liquids)
    for name in ("n-alkanes", "boiling point", "critical temperature", "expansion", "viscosity"):
        assert recovered[name] == pytest.approx(shipped[name], abs=0.01), name

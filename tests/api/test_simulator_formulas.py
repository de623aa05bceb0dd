"""The formulas for simulators, as compilers read them."""

import shutil
import subprocess

import numpy as np
import pytest

import mixflux
from mixtures.physics.surfaces import Surface
from mixtures.prediction.batches import source_code

pytestmark = pytest.mark.django_db
W = 0.37
T = 301.5
NAMES = ("D", "D_T", "S_T", "viscosity", "density")
MAINS = {
    "c": (
        "gcc -std=c99 -Wall -Werror main.c -lm",
        "#include <stdio.h>\nint main(void) {{\n{}return 0;\n}}\n",
        f'printf("%.12e\\n", mixflux_{{}}({W}, {T}));\n',
    ),
    "fortran": (
        "gfortran -std=f2008 main.f90",
        "program main\nuse mixflux_formulas\n{}end program\n",
        f"print *, mixflux_{{}}({W}d0, {T}d0)\n",
    ),
}


def fit_of(client, first, second):
    return client.get("/api/v1/grid/", {"component_1": first, "component_2": second, "basis": "mass"}).json()[
        "fit"
    ]


def by_python(code, names):
    exec(code, functions := {})
    return [functions[f"mixflux_{name}"](W, T) for name in names]


@pytest.mark.parametrize("pair", [("dodecane", "hexane"), ("toluene", "dodecane"), ("ethanol", "water")])
def test_each_formula_is_within_its_stated_error_or_has_a_reason(client, pair):
    fit = fit_of(client, *pair)
    exact = mixflux.predict(*pair, W, "mass", T)
    names = [name for name in NAMES if fit["properties"][name]["expression"]]
    assert set(NAMES) - set(names) == ({"D_T", "S_T"} if "water" in pair else set())
    for name, value in zip(names, by_python(fit["code"]["python"], names), strict=True):
        formula = fit["properties"][name]
        assert value == pytest.approx(
            eval(formula["expression"], {"exp": np.exp, "w": W, "T": T}), rel=1e-6, abs=0
        )
        assert abs(value / getattr(exact, name).value - 1) < 0.03 * formula["largest_error_percent"] < 0.12


@pytest.mark.parametrize("language", MAINS)
@pytest.mark.parametrize("pair", [("toluene", "dodecane"), ("ethanol", "water")])
def test_the_c_and_fortran_formulas_compile_and_agree_with_the_python_ones(client, tmp_path, language, pair):
    command, program, line = MAINS[language]
    if not shutil.which(compiler := command.split()[0]):
        pytest.skip(f"the formulas were not compiled: {compiler} is not installed")
    fit = fit_of(client, *pair)
    names = [name for name in NAMES if fit["properties"][name]["expression"]]
    source = fit["code"][language] + program.format("".join(map(line.format, names)))
    (tmp_path / next(word for word in command.split() if word.startswith("main"))).write_text(source)
    subprocess.run(command.split(), cwd=tmp_path, check=True)
    printed = subprocess.run([tmp_path / "a.out"], capture_output=True, check=True).stdout.split()
    assert list(map(float, printed)) == pytest.approx(by_python(fit["code"]["python"], names), rel=1e-7, abs=0)


def test_a_substance_name_cannot_end_a_comment_in_generated_code():
    code = source_code.in_each_language({"D": Surface(np.ones((1, 1)))}, ["oil */ boom();\nimport os"])
    assert code["c"].count("*/") == 1
    assert code["python"].splitlines()[1].startswith("from numpy")

"""A wide, seeded sample of questions for the API: pairs, curves, single liquids, solutes and blends."""

import random

ALKANES = [f"C{carbons}" for carbons in (5, 6, 7, 8, 10, 12, 16, 18, 20, 24, 30, 40)]
NON_POLAR = ["toluene", "benzene", "tetralin", "isobutylbenzene", "cyclohexane", "chlorobenzene", "CCl4"]
POLAR = ["water", "methanol", "ethanol", "2-propanol", "acetone", "chloroform", "THF", "DMSO", "glycerol"]
UNUSUAL = ["D2O", "furan", "MEA", "acetic acid", "sulfolane", "squalane", "smiles:CCOC(=O)CCCN(C)C"]
DISSOLVED = ["CO2", "methane", "propane", "O2", "H2", "HCl", "glucose", "caffeine", "naphthalene"]
LIQUIDS = ALKANES + NON_POLAR + POLAR * 2 + UNUSUAL
MEASURED = [
    *(("C12", "C6"), ("C10", "C18"), ("toluene", "C6"), ("toluene", "C12"), ("tetralin", "C12")),
    *(("tetralin", "isobutylbenzene"), ("methanol", "water"), ("ethanol", "water"), ("water", "2-propanol")),
    *(("chlorobenzene", "bromobenzene"), ("acetone", "chloroform"), ("polyacrylamide", "water")),
]
MODELS = [
    *("mezquia2012", "mezquia2014", "madariaga2010", "madariaga2010-linear", "mass-inertia", "haase1980"),
    *("gc-unidif", "gc-unidif-calibrated", "maxwell-stefan", "maxwell-stefan", "vignes-unifac", "vignes"),
    *("darken-unifac", "vignes-nrtl", "darken-uniquac", "unidif", "thermophobicity", "heat-of-transport"),
    "measured-fit",
]
OPTIONS = [
    *({"use_measurements": "false"}, {"limit_model": "estimate"}, {"limit_model": "tyn-calus"}),
    *({"D1_infinite": 1.5e-9}, {"viscosity_1": 8e-4}, {"density_2": 800}, {"expansivity_1": 1e-3}),
    *({"mixture_viscosity": 1e-3}, {"equimass_viscosity": 6e-4}, {"equimolar_density": 700}),
]


def sample(count, seed=0):
    """Each question is a route and its parameters."""
    chance = random.Random(seed)
    kinds = [_pair] * 5 + [_curve, _liquid, _solute, _solute, _blend, _blend]
    return [kinds[place % len(kinds)](chance) for place in range(count)]


def _state(chance):
    return {
        "temperature_K": chance.choice([298.15, *(round(chance.uniform(280, top)) for top in (320, 360, 500))]),
        "pressure_Pa": chance.choice([101325, 101325, 101325, 3e5, 2e7, 8e7]),
    }


def _pair(chance):
    pair = chance.choice(
        [
            chance.sample(chance.choice(MEASURED), 2),
            chance.sample(ALKANES, 2),
            chance.sample(ALKANES + NON_POLAR * 2, 2),
            chance.sample(LIQUIDS, 2),
            chance.sample([chance.choice(DISSOLVED), chance.choice(LIQUIDS + DISSOLVED[:1] * 4)], 2),
        ]
    )
    fraction = chance.choice([0, 1, 0.004, 0.996, *(round(chance.random(), 2) for _ in range(5))])
    asked = {"component_1": pair[0], "component_2": pair[1], "fraction_1": fraction}
    asked |= {"basis": chance.choice(["mole", "mass"])} | _state(chance)
    if chance.random() < 0.3:
        asked["model"] = chance.choice(MODELS)
        asked |= {"a12": 80, "a21": 150} if asked["model"].endswith(("nrtl", "uniquac", "unidif")) else {}
    return "predict", asked | (chance.choice(OPTIONS) if chance.random() < 0.3 else {})


def _curve(chance):
    over = chance.choice([{}, {"over": "temperature"}])
    return "curve", _pair(chance)[1] | {"points": 4} | over


def _liquid(chance):
    model = chance.choice([{}, {}, {"model": "stokes-einstein"}])
    return "predict/self-diffusion", {"component": chance.choice(LIQUIDS + DISSOLVED)} | _state(chance) | model


def _fractions(chance, count):
    parts = [1 + chance.randrange(9), *(chance.choice([0, 0.01, 1, 2, 3, 5]) for _ in range(count - 1))]
    return [round(part / sum(parts), 4) for part in chance.sample(parts, count)]


def _solute(chance):
    solvents = chance.sample(chance.choice([POLAR, ALKANES + NON_POLAR, LIQUIDS + ["CO2"] * 4]), 3)
    solvents = solvents[: chance.choice([1, 1, 2, 3])]
    asked = {"solute": chance.choice(DISSOLVED * 3 + LIQUIDS), "solvent": solvents, "basis": "mass"}
    options = chance.choice([{}] * 4 + [{"solvent_viscosity": 0.004}, *OPTIONS[:3]])
    return "predict/dilute", asked | {"fractions": _fractions(chance, len(solvents))} | _state(chance) | options


def _blend(chance):
    pool = chance.choice([ALKANES, ALKANES + NON_POLAR, POLAR, LIQUIDS + DISSOLVED])
    names = chance.sample(pool, chance.choice([3, 3, 4]))
    asked = {"components": names, "fractions": _fractions(chance, len(names)), "basis": "mole"}
    options = chance.choice([{}, {}, {"model": "larre"}, OPTIONS[0]])
    return "predict/multicomponent", asked | _state(chance) | options

"""ThermoML of invented values, with the elements and the order that its schema asks for."""

import io
import json
import tarfile

from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import CalcMolFormula

D = "Binary diffusion coefficient, m2/s"
VISCOSITY = "Viscosity, Pa*s"
DENSITY = "Mass density, kg/m3"
_GROUPS = {DENSITY: "VolumetricProp", "Speed of sound, m/s": "RefractionSurfaceTensionSoundSpeed"}
_TYPES = {"Temperature, K": "eTemperature", "Pressure, kPa": "ePressure", "pH": "eBioVariables"}


def _reference_to(number):
    return {"RegNum": {"nOrgNum": number}} if number else {}


def compound(name, formula=None, key=None, inchi=None):
    return {"sStandardInChI": inchi, "sStandardInChIKey": key, "sCommonName": [name], "sFormulaMolec": formula}


def structure(name, smiles):
    """Returns a compound as NIST gives it: with its InChI, InChIKey and formula, and no CAS number."""
    molecule = Chem.MolFromSmiles(smiles)
    return compound(name, CalcMolFormula(molecule), Chem.MolToInchiKey(molecule), Chem.MolToInchi(molecule))


def data_set(points, name=D, measure="Mole fraction", components=(1, 2), fixed=None, **more):
    """Returns a PureOrMixtureData block. Each point is the measure of compound 1, and a value."""
    fixed = {"Temperature, K": 298.15} if fixed is None else fixed
    phase = more.get("phase", "Liquid")
    mixed = len(components) > 1
    method = more.get("method", {"sMethodName": "invented"})
    described = {
        "nPropNumber": 1,
        "Property-MethodID": {
            "PropertyGroup": {_GROUPS.get(name, "TransportProp"): {"ePropName": name, **method}},
            **_reference_to(more.get("of")),
        },
        "PropPhaseID": phase and {"ePropPhase": phase},
        "ePresentation": "Direct value, X",
        "CombinedUncertainty": more.get("coverage")
        and {
            "nCombUncertAssessNum": 1,
            "eCombUncertEvalMethod": "Propagation of evaluated standard uncertainties",
            **more["coverage"],
        },
    }
    variable = {
        "nVarNumber": 1,
        "VariableID": {"VariableType": {"eComponentComposition": measure}, **_reference_to(components[0])},
        "VarPhaseID": {"eVarPhase": more.get("measure_phase", phase or "Liquid")},
    }
    uncertainty = more.get("expanded") and {
        "nCombUncertAssessNum": 1,
        "nCombExpandUncertValue": more["expanded"],
    }
    return {
        "Component": [_reference_to(number) for number in components],
        "Property": [described],
        "PhaseID": phase and [{"ePhase": phase}],
        "Constraint": [
            {
                "ConstraintID": {"ConstraintType": {_TYPES[kind]: kind}},
                "nConstraintValue": value,
                "nConstrDigits": 5,
            }
            for kind, value in fixed.items()
        ],
        "Variable": [variable] * mixed,
        "NumValues": [
            {
                "VariableValue": [{"nVarNumber": 1, "nVarValue": x, "nVarDigits": 3}] * mixed,
                "PropertyValue": [
                    {
                        "nPropNumber": 1,
                        "nPropValue": value,
                        "nPropDigits": 3,
                        "CombinedUncertainty": uncertainty,
                    }
                ],
            }
            for x, value in points
        ],
    }


def report(compounds, *data_sets, doi="10.0000/example", authors=()):
    """Returns a whole paper. A compound is a name, or what `compound` returns."""
    return {
        "Version": {"nVersionMajor": 2, "nVersionMinor": 0},
        "Citation": {
            "eType": "journal",
            "sAuthor": list(authors),
            "sTitle": "Invented values at 25 °C",
            "sDOI": doi,
        },
        "Compound": [
            _reference_to(number) | (compound(description) if isinstance(description, str) else description)
            for number, description in enumerate(compounds, 1)
        ],
        "PureOrMixtureData": list(data_sets),
    }


def _elements(members):
    for tag, values in members.items():
        for value in values if isinstance(values, list) else [values] * (values is not None):
            yield f"<{tag}>{''.join(_elements(value)) if isinstance(value, dict) else value}</{tag}>\n"


def as_xml(members, encoding="UTF-8"):
    head = f'<?xml version="1.0" encoding="{encoding}"?>\n<DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">'
    return f"{head}{''.join(_elements(members))}</DataReport>".encode(encoding)


def as_json(members):
    return json.dumps(members | {"tml_elements": list(members)}).encode()


def pack(file, members):
    """Writes a .tgz from pairs of a name and its content."""
    with tarfile.open(fileobj=file, mode="w:gz", compresslevel=1) as archive:
        for name, content in members:
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))


def papers(count, points=3):
    """Yields each paper as JSON and as XML: D and densities of octane + benzene at its own temperature."""
    for number in range(count):
        fixed = {"Temperature, K": round(290 + 30 * number / count, 5)}
        grid = [(i + 1) / (points + 1) for i in range(points)]
        sets = (
            data_set([(x, 2.2e-9) for x in grid], fixed=fixed),
            data_set([(x, 870 - 170 * x) for x in grid], DENSITY, fixed=fixed),
        )
        paper = report(["octane", "benzene"], *sets, doi=f"10.0000/{number}")
        yield from ((f"10.0000/{number}.json", as_json(paper)), (f"10.0000/{number}.xml", as_xml(paper)))

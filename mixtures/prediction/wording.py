"""What people read in place of the API's keys."""

import re

from mixtures.catalogue.snapshot import Snapshot

from . import registry
from .answers import citing
from .diffusion.published_limits import CORRELATIONS
from .mixture import Mixture

# {own} is the component whose number is in the key, and {other} the other one.
_INPUTS = {
    "D_infinite": "D of {own} at infinite dilution in {other}",
    "boiling_volume": "Molar volume of {own} at its boiling point",
    "chain_factor": "Factor for a long chain, on the limit of {other}",
    "equimass_viscosity": "Viscosity of the mixture at equal masses",
    "equimolar_density": "Density of the mixture at equal moles",
    "mixture_viscosity": "Viscosity of the mixture",
    "mixture_expansivity": "Expansivity of the mixture",
    "excess_viscosity": "Excess of ln μ over ideal mixing",
    "excess_density": "Excess of ln ρ over ideal mixing",
    "inertia": "Moment of inertia of {own}",
    "D": "Diffusion coefficient",
    "D_T": "Thermodiffusion coefficient",
    "S_T": "Soret coefficient",
    "alpha": "Thermal expansivity",
    "mobility": "Mobility of {own} in the mixture",
    "thickening": "Viscosity of the mixture over its ideal one",
    "heat_of_transport": "Difference of the heats of transport, over R T",
    "thermodynamic_factor_of_S_T": "Thermodynamic factor, as applied to the Soret coefficient",
    "fitted_factor_of_D": "Factor on D, from NIST's values for this pair",
    "lambda": "Composition parameter λ",
    "tau": "Time constant τ",
    "energy": "Activation energy",
    "a12": "Interaction energy a₁₂",
    "a21": "Interaction energy a₂₁",
}
# Only what no sentence would hold by chance: it has a digit, a hyphen or an underscore.
_KEY = re.compile(r"(?<![\w/.-])(?=[a-z]+[\d_-])[a-z][a-z\d]*(?:[-_][a-z\d]+)*(?![\w(\[=])")
_INITIALS = re.compile(r"^(?:[A-Z]\.[ -]?)+")


def input_name(key: str, mixture: Mixture | None) -> str:
    if key.endswith("_at_1_atm"):
        return f"{input_name(key.removesuffix('_at_1_atm'), mixture)} at 1 atm"
    numbered = re.fullmatch(r"(\w+)_([12])|(D)([12])_infinite", key)
    stem = (numbered[1] or "D_infinite") if numbered else key
    names = [one.name for one in mixture.liquids] if mixture else ["component 1", "component 2"]
    own, other = names[:: -1 if numbered and "2" in (numbered[2], numbered[4]) else 1]
    plain = stem.replace("_pressure_ratio", " over that at 1 atm").replace("_", " ").capitalize()
    return _INPUTS.get(stem, plain + " of {own}" * bool(numbered)).format(own=own, other=other)


def model_name(label: str | None, snapshot: Snapshot) -> str:
    """Of one model, or of a product or quotient of two."""
    names, signs = _names(snapshot), {"*": " × ", "/": " / "}
    return "".join(
        signs.get(part) or names["models"].get(part, part) for part in re.split("([*/])", label or "")
    )


def source_name(key: str, snapshot: Snapshot) -> str:
    return _names(snapshot)["sources"].get(key, key)


def plain(text: str, snapshot: Snapshot) -> str:
    """A message with names in place of the keys of models and sources."""
    names = _names(snapshot)
    return _KEY.sub(lambda key: names["sources"].get(key[0]) or names["models"].get(key[0], key[0]), text)


def short_citation(key: str, citation: str) -> str:
    """
    >>> short_citation("haase1980", "R. Haase and H.-J. Jansen, Z. Naturforsch. 35a, 1116 (1980).")
    'Haase and Jansen (1980)'
    >>> short_citation("10.1/x", "Abel, I. M.; Brown, F.; Cole, M., Densities, Thermochim. Acta, 476, 2008")
    'Abel et al. (2008)'
    """
    year = re.search(r"\((\d{4})\)|, ((?:19|20)\d\d)$", citation)
    if key == citation and (len(key) <= 40 or not year):
        return key if len(key) <= 60 else key[:59] + "…"
    if key != citation and not re.fullmatch(r"[a-z]+\d*[a-z]?|10\.\d+/.*|.*… \w+", key):
        return key  # a name that an admin chose
    parts = [part.strip() for part in citation.split(";" if re.match(r"[^,]+, [^,]+;", citation) else ",")]
    authors = [
        _INITIALS.sub("", name.partition(",")[0]) for name in parts[0].removesuffix(" et al.").split(" and ")
    ]
    if len(authors[0]) > 30:
        return key
    more = parts[0].endswith("et al.") or ";" in citation[:40]
    more |= len(authors) == 1 and bool(
        re.match(r"(?:[A-Z]\.[ -]?)+ ?[^,]+, [A-Z]\.[ -]|\w+, (?:\w+, )*\w+ and \w+,", citation)
    )
    letter = re.search(r"\d{4}([a-z])$", key)
    date = f" ({year[1] or year[2]}{letter[1] if letter else ''})" if year else ""
    return (f"{authors[0]} et al." if more else " and ".join(authors)) + date


def _names(snapshot: Snapshot) -> dict[str, dict[str, str]]:
    def make() -> dict[str, dict[str, str]]:
        sources = {key: short_citation(key, one.citation) for key, one in citing.sources(snapshot).items()}
        models = {key: key.title() for key in CORRELATIONS} | {"estimate": "Mixflux's law"}
        for key, entry in registry.BY_KEY.items():
            paper, _, variant = key.partition("-")
            named_after_paper = paper in sources and paper[-2:-1].isdigit()
            models[key] = sources[paper] + f", {variant}" * bool(variant) if named_after_paper else entry.title
        return {"sources": sources, "models": models}

    return snapshot.remember("names", make)

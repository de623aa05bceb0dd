"""Invented values, imported as an admin would."""

from mixtures.importing import service
from mixtures.importing.reading import Options
from mixtures.models import Import


def import_rows(first, second, rows, quantity="D", source="invented", temperature=298.15):
    """Imports rows of a mole fraction, a value and perhaps its uncertainty, and returns the import."""
    lines = ["component_1,component_2,basis,temperature_K,property,source,fraction_1,value,uncertainty"]
    for x, value, *uncertainty in rows:
        numbers = ",".join(f"{number:.8g}" for number in (x, value, *uncertainty)) + "," * (not uncertainty)
        lines.append(f'"{first}","{second or ""}",mole,{temperature},{quantity},{source},{numbers}')
    return service.commit(service.read("\n".join(lines).encode(), Options()), Import(name=source))

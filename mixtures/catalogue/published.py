"""The parameter set that holds the papers' own values."""

from mixtures import data
from mixtures.models import ParameterSet
from mixtures.models.parameters import PUBLISHED
from mixtures.physics import alkanes

# hsu2000's names for main groups, where UNIFAC's differ. Its COO is that of ethyl acetate.
_MAIN_GROUPS = {"CHCl3": "CCL3", "CCl4": "CCL4", "COO": "CCOO"}
_HAASE_NUMBERS = ("prefactor_1", "prefactor_2", "energy", "lowest_K", "highest_K")


def parameter_set() -> ParameterSet:
    energies: dict[str, float] = {}
    for row in data.rows("gc_unidif_parameters"):
        m, n = (_MAIN_GROUPS.get(row[column], row[column]) for column in ("main_group_m", "main_group_n"))
        energies |= {f"{m}|{n}": float(row["a_mn_K"]), f"{n}|{m}": float(row["a_nm_K"])}
    values = {
        "constants": {
            "diffusion_constant": alkanes.DIFFUSION_CONSTANT,
            "soret_scale": alkanes.SORET_SCALE,
            "soret_curvature": alkanes.SORET_CURVATURE,
            "thermodiffusion_scale": 1.0,
            "heavy_solute_constant": alkanes.HEAVY_SOLUTE_CONSTANT,
            "light_solute_constant": alkanes.LIGHT_SOLUTE_CONSTANT,
        },
        "gc-unidif": energies,
        "gc-unidif-calibrated": energies,
        "haase1980": {
            f"{row['cas_1']}|{row['cas_2']}": {name: float(row[name]) for name in _HAASE_NUMBERS}
            for row in data.rows("haase_parameters")
        },
    }
    return ParameterSet(
        name=PUBLISHED,
        version=1,
        description="The papers' own values.",
        citation="Group pairs: hsu2000, Table 1. Chlorobenzene + bromobenzene: haase1980. "
        "n-Alkane constants: madariaga2010, mezquia2012 and mezquia2014.",
        values=values,
        active=True,
    )

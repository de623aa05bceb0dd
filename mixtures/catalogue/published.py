"""The parameter set that holds the papers' own values."""

from mixtures import data
from mixtures.models import ParameterSet
from mixtures.models.parameters import PUBLISHED
from mixtures.physics import alkanes

# hsu2000's names for main groups, where UNIFAC's differ. Its COO is that of ethyl acetate.
_MAIN_GROUPS = {"CHCl3": "CCL3", "CCl4": "CCL4", "COO": "CCOO"}
# thesis2012 Table 3.10 [1/K], with the sign of the first mended (erratum F12).
_INERTIA = {
    "hexane": (-1.68e-3, 7.44e-3, 3.55e-3),
    "decane": (-0.36e-3, -4.67e-3, 6.35e-3),
    "dodecane": (-0.24e-3, 4.07e-3, 2.99e-3),
}
_HAASE_NUMBERS = ("prefactor_1", "prefactor_2", "energy", "lowest_K", "highest_K")


def parameter_set() -> ParameterSet:
    """Returns the first parameter set, unsaved."""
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
            # The usual ratio of cohesive to viscous energy. srinivasan2011 prints what looks like its inverse.
            "tau": 4.0,
            **{
                f"{series}_{name}": value
                for series, row in _INERTIA.items()
                for name, value in zip(("offset", "per_mass", "per_inertia"), row, strict=True)
            },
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
        "n-Alkane constants: madariaga2010, mezquia2012, mezquia2014 and thesis2012.",
        values=values,
        active=True,
    )

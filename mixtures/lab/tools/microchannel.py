"""Washing a solute out of one laminar stream into another, with and without the Soret effect."""

from dataclasses import replace

from mixtures.errors import InputError
from mixtures.physics import microchannel

from .. import sample
from ..result import Result, curve
from ..tool import Inputs, Number, Tool
from . import properties, shared

MOST_SEPARATION = 20.0  # |S_T ΔT|; beyond it the grid is too coarse
# The range of D L/(U d²) outside which the flow or a size must be mistaken.
LOWEST_FOURIER = 1e-4
HIGHEST_FOURIER = 1e4


def reduce(inputs: Inputs, result: Result) -> None:
    """Adds the share of component 1 that the wash extracts from the feed, with and without the Soret effect."""
    coefficients = properties.gather((shared.D, shared.D_T), inputs, result)
    if "D_T" not in coefficients:
        raise InputError(D_T=f"Give D_T. {result.warnings[-1]['message']}")
    diffusion = coefficients["D"].value
    fourier = diffusion * inputs["length_m"] * inputs["width_m"] / (inputs["flow_m3_s"] * inputs["depth_m"])
    separation = coefficients["D_T"].value / diffusion * inputs["temperature_difference_K"]
    if abs(separation) > MOST_SEPARATION:
        raise InputError(
            temperature_difference_K=f"S_T ΔT is {separation:.3g}; at most {MOST_SEPARATION:g} can be resolved."
        )
    if not LOWEST_FOURIER <= fourier <= HIGHEST_FOURIER:
        effect = "leave before they mix at all" if fourier < 1 else "mix at once"
        raise InputError(
            flow_m3_s=f"D L/(U d²) is {fourier:.2g}, so the streams {effect}. Check the flow and the sizes."
        )

    feed = inputs["mass_fraction"]
    fields = {
        name: microchannel.solve(fourier, strength, inputs["feed_share"], feed, inputs["wash_mass_fraction"])
        for name, strength in (("with", separation), ("without", 0.0))
    }
    for name, field in fields.items():
        remaining = field.outlet(lower=True) / feed
        result.add(f"extraction_{name}_soret", f"Extracted {name} the Soret effect", 1 - remaining, "1")
        result.add(
            f"outlet_ratio_{name}_soret",
            f"Feed at the outlet over the inlet, {name}",
            remaining,
            "1",
            main=False,
        )
    with_soret = fields["with"]
    imbalance = with_soret.w[-1] @ with_soret.flows / (with_soret.w[0] @ with_soret.flows) - 1
    result.add("fourier_number", "Fourier number, D L/(U d²)", fourier, "1", main=False)
    result.add("mass_balance_error", "Error of the mass balance", imbalance, "1", main=False)
    across = with_soret.across * inputs["depth_m"]
    profiles = (curve(f"{name} the Soret effect", across * 1e6, field.w[-1]) for name, field in fields.items())
    result.chart("Height above the bottom (µm)", "Mass fraction at the outlet", *profiles)
    result.extras["field"] = {
        "along_m": (with_soret.along * inputs["length_m"]).tolist(),
        "across_m": across.tolist(),
        "mass_fraction": with_soret.w.T.round(8).tolist(),
    }


TOOL = Tool(
    key="microchannel",
    title="Microchannel",
    lead="A feed flows along the bottom and a wash along the top. How much of component 1 crosses over?",
    numbers=(
        replace(sample.FRACTION, label="Mass fraction of 1 in the feed"),
        *sample.STATE,
        Number("wash_mass_fraction", "Mass fraction of 1 in the wash", "1", 0, 1, 0.0, minor=True),
        Number("length_m", "Length", "m", 1e-4, 100, shown=shared.MILLIMETRES),
        Number("width_m", "Width", "m", 1e-5, 10, shown=shared.MILLIMETRES),
        Number("depth_m", "Depth", "m", 1e-6, 0.02, shown=shared.MICROMETRES),
        Number("flow_m3_s", "Total flow", "m3/s", 1e-16, 1e-2, shown=("mL/min", 1e-6 / 60)),
        Number("feed_share", "Feed's share of the flow", "1", 0.01, 0.99),
        Number("temperature_difference_K", "Bottom minus top temperature", "K", -200, 200),
        shared.D,
        shared.D_T,
    ),
    reduce=reduce,
    example=lambda: {
        "mass_fraction": 0.1,
        "length_m": 0.075,
        "width_m": 0.025,
        "depth_m": 5e-4,
        "flow_m3_s": 2e-6 / 60,
        "feed_share": 0.23,
        "temperature_difference_K": 10,
        "D": 1e-9,
        "D_T": 1e-11,
    },
    example_note="The channel of Martin et al. (2011). They give no D_T, so this one is synthetic.",
    equations=(
        r"u(y) \frac{\partial w}{\partial x} = \frac{\partial}{\partial y} \left[D \frac{\partial "
        r"w}{\partial y} + D_T \, w (1 - w) \frac{\partial T}{\partial y}\right]",
    ),
    method=(
        "Finite volumes, with a parabolic flow, constant coefficients and no side walls or buoyancy. "
        "The flow is split as it was joined. After Martin et al., C. R. Mecanique 339, 342 (2011), eqs. 3 and 5"
    ),
)

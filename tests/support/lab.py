import numpy as np
from scipy.linalg import expm

from mixtures.catalogue import snapshot
from mixtures.lab import registry


def reduce(key, **body):
    return registry.answer(registry.TOOLS[key], body, snapshot.current())


def example(key, **change):
    return registry.TOOLS[key].example() | change


def laplacian(cells):
    """Finite differences on the unit length, closed at both ends. It shares nothing with the series."""
    matrix = np.diag(np.ones(cells - 1), 1) + np.diag(np.ones(cells - 1), -1)
    return (matrix - np.diag(matrix.sum(axis=1))) * cells**2


def tubes(diffusion, times, top=0.47, bottom=0.53, length=0.06, cells=800):
    rates, modes = np.linalg.eigh(laplacian(cells) * diffusion / (2 * length) ** 2)
    start = np.repeat([top, bottom], cells // 2)
    profiles = (np.exp(np.outer(times, rates)) * (modes.T @ start)) @ modes.T
    upper, lower = (half.mean(axis=1).tolist() for half in np.split(profiles, 2, axis=1))
    return {
        "tube_length_m": length,
        "initial_top": top,
        "initial_bottom": bottom,
        "time_s": list(times),
        "top": upper,
        "bottom": lower,
    }


def film(diffusion, relaxation, fast, final, times, thickness=36e-6, cells=100):
    """The face's value and a constant are two more unknowns of one linear system."""
    system, rate = np.zeros((cells + 2, cells + 2)), diffusion / (thickness / 2) ** 2
    system[:cells, :cells] = laplacian(cells) * rate
    system[0, [0, cells]] += 2 * rate * cells**2 * np.array([-1, 1])
    system[cells, cells:] = -1 / relaxation, final / relaxation
    change = [(expm(system * time) @ np.r_[np.zeros(cells), fast, 1])[:cells].mean() for time in times]
    return {"thickness_m": thickness, "time_s": list(times), "mass_change": change}

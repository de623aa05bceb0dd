"""Three or more components, from their binaries. Components run along the last axes.

Matrices of size n − 1 take the last component as the dependent one.
"""

from collections.abc import Callable

import numpy as np

from .common import Array


def pair_terms(mass_fractions: Array, binaries: Array, weights: Array | float = 1.0) -> Array:
    """Returns the matrix w_i w_j D_T,ij × weight, whose row i adds up to D'_T of component i [m2/(s K)].

    Blanco et al., J. Chem. Phys. 132, 114506 (2010). `binaries[i, j]` is D_T of i in i + j at the
    mixture's mass ratio. A weight of 1 is Larre's rule (eq. 7). Blanco's (eq. 8) has ν/α of the
    binary over ν/α of the mixture.

    >>> binaries = np.array([[0, 2.92, 6.17], [-2.92, 0, 3.85], [-6.17, -3.85, 0]])
    >>> pair_terms(np.full(3, 1 / 3), binaries).sum(-1).round(2)
    array([ 1.01,  0.1 , -1.11])
    """
    return mass_fractions[..., :, None] * mass_fractions[..., None, :] * binaries * weights


def darken_coefficients(mole_fractions: Array, mobilities: Array) -> Array:
    """Đ_ij = D*_i D*_j Σ_k x_k/D*_k [m2/s], from each component's mobility D* in the mixture.

    The multicomponent Darken equation of Liu et al., Int. J. Thermophys. 34, 1169 (2013). For two
    components it is Darken's own, x2 D*_1 + x1 D*_2, and a dilute component's Fick coefficient is its D*.

    >>> print(darken_coefficients(np.array([0.25, 0.75]), np.array([2.0, 4.0]))[0, 1])
    2.5
    """
    return np.outer(mobilities, mobilities) * (mole_fractions / mobilities).sum()


def apply_to_eigenvalues(function: Callable[[Array], Array], matrix: Array) -> Array:
    """Returns the matrix that has the same eigenvectors, and `function` of each eigenvalue."""
    eigenvalues, vectors = np.linalg.eig(matrix)
    return (vectors * function(eigenvalues.real) @ np.linalg.inv(vectors)).real


def fick_matrix(mole_fractions: Array, coefficients: Array, factors: Array) -> Array:
    """D = B⁻¹ Γ [m2/s] in the molar frame: srinivasan2011 eqs. 17 and 18."""
    x = mole_fractions
    friction = (1 - np.eye(len(x))) / coefficients
    b = np.diag((friction @ x)[:-1]) + x[:-1, None] * (friction[:-1, -1:] - friction[:-1, :-1])
    return np.asarray(np.linalg.solve(b, factors), float)


def to_mass_frame(matrix: Array, mole_fractions: Array, molar_masses: Array) -> Array:
    """Returns a molar Fick matrix in the mass frame: mass-average velocity and gradients of mass fraction."""
    mean = mole_fractions @ molar_masses
    masses = molar_masses[:-1]
    w = (mole_fractions * molar_masses / mean)[:-1]
    jacobian = (np.diag(masses) - np.outer(w, masses - molar_masses[-1])) / mean  # ∂w/∂x
    return jacobian @ matrix @ np.linalg.inv(jacobian)


def effective_diffusivities(matrix: Array, mass_fractions: Array) -> Array:
    """D_i,eff = −j_i/(ρ ∇w_i) [m2/s] of every component, while all the others keep their ratios.

    The matrix is in the mass frame. For two components this is their D, and for a trace its dilute limit.

    >>> effective_diffusivities(np.array([[2.0, 0.5], [0.0, 1.0]]), np.array([0.2, 0.4, 0.4])).round(2)
    array([1.75, 1.  , 1.67])
    """
    identity = np.eye(len(mass_fractions))
    others = (mass_fractions[:, None] + 1e-100) * (1 - identity)
    fluxes = matrix @ (identity - others / others.sum(axis=0))[:-1]
    return np.append(fluxes.diagonal(), -fluxes[:, -1].sum())


def soret(matrix: Array, thermodiffusion: Array) -> Array:
    """S'_T = D⁻¹ D'_T [1/K] of every component, so that ∇w_i = −S'_T,i ∇T at steady state."""
    independent = np.linalg.solve(matrix, thermodiffusion[:-1])
    return np.concatenate([independent, -independent.sum(axis=0, keepdims=True)])


def with_ideal_others(factors: Array, mole_fractions: Array, places: list[int]) -> Array:
    """Returns Γ of a whole mixture, from the Γ that the components at `places` have among themselves.

    The others mix ideally, and dilute the part's non-ideality as they would a regular solution's.

    >>> with_ideal_others(np.array([[0.5]]), np.array([0.5, 0.0, 0.5]), [0, 2])
    array([[ 0.5 , -0.25],
           [ 0.  ,  1.  ]])
    """
    part = mole_fractions[places] / mole_fractions[places].sum()
    slopes = np.zeros((len(places), len(places)))  # x_i ∂ ln γ_i/∂x_j within the part
    slopes[:-1, :-1] = factors - np.eye(len(factors))
    slopes[-1] = -slopes.sum(axis=0)  # Gibbs-Duhem
    whole = np.zeros((len(mole_fractions), len(mole_fractions)))
    whole[np.ix_(places, places)] = mole_fractions[places].sum() * (slopes - (slopes @ part)[:, None])
    return np.eye(len(whole) - 1) + whole[:-1, :-1] - whole[:-1, -1:]

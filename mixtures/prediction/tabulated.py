"""Runs a costly function of one state over many states. For very many, it interpolates where that is safe."""

from collections.abc import Callable, Hashable
from functools import partial
from itertools import product

import numpy as np

from mixtures.cache import Cache
from mixtures.physics.common import Array, Values

# From the temperature, the pressure and the mole fraction of component 1, to logarithms or the like.
Function = Callable[[float, float, float], Array]
# Which of some results, along the last axis, are of states that get no answer. They need not be accurate.
Void = Callable[[Array], Array]
_FEWEST_STATES = 2000
# The coarsest cells, in K, in ln p, and in an angle that draws the nodes together towards both pure ends.
_CELL = 16.0, 0.4, np.pi / 2 / 16
_TO_AXES = (lambda kelvin: kelvin, np.log, lambda x: np.arcsin(np.sqrt(x)))
_FROM_AXES = (lambda kelvin: kelvin, np.exp, lambda angle: np.sin(angle) ** 2)
_HALVINGS, _LEAST_STATES_IN_A_CELL = 7, 1.2  # with fewer, its nodes would cost more than they save
# A cell will do if straight lines would be this good in it. The parabolas that are used are far better.
_TOLERANCE = 5e-3
_MOST_NODES = 30_000
_NODES = Cache(8)  # for each function and its fixed arguments; up to 10 MB each


def over(function: Function, key: Hashable, *state: Values, is_void: Void | None = None) -> Array:
    """The results, with the states along the last axis if there are several. `key` names the function."""
    if not any(map(np.ndim, state)):
        return function(*map(float, state))
    states = np.array(np.broadcast_arrays(*state), float)
    fixed = tuple(None if np.ptp(one) else float(one[0]) for one in states)
    if states.shape[1] < _FEWEST_STATES or None not in fixed or not np.isfinite(states).all():
        return _exact(function, states)
    return _Table(function, is_void, fixed, _NODES.remember((key, fixed), partial(Cache, _MOST_NODES))).at(
        states
    )


def _exact(function: Function, states: Array) -> Array:
    distinct, places = np.unique(states.T, axis=0, return_inverse=True)
    return np.array([function(*one) for one in distinct.tolist()])[places].T


class _Table:
    """Cells with three nodes along each axis. A cell in which the function bends too much is halved."""

    def __init__(
        self, function: Function, is_void: Void | None, fixed: tuple[float | None, ...], nodes: Cache
    ) -> None:
        self._function, self._is_void, self._fixed, self._nodes = function, is_void, fixed, nodes
        self._axes = [axis for axis, value in enumerate(fixed) if value is None]
        self._offsets = np.array(list(product((0, 0.5, 1), repeat=len(self._axes))))
        # From the values at all nodes of a cell, those that straight lines between its corners would give.
        corner, node = self._offsets[None], self._offsets[:, None]
        self._straight = np.where(corner == 0.5, 0, 1 - abs(corner - node)).prod(axis=-1)

    def at(self, states: Array) -> Array:
        places = np.array([_TO_AXES[axis](states[axis]) / _CELL[axis] for axis in self._axes])
        found, left = (
            np.empty((places.shape[1], len(self._function(*states[:, 0])))),
            np.arange(places.shape[1]),
        )
        for scale in (2.0 ** np.arange(_HALVINGS)).tolist():
            corners = np.floor(scaled := places[:, left] * (scale * (1 - 1e-12)))
            cells = _by_cell(corners)
            if len(left) < _LEAST_STATES_IN_A_CELL * len(cells):
                break
            weights, is_left = _parabolas(scaled - corners), np.ones(len(left), bool)
            for rows in cells:
                values, will_do = self._cell(tuple(corners[:, rows[0]].tolist()), scale)
                if will_do:
                    found[left[rows]], is_left[rows] = weights.take(rows, axis=0) @ values, False
            if not len(left := left[is_left]):
                return found.T.copy()
        found[left] = _exact(self._function, states[:, left]).T
        return found.T.copy()

    def _cell(self, corner: tuple[float, ...], scale: float) -> tuple[Array, bool]:
        """The values at its nodes, and whether they will do."""

        def make() -> tuple[Array, bool]:
            nodes = map(tuple, ((corner + self._offsets) / scale).tolist())
            values = np.array([self._nodes.remember(one, partial(self._node, one)) for one in nodes])
            is_smooth = (abs(self._straight @ values - values) < _TOLERANCE).all()
            return values, bool(is_smooth or (self._is_void and self._is_void(values).all()))

        return self._nodes.remember((corner, scale), make)

    def _node(self, place: tuple[float, ...]) -> Array:
        state = list(self._fixed)
        for axis, value in zip(self._axes, place, strict=True):
            state[axis] = float(_FROM_AXES[axis](value * _CELL[axis]))
        return self._function(*state)  # type: ignore[arg-type]


def _by_cell(corners: Array) -> list[np.ndarray]:
    """The places of the states that lie in each cell."""
    places = (corners - corners.min(axis=1, keepdims=True)).astype(int)
    keys = np.ravel_multi_index(tuple(places), places.max(axis=1) + 1)
    order = np.argsort(keys.astype(np.min_scalar_type(keys.max())), kind="stable")  # quick on short integers
    return np.split(order, 1 + np.flatnonzero(np.diff(keys[order])))


def _parabolas(inside: Array) -> Array:
    """Lagrange's weights of a cell's nodes, with a row for each state."""
    weights = np.ones((1, inside.shape[1]))
    for u in inside:
        own = np.array([(1 - u) * (1 - 2 * u), 4 * u * (1 - u), u * (2 * u - 1)])
        weights = (weights[:, None] * own).reshape(-1, len(u))
    return weights.T.copy()

"""NumPy's elementwise functions, for one state or many. On one, they are ten times as quick as NumPy's own."""

import math

import numpy as np

from mixtures.physics.common import Values


def anywhere(condition: Values) -> bool:
    if condition is True or condition is False:
        return condition
    return bool(condition.any() if type(condition) is np.ndarray else condition)


def both(one: Values, other: Values) -> Values:
    if type(one) is np.ndarray or type(other) is np.ndarray:
        return one & other
    return bool(one and other)


def negated(condition: Values) -> Values:
    return ~condition if type(condition) is np.ndarray else not condition


def where(condition: Values, value: Values, otherwise: Values) -> Values:
    if type(condition) is np.ndarray:
        return np.where(condition, value, otherwise)
    return value if condition else otherwise


def at_least(value: Values, least: Values) -> Values:
    if type(value) is np.ndarray or type(least) is np.ndarray:
        return np.maximum(value, least)
    return least if value < least else value


def at_most(value: Values, most: Values) -> Values:
    if type(value) is np.ndarray or type(most) is np.ndarray:
        return np.minimum(value, most)
    return most if value > most else value


def clip(value: Values, least: float, most: float) -> Values:
    if type(value) is np.ndarray:
        return np.clip(value, least, most)
    return least if value < least else most if value > most else value


def outside(value: Values, least: float, most: float) -> Values:
    """How far it lies from this range."""
    return abs(value - clip(value, least, most))


def hypot(one: Values, other: Values) -> Values:
    return (one * one + other * other) ** 0.5


def exp(value: Values) -> Values:
    """Sums of Python's floats are quicker than those of NumPy's. What would overflow is left to NumPy."""
    return math.exp(value) if isinstance(value, float) and -100.0 < value < 100.0 else np.exp(value)


def log(value: Values) -> Values:
    return math.log(value) if isinstance(value, float) and value > 0.0 else np.log(value)


def plain(value: Values) -> Values:
    """One of NumPy's floats as Python's, whose sums take half the time."""
    return float(value) if type(value) is np.float64 else value

"""Step 6: the answer. `results` describes what it has, and its JSON and CSV are made from that."""

from .plain import Answer, coefficient, component, curve, each, evidence, notes, point
from .prediction import Prediction

__all__ = ["Answer", "Prediction", "coefficient", "component", "curve", "each", "evidence", "notes", "point"]

"""Types and constants that the equations share."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
# A float or an array of floats. Arguments of this type broadcast against each other.
Values: TypeAlias = Any

GAS_CONSTANT = 8.314462618  # J/(mol K)
GRAVITY = 9.80665  # m/s2
ZERO_CELSIUS = 273.15  # K
ROOM_TEMPERATURE = 298.15  # K
ATMOSPHERE = 101325.0  # Pa
NORMAL_95 = 1.96  # standard deviations on either side that hold 95 %

"""Values on an even grid of two variables, with straight lines between them."""

from collections.abc import Callable
from functools import partial

import numpy as np

from .common import Array, Values

Span = tuple[float, float]


class Lattice:
    """Tables on one grid, for bilinear interpolation. The first variable runs down, and the second across.

    >>> lattice = Lattice([np.array([[0.0, 1.0], [2.0, 3.0]])], (0.0, 1.0), (280.0, 320.0))
    >>> print(lattice.at_one(0.5, 300.0), lattice.at_many(np.array([1.0]), np.array([320.0])))
    1.5 [array([3.])]
    """

    def __init__(self, tables: list[Array], down: Span, across: Span) -> None:
        rows, columns = tables[0].shape
        self._first_row = down[0]
        self._first_column = across[0]
        self._rows_per_unit = (rows - 1) / (down[1] - down[0] or 1.0)
        self._columns_per_unit = (columns - 1) / (across[1] - across[0] or 1.0)
        self._width = columns + 1
        # The last row and column are repeated, so that a point on the far edge has a cell too.
        self._tables = [np.pad(table, (0, 1), mode="edge").ravel() for table in tables]

    def at_one(self, first: float, second: float) -> float:
        """Returns the first table's value at one point inside the grid. Floats are far quicker than arrays."""
        down = (first - self._first_row) * self._rows_per_unit
        across = (second - self._first_column) * self._columns_per_unit
        row = int(down)
        column = int(across)
        return self._in_cell(self._tables[0].item, row * self._width + column, down - row, across - column)

    def at_many(self, first: Values, second: Values) -> list[Array]:
        """Returns each table's values at these points. A point with a NaN gives NaN."""
        down = (first - self._first_row) * self._rows_per_unit
        across = (second - self._first_column) * self._columns_per_unit
        row = np.floor(down)
        column = np.floor(across)
        with np.errstate(invalid="ignore"):
            corner = (row * self._width + column).astype(np.intp)
        down = down - row
        across = across - column
        return [self._in_cell(partial(table.take, mode="clip"), corner, down, across) for table in self._tables]

    def _in_cell(
        self, read: Callable[[Values], Values], corner: Values, down: Values, across: Values
    ) -> Values:
        """Interpolates in the cell whose upper left node has the flat index `corner`."""
        upper = read(corner)
        lower = read(corner + self._width)
        upper += across * (read(corner + 1) - upper)
        lower += across * (read(corner + self._width + 1) - lower)
        return upper + down * (lower - upper)

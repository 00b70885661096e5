"""Test very many straight lines against a floor's walls at once."""

import numpy as np
from numpy.typing import NDArray

from evacdesk.geometry.polygons import Floats
from evacdesk.support.compiling import shared_kernel


@shared_kernel
def hide_blocked(origins: Floats, targets: Floats, walls: Floats, clear: NDArray[np.bool_]) -> None:
    """Clear the mark of each pair whose line meets a wall. A wall is a row of x, y, x and y."""
    last = 0  # neighbouring lines mostly meet the same wall, so each search starts at the last one met
    for row in range(len(origins)):
        x, y = origins[row, 0], origins[row, 1]
        for column in range(len(targets)):
            across, up = targets[column, 0] - x, targets[column, 1] - y
            for step in range(len(walls) if clear[row, column] else 0):
                wall = last + step if last + step < len(walls) else last + step - len(walls)
                ax, ay, bx, by = walls[wall, 0] - x, walls[wall, 1] - y, walls[wall, 2] - x, walls[wall, 3] - y
                first, second = across * ay - up * ax, across * by - up * bx
                if first * second <= 0 and first != second:
                    side = ax * by - ay * bx
                    if side * (side + first - second) <= 0:
                        clear[row, column], last = False, wall
                        break

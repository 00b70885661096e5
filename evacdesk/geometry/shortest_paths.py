"""Exact shortest walks inside a polygon, from a visibility graph of its corners."""

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse.csgraph import shortest_path

from evacdesk.geometry.polygons import Area, Floats, cross, grow, rings, segments, unit
from evacdesk.support.compiling import HAS_NUMBA

SKIN = 1e-4  # a walk along a wall must not fail on rounding
MANY_LINES = 4000  # with fewer, loading Numba would take longer than it saves

Mask = NDArray[np.bool_]


def _corners_with_edges(area: Area) -> tuple[Floats, Floats, Floats]:
    """The reflex corners, and the directions of the edges that arrive at them and leave them."""
    found = [np.empty((0, 6))]
    for ring in rings(shapely.remove_repeated_points(area, SKIN / 10).simplify(SKIN / 10)):
        leaving = unit(np.diff(ring, axis=0))
        arriving = np.roll(leaving, 1, axis=0)
        found.append(np.hstack([ring[:-1], arriving, leaving])[cross(arriving, leaving) < -1e-9])
    table = np.vstack(found)
    return table[:, 0:2], table[:, 2:4], table[:, 4:6]


def reflex_corners(area: Area) -> Floats:
    """The corners that stick into an area: the only places where a shortest walk bends."""
    return _corners_with_edges(area)[0]


class Router:
    """Shortest walks between any points of one connected area."""

    def __init__(self, area: Area) -> None:
        self._corners, self._arriving, self._leaving = _corners_with_edges(area)
        self._last_targets = (b"", np.empty((0, len(self._corners))))
        """With the walks from them to each corner."""
        self._convex = len(self._corners) == 0
        if not self._convex:
            self._walls = (grown := grow(area, SKIN)).boundary
            self._edges = np.vstack([np.hstack([ring[:-1], ring[1:]]) for ring in rings(grown)])
            shapely.prepare(self._walls)
            grazing = self._grazing(self._corners)
            sight = self._sight(self._corners, self._corners, np.triu(grazing & grazing.T))
            self._between, self._previous = _all_pairs(np.minimum(sight, sight.T))

    def distances(self, origins: Floats, targets: Floats) -> Floats:
        """The length of the walk from each origin (row) to each target (column)."""
        direct = self._sight(origins, targets)
        if (hidden := np.isinf(direct).any(axis=1)).any():
            if targets.tobytes() != self._last_targets[0]:
                self._last_targets = (targets.tobytes(), _min_plus(self._to_corners(targets), self._between))
            onward = self._last_targets[1]
            direct[hidden] = np.minimum(direct[hidden], _min_plus(self._to_corners(origins[hidden]), onward.T))
        return direct

    def path(self, origin: Floats, target: Floats) -> Floats:
        """The points of the walk, both ends included."""
        ends = np.array([origin, target])
        if self._convex or not self._walls.intersects(shapely.LineString(ends)):
            return ends
        out, back = self._to_corners(ends)
        firsts = np.flatnonzero(np.isfinite(out))
        lasts = np.flatnonzero(np.isfinite(back))
        totals = out[firsts, None] + self._between[np.ix_(firsts, lasts)] + back[lasts]
        row, column = np.unravel_index(np.argmin(totals), totals.shape)
        bends = [lasts[column]]
        while bends[-1] != firsts[row]:
            bends.append(self._previous[firsts[row], bends[-1]])
        return np.vstack([origin, self._corners[bends[::-1]], target])

    def _to_corners(self, points: Floats) -> Floats:
        return self._sight(points, self._corners, self._grazing(points))

    def _grazing(self, points: Floats) -> Mask:
        """Which corners a line from each point would graze. A walk bends only at those, so no other is tested."""
        towards = self._corners - points[:, None]
        a, b = cross(towards, self._arriving), cross(towards, self._leaving)
        return np.asarray((a * b <= 0) | (np.minimum(np.abs(a), np.abs(b)) < 10 * SKIN))

    def _sight(self, origins: Floats, targets: Floats, wanted: Mask | None = None) -> Floats:
        """Straight distances, infinite where a wall is in the way or the pair is not wanted."""
        lengths: Floats = np.linalg.norm(origins[:, None] - targets, axis=2)
        if self._convex:
            return lengths
        clear = np.ones(lengths.shape, bool) if wanted is None else wanted.copy("C")
        if HAS_NUMBA and clear.size >= MANY_LINES:
            from evacdesk.geometry.sight_lines import hide_blocked

            hide_blocked(np.array(origins, float, order="C"), np.array(targets, float, order="C"), self._edges, clear)
        else:
            rows, columns = np.nonzero(clear & (lengths > SKIN))
            clear[rows, columns] = ~shapely.intersects(self._walls, segments(origins[rows], targets[columns]))
        return np.where(clear, lengths, np.inf)


def _all_pairs(sight: Floats) -> tuple[Floats, NDArray[np.integer]]:
    """The shortest distances between corners, and each path's last corner but one."""
    if np.isfinite(sight).all():
        return sight, np.broadcast_to(np.arange(len(sight))[:, None], sight.shape)
    weights = np.where(np.isinf(sight), 0, sight + 1e-6)
    return shortest_path(weights, directed=False, return_predecessors=True)


def _min_plus(left: Floats, right: Floats) -> Floats:
    """The least of left[i, k] + right[k, j] over k. Most of `left` is infinite."""
    best = np.full((len(left), right.shape[1]), np.inf)
    finite = np.isfinite(left)
    for via in np.flatnonzero(finite.any(axis=0)):
        rows = finite[:, via]
        best[rows] = np.minimum(best[rows], left[rows, via, None] + right[via])
    return best

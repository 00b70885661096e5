"""A plan in motion: where each group's bar is at any moment."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from evacdesk.analysis.positions import Positions
from evacdesk.analysis.result import Result
from evacdesk.geometry.polygons import XY, Floats
from evacdesk.model.network import Arc


@dataclass(frozen=True)
class Bars:
    """Straight pieces of bar, one per row. A bar that bends has several, from its tail to its head."""

    starts: Floats
    ends: Floats
    moves: NDArray[np.intp]
    """Indices into the plan's moves."""
    floors: NDArray[np.intp]
    """Indices into `Replay.floors`."""
    heights: Floats
    """Of the start and of the end."""


class Replay:
    def __init__(self, result: Result) -> None:
        network, positions, journeys = result.network, Positions(result.network), result.metrics.journeys
        self.floors = positions.floors()
        self.total_time = result.total_time
        floor_index = {name: i for i, name in enumerate(self.floors)}
        pieces_of: dict[tuple[str, str], Floats] = {}
        routes = []
        for journey in journeys:
            ways = list(pairwise(journey.move.route))
            for way in ways:
                if way not in pieces_of:
                    pieces_of[way] = _pieces(positions, network.passages[way], way[0], floor_index)
            routes.append(np.vstack([pieces_of[way] for way in ways]))
        table = np.vstack([np.empty((0, 8)), *routes])
        self._from, self._to, self._floor = table[:, 0:2], table[:, 2:4], table[:, 4].astype(np.intp)
        self._heights = table[:, 6:8]
        self._move = np.repeat(np.arange(len(routes)), [len(route) for route in routes])

        self.starts = np.array([journey.move.start for journey in journeys])
        self.rates = np.array([journey.move.rate for journey in journeys])
        self.people = np.array([journey.move.people for journey in journeys], float)
        self._is_to_exit = np.array([network.node_by_id[j.move.exit].kind == "exit" for j in journeys], bool)
        self._first_out = np.array([journey.first_out for journey in journeys])
        speeds = np.array([journey.group.speed for journey in journeys])
        walked = np.concatenate([np.empty(0), *(np.cumsum(route[:, 5]) for route in routes)])
        self._takes = np.maximum(table[:, 5] / speeds[self._move], 1e-12)
        self._reached = self.starts[self._move] + walked / speeds[self._move] - self._takes
        self._spans = (self.people / self.rates)[self._move]
        self._cleared = self._reached + self._takes + self._spans

    def bars_at(self, time: float) -> Bars:
        """A bar runs from its last person to its first, so its length is speed × people / rate."""
        on = np.flatnonzero((self._reached < time) & (time < self._cleared))
        head = np.clip((time - self._reached[on]) / self._takes[on], 0, 1)[:, None]
        tail = np.clip((time - self._spans[on] - self._reached[on]) / self._takes[on], 0, 1)[:, None]
        origin, step = self._from[on], self._to[on] - self._from[on]
        low, high = np.hsplit(self._heights[on], 2)
        heights = low + np.hstack([tail, head]) * (high - low)
        return Bars(origin + tail * step, origin + head * step, self._move[on], self._floor[on], heights)

    def route_of(self, move: int) -> Bars:
        """One bar along a move's whole route."""
        on = slice(*np.searchsorted(self._move, [move, move + 1]))
        return Bars(self._from[on], self._to[on], self._move[on], self._floor[on], self._heights[on])

    def leader_at(self, move: int, time: float) -> tuple[str, XY, float]:
        """The floor, position and height of a move's first person, who may be waiting still or out already."""
        first, end = np.searchsorted(self._move, [move, move + 1])
        piece = first + max(0, int(np.searchsorted(self._reached[first:end], time)) - 1)
        share = np.clip((time - self._reached[piece]) / self._takes[piece], 0, 1)
        x, y = (self._from[piece] + share * (self._to[piece] - self._from[piece])).tolist()
        low, high = self._heights[piece].tolist()
        return self.floors[self._floor[piece]], (x, y), float(low + share * (high - low))

    def waiting_at(self, time: float) -> Floats:
        """For each move, the people who have not yet set off."""
        return np.asarray(np.clip(self.people - (time - self.starts) * self.rates, 0, self.people))

    def out_at(self, time: float) -> int:
        return int(self._arrived_at(time)[self._is_to_exit].sum())

    def in_refuges_at(self, time: float) -> int:
        return int(self._arrived_at(time)[~self._is_to_exit].sum())

    def _arrived_at(self, time: float) -> Floats:
        return np.asarray(np.floor(np.clip((time - self._first_out) * self.rates, 0, self.people) + 1e-6))


def _pieces(positions: Positions, arc: Arc, tail: str, floor_index: dict[str, int]) -> Floats:
    """Rows of x, y, x, y, floor, that piece's share of the arc's effort, and the heights of its ends."""
    halves = positions.halves(arc, tail)
    rows = np.vstack(
        [np.column_stack([line[:-1], line[1:], np.full(len(line) - 1, floor_index[name])]) for name, line in halves]
    )
    lengths = np.linalg.norm(rows[:, 2:4] - rows[:, 0:2], axis=1) + 1e-9
    heights = positions.heights(arc, tail, np.concatenate([[0], np.cumsum(lengths)]) / lengths.sum())
    return np.column_stack([rows, arc.effort * lengths / lengths.sum(), heights[:-1], heights[1:]])

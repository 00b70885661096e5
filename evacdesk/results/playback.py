"""A plan in motion: where each group's bar is at any moment."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from evacdesk.geometry.polygons import XY, Floats, left_of
from evacdesk.model.network import Arc
from evacdesk.results.aid_playback import AidReplay
from evacdesk.results.result import Result
from evacdesk.routing.node_positions import NodePositions

# A room's people start in its remotest corner, where a bar as wide as a large flow would lie outside the walls.
WIDEST_FIRST_LEG = 0.7  # persons/s
QUEUE_SPACING, STREAM_WIDTH = 0.25, 0.8  # metres


@dataclass(frozen=True)
class Bars:
    """Straight pieces of bar, one per row. A bar that bends has several, from its tail to its head."""

    starts: Floats
    ends: Floats
    moves: NDArray[np.intp]
    """Indices into the timeline's moves."""
    floors: NDArray[np.intp]
    """Indices into `Replay.floors`."""
    heights: Floats
    """Of the start and of the end."""
    flows: Floats
    """The persons a second that set each piece's width."""


@dataclass(frozen=True)
class People:
    """A row for each person, with moves and floors numbered as in `Bars`."""

    points: Floats
    moves: NDArray[np.intp]
    floors: NDArray[np.intp]
    is_queueing: NDArray[np.bool_]


def _each(people: Floats) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Return, for each person, their row and their turn within it."""
    counts = people.astype(np.intp)
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]


class Replay:
    def __init__(self, result: Result) -> None:
        network = result.network
        timeline = result.timeline
        moves = timeline.moves
        owners = timeline.owners
        enters = timeline.enters
        arrives = timeline.arrives
        leaves = timeline.leaves
        positions = NodePositions(network)
        self.floors = positions.floors()
        self.aid = AidReplay(network, result.plan.aided) if result.plan.aided else None
        self.total_time = timeline.total_time
        floor_index = {name: i for i, name in enumerate(self.floors)}
        used, legs = np.unique(timeline.ways, return_inverse=True)
        ways = [network.arrays.ways[number] for number in used.tolist()]
        tables = [_pieces(positions, network.passages[way], way[0], floor_index) for way in ways]
        sizes = np.array([len(table) for table in tables], np.intp)
        leg = np.repeat(np.arange(len(legs)), sizes[legs])
        rows = np.arange(len(leg)) + (np.cumsum(sizes)[legs] - np.cumsum(sizes[legs]))[leg]
        table = np.vstack([np.empty((0, 9)), *tables])[rows]
        self._from = table[:, 0:2]
        self._to = table[:, 2:4]
        self._floor = table[:, 4].astype(np.intp)
        self._heights = table[:, 7:9]
        self._move = owners[leg]

        self.starts = enters[timeline.first_legs[:-1]]
        self.rates = np.array([move.rate for move in moves])
        self.people = np.array([move.people for move in moves], float)
        self._flows = self.rates[self._move]
        starts_in_room = np.array([network.group_by_id[move.group].space is not None for move in moves], bool)
        is_cornered = (np.diff(owners, prepend=-1) != 0)[leg] & starts_in_room[self._move]
        self._flows[is_cornered] = np.minimum(self._flows[is_cornered], WIDEST_FIRST_LEG)
        self._is_to_exit = np.array([network.node_by_id[move.exit].kind == "exit" for move in moves], bool)
        self._first_out = timeline.first_out
        self._takes = np.maximum(table[:, 6] * (arrives - enters)[leg], 1e-12)
        self._reached = enters[leg] + table[:, 5] * (arrives - enters)[leg]
        self._spans = (self.people / self.rates)[self._move]
        self._cleared = np.minimum(self._reached + self._takes, self._first_out[self._move]) + self._spans

        waits = np.flatnonzero(leaves > arrives)
        heads = [head for _, head in ways]
        self.has_queues = bool(len(waits))
        self._wait_pieces = np.cumsum(sizes[legs])[waits] - 1
        self._waits = (arrives[waits], leaves[waits], self.people[owners[waits]])
        queued, self._queue = np.unique([heads[way] for way in legs[waits].tolist()], return_inverse=True)
        self._queue_points = np.array([positions.points[node] for node in queued.tolist()]).reshape(-1, 2)
        self._queue_floors = np.array([positions.floor(node) for node in queued.tolist()])

    def queues_at(self, time: float, floor: str) -> tuple[Floats, Floats]:
        """The nodes at which people are waiting on the way, and how many at each."""
        since, until, people = self._waits
        counts = np.bincount(self._queue, people * ((since <= time) & (time < until)))
        here = (counts > 0) & (self._queue_floors == floor)
        return self._queue_points[here], counts[here]

    def queueing_at(self, time: float) -> int:
        since, until, people = self._waits
        return int(people[(since <= time) & (time < until)].sum())

    def bars_at(self, time: float, since: Floats | None = None) -> Bars:
        """A bar runs from its last person to its first, so its length is speed × people / rate.

        With `since`, each move is left out of the places that its first person reaches before that time.
        """
        on = self._pieces_at(time, since)
        head = np.clip((time - self._reached[on]) / self._takes[on], 0, 1)[:, None]
        tail = np.clip((time - self._spans[on] - self._reached[on]) / self._takes[on], 0, 1)[:, None]
        origin = self._from[on]
        step = self._to[on] - self._from[on]
        low, high = np.hsplit(self._heights[on], 2)
        heights = low + np.hstack([tail, head]) * (high - low)
        return Bars(
            origin + tail * step, origin + head * step, self._move[on], self._floor[on], heights, self._flows[on]
        )

    def people_at(self, time: float, since: Floats | None = None) -> People:
        """Place each person who is under way. Those in a queue stand back along the way by which they came."""
        on = self._pieces_at(time, since)
        rows, turns = _each(self.people[self._move[on]])
        pieces = on[rows]
        shares = (time - turns / self.rates[self._move[pieces]] - self._reached[pieces]) / self._takes[pieces]
        walks = (shares >= 0) & (shares < 1)
        came, leaves, people = self._waits
        moves = self._move[self._wait_pieces]
        held = np.flatnonzero((came <= time) & (time < leaves + people / self.rates[moves]))
        rows, later = _each(people[held])
        waits = held[rows]
        own_time = time - later / self.rates[moves[waits]]
        stands = np.flatnonzero((came[waits] <= own_time) & (own_time < leaves[waits]))
        stands = stands[np.lexsort((-own_time[stands] + leaves[waits[stands]], self._queue[waits[stands]]))]
        queues, standing = self._queue[waits[stands]], self._wait_pieces[waits[stands]]
        behind = QUEUE_SPACING * (np.arange(len(queues)) - np.searchsorted(queues, queues))
        back = 1 - behind / np.maximum(np.hypot(*(self._to - self._from)[standing].T), 1e-6) % 1
        pieces, shares = np.append(pieces[walks], standing), np.append(shares[walks], back)
        steps = self._to[pieces] - self._from[pieces]
        # People do not walk in single file. Each keeps to a side, and comes back to the line at its ends.
        sides = (self._move[pieces] * 0.618 + np.append(turns[walks], later[stands]) * 0.382) % 1 - 0.5
        sides *= np.append(2 * np.sqrt(shares * (1 - shares))[: walks.sum()], np.ones(len(standing))) * STREAM_WIDTH
        aside = left_of(steps) / np.maximum(np.hypot(*steps.T), 1e-6)[:, None] * sides[:, None]
        points = self._from[pieces] + shares[:, None] * steps + aside
        return People(points, self._move[pieces], self._floor[pieces], np.arange(len(pieces)) >= walks.sum())

    def _pieces_at(self, time: float, since: Floats | None) -> NDArray[np.intp]:
        on = np.flatnonzero((self._reached < time) & (time < self._cleared))
        return on if since is None else on[self._reached[on] >= since[self._move[on]] - 1e-6]

    def route_of(self, move: int) -> Bars:
        """One bar along a move's whole route."""
        on = slice(*np.searchsorted(self._move, [move, move + 1]))
        return Bars(self._from[on], self._to[on], self._move[on], self._floor[on], self._heights[on], self._flows[on])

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


def _pieces(positions: NodePositions, arc: Arc, tail: str, floor_index: dict[str, int]) -> Floats:
    """Rows of x, y, x, y, floor, the share of the arc before the piece, its own share, and the heights of its ends."""
    halves = positions.halves(arc, tail)
    rows = np.vstack(
        [np.column_stack([line[:-1], line[1:], np.full(len(line) - 1, floor_index[name])]) for name, line in halves]
    )
    lengths = np.linalg.norm(rows[:, 2:4] - rows[:, 0:2], axis=1) + 1e-9
    shares = np.concatenate([[0], np.cumsum(lengths)]) / lengths.sum()
    heights = positions.heights(arc, tail, shares)
    return np.column_stack([rows, shares[:-1], np.diff(shares), heights[:-1], heights[1:]])

"""Improve a timetable by simulated annealing: take out a few moves that are in each other's way, and put them back.

Each person counts for more, the nearer to the end they get out. So any gap is worth filling, even before that makes
the end sooner. Two runs go side by side, and after each sweep both go on from the better. There are two on any machine,
so that the plan does not depend on its cores.
"""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from typing import NamedTuple

import numpy as np

from evacdesk.geometry.polygons import Floats
from evacdesk.planning import timetable_kernels as kernels
from evacdesk.planning.flow_graph import FlowGraph, Indices
from evacdesk.planning.quickest.route_trees import RouteTrees
from evacdesk.planning.timetable import empty_tables, enter
from evacdesk.planning.timetable_kernels import MOMENT, SPARE_ROWS, Choices, Tables
from evacdesk.planning.trips import Booking, Route, total_time
from evacdesk.support.compiling import HAS_NUMBA, Records

RUNS = 2
SWEEPS, LEAST_SWEEP = (5, 24), 200_000  # the fewest and most, and the steps of work that one should have
STEPS_A_TRY = 400  # a first guess
SPEED = 1.0 if HAS_NUMBA else 0.02  # of the work; plain Python would take minutes over all of it
SHARPNESS = (3.0, 200.0)  # at first and at last: a person counts e times as much for each such part of the time
HEAT, COOLING = 0.12, 0.2  # over the number of moves, the share of the time that a try may lose; what is left at last
FEW_MOVES, MANY_MOVES = 8, 250  # beyond these, the heat stays as it is
SLACK = 0.04  # of the time: how much later than the end a move may end at first
WALKING, ENDS, HASTE = 0.05, 0.006, 0.25  # the weights of the walk, of a move's end, and of its span
FOCUS = 0.16  # of the sharpness: how much more often late moves are tried
FORGETTING = 0.4  # of the watched places, at each sweep
TIDY_SHARPNESS, ONE_MOVE_MORE = 0.01, 1.5  # the second is as bad as so many people getting out at the very end


class _Rules(NamedTuple):
    end: float
    latest: float
    sharpness: float
    heat: float
    walking: float
    ends: float
    splitting: float
    haste: float


class _Run:
    def __init__(self, tables: Tables, choices: Choices, rng: np.random.Generator) -> None:
        self.tables = tables
        self.choices = choices
        self._rng = rng
        self._steps_a_try = float(STEPS_A_TRY)
        tables.state["random"] = rng.integers(1, kernels.MODULUS)

    def ends(self) -> tuple[Indices, Floats]:
        """Return the rows of the moves that may change, and when each ends."""
        rows = np.flatnonzero(self.tables.moves["is_booked"] & (self.tables.moves["demand"] >= 0))
        moves = self.tables.moves[rows]
        return rows, moves["start"] + moves["walk"] + moves["people"] / moves["rate"]

    def score(self, rules: _Rules) -> float:
        """Return the cost of all moves, as the kernels count it."""
        rows, ends = self.ends()
        moves = self.tables.moves[rows]
        scale = rules.sharpness / rules.end
        lasts = np.exp(scale * (ends + rules.walking * moves["walk"] - rules.end))
        people = -moves["rate"] * np.expm1(-scale * moves["people"] / moves["rate"]) / scale + rules.splitting
        return float((lasts * (people + rules.ends * lasts)).sum())

    def sweep(self, rules: _Rules, work: float) -> None:
        """Try moves from the first out to the last, so that gaps are pushed on towards the end."""
        rng, tables = self._rng, self.tables
        tables.places["watch"][rng.random(len(tables.places)) < FORGETTING] = kernels.UNWATCHED
        self.choices.rules[0] = rules
        rows, ends = self.ends()
        chances = np.exp(FOCUS * rules.sharpness * (ends - ends.max()) / rules.end)
        chosen = rng.choice(len(rows), int(work / self._steps_a_try) + 1, p=chances / chances.sum())
        order = np.argsort(ends[chosen] / rules.end + rng.normal(0, 0.01, len(chosen)))
        tables.state["work"] = 0
        kernels.rebook(tables, self.choices, rows[chosen[order]])
        self._steps_a_try = max(tables.state["work"][0] / len(chosen), STEPS_A_TRY / 4)

    def follow(self, other: "_Run") -> None:
        own, theirs = self.tables, other.tables
        used = own.state["steps_used"] = theirs.state["steps_used"][0]
        own.times[:used], own.free[:used] = theirs.times[:used], theirs.free[:used]
        for name in ("links", "places", "moves", "legs"):
            getattr(own, name).view(np.uint8)[:] = getattr(theirs, name).view(np.uint8)


class Annealing:
    def __init__(self, graph: FlowGraph, starts: list[list[Booking]], seed: int, fixed: Sequence[Booking] = ()) -> None:
        """The `starts` are timetables for the same people, the best first. `fixed` bookings are never moved."""
        self._graph = graph
        self._fixed = fixed
        self._rng = np.random.default_rng(abs(seed))
        self._demands = list(dict.fromkeys(booking.route.demand for booking in starts[0]))
        self._trees = RouteTrees(graph, list(dict.fromkeys(demand.kind for demand in self._demands)))
        self._people = sum(booking.people for booking in starts[0])
        self._records = np.zeros(len(self._demands), kernels.DEMAND)
        self._rows = SPARE_ROWS
        for number, demand in enumerate(self._demands):
            run = self._trees.runs[demand.kind]
            self._records[number] = (demand.leaves_by, demand.source, self._rows, demand.most_moves, *run)
            self._rows += demand.most_moves
        self.restart(starts)

    def restart(self, starts: list[list[Booking]]) -> None:
        self._start = starts[0]
        lengths = [len(booking.route.links) for booking in chain(*starts, self._fixed)]
        size = (3 * max(lengths) // 2 + 16, 100 * sum(lengths) + 200 * self._rows + 20 * len(self._graph.tails))
        self._runs = [self._run_from(starts[number % len(starts)], *size) for number in range(RUNS)]

    def shorten(self, work: float, goal: float, since: float = 0.0) -> list[Booking]:
        """Return the quickest timetable that was met. `since` is the share of the cooling that is skipped."""
        count = int(np.clip(work * SPEED / LEAST_SWEEP, *SWEEPS))
        moves = np.clip(len(self._start), FEW_MOVES, MANY_MOVES)
        best, least = None, total_time(self._start)
        with ThreadPoolExecutor(RUNS) as pool:
            for done in np.linspace(since, 1, count).tolist():
                if least <= goal:
                    break
                end = max(*(run.ends()[1].max() for run in self._runs), goal)
                sharpness = SHARPNESS[0] * (SHARPNESS[1] / SHARPNESS[0]) ** done
                latest = end * (1 + max(SLACK, 1 / moves) * (1 - done))
                heat = HEAT / moves * COOLING**done
                rules = _Rules(end, latest, sharpness, heat, WALKING * (1 - done), ENDS * self._people, 0.0, HASTE)
                if (run := self._sweep(pool, rules, work / count)) is None:
                    break
                if (time := run.ends()[1].max()) < least - 10 * MOMENT:
                    best, least = self._snapshot(run), time
        return self._bookings(*best) if best else self._start

    def tidy(self, work: float) -> list[Booking]:
        """Remove needless splits, detours and waits, without ending later. A detour must save twice its length."""
        splitting = ONE_MOVE_MORE * TIDY_SHARPNESS
        end = total_time(self._start)
        run = None
        with ThreadPoolExecutor(RUNS) as pool:
            for _ in range(SWEEPS[0]):
                rules = _Rules(end, end - MOMENT / 2, TIDY_SHARPNESS, 0.0, 1.0, 0.0, splitting, 0.7)
                if (run := self._sweep(pool, rules, work / SWEEPS[0])) is None:
                    break
        return self._bookings(*self._snapshot(run)) if run else self._start

    def _sweep(self, pool: ThreadPoolExecutor, rules: _Rules, work: float) -> _Run | None:
        """Return the better run, or None if the tables have run out of room and cannot be trusted."""
        for _ in range(2):
            self._renew_a_tree(rules.end)
        list(pool.map(lambda run: run.sweep(rules, work * SPEED), self._runs))
        if any(run.tables.state["is_full"][0] for run in self._runs):
            return None
        best, *others = sorted(self._runs, key=lambda run: run.score(rules))
        for other in others:
            other.follow(best)
        return best

    def _renew_a_tree(self, end: float) -> None:
        rng, run = self._rng, self._runs[0]
        moment = end * (1 - 0.8 * rng.random() ** 2)
        width = end * rng.choice((0.05, 0.15, 0.5))
        rows, ends = run.ends()
        moves = run.tables.moves[rows]
        links = run.tables.legs["link"][rows]
        owners, legs = np.nonzero((np.arange(links.shape[1]) < moves["legs"][:, None]) & (links >= 0))
        shares = moves["people"] * np.exp(-abs(ends - moment) / width) / width
        flows = np.bincount(links[owners, legs], shares[owners], len(self._graph.tails))
        self._trees.renew(flows.astype(float), moment, end, rng)

    def _run_from(self, bookings: list[Booking], longest_route: int, steps: int) -> _Run:
        tables = empty_tables(self._graph, self._rows + len(self._fixed), longest_route, steps)
        numbers = {demand: number for number, demand in enumerate(self._demands)}
        free_rows, owners = self._records["first_row"].tolist(), np.full(len(tables.moves), -1)
        for booking in bookings:
            number = numbers[booking.route.demand]
            enter(tables, free_rows[number], booking)
            owners[free_rows[number]] = number
            free_rows[number] += 1
        for row, booking in enumerate(self._fixed, self._rows):
            enter(tables, row, booking)
        tables.moves["demand"] = owners
        marks, taken = np.zeros(self._graph.size, np.int64), np.zeros(kernels.MOST_TAKEN + 1, np.int64)
        rules = np.zeros(1, kernels.RULES)
        choices = Choices(self._records, self._trees.onward, self._trees.to_go, marks, taken, rules)
        return _Run(tables, choices, self._rng.spawn(1)[0])

    def _snapshot(self, run: _Run) -> tuple[Records, Indices]:
        rows, _ = run.ends()
        return run.tables.moves[rows], run.tables.legs["link"][rows]

    def _bookings(self, moves: Records, links: Indices) -> list[Booking]:
        found = []
        columns = (moves[name].tolist() for name in ("demand", "legs", "people", "start", "rate"))
        for own, demand, legs, people, start, rate in zip(links, *columns, strict=True):
            route = Route(self._graph, self._demands[demand], tuple(link for link in own[:legs].tolist() if link >= 0))
            found.append(Booking(route, people, start, rate))
        return found

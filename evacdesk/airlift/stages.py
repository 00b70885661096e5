"""Serving one class after another: search, then a bound, then the exact program where that can help."""

from collections.abc import Callable, Sequence
from random import Random

from evacdesk.airlift.budget import Budget
from evacdesk.airlift.loading import Loaded, load
from evacdesk.airlift.milp import Form, Model
from evacdesk.airlift.problem import Problem
from evacdesk.airlift.reach import Reach
from evacdesk.airlift.search import Search
from evacdesk.model.airlift_options import AirliftOptions

LARGEST = {"linear": 150_000, "whole": 4_000, "exact": 60_000}  # arcs; beyond it HiGHS overruns its time limit
LARGEST_EXACT_UNASKED = 2_500  # beyond it, the search makes better use of the time
MOVES_A_TRIP, HASTE_MOVES_A_TRIP = 1_000, 400
LARGE = 100  # trips, from which one long annealing does better than several short ones
ROUNDS = 6


class Stages:
    def __init__(self, problem: Problem, options: AirliftOptions, say: Callable[[str], None]) -> None:
        self.problem, self.options, self.reach, self.say = problem, options, Reach(problem), say
        self.vehicles = list(range(len(problem.crafts)))
        self.ceilings = [self.reach.ceiling(urgency) for urgency in range(len(problem.classes))]
        """By class: no schedule that serves the earlier classes as well as the one found serves more."""
        self.notes: list[str] = []
        self.nothing = load(problem, [[] for _ in self.vehicles])
        self._rng = Random(options.seed)

    def search(self, step: str, vehicles: Sequence[int] | None = None) -> Search:
        return Search(self.problem, self.vehicles if vehicles is None else vehicles, self._rng, lambda: self.say(step))

    def model(self, classes: int, form: Form, vehicles: Sequence[int] | None = None) -> Model | None:
        """None where it is too large, or the method has no use for it."""
        if form == "exact" and self.options.method == "heuristic":
            return None
        model = Model(self.problem, self.reach, classes, self.vehicles if vehicles is None else vehicles, form)
        is_unasked = form == "exact" and self.options.method == "auto"
        return model if model.size <= (LARGEST_EXACT_UNASKED if is_unasked else LARGEST[form]) else None

    def fullest(self, budget: Budget) -> Loaded:
        """The time goes to the classes that a greedy schedule leaves short."""
        if not any(self.ceilings):
            return self.nothing
        first, search, count = self.nothing, self.search("Making a first schedule"), len(self.ceilings)
        firsts = [first := search.extended(first, classes) for classes in range(1, count + 1)]
        short = [got < most for got, most in zip(first.served, self.ceilings, strict=True)]
        best = self.nothing
        for urgency in range(count):
            start = firsts[urgency] if best is self.nothing or best is firsts[urgency - 1] else None
            start = start or max(search.extended(best, urgency + 1), firsts[urgency], key=lambda one: one.served)
            best = self._stage(start, urgency, budget.part(1 / (1 + 0.6 * sum(short[urgency + 1 :]))))
        return best

    def _stage(self, best: Loaded, urgency: int, budget: Budget) -> Loaded:
        problem, name = self.problem, self.problem.classes[urgency].id
        if len(problem.beds) == len(problem.sites):
            free = sum(problem.beds.values()) - sum(best.served[:urgency])
            self.ceilings[urgency] = min(self.ceilings[urgency], free)
        if self._is_proven(best, urgency):
            return best
        self.say(f"Bounding {name}")
        self._tighten(best, urgency, self.model(urgency + 1, "linear"), budget.part(0.4))
        exact, whole = self.model(urgency + 1, "exact"), self.model(urgency + 1, "whole")
        if self.options.method == "milp" and not exact:
            self.notes.append(f"The MILP is too large for class {name}, so the heuristic's schedule stands.")
        is_exact_first = bool(exact) and self.options.method == "milp"
        searching = budget.part(0.1 if is_exact_first else 0.5 if exact else 0.85 if whole else 1.0)
        goal = (*best.served[:urgency], self.ceilings[urgency])
        best = self.improved(self.search(f"Serving {name}"), best, goal, searching, 1 if is_exact_first else ROUNDS)
        self.say(f"Proving the best for {name}")
        best = self._tighten(best, urgency, whole, budget.part(0.2 if exact else 1.0))
        return self._tighten(best, urgency, exact, budget, must_gain=True)

    def improved(self, search: Search, best: Loaded, goal: Sequence[int], budget: Budget, rounds: int) -> Loaded:
        trips = max(1, sum(map(len, best.legs)))
        moves = MOVES_A_TRIP * trips * (rounds if trips >= LARGE else 1)
        for _ in range(1 if trips >= LARGE else rounds):
            if budget.left and best.served[: len(goal)] < tuple(goal):
                best = search.fuller(best, goal, moves, budget.part(1.0))
        return best

    def earliest(self, best: Loaded, vehicles: Sequence[int], budget: Budget) -> Loaded:
        moves = HASTE_MOVES_A_TRIP * sum(map(len, best.legs))
        return self.search("Delivering earlier", vehicles).earlier(best, moves, budget) if moves else best

    def least_unserved(self, best: Loaded, budget: Budget) -> int:
        """A bound on the total, whatever the classes' order."""
        count, everyone = len(self.ceilings), self.problem.case.people
        reachable = [self.reach.ceiling(urgency) for urgency in range(count)]
        most: float = sum(reachable)
        # Giving up people of a class that is served in full could free seats, so only the first bound holds as it is.
        most -= reachable[0] - self.ceilings[0] if count else 0
        if len(self.problem.beds) == len(self.problem.sites):
            most = min(most, sum(self.problem.beds.values()))
        if most > sum(best.served) and (model := self.model(count, "linear")):
            self.say("Bounding the total")
            most = min(most, model.most_served(range(count), (), budget.left).most)
        return everyone - int(max(most, sum(best.served)))

    def _is_proven(self, best: Loaded, urgency: int) -> bool:
        return best.served[urgency] >= self.ceilings[urgency]

    def _tighten(
        self, best: Loaded, urgency: int, model: Model | None, budget: Budget, must_gain: bool = False
    ) -> Loaded:
        """Asking only for better schedules lets the solver prune as if it had found this one."""
        if model is None or self._is_proven(best, urgency) or not budget.left:
            return best
        got = best.served[urgency]
        found = model.most_served([urgency], (*best.served[:urgency], (got + 1) * must_gain), budget.left)
        if must_gain or found.most >= got:
            self.ceilings[urgency] = int(min(self.ceilings[urgency], max(found.most, got)))
        return max(best, model.schedule(found) or best, key=lambda loaded: loaded.served)

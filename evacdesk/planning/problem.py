"""A network together with its flow graph, first routes and lower bound, each worked out at most once."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from evacdesk.model.network import Group, Network
from evacdesk.model.plan import Plan
from evacdesk.planning.assignment import assign
from evacdesk.planning.bounds.flow_over_time import least_time
from evacdesk.planning.bounds.lower_bound import Bound, lower_bound
from evacdesk.planning.bounds.refuges import least_time_to_safety
from evacdesk.planning.closures.stranding_reasons import unpinned_note
from evacdesk.planning.flow_graph import FlowGraph
from evacdesk.planning.trips import Trip
from evacdesk.routing.destinations import Destinations
from evacdesk.support import wording


class Problem:
    def __init__(self, network: Network, sheltering: frozenset[str] = frozenset()) -> None:
        """The step-free groups in `sheltering` make for a refuge, although a route leads out."""
        self.earlier: Plan | None = None
        """A plan for a similar network, from which a search may start."""
        self.network = network
        self.sheltering = sheltering
        self._least_times: dict[tuple[int, int], float] = {}

    @cached_property
    def graph(self) -> FlowGraph:
        return FlowGraph(self.network, Destinations(self.network, self.sheltering))

    @cached_property
    def bound(self) -> Bound:
        return lower_bound(self.graph)

    def least_time(self, plan: Plan) -> float:
        """No staged plan that moves as many people is quicker."""
        if not (self.network.closes_later and plan.moves):
            return self.bound.time if plan.moves else 0.0
        if any(group.exit for group in self.network.groups):
            return self._unpinned.least_time(plan)
        moved = sum(move.people for move in plan.moves)
        outside = sum(move.people for move in plan.moves if self.network.node_by_id[move.exit].kind == "exit")
        if (moved, outside) not in self._least_times:
            if outside < moved:
                known = least_time_to_safety(self.graph, plan)
            else:
                known = self.bound.time if moved == sum(demand.people for demand in self.graph.demands) else 0.0
            self._least_times[moved, outside] = least_time(self.graph, outside, known, max(known, plan.total_time))
        return self._least_times[moved, outside]

    def with_pins_lifted(self, late: Iterable[Group]) -> "tuple[Problem, str] | None":
        """Free the pinned groups among `late` to take any exit. Return the new problem and a note, if there are any."""
        if not (pinned := {group.id: group for group in late if group.exit}):
            return None
        groups = tuple(replace(group, exit=None) if group.id in pinned else group for group in self.network.groups)
        return Problem(replace(self.network, groups=groups), self.sheltering), unpinned_note(pinned.values())

    def with_refuges_allowed(self, late: Iterable[Group]) -> "tuple[Problem, str] | None":
        """Send the step-free groups among `late` to refuges. Return the new problem and a note, if there are any."""
        if not (self.network.refuges and (sheltered := [group for group in late if group.mobility.may_end_in_refuge])):
            return None
        note = f"Sent to a refuge, since the way out closes too soon: {wording.some([g.label for g in sheltered])}."
        return Problem(self.network, self.sheltering.union(group.id for group in sheltered)), note

    @cached_property
    def _unpinned(self) -> "Problem":
        """Where places close, a plan may set a pin aside."""
        return Problem(self.network.unpinned())

    @cached_property
    def first_trips(self) -> list[Trip]:
        return assign(self.graph, self.bound.time)

"""A network with what planners and the proof work out about it, each at most once."""

from functools import cached_property

from evacdesk.analysis.errands import Errands
from evacdesk.model.network import Network
from evacdesk.model.plan import Plan
from evacdesk.planners.assignment import assign
from evacdesk.planners.flow_graph import FlowGraph
from evacdesk.planners.proof.bound import Bound, lower_bound
from evacdesk.planners.proof.over_time import least_time
from evacdesk.planners.trips import Trip


class Problem:
    def __init__(self, network: Network, sheltering: frozenset[str] = frozenset()) -> None:
        """The step-free groups in `sheltering` make for a refuge, although a route leads out."""
        self.network, self.sheltering, self._least_times = network, sheltering, dict[int, float]()

    @cached_property
    def graph(self) -> FlowGraph:
        return FlowGraph(self.network, Errands(self.network, self.sheltering))

    @cached_property
    def bound(self) -> Bound:
        return lower_bound(self.graph)

    def least_time(self, plan: Plan) -> float:
        """No staged plan that moves as many people is quicker."""
        if not (self.network.closes_later and plan.moves):
            return self.bound.time if plan.moves else 0.0
        if any(group.exit for group in self.network.groups):
            return self._unpinned.least_time(plan)
        # It may send to a refuge someone who has a route out, so only those who leave are counted.
        people = sum(move.people for move in plan.moves if self.network.node_by_id[move.exit].kind == "exit")
        if people not in self._least_times:
            known = self.bound.time if people == sum(demand.people for demand in self.graph.demands) else 0.0
            self._least_times[people] = least_time(self.graph, people, known, max(known, plan.total_time))
        return self._least_times[people]

    @cached_property
    def _unpinned(self) -> "Problem":
        """Where places close, a plan may set a pin aside."""
        return Problem(self.network.unpinned())

    @cached_property
    def first_trips(self) -> list[Trip]:
        return assign(self.graph, self.bound.time)

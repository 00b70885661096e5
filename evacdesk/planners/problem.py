"""A network with what planners and the proof work out about it, each at most once."""

from functools import cached_property

from evacdesk.model.network import Network
from evacdesk.planners.assignment import assign
from evacdesk.planners.flow_graph import FlowGraph
from evacdesk.planners.proof.bound import Bound, lower_bound
from evacdesk.planners.trips import Trip


class Problem:
    def __init__(self, network: Network) -> None:
        self.network = network

    @cached_property
    def graph(self) -> FlowGraph:
        return FlowGraph(self.network)

    @cached_property
    def bound(self) -> Bound:
        return lower_bound(self.graph)

    @cached_property
    def first_trips(self) -> list[Trip]:
        return assign(self.graph, self.bound.time)

"""The one way to get a plan: run a planner, check what it made, and measure it."""

import time
from dataclasses import replace
from functools import partial
from importlib import import_module

from evacdesk import wording
from evacdesk.analysis.metrics import measure
from evacdesk.analysis.result import Result
from evacdesk.errors import InputError, InternalError
from evacdesk.model.network import Network
from evacdesk.model.plan import PlanOptions
from evacdesk.planners.flow_graph import FlowGraph
from evacdesk.planners.proof.bound import lower_bound
from evacdesk.planners.registry import find_planner
from evacdesk.planners.special_groups import plan_apart
from evacdesk.planners.validator import closure_faults, find_faults


def solve(network: Network, planner: str | None = None, options: PlanOptions | None = None) -> Result:
    chosen = find_planner(planner)
    make_plan = partial(plan_apart, import_module(chosen.module).plan)
    options = options or PlanOptions()
    began = time.perf_counter()
    plan = make_plan(network, options)
    if late := closure_faults(network, plan):
        detour = make_plan(_closed_from_the_start(network), options)
        if detour.stranded_people > plan.stranded_people:
            raise InputError(
                f"the {chosen.name} planner cannot plan for places that close during the evacuation: {late[0]}. "
                "Mark the place as closed from the start to see who is cut off"
            )
        note = "This planner cannot time groups past places that close later, so it treats them as closed."
        plan = replace(detour, notes=(*detour.notes, note))
    bound = lower_bound(FlowGraph(network)).time
    seconds = time.perf_counter() - began
    if faults := find_faults(network, plan):
        raise InternalError(
            f"the {chosen.name} planner made a plan that fails evacdesk's own check, so it is not shown. "
            f"This is a bug: please report it with the file. Faults: {wording.some(faults, 3)}"
        )
    return Result(chosen.name, network, plan, measure(network, plan), bound, seconds)


def _closed_from_the_start(network: Network) -> Network:
    return replace(
        network,
        nodes=tuple(node if node.closes_at is None else replace(node, closed=True) for node in network.nodes),
        arcs=tuple(arc if arc.closes_at is None else replace(arc, closed=True) for arc in network.arcs),
    )

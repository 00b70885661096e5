"""Simulate a timetable, the workable plan, and an unmanaged evacuation by each choice of route."""

from evacdesk.model.network import Network
from evacdesk.model.plan import Plan
from evacdesk.model.workable import WorkablePlan
from evacdesk.results.simulation import Simulation, SimulationComparison
from evacdesk.simulation import releases
from evacdesk.simulation.run import SimulationRun


def simulate_plan(
    network: Network, plan: Plan, workable: WorkablePlan | None, earlier: SimulationComparison | None = None
) -> SimulationComparison:
    """The unmanaged runs are taken from an `earlier` comparison on the same network, if there is one."""
    network = network.without_allowance

    def run(schedule: releases.ReleaseSchedule) -> Simulation:
        return SimulationRun(network, schedule).outcome()

    return SimulationComparison(
        managed=run(releases.as_planned(network, plan)),
        unmanaged=earlier.unmanaged if earlier else run(releases.unmanaged(network)),
        phased=run(releases.as_workable(network, workable)) if workable else None,
        avoiding_queues=earlier.avoiding_queues if earlier else run(releases.unmanaged(network, "quickest")),
    )

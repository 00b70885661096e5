"""Han et al. (2021): zones grow from their exits so that all exits finish at about the same time."""

from dataclasses import replace
from operator import attrgetter

from evacdesk import wording
from evacdesk.model.network import Network
from evacdesk.model.plan import Plan, PlanOptions
from evacdesk.planners.branches import branch_nodes
from evacdesk.planners.collection import collection_paused
from evacdesk.planners.zone_growth import Growth, Zone

EARLY = 0.8  # a zone that ends before this share of the total time is worth a note


@collection_paused()
def plan(network: Network, options: PlanOptions) -> Plan:
    """Section 4.2: the exit with the least occupancy time takes its nearest free node, until none is left."""
    growth = Growth(network, branch_nodes(network) if options.merge_groups else set())
    growth.run(attrgetter("occupancy"))
    found = growth.plan()
    return replace(found, notes=_notes(growth.zones, found.total_time))


def _notes(zones: list[Zone], total: float) -> tuple[str, ...]:
    # A zone whose search went on to the end was not walled in: the other rooms were just too far away.
    early = [zone.exit for zone in zones if zone.meets_others and zone.occupancy < EARLY * total]
    if not early:
        return ()
    subject = f"Zone {early[0]} was" if len(early) == 1 else f"Zones {wording.some(early)} were"
    return (
        f"{subject} walled in by neighbouring zones and stopped growing, so the exits do not finish together. "
        "This is a weakness of the method: try the quickest planner.",
    )

"""Turn each place's ASET into the time by which a plan must have it clear."""

from evacdesk.assessment.aset_areas import areas_with_aset
from evacdesk.model.deadlines import Deadlines
from evacdesk.model.network import Way
from evacdesk.network.scenario.case import Case


def deadlines_of(case: Case, with_closures: bool = False) -> Deadlines:
    """The network has the closures already, so they are deadlines only with a safety factor, or if asked for."""
    scenario = case.scenario
    before_moving = scenario.timing.before_alarm + scenario.timing.pre_movement.high
    areas = [area for area in areas_with_aset(case, with_closures or scenario.safety_factor > 1) if area.is_reached]
    ways: dict[Way, float] = {}
    for area in sorted(areas, key=lambda area: -area.last_tenable):
        ways |= dict.fromkeys(sorted(area.ways), area.last_tenable / scenario.safety_factor - before_moving)
    return Deadlines(ways, case.fire.doses if case.fire else None).on(case.network)

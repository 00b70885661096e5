"""A project's scenario together with the network that follows from it."""

import copy
from dataclasses import dataclass, replace
from functools import cached_property

from evacdesk.model.building import Building
from evacdesk.model.finding import SEVERITIES, Finding
from evacdesk.model.mobility import WALKING
from evacdesk.model.network import Network
from evacdesk.model.plan import Stranded
from evacdesk.model.project import Project
from evacdesk.model.scenario import Direction, Scenario
from evacdesk.network.layout.layout import Layout, LayoutInputs
from evacdesk.network.scenario import findings
from evacdesk.network.scenario.care import care_findings, care_points, with_care
from evacdesk.network.scenario.fire_conditions import FireConditions
from evacdesk.network.scenario.fire_coverage import fire_coverage
from evacdesk.network.scenario.fire_findings import fire_findings
from evacdesk.network.scenario.hazard_arrival import HazardArrival, as_obstacles, hazard_arrivals, with_hazards
from evacdesk.network.scenario.head_counts import head_counts
from evacdesk.network.scenario.import_verdict import NOT_UNDERSTOOD, not_understood
from evacdesk.network.scenario.populate import populate_bare, populate_layout
from evacdesk.routing.aided_routes import AidedRoutes
from evacdesk.routing.destinations import Destinations
from evacdesk.routing.free_walking import WaysOut, ways_out
from evacdesk.routing.lift_access import lifts_for
from evacdesk.support.lazy import Lazy

_RUNNING: dict[str, Direction] = {"running up": "backwards", "running down": "forwards"}


@dataclass(frozen=True)
class Case(Lazy):
    project: Project
    scenario: Scenario
    layout: Layout | None
    """None for a bare network."""

    @property
    def building(self) -> Building | None:
        return self.project.building

    @cached_property
    def network(self) -> Network:
        return with_hazards(self.unharmed, self.threats, self.fire.smoke(self.unharmed) if self.fire else {})

    @cached_property
    def unharmed(self) -> Network:
        """The network before any hazard."""
        project, scenario, layout = self.project, self.scenario, self.layout
        network = populate_layout(project, scenario, layout) if layout else populate_bare(project, scenario)
        return with_care(network, project, scenario, layout)

    @cached_property
    def threats(self) -> list[HazardArrival]:
        return hazard_arrivals(self.unharmed, self.scenario, self.building, self.layout)

    @cached_property
    def fire(self) -> FireConditions | None:
        if (fire := self.scenario.fire) is None:
            return None
        return FireConditions(fire, self.scenario, fire_coverage(fire, self.unharmed, self.building, self.layout))

    @cached_property
    def head_counts(self) -> dict[str, int]:
        return head_counts(self.project, self.scenario)

    @cached_property
    def ways_out(self) -> WaysOut:
        return ways_out(self.network)

    @cached_property
    def stranded(self) -> tuple[Stranded, ...]:
        """Those whom no plan can move. Whom the staff cannot fetch shows only in the plan."""
        if (network := self.network).needs_aid:
            routes = AidedRoutes(network)
            aided = {group.id for group in network.groups if group.assistance or lifts_for(routes, group)}
            return tuple(Destinations(network.without_aid(aided)).stranded)
        if all(group.node in self.ways_out and group.mobility == WALKING for group in self.network.groups):
            return ()
        return tuple(Destinations(self.network).stranded)

    @cached_property
    def stranded_groups(self) -> set[str]:
        return {entry.group for entry in self.stranded}

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """Gravest first."""
        found = [*self.project.findings, *(self.layout.findings if self.layout else ())]
        found = [finding for finding in found if not self._is_settled(finding)]
        found += self.scenario.findings
        found += findings.of_people(self.network, self.stranded)
        found += care_findings(self.network, self.project, self.scenario)
        found += findings.of_capacities(self.project, self.scenario)
        found += findings.of_threats(self.threats)
        found += self.fire_findings
        if self.layout:
            found += findings.of_building(self.project, self.scenario, self.layout)
            found += findings.of_guessed_uses(self.project, self.scenario, self.head_counts)
            found = not_understood(self.project, self.scenario, self.layout, self.head_counts, found) + found
        return tuple(sorted(found, key=_gravity))

    @property
    def fire_findings(self) -> list[Finding]:
        return list(fire_findings(self.fire, self.scenario, self.unharmed)) if self.fire else []

    def with_settings(self, project: Project, scenario: Scenario) -> "Case":
        """Return this case for a project and a scenario that differ only in what changes no network and no finding."""
        other = copy.copy(self)
        other.__dict__.update(self.__dict__, project=project, scenario=scenario)
        return other

    @property
    def people_left_out(self) -> int:
        """People whom the input names, and who are not in the network."""
        return sum(finding.people_left_out for finding in (*self.project.findings, *self.scenario.findings))

    def _is_settled(self, finding: Finding) -> bool:
        if finding.people_left_out:
            return False
        removed = self.project.corrections.drawing.removed.values()
        if finding.subjects and all(any(name in names for names in removed) for name in finding.subjects):
            return True
        if finding.fix == "declare exit":
            return any(exit_.door in finding.subjects for exit_ in self.project.corrections.exits)
        return finding.fix == "close" and all(name in self.scenario.closed for name in finding.subjects)


def _gravity(finding: Finding) -> tuple[int, bool, bool]:
    return (
        SEVERITIES.index(finding.severity),
        not finding.people_left_out,
        finding.fix != "join by stairs" and not finding.message.startswith(NOT_UNDERSTOOD),
    )


def layout_inputs(project: Project, scenario: Scenario) -> LayoutInputs | None:
    building = project.building
    if building is None:
        return None

    def spaces_with(passage: str) -> frozenset[str]:
        return frozenset(space.id for space in building.spaces if project.use_of(space).passage == passage)

    movement = project.assumptions.movement
    closed = scenario.closed_from_the_start.difference(building.space_by_id)
    closed |= {name for name, is_cut in project.obstructed_flights.items() if is_cut}
    closed |= {flight.id for flight in building.flights if flight.escalator == "discounted"}
    running = {f.id: way for f in building.flights if (way := _RUNNING.get(f.escalator or ""))}
    exit_of_door = {exit_.door: exit_.id for exit_ in building.exits}
    closed |= {exit_of_door.get(door.id, door.id) for door in building.doors if door.locked}
    placed = tuple((group.id, group.storey, group.point) for group in scenario.placed if group.storey and group.point)
    placed += tuple(care_points(project, scenario))
    rooms = (spaces_with("none"), spaces_with("last resort"))
    obstacles = as_obstacles(building, scenario)
    obstructed = replace(building, walls=building.walls + obstacles) if obstacles else building
    assert project.imported
    return LayoutInputs(
        obstructed,
        movement,
        *rooms,
        closed,
        scenario.one_way | running,
        placed,
        stair_rooms=frozenset(space.id for space in building.spaces if project.use_key(space) == "stair"),
        wells=frozenset(building.flight_by_id.keys() - project.imported.flight_by_id.keys()),
        to_assembly=scenario.to_assembly,
    )

"""What a planner must know about a scenario, and about what was drawn or assumed for it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from evacdesk.model.assumed_stair import assumed_flight_id
from evacdesk.model.building import Building
from evacdesk.model.finding import Finding
from evacdesk.model.geometry_checks import rooms_beside, rooms_beside_each
from evacdesk.model.labels import door_label
from evacdesk.model.network import Network
from evacdesk.model.plan import Stranded
from evacdesk.model.project import Project
from evacdesk.model.scenario import BY_PLACE, Scenario
from evacdesk.network.layout.layout import Layout
from evacdesk.network.scenario.hazard_arrival import HazardArrival
from evacdesk.network.scenario.head_counts import OccupantLoads
from evacdesk.network.scenario.throughput import throughput
from evacdesk.routing.destinations import BARRED_BY
from evacdesk.support import wording

DOUBTFUL_GAIN = 3.0  # a flow so many times the derived one was probably meant per minute
WHEELCHAIR_SPACE = 0.9 * 1.4  # m², the refuge of Approved Document B
TELLING_SHARE = 0.1  # of all the people
TELLING_PEOPLE = 5
UNMISTAKABLE = ("circulation", "stair", "lift", "shaft")  # a wrong guess of these shows on the plan at once


def of_people(network: Network, stranded: Sequence[Stranded]) -> Iterator[Finding]:
    for needs_assistance in (False, True):
        if entries := [entry for entry in stranded if entry.needs_assistance == needs_assistance]:
            groups = [network.group_by_id[entry.group] for entry in entries]
            people = wording.people(sum(entry.people for entry in entries))
            message = f"No way out for {people}."
            if needs_assistance:
                message = f"Assistance is needed for {people}: no step-free way out, and no refuge with room for all."
                barriers = dict.fromkeys(e.reason.partition(BARRED_BY)[2] for e in entries if BARRED_BY in e.reason)
                message += f" Their way is barred by {wording.some(list(barriers), 3, '; ')}." * bool(barriers)
            yield Finding("error", message, tuple(group.space or group.id for group in groups))


def of_building(project: Project, scenario: Scenario, layout: Layout) -> Iterator[Finding]:
    building = project.building
    drawing = project.corrections.drawing
    assert building
    added = [assumed_flight_id(*pair) for pair in project.corrections.stairwells]
    if added := added + [flight.id for flight in drawing.flights if flight.assumed]:
        message = f"The plan relies on {wording.count(len(added), 'assumed stair')} that the model does not show."
        yield Finding("warning", message, tuple(added))
    if unknown := [space for space in building.spaces if project.use_key(space) == "unknown"]:
        message = (
            f"The use of {wording.count(len(unknown), 'room')} could not be guessed from the name, so the "
            f"load factor for Unknown applies: {wording.some([space.label for space in unknown], 5)}."
        )
        yield Finding("warning", message, tuple(space.id for space in unknown))
    locked = (door.id for door in building.doors if door.locked)
    named = dict.fromkeys([*scenario.closed, *locked, *(name for key in BY_PLACE for name in getattr(scenario, key))])
    effective = layout.lanes.keys() | {exit_.door for exit_ in building.exits}
    for name in named:
        if name in building.door_by_id and name not in effective:
            message = f"What is set for door {name} has no effect: it does not stand between two jambs, or is blocked."
            yield Finding("warning", message, (name,))
    yield from _of_refuges(building)
    yield from _of_ways_down(project, building, scenario)
    yield from _of_compartments(building)
    if drawing:
        yield from _of_drawing(project, building)


def of_capacities(project: Project, scenario: Scenario) -> Iterator[Finding]:
    for name, flow in scenario.capacities.items():
        derived = throughput(project, scenario, name).derived_flow
        if project.building and derived and flow > DOUBTFUL_GAIN * derived:
            message = f"{name} is set to pass {flow:g} persons a second, but its width gives only {derived:.2f}."
            yield Finding("warning", message, (name,))


def of_threats(threats: Sequence[HazardArrival]) -> Iterator[Finding]:
    for threat in threats:
        hazard = threat.hazard
        is_laid_round = hazard.closes and threat.start <= 0 and not hazard.spread
        if not (threat.nodes or threat.arcs or is_laid_round):
            yield Finding("warning", f"{hazard.label} has no effect: no route passes it.", tuple(hazard.places))


def _of_refuges(building: Building) -> Iterator[Finding]:
    by_room = defaultdict(list)
    for refuge in building.refuges:
        if room := building.space_at(refuge.storey, refuge.point):
            by_room[room.id].append(refuge)
    for name, refuges in by_room.items():
        places = sum(refuge.holds for refuge in refuges)
        area = building.floors[name].area
        if places > (most := int(area / WHEELCHAIR_SPACE)):
            message = (
                f"{building.space_by_id[name].label} has {wording.count(places, 'refuge place')}, but its "
                f"{area:,.0f} m² hold at most {wording.count(most, 'wheelchair')}. The plan counts on every place."
            )
            yield Finding("warning", message, tuple(refuge.id for refuge in refuges))


def _of_drawing(project: Project, building: Building) -> Iterator[Finding]:
    for name, is_cut in project.obstructed_flights.items():
        label = building.flight_by_id[name].name or "A flight"
        if is_cut:
            yield Finding("error", f"{label} is not used: a wall or an obstacle stands across it.", (name,))
        else:
            yield Finding("warning", f"{label} runs partly into a wall, but its whole width is counted.", (name,))
    drawing = project.corrections.drawing
    for exit_ in building.exits if drawing.exits or drawing.spaces else ():
        beside = rooms_beside(building, building.door_by_id[exit_.door])
        if all(beside) and (exit_ in drawing.exits or any(room in drawing.spaces for room in beside)):
            message = f"Exit {exit_.id} has rooms on both sides. Whoever passes it counts as safe."
            yield Finding("warning", message, (exit_.id,))


def _of_ways_down(project: Project, building: Building, scenario: Scenario) -> Iterator[Finding]:
    for name, ways in project.outside_ways.items():
        if flight := next((leg.flight for leg in ways[0] if leg.flight and leg.flight.assumed), None):
            width = scenario.widths.get(flight.id, flight.width)
            message = (
                f"Exit {name} is {flight.rise:.1f} m above the ground, and no stair is drawn there, so one "
                f"{width:.2f} m wide is assumed. Draw the stair, or set the exit's height above the ground."
            )
            yield Finding("warning", message, (name, flight.id))
    if scenario.to_assembly and not building.assembly_points:
        yield Finding("warning", "The walk to the assembly points is not timed, since none is marked.")


def _of_compartments(building: Building) -> Iterator[Finding]:
    if not any(space.rating for space in building.spaces):
        return
    unrated = [door for door in building.doors if not door.rating]
    gaps = {
        name: door_label(building.door_by_id[name], (a, b))
        for name, (a, b) in rooms_beside_each(building, unrated).items()
        if a and b and a.compartment != b.compartment and (a.rating or b.rating)
    }
    if gaps:
        doors = wording.some(list(gaps.values()), 5, "; ")
        message = f"These doors in a compartment's wall have no fire rating, so they hold no hazard back: {doors}."
        yield Finding("warning", message, tuple(gaps))


def of_guessed_uses(project: Project, scenario: Scenario, counts: dict[str, int]) -> Iterator[Finding]:
    """Name each use that was guessed from rooms' names, where the total would be far off if the guess were wrong."""
    assert project.building
    assert project.imported
    loads = OccupantLoads(project)
    guessed = defaultdict(list)
    for space in project.building.spaces:
        is_stated = space.occupants is not None or space.id in scenario.head_counts
        if space.id in project.imported.space_by_id and not (is_stated or space.id in project.corrections.uses):
            guessed[space.use].append(space)
    total = sum(counts.values())
    for key, rooms in guessed.items():
        people = sum(counts[room.id] for room in rooms)
        otherwise = sum(loads.by_area(room, "unknown") for room in rooms)
        if key not in UNMISTAKABLE and abs(people - otherwise) > max(TELLING_SHARE * total, TELLING_PEOPLE):
            names = wording.some(list(dict.fromkeys(room.name or room.label for room in rooms)), 4)
            message = (
                f"Check the use {project.assumptions.uses[key].label}, which is guessed from the name of {names}. "
                f"It gives {people:,} of the {wording.people(total)}, where an unknown use would give {otherwise:,}."
            )
            yield Finding("warning", message, tuple(room.id for room in rooms))

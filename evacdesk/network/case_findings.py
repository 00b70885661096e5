"""What a planner must know about a scenario, and about what was drawn or assumed for it."""

from collections.abc import Iterator, Sequence

from evacdesk import wording
from evacdesk.model.building import Building
from evacdesk.model.clashes import crosses_wall, rooms_beside
from evacdesk.model.drawing import Drawing
from evacdesk.model.finding import Finding
from evacdesk.model.network import Network
from evacdesk.model.plan import Stranded
from evacdesk.model.project import Project
from evacdesk.model.scenario import BY_PLACE, Scenario
from evacdesk.model.stairwell import assumed_flight_id
from evacdesk.network.layout import Layout

TOO_HIGH_TO_LEAVE = 2.0  # metres above the lowest exit or the ground storey


def of_people(network: Network, stranded: Sequence[Stranded]) -> Iterator[Finding]:
    for needs_assistance in (False, True):
        if entries := [entry for entry in stranded if entry.needs_assistance == needs_assistance]:
            groups = [network.group_by_id[entry.group] for entry in entries]
            people = wording.people(sum(entry.people for entry in entries))
            message = f"No way out for {people}."
            if needs_assistance:
                message = f"Assistance is needed for {people}: there is no step-free way out, and no refuge with room."
            yield Finding("error", message, tuple(group.space or group.id for group in groups))


def of_building(project: Project, scenario: Scenario, layout: Layout) -> Iterator[Finding]:
    building, drawing = project.building, project.corrections.drawing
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
    named = dict.fromkeys([*scenario.closed, *(name for key in BY_PLACE for name in getattr(scenario, key))])
    effective = layout.lanes.keys() | {exit_.door for exit_ in building.exits}
    for name in named:
        if name in building.door_by_id and name not in effective:
            message = f"What is set for door {name} has no effect: it does not stand between two jambs, or is blocked."
            yield Finding("warning", message, (name,))
    if drawing:
        yield from _of_drawing(building, drawing)


def _of_drawing(building: Building, drawing: Drawing) -> Iterator[Finding]:
    for flight in drawing.flights:
        if not flight.assumed and crosses_wall(building, flight):
            yield Finding("error", f"{flight.name or flight.id} runs through a wall. Move one of them.", (flight.id,))
    heights = [building.door_by_id[exit_.door].elevation for exit_ in building.exits]
    for exit_ in drawing.exits:
        door = building.door_by_id[exit_.door]
        if all(rooms_beside(building, door)):
            message = f"Exit {exit_.id} has rooms on both sides. Whoever passes it counts as safe."
            yield Finding("warning", message, (exit_.id,))
        elif (rise := door.elevation - max(0.0, min(heights))) > TOO_HIGH_TO_LEAVE:
            message = f"Exit {exit_.id} is {rise:.1f} m above the ground. Whoever passes it counts as safe."
            yield Finding("warning", message, (exit_.id,))

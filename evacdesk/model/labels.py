"""Name the parts of a building for a reader, since their ids are often GUIDs."""

import re
from collections.abc import Iterable

from evacdesk.model.building import Building, Door, Flight, Space
from evacdesk.model.geometry_checks import rooms_beside

LONGEST_FLIGHT_NAME = 30  # characters; a longer one is a modelling program's type and serial number
_PLAIN_NAME = re.compile(r"[^\W\d_]+( [^\W\d_]+){1,3}")


def flight_name(flight: Flight) -> str:
    if flight.stair_name:
        return flight.stair_name
    is_readable = 0 < len(flight.name) <= LONGEST_FLIGHT_NAME
    return flight.name if is_readable else "Stair" if flight.riser else "Ramp"


def door_label(door: Door, beside: Iterable[Space | None]) -> str:
    """By its rooms, since the name that a model gives a door is usually that of its type."""
    rooms = " and ".join(room.label for room in beside if room)
    if door.name and not door.elements:
        return door.name
    return f"Door of {rooms}" if rooms else door.name or "Door"


def exit_name(building: Building, exit_id: str) -> str:
    """Return the name of its door, unless that is a catalogue entry or other doors have it too."""
    door = building.door_by_id[building.exit_by_id[exit_id].door]
    is_plain = _PLAIN_NAME.fullmatch(door.name) or not door.elements
    is_own = door.name not in ("", exit_id) and sum(other.name == door.name for other in building.doors) == 1
    return door.name if is_plain and is_own else ""


def exit_label(building: Building, exit_id: str) -> str:
    name = exit_name(building, exit_id)
    return f"Exit {exit_id}{name and f' ({name})'}"


def place_label(building: Building, place: str) -> str:
    if space := building.space_by_id.get(place):
        return space.label
    if place in building.exit_by_id:
        return exit_label(building, place)
    if door := building.door_by_id.get(place):
        return door_label(door, rooms_beside(building, door))
    if flight := building.flight_by_id.get(place):
        return f"{flight_name(flight)} from level {flight.path[-1][2]:+.1f} m"
    return next((refuge.name or f"Refuge {place}" for refuge in building.refuges if refuge.id == place), place)

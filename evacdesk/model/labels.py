"""Words for the parts of a building, whose ids mean nothing to a reader."""

from evacdesk.model.building import Building
from evacdesk.model.clashes import rooms_beside


def place_label(building: Building, place: str) -> str:
    if space := building.space_by_id.get(place):
        return space.label
    if place in building.exit_by_id:
        return f"Exit {place}"
    if door := building.door_by_id.get(place):
        rooms = " and ".join(room.label for room in rooms_beside(building, door) if room)
        return f"Door of {rooms}" if rooms else door.name or "Door"
    if flight := building.flight_by_id.get(place):
        return f"{flight.name or 'Flight'} from level {flight.path[-1][2]:+.1f} m"
    return next((refuge.name or f"Refuge {place}" for refuge in building.refuges if refuge.id == place), place)

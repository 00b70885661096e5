"""The places that control the time, by the names that a planner knows them by."""

from evacdesk import wording
from evacdesk.analysis.result import Result
from evacdesk.model.building import Flight
from evacdesk.model.clashes import rooms_beside
from evacdesk.model.plan import EXTRA_FLOW, Bottleneck
from evacdesk.network.case import Case
from evacdesk.reports.document import Column, Table
from evacdesk.reports.units import Units

COLUMNS = (
    Column("Bottleneck", wide=True),
    Column("Persons/s", ".2f"),
    Column("Share", ".0%"),
    Column("Saves (s)", ",.0f"),
)
NOTICEABLE = 0.02  # of the time
SHORT_KEY = (
    f"Saves: the fall in the bound if it, and any neck as narrow on its route, passes {EXTRA_FLOW} persons/s more."
)
LONGEST_FLIGHT_NAME = 30  # characters; a longer one is a modelling program's type and serial number


def key(units: Units) -> str:
    door, stair = (units.show(width, decimals=1) for width in (0.4, 0.5))
    return (
        "These places lie on the minimum cut, so they set the best possible time. Share is of the people who set that "
        "time. Saves is how far that time falls if the place, with whatever is as narrow on the same route, passes "
        f"{EXTRA_FLOW} persons/s more: about {door} of door or {stair} of stair. Where it saves little, another takes "
        "over."
    )


def flight_name(flight: Flight) -> str:
    is_readable = 0 < len(flight.name) <= LONGEST_FLIGHT_NAME
    return flight.name if is_readable else "Stair" if flight.riser else "Ramp"


def nodes_of(case: Case, place: Bottleneck) -> tuple[str, ...]:
    """Its node, or the two ends of its arc."""
    if place.place in case.network.node_by_id:
        return (place.place,)
    return next(way for way in place.ways if ">".join(way) == place.place)


def subject_of(case: Case, nodes: tuple[str, ...]) -> str:
    """The exit, door, flight or room that is selected for it; in a bare network, the node or the arc."""
    building, network = case.building, case.network
    if building is None or case.layout is None:
        return nodes[0] if len(nodes) == 1 else network.passages[nodes[0], nodes[1]].id
    for name, lanes in case.layout.lanes.items():
        if set(lanes).issuperset(nodes):
            return name
    node = network.node_by_id[nodes[0]]
    storey = next(storey.id for storey in building.storeys if storey.name == node.floor)
    room = building.space_at(storey, (node.x or 0.0, node.y or 0.0))
    return room.id if room else nodes[0]


def place_name(case: Case, nodes: tuple[str, ...], kind: str = "junction") -> str:
    building, node, subject = case.building, case.network.node_by_id[nodes[0]], subject_of(case, nodes)
    if node.kind == "exit":
        return f"Exit {node.id}"
    where = f" ({wording.storey(node.floor, 'floor')})" if node.floor else ""
    if building is None:
        noun = {"stair": "Stair", "door": "Door"}.get(kind, "Node" if len(nodes) == 1 else "Way")
        return f"{noun} {' to '.join(nodes)}{where}"
    if door := building.door_by_id.get(subject):
        rooms = sorted(filter(None, rooms_beside(building, door)), key=lambda room: room.outline.area)
        return f"Door of {rooms[0].label}{where}" if rooms else f"Door{where}"
    if flight := building.flight_by_id.get(subject):
        room = building.space_by_id.get(subject_of(case, (nodes[0], "")))
        return f"{flight_name(flight)}{f' in {room.label}' if room else ''}{where}"
    room = building.space_by_id.get(subject)
    return f"{'Landing' if kind == 'stair' else 'Passage'}{f' in {room.label}' if room else ''}{where}"


def bottleneck_table(case: Case, result: Result) -> Table:
    places = [(place, nodes_of(case, place)) for place in result.bottlenecks]
    return Table(
        COLUMNS,
        tuple((place_name(case, nodes, p.kind), p.capacity, p.share, p.saving) for p, nodes in places),
        tuple((subject_of(case, nodes),) for _, nodes in places),
    )


def bottleneck_sentence(case: Case, result: Result) -> str:
    if result.slowest_group and not any(
        place.saving >= NOTICEABLE * result.lower_bound for place in result.bottlenecks
    ):
        label = result.network.group_by_id[result.slowest_group].label
        return f"The time is set by one group's own way out, which no wider door would shorten much: {label}."
    names = [place_name(case, nodes_of(case, place), place.kind) for place in result.bottlenecks]
    return f"The time is set by: {wording.some(names, 3, '; ')}." if names else ""

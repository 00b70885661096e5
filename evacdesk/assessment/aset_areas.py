"""The ways and the nodes of each storey and room that has an ASET, whether it is set or follows from a hazard."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from evacdesk.model.network import Network, Way
from evacdesk.network.scenario.case import Case
from evacdesk.network.scenario.extent import Extent, Extents
from evacdesk.network.scenario.fire_conditions import FireConditions
from evacdesk.simulation.hydraulics import leaves_storey
from evacdesk.support import wording


@dataclass(frozen=True)
class AsetArea:
    """A storey, a room or another place that has an ASET. Times count from ignition."""

    name: str
    subject: str
    aset: float
    ways: frozenset[Way]
    nodes: frozenset[str]
    criterion: str | None = None
    tenable_until: float | None = None
    """These two are for an ASET from a fire model. Its results show the place tenable only until then."""
    is_reached: bool = True
    """False where no limit is reached, and `aset` is only the end of the results."""
    is_covered: bool = True

    @property
    def last_tenable(self) -> float:
        return self.aset if self.tenable_until is None else self.tenable_until


def areas_with_aset(case: Case, with_closures: bool = True) -> list[AsetArea]:
    scenario = case.scenario
    names = case.building.storey_names if case.building else {}
    by_floor = scenario.floor_aset | {names[key]: seconds for key, seconds in scenario.storey_aset.items()}
    extents = Extents(case.network, case.building, case.layout)
    return [
        *(_storey(case, *item) for item in by_floor.items()),
        *(_room(case, extents, *item) for item in scenario.aset.items()),
        *(_threatened(case) if with_closures else ()),
        *(_in_fire(case, case.fire, set(by_floor)) if case.fire else ()),
    ]


def _storey(case: Case, floor: str, aset: float) -> AsetArea:
    """Without its flights and the landings between them."""
    network = case.network
    nodes = case.network.node_by_id

    def is_on(way: Way) -> bool:
        return nodes[way[0]].floor == floor and not (nodes[way[0]].kind == "stair" and leaves_storey(network, way))

    own = frozenset(node.id for node in network.nodes if node.floor == floor)
    return AsetArea(wording.storey(floor), "", aset, frozenset(filter(is_on, network.passages)), own)


def _room(case: Case, extents: Extents, holder: str, aset: float) -> AsetArea:
    """A group that is no room stands for the room that it is in, or in a bare network for its node."""
    network = case.network
    building = case.building
    group = case.network.group_by_id.get(holder)
    placed = next((one for one in case.scenario.placed if one.id == holder and one.point), None)
    space = building.space_by_id.get(holder) if building else None
    if building and placed and placed.storey and placed.point:
        space = building.space_at(placed.storey, placed.point)
    if space:
        extent = extents.of_room(space)
        return AsetArea(space.label, holder, aset, _ways_along(network, extent.arcs), extent.nodes | extent.border)
    assert group
    ways = frozenset(way for way in network.passages if way[0] == group.node)
    return AsetArea(group.label, holder, aset, ways, frozenset([group.node]))


def _threatened(case: Case) -> Iterator[AsetArea]:
    """Each place of a hazard that closes it, and each room with people in it that the hazard comes to besides."""
    network = case.network
    lead = case.scenario.timing.before_alarm
    earliest: dict[tuple[str, str], AsetArea] = {}
    entering = defaultdict(set)
    for way in network.passages:
        entering[way[1]].add(way)

    def area(name: str, subject: str, time: float, extent: Extent) -> AsetArea:
        ways = _ways_along(network, extent.arcs).union(*(entering[node] for node in extent.nodes))
        return AsetArea(name, subject, max(0.0, time + lead), ways, extent.nodes)

    for threat in (threat for threat in case.threats if threat.hazard.closes):
        found = [
            area(case.project.label_of(place) if place else threat.hazard.label, place, threat.time_of(place), extent)
            for place, extent in threat.extents.items()
        ]
        named = frozenset().union(*(extent.nodes for extent in threat.extents.values()))
        found += [
            area(group.label, group.space or group.id, threat.nodes[group.node], Extent(frozenset([group.node])))
            for group in network.groups
            if group.size and group.node in threat.nodes and (threat.hazard.spread or group.node not in named)
        ]
        found += [
            area(case.project.label_of(node.id), node.id, threat.nodes[node.id], Extent(frozenset([node.id])))
            for node in network.refuges
            if node.id in threat.nodes
        ]
        for one in found:
            key = (one.name, one.subject or threat.hazard.id)  # rooms, and drawn areas, may share a name
            earliest[key] = min(earliest.get(key, one), one, key=lambda other: other.aset)
    yield from earliest.values()


def _in_fire(case: Case, fire: FireConditions, floors_with_aset: set[str]) -> Iterator[AsetArea]:
    """Where the results do not cover a place, an ASET that is set for it or for its storey takes their place."""
    network = case.network
    scenario = case.scenario
    entering = defaultdict(set)
    for way in network.passages:
        entering[way[1]].add(way)
    vouched_for = {*scenario.aset, *(group.node for group in network.groups if group.id in scenario.aset)}
    vouched_for |= {node.id for node in network.exits}
    labels = Counter(one.place.label for one in fire.places)
    for one in (*fire.places, *fire.arcs):
        place = one.place
        is_vouched_for = scenario.clear_elsewhere or place.id in vouched_for or place.floor in floors_with_aset
        if one.cover == "none" and is_vouched_for:
            continue
        is_covered = one.cover == "whole" or is_vouched_for
        yield AsetArea(
            f"{place.label} ({wording.storey(place.floor)})"
            if labels[place.label] > 1 and place.floor
            else place.label,
            place.id,
            one.tenable_until if one.aset is None else one.aset,
            _ways_along(network, place.extent.arcs).union(*(entering[node] for node in place.extent.nodes)),
            place.extent.nodes,
            one.criterion,
            one.tenable_until,
            is_reached=one.aset is not None,
            is_covered=is_covered,
        )


def _ways_along(network: Network, arcs: Iterable[str]) -> frozenset[Way]:
    return frozenset(way for name in arcs for way in network.arc_by_id[name].directions)

"""Suggest where wall plans should hang, so that everyone passes one soon after leaving their room."""

from collections import defaultdict
from contextlib import suppress
from itertools import pairwise

from evacdesk.model.network import Node
from evacdesk.model.notice_settings import Spot
from evacdesk.network.scenario.case import Case
from evacdesk.posted_notices.spots import read_spot, spot_at
from evacdesk.presentation.tables import holder
from evacdesk.routing.free_walking import follow
from evacdesk.routing.node_positions import NodePositions
from evacdesk.support.errors import InputError
from evacdesk.support.progress import Progress, silent

REACH = 40.0  # metres along a room's way out
OWN_PLAN = 20  # people, from whom a room whose way passes no corridor gets a plan of its own
MOST_SPOTS = 500


def suggested_spots(case: Case, progress: Progress = silent) -> tuple[Spot, ...]:
    """Choose greedily the corridor spots that most rooms pass. A storey with people gets at least one."""
    progress(0.0, "Choosing spots for wall plans")
    network, positions = case.network, NodePositions(case.network)
    passing = defaultdict[str, set[str]](set)
    rooms = dict[str, str]()
    shared: dict[str, bool] = {}
    for group in (group for group in network.groups if group.size and group.node in case.ways_out):
        rooms[holder(group)] = sheet = positions.floor(group.node)
        route = follow(case.ways_out, group.node)
        walked = 0.0
        for tail, head in pairwise(route[1:]):
            if walked > REACH or positions.floor(tail) != sheet:
                break
            if shared[tail] if tail in shared else shared.setdefault(tail, _is_shared(case, network.node_by_id[tail])):
                passing[tail].add(holder(group))
            walked += network.passages[tail, head].length
    spots, waiting = list[Spot](), set(rooms)
    while passing and len(spots) < MOST_SPOTS:
        node = max(passing, key=lambda name: len(passing[name] & waiting))
        served = passing.pop(node) & waiting
        if not served:
            break
        with suppress(InputError):
            spots.append(_corridor_spot(case, positions, node))
            waiting -= served
    for room in sorted(waiting, key=lambda name: (-case.head_counts.get(name, 0), name)):
        is_needed = case.head_counts.get(room, 0) >= OWN_PLAN or all(spot.sheet != rooms[room] for spot in spots)
        if is_needed and len(spots) < MOST_SPOTS:
            with suppress(InputError):
                spots.append(read_spot(case, room if case.building else network.group_by_id[room].node))
    order = positions.floors()
    return tuple(sorted(dict.fromkeys(spots), key=lambda spot: (order.index(spot.sheet), spot.point)))


def _is_shared(case: Case, node: Node) -> bool:
    """Whether it lies in a corridor, a lobby or a stair, or at the door of one."""
    return node.kind not in ("exit", "room") and (case.building is None or _corridor_at(case, node) is not None)


def _corridor_at(case: Case, node: Node) -> tuple[float, float] | None:
    building = case.building
    assert building
    x, y = node.x or 0.0, node.y or 0.0
    for use in ("circulation", "stair"):
        for point in ((x, y), (x + 0.6, y), (x - 0.6, y), (x, y + 0.6), (x, y - 0.6)):
            room = building.space_at(building.storey_ids[node.floor or ""], point)
            if room and case.project.use_key(room) == use:
                return point
    return None


def _corridor_spot(case: Case, positions: NodePositions, name: str) -> Spot:
    point = _corridor_at(case, case.network.node_by_id[name]) if case.building else None
    return spot_at(case, positions.floor(name), point or positions.points[name])

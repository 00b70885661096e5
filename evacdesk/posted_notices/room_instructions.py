"""What each room is told: its parties, their routes, and what to do if one is blocked."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from evacdesk.model.mobility import WALKING, MobilityClass
from evacdesk.model.workable import WorkablePlan
from evacdesk.network.scenario.case import Case
from evacdesk.posted_notices.directions import Directions
from evacdesk.posted_notices.phrases import Phrases
from evacdesk.presentation.departures import Departure, OccupiedRoom, Route, head_count, minutes
from evacdesk.presentation.units import Units
from evacdesk.routing.free_walking import WayFinder, follow
from evacdesk.routing.prior_paths import PriorPaths
from evacdesk.support import wording

MOST_WAVES = 4
GAP_STEP = 0.5  # seconds
NOTICEABLE_GAP = 1.5  # seconds between two people; anything less is just a crowd on the move


@dataclass(frozen=True)
class RoomParty:
    """Those of a room who go the same way."""

    name: str
    """A letter, if the room has several parties."""
    releases: list[Departure]

    @property
    def people(self) -> int:
        return head_count(self.releases)

    @property
    def main(self) -> Departure:
        return max(self.releases, key=lambda release: release.people)

    @property
    def start(self) -> float:
        return self.releases[0].start

    @property
    def waves(self) -> str:
        """Empty if all set off together."""
        by_time: dict[str, int] = {}
        for release in self.releases:
            by_time[minutes(release.start)] = by_time.get(minutes(release.start), 0) + release.people
        if len(by_time) > MOST_WAVES:
            return f"a few at a time, from {minutes(self.start)} to {minutes(self.releases[-1].start)}"
        waves = [f"{wording.people(people)} at {time}" for time, people in by_time.items()]
        return ", then ".join(waves) if waves[1:] else ""

    @property
    def gap(self) -> float | None:
        """The seconds from one person to the next, where that needs saying. Rounded down, or the last would be late."""
        if not self.main.rate or self.main.people == 1:
            return None
        gap = GAP_STEP * math.floor(1 / self.main.rate / GAP_STEP + 1e-9)
        return gap if gap >= NOTICEABLE_GAP else None


class RoomInstructions:
    def __init__(
        self, case: Case, units: Units, rooms: Sequence[OccupiedRoom] = (), workable: WorkablePlan | None = None
    ) -> None:
        """`rooms` are all that the plan covers."""
        self.case = case
        self.rooms = rooms
        self.workable = workable
        self.directions = Directions(case, units)
        self._closing = case.network.closing_times
        self._paths = dict[MobilityClass, PriorPaths]()

    def parties(self, room: OccupiedRoom) -> list[RoomParty]:
        ways: dict[tuple[str, ...], list[Departure]] = {}
        for release in room.releases:
            ways.setdefault(self.directions.landmarks(release.route), []).append(release)
        return [RoomParty(_letter(i) if len(ways) > 1 else "", releases) for i, releases in enumerate(ways.values())]

    def signal_at(self, start: float) -> int | None:
        """Return the number of the signal that sounds then, if the plan has several."""
        times = [phase.release for phase in self.workable.phases] if self.workable else []
        return times.index(start) + 1 if times[1:] else None

    @cached_property
    def signed(self) -> dict[str, Route]:
        """For each node that the plan uses, the way on from it. Where people part, it is that of the largest party."""
        releases = sorted((one for room in self.rooms for one in room.releases), key=lambda one: one.people)
        ordinary = [one for one in releases if one.group.mobility.takes_steps]
        people = Counter[Route]()
        for release in (one for one in ordinary if self._is_walkable(one.route)):
            for position in range(len(release.route) - 1):
                people[release.route[position:]] += release.people
        return {route[0]: route for route, _ in reversed(people.most_common())}

    def as_planned(self, node: str) -> Route | None:
        """Return the plan's way out from any node. It joins its own room's route, or else the first that it meets."""
        if own := self._own_route(node):
            target = next(name for name in own[1:] if self.case.network.node_by_id[name].kind != "junction")
            if node in (ways := WayFinder(self.case.network).to([target])):
                return follow(ways, node) + own[own.index(target) + 1 :]
        nearest = self.nearest(node) or self.nearest_for_now(node) or ()
        joined = (nearest[:place] + self.signed[name] for place, name in enumerate(nearest) if name in self.signed)
        return next((route for route in joined if len(set(route)) == len(route)), nearest or None)

    def _own_route(self, node: str) -> Route | None:
        """Find the route of the room that a placed group's node lies in, or of that room's nearest part."""
        nodes = self.case.network.node_by_id
        spot = nodes[node]
        building = self.case.building
        if building is None or spot.kind != "room" or spot.x is None or spot.y is None:
            return None
        space = building.space_at(building.storey_ids[spot.floor or ""], point := (spot.x, spot.y))
        releases = [one for room in self.rooms if space and room.id == space.id for one in room.releases]
        routes = [one.route for one in sorted(releases, key=lambda one: -one.people) if self._is_walkable(one.route)]
        starts = {route: (nodes[route[0]].x or 0.0, nodes[route[0]].y or 0.0) for route in routes}
        return min(routes, key=lambda route: math.dist(starts[route], point), default=None)

    def _is_walkable(self, route: Route) -> bool:
        """A case with wall plans' spots has its routes laid again, so its nodes may differ from the plan's."""
        passages = self.case.network.passages
        return (
            all(way in passages for way in pairwise(route)) and self.case.network.node_by_id[route[-1]].kind == "exit"
        )

    def nearest(self, node: str) -> Route | None:
        """By places that never close."""
        path = self._safe_paths(node, WALKING).best(node)
        return path.nodes if path else None

    def nearest_for_now(self, node: str) -> Route | None:
        """By places that are open at the alarm."""
        return follow(self.case.ways_out, node) if node in self.case.ways_out else None

    def alternative(self, route: Route, mobility: MobilityClass = WALKING) -> Route | None:
        """To another exit, or by other stairs. It passes nothing that the scenario closes, now or later."""
        paths = self._safe_paths(route[0], mobility)
        path = paths.alternative(route) or next((p for p in paths.paths_from(route[0]) if p.exit != route[-1]), None)
        return path.nodes if path else None

    def closes_at(self, route: Route) -> float | None:
        """When the first of its places closes, rounded down."""
        places = (*route, *(self.case.network.passages[way].id for way in pairwise(route)))
        time = min((self._closing.get(place, math.inf) for place in places), default=math.inf)
        return math.floor(time) if time < math.inf else None

    def lateness(self, route: Route, say: Phrases) -> list[str]:
        """The warning for a route that will be cut."""
        if (closes := self.closes_at(route)) is None:
            return []
        return [say("route_lost", time=wording.clock(closes))]

    def _safe_paths(self, start: str, mobility: MobilityClass) -> PriorPaths:
        """Whoever is in a room that closes must still be let out of it."""
        network = self.case.network
        if mobility not in self._paths:
            self._paths[mobility] = PriorPaths(network, mobility, self._closing)
        is_room = self.case.building and start in self._closing and start in network.group_by_id
        own = {arc.id for arc in network.arcs if arc.tail == start} if is_room else set()
        self._paths[mobility].close_only(self._closing.keys() - {start, *own})
        return self._paths[mobility]


def _letter(index: int) -> str:
    return (_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)

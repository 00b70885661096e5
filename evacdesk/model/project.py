"""A project, which is all that is saved: the imported building or network, and apart from it, the user's changes."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from evacdesk.geometry.polygons import Nearby
from evacdesk.model import checks
from evacdesk.model.airlift import Airlift
from evacdesk.model.assumed_stair import assumed_flight
from evacdesk.model.assumptions import DEFAULT_PROFILE, Assumptions, Use
from evacdesk.model.building import Building, Exit, Space
from evacdesk.model.drill import Drill
from evacdesk.model.finding import Finding
from evacdesk.model.geometry_checks import crosses_wall
from evacdesk.model.jurisdiction import DEFAULT_JURISDICTION, JURISDICTIONS, Jurisdiction
from evacdesk.model.labels import place_label
from evacdesk.model.network import Network
from evacdesk.model.outside_ways import OutsideWay, outside_ways, with_assumed_ways_down
from evacdesk.model.saved_result import SavedResult
from evacdesk.model.scenario import BY_HOLDER, BY_PLACE, Scenario
from evacdesk.model.slab_wells import well_between
from evacdesk.model.source import Georeference, ImportOptions, Source
from evacdesk.model.title_block import TitleBlock
from evacdesk.model.underlay import Underlay
from evacdesk.model.user_drawing import UserDrawing
from evacdesk.support import wording
from evacdesk.support.errors import InputError
from evacdesk.support.lazy import Lazy


@dataclass(frozen=True)
class Corrections:
    """Where the user overrules the importer, by id."""

    uses: dict[str, str] = field(default_factory=dict)
    exits: tuple[Exit, ...] = ()
    """Doors that the user declares to lead to safety."""
    stairwells: tuple[tuple[str, str], ...] = ()
    """Pairs of rooms, lower and upper, that the user declares a stair to join."""
    drawing: UserDrawing = field(default_factory=UserDrawing)
    ignores_furniture: bool = False
    """The imported furniture and seats are switched off."""


@dataclass(frozen=True)
class KnownIds:
    """The ids that a scenario may refer to."""

    holders: frozenset[str]
    exits: frozenset[str]
    places: frozenset[str]
    anchors: frozenset[str]
    """Where a group can be placed: storeys, or a bare network's nodes."""

    @staticmethod
    def of(whole: Building | Network | None) -> "KnownIds":
        assert whole
        exits = frozenset(exit_.id for exit_ in whole.exits)
        if isinstance(whole, Network):
            nodes = frozenset(whole.node_by_id)
            return KnownIds(frozenset(whole.group_by_id), exits, nodes.union(whole.arc_by_id), nodes - exits)
        places = exits.union(whole.door_by_id, whole.flight_by_id, (refuge.id for refuge in whole.refuges))
        return KnownIds(frozenset(whole.space_by_id), exits, places, frozenset(whole.storey_names))


@dataclass(frozen=True)
class Project(Lazy):
    name: str
    sources: tuple[Source, ...]
    assumptions: Assumptions
    imported: Building | None = None
    network: Network | None = None
    """An imported bare network, in place of a building."""
    findings: tuple[Finding, ...] = ()
    corrections: Corrections = field(default_factory=Corrections)
    scenarios: tuple[Scenario, ...] = field(default_factory=lambda: (Scenario(),))
    options: ImportOptions = field(default_factory=ImportOptions)
    georeference: Georeference | None = None
    underlays: tuple[Underlay, ...] = ()
    title_block: TitleBlock = field(default_factory=TitleBlock)
    airlift: Airlift | None = None
    results: tuple[SavedResult, ...] = ()
    """The last of each kind for each scenario."""
    jurisdiction: str | None = None
    """The key of the code whose load factors it has. None for a project whose figures come from no one code."""
    drills: tuple[Drill, ...] = ()
    """The earliest first."""

    def __post_init__(self) -> None:
        if (self.imported is None) == (self.network is None):
            raise InputError("a project holds either a building or a network")
        if not self.scenarios:
            raise InputError("a project needs at least one scenario")
        checks.unique("scenario", (scenario.name for scenario in self.scenarios))
        for space in self.building.spaces if self.building else ():
            checks.known(f"room {space.label}", "use", self.use_key(space), self.assumptions.uses)
        if self.jurisdiction is not None:
            checks.known("the project", "jurisdiction", self.jurisdiction, JURISDICTIONS)
        for underlay in self.underlays:
            checks.known(underlay.name, "storey", underlay.storey, self.building.storey_names if self.building else ())
        for scenario in self.scenarios:
            self._check_references(scenario)

    @cached_property
    def imported_in_use(self) -> Building | None:
        """What was imported, less the furniture if that is switched off."""
        return self.imported.unfurnished() if self.imported and self.corrections.ignores_furniture else self.imported

    @cached_property
    def building(self) -> Building | None:
        """What was imported, with the user's drawing, exits and stairs, and a way down from every exit."""
        if self.imported_in_use is None:
            return None
        added = self.corrections
        found = added.drawing.applied_to(self.imported_in_use)
        if added.exits or added.stairwells:
            for name in (name for pair in added.stairwells for name in pair):
                checks.known("a declared stair", "room", name, found.space_by_id)
            pairs = [(found.space_by_id[a], found.space_by_id[b]) for a, b in added.stairwells]
            stairs = tuple(assumed_flight(*pair, well=well_between(found, *pair)) for pair in pairs)
            found = replace(found, exits=found.exits + added.exits, flights=found.flights + stairs)
        return with_assumed_ways_down(found)

    @cached_property
    def outside_ways(self) -> dict[str, list[OutsideWay]]:
        return outside_ways(self.building) if self.building else {}

    @property
    def code(self) -> Jurisdiction:
        """Where the default rules, units and paper come from."""
        return JURISDICTIONS[self.jurisdiction or DEFAULT_JURISDICTION]

    @cached_property
    def bare(self) -> Network | None:
        """The bare network, with the user's drawing."""
        return self.corrections.drawing.applied_to(self.network) if self.network else None

    @cached_property
    def obstructed_flights(self) -> dict[str, bool]:
        """Those that the user's drawing puts into a wall, and whether that cuts their walking line."""
        building = self.building
        drawing = self.corrections.drawing
        if building is None or self.imported is None or not drawing:
            return {}
        drawn = Nearby([*(wall.outline for wall in drawing.walls), *(room.outline for room in drawing.spaces)])
        found = {}
        for flight in building.flights:
            old = None if flight in drawing.flights else self.imported.flight_by_id.get(flight.id)
            if flight.assumed or (old and not drawn.indices(flight.outline)):
                continue
            for whole_width in (True, False):
                if crosses_wall(building, flight, whole_width) and not (
                    old and crosses_wall(self.imported, old, whole_width)
                ):
                    found[flight.id] = not whole_width
                elif old is None:
                    break
        return found

    @cached_property
    def names(self) -> KnownIds:
        return KnownIds.of(self.building or self.bare)

    @cached_property
    def hazard_places(self) -> frozenset[str]:
        return self.names.places | self.names.holders if self.building else self.names.places

    def label_of(self, place: str) -> str:
        """A room, door, exit, flight or refuge, or a node or an arc, in words."""
        if building := self.building:
            return place_label(building, place)
        node = self.bare.node_by_id.get(place) if self.bare else None
        return (node.name or place) if node else place.replace(">", " to ")

    def _check_references(self, scenario: Scenario) -> None:
        owner = f"scenario {scenario.name}"
        names = self.names
        holders = names.holders | {group.id for group in scenario.placed}
        for group in scenario.placed:
            checks.known(f"group {group.label}", "storey or node", group.node or group.storey or "", names.anchors)
            if group.id in names.holders or group.id in names.places:
                raise InputError(f"{owner}: the id of group {group.id} is taken")
        for name in (name for key in BY_HOLDER for name in getattr(scenario, key)):
            checks.known(owner, "room or group", name, holders)
        for name in (name for key in BY_PLACE for name in getattr(scenario, key)):
            if name not in names.places or (self.building and any(r.id == name for r in self.building.refuges)):
                raise InputError(f"{owner}: there is no exit {name}, nor a door, stair or arc of that name")
        for name in scenario.storey_aset:
            checks.known(owner, "storey", name, self.building.storey_names if self.building else ())
        for name in scenario.closed:
            checks.known(owner, "place to close called", name, names.places)
        for hazard in scenario.hazards:
            for name in hazard.places:
                checks.known(f"hazard {hazard.label}", "place", name, self.hazard_places)
            if hazard.storey or (hazard.outline and self.building):
                checks.known(
                    f"hazard {hazard.label}",
                    "storey",
                    hazard.storey or "",
                    self.building.storey_names if self.building else (),
                )
        for name in scenario.pins.values():
            checks.known(owner, "exit", name, names.exits)
        for one in scenario.care.staffing:
            checks.known(one.name, "room or node", one.place, names.holders if self.building else names.places)
        for name in scenario.care.lifts:
            checks.known(owner, "lift", name, names.holders)
        for person in scenario.care.personal_plans:
            checks.known("a personal plan", "room or group", person.holder, holders)
        for key in scenario.profiles.values():
            checks.known(owner, "profile", key, self.assumptions.profiles)

    def use_key(self, space: Space) -> str:
        return self.corrections.uses.get(space.id, space.use)

    def use_of(self, space: Space) -> Use:
        return self.assumptions.uses[self.use_key(space)]

    def usual_profile(self, holder: str) -> str:
        """A ward's people need help unless the scenario says otherwise."""
        space = self.building.space_by_id.get(holder) if self.building else None
        key = self.use_of(space).profile if space else DEFAULT_PROFILE
        return key if key in self.assumptions.profiles else DEFAULT_PROFILE

    def scenario(self, name: str | None = None) -> Scenario:
        """The scenario of that name, or the first."""
        for scenario in self.scenarios:
            if name in (None, scenario.name):
                return scenario
        names = wording.some([scenario.name for scenario in self.scenarios])
        raise InputError(f"there is no scenario {name}. The scenarios are: {names}")

    def with_scenario(self, changed: Scenario) -> "Project":
        """This project with `changed` in place of the scenario of the same name."""
        return replace(self, scenarios=tuple(changed if s.name == changed.name else s for s in self.scenarios))

    def with_result(self, result: SavedResult) -> "Project":
        """Return this project with `result` in place of its scenario's earlier one of that kind."""
        others = (one for one in self.results if (one.kind, one.scenario) != (result.kind, result.scenario))
        return replace(self, results=(*others, result))

"""The tables that the terminal, the window and the report all show."""

from collections.abc import Iterator

import shapely

from evacdesk.model.building import Building
from evacdesk.model.labels import exit_name
from evacdesk.model.network import Group
from evacdesk.model.plan import Stranded
from evacdesk.network.scenario.case import Case
from evacdesk.network.scenario.throughput import throughput
from evacdesk.presentation.colours import zone_colours
from evacdesk.presentation.document import Cell, Column, Table
from evacdesk.presentation.places import nearest_assembly_point
from evacdesk.results.metrics import Journey, Zone
from evacdesk.results.result import Result
from evacdesk.support import wording

ZONE_COLUMNS = (
    Column("Exit", wide=True),
    Column("Groups", ",d"),
    Column("People", ",d"),
    Column("Time (s)", ",.1f"),
    Column("Simulated (s)", ",.1f"),
)
GROUP_COLUMNS = (
    Column("Group", wide=True),
    Column("Storey"),
    Column("People", ",d"),
    Column("Exit"),
    Column("Delay (s)", ",.1f"),
    Column("Rate", ".2f"),
    Column("Path (m)", ",.1f", quantity="length"),
    Column("Out (s)", ",.1f"),
)
STEPPED_COLUMNS = (*GROUP_COLUMNS[:5], Column("Queues (s)", ",.1f"), *GROUP_COLUMNS[6:])
WORKABLE_COLUMNS = (*GROUP_COLUMNS[:4], Column("Released (s)", ",.0f"), *GROUP_COLUMNS[6:])
STRANDED = "Stranded"
ASSISTED = "Assistance"
ANY_EXIT = "Any"
FROM_FILE = "As in the file"


def plight(entry: Stranded) -> str:
    return ASSISTED if entry.needs_assistance else STRANDED


def holder(group: Group) -> str:
    """What is selected and edited for a group: its room, or in a bare network the group itself."""
    return group.space or group.id


def zone_table(result: Result, building: Building | None = None) -> Table:
    """Exits, then refuges, and then those who reach neither."""
    zones = result.metrics.zones + result.metrics.refuges
    colours = zone_colours(result.network)
    own = {exit_.id: exit_name(building, exit_.id) for exit_ in building.exits} if building else {}
    names = [f"{zone.exit} {own.get(zone.exit, '')}".strip() for zone in result.metrics.zones]
    names += [f"In refuge {zone.exit}" for zone in result.metrics.refuges]
    simulated = {name: end.time for name, end in result.trial.managed.ends.items()} if result.trial else {}
    rows: list[tuple[Cell, ...]] = [
        (name, z.groups, z.people, z.time, simulated.get(z.exit)) for name, z in zip(names, zones, strict=True)
    ]
    subjects: list[tuple[str, ...]] = [(zone.exit,) for zone in zones]
    swatches: list[str | None] = [colours[zone.exit] for zone in zones]
    for name in (STRANDED, ASSISTED):
        if left := [entry for entry in result.plan.stranded if plight(entry) == name]:
            rows.append((name, len(left), sum(entry.people for entry in left), None, None))
            subjects.append(tuple(holder(result.network.group_by_id[entry.group]) for entry in left))
            swatches.append(None)
    width = len(ZONE_COLUMNS) - result.is_workable  # its times are simulated ones already
    return Table(ZONE_COLUMNS[:width], tuple(row[:width] for row in rows), tuple(subjects), tuple(swatches))


def group_table(result: Result) -> Table:
    """The stranded first, then everyone else in the order of leaving."""
    network = result.network
    colours = zone_colours(result.network)
    columns: tuple[Column, ...] = STEPPED_COLUMNS if result.plan.stepping else GROUP_COLUMNS
    make_rows = _stepped_rows if result.plan.stepping else _staged_rows
    if result.is_workable:
        columns = WORKABLE_COLUMNS
        make_rows = _workable_rows
    entries: list[tuple[Group, int, tuple[Cell, ...], str | None]] = [
        (network.group_by_id[entry.group], entry.people, (plight(entry), *[None] * (len(columns) - 4)), None)
        for entry in result.plan.stranded
    ]
    entries += [
        (group, people, cells, colours[str(cells[0])]) for group, people, cells in make_rows(result.metrics.journeys)
    ]
    return Table(
        columns,
        tuple((group.label, network.node_by_id[group.node].floor, people, *rest) for group, people, rest, _ in entries),
        tuple((holder(group),) for group, *_ in entries),
        tuple(colour for *_, colour in entries),
    )


def _staged_rows(journeys: tuple[Journey, ...]) -> Iterator[tuple[Group, int, tuple[Cell, ...]]]:
    for j in sorted(journeys, key=lambda journey: journey.move.start):
        yield j.group, j.move.people, (j.move.exit, j.move.start, j.move.rate, j.length, j.last_out)


def _workable_rows(journeys: tuple[Journey, ...]) -> Iterator[tuple[Group, int, tuple[Cell, ...]]]:
    for j in sorted(journeys, key=lambda journey: (journey.move.start, wording.natural_order(journey.group.label))):
        yield j.group, j.move.people, (j.move.exit, j.move.start, j.length, j.last_out)


def _stepped_rows(journeys: tuple[Journey, ...]) -> Iterator[tuple[Group, int, tuple[Cell, ...]]]:
    """One for all of a group who take one exit, since most moves are a person or two."""
    parts: dict[tuple[str, str], list[Journey]] = {}
    for journey in sorted(journeys, key=lambda journey: journey.move.start):
        parts.setdefault((journey.group.id, journey.move.exit), []).append(journey)
    for (_, exit_), own in parts.items():
        people = sum(j.move.people for j in own)
        longest = max(j.queueing for j in own)
        length = sum(j.move.people * j.length for j in own) / people
        yield own[0].group, people, (exit_, own[0].move.start, longest, length, max(j.last_out for j in own))


def occupant_table(case: Case) -> Table:
    """Placed groups, and then the rooms or a bare network's own groups."""
    building = case.building
    project = case.project
    scenario = case.scenario
    storeys = building.storey_names if building else {}
    entries: list[tuple[str, str, tuple[Cell, ...]]] = [
        (g.id, g.label, ("Placed group", None, storeys[g.storey or ""]) if building else (g.node,))
        for g in scenario.placed
    ]
    own = project.bare.group_by_id if project.bare else {}
    entries += [(group.id, group.label, (group.node,)) for group in own.values()]
    if building:
        order = {storey.id: i for i, storey in enumerate(building.storeys)}
        spaces = sorted(building.spaces, key=lambda space: (order[space.storey], wording.natural_order(space.label)))
        areas = shapely.area([building.floors[space.id] for space in spaces]).tolist()
        entries += [
            (s.id, s.label, (project.use_of(s).label, area, storeys[s.storey]))
            for s, area in zip(spaces, areas, strict=True)
        ]
    rows = []
    for name, label, rest in entries:
        key = scenario.profiles.get(name, None if name in own else project.usual_profile(name))
        pin = scenario.pins.get(name, own[name].exit if name in own else None)
        profile = project.assumptions.profiles[key].label if key else FROM_FILE
        rows.append((label, case.head_counts[name], profile, pin or ANY_EXIT, *rest))
    where = (Column("Use"), Column("m²", ",.1f", quantity="area"), Column("Storey")) if building else (Column("Node"),)
    first = Column("Room or group" if building else "Group", wide=True)
    columns = (first, Column("People", ",d"), Column("Profile"), Column("Exit"), *where)
    return Table(columns, tuple(rows), tuple((name,) for name, _, _ in entries))


def exit_table(case: Case) -> Table:
    building = case.building
    scenario = case.scenario
    nodes = case.network.node_by_id
    names = [exit_.id for exit_ in (building or case.network).exits]
    colours = zone_colours(case.network)
    rows: list[tuple[Cell, ...]] = []
    for name in names:
        node = nodes.get(name)
        passes = throughput(case.project, scenario, name)
        node = None if case.layout and name not in case.layout.shared.node_by_id else node
        state = "Blocked" if node is None else "Closed" if node.closed else "Open"
        basis = "Set by user" if passes.is_set else "From width" if building else "From file"
        kind = building.exit_by_id[name].kind.capitalize() if building else None
        flow, floor = (node.capacity, node.floor) if node else (None, None)
        rows.append((name, flow, passes.width, state, basis, kind, floor))
    return Table(
        (
            Column("Exit"),
            Column("Persons/s", ".2f"),
            Column("Clear (m)", ".2f", quantity="length"),
            Column("State"),
            Column("Basis"),
            Column("Kind"),
            Column("Storey", wide=True),
        ),
        tuple(rows),
        tuple((name,) for name in names),
        tuple(colours.get(name) for name in names),
    )


def assembly_table(building: Building, result: Result) -> Table:
    """Each exit's people gather at the assembly point that is nearest in a straight line."""
    exits: dict[str, list[tuple[Zone, float]]] = {place.id: [] for place in building.assembly_points}
    for zone in (zone for zone in result.metrics.zones if zone.people):
        nearest, distance = nearest_assembly_point(building, zone.exit)
        exits[nearest.id].append((zone, distance))
    columns = (Column("From exits"), Column("People", ",d"), Column("Furthest (m)", ",.0f", quantity="length"))
    return Table(
        (Column("Assembly point", wide=True), *columns),
        tuple(
            (
                f"{place.id} {place.name}".strip(),
                ", ".join(zone.exit for zone, _ in exits[place.id]) or None,
                sum(zone.people for zone, _ in exits[place.id]),
                max((distance for _, distance in exits[place.id]), default=None),
            )
            for place in building.assembly_points
        ),
    )


def finding_table(case: Case) -> Table:
    return Table(
        (Column("Kind"), Column("Finding", wide=True)),
        tuple((finding.severity.capitalize(), finding.message) for finding in case.findings),
        tuple(finding.subjects for finding in case.findings),
    )

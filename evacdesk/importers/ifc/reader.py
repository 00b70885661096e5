"""The steps from IFC files to a building."""

from collections.abc import Sequence
from dataclasses import replace

import shapely

from evacdesk.importers.door_kinds import door_findings
from evacdesk.importers.furniture import Piece, furnished
from evacdesk.importers.ifc import remarks
from evacdesk.importers.ifc.circulation import read_circulation
from evacdesk.importers.ifc.elements import Elements
from evacdesk.importers.ifc.equipment import with_equipment
from evacdesk.importers.ifc.exits import sort_doors
from evacdesk.importers.ifc.federation import read_models
from evacdesk.importers.ifc.level import ReadLevel
from evacdesk.importers.ifc.level_series import read_levels
from evacdesk.importers.ifc.lifts import with_lifts
from evacdesk.importers.ifc.spaces import read_spaces, read_storeys
from evacdesk.importers.ifc.surfaces import top_surfaces
from evacdesk.importers.ifc.zones import with_compartments, with_zone_loads
from evacdesk.importers.imported import Imported, SourceFile
from evacdesk.importers.room_shapes import uses_from_shapes
from evacdesk.model.building import STEP, Building, Flight, Patch, Space, storey_at
from evacdesk.model.finding import Finding
from evacdesk.model.source import ImportOptions
from evacdesk.support import wording
from evacdesk.support.errors import InputError
from evacdesk.support.progress import Progress, portion

FINE_MESH = 200  # triangles; furniture with more is taken at its hull, which is far quicker


def read(files: Sequence[SourceFile], options: ImportOptions, progress: Progress) -> Imported:
    progress(0.0, "Reading the model")
    elements = read_models(files, portion(progress, 0.1, 0.6))
    _require_architecture(elements)
    progress(0.6, "Tracing rooms and stairs")
    findings: list[Finding] = []
    if elements.damage:
        faults = wording.some(elements.damage, 4, "; ")
        message = f"The file is damaged, so walls, doors or rooms may be missing: {faults}. Export it again."
        findings.append(Finding("warning", message))
    storeys = read_storeys(elements)
    spaces = read_spaces(elements, storeys, findings)
    slabs = [surface for slab in elements.meshed("slab") for surface in top_surfaces(slab)]
    circulation = read_circulation(elements, storeys, spaces, slabs, findings)
    levels, landings = read_levels(elements, storeys, spaces, slabs, circulation, portion(progress, 0.7, 1.0))
    open_air = {name for level in levels for name in level.open_air}
    spaces = [replace(s, use="outdoor") if s.id in open_air and s.use == "unknown" else s for s in spaces]
    made = (room for level in levels for room in level.made_rooms)
    spaces += [replace(room, name=f"Room {number}") for number, room in enumerate(made, 1)]
    if not spaces:
        raise InputError(
            "no rooms were found: it has no IfcSpace, and its walls, doors and slabs enclose none. "
            "Export the architectural model again, with its rooms"
        )

    outside = _outside_stairs(circulation.flights, spaces, levels)
    decks = [(slab.height, slab.area) for slab in slabs] + [(patch.elevation, patch.outline) for patch in landings]
    lived_on = {space.storey for space in spaces}
    outside_flights = [flight for flight in circulation.flights if flight.stair in outside]
    doors = sort_doors(elements, [s for s in storeys if s.id in lived_on], spaces, levels, outside_flights, decks)
    beyond = [
        Patch(f"deck-{number}", storey_at(storeys, height).id, round(height, 4), area, "deck", is_outside=True)
        for number, (height, area) in enumerate(doors.decks.values(), 1)
    ]
    building = Building(
        storeys,
        tuple(spaces),
        tuple(wall for level in levels for wall in level.walls),
        tuple(doors.doors),
        tuple(doors.exits),
        tuple(replace(f, protection="outside") if f.stair in outside else f for f in circulation.flights),
        (*(p for p in landings if p.stair not in outside), *(p for level in levels for p in level.patches), *beyond),
        tuple(void for level in levels for void in level.voids),
    )
    building, guesses = uses_from_shapes(with_lifts(building, elements, findings))
    building = with_compartments(with_zone_loads(building, elements, findings), elements, findings)
    building = with_equipment(furnished(building, _furniture(elements), findings), elements, findings)
    findings += [*doors.findings, *door_findings(building), *remarks.about(building, elements, levels), *guesses]
    return Imported(building, tuple(findings), elements.georeference)


def _outside_stairs(flights: list[Flight], spaces: list[Space], levels: list[ReadLevel]) -> set[str]:
    """The stairs that stand outdoors and start from no room."""
    inside = set()
    for flight in flights:
        foot = flight.path[0]
        middle = flight.outline.representative_point()
        nearest = [min(levels, key=lambda level: abs(level.height - z)) for z in (foot[2], flight.path[-1][2])]
        if any(level.envelope.contains(middle) for level in nearest) or any(
            abs(space.elevation - foot[2]) <= STEP
            and space.use != "outdoor"
            and space.outline.distance(shapely.Point(foot[:2])) < 0.1
            for space in spaces
        ):
            inside.add(flight.stair)
    return {flight.stair for flight in flights} - inside


def _furniture(elements: Elements) -> list[Piece]:
    return [
        Piece(e.id, f"{e.name} {e.long_name} {e.kind}", outline, e.bottom, e.top)
        for e in elements.meshed("furniture")
        if (
            outline := shapely.MultiPoint(e.mesh.reshape(-1, 3)[:, :2]).convex_hull
            if len(e.mesh) > FINE_MESH
            else e.shadow
        ).area
    ]


def _require_architecture(elements: Elements) -> None:
    if elements.meshed("space", "wall"):
        return
    if any(element.role in ("space", "wall") for element in elements.all):
        raise InputError(
            "its rooms and walls have no geometry, as in a COBie or other data-only handover. "
            "Export the model again with its 3D shapes"
        )
    raise InputError(
        "it holds no rooms or walls, so it is not an architectural model (a services model, perhaps). "
        "Open the architect's model"
    )

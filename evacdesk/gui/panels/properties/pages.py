"""Which page a selection gets, and the pages of storeys and of the smaller parts."""

from dataclasses import replace

from evacdesk.editing import corrections, scenarios, settings, storeys
from evacdesk.gui.panels.properties.people import occupancy_rows, people_page
from evacdesk.gui.panels.properties.places import closed_row, places_page
from evacdesk.gui.panels.properties.rows import BUTTON, CHECK, MINUTES, PropertyPage, PropertyRow, field_row
from evacdesk.gui.state.document import Document
from evacdesk.gui.widgets.fields import COUNT, LENGTH, SPEED, TEXT
from evacdesk.model.building import EQUIPMENT, Building
from evacdesk.model.jurisdiction import JURISDICTIONS
from evacdesk.model.project import Project
from evacdesk.model.scenario import Scenario
from evacdesk.storage.assumptions_file import default_assumptions
from evacdesk.support import wording

RESHAPING = "Drag it to move it, or drag a handle to reshape it. Double-click a side to add a corner."


def page_for(document: Document) -> PropertyPage:
    """Of a mixed selection, the rooms and groups count first, and then the places."""
    building = document.project.building
    names = sorted(document.selection)
    if not names:
        return _storey_page(document)
    if holders := document.selected_holders:
        return people_page(document, holders)
    refuges = {refuge.id for refuge in building.refuges} if building else set()
    if places := [name for name in names if name in document.project.names.places and name not in refuges]:
        return places_page(document, places)
    if building and len(names) == 1:
        return _part_page(document, building, names[0])
    return PropertyPage(wording.count(len(names), "part"), "", [PropertyRow("Delete", BUTTON, "delete")])


def _storey_page(document: Document) -> PropertyPage:
    building = document.project.building
    storey = document.storey
    scenario = document.scenario
    speed = PropertyRow(
        "Walking speed",
        SPEED,
        scenario.speed or (document.project.assumptions.movement.speed if building else None),
        settings.set_speed,
        scenario.speed is not None,
        "In this scenario, for everyone whose profile gives no speed",
    )
    title = PropertyRow(
        "Project title", TEXT, document.project.name, lambda p, _, name: replace(p, name=name.strip() or p.name)
    )
    if building is None or storey is None:
        return PropertyPage(
            "Nothing selected",
            "Click something in the plan, or drag a box round it.",
            [speed, title, *_project_rows(document)],
        )
    rows = [
        PropertyRow("Name", TEXT, storey.name, lambda project, _, name: storeys.rename_storey(project, storey.id, name))
    ]
    if storeys.above(building, storey.id):
        height = storeys.storey_height(building, storey.id)
        tip = "From this floor to the next. All that is above moves with it"
        rows.append(
            PropertyRow("Height", LENGTH, height, lambda p, _, h: storeys.set_storey_height(p, storey.id, h), tip=tip)
        )
    detail = f"A storey at {document.units.show(storey.elevation)}. Click in the plan to select something."
    return PropertyPage(
        storey.name, detail, [*rows, *occupancy_rows(document, [storey.id]), speed, title, *_project_rows(document)]
    )


def _part_page(document: Document, building: Building, name: str) -> PropertyPage:
    if refuge := next((one for one in building.refuges if one.id == name), None):
        places = field_row("refuges", refuge, "holds", "Places", COUNT)
        detail = "People who have no step-free way out wait here for help."
        return PropertyPage(f"Refuge {name}", detail, [places, closed_row(document, [name])])
    if place := next((one for one in building.assembly_points if one.id == name), None):
        rows = [field_row("assembly_points", place, "name", "Name", TEXT), _assembly_row(document)]
        return PropertyPage(f"Assembly point {name}", "", rows)
    delete = PropertyRow("Delete", BUTTON, "delete")
    if item := next((one for one in building.equipment if one.id == name), None):
        kinds = field_row("equipment", item, "kind", "Kind", {label: key for key, label in EQUIPMENT.items()})
        return PropertyPage(EQUIPMENT[item.kind], "It is shown on the wall plans.", [kinds, delete])
    if block := next((one for one in building.seat_blocks if one.id == name), None):
        detail = f"{wording.count(block.seats, 'seat')} in {wording.count(len(block.rows), 'row')}."
        rows = [
            field_row("seat_blocks", block, "seatway", "Seatway", LENGTH, "The clear width in front of each seat"),
            field_row("seat_blocks", block, "rake", "Rise", LENGTH, "From one row to the next"),
        ]
        return PropertyPage(f"Seats {name}", detail, [*rows, delete])
    wall = next((wall for wall in building.walls if wall.id == name), None)
    rows = [field_row("walls", wall, "rating", "Fire rating", MINUTES)] if wall and not wall.stands_free else []
    return PropertyPage((wall.kind if wall else "part").capitalize(), RESHAPING, [*rows, delete])


def _assembly_row(document: Document) -> PropertyRow:
    def change(project: Project, scenario: Scenario, is_timed: bool) -> Project:
        return scenarios.change(project, scenario, to_assembly=is_timed)

    return PropertyRow("Time the walk to the assembly points", CHECK, document.scenario.to_assembly, change)


def _project_rows(document: Document) -> list[PropertyRow]:
    project = document.project
    rows = [
        PropertyRow(
            "Jurisdiction",
            {one.label: key for key, one in JURISDICTIONS.items()},
            project.jurisdiction,
            lambda p, _, key: settings.set_jurisdiction(p, key, default_assumptions(key).uses),
            tip="Choosing one sets the load factors, rules, units and paper",
        )
    ]
    if project.building and project.building.assembly_points:
        rows.append(_assembly_row(document))
    imported = project.imported
    if imported and (imported.seat_blocks or any(wall.kind == "furniture" for wall in imported.walls)):
        is_used = not project.corrections.ignores_furniture
        label = "Use the imported furniture and seats"
        rows.append(PropertyRow(label, CHECK, is_used, lambda p, _, uses: corrections.set_furniture(p, uses)))
    return rows

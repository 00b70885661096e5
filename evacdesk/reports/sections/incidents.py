"""The scenario's hazards, and an incident that was played through."""

from evacdesk.reports import incident, tables
from evacdesk.reports.document import Block, Paragraph, Section
from evacdesk.reports.materials import Materials

HAZARD_KEY = (
    "Times count from ignition. Everyone in the plan is past each place before it closes. Smoke slows people from the "
    "start. A hazard spreads along the routes and across rooms at its rate, whatever doors are in its way."
)
INCIDENT_KEY = "The rest of this report is about the plan before the incident."


def hazards(materials: Materials) -> list[Section]:
    scenario = materials.case.scenario
    return (
        [Section("Hazards", (incident.hazard_table(scenario).titled("Hazards", HAZARD_KEY),))]
        if scenario.hazards
        else []
    )


def replanned(materials: Materials) -> list[Section]:
    if (replan := materials.incident) is None:
        return []
    is_grave = bool(replan.rest.plan.stranded or replan.not_counted)
    zones = tables.zone_table(replan.whole).titled("Zones after the incident", "With those who were out already.")
    found = (incident.rescue_table(replan.whole), zones, incident.change_table(replan))
    blocks: list[Block] = [Paragraph(" ".join(incident.cost_sentences(replan)), alert=is_grave)]
    blocks += [Paragraph(f"{INCIDENT_KEY} {incident.NOT_CERTIFIED}"), *(table for table in found if table.rows)]
    return [Section("Incident", tuple(blocks), own_page=True)]

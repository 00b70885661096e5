"""The scenario's hazards, and an incident that was played through."""

from evacdesk.presentation import tables
from evacdesk.presentation.document import Block, Paragraph, Section
from evacdesk.presentation.messages import incident
from evacdesk.reports.inputs import ReportInputs

HAZARD_KEY = (
    "Times count from ignition. Everyone in the plan is past each place before it closes. Smoke slows people from "
    "when it comes. A hazard spreads along the routes and across rooms at its rate, whatever doors are in its way."
)
INCIDENT_KEY = "The rest of this report is about the plan before the incident. The new plan is not simulated."
CHANGE_KEY = "Groups are named after where they started. Everyone else keeps their instruction."


def hazards(report_inputs: ReportInputs) -> list[Section]:
    case = report_inputs.case
    listed = incident.hazard_table(case.scenario).titled("")
    found = [table.without() for table in (listed, incident.reach_table(case)) if table.rows]
    return [Section("Hazards", (Paragraph(HAZARD_KEY), *found))] if found else []


def replanned(report_inputs: ReportInputs) -> list[Section]:
    if (replan := report_inputs.incident) is None:
        return []
    found = (
        incident.rescue_table(replan.whole),
        tables.zone_table(replan.whole).titled("Zones after the incident", "With those who were out already."),
        incident.change_table(replan).titled("Changed instructions", CHANGE_KEY),
    )
    blocks: tuple[Block, ...] = (
        Paragraph(" ".join(incident.cost_sentences(replan)), alert=incident.leaves_people(replan)),
        Paragraph(f"{INCIDENT_KEY} {incident.NOT_CERTIFIED}"),
        *(table.without() for table in found if table.rows),
    )
    return [Section("Incident", blocks, own_page=True)]

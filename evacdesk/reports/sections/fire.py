"""The fire model that the plan was made against: its files, criteria, maps and doses, and the other design fires."""

from dataclasses import replace

from evacdesk.model.tenability import DOSE_FORMULA
from evacdesk.presentation.document import Block, Bullets, Paragraph, Section
from evacdesk.presentation.drawing.aset_maps import aset_map, margin_map
from evacdesk.presentation.messages import fire
from evacdesk.reports.inputs import ReportInputs
from evacdesk.reports.plans.heat_plans import heat_plans

MOST_DOSES = 40
SMOKE = "People slow down in the smoke that is there as they pass, by Fridolf and others (2019), and so does the flow."


def fire_results(report_inputs: ReportInputs) -> list[Section]:
    case = report_inputs.case
    result = report_inputs.result
    if (conditions := case.fire) is None:
        return []
    blocks: list[Block] = [
        Paragraph(f"{fire.summary(conditions)} {SMOKE}"),
        fire.source_table(conditions.fire, conditions.until),
        fire.criteria_table(conditions.criteria, conditions.unjudged),
    ]
    if doubts := tuple(finding.message for finding in case.fire_findings):
        blocks.append(Bullets("Limits of these results", doubts))
    blocks.append(fire.place_table(conditions, with_uncovered=False).without())
    maps = [heat for heat in (aset_map(case), margin_map(case, result)) if heat]
    covered = {one.place.floor for one in conditions.places if one.cover != "none"}
    blocks += heat_plans(case, maps, covered, report_inputs.page)
    if (doses := fire.doses_of(result)).rows:
        rest = " These are the worst off; the plan's JSON has them all." * (len(doses.rows) > MOST_DOSES)
        blocks += [
            Paragraph(DOSE_FORMULA),
            replace(doses, rows=doses.rows[:MOST_DOSES], note=doses.note + rest).without(),
        ]
    return [Section("Fire and tenability", tuple(blocks), own_page=True)]


def design_fires(report_inputs: ReportInputs) -> list[Section]:
    if (checked := report_inputs.design_fires) is None:
        return []
    [finding] = fire.design_fire_findings(checked)
    blocks = (Paragraph(finding.message, alert=finding.severity != "info"), fire.design_fire_table(checked).without())
    return [Section("Design fires", blocks)]

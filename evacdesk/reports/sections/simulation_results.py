"""The plan in simulation, and against the time available."""

from dataclasses import replace

from evacdesk.presentation.document import Block, Column, Paragraph, Section, Table
from evacdesk.presentation.messages import rset, simulation
from evacdesk.reports.inputs import ReportInputs

CLEARANCE_KEY = "With the plan. A storey is clear when the last who started there is on a stair, or out."


def simulated(report_inputs: ReportInputs) -> list[Section]:
    case = report_inputs.case
    result = report_inputs.result
    if result.trial is None or not result.moves_anyone:
        return []
    tables = (
        simulation.run_table(simulation.runs_of(result)).titled("Simulated runs"),
        simulation.clearance_table(case, result.trial.managed).titled("Clearance times", CLEARANCE_KEY),
        simulation.queue_table(case, result.trial.managed).titled("Worst queues", "With the plan, in people."),
    )
    return [Section("Simulation", (Paragraph(simulation.METHOD), *(table for table in tables if table.rows)))]


def time_enough(report_inputs: ReportInputs) -> list[Section]:
    result = report_inputs.result
    if result.safety is None:
        return []
    rows = tuple((name.capitalize(), seconds) for name, seconds in rset.breakdown(result.safety).items())
    columns = (Column("The last person out", wide=True), Column("Time (s)", ",.1f"))
    blocks: list[Block] = [
        Paragraph(" ".join(rset.sentences(result)), alert=result.safety.verdict not in ("passes", "no ASET")),
        replace(rset.case_table(result), title="Three cases"),
        Paragraph(rset.KEY),
        Table(columns, (*rows, ("RSET", result.safety.rset)), title="Required safe escape time", has_total=True),
    ]
    if result.safety.margins:
        blocks.append(rset.margin_table(result).titled("Margins"))
    return [Section("Required and available time", tuple(blocks))]

"""The plan in simulation, and against the time available."""

from evacdesk.reports import safety, simulation
from evacdesk.reports.document import Block, Column, Paragraph, Section, Table
from evacdesk.reports.materials import Materials

CLEARANCE_KEY = "With the plan. A storey is clear when the last who started there is on a stair, or out."


def simulated(materials: Materials) -> list[Section]:
    case, result = materials.case, materials.result
    if result.trial is None or not result.plan.moves:
        return []
    tables = (
        simulation.run_table(simulation.runs_of(result)).titled("Simulated runs"),
        simulation.clearance_table(case, result.trial.managed).titled("Clearance times", CLEARANCE_KEY),
        simulation.queue_table(case, result.trial.managed).titled("Worst queues", "With the plan, in people."),
    )
    return [Section("Simulation", (Paragraph(simulation.METHOD), *(table for table in tables if table.rows)))]


def time_enough(materials: Materials) -> list[Section]:
    result = materials.result
    if result.safety is None:
        return []
    rows = tuple((name.capitalize(), seconds) for name, seconds in safety.breakdown(result.safety).items())
    columns = (Column("The last person out", wide=True), Column("Time (s)", ",.1f"))
    blocks: list[Block] = [
        Paragraph(" ".join(safety.sentences(result)), alert=result.safety.fails),
        Paragraph(safety.KEY),
        Table(columns, (*rows, ("RSET", result.safety.rset)), title="Required safe escape time", has_total=True),
    ]
    if result.safety.margins:
        blocks.append(safety.margin_table(result).titled("Margins"))
    return [Section("Required and available time", tuple(blocks))]

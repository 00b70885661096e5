"""The other scenarios, the studies of this one, and the drills."""

from dataclasses import replace

from evacdesk.presentation.document import Block, Figure, Paragraph, Section
from evacdesk.presentation.drawing.charts import Chart, Curve
from evacdesk.presentation.messages import drills, study
from evacdesk.presentation.messages.comparison import comparison_table
from evacdesk.reports.inputs import ReportInputs
from evacdesk.support import wording


def scenarios(report_inputs: ReportInputs) -> list[Section]:
    if not (summaries := report_inputs.comparison):
        return []
    key = "Each has its own plan. A time leaves out those who are left behind. The margin is ASET less RSET."
    table = (
        comparison_table("Scenario", summaries, report_inputs.case.project)
        .without()
        .titled("Scenarios side by side", key)
    )
    pairs = zip(summaries.items(), table.colours, strict=True)
    curves = [Curve(name, colour or "", summary.people_out) for (name, summary), colour in pairs]
    chart = Chart(curves, quantity="People out").as_svg(report_inputs.page.printable()[0])
    blocks: list[Block] = [table, Figure(chart, "People out over time in each scenario, as planned.")]
    if short := [name for name, summary in summaries.items() if summary.lacks_time]:
        blocks.insert(0, Paragraph(f"Scenarios with too little time: {wording.some(short, 12)}.", alert=True))
    return [Section("Scenario comparison", tuple(blocks))]


def studies(report_inputs: ReportInputs) -> list[Section]:
    if (answer := report_inputs.study) is None:
        return []
    blocks: list[Block] = [
        Paragraph(" ".join(study.sentences(replace(answer, resumed=0)))),
        study.case_table(answer).titled("Cases studied", "Each is planned from the baseline, and simulated."),
    ]
    if bins := study.histogram(answer):
        blocks += [
            study.percentile_table(answer).titled("Monte Carlo percentiles"),
            Figure(
                Chart(bins=bins, quantity="Runs").as_svg(report_inputs.page.printable()[0]),
                "The time of each Monte Carlo run.",
            ),
        ]
    return [Section("Studies", tuple(blocks))]


def drill_history(report_inputs: ReportInputs) -> list[Section]:
    if not (history := report_inputs.case.project.drills):
        return []
    tables = [drills.exit_table(one).titled(f"Exits on {one.date.isoformat()}") for one in history if one.exits]
    whole = drills.history_table(history).without().titled("Drills beside the plan", drills.KEY)
    return [Section("Drills", (Paragraph(drills.sentence(history[-1])), whole, *tables))]

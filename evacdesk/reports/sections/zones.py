"""How the plan shares people out among the exits, and when it releases them."""

from evacdesk.presentation import colours
from evacdesk.presentation.document import Block, Column, Figure, Paragraph, Section, Table
from evacdesk.presentation.drawing.result_charts import exit_flow_chart, people_out_chart
from evacdesk.presentation.messages import bottlenecks, stepped, verdict, workable
from evacdesk.presentation.tables import assembly_table, group_table, zone_table
from evacdesk.reports.inputs import ReportInputs
from evacdesk.results.metrics import Zone
from evacdesk.results.result import Result

MOST_LANES = 30
ASSEMBLY_KEY = "People gather at the point nearest to their exit, in a straight line. That walk is not timed."
GROUP_KEY = (
    "Delay is when the group's first person leaves, and the rest follow at the rate given, in persons a second. "
    "Out is when its last person has passed the exit."
)
WORKABLE_KEY = (
    "A group is released at its signal, or when it is ready. Out is when its last person has passed the exit."
)


def zones(report_inputs: ReportInputs) -> list[Section]:
    building = report_inputs.case.building
    result = report_inputs.result
    width = report_inputs.page.printable()[0]
    key = "A zone is everyone who leaves by one exit."
    if result.in_refuges:
        key += " People in refuges are still inside: someone must help them out, and that is not timed here."
    blocks: list[Block] = [zone_table(result, building).titled("Zones", key)]
    if result.outside:
        blocks += [_people_out(result, width), _flows(result, width)]
    columns = (Column("Measure"), Column("Value", ""), Column("Meaning", wide=True))
    blocks.append(Table(columns, tuple(verdict.figures(result, report_inputs.units)), title="Measures of the plan"))
    blocks += map(Paragraph, stepped.remarks(report_inputs.case, result))
    if building and building.assembly_points:
        blocks.append(assembly_table(building, result).titled("Assembly points", ASSEMBLY_KEY))
    return [Section("Zone statistics", tuple(blocks))]


def limits_on_time(report_inputs: ReportInputs) -> list[Section]:
    table = bottlenecks.bottleneck_table(report_inputs.case, report_inputs.result)
    table = table.titled("Places that set the time", bottlenecks.key(report_inputs.units))
    return [Section("Bottlenecks", (table,))] if table.rows else []


def schedule(report_inputs: ReportInputs) -> list[Section]:
    key = stepped.GROUP_KEY if report_inputs.result.plan.stepping else GROUP_KEY
    key = WORKABLE_KEY if report_inputs.result.is_workable else key
    table = group_table(report_inputs.result).titled("Groups in order of leaving", key)
    return [Section("Release schedule", (table,), own_page=True)] if table.rows else []


def workable_plan(report_inputs: ReportInputs) -> list[Section]:
    case = report_inputs.case
    result = report_inputs.result
    if not (result.is_workable and result.plan.moves):
        return []
    opening = " ".join((verdict.plan_sentence(result), *workable.sentences(case, result)))
    tables = (
        workable.signal_table(result).titled("Signals"),
        workable.post_table(case, result).titled("Posts", "At each of these places, a stream divides."),
        workable.trade_table(case, result).titled("Time against queueing", workable.TRADE_KEY),
        workable.yardstick_table(result).titled("Beside a stopwatch timetable"),
    )
    texts = (opening, workable.METHOD, *result.plan.notes)
    return [Section("Workable plan", (*map(Paragraph, texts), *(table for table in tables if table.rows)))]


def _people_out(result: Result, width: float) -> Figure:
    palette = colours.zone_colours(result.network)
    used = [zone for zone in result.metrics.zones if zone.people]
    caption = "People out over time by each exit, as planned."
    if len({palette[zone.exit] for zone in used}) < len(used):  # colours repeat, so a legend could not tell them apart
        used = [Zone("All exits", tuple(journey for zone in used for journey in zone.journeys))]
        caption = "People out over time, as planned."
    return Figure(people_out_chart(result, used).as_svg(width), caption)


def _flows(result: Result, width: float) -> Figure:
    used = [zone for zone in result.metrics.zones if zone.people]
    busiest = {zone.exit for zone in sorted(used, key=lambda zone: -zone.people)[:MOST_LANES]}
    chart = exit_flow_chart(result, [zone for zone in used if zone.exit in busiest])
    which = "each exit" if len(busiest) == len(used) else f"the {len(busiest)} busiest exits"
    return Figure(chart.as_svg(width), f"The planned flow through {which}. At its full height it is at capacity.")

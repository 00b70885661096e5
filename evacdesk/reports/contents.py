"""What a report holds. A new section is a function of the case and its result, and a line in `SECTIONS`."""

from collections.abc import Callable, Collection
from datetime import date

from evacdesk.analysis.result import Result
from evacdesk.network.case import Case
from evacdesk.reports import basis, bottlenecks, phases, safety, simulation, stepped, verdict
from evacdesk.reports.chart_figure import people_out_chart
from evacdesk.reports.document import Block, Column, Figure, Paragraph, Report, Section, Table
from evacdesk.reports.materials import Materials
from evacdesk.reports.storey_plans import storey_plans
from evacdesk.reports.tables import assembly_table, group_table, zone_table


def summary(case: Case, result: Result) -> list[Section]:
    blocks: list[Block] = [Paragraph(f"{verdict.headline(result)} {verdict.bound_sentence(result)}")]
    if warning := verdict.stranded_warning(result):
        blocks.append(Paragraph(warning, alert=True))
    if result.safety:
        blocks.append(Paragraph(" ".join(safety.sentences(result)), alert=result.safety.fails))
    if sentences := simulation.verdicts(result):
        blocks.append(Paragraph(" ".join(sentences)))
    if sentence := bottlenecks.bottleneck_sentence(case, result):
        blocks.append(Paragraph(sentence))
    if result.phased:
        blocks.append(Paragraph(phases.cost_sentence(case, result, result.phased)))
    blocks += [Paragraph(note) for note in (*stepped.remarks(case, result), *result.plan.notes)]
    blocks.append(
        Table((Column("Measure"), Column("Value", ""), Column("Meaning", wide=True)), tuple(verdict.figures(result)))
    )
    return [Section("Summary", tuple(blocks))]


def zones(case: Case, result: Result) -> list[Section]:
    chart = [Figure(people_out_chart(result), "People out over time, per exit.")] if result.outside else []
    key = "A zone is everyone who leaves by one exit."
    if result.in_refuges:
        key += " People in refuges are still inside: someone must help them out, and that is not timed here."
    blocks: list[Block] = [Paragraph(key), zone_table(result), *chart]
    if case.building and case.building.assembly_points:
        key = "People gather at the assembly point nearest to their exit, in a straight line. That walk is not timed."
        blocks += [Paragraph(key), assembly_table(case.building, result)]
    return [Section("Zones", tuple(blocks))]


def limits_on_time(case: Case, result: Result) -> list[Section]:
    blocks = (bottlenecks.bottleneck_table(case, result), Paragraph(bottlenecks.KEY))
    return [Section("Bottlenecks", blocks)] if result.bottlenecks else []


def simulated(case: Case, result: Result) -> list[Section]:
    if result.trial is None or not result.plan.moves:
        return []
    key = "With the plan. A storey is clear when the last who started there is on a stair, or out."
    tables = (
        simulation.clearance_table(case, result.trial.managed),
        simulation.queue_table(case, result.trial.managed),
    )
    blocks = (Paragraph(simulation.METHOD), simulation.run_table(simulation.runs_of(result)), Paragraph(key))
    return [Section("Simulation", (*blocks, *(table for table in tables if table.rows)))]


def time_enough(case: Case, result: Result) -> list[Section]:
    if result.safety is None:
        return []
    rows = tuple((name.capitalize(), seconds) for name, seconds in safety.breakdown(result.safety).items())
    parts = Table(
        (Column("The last person out", wide=True), Column("s", ",.0f")), (*rows, ("RSET", result.safety.rset))
    )
    margins = [safety.margin_table(result)] if result.safety.margins else []
    return [Section("Required and available time", (Paragraph(safety.KEY), parts, *margins))]


def phased_plan(case: Case, result: Result) -> list[Section]:
    if (plan := result.phased) is None:
        return []
    key = "A simpler plan than the one in the rest of this report: a few signals, and one way on from each place."
    texts = (f"{key} {phases.ESTIMATE}", phases.cost_sentence(case, result, plan), *plan.notes)
    tables = (phases.cost_table(result, plan), phases.phase_table(result), phases.instruction_table(result, plan))
    return [Section("Phased plan", (*map(Paragraph, texts), *tables), own_page=True)]


def groups(case: Case, result: Result) -> list[Section]:
    key = (
        "Delay is when the group's first person leaves, and the rest follow at the rate given, in persons a second. "
        "Out is when its last person has passed the exit."
    )
    key = stepped.GROUP_KEY if result.plan.stepping else key
    return [Section("Groups", (Paragraph(key), group_table(result)), own_page=True)]


SECTIONS: dict[str, Callable[[Materials], list[Section]]] = {
    "summary": lambda m: summary(m.case, m.result),
    "zones": lambda m: zones(m.case, m.result),
    "bottlenecks": lambda m: limits_on_time(m.case, m.result),
    "simulation": lambda m: simulated(m.case, m.result),
    "safety": lambda m: time_enough(m.case, m.result),
    "basis": lambda m: basis.assumptions(m.case, m.result),
    "findings": lambda m: basis.findings(m.case, m.result),
    "plans": lambda m: storey_plans(m.case, m.result, m.page, m.units),
    "schedule": lambda m: groups(m.case, m.result),
    "phased": lambda m: phased_plan(m.case, m.result),
}


def build_report(materials: Materials, sections: Collection[str] | None = None) -> Report:
    """With the sections of those keys, or with all."""
    case, result = materials.case, materials.result
    chosen = [make for key, make in SECTIONS.items() if sections is None or key in sections]
    return Report(
        f"{'Stepped' if result.plan.stepping else 'Staged'} evacuation plan: {case.project.name}",
        f"Scenario {case.scenario.name} · {date.today().isoformat()}",
        tuple(section for make in chosen for section in make(materials)),
        materials.page,
    )

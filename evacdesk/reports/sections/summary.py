"""The one-page summary, the results in brief, and the list of those who need help."""

import math
from collections.abc import Iterator

from evacdesk.assessment.lift_checks import lift_checks
from evacdesk.model.plan import people_by_group
from evacdesk.presentation import colours, tables
from evacdesk.presentation.document import Block, Column, Figure, Paragraph, Section, Table, Tile, Tiles
from evacdesk.presentation.drawing.charts import Chart, Lane
from evacdesk.presentation.messages import (
    bottlenecks,
    fire,
    glance,
    incident,
    rset,
    rules,
    simulation,
    study,
    verdict,
    workable,
)
from evacdesk.reports.inputs import ONWARD_TRANSPORT, ReportInputs
from evacdesk.reports.sections import brief
from evacdesk.results.result import Result
from evacdesk.results.simulation import Simulation, SimulationComparison
from evacdesk.support import wording

NOT_SIMULATED = "Not simulated"
TIMES_KEY = (
    "No staged plan beats the lower bound. A timetable's planned time assumes full walking speed; the others are "
    "simulated, with slowing and queues. Unmanaged, everyone leaves when ready for the nearest exit."
)
_RUNS = {
    simulation.PLAN: ("Simulated", colours.PALETTE[4]),
    simulation.UNMANAGED: ("Unmanaged", colours.PALETTE[1]),
    simulation.AVOIDING_QUEUES: (simulation.AVOIDING_QUEUES, colours.PALETTE[1]),
    simulation.WORKABLE: (simulation.WORKABLE, colours.PALETTE[2]),
    simulation.TIMETABLE: ("Timetable, simulated", colours.PALETTE[4]),
}


def summary(report_inputs: ReportInputs) -> list[Section]:
    """Make the page from which an approver can decide."""
    case, result = report_inputs.case, report_inputs.result
    overall = glance.overall(case, result, report_inputs.rules)
    alerts = list(_alerts(report_inputs))
    state = "See the warning" if alerts and overall.mood in ("good", "plain") else overall.value
    blocks: list[Block] = [Paragraph(f"{verdict.headline(result)} {verdict.plan_sentence(result)}".strip())]
    blocks += [Paragraph(" ".join(alerts), alert=True)] if alerts else []
    blocks.append(
        Tiles((Tile("Verdict", state, bool(alerts) or overall.mood in ("grave", "doubtful")), *_tiles(result)))
    )
    if result.safety:
        blocks.append(rset.case_table(result).without("Median (s)").titled("RSET against ASET"))
    columns = (Column("Topic"), Column("In brief", wide=True))
    blocks.append(Table(columns, tuple(brief.basis_of_decision(report_inputs)), title="Basis of the verdict"))
    return [Section("Summary", tuple(blocks), own_page=True, ends_page=True)]


def results(report_inputs: ReportInputs) -> list[Section]:
    result = report_inputs.result
    blocks: list[Block] = []
    if result.moves_anyone:
        blocks.append(Figure(Chart(lanes=_times(result)).as_svg(report_inputs.page.printable()[0]), TIMES_KEY))
    rows = tuple((topic, text) for topic, text in _conclusions(report_inputs) if text)
    blocks.append(Table((Column("Topic"), Column("Result", wide=True)), rows, title="Results in brief"))
    return [Section("Results", tuple(blocks))]


def left_inside(report_inputs: ReportInputs) -> list[Section]:
    result = report_inputs.result
    network = report_inputs.result.network
    entries = [(one.group, one.people, tables.plight(one), one.reason) for one in result.plan.stranded]
    at_risk = result.phased.at_risk if result.at_risk and result.phased else ()
    entries += [(one.group, one.people, "At risk", one.reason) for one in at_risk]
    if result.trial:
        lost = people_by_group(result.trial.managed.stranded) - people_by_group(result.plan.stranded)
        reason = "in simulation, they reach a place after it closes"
        entries += [(name, people, "Cut off", reason) for name, people in lost.items()]
    entries += [
        (journey.group.id, journey.move.people, "In a refuge", f"they wait for help in {zone.exit}")
        for zone in result.metrics.refuges
        for journey in zone.journeys
    ]
    staying = result.plan.aided.staying if result.plan.aided else ()
    entries += [(name, people, "In place", "they stay outside the fire's compartment") for name, people in staying]
    rows = tuple(
        (group.label, network.node_by_id[group.node].floor, people, state, wording.sentence(reason))
        for name, people, state, reason in entries
        for group in [network.group_by_id[name]]
    )
    columns = (Column("Group"), Column("Storey"), Column("People", ",d"), Column("State"), Column("Why", wide=True))
    note = "This plan does not get these people out, and no time in this report covers helping them."
    if result.plan.aided and result.plan.aided.onward:
        note = "The plan's time leaves these people inside. Their later trips are under Staff and lifts."
    table = Table(columns, rows, title="People left inside", note=note)
    return [Section("People who need help", (table,))] if rows else []


def _alerts(report_inputs: ReportInputs) -> Iterator[str]:
    result = report_inputs.result
    yield from (finding.message for finding in report_inputs.case.findings if finding.people_left_out)
    yield from (finding.message for finding in verdict.findings(result))
    if failures := [check for check in lift_checks(report_inputs.case, result) if not check.passed]:
        yield f"{wording.count(len(failures), 'check')} of the evacuation lifts failed."
    if report_inputs.rules and (failed := report_inputs.rules.having(False)):
        yield f"{wording.count(len(failed), 'rule check')} failed."
    if report_inputs.design_fires:
        yield from (f.message for f in fire.design_fire_findings(report_inputs.design_fires) if f.severity != "info")
    if report_inputs.incident and (left := report_inputs.incident.rest.plan.stranded_people):
        yield f"After the incident, {wording.people(left)} cannot get out."
    if report_inputs.airlift and (unserved := report_inputs.airlift.unserved):
        yield f"Onward transport does not deliver {wording.people(unserved)} in time."


def _tiles(result: Result) -> Iterator[Tile]:
    trial = result.trial
    moves = result.moves_anyone
    assisted = result.in_refuges + sum(one.people for one in result.plan.stranded if one.needs_assistance)
    stranded = result.left_behind + result.in_refuges - assisted
    label = f"People, {result.left_out:,} more left out" if result.left_out else "People"
    yield Tile(label, f"{result.network.people:,}", result.left_out > 0)
    yield Tile(
        "Simulated time" if result.is_workable else "Planned time", wording.clock(result.total_time) if moves else "–"
    )
    runs = {"Simulated time": trial and trial.managed, "Unmanaged time": trial and _shown_unmanaged(trial)}
    if result.is_workable and result.phased:
        del runs["Simulated time"]
        yield Tile("With late reactions", wording.clock(result.phased.rehearsed_time) if moves else "–")
    for label, run in runs.items():
        if moves and run and not run.people:
            yield Tile(label, "Nobody gets out", True)
        elif moves and run:
            more = _cut_off(result, run)
            yield Tile(f"{label}, {more:,} cut off" if more else label, wording.clock(run.total_time), bool(more))
        else:
            yield Tile(label, NOT_SIMULATED if moves else "–")
    margin = glance.margin(result)
    yield Tile(margin.caption, margin.value, margin.mood != "plain")
    yield Tile("Stranded", f"{stranded:,}", stranded > 0)
    yield Tile("Need assistance", f"{assisted:,}", assisted > 0)


def _shown_unmanaged(trial: SimulationComparison) -> Simulation:
    """Pick the better of the two runs, unless the other loses more people, which must not be hidden."""
    is_lossy = trial.unmanaged.stranded_people > trial.best_unmanaged.stranded_people
    return trial.unmanaged if is_lossy else trial.best_unmanaged


def _cut_off(result: Result, run: Simulation) -> int:
    """Beyond those whom the plan leaves behind. A run that loses people may end sooner for it."""
    return max(0, run.stranded_people - result.plan.stranded_people)


def _times(result: Result) -> list[Lane]:
    def lane(name: str, colour: str, time: float, cut_off: int = 0) -> Lane:
        remark = f", but {cut_off:,} cut off" if cut_off else ""
        return Lane(name, colour, [(0.0, time, 1.0)], wording.clock(time) + remark)

    timetable = result.yardstick()
    more = max(0, timetable.plan.stranded_people - result.plan.stranded_people)
    planned = lane(
        "Timetable, planned" if result.is_workable else "Planned", colours.PALETTE[0], timetable.total_time, more
    )
    return [
        lane("Lower bound", colours.FAINT, math.floor(result.lower_bound)),
        *([] if result.is_workable else [planned]),
        *(
            lane(*_RUNS[name], run.total_time, _cut_off(result, run))
            for name, run in simulation.runs_of(result).items()
        ),
        *([planned] if result.is_workable else []),
    ]


def _exits_sentence(result: Result) -> str:
    if not (used := [zone for zone in result.metrics.zones if zone.people]):
        return ""
    busiest = max(used, key=lambda zone: zone.people)
    last = max(used, key=lambda zone: zone.time)
    if len(used) == 1:
        return f"Everyone who gets out leaves by {busiest.exit}."
    return (
        f"The plan uses {len(used)} of {len(result.metrics.zones)} open exits. The busiest is {busiest.exit}, with "
        f"{wording.people(busiest.people)}, and the last to clear is {last.exit}."
    )


def _conclusions(report_inputs: ReportInputs) -> Iterator[tuple[str, str]]:
    case = report_inputs.case
    result = report_inputs.result
    if hazards := [hazard.label for hazard in case.scenario.hazards]:
        yield "Hazards", f"The plan allows for: {wording.some(hazards, 3, '; ')}."
    yield "Fire", fire.summary(case.fire) if case.fire else ""
    yield "Real people", " ".join(workable.sentences(case, result))
    yield "Best possible", verdict.bound_sentence(result)
    yield "Exits", _exits_sentence(result)
    yield "Bottleneck", bottlenecks.bottleneck_sentence(case, result)
    yield "Simulation", " ".join(simulation.verdicts(result))
    if (margin := result.options.flow_margin) and not result.is_workable:
        yield "Flow margin", f"The plan leaves {100 * margin:g}% of every capacity unused."
    unassessed = "No ASET is set, so this report does not show that there is time enough."
    has_aset = result.safety and (result.safety.margins or result.safety.uncovered)
    yield "Time available", " ".join([*rset.sentences(result), *[unassessed] * (not has_aset)])
    if report_inputs.rules:
        yield "Rule checks", f"{report_inputs.rules.rules.name}: {rules.headline(report_inputs.rules)}"
    if report_inputs.study and study.fails(report_inputs.study):
        yield "Study", study.FAILURE
    if short := [name for name, one in (report_inputs.comparison or {}).items() if one.lacks_time]:
        yield "Scenarios", f"Scenarios with too little time: {wording.some(short, 4)}."
    if leaving := [name for name, one in (report_inputs.comparison or {}).items() if one.left_behind]:
        yield "Scenarios", f"Scenarios that leave people behind: {wording.some(leaving, 4)}."
    if replan := report_inputs.incident:
        yield "Incident", " ".join((*replan.events, *incident.outcome_sentences(replan)))
    if report_inputs.airlift:
        yield ONWARD_TRANSPORT, report_inputs.airlift.headline
    yield "Planner's notes", " ".join(result.plan.notes)

"""Print each command's result as tables and sentences."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from evacdesk.assessment.rules.outcome import RuleResults
from evacdesk.cli.terminal import note, print_table, say
from evacdesk.model.network import Network
from evacdesk.model.plan import Stranded
from evacdesk.model.project import Project
from evacdesk.model.study import StudyAnswer
from evacdesk.network.scenario.case import Case
from evacdesk.network.scenario.fire_conditions import FireConditions
from evacdesk.network.scenario.import_verdict import import_verdict
from evacdesk.presentation import tables
from evacdesk.presentation.document import Column, Table
from evacdesk.presentation.messages import (
    aided,
    bottlenecks,
    comparison,
    drills,
    fire,
    incident,
    rset,
    rules,
    simulation,
    stepped,
    study,
    verdict,
    workable,
)
from evacdesk.results.design_fires import DesignFires
from evacdesk.results.replan import Replan
from evacdesk.results.result import Result
from evacdesk.support import wording

if TYPE_CHECKING:
    from evacdesk.workflows.commands.approve import ApprovedProject
    from evacdesk.workflows.commands.compare import Compared
    from evacdesk.workflows.commands.plan import PlannedCase
    from evacdesk.workflows.commands.simulate import Simulated
    from evacdesk.workflows.commands.track import Tracked

CHART_WIDTH = 46  # characters
MOST_CHECKS_OF_A_KIND = 15
MOST_DOSES = 15


def print_import(case: Case) -> None:
    building = case.building
    network = case.network
    if building:
        counts = {"storey": len(building.storeys), "space": len(building.spaces), "door": len(building.doors)}
        counts |= {"stair": building.stair_count, "exit": len(building.exits)}
    else:
        counts = {"node": len(network.nodes), "arc": len(network.arcs), "exit": len(network.exits)}
    found = ", ".join(wording.count(number, kind) for kind, number in counts.items())
    say(f"{case.project.name}: {found}, {wording.people(network.people)}")
    if building:
        rows = []
        for storey in building.storeys:
            ids = [space.id for space in building.spaces if space.storey == storey.id]
            area = sum(building.floors[name].area for name in ids)
            rows.append((storey.name, storey.elevation, len(ids), area, sum(case.head_counts[name] for name in ids)))
        numbers = (Column("Level (m)", ".2f"), Column("Spaces", ",d"), Column("m²", ",.0f"), Column("People", ",d"))
        print_table(Table((Column("Storey"), *numbers), tuple(rows)))
    if (exits := tables.exit_table(case)).rows:
        print_table(exits)
    say(*(f"{finding.severity}: {finding.message}" for finding in case.findings))
    say(f"Verdict: {import_verdict(case.findings).message}")


def print_plan(planned: "PlannedCase") -> None:
    case = planned.case
    result = planned.result
    print_table(tables.zone_table(result))
    say(
        " ".join(
            filter(None, (verdict.headline(result), verdict.plan_sentence(result), verdict.bound_sentence(result)))
        )
    )
    say(*workable.sentences(case, result), *aided.sentences(result))
    for table in (aided.trip_table(result), aided.lift_table(result)):
        if table.rows:
            print_table(table)
    say(*(finding.message for finding in aided.findings(result)))
    if result.is_workable and result.phased and result.phased.broken:
        say(workable.approval_sentence(result))
    signals = workable.signal_table(result)
    for table in (signals, workable.post_table(case, result), workable.trade_table(case, result)):
        if len(table.rows) > (table is signals):
            print_table(table)
    say(", ".join(f"{name} {value}" for name, value, _ in verdict.figures(result)))
    say(*simulation.verdicts(result), *stepped.remarks(case, result), *result.plan.notes)
    _print_stranded(result.network, result.plan.stranded)
    _print_stranded(result.network, result.phased.at_risk if result.at_risk and result.phased else ())
    if result.bottlenecks:
        say(bottlenecks.bottleneck_sentence(case, result))
        print_table(bottlenecks.bottleneck_table(case, result))
        say(bottlenecks.SHORT_KEY)
    _print_rset(result)


def print_approval(approved: "ApprovedProject") -> None:
    print_plan(approved.planned)
    say(*(approved.changes.sentences() if approved.changes else ["The approval is withdrawn."]))


def print_drills(project: "Project") -> None:
    if not project.drills:
        say("No drill is recorded.")
        return
    print_table(drills.history_table(project.drills))
    if project.drills[-1].exits:
        print_table(drills.exit_table(project.drills[-1]))
    say(drills.sentence(project.drills[-1]))


def print_headline(headline: str) -> None:
    if headline:
        note(headline)


def print_scenarios(compared: "Compared") -> None:
    summaries = {name: comparison.summarise(result) for name, result in compared.results.items()}
    print_table(comparison.comparison_table("Scenario", summaries, compared.case.project))
    say(*rset.failures(compared.results))


def print_planners(compared: "Compared") -> None:
    results = compared.results
    print_table(comparison.planner_table(results))
    longest = max(result.total_time for result in results.values())
    bound = comparison.common_bound(results)
    for name, result in results.items() if longest else ():
        needed, whole = (round(CHART_WIDTH * time / longest) for time in (bound, result.total_time))
        say(f"  {name:<{max(map(len, results))}}  {'=' * min(needed, whole):#<{whole}} {result.total_time:,.0f} s")
    say("  (# is the time beyond the bound)", "", *comparison.planner_remarks(results))


def print_simulation(simulated: "Simulated") -> None:
    case = simulated.case
    run = simulated.runs[simulated.chosen]
    print_table(simulation.run_table(simulated.runs))
    say(f"{simulated.chosen}:")
    for table in (simulation.clearance_table(case, run), simulation.queue_table(case, run)):
        if table.rows:
            print_table(table)
    _print_stranded(case.network, run.stranded)
    if dose := simulated.dose:
        _print_doses(fire.dose_table(case.network, dose))
        say(*[one.message for one in fire.dose_findings(case.network, dose)] or [fire.dose_sentence(dose)])
    if result := simulated.result:
        say(verdict.headline(result), *simulation.verdicts(result))
        if simulated.advice:
            say(str(simulated.advice))
        _print_rset(result)


def print_fire(conditions: FireConditions) -> None:
    print_table(fire.criteria_table(conditions.criteria, conditions.unjudged))
    print_table(fire.place_table(conditions, with_uncovered=False))
    say(fire.summary(conditions), fire.PLACE_KEY)


def print_design_fires(checked: DesignFires) -> None:
    print_table(fire.design_fire_table(checked))
    say(*(finding.message for finding in fire.design_fire_findings(checked)))


def _print_doses(table: Table) -> None:
    if table.rows:
        print_table(replace(table, rows=table.rows[:MOST_DOSES]).without())
    if table.rows[MOST_DOSES:]:
        say("These are the worst off. --json lists them all.")


def print_checks(results: RuleResults) -> None:
    numbers = rules.sources(results.checks)
    unmet = [*results.having(False), *results.having(None)]
    kinds = dict.fromkeys((check.passed, check.check) for check in unmet)
    shown = [c for kind in kinds for c in [c for c in unmet if (c.passed, c.check) == kind][:MOST_CHECKS_OF_A_KIND]]
    say(rules.basis(results))
    if shown:
        print_table(rules.sourced_table(shown, numbers))
    if len(shown) < len(unmet):
        say(f"These are the worst of each kind. --json lists the other {len(unmet) - len(shown):,} too.")
    print_table(rules.count_table(results, numbers))
    cited = (f"[{number}] {source}" for source, number in numbers.items())
    say(rules.headline(results), "", *cited, "", *rules.caveats(results))


def print_study(answer: StudyAnswer) -> None:
    print_table(study.case_table(answer))
    if bins := study.histogram(answer):
        print_table(study.percentile_table(answer))
        most = max(runs for *_, runs in bins)
        for low, high, runs in bins:
            say(f"  {low:6,.0f} to {high:6,.0f} s  {'#' * round(CHART_WIDTH * runs / most)} {runs}")
        say("")
    say(*study.sentences(answer))


def print_replan(new: Replan, *, is_retimed: bool) -> None:
    if new.changes:
        print_table(incident.change_table(new))
    print_table(tables.zone_table(new.whole))
    say(" ".join(incident.cost_sentences(new)))
    if new.longest_halt > incident.LONG_HALT and not is_retimed:
        say("With --retime, they go before those who have not yet set off.")
    _print_stranded(new.rest.network, new.rest.plan.stranded)


def print_tracking(tracked: "Tracked") -> None:
    print_table(incident.reading_table(tracked.case, tracked.latest))
    say(incident.tracking_sentence(tracked.case, tracked.latest))


def _print_stranded(network: Network, stranded: Sequence[Stranded]) -> None:
    for entry in stranded:
        place = network.group_by_id[entry.group].label
        say(f"{tables.plight(entry)}: {wording.people(entry.people)} in {place}: {entry.reason}.")


def _print_rset(result: Result) -> None:
    if result.safety and result.safety.margins:
        print_table(rset.margin_table(result))
    _print_doses(fire.doses_of(result))
    if result.safety:
        print_table(rset.case_table(result))
    say(*rset.sentences(result))

"""A plan's outcome in a few sentences, the same wherever it is quoted."""

import math
from dataclasses import replace

from evacdesk.model.finding import Finding
from evacdesk.presentation.messages import aided, rset, simulation, workable
from evacdesk.presentation.units import METRIC, Units
from evacdesk.results.result import Result
from evacdesk.support import wording

UNFINISHED = "The search did not run to its end, so planning again may give another plan."
NO_GAP = 1e-5  # the bound errs low by less than this


def headline(result: Result) -> str:
    """Say who is out and when. No time is ever quoted without the people whom the input names and the plan omits."""
    if not result.left_out:
        return _who_is_out(result)
    others = f"{wording.people(result.left_out)} {wording.are(result.left_out)}"
    return f"{_who_is_out(result)} Another {others} left out of the plan."


def _who_is_out(result: Result) -> str:
    moved = max(0, result.outside - result.at_risk)
    if not result.network.people:
        return "There is nobody in the building."
    time = wording.clock(result.total_time)
    if result.trial and not result.is_workable:
        trapped = result.cut_off
        but = f", where {trapped:,} of them {wording.are(trapped)} cut off" if trapped else ""
        time += f" ({wording.clock(result.trial.managed.total_time)} in simulation{but})"
    if sheltered := result.in_refuges:
        who = f"{moved:,} of {wording.people(result.network.people)}"
        return f"{who} out and {sheltered:,} in refuges, still inside, after {time}."
    if not moved:
        return "Nobody is sure to get out." if result.at_risk else "Nobody can get out."
    who = (
        f"{moved:,} of {wording.people(result.network.people)}"
        if moved < result.network.people
        else wording.people(moved)
    )
    return f"{who} out in {time}."


def stranded_warning(result: Result) -> str | None:
    sentences = []
    for needs_assistance, state in ((False, "stranded"), (True, "in need of assistance")):
        if entries := [entry for entry in result.plan.stranded if entry.needs_assistance == needs_assistance]:
            names = wording.some([result.network.group_by_id[entry.group].label for entry in entries], 5)
            people = wording.people(sum(entry.people for entry in entries))
            left_out = ", whom that time leaves out" if result.moves_anyone else ""
            sentences.append(f"{people} {state}{left_out}: {names}.")
    if result.at_risk and result.phased:
        names = wording.some([result.network.group_by_id[entry.group].label for entry in result.phased.at_risk], 5)
        risk = "cut off in more than 1 run in 20 with random delays and speeds"
        sentences.append(f"{wording.people(result.at_risk)} not counted as saved, being {risk}: {names}.")
    return " ".join(sentences) or None


def findings(result: Result) -> list[Finding]:
    """List what is wrong with a plan. An error fails it, and a warning puts its time in doubt."""
    is_broken = result.is_workable and result.phased and result.phased.broken
    errors = [
        workable.approval_sentence(result) if is_broken else None,
        stranded_warning(result),
        *simulation.failures(result),
        *rset.failures_of(result),
    ]
    found = [Finding("error", message) for message in errors if message]
    found += aided.findings(result)
    doubts = simulation.doubts(result) if result.is_finished else [UNFINISHED, *simulation.doubts(result)]
    is_unchecked = result.safety is not None and result.safety.verdict == "not checked"
    found += [Finding("error" if is_unchecked else "warning", message) for message in rset.doubts(result)]
    return found + [Finding("warning", message) for message in doubts]


def yardstick_findings(result: Result) -> list[Finding]:
    """Fail a JSON document whose timetable leaves people behind, even though the workable plan does not."""
    timetable = replace(result.yardstick(), safety=None)
    if result.left_behind or not timetable.left_behind:
        return []
    people = wording.people(timetable.left_behind)
    return [Finding("error", f"Use only the workable plan here: the timetable would leave {people} behind.")]


def plan_sentence(result: Result) -> str:
    """Say what kind of plan it is, and whether it is approved. It is empty for a timetable."""
    if not (result.is_workable and result.phased and result.phased.instructions):
        return ""
    approval = "" if result.phased.broken else workable.approval_sentence(result)  # a broken one is a finding
    return f"{workable.make_up(result.phased)} {approval}".strip()


def gap_percent(result: Result) -> str:
    """Rounded up."""
    gap = result.gap if result.gap > NO_GAP else 0.0
    return f"{math.ceil(1000 * gap) / 10:g}" if gap < 0.1 else f"{math.ceil(100 * gap)}"


def bound_sentence(result: Result) -> str:
    if not result.moves_anyone:
        return ""
    if result.is_workable:
        # The bound is for the people whom the timetable moves, and counts a whole turn for the last of them.
        if not result.timetable or result.timetable.plan.stranded_people != result.plan.stranded_people:
            return ""
        bound = wording.clock(math.floor(min(result.lower_bound, result.total_time)))
        return f"A stopwatch timetable takes {wording.clock(result.timetable.total_time)}, and no plan beats {bound}."
    if result.gap <= NO_GAP:
        return f"No {'staged ' * bool(result.plan.stepping)}plan can be quicker."
    gap = gap_percent(result)
    bound = wording.clock(math.floor(result.lower_bound))
    if result.plan.stepping:
        return f"No staged plan beats {bound}, and this stepped one takes {gap}% longer than that."
    return f"No plan beats {bound}, so this one is at most {gap}% above the best possible."


def figures(result: Result, units: Units = METRIC) -> list[tuple[str, str, str]]:
    """The papers' measures: name, value and meaning."""
    metrics = result.metrics
    simulated = not result.is_workable and result.trial and f"{result.trial.managed.total_time:,.1f} s"
    return [
        ("TET", f"{result.total_time:,.1f} s", "Total evacuation time: from the alarm until the last person is out"),
        *([("Simulated", simulated, "The same, with slowing and queues")] if simulated else []),
        ("OPS", f"{metrics.ops:.3f}", "0 when all open exits finish together, 1 when only one is used"),
        ("MNS", f"{metrics.mns:.1%}", "The mean share of its zone's time for which an exit in use stands idle"),
        ("ER", f"{metrics.er:.1%}", "The length of all groups, at 1 m a person, over the length of all arcs"),
        ("MCE", f"{metrics.mce:,}", "Maximum crowd at an exit: the most people who leave by any one"),
        ("Mean path", units.show(metrics.mean_path_length, decimals=1), "The walk to the exit, averaged over people"),
    ]

"""A plan's outcome in a few words each, for the top of the window and of the report."""

import math
from typing import Literal, NamedTuple

from evacdesk.assessment.rules.outcome import RuleResults
from evacdesk.network.scenario.case import Case
from evacdesk.presentation.messages import bottlenecks, rset, simulation, stepped, verdict, workable
from evacdesk.presentation.places import place_name
from evacdesk.results.result import Result
from evacdesk.support import wording

Mood = Literal["good", "plain", "doubtful", "grave"]
NO_ASET = "No ASET set"


class Figure(NamedTuple):
    caption: str
    value: str
    mood: Mood = "plain"


def overall(case: Case, result: Result, rules: RuleResults | None = None) -> Figure:
    """Getting everyone out is no pass until there is an ASET to measure it against."""
    if result.fails:
        return Figure("Verdict", "Fails", "grave")
    if rules and rules.having(False):
        return Figure("Verdict", "Fails the rules", "grave")
    if verdict.findings(result) or any(finding.severity == "error" for finding in case.findings):
        return Figure("Verdict", "In doubt", "doubtful")
    if result.in_refuges:
        return Figure("Verdict", "Some stay inside", "doubtful")
    if result.safety and result.safety.margins:
        return Figure("Verdict", "Time enough", "good")
    return Figure("Verdict", "All get out" if result.network.people else "Nobody is inside")


def time_out(result: Result) -> Figure:
    time = max(result.total_time, result.trial.managed.total_time if result.trial else 0.0)
    caption = f"{max(0, result.outside - result.at_risk):,} out in"
    caption = "Moves to shelter take" if result.in_refuges and not result.outside else caption
    return Figure(caption, wording.clock(time) if result.moves_anyone else "–")


def who_is_left(result: Result) -> Figure:
    counts = {"left behind": result.left_behind, "left out": result.left_out, "sheltered": result.in_refuges}
    text = ", ".join(f"{people:,} {state}" for state, people in counts.items() if people)
    mood: Mood = "grave" if result.left_behind or result.left_out else "doubtful" if text else "plain"
    return Figure("Still inside", text or "Nobody", mood)


def margin(result: Result) -> Figure:
    caption = "Margin, ASET − RSET"
    if not ((safety := result.safety) and (safety.margins or safety.uncovered)):
        return Figure(caption, NO_ASET)
    if safety.verdict == "not checked":
        return Figure(caption, rset.NOT_CHECKED, "doubtful")
    least = min((place.margin for place in safety.margins if place.is_checked), default=0.0)
    # Where people are left inside, the others' margin would flatter.
    value = rset.FAILS if safety.fails and least >= 0 else f"{math.floor(least):,} s".replace("-", "−")
    if safety.verdict == "only if managed":
        return Figure("Margin, only if managed", value, "doubtful")
    return Figure(caption, value, "grave" if safety.fails else "plain")


def worst_bottleneck(case: Case, result: Result) -> Figure:
    places = (place_name(case, bottlenecks.nodes_of(case, place), place.kind) for place in result.bottlenecks)
    return Figure(
        "Worst bottleneck", next(places, "Not worked out, as places close" * result.network.closes_later or "–")
    )


def in_full(case: Case, result: Result) -> list[str]:
    """List all that there is to say, the gravest first."""
    counts = [(sum(one.severity == kind for one in case.findings), kind) for kind in ("error", "warning")]
    doubts = " and ".join(wording.count(*pair) for pair in counts if pair[0])
    sentences = (
        verdict.headline(result),
        *(finding.message for finding in verdict.findings(result)),
        verdict.plan_sentence(result),
        *workable.sentences(case, result)[:1],
        *rset.figures(result),
        "" if result.fails else verdict.bound_sentence(result),
        *simulation.benefit(result),
        doubts and f"Findings has {doubts}.",
        *stepped.remarks(case, result),
        bottlenecks.bottleneck_sentence(case, result),
        *result.plan.notes,
    )
    return list(filter(None, sentences))

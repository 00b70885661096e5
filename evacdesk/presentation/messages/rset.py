"""RSET as a breakdown, and its margins against ASET."""

import math
from dataclasses import replace

from evacdesk.presentation.document import Column, Table
from evacdesk.presentation.messages import fire
from evacdesk.results.result import Result
from evacdesk.results.rset import RsetAssessment
from evacdesk.support import wording

FAILS = "Fails"
NOT_CHECKED = "Not checked"
ONLY_IF_MANAGED = "Only if managed"
MARGIN_COLUMNS = (
    Column("Place", wide=True),
    Column("ASET (s)", ",.0f"),
    Column("RSET (s)", ",d"),
    Column("Margin (s)", ",d"),
    Column("Factor", ".2f"),
    Column("Unmanaged RSET (s)", ",d"),
    Column("Inside at ASET", ",d"),
    Column("Result"),
    Column("Governed by"),
)
KEY = (
    "Times count from ignition, and are simulated with the plan. A place's RSET is when the last person is out of it, "
    "whether they started there or pass through; a storey's leaves out its flights. A place fails too if anyone is "
    "left in it, even in a refuge. The factor is ASET / RSET. A place holds only if it does so with no plan as well."
)
CASE_COLUMNS = (
    Column("Case", wide=True),
    *(Column(title, ",d") for title in ("RSET (s)", "Median (s)", "95th pct. (s)", "Least margin (s)")),
    Column("Factor", ".2f"),
    Column("Result"),
)
CASE_KEY = (
    "RSET is from a run in which the groups' pre-movement times span their whole range. The median and the 95th "
    "percentile are over {runs} runs with random delays and mixed speeds. With nobody following the plan, the slower "
    "of the two choices of route counts. The safety factor required is {factor:g}."
)


def sentences(result: Result) -> list[str]:
    return [*failures_of(result), *doubts(result), *figures(result)]


def failures_of(result: Result) -> list[str]:
    if (safety := result.safety) is None:
        return []
    found = []
    if safety.trapped:
        found.append(f"In the RSET simulation, places that close cut off {wording.people(safety.trapped)}.")
    if failing := [margin.place for margin in safety.margins if margin.fails]:
        factor = safety.margins[0].required_factor
        with_factor = f", with a safety factor of {factor:g}," if factor > 1 else ""
        found.append(f"There is not time enough{with_factor} in: {wording.some(failing, 4)}.")
    return found + [one.message for one in (fire.dose_findings(result.network, safety.dose) if safety.dose else ())]


def doubts(result: Result) -> list[str]:
    """Say where a pass depends on people following the plan, or on luck."""
    if (safety := result.safety) is None or safety.fails:
        return []
    found = _not_checked(safety)
    for name, case in list(cases(safety).items())[:-1]:
        if not (found or case.fails or case.is_checked):
            found.append(f"It is shown to hold only if managed. If {name.lower()}, the fire results do not suffice.")
        if case.fails and not found:
            failing = wording.some([margin.place for margin in case.margins if margin.fails], 4)
            harm = (
                f"there is not time enough in: {failing}"
                if failing
                else f"closures cut off {wording.people(case.trapped)}"
                if case.trapped or not case.dose
                else f"the exposed are {wording.people(case.dose.exposed)}"
            )
            found.append(
                f"It holds only if managed. If {name.lower()}, RSET is {wording.clock(case.rset)}, and {harm}."
            )
    if tight := [margin.place for margin in safety.margins if margin.is_reached and margin.percentile_95 > margin.aset]:
        found.append(
            f"With random delays and mixed speeds, at least 1 run in 20 exceeds the ASET in: {wording.some(tight, 4)}."
        )
    return found


def _not_checked(safety: RsetAssessment) -> list[str]:
    found = []
    if safety.uncovered:
        names = wording.some(safety.uncovered, 4)
        found.append(f"Not checked: people are in places that the fire results do not cover: {names}.")
    if late := [one for one in safety.margins if not one.is_checked and one.place not in safety.uncovered]:
        names = wording.some([f"{one.place} (to {one.tenable_until or 0:,.0f} s)" for one in late], 4)
        found.append(
            f"Not checked: the margin rests on time for which the fire results do not show it tenable in: {names}."
        )
    return found


def cases(safety: RsetAssessment) -> dict[str, RsetAssessment]:
    partial = {f"{safety.partial.ignoring:.0%} ignore the plan": safety.partial} if safety.partial else {}
    unmanaged = {"Nobody follows the plan": safety.unmanaged} if safety.unmanaged else {}
    return unmanaged | partial | {"All follow the plan": safety}


def case_table(result: Result) -> Table:
    if (safety := result.safety) is None:
        return Table(CASE_COLUMNS)
    rows = []
    for name, case in cases(safety).items():
        times = (math.ceil(time) for time in (case.rset, case.median, case.percentile_95))
        least = min((math.floor(margin.margin) for margin in case.margins if margin.is_checked), default=None)
        verdict = (
            FAILS if case.fails else NOT_CHECKED if not case.is_checked else "Holds" if case.margins else "No ASET"
        )
        rows.append((name, *times, least, _rounded_down(case.factor), verdict))
    factor = safety.margins[0].required_factor if safety.margins else 1
    return Table(CASE_COLUMNS, tuple(rows), ((),) * len(rows), note=CASE_KEY.format(runs=safety.runs, factor=factor))


def _rounded_down(factor: float | None) -> float | None:
    return factor and math.floor(100 * factor) / 100


def figures(result: Result) -> list[str]:
    if (safety := result.safety) is None:
        return []
    parts = ", ".join(f"{name} {seconds:,.0f} s" for name, seconds in breakdown(safety).items())
    found = [f"RSET with the plan is {wording.clock(safety.rset)}: {parts}."]
    if safety.dose and not safety.dose.exposed:
        found.append(fire.dose_sentence(safety.dose))
    if safety.margins and safety.is_checked and not safety.fails:
        least = min(safety.margins, key=lambda one: one.margin)
        at_least = "" if least.is_reached else "at least "
        found.append(f"The least margin is {at_least}{math.floor(least.margin):,} s, in {least.place}.")
        found += [f"The safety factor is {_rounded_down(safety.factor):.2f}."] if safety.factor else []
    return found


def failures(results: dict[str, Result]) -> list[str]:
    failing = [name for name, result in results.items() if result.lacks_time]
    return [f"There is not time enough with: {wording.some(failing, 12)}."] if failing else []


def breakdown(safety: RsetAssessment) -> dict[str, float]:
    return {
        "detection": safety.detection,
        "alarm": safety.alarm,
        "pre-movement": safety.pre_movement,
        "waiting for the turn": safety.waiting,
        "travel": safety.travel,
    }


def margin_table(result: Result) -> Table:
    margins = result.safety.margins if result.safety else ()
    others = list(cases(result.safety).values())[:-1] if result.safety else []
    failing = {(m.place, m.subject) for case in others for m in case.margins if m.fails or not m.is_checked}
    unmanaged = {(m.place, m.subject): math.ceil(m.rset) for case in others[:1] for m in case.margins}
    rows = tuple(
        (
            *(m.place, math.floor(m.aset) if m.is_reached else f"> {math.floor(m.aset):,}", math.ceil(m.rset)),
            *((math.floor(m.margin), _rounded_down(m.factor)) if m.is_checked else (None, None)),
            unmanaged.get((m.place, m.subject)),
            m.inside_at_aset,
            FAILS
            if m.fails
            else NOT_CHECKED
            if not m.is_checked
            else ONLY_IF_MANAGED
            if (m.place, m.subject) in failing
            else "Holds",
            m.criterion and m.criterion.replace("_", " ").capitalize(),
        )
        for m in margins
    )
    table = Table(MARGIN_COLUMNS, rows, tuple((m.subject,) if m.subject else () for m in margins))
    has_criteria = any(m.criterion for m in margins)
    return table if has_criteria else replace(table, columns=MARGIN_COLUMNS[:-1], rows=tuple(row[:-1] for row in rows))

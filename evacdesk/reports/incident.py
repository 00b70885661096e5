"""Hazards, replanning and observed counts in words and tables."""

from collections.abc import Sequence

from evacdesk import wording
from evacdesk.analysis.incident import Change, Replan
from evacdesk.analysis.result import Result
from evacdesk.analysis.tracking import GRACE, MISCOUNT, Reading
from evacdesk.model.scenario import Scenario
from evacdesk.network.case import Case
from evacdesk.reports.document import Cell, Column, Table
from evacdesk.reports.tables import STRANDED, holder

NOT_CERTIFIED = "This supports exercises and planning. It is not a certified life-safety system."
LONG_HALT = 30.0  # seconds
TRACKING_KEY = (
    f"A count is on plan if the plan has that many within {GRACE:g} s, give or take {MISCOUNT} people. "
    "Nobody extra in a room is overlooked."
)
RESCUE_COLUMNS = (Column("Where"), Column("Storey"), Column("People", ",d"), Column("Cause", wide=True))
CHANGE_COLUMNS = (
    Column("Group", wide=True),
    Column("People", ",d"),
    Column("State"),
    Column("Was for"),
    Column("Now for"),
    Column("Goes at (s)", ",.1f"),
)


def hazard_table(scenario: Scenario) -> Table:
    """Times count from ignition."""
    columns = (
        Column("Hazard", wide=True),
        Column("From (s)", ",.0f"),
        Column("Effect"),
        Column("Spreads (m/s)", ".2f", quantity="speed"),
        Column("As far as (m)", ",.0f", quantity="length"),
    )
    hazards = scenario.hazards
    rows = tuple(
        (
            h.label,
            h.at + (0.0 if h.outline else min(h.places.values())),
            "Closes" if h.pace is None else f"Slows to {h.pace:.0%}",
            h.spread,
            h.reach,
        )
        for h in hazards
    )
    return Table(columns, rows, tuple((f"hazard {hazard.id}", *hazard.places) for hazard in hazards), title="Hazards")


def rescue_table(result: Result) -> Table:
    """Who is left inside, where and why."""
    network = result.network
    entries = [(entry, network.group_by_id[entry.group]) for entry in result.plan.stranded]
    return Table(
        RESCUE_COLUMNS,
        tuple((g.label, network.node_by_id[g.node].floor, e.people, wording.sentence(e.reason)) for e, g in entries),
        tuple((holder(group),) for _, group in entries),
        title="Left inside after the incident",
    )


def cost_sentences(replan: Replan) -> list[str]:
    rest, left = replan.rest, replan.rest.plan.stranded_people
    found = [
        *replan.events,
        f"At {replan.at:,.0f} s, {wording.people(replan.already_out)} had reached safety, "
        f"and {rest.network.people:,} had not.",
    ]
    if rest.plan.moves:
        delay, is_partial = round(replan.delay), bool(left or replan.not_counted)
        cost = (
            f", {wording.clock(abs(delay))} {'later' if delay > 0 else 'sooner'} than planned"
            if delay
            else ", as planned"
        )
        who, cost = ("of the others ", cost * (delay > 0)) if is_partial else ("", cost)
        found.append(f"The last {who}is out at {wording.clock(replan.total_time)}{cost}.")
    if replan.not_counted:
        missing = wording.people(replan.not_counted)
        found.insert(-1, f"The counts do not find {missing} whom the plan had waiting. They may still be on their way.")
    if left:
        found.insert(
            -1, f"{wording.people(left)} cannot get out, against {replan.before.plan.stranded_people:,} before."
        )
    told = sum(change.people for change in replan.changes if change.now)
    turning = sum(change.people for change in replan.changes if change.turns_back)
    back = f", and {turning:,} of them to turn back" if turning else ""
    if told or not replan.changes:
        found.append(f"New instructions are for {wording.people(told)}{back}." if told else "No instruction changes.")
    if replan.longest_halt > LONG_HALT:
        found.append(f"Some who are under way must stand for {wording.clock(replan.longest_halt)}.")
    return [*found, *rest.plan.notes]


def change_table(replan: Replan) -> Table:
    """The stranded first, and then in the order of going."""
    network = replan.whole.network
    changes = sorted(replan.changes, key=lambda change: change.now.start if change.now else -1.0)

    def row(change: Change) -> tuple[Cell, ...]:
        state = "Turns back" if change.turns_back else "Under way" if change.is_under_way else "Waiting"
        now = (change.now.exit, change.now.start) if change.now else (STRANDED, None)
        return (
            network.group_by_id[change.group].label,
            change.people,
            state,
            change.was.exit if change.was else None,
            *now,
        )

    subjects = tuple((holder(network.group_by_id[change.group]),) for change in changes)
    return Table(CHANGE_COLUMNS, tuple(map(row, changes)), subjects, title="Changed instructions")


def reading_table(case: Case, readings: Sequence[Reading]) -> Table:
    """Those that are behind the plan first."""
    ordered = sorted(readings, key=lambda one: (not one.is_behind, not one.is_ahead, not one.count.is_exit))
    numbers = (Column("At (s)", ",.0f"), Column("Counted", ",d"), Column("Planned", ",d"), Column("Difference", "+,d"))
    rows = tuple(
        (
            place_name(case, one),
            one.count.time,
            one.count.people,
            one.planned,
            one.count.people - one.planned,
            state(one),
        )
        for one in ordered
    )
    columns = (Column("Place", wide=True), *numbers, Column("State"))
    return Table(columns, rows, tuple((one.count.place,) for one in ordered), title="Observed counts")


def place_name(case: Case, reading: Reading) -> str:
    place = reading.count.place
    if reading.count.is_exit:
        return f"Exit {place}"
    return case.project.label_of(place) if case.building else case.network.group_by_id[place].label


def state(reading: Reading) -> str:
    return "Behind" if reading.is_behind else "Ahead" if reading.is_ahead else "On plan"


def tracking_sentence(case: Case, readings: Sequence[Reading]) -> str:
    if not readings:
        return "There are no counts yet."
    parts = [
        f"{title} the plan: {wording.some(names, 5)}."
        for title, kind in (("Behind", "Behind"), ("Ahead of", "Ahead"))
        if (names := [place_name(case, one) for one in readings if state(one) == kind])
    ]
    return (
        " ".join(parts)
        or f"On plan at {'the one place' if len(readings) == 1 else f'all {len(readings)} places'} counted."
    )

"""Which notices are wanted, and the document that holds them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from evacdesk.model.notice_settings import NoticeSettings
from evacdesk.network.scenario.case import Case
from evacdesk.posted_notices import aided_cards
from evacdesk.posted_notices.cards import Cards
from evacdesk.posted_notices.phrases import Phrases
from evacdesk.posted_notices.room_instructions import RoomInstructions
from evacdesk.posted_notices.sign_schedule import sign_schedule
from evacdesk.posted_notices.wall_plans import WallPlans
from evacdesk.posted_notices.wardens import warden_sheets
from evacdesk.presentation.departures import occupied_rooms
from evacdesk.presentation.document import Page, Report, Section
from evacdesk.presentation.drawing.svg import quoted
from evacdesk.presentation.messages.workable import post_table
from evacdesk.presentation.tables import holder
from evacdesk.presentation.units import Units
from evacdesk.reports.cover import date_of_issue, project_title
from evacdesk.reports.plans.contents import PlanContents
from evacdesk.reports.plans.storey_plans import StoreyPlans
from evacdesk.results.result import Result
from evacdesk.support.errors import InputError
from evacdesk.support.progress import Progress, silent


@dataclass(frozen=True)
class NoticeSelection(NoticeSettings):
    """The scenario's settings, with the paper and the units of one printing."""

    page: Page = field(default_factory=Page)
    units: Units = field(default_factory=Units)


def build_notices(
    case: Case,
    result: Result,
    wanted: NoticeSelection,
    surveyed: Case,
    nodes: Sequence[str],
    progress: Progress = silent,
) -> Report:
    """All of them follow the one plan. `surveyed` is the case with one of the `nodes` at each spot."""
    block = case.project.title_block
    workable = result.phased if result.is_workable else None
    approval = workable and workable.approval
    title = quoted(project_title(case.project))
    aided = (
        {holder(case.network.group_by_id[name]) for name in result.plan.aided.groups} if result.plan.aided else set()
    )
    occupied = occupied_rooms(case, result)
    everyone = [room for room in occupied if room.releases or room.id not in aided]
    issue = [
        f"Scenario {quoted(case.scenario.name)}",
        f"Plan revision {approval.revision}" if approval else "",
        date_of_issue(case.project),
    ]
    issue += [f"Revision {quoted(block.revision)}" * bool(block.revision), quoted(block.author)]
    subtitle = " · ".join(filter(None, issue))
    contents = PlanContents(case, everyone)
    guide = RoomInstructions(case, wanted.units, everyone, workable)
    footer = f"{title} · {subtitle}"
    rooms = [room for room in everyone if not wanted.storeys or room.sheet in wanted.storeys]
    sections: list[Section] = []
    if wanted.wardens:
        progress(0.0, "Drawing the wardens’ sheets")
        sections += warden_sheets(StoreyPlans(contents, wanted.page, wanted.units), guide, rooms)
        sections += sign_schedule(guide, wanted.storeys, post_table(case, result)) if workable and rooms else []
        sections += aided_cards.task_cards(case, result)
    if wanted.cards:
        chosen = (room for room in occupied if room.id in aided and (not wanted.rooms or room.id in wanted.rooms))
        labels = {room.id: room.label for room in chosen if not wanted.storeys or room.sheet in wanted.storeys}
        sections += aided_cards.room_cards(case, result, labels)
    if wanted.personal:
        sections += [aided_cards.personal_plan(case, result, person) for person in case.scenario.care.personal_plans]
    say = Phrases(wanted.languages, wanted.wording)
    cards = Cards(contents, guide, wanted.page, footer, say)
    order = contents.sheets.names
    carded = [room for room in rooms if wanted.cards and (not wanted.rooms or room.id in wanted.rooms)]
    for number, room in enumerate(sorted(carded, key=lambda room: order.index(room.sheet))):
        progress(0.1 + 0.8 * number / len(carded), "Drawing the cards")
        sections += cards.of(room)
    if wanted.spots:
        progress(0.9, "Drawing the wall plans")
        walls = WallPlans(
            PlanContents(surveyed, []),
            RoomInstructions(surveyed, wanted.units, everyone),
            wanted.page,
            footer,
            wanted.phone,
            say,
        )
        sections += [walls.at(spot, node) for spot, node in zip(wanted.spots, nodes, strict=True)]
    if not sections:
        raise InputError(
            "there is nothing to write. Choose cards or wardens’ sheets for a place with people, or a spot"
        )
    return Report(title, subtitle, tuple(sections), wanted.page, plain=True)

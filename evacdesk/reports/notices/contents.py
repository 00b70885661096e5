"""Which notices are wanted, and the document that holds them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from evacdesk.analysis.result import Result
from evacdesk.errors import InputError
from evacdesk.network.case import Case
from evacdesk.progress import Progress, silent
from evacdesk.reports.cover import date_of_issue, project_title
from evacdesk.reports.departures import occupied_rooms
from evacdesk.reports.document import Page, Report, Section
from evacdesk.reports.notices.cards import Cards
from evacdesk.reports.notices.guide import Guide
from evacdesk.reports.notices.spots import Spot
from evacdesk.reports.notices.wall_plans import WallPlans
from evacdesk.reports.notices.wardens import warden_sheets
from evacdesk.reports.plans.contents import PlanContents
from evacdesk.reports.storey_plans import StoreyPlans
from evacdesk.reports.svg import quoted
from evacdesk.reports.units import Units

LONGEST_PHONE = 60


@dataclass(frozen=True)
class Wanted:
    cards: bool = True
    wardens: bool = True
    spots: tuple[Spot, ...] = ()
    """For wall plans."""
    storeys: tuple[str, ...] = ()
    """Those whose cards and wardens' sheets are wanted. With none, all."""
    rooms: tuple[str, ...] = ()
    """The same for cards alone, by id."""
    phone: str = ""
    page: Page = field(default_factory=Page)
    units: Units = field(default_factory=Units)

    def __post_init__(self) -> None:
        if len(self.phone) > LONGEST_PHONE:
            raise InputError(f"the emergency number is longer than {LONGEST_PHONE} characters")


def build_notices(
    case: Case, result: Result, wanted: Wanted, surveyed: Case, nodes: Sequence[str], progress: Progress = silent
) -> Report:
    """They follow the phased plan if there is one. `surveyed` is the case with one of the `nodes` at each spot."""
    block, is_phased = case.project.title_block, result.phased is not None
    title, everyone = quoted(project_title(case.project)), occupied_rooms(case, result, is_phased)
    issue = [f"Scenario {quoted(case.scenario.name)}", "Phased plan" * is_phased, date_of_issue(case.project)]
    issue += [f"Revision {quoted(block.revision)}" * bool(block.revision), quoted(block.author)]
    subtitle = " · ".join(filter(None, issue))
    contents, guide, footer = PlanContents(case, everyone), Guide(case, wanted.units), f"{title} · {subtitle}"
    rooms = [room for room in everyone if not wanted.storeys or room.sheet in wanted.storeys]
    sections: list[Section] = []
    if wanted.wardens:
        progress(0.0, "Drawing the wardens’ sheets")
        sections += warden_sheets(StoreyPlans(contents, wanted.page, wanted.units), guide, rooms)
    cards, order = Cards(contents, guide, wanted.page, footer), contents.sheets.names
    carded = [room for room in rooms if wanted.cards and (not wanted.rooms or room.id in wanted.rooms)]
    for number, room in enumerate(sorted(carded, key=lambda room: order.index(room.sheet))):
        progress(0.1 + 0.8 * number / len(carded), "Drawing the cards")
        sections += cards.of(room)
    if wanted.spots:
        progress(0.9, "Drawing the wall plans")
        walls = WallPlans(PlanContents(surveyed, []), Guide(surveyed, wanted.units), wanted.page, footer, wanted.phone)
        sections += [walls.at(spot, node) for spot, node in zip(wanted.spots, nodes, strict=True)]
    if not sections:
        raise InputError(
            "there is nothing to write. Choose cards or wardens’ sheets for a place with people, or a spot"
        )
    return Report(title, subtitle, tuple(sections), wanted.page, plain=True)

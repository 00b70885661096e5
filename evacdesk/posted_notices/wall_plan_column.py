"""The column beside a wall plan: the safety notices, the way out in words, and the legend."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from evacdesk.model.notice_settings import Spot
from evacdesk.posted_notices import text_blocks
from evacdesk.posted_notices.phrases import Phrases
from evacdesk.posted_notices.room_instructions import RoomInstructions
from evacdesk.posted_notices.route_map import LEAST_TEXT
from evacdesk.posted_notices.text_blocks import TextBlock
from evacdesk.presentation import colours
from evacdesk.presentation.departures import Route
from evacdesk.presentation.drawing.svg import quoted
from evacdesk.reports.plans import symbols

COLUMN, SIGN = 92.0, 7.0  # mm; no sign of ISO 23601 is smaller
BODY_SIZES = (3.8, 3.4, 3.0, 2.6, LEAST_TEXT)
TITLE = 1.25


@dataclass(frozen=True)
class WallPlanColumn:
    guide: RoomInstructions
    spot: Spot
    route: Route | None
    other: Route | None
    phone: str
    legend: list[tuple[symbols.Sign, str]]
    phrases: Phrases
    shows_dashes: bool

    def column(self, overview: TextBlock, height: float) -> TextBlock:
        """In the largest type that fits. A route that is too long to tell in the smallest is only named."""
        for in_full, size in product((True, False), BODY_SIZES):
            found = text_blocks.stack(
                [*self._safety(size), *self._way_out(size, in_full), *self._legend(size), overview]
            )
            if found.height <= height:
                break
        return found

    def _safety(self, size: float) -> Iterator[TextBlock]:
        say = self.phrases
        call = say("call_number", phone=quoted(self.phone)) if self.phone else say("call_fire_service")
        yield text_blocks.heading(say("in_case_of_fire"), TITLE * size, COLUMN, colours.ALERT)
        yield from text_blocks.numbered((say("raise_alarm"), call, say("close_doors")), size, COLUMN, colours.ALERT)
        place = self.guide.directions.assembly_point(self.route[-1]) if self.route else None
        outside = say("go_to_assembly", place=place) if place else say("go_outside")
        yield text_blocks.heading(say("when_alarm_sounds"), TITLE * size, COLUMN)
        yield from text_blocks.numbered((say("follow_wardens"), say("no_lifts"), outside), size, COLUMN)

    def _way_out(self, size: float, in_full: bool) -> Iterator[TextBlock]:
        say = self.phrases
        if self.route is None:
            yield text_blocks.warning(say("no_way"), TITLE * size, COLUMN)
            return
        in_full = in_full and tuple(say.languages) == ("en",)
        facing = ", as you face this plan" * (in_full and self.guide.case.building is not None)
        yield text_blocks.heading(say("from_here") + facing, TITLE * size, COLUMN)
        yield from (text_blocks.warning(text, size, COLUMN) for text in self.guide.lateness(self.route, say))
        if in_full:
            yield from text_blocks.numbered(self.guide.directions.steps(self.route, self.spot.heading), size, COLUMN)
        else:
            yield text_blocks.text(say("follow_line", exit=self._named(self.route)), size, COLUMN)
        phrase = "follow_dashes" if self.shows_dashes else "make_for"
        instead = say(phrase, exit=self._named(self.other)) if self.other else say("turn_back")
        yield text_blocks.text(instead, size, COLUMN, bold=True)

    def _named(self, route: Route) -> str:
        if tuple(self.phrases.languages) != ("en",):
            return quoted(route[-1])
        stairs = self.guide.directions.by_way_of(route)
        return self.guide.directions.end_name(route[-1]) + (stairs and f", by way of {stairs}")

    def _legend(self, size: float) -> Iterator[TextBlock]:
        entries = [text_blocks.signed(sign, SIGN, name, min(size, 3.0), COLUMN / 2 - 1) for sign, name in self.legend]
        yield text_blocks.heading(self.phrases("legend"), TITLE * size, COLUMN, colours.INK)
        yield text_blocks.side_by_side(
            [(0, text_blocks.stack(entries[::2])), (COLUMN / 2, text_blocks.stack(entries[1::2]))]
        )

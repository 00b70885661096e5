"""A card for each room: when to leave, by which way, and what to do if that is blocked."""

from collections.abc import Iterator

from evacdesk.posted_notices import text_blocks
from evacdesk.posted_notices.card_map import card_map
from evacdesk.posted_notices.phrases import Phrases
from evacdesk.posted_notices.room_instructions import RoomInstructions, RoomParty
from evacdesk.posted_notices.text_blocks import TextBlock
from evacdesk.posted_notices.turn_by_turn import storey_name
from evacdesk.presentation import colours
from evacdesk.presentation.departures import OccupiedRoom, minutes
from evacdesk.presentation.document import Page, Section
from evacdesk.presentation.drawing.svg import Svg, quoted
from evacdesk.reports.plans import symbols
from evacdesk.reports.plans.contents import PlanContents
from evacdesk.reports.plans.lettering import QUIET
from evacdesk.support import wording

MARGIN = 12.0
PADDING = 4.0
GUTTER = 3.0
BODY_SIZES = (4.2, 3.8, 3.4, 3.1)
SMALLER = 0.85
ROUNDING = 0.01
LEAST_MAP = 48.0
USUAL_MAP = 70.0
TALLEST_MAP = 135.0
AT_ONCE = 1.0  # seconds; nobody reacts sooner
PALE = "#eef2f5"
NO_OTHER = "No other exit or stair can be relied on from here. If the way is blocked, close the door and call for help."


def plight(room: OccupiedRoom) -> Iterator[str]:
    for entry in room.stranded:
        who = wording.people(entry.people) + (f" of the {room.people}" if entry.people < room.people else "")
        state = "cannot leave without help" if entry.needs_assistance else "cannot get out in this scenario"
        yield f"{who} here {state}: {entry.reason}."


class Cards:
    def __init__(self, contents: PlanContents, guide: RoomInstructions, page: Page, footer: str, say: Phrases) -> None:
        self._say = say
        footer = f"{footer}. {say.provenance}" if say.provenance else footer
        self._contents = contents
        self._guide = guide
        self._size = page.size()
        self._width = width = self._size[0] - 2 * MARGIN
        self._foot = text_blocks.stack(
            [text_blocks.text(say("in_danger"), 3.3, width, True), text_blocks.text(footer, 2.6, width, colour=QUIET)]
        )

    def of(self, room: OccupiedRoom) -> Iterator[Section]:
        """One for each party. A room that nobody can leave gets one that says so."""
        parties = self._guide.parties(room)
        for party in parties:
            yield from self._card(room, party, parties)
        if not parties:
            yield from self._card(room, None, [])

    def _card(self, room: OccupiedRoom, party: RoomParty | None, parties: list[RoomParty]) -> Iterator[Section]:
        """The plan takes the space that the words leave. Words that are too many run on to another sheet."""
        other = self._guide.alternative(party.main.route, party.main.group.mobility) if party else None
        tell = self._guide.directions.steps
        head = self._head(room, party)
        steps = tell(party.main.route) if party else []
        others = tell(other) if other else []
        height = self._size[1] - 2 * MARGIN - head.height - self._foot.height - GUTTER
        for size in BODY_SIZES:
            body = [
                *self._notes(room, party, parties, size),
                *(self._ways(party, steps, others, size) if party else ()),
            ]
            if (spare := height - text_blocks.stack(body).height - GUTTER - ROUNDING) >= USUAL_MAP:
                break
        map_size = (self._width, min(spare, TALLEST_MAP) if spare >= LEAST_MAP else TALLEST_MAP)
        body.append(text_blocks.stack([TextBlock(GUTTER), card_map(self._contents, room, party, other, map_size)]))
        name = f"{quoted(room.label)}, party {party.name}" if party and party.name else room.label
        for number, shown in enumerate(pages := text_blocks.paginated(body, height), 1):
            svg = Svg(*self._size)
            with svg.placed((MARGIN, MARGIN)):
                text_blocks.stack([head, *shown]).draw(svg)
            with svg.placed((MARGIN, self._size[1] - MARGIN - self._foot.height)):
                self._foot.draw(svg)
            if pages[1:]:
                svg.text(self._size[0] - MARGIN, MARGIN - 2.5, f"Sheet {number} of {len(pages)}", 3.0, "end")
            yield Section.sheet(f"Card: {name}", str(svg), self._size)

    def _head(self, room: OccupiedRoom, party: RoomParty | None) -> TextBlock:
        width = self._width - 2 * PADDING - 24
        white = symbols.WHITE
        facts = [storey_name(room.sheet)] if self._contents.sheets.to_scale else []
        facts += [wording.people(room.people), *([f"Party {party.name}"] if party and party.name else [])]
        words = text_blocks.stack(
            [
                text_blocks.text(self._say("card"), 3.4, width, True, white),
                text_blocks.fitted(room.label, (9.0, 7.0, 5.0, 3.4), width, 14.0, white),
                text_blocks.text(" · ".join(facts), 4.2, width, colour=white),
            ]
        )
        sign = symbols.emergency_exit if party else symbols.closed
        row = text_blocks.side_by_side(
            [(0, words), (width + 4, TextBlock(20, lambda svg: symbols.put(svg, sign, (10, 11), 20)))]
        )
        return text_blocks.stack(
            [
                text_blocks.panel([row], self._width, symbols.GREEN if party else colours.ALERT, PADDING),
                TextBlock(GUTTER),
            ]
        )

    def _notes(
        self, room: OccupiedRoom, party: RoomParty | None, parties: list[RoomParty], size: float
    ) -> Iterator[TextBlock]:
        width = self._width
        if party:
            yield self._tiles(party)
        yield from (text_blocks.warning(sentence, size, width) for sentence in plight(room))
        if room.stranded:
            yield text_blocks.stack([TextBlock(GUTTER), text_blocks.text(self._say("get_help"), size, width)])
        yield from (
            text_blocks.warning(text, size, width)
            for text in (self._guide.lateness(party.main.route, self._say) if party else ())
        )
        if not (party and party.name):
            return
        yield text_blocks.heading(
            f"This room splits into {len(parties)} parties, each with a card", size, width, symbols.BLUE
        )
        for one in parties:
            goal = self._guide.directions.end_name(one.main.end)
            words = f"{wording.people(one.people)} to {goal} at {minutes(one.start)}{' (this card)' * (one is party)}"
            sign = symbols.disc(one.name, symbols.BLUE if one is party else QUIET)
            yield text_blocks.signed(sign, 1.25 * size, words, size, width)
        if len({one.main.route[0] for one in parties}) > 1:
            yield text_blocks.text(
                "This party is those who are nearest to its blue spots on the plan.", SMALLER * size, width
            )

    def _ways(self, party: RoomParty, steps: list[str], others: list[str], size: float) -> Iterator[TextBlock]:
        yield text_blocks.heading(
            "Your route" + ", with no steps" * party.main.group.step_free, size / SMALLER, self._width
        )
        yield from text_blocks.numbered(steps, size, self._width)
        yield text_blocks.heading("If that way is blocked", size, self._width, QUIET)
        yield from text_blocks.numbered(others, SMALLER * size, self._width, QUIET)
        if not others:
            yield text_blocks.text(NO_OTHER, SMALLER * size, self._width)

    def _tiles(self, party: RoomParty) -> TextBlock:
        half = (self._width - GUTTER) / 2
        inner = half - 2 * PADDING
        columns = []
        for caption, (value, *notes) in (
            (self._say("when_to_leave"), _when(self._say, party, self._guide.signal_at(party.start))),
            (self._say("where_to_go"), self._where(party)),
        ):
            top = [
                text_blocks.text(caption, 3.2, inner, True, QUIET),
                text_blocks.fitted(value, (9.0, 7.5, 5.0, 3.4), inner, 15.0),
            ]
            columns.append([*top, *(text_blocks.text(note, 3.4, inner) for note in notes)])
        height = max(text_blocks.stack(column).height for column in columns) + 2 * PADDING
        left, right = (text_blocks.panel(column, half, PALE, PADDING, height) for column in columns)
        return text_blocks.side_by_side([(0, left), (half + GUTTER, right)])

    def _where(self, party: RoomParty) -> Iterator[str]:
        end = self._guide.case.network.node_by_id[party.main.end]
        directions = self._guide.directions
        yield f"{end.kind.capitalize()} {end.id}"
        if place := ", ".join(
            filter(None, (directions.own_name(end.id), end.floor and f"on {storey_name(end.floor)}"))
        ):
            yield wording.sentence(place)
        if end.kind == "refuge":
            yield self._say("wait_there")
        if point := directions.assembly_point(end.id):
            yield f"Then assembly point {point}."


def _when(say: Phrases, party: RoomParty, signal: int | None) -> Iterator[str]:
    if party.waves:
        yield from (say("in_turns"), f"Count from the alarm: {party.waves}.")
    elif signal and party.start:
        yield say("on_signal", number=str(signal))
        yield f"Get ready at the alarm. Your signal follows about {wording.clock(party.start)} later."
    elif party.start <= AT_ONCE:
        yield from (say("at_once"), "Go when the alarm sounds.")
    else:
        yield say("after", time=wording.clock(party.start))
        yield f"Count from the alarm: {minutes(party.start)} on a stopwatch."
    if party.gap:
        yield f"File out, one person every {party.gap:g} s."

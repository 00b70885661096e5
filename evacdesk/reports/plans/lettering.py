"""The labels of one sheet of a storey plan. What finds no place is kept, so that it can be listed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial

import shapely

from evacdesk.geometry.polygons import XY, Area, Floats, Nearby
from evacdesk.reports import colours
from evacdesk.reports.departures import Room, minutes
from evacdesk.reports.plans import symbols
from evacdesk.reports.plans.closures import Closure
from evacdesk.reports.plans.contents import PlanContents, captions
from evacdesk.reports.plans.labels import PADDING, Label, Labels, Line
from evacdesk.reports.plans.view import Box, View
from evacdesk.reports.sheets import RoomShape, Sheet, Tag
from evacdesk.reports.svg import quoted, text_width, wrapped

SIZES = (2.6, 2.2, 1.8)  # mm; the smallest is five points
TAG_SIZE, MARK_SIZE, DOT_SIZE = 3.0, 3.4, 1.2
CALLOUT_WIDTH = 24.0
MOST_ROOMS = 0.75
ROUTE_CLEARANCE = 0.6
QUIET = "#5f6b7a"


class Lettering:
    def __init__(self, contents: PlanContents, sheet: Sheet, view: View, own: Box) -> None:
        """Sheets overlap. Each answers for what lies in its `own` part, and labels the rest where it can."""
        self._contents, self._sheet, self.view, self._own = contents, sheet, view, own
        self.labels = Labels(view.frame)
        self.marks: list[tuple[Closure, Floats]] = []
        self.pointed_at: list[Floats] = []
        """The rooms whose labels stand outside them."""
        self.left_out: list[tuple[str, str, Floats]] = []
        """A name, what its label would have said, and its place."""
        self._shapes = {room.id: room for room in sheet.rooms}
        self._areas = dict(zip(self._shapes, view.areas(room.outline for room in sheet.rooms), strict=True))
        self._mark_closures()
        rooms = sorted(contents.rooms[sheet.name], key=lambda room: not room.stranded)
        for room in rooms:
            if room.id not in self._shapes:
                self.labels.reserve(Box.about(view.on_paper(room.points[0]), DOT_SIZE, DOT_SIZE))
        for tag in sheet.tags:
            self._tag(tag)
        shown = [room for room in rooms if room.id in self._areas and not self._areas[room.id].is_empty]
        self._sizes = self._sizes_for(shown)
        within = {
            room.id
            for room in shown
            if self.labels.within(self._areas[room.id], self._spot(room), self._choices(room, self._sizes))
        }
        outside = [room for room in rooms if room.id not in within and own.holds(self._spot(room))]
        for room in outside:
            self.labels.reserve(Box.about(self._spot(room), DOT_SIZE, DOT_SIZE))
        for room in outside:
            self._call_out(room)
        self._time_closures()

    def name_empty_rooms(self, routes: list[Floats]) -> None:
        """Clear of the routes where there is room."""
        occupied = {room.id for room in self._contents.rooms[self._sheet.name]}
        empty = [shape for shape in self._sheet.rooms if shape.id not in occupied]
        name_rooms(self.labels, self.view, empty, routes, self._sizes[-2:], QUIET)

    def _spot(self, room: Room) -> Floats:
        return self.view.on_paper(self._shapes[room.id].anchor if room.id in self._shapes else room.points[0])

    def _mark_closures(self) -> None:
        """Of marks that would cover each other, the one that closes first is drawn."""
        for closure in self._contents.closures[self._sheet.name]:
            box = Box.about((point := self.view.on_paper(closure.point)), MARK_SIZE, MARK_SIZE)
            if self.labels.is_free(box.inset(MARK_SIZE / 3)):
                self.labels.reserve(box)
                self.marks.append((closure, point))

    def _time_closures(self) -> None:
        tagged = {tag.id for tag in self._sheet.tags}
        for closure, point in self.marks:
            if closure.time is not None and closure.id not in tagged:
                text = f"closes {minutes(closure.time)}"
                label = Label((Line(text, True, symbols.AMBER),), SIZES[-1])
                if not self.labels.beside(point, label, clear=MARK_SIZE / 2) and self._own.holds(point):
                    self.left_out.append(("The place marked with a clock", text, point))

    def _tag(self, tag: Tag) -> None:
        if not self.view.frame.holds(point := self.view.on_paper(tag.point)):
            return
        closure = next((one for one in self._contents.closures[self._sheet.name] if one.id == tag.id), None)
        colour, state = self._contents.zones.get(tag.id, colours.ASSEMBLY), ""
        if closure:
            state = " shut" if closure.time is None else f" closes {minutes(closure.time)}"
            colour = colours.ALERT if closure.time is None else colour
        kind = "Exit" if tag in self._sheet.exits else "Refuge" if tag in self._sheet.refuges else "Assembly point"
        label = Label.tag(f"{'' if kind == 'Exit' else kind + ' '}{quoted(tag.id)}{state}", TAG_SIZE, colour)
        towards: Floats | XY = self.view.direction(tag.outwards) if any(tag.outwards) else point - self._own.middle
        clear = MARK_SIZE / 2 if closure else DOT_SIZE / 2
        if not self.labels.beside(point, label, towards, clear) and self._own.holds(point):
            self.left_out.append((tag.id, kind + state, point))

    def _choices(self, room: Room, sizes: Sequence[float]) -> list[Label]:
        forms, fill = dict.fromkeys((captions(room), captions(room, narrow=True))), self._contents.fills[room.id]
        return [
            Label((*map(Line, name), *caption), size, "#ffffff" if room.stranded else fill, 0.9)
            for names in _names(self._shapes[room.id], room.label)
            for size in sizes
            for name in names
            for caption in forms
        ]

    def _sizes_for(self, rooms: list[Room]) -> Sequence[float]:
        """From the largest that suits most rooms, since a mixture of sizes is hard to read."""

        def suits(room: Room, size: float) -> bool:
            width, height = Box(*self._areas[room.id].bounds).inset(PADDING).size
            return any(label.extent[0] < width and label.extent[1] < height for label in self._choices(room, [size]))

        for index, size in enumerate(SIZES[:-1]):
            if sum(suits(room, 1.1 * size) for room in rooms) >= MOST_ROOMS * len(rooms):
                return SIZES[index:]
        return SIZES[-1:]

    def _call_out(self, room: Room) -> None:
        """Outside the building if that is near, where it hides nothing."""
        point, name = self._spot(room), wrapped(room.label, SIZES[-1], CALLOUT_WIDTH)
        label = Label((*map(Line, name), *captions(room)), SIZES[-1], "#ffffff", 0.92, self._contents.colour(room), 0.5)
        place = partial(self.labels.beside, point, label, point - self._own.middle, DOT_SIZE / 3)
        if (self._shapes and place(self._indoors)) or place():
            self.pointed_at += [point] if room.id in self._shapes else []
        else:
            self.left_out.append((room.label, "; ".join(line.text for line in captions(room)), point))

    @cached_property
    def _indoors(self) -> Area:
        [area] = self.view.areas([self._contents.footprint(self._sheet)])
        shapely.prepare(area)
        return area


def _names(shape: RoomShape, otherwise: str) -> Iterator[list[list[str]]]:
    """The whole name on ever more lines, and then the number alone. A name is never cut short."""
    name, number = shape.name if shape.name != shape.number else "", [shape.number] if shape.number else []
    if not name:
        yield [number or [otherwise]]
        return
    longest_word, whole = max(text_width(word, 1) for word in [*name.split(), ""]), text_width(name, 1)
    widths = (whole, max(longest_word, 0.6 * whole), max(longest_word, 0.4 * whole))
    forms = dict.fromkeys(tuple(wrapped(name, 1, width + 1e-6)) for width in widths)
    yield [[*number, *form] for form in forms]
    if number:
        yield [number]


def name_rooms(
    labels: Labels, view: View, shapes: list[RoomShape], routes: list[Floats], sizes: Sequence[float], colour: str
) -> None:
    """As far as they fit, and beside the routes rather than on them."""
    named = [shape for shape in shapes if shape.name.strip() or shape.number]
    walked = Nearby(shapely.LineString(line).buffer(ROUTE_CLEARANCE, quad_segs=1) for line in routes)
    for shape, area in zip(named, view.areas(shape.outline for shape in named), strict=True):
        if area.is_empty:
            continue
        choices = [
            Label(tuple(Line(text, colour=colour) for text in name), size, opacity=0.0)
            for names in _names(shape, "")
            for size in sizes
            for name in names
        ]
        anchor = view.on_paper(shape.anchor)
        if not labels.within(area.difference(walked.around(area)), anchor, choices):
            labels.within(area, anchor, [replace(label, opacity=0.75) for label in choices])

"""The labels of one sheet of a storey plan. What finds no place is kept, so that it can be listed."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial

import shapely

from evacdesk.geometry.polygons import XY, Area, Floats
from evacdesk.presentation import colours
from evacdesk.presentation.departures import OccupiedRoom, minutes
from evacdesk.presentation.drawing.sheets import Sheet, Tag
from evacdesk.presentation.drawing.svg import quoted, wrapped
from evacdesk.reports.plans import symbols
from evacdesk.reports.plans.closures import Closure
from evacdesk.reports.plans.contents import PlanContents, captions
from evacdesk.reports.plans.labels import GAPS, PADDING, Label, LabelLine, LabelPlacer
from evacdesk.reports.plans.room_names import name_forms, name_rooms, walked_area
from evacdesk.reports.plans.viewport import Box, PaperViewport

SIZES = (2.6, 2.2, 1.8)  # mm; the smallest is five points
TAG_SIZE = 3.0
MARK_SIZE = 3.0
DOT_SIZE = 1.2
CALLOUT_WIDTH = 24.0
PASSAGE_SPACING = 4.0
FEW_GROUPS = 20
MOST_ROOMS = 0.6
QUIET = "#5f6b7a"


class Lettering:
    def __init__(
        self, contents: PlanContents, sheet: Sheet, view: PaperViewport, own: Box, is_overall: bool = False
    ) -> None:
        """Sheets overlap. Each answers for what lies in its `own` part, and labels the rest where it can.

        The overall plan of a storey that needs several sheets labels no rooms.
        """
        self._contents = contents
        self._sheet = sheet
        self.view = view
        self.own = own
        self.labels = LabelPlacer(view.frame)
        self.marks: list[tuple[Closure, Floats]] = []
        self.pointed_at: list[Floats] = []
        """The rooms whose labels stand outside them."""
        self.awkward = 0
        """How many of its own labels stand outside their rooms, or on a network's routes."""
        self.left_out: list[tuple[str, str, Floats]] = []
        """A name, what its label would have said, and its place."""
        self._shapes = {room.id: room for room in sheet.rooms}
        self._areas = dict(zip(self._shapes, view.areas(room.outline for room in sheet.rooms), strict=True))
        self._closures = {one.id: one for one in contents.closures[sheet.name]}
        rooms = [] if is_overall else contents.labelled(sheet)
        self._mark_closures(rooms)
        for room in rooms:
            if room.id not in self._shapes:
                self.labels.reserve(Box.about(view.on_paper(room.points[0]), DOT_SIZE, DOT_SIZE))
        for tag in sheet.tags:
            self._tag(tag)
        shown = [room for room in rooms if room.id in self._areas and not self._areas[room.id].is_empty]
        self._sizes = self._sizes_for(shown) if self._shapes else SIZES[0 if len(rooms) <= FEW_GROUPS else -1 :]
        within = {
            room.id
            for room in shown
            if self.labels.within(self._areas[room.id], self._spot(room), self._choices(room, self._sizes))
        }
        outside = [room for room in rooms if room.id not in within and view.frame.holds(self._spot(room))]
        outside.sort(key=lambda room: not own.holds(self._spot(room)))
        for room in outside:
            self.labels.reserve(Box.about(self._spot(room), DOT_SIZE, DOT_SIZE))
        for room in outside:
            self._call_out(room)
        self._time_closures()

    def name_empty_rooms(self) -> None:
        occupied = {room.id for room in self._contents.rooms[self._sheet.name]}
        floors = self._contents.clear_floors(self._sheet)
        empty = {shape: floors[shape.id] for shape in self._sheet.rooms if shape.id not in occupied}
        name_rooms(self.labels, self.view, empty, self._walked, self._sizes[-2:], QUIET)

    def _spot(self, room: OccupiedRoom) -> Floats:
        return self.view.on_paper(self._shapes[room.id].anchor if room.id in self._shapes else room.points[0])

    def _mark_closures(self, rooms: list[OccupiedRoom]) -> None:
        """Of marks that would cover each other, the one that closes first is drawn. A room's label tells of its own."""
        occupied = {room.id for room in rooms} & self._shapes.keys()
        closures = (one for one in self._contents.closures[self._sheet.name] if one.id not in occupied)
        for closure in sorted(closures, key=lambda one: one.is_passage):
            box = Box.about(point := self.view.on_paper(closure.point), MARK_SIZE, MARK_SIZE)
            if self.labels.is_free(box.inset(-PASSAGE_SPACING if closure.is_passage else MARK_SIZE / 3)):
                self.labels.reserve(box)
                self.marks.append((closure, point))

    def _time_closures(self) -> None:
        """Each that has room close by: long leaders from every door would hide the plan."""
        tagged = {tag.id for tag in self._sheet.tags}
        for closure, point in self.marks:
            if closure.time is not None and closure.id not in tagged:
                label = Label((LabelLine(minutes(closure.time), True, symbols.AMBER),), SIZES[-1])
                self.labels.beside(point, label, clear=MARK_SIZE / 2, gaps=GAPS[:2])

    def _captions(self, room: OccupiedRoom, narrow: bool = False) -> tuple[LabelLine, ...]:
        closure = self._closures.get(room.id) if room.id in self._shapes else None
        state = (
            [LabelLine(_state(closure), True, colours.ALERT if closure.time is None else symbols.AMBER)]
            if closure
            else []
        )
        return (*captions(room, narrow, self._contents.is_staged), *state)

    def _tag(self, tag: Tag) -> None:
        if not self.view.frame.holds(point := self.view.on_paper(tag.point)):
            return
        closure = self._closures.get(tag.id)
        colour = self._contents.zones.get(tag.id, colours.ASSEMBLY)
        state = ""
        if closure:
            state = f" {_state(closure)}"
            colour = colours.ALERT if closure.time is None else colour
        kind = "Exit" if tag in self._sheet.exits else "Refuge" if tag in self._sheet.refuges else "Assembly point"
        label = Label.tag(f"{'' if kind == 'Exit' else kind + ' '}{quoted(tag.id)}{state}", TAG_SIZE, colour)
        towards: Floats | XY = self.view.direction(tag.outwards) if any(tag.outwards) else point - self.own.middle
        clear = MARK_SIZE / 2 if closure else DOT_SIZE / 2
        if not self.labels.beside(point, label, towards, clear) and self.own.holds(point):
            self.left_out.append((tag.id, kind + state, point))

    def _choices(self, room: OccupiedRoom, sizes: Sequence[float]) -> list[Label]:
        shape = self._shapes[room.id]
        forms = dict.fromkeys((self._captions(room), self._captions(room, narrow=True)))
        fill = self._contents.fills[room.id]
        return [
            Label((*map(LabelLine, name), *caption), size, "#ffffff" if room.stranded else fill, 0.9)
            for names in name_forms(shape.number, shape.name.strip() or ("" if shape.number else room.label))
            for size in sizes
            for name in names
            for caption in forms
        ]

    def _sizes_for(self, rooms: list[OccupiedRoom]) -> Sequence[float]:
        """From the largest that suits most rooms, since a mixture of sizes is hard to read."""

        def suits(room: OccupiedRoom, size: float) -> bool:
            width, height = Box(*self._areas[room.id].bounds).inset(PADDING).size
            return any(label.extent[0] < width and label.extent[1] < height for label in self._choices(room, [size]))

        for index, size in enumerate(SIZES[:-1]):
            if sum(suits(room, 1.1 * size) for room in rooms) >= MOST_ROOMS * len(rooms):
                return SIZES[index:]
        return SIZES[-1:]

    def _call_out(self, room: OccupiedRoom) -> None:
        """Where it hides least: outside the building, or off a network's routes."""
        point = self._spot(room)
        size = self._sizes[-1] if self._shapes else self._sizes[0]
        name = tuple(map(LabelLine, wrapped(room.label, size, CALLOUT_WIDTH)))
        border = self._contents.colour(room)
        wide, narrow = (
            Label((*name, *self._captions(room, n)), size, "#ffffff", 0.92, border, 0.5) for n in (False, True)
        )
        behind = self.own.middle
        if room.releases and not self._shapes:
            behind = self.view.on_paper(self._contents.positions.points[room.releases[0].route[1]]).tolist()
        place = partial(self.labels.beside, point, towards=point - behind, clear=DOT_SIZE / 3)
        near, forms = (GAPS, (wide, narrow)) if self._shapes else (GAPS[:4], (narrow,))
        is_clear = any(place(label, avoiding=self._drawn_on, gaps=near) for label in forms)
        if (shape := self._shapes.get(room.id)) and shape.number:
            narrow = replace(narrow, lines=(LabelLine(shape.number), *narrow.lines[len(name) :]))
        if is_clear or (self._shapes and place(narrow, avoiding=self._walked, gaps=GAPS[:4])) or place(narrow):
            self.pointed_at += [point] if room.id in self._shapes else []
            self.awkward += self.own.holds(point) and (room.id in self._shapes or not is_clear)
        elif self.own.holds(point):
            self.left_out.append((room.label, "; ".join(line.text for line in self._captions(room)), point))

    @cached_property
    def _walked(self) -> Area:
        routes = self._contents.routes[self._sheet.name].values()
        return walked_area(self.view.lines(line for lines in routes for line in lines))

    @cached_property
    def _drawn_on(self) -> Area:
        if not self._shapes:
            return self._walked
        [area] = self.view.areas([self._contents.footprint(self._sheet)])
        shapely.prepare(area)
        return area


def _state(closure: Closure) -> str:
    return "closed" if closure.time is None else f"closes {minutes(closure.time)}"

"""The user's view options, which the plan view and the 3D view share."""

from functools import cached_property

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QPainter, QTransform

from evacdesk.gui.plan_view.backdrop import PlanScene
from evacdesk.gui.plan_view.bars import Colouring, Dots, Palette, ToScreen, delay_scale, move_colours, paint_queues
from evacdesk.gui.plan_view.hazards import HazardPainter, hazard_painters
from evacdesk.gui.plan_view.people import DENSITY, paint_people
from evacdesk.gui.state.document import Document
from evacdesk.presentation.drawing.heat import ColourScale
from evacdesk.presentation.drawing.heat_maps import HEATS
from evacdesk.presentation.drawing.overlay import network_lines
from evacdesk.presentation.tables import holder


class ViewOptions(QObject):
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.colouring: Colouring = "zone"
        self.heat: str | None = None
        self.shows_arcs = self.shows_below = self.follows = self.shows_people = self.shows_density = False
        self.is_exploded = self.uses_opengl = self.shows_ways = True
        self._dots: dict[str, tuple[Dots, Palette]] = {}
        """By sheet: the groups that are one dot, and the colours of those that are spread over their rooms."""
        self._hazards: dict[str, list[HazardPainter]] = {}
        document.changed.connect(self.set)
        document.selected.connect(lambda: vars(self).pop("selected_moves", None))

    def set(self, **choices: object) -> None:
        vars(self).update(choices)
        for name in ("scene", "palette", "selected_moves", "scales"):
            vars(self).pop(name, None)
        self._dots = {}
        self._hazards = {}
        self.changed.emit()

    def paint_hazards(self, painter: QPainter, sheet: str, view: QTransform, time: float) -> None:
        if self.scene.heat and self.scene.heat.key:  # smoke would falsify the map's colours
            return
        if sheet not in self._hazards:
            self._hazards[sheet] = hazard_painters(self._document.overlay.hazards.get(sheet, []))
        for kind in self._hazards[sheet]:
            kind.paint(painter, view, time)

    def paint_dots(self, painter: QPainter, sheet: str, to_screen: ToScreen, scale: float, time: float) -> None:
        document = self._document
        heat = self.scene.heat
        replay = self._document.replay
        crowd = document.overlay.crowds.get(sheet)
        if sheet not in self._dots:
            fills = heat.fills if heat and document.project.bare else {}
            markers = {marker.group: marker for marker in document.overlay.markers[sheet]}
            spread = Palette([markers.pop(group).colour for group in (crowd.groups if crowd else ())])
            self._dots[sheet] = Dots(list(markers.values()), fills, document.result, not document.project.bare), spread
        dots, spread = self._dots[sheet]
        if crowd:
            points, rows = crowd.at(time)
            paint_people(painter, to_screen(points), spread, spread.indices[crowd.owners[rows]], scale)
        dots.paint(painter, to_screen, scale, replay.people - replay.waiting_at(time) if replay else None)
        if replay and replay.has_queues:
            points, people = replay.queues_at(time, sheet)
            paint_queues(painter, to_screen(points), people, scale)

    @cached_property
    def scene(self) -> PlanScene:
        document = self._document
        case = self._document.case
        arcs = network_lines(case) if case and self.shows_arcs else {}
        return PlanScene(
            document.overlay, arcs, HEATS[self.heat](case, document.result) if case and self.heat else None
        )

    @cached_property
    def palette(self) -> Palette:
        return Palette(move_colours(self._document.result, self.colouring) if self._document.result else [])

    @cached_property
    def scales(self) -> list[ColourScale]:
        result = self._document.result
        heat = self.scene.heat
        return [
            *([heat.scale] if heat and heat.scale else []),
            *([DENSITY] if result and self.shows_density else []),
            *([delay_scale(result)] if result and self.colouring == "delay" else []),
        ]

    @property
    def traces_selection(self) -> bool:
        """Not over an overlay that has lines of its own: it would hide them, or pass for the signed routes."""
        return not (self.scene.heat and any(self.scene.heat.lines.values()))

    @property
    def followed(self) -> int | None:
        return self.selected_moves[0] if self.follows and self.selected_moves else None

    @cached_property
    def selected_moves(self) -> list[int]:
        """Of the selected rooms and groups, first to leave first."""
        result = self._document.result
        selection = self._document.selection
        journeys = result.metrics.journeys if result and selection else ()
        found = [i for i, journey in enumerate(journeys) if holder(journey.group) in selection]
        return sorted(found, key=lambda i: journeys[i].move.start)

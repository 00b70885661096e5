"""Painting all that moves: the bars, the queues, and the dots of those who have yet to leave."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any, Literal, cast

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter, QPen
from shiboken6 import wrapInstance

from evacdesk.geometry.polygons import Floats
from evacdesk.gui.plan_view.paths import pen, sized
from evacdesk.gui.widgets.theme import shade
from evacdesk.presentation import colours
from evacdesk.presentation.drawing.heat import ColourScale
from evacdesk.presentation.drawing.overlay import Marker
from evacdesk.results.playback import Replay
from evacdesk.results.result import Result

METRES_PER_FLOW = 0.77  # a bar is as wide as the effective width that its flow takes, at 1.3 persons/s/m
LEAST_PIXELS_PER_FLOW = 7.0  # zoomed out, bars keep their proportions but stay visible
WIDEST_PIXELS = 16.0  # and zoomed out, the widest of them stays a line
SHADES = (("#000000", 0.0), ("#ffffff", 0.45), ("#000000", 0.25))
# Beyond so many pieces on the screen, bars lose their casing and smoothing, and then their width.
MOST_FINE = 400
MOST_WIDE = 3000
MOST_ROUND_DOTS = 400
QUEUE = "#fadbd8"
LEAST_NUMBERED = 3
ROOMY_SCALE = 4.5  # pixels per metre; further out, full-sized dots would hide their rooms

Colouring = Literal["zone", "group", "delay"]
ToScreen = Callable[[Floats], Floats]


def delay_scale(result: Result) -> ColourScale:
    return ColourScale(
        "Bars: delay before leaving", max((move.start for move in result.timeline.moves), default=0.0), "s"
    )


def move_colours(result: Result, colouring: Colouring) -> list[str]:
    """By zone or group, bars that follow each other through an exit never look alike."""
    if colouring == "delay":
        scale = delay_scale(result)
        return [scale.colour(move.start) for move in result.timeline.moves]
    zones = colours.zone_colours(result.network)
    journeys = result.metrics.journeys
    turns: dict[str, int] = defaultdict(int)
    groups: dict[str, str] = {}
    shades = {name: [colours.mix(colour, *shade) for shade in SHADES] for name, colour in zones.items()}
    found = [""] * len(journeys)
    for index in sorted(range(len(journeys)), key=lambda i: journeys[i].first_out):
        move = journeys[index].move
        own = groups.setdefault(move.group, colours.PALETTE[(turns[move.exit] + 5 * len(turns)) % len(colours.PALETTE)])
        found[index] = own if colouring == "group" else shades[move.exit][turns[move.exit] % len(SHADES)]
        turns[move.exit] += 1
    return found


class Palette:
    """A colour for each of many things, as indices into the few that differ."""

    def __init__(self, each: list[str]) -> None:
        self.colours = list(dict.fromkeys(each))
        index = {colour: i for i, colour in enumerate(self.colours)}
        self.indices = np.array([index[colour] for colour in each], np.intp)


def _draw_lines(painter: QPainter, ends: Floats) -> None:
    """A QLineF is four doubles, so Qt can read the array itself, with no object made for each line."""
    rows = np.ascontiguousarray(ends, np.float64)
    painter.drawLines(cast(QLineF, wrapInstance(rows.ctypes.data, QLineF)), len(rows))


def draw_points(painter: QPainter, points: Floats) -> None:
    columns: Any = np.ascontiguousarray(points.T)
    painter.drawPointsNp(*columns)


def bar_widths(replay: Replay, flows: Floats, scale: float) -> Floats:
    """In pixels, to the nearest half."""
    per_flow = max(METRES_PER_FLOW * scale, min(LEAST_PIXELS_PER_FLOW, WIDEST_PIXELS / replay.rates.max(initial=1e-9)))
    return np.asarray(np.maximum(np.round(2 * flows * per_flow) / 2, 1.5))


def _batches(palette: NDArray[np.intp], sizes: Floats) -> Iterator[tuple[int, float, NDArray[np.intp]]]:
    """The rows that share a colour and a size, which is in half pixels."""
    keys = palette * 4096 + np.minimum(2 * sizes, 4095).astype(np.intp)
    order = np.argsort(keys, kind="stable")
    kinds, firsts = np.unique(keys[order], return_index=True)
    for key, rows in zip(kinds.tolist(), np.split(order, firsts[1:]), strict=False):
        yield key // 4096, key % 4096 / 2, rows


def paint_bars(
    painter: QPainter,
    ends: Floats,
    moves: NDArray[np.intp],
    flows: Floats,
    *,
    replay: Replay,
    palette: Palette,
    scale: float,
) -> None:
    """`ends` holds each piece's two ends on the screen."""
    window = painter.window()
    xs, ys = ends[:, 0::2], ends[:, 1::2]
    on = (xs.max(1, initial=0) > 0) & (xs.min(1, initial=1e9) < window.width())
    on &= (ys.max(1, initial=0) > 0) & (ys.min(1, initial=1e9) < window.height())
    ends = ends[on]
    moves = moves[on]
    widths = bar_widths(replay, flows[on], scale)
    is_fine = len(moves) <= MOST_FINE
    if not is_fine:
        widths = np.ceil(widths) if len(moves) <= MOST_WIDE else np.ones(len(moves))
    bends = np.diff(moves, prepend=-1) == 0
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, is_fine)
    # A dark casing first, so that a bar stands out from its own zone's tint.
    for casing in (True, False) if is_fine else (False,):
        for colour, width, rows in _batches(palette.indices[moves], widths):
            ink = shade(colours.INK if casing else palette.colours[colour])
            stroke = QPen(ink, width + 1.5 * casing, c=Qt.PenCapStyle.FlatCap)
            painter.setPen(stroke)
            _draw_lines(painter, ends[rows])
            if is_fine and bends[rows].any():
                stroke.setCapStyle(Qt.PenCapStyle.RoundCap)
                painter.setPen(stroke)
                draw_points(painter, ends[rows[bends[rows]], :2])
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)


def paint_queues(painter: QPainter, centres: Floats, people: Floats, scale: float) -> None:
    """A ring's area is the number who wait there on their way."""
    radii = 2.0 + np.minimum(np.clip(0.12 * scale, 0.9, 2.5) * np.sqrt(people), 16.0)
    painter.setFont(sized(painter.font(), 10, bold=True))
    painter.setBrush(shade(QUEUE))
    painter.setPen(pen(colours.ALERT, 1.5))
    labels: list[tuple[QRectF, str]] = []
    for index in np.argsort(-people).tolist():
        centre = QPointF(*centres[index].tolist())
        radius = radii.item(index)
        text = f"{people[index]:,.0f}"
        painter.drawEllipse(centre, radius, radius)
        box = QRectF(centre + QPointF(radius, -radius - 12), QFontMetricsF(painter.font()).size(0, f" {text}"))
        if people[index] >= LEAST_NUMBERED and not any(box.intersects(other) for other, _ in labels):
            labels.append((box, text))
    for box, text in labels:
        painter.fillRect(box, shade("#ffffff"))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
    painter.setBrush(Qt.BrushStyle.NoBrush)


class Dots:
    """One sheet's groups where they start. A dot's area is the number of people who have not yet left."""

    def __init__(self, markers: list[Marker], fills: dict[str, str], result: Result | None, lie_in_rooms: bool) -> None:
        self._lie_in_rooms = lie_in_rooms
        self._points = np.array([marker.point for marker in markers], float).reshape(-1, 2)
        self._people = np.array([marker.people for marker in markers], float)
        self._palette = Palette([fills.get(marker.holder, marker.colour) for marker in markers])
        index = {marker.group: i for i, marker in enumerate(markers)}
        pairs = [(i, index[m.group]) for i, m in enumerate(result.timeline.moves) if m.group in index] if result else []
        self._moves, self._owners = np.array(pairs, np.intp).reshape(-1, 2).T

    def paint(self, painter: QPainter, to_screen: ToScreen, scale: float, gone: Floats | None) -> None:
        """`gone` is the people who have set off, by move."""
        waiting = self._people
        if gone is not None:
            waiting = waiting - np.bincount(self._owners, gone[self._moves], len(waiting))
        centres = to_screen(self._points)
        window = painter.window()
        on = ((waiting > 1e-6) | (self._people == 0)) & (centres >= 0).all(1)
        on &= (centres <= (window.width(), window.height())).all(1)
        centres = centres[on]
        indices = self._palette.indices[on]
        radii = 1.5 + np.minimum(np.clip(0.09 * scale, 0.55, 2.0) * np.sqrt(np.maximum(waiting[on], 0)), 12.0)
        if self._lie_in_rooms:
            radii *= np.clip(scale / ROOMY_SCALE, 0.4, 1.0)
        if len(centres) <= MOST_ROUND_DOTS:
            painter.setPen(QPen(shade("#ffffff"), 1))
            for (x, y), radius, colour in zip(centres.tolist(), radii.tolist(), indices.tolist(), strict=True):
                painter.setBrush(shade(self._palette.colours[colour]))
                painter.drawEllipse(QPointF(x, y), radius, radius)
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        for colour, size, rows in _batches(indices, np.round(radii) if len(radii) <= MOST_WIDE else radii * 0 + 1):
            painter.setPen(QPen(shade(self._palette.colours[colour]), size))
            draw_points(painter, centres[rows])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

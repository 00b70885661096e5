"""Map a part of a storey, in metres, to a frame on the paper."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from evacdesk.geometry.polygons import NOTHING, XY, Area, Floats, only_area, rings
from evacdesk.presentation.drawing.sheets import Sheet

PREVAILING = 0.4  # of the rooms' edges must run one way, or square to it, for a plan to be turned
FINEST = 0.001  # mm; on this grid, cutting one shape with another cannot fail
STRAIGHT_ENOUGH = 0.5  # degrees


class Box(NamedTuple):
    """In millimetres, with y downwards."""

    left: float
    top: float
    right: float
    bottom: float

    @staticmethod
    def about(middle: Floats | XY, width: float, height: float) -> "Box":
        x, y = float(middle[0]), float(middle[1])
        return Box(x - width / 2, y - height / 2, x + width / 2, y + height / 2)

    @property
    def size(self) -> XY:
        return self.right - self.left, self.bottom - self.top

    @property
    def middle(self) -> XY:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def inset(self, margin: float) -> "Box":
        return Box(self.left + margin, self.top + margin, self.right - margin, self.bottom - margin)

    def holds(self, point: Floats | XY) -> bool:
        return bool(self.left <= point[0] <= self.right and self.top <= point[1] <= self.bottom)

    def meets(self, other: "Box") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )


def turning(degrees: float) -> Floats:
    """Row vectors times this are turned anticlockwise."""
    cos = math.cos(math.radians(degrees))
    sin = math.sin(math.radians(degrees))
    return np.array([[cos, sin], [-sin, cos]])


def extent(points: Floats, turn: float) -> tuple[XY, Floats]:
    """The middle of these points, and their width and height, once they are turned."""
    turned = points @ turning(turn)
    x, y = (turned.min(axis=0) + turned.max(axis=0)) / 2 @ turning(-turn)
    return (float(x), float(y)), np.maximum(np.ptp(turned, axis=0), 1e-3)


@dataclass(frozen=True)
class PaperViewport:
    frame: Box
    centre: XY
    """The point of the building that lies in the middle of the frame."""
    scale: float
    """Millimetres for a metre."""
    turn: float = 0.0
    """Degrees anticlockwise."""

    @staticmethod
    def fitting(points: Floats, frame: Box, turn: float, margin: float) -> "PaperViewport":
        centre, size = extent(points, turn)
        return PaperViewport(frame, centre, float((frame.inset(margin).size / size).min()), turn)

    @staticmethod
    def showing(points: Floats, whole: Floats, frame: Box, scale: float, turn: float, margin: float) -> "PaperViewport":
        """These points, with as much of the `whole` round them as the frame has room for."""
        (centre, _) = extent(points, turn)
        (middle, size) = extent(np.vstack([whole, points]), turn)
        slack = np.maximum(size - np.array(frame.inset(margin).size) / scale, 0) / 2
        offset = np.clip(np.subtract(centre, middle) @ turning(turn), -slack, slack)
        return PaperViewport(frame, tuple(middle + offset @ turning(-turn)), scale, turn)

    @cached_property
    def _matrix(self) -> Floats:
        return turning(self.turn) * [self.scale, -self.scale]

    def on_paper(self, points: Floats | XY) -> Floats:
        return np.asarray((np.asarray(points) - self.centre) @ self._matrix + self.frame.middle)

    def in_building(self, points: Floats | XY) -> Floats:
        return np.asarray((np.asarray(points) - self.frame.middle) @ np.linalg.inv(self._matrix) + self.centre)

    def direction(self, vector: Floats | XY) -> Floats:
        return np.asarray(np.asarray(vector) @ self._matrix / self.scale)

    @cached_property
    def covered(self) -> Area:
        """The part of the building within the frame."""
        return shapely.Polygon(self.in_building(shapely.get_coordinates(shapely.box(*self.frame))))

    def areas(self, shapes: Iterable[Area]) -> list[Area]:
        """On paper, and cut off at the frame. What lies outside it is empty."""
        found = shapely.transform(np.array(list(shapes), object), self.on_paper)
        frame = shapely.box(*self.frame)
        shapely.prepare(frame)
        is_spoilt = ~shapely.is_valid(found)  # turning can make edges cross that all but touched
        found[is_spoilt] = shapely.make_valid(found[is_spoilt], method="structure", keep_collapsed=False)
        is_cut = ~shapely.contains_properly(frame, found)
        cut = shapely.intersection(found[is_cut], frame, grid_size=FINEST)
        found[is_cut] = [NOTHING if area.is_empty else only_area(area) for area in cut]
        return list(found)

    def rings(self, shapes: Iterable[Area]) -> list[Floats]:
        return edges(self.areas(shapes))

    def lines(self, lines: Iterable[Floats]) -> list[Floats]:
        """On paper, and cut off at the frame."""
        if not (given := list(lines)):
            return []
        owners = np.repeat(np.arange(len(given)), [len(line) for line in given])
        drawn = shapely.linestrings(self.on_paper(np.vstack(given)), indices=owners)
        return strokes(shapely.clip_by_rect(drawn, *self.frame))


def edges(areas: Sequence[Area]) -> list[Floats]:
    """Every ring, in either direction."""
    return list(map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(shapely.get_parts(areas)))))


def strokes(shape: shapely.Geometry | NDArray[Any]) -> list[Floats]:
    return [shapely.get_coordinates(part) for part in shapely.get_parts(shape) if part.length]


def squaring_turn(sheets: Iterable[Sheet]) -> float:
    """The least turn that lays most walls along the edges of the paper."""
    sides = [np.diff(ring, axis=0) for sheet in sheets for room in sheet.rooms for ring in rings(room.outline)]
    if not sides:
        return 0.0
    x, y = np.vstack(sides).T
    angles = (np.degrees(np.arctan2(y, x)) + 45) % 90 - 45
    lengths = np.hypot(x, y)
    weights = np.bincount(np.rint(angles).astype(int) % 90, lengths)
    away = (angles - weights.argmax() + 45) % 90 - 45
    along = np.abs(away) < 1
    angle = (weights.argmax() + np.average(away[along], weights=lengths[along]) + 45) % 90 - 45
    return float(-angle) if lengths[along].sum() > PREVAILING * lengths.sum() and abs(angle) > STRAIGHT_ENOUGH else 0.0

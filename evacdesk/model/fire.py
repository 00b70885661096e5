"""A fire model's results, sampled at head height in the building. The project keeps them, so it needs no files."""

import math
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from evacdesk.geometry.polygons import XYZ, Floats
from evacdesk.model import checks
from evacdesk.model.finding import Finding
from evacdesk.support import limits
from evacdesk.support.errors import InputError

Quantity = Literal["extinction", "temperature", "radiation", "layer_height", "co", "co2", "o2", "hcn"]
"""In 1/m, °C, kW/m², metres above the floor, ppm, per cent, per cent and ppm."""
LOWER_IS_WORSE: tuple[Quantity, ...] = ("layer_height", "o2")
HEAD_HEIGHT = 2.0


@dataclass(frozen=True)
class FirePlacement:
    """Where FDS's origin lies in the building, and how high above each floor the results are read."""

    x: float = 0.0
    y: float = 0.0
    z: float = 0.0
    degrees: float = 0.0
    """By which FDS's axes are turned anticlockwise."""
    height: float = HEAD_HEIGHT

    def __post_init__(self) -> None:
        checks.finite("the fire's origin", "each figure", self.x, self.y, self.z, self.degrees)
        if not 0.5 <= self.height <= 3:
            raise InputError(f"the fire is read from 0.5 to 3 m above the floor, not at {self.height:g} m")

    def into_building(self, points: Floats) -> Floats:
        return np.asarray(points @ self._turn() + (self.x, self.y, self.z))

    def into_model(self, points: Floats) -> Floats:
        return np.asarray((points - (self.x, self.y, self.z)) @ self._turn().T)

    def _turn(self) -> Floats:
        cos = math.cos(math.radians(self.degrees))
        sin = math.sin(math.radians(self.degrees))
        return np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])


@dataclass(frozen=True)
class Fire:
    """Its samples are FDS's `points`, or CFAST's `rooms`. Its times count from ignition."""

    program: str
    path: str
    """Of the file that was chosen, which is read again when the placement changes."""
    files: tuple[str, ...]
    """The names of all that were read."""
    times: tuple[float, ...]
    conditions: dict[Quantity, bytes]
    """Each has a row for each time and a column for each sample, as made by `packed`. What is not known is NaN."""
    placement: FirePlacement = field(default_factory=FirePlacement)
    points: tuple[XYZ, ...] = ()
    """On the floor, in the building's coordinates."""
    spacing: float = 1.0
    rooms: tuple[str, ...] = ()
    matches: dict[str, str] = field(default_factory=dict)
    """The CFAST room of each of the building's rooms or the network's nodes that has one."""
    findings: tuple[Finding, ...] = ()

    def __post_init__(self) -> None:
        checks.finite("the fire", "a time or a position", *self.times, *(value for p in self.points for value in p))
        checks.positive("the fire", "the spacing", self.spacing)
        limits.FIRE_VALUES.check(len(self.times) * self.sample_count, "the fire has")
        if len(self.times) < 2 or any(a >= b for a, b in pairwise(self.times)):
            raise InputError("the fire needs at least two times, in rising order")
        for room in self.matches.values():
            checks.known("the fire", "room", room, self.rooms)

    @property
    def name(self) -> str:
        return self.files[0] if self.files else self.program

    @property
    def sample_count(self) -> int:
        return len(self.rooms or self.points)

    def values(self, quantity: Quantity) -> Floats:
        shape = (len(self.times), self.sample_count)
        if quantity not in self.conditions:
            return np.full(shape, np.nan)
        try:
            content = zlib.decompressobj().decompress(self.conditions[quantity], 4 * math.prod(shape) + 1)
            return np.frombuffer(content, "<f4").reshape(shape).astype(float)
        except (zlib.error, ValueError):
            raise InputError(f"the saved conditions of {self.name} are damaged. Read its results again") from None

    def relinked(self, new_id: Callable[[str, str], str | None]) -> "Fire":
        matches = {new: room for old, room in self.matches.items() if (new := new_id(old, f"CFAST room {room}"))}
        return replace(self, matches=matches)


def packed(conditions: Mapping[Quantity, Floats]) -> dict[Quantity, bytes]:
    """Compress the conditions, and leave out any quantity that is known nowhere."""
    known = {name: values for name, values in conditions.items() if not np.isnan(values).all()}
    return {name: zlib.compress(values.astype("<f4").tobytes()) for name, values in known.items()}

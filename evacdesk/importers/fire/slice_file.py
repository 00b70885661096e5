"""Read one of FDS's `.sf` files a frame at a time. It is made of little-endian Fortran records."""

import math
import struct
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from evacdesk.geometry.polygons import Floats
from evacdesk.model.network_arrays import Indices
from evacdesk.support import limits
from evacdesk.support.errors import InputError

_HEADER = struct.Struct("<i30s4x38x38xi6i4x")  # three labels, and the bounds
_FRAME_HEAD = struct.Struct("<ifii")  # the record of the time, and the length of the record of the values


class SliceFile:
    def __init__(self, path: Path) -> None:
        self._path = path
        if not path.is_file():
            raise InputError("it is missing")
        with path.open("rb") as stream:
            header = stream.read(_HEADER.size)
        if len(header) < _HEADER.size:
            raise InputError("it is cut short before its first frame")
        label_size, label, bounds_size, *bounds = _HEADER.unpack(header)
        self.quantity = label.decode("latin-1").strip().upper()
        self.bounds: tuple[int, ...] = tuple(bounds)
        self.shape = [last - first + 1 for first, last in zip(bounds[::2], bounds[1::2], strict=True)]
        if (label_size, bounds_size) != (30, 24) or min(self.shape) < 1 or min(bounds) < 0:
            raise InputError("it is no slice file of FDS")
        self._values_size = 4 * math.prod(self.shape)
        self._frame_size = _FRAME_HEAD.size + self._values_size + 4

    def times(self) -> Floats:
        """List the times of its whole frames, up to the first that is damaged."""
        count = (self._path.stat().st_size - _HEADER.size) // self._frame_size
        limits.FIRE_FRAMES.check(count)
        found = []
        with self._path.open("rb", buffering=0) as stream:
            for number in range(count):
                stream.seek(_HEADER.size + number * self._frame_size)
                before, time, after, size = _FRAME_HEAD.unpack(stream.read(_FRAME_HEAD.size))
                if (before, after, size) != (4, 4, self._values_size) or not abs(time) < limits.LARGEST:
                    break
                found.append(time)
        if len(found) < 2:
            raise InputError("it is cut short before its second frame")
        return np.array(found)

    def frames(self, count: int, cells: Indices) -> Iterator[Floats]:
        """Yield each frame's values at `cells`, which are counted with x fastest. Only their span is read."""
        first = int(cells.min())
        size = 4 * (int(cells.max()) - first + 1)
        wanted = cells - first
        with self._path.open("rb") as stream:
            for number in range(count):
                stream.seek(_HEADER.size + number * self._frame_size + _FRAME_HEAD.size + 4 * first)
                yield np.frombuffer(stream.read(size), "<f4")[wanted].astype(float)

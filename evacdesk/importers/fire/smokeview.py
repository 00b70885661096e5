"""Read FDS's `.smv` file, which lists the meshes, their obstructions, the slices and the devices."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import PureWindowsPath

import numpy as np

from evacdesk.geometry.polygons import XYZ, Floats
from evacdesk.model.network_arrays import Mask
from evacdesk.support.errors import InputError


@dataclass
class Mesh:
    axes: list[Floats] = field(default_factory=list)
    """The coordinates of its nodes along x, y and z."""
    boxes: Floats = field(default_factory=lambda: np.zeros((0, 3, 2)))
    """Each obstruction's two bounds on each axis, as FDS has snapped them to the grid."""

    @property
    def bounds(self) -> Floats:
        return np.array([(axis[0], axis[-1]) for axis in self.axes])

    def holds(self, points: Floats) -> Mask:
        return _within(points, self.bounds)

    def is_solid(self, points: Floats) -> Mask:
        """A point on an obstruction's face is solid too, since a node there mixes its value with the inside's."""
        found = np.zeros(len(points), bool)
        for box in self.boxes[(np.diff(self.boxes)[:, :, 0] > 0).all(axis=1)]:
            found |= _within(points, box)
        return found


def _within(points: Floats, box: Floats) -> Mask:
    return np.asarray(((points >= box[:, 0] - 1e-6) & (points <= box[:, 1] + 1e-6)).all(axis=1))


@dataclass(frozen=True)
class Slice:
    mesh: int
    file: str
    quantity: str
    unit: str
    is_in_cells: bool
    bounds: tuple[int, ...]
    """The first and the last index along x, y and z. Old versions give them only in the slice's own file."""


@dataclass(frozen=True)
class Device:
    id: str
    quantity: str
    position: XYZ


@dataclass
class FdsCase:
    version: str = ""
    input_file: str = ""
    end_time: float | None = None
    meshes: list[Mesh] = field(default_factory=list)
    slices: list[Slice] = field(default_factory=list)
    devices: list[Device] = field(default_factory=list)
    device_files: list[str] = field(default_factory=list)
    has_geometry: bool = False
    """It has &GEOM obstructions, which are not read."""


def read_smokeview(text: str) -> FdsCase:
    case = FdsCase()
    lines = _Lines(text)
    sizes: list[int] = []
    for line in lines:
        keyword = "" if line[:1].isspace() else line.split()[0]
        try:
            if keyword == "GRID":
                sizes = [int(word) for word in next(lines).split()[:3]]
                case.meshes.append(Mesh())
            elif keyword in ("TRNX", "TRNY", "TRNZ"):
                lines.rows(int(next(lines)), 0)  # the stretching, which the coordinates include
                case.meshes[-1].axes.append(_axis(lines.rows(sizes[len(case.meshes[-1].axes)] + 1, 2)[:, 1]))
            elif keyword == "OBST":
                case.meshes[-1].boxes = _obstructions(lines, case.meshes[-1])
            else:
                _read_entry(case, keyword, line, lines)
        except (ValueError, IndexError, StopIteration, OverflowError):
            raise InputError(f"line {lines.number}: its {keyword} entry is damaged or cut short") from None
    if not case.meshes or any(len(mesh.axes) != 3 for mesh in case.meshes):
        raise InputError("it lists no whole FDS mesh. For CFAST, choose the file that ends in _compartments.csv")
    if any(not 0 <= one.mesh < len(case.meshes) for one in case.slices):
        raise InputError("it has a slice on a mesh that it does not list")
    return case


class _Lines(Iterator[str]):
    """The lines that are not blank."""

    def __init__(self, text: str) -> None:
        self._lines = enumerate(text.splitlines(), 1)
        self.number = 0

    def __next__(self) -> str:
        line = ""
        while not line.strip():
            self.number, line = next(self._lines)
        return line

    def rows(self, count: int, width: int) -> Floats:
        return np.array([line.split()[:width] for line in islice(self, count)], float).reshape(count, width)


def _axis(coordinates: Floats) -> Floats:
    if len(coordinates) < 2 or not (np.diff(coordinates) > 0).all() or not np.isfinite(coordinates).all():
        raise ValueError
    return coordinates


def _obstructions(lines: _Lines, mesh: Mesh) -> Floats:
    count = int(next(lines))
    lines.rows(count, 0)  # as the input gave them
    indices = lines.rows(count, 6).astype(int).reshape(count, 3, 2)
    return np.stack([mesh.axes[axis][indices[:, axis]] for axis in range(3)], axis=1)


def _read_entry(case: FdsCase, keyword: str, line: str, lines: _Lines) -> None:
    if keyword in ("SLCF", "SLCC"):
        file, quantity, _, unit = (next(lines).strip() for _ in range(4))
        bounds = re.search(r"&((?:\s+-?\d+){6})", line)
        indices = tuple(map(int, bounds[1].split())) if bounds else ()
        mesh = int(line.split()[1]) - 1
        case.slices.append(Slice(mesh, _name(file), quantity.upper(), unit, keyword == "SLCC", indices))
    elif keyword == "DEVICE":
        name, _, quantity = next(lines).partition("%")
        x, y, z = map(float, next(lines).split()[:3])
        case.devices.append(Device(name.strip(), quantity.partition("%")[0].strip().upper(), (x, y, z)))
    elif keyword == "CSVF" and next(lines).strip() == "devc":
        case.device_files.append(_name(next(lines)))
    elif keyword == "FDSVERSION":
        case.version = "".join(re.findall(r"\d+\.\d+\.\d+", next(lines))[:1])
    elif keyword == "INPF":
        case.input_file = _name(next(lines))
    elif keyword == "TIMES":
        case.end_time = float(next(lines).split()[1])
    elif keyword == "GEOM":
        case.has_geometry = True


def _name(path: str) -> str:
    """Only files beside the `.smv` are read, wherever it says that they are."""
    return PureWindowsPath(path.strip()).name

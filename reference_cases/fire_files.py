"""Write small FDS and CFAST results whose right answers are known."""

import struct
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np

from evacdesk.geometry.polygons import Floats

Field = Callable[[float, Floats, Floats], Floats | float]
"""Of the time, x and y."""
Bounds = tuple[float, float, float, float, float, float]


def _record(content: bytes) -> bytes:
    return struct.pack("<i", len(content)) + content + struct.pack("<i", len(content))


class FdsFiles:
    def __init__(self, folder: Path, times: Sequence[float]) -> None:
        self.path = folder / "fire.smv"
        self._times = times
        self._lines = ["FDSVERSION", "FDS-6.9.1-0-release", "INPF", " fire.fds", "TIMES", f" 0.0 {times[-1]}"]
        self._axes: list[list[Floats]] = []
        self._devices: dict[str, tuple[str, Callable[[float], float]]] = {}
        self._slices = 0

    def mesh(self, bounds: Bounds, cell: float = 0.5, walls: Sequence[Bounds] = ()) -> None:
        axes = [np.arange(low, high + cell / 2, cell) for low, high in zip(bounds[::2], bounds[1::2], strict=True)]
        self._axes.append(axes)
        self._lines += ["GRID   mesh", " " + " ".join(str(len(axis) - 1) for axis in axes)]
        for name, axis in zip("XYZ", axes, strict=True):
            self._lines += [f"TRN{name}", " 0", *(f" {number} {value:.5f}" for number, value in enumerate(axis))]
        self._lines += ["OBST", f" {len(walls)}", *(" " + " ".join(map(str, wall)) for wall in walls)]
        for wall in walls:
            self._lines.append("".join(f" {round((at - bounds[i // 2 * 2]) / cell)}" for i, at in enumerate(wall)))

    def slice(self, quantity: str, unit: str, field: Field, z: float | None = 2.0, in_cells: bool = False) -> Path:
        """Add a slice to the last mesh. Without `z`, it fills the mesh."""
        xs, ys, zs = self._axes[-1]
        level = 0 if z is None else int(np.abs(zs - z).argmin()) + in_cells
        bounds = (0, len(xs) - 1, 0, len(ys) - 1, level, len(zs) - 1 if z is None else level)
        self._slices += 1
        path = self.path.with_name(f"fire_{self._slices}.sf")
        heading = f"SLC{'C' if in_cells else 'F'} {len(self._axes)} # STRUCTURED & {' '.join(map(str, bounds))} ! 1 0"
        self._lines += [heading, f" {path.name}", f" {quantity}", " short", f" {unit}"]
        x, y = np.meshgrid(*(axis - (axis[1] - axis[0]) / 2 * in_cells for axis in (xs, ys)))
        with path.open("wb") as stream:
            stream.writelines(_record(label[:30].ljust(30).encode()) for label in (quantity, "short", unit))
            stream.write(_record(struct.pack("<6i", *bounds)))
            for time in self._times:
                values = np.broadcast_to(field(time, x, y), (bounds[5] - bounds[4] + 1, *x.shape))
                stream.write(_record(struct.pack("<f", time)) + _record(values.astype("<f4").tobytes()))
        return path

    def device(self, name: str, quantity: str, unit: str, at: Sequence[float], value: Callable[[float], float]) -> None:
        self._lines += ["DEVICE", f" {name} % {quantity}", f" {at[0]} {at[1]} {at[2]} 0 0 -1 0 0 % null"]
        self._devices[name] = (unit, value)

    def save(self) -> Path:
        if devices := self._devices:
            rows = [["s", *(unit for unit, _ in devices.values())], ["Time", *(f'"{name}"' for name in devices)]]
            rows += [[f"{time:E}", *(f"{value(time):E}" for _, value in devices.values())] for time in self._times]
            self.path.with_name("fire_devc.csv").write_text("".join(",".join(row) + "\n" for row in rows))
        self.path.write_text("\n".join([*self._lines, *["CSVF", " devc", " fire_devc.csv"] * bool(devices), ""]))
        return self.path


def cfast_text(
    rooms: Mapping[str, Callable[[float], Mapping[str, float]]], times: Sequence[float], version: int
) -> str:
    """Each room gives, for a time, what differs from clear air in its upper layer: HGT, T, K, CO (ppm), CO2 and O2."""
    gas, per_cent = ("mol %", 1.0) if version == 7 else ("mol_frac", 0.01)
    smoke, per_k = ("1/m", 1 / np.log(10)) if version == 7 else ("mg/m^3", 1 / 0.0087)
    layered = [("T", "T", "C", 1.0, 20.0), ("OD", "K", smoke, per_k, 0.0), ("CO", "CO", gas, per_cent / 1e4, 0.0)]
    layered += [("CO2", "CO2", gas, per_cent, 0.0), ("O2", "O2", gas, per_cent, 20.9)]
    columns = [["Time", "Simulation Time", "Time", "s", *(f"{time:.5E}" for time in times)]]
    for number, (name, room) in enumerate(rooms.items(), 1):
        states = [room(time) for time in times]
        columns.append([f"HGT_{number}", "Layer Height", name, "m", *(f"{s.get('HGT', 1.0):.5E}" for s in states)])
        for code, key, unit, factor, clear in layered:
            upper = (f"{state.get(key, clear) * factor:.6E}" for state in states)
            columns.append([f"UL{code}_{number}", "Upper", name, unit, *upper])
            columns.append([f"LL{code}_{number}", "Lower", name, unit, *[f"{clear * factor:.6E}"] * len(times)])
    return "".join(",".join(row) + "\n" for row in zip(*columns, strict=True))

"""Sample FDS's slices and devices at head height in the building. Only the files that cover it are read."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from evacdesk.geometry.polygons import Floats
from evacdesk.importers.fire.fds_quantities import Conversion, FdsInput
from evacdesk.importers.fire.number_table import read_number_table
from evacdesk.importers.fire.series import Series, on_common_times
from evacdesk.importers.fire.slice_file import SliceFile
from evacdesk.importers.fire.smokeview import Device, FdsCase, Mesh, Slice, read_smokeview
from evacdesk.model.finding import Finding
from evacdesk.model.fire import Fire, FirePlacement, Quantity, packed
from evacdesk.model.network_arrays import Indices, Mask
from evacdesk.model.project import Project
from evacdesk.network.scenario.fire_samples import SamplePoints, sample_points
from evacdesk.support import limits, wording
from evacdesk.support.errors import InputError
from evacdesk.support.files import read_bytes
from evacdesk.support.progress import Progress

NEAR_HEAD = 0.6  # metres above or below head height within which a slice or a device counts
WELL_BELOW = 0.25  # metres; a slice that is lower sees the smoke later
BESIDE_A_WALL = (0.1, 0.2, 0.4, 0.8)  # metres at which air is sought round a node that lies in an obstruction
LEAST_CEILING = 1.9
_ROUND = np.array([(x, y, 0) for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y], float)


def read_case(path: Path) -> FdsCase:
    return read_smokeview(read_bytes(path, limits.TABLE).decode("utf-8-sig", "replace"))


def read_fds(path: Path, project: Project, placement: FirePlacement, progress: Progress) -> Fire:
    case = read_case(path)
    corners = np.array([corner for mesh in case.meshes for corner in product(*mesh.bounds)])
    sampler = _Sampler(path, case, sample_points(project, placement.into_building(corners)), placement)
    series = [*sampler.slices(), *sampler.devices()]
    if not series:
        raise InputError(sampler.why_nothing())

    def reported(number: int, one: Series) -> Iterator[Floats]:
        progress(number / len(series), f"Reading {one.file}")
        yield from one.frames()

    watched = [replace(one, frames=partial(reported, number, one)) for number, one in enumerate(series)]
    times, conditions = on_common_times(watched, len(sampler.samples.points))
    return Fire(
        f"FDS {case.version}".strip(),
        str(path),
        (path.name, *dict.fromkeys(one.file for one in series)),
        tuple(times.tolist()),
        packed(conditions),
        placement,
        points=tuple(map(tuple, sampler.samples.points.tolist())),
        spacing=sampler.samples.spacing,
        findings=tuple(Finding("warning", text) for text in sampler.remarks(series)),
    )


@dataclass(frozen=True)
class _Cover:
    """The samples that one slice gives a value for."""

    slice: Slice
    conversion: Conversion
    samples: Indices
    cells: Indices
    rises: Floats
    """By how much its values lie above head height."""
    costs: Floats


class _Sampler:
    def __init__(self, path: Path, case: FdsCase, samples: SamplePoints, placement: FirePlacement) -> None:
        self._folder = path.parent
        self._case = case
        self._placement = placement
        source = self._folder / case.input_file
        has_input = source.is_file() and 0 < source.stat().st_size <= limits.TABLE.most
        self._input = FdsInput.read(source.read_text("latin-1")) if has_input else FdsInput()
        self._faults: dict[str, str] = {}
        self._least_rise = 0.0
        self._taken: dict[Quantity, Mask] = {}
        self._walled: list[str] = []
        self.samples, self._heads = self._in_air(samples)

    def _is_solid(self, heads: Floats) -> Mask:
        found = np.zeros(len(heads), bool)
        for mesh in self._case.meshes:
            inside = np.flatnonzero(mesh.holds(heads))
            found[inside] |= mesh.is_solid(heads[inside])
        return found

    def _in_air(self, samples: SamplePoints) -> tuple[SamplePoints, Floats]:
        """Drop the samples inside obstructions, whose cells read as clear air. A node gets the air round it."""
        heads = self._placement.into_model(samples.points + (0, 0, self._placement.height))  # noqa: RUF005
        is_solid = self._is_solid(heads)
        kept = np.flatnonzero(~is_solid).tolist()
        found = [heads[kept]]
        for sample in np.flatnonzero(is_solid & samples.is_node).tolist():
            rings = (heads[sample] + distance * _ROUND for distance in BESIDE_A_WALL)
            air = np.vstack([ring[~self._is_solid(ring)] for ring in rings])[: 2 * len(_ROUND)]
            self._walled.append(samples.places[sample])
            kept += [sample] * len(air)
            found.append(air)
        return samples.only(kept), np.vstack(found)

    def slices(self) -> Iterator[Series]:
        """Each sample takes each quantity from the slice that is nearest to head height, of those that can be read."""
        covers = [cover for one in self._case.slices if (cover := self._cover(one))]
        for cover in sorted(covers, key=lambda cover: float(np.median(cover.costs))):
            taken = self._taken_of(cover.conversion.quantity)
            if (free := ~taken[cover.samples]).any() and (opened := self._opened(cover.slice)):
                file, times = opened
                taken[cover.samples] = True
                self._least_rise = min(self._least_rise, float(cover.rises[free].min()))
                frames = partial(_converted, file, len(times), cover.cells[free], cover.conversion)
                yield Series(cover.slice.file, cover.conversion.quantity, cover.samples[free], times, frames)

    def _taken_of(self, quantity: Quantity) -> Mask:
        return self._taken.setdefault(quantity, np.zeros(len(self._heads), bool))

    def _opened(self, one: Slice) -> tuple[SliceFile, Floats] | None:
        try:
            file = SliceFile(self._folder / one.file)
            if file.bounds != (one.bounds or file.bounds) or not one.quantity.startswith(file.quantity):
                raise InputError("it holds another slice than the .smv file lists, so it may be from another run")
            return file, file.times()
        except (InputError, OSError) as error:
            self._faults[one.file] = getattr(error, "strerror", None) or str(error)
            return None

    def _cover(self, one: Slice) -> _Cover | None:
        if (conversion := self._input.conversion(one.quantity, one.unit)) is None:
            return None
        if not (bounds := one.bounds or ((opened := self._opened(one)) and opened[0].bounds)):
            return None
        mesh = self._case.meshes[one.mesh]
        ranges = list(zip(bounds[::2], bounds[1::2], strict=True))
        if not all(0 <= a <= b < len(axis) for (a, b), axis in zip(ranges, mesh.axes, strict=True)):
            self._faults[one.file] = "its slice lies outside its mesh"
            return None
        level = self._heads.copy()
        level[:, 2] = level[:, 2].clip(mesh.axes[2][0], mesh.axes[2][-1])
        samples = np.flatnonzero(mesh.holds(level))
        indices, positions, is_near = _nearest(mesh, ranges, one.is_in_cells, self._heads[samples])
        is_near[is_near] = ~mesh.is_solid(positions[is_near])
        if not is_near.any():
            return None
        shape = [b - a + 1 for a, b in ranges]
        cells = np.ravel_multi_index(tuple(indices[is_near].T), shape, order="F")
        rises = (positions - self._heads[samples])[is_near, 2]
        # A volume is written less often than a plane, and a vertical plane covers only a line.
        kind = 0.0 if shape[2] == 1 else 0.3 if min(shape) > 1 else 10.0
        costs = np.abs(rises) + kind + 0.01 * conversion.rank + 0.01 * np.diff(mesh.axes[0]).mean()
        return _Cover(one, conversion, samples[is_near], np.asarray(cells), rises, costs)

    def devices(self) -> Iterator[Series]:
        """A device speaks for its whole room, wherever no slice does. Of several there, the worst counts."""
        by_id = {device.id: device for device in self._case.devices}
        for name in self._case.device_files:
            try:
                table = read_number_table(self._folder / name, "s", 2)
            except InputError as error:
                self._faults[name] = str(error).partition(". ")[0]
                continue
            for column, (unit, key) in enumerate(zip(*table.headings, strict=True)):
                device = by_id.get(key)
                if device and (conversion := self._input.conversion(device.quantity, unit, key)):
                    samples, values = self._of_device(device, conversion, table.values[:, column])
                    if len(samples):
                        frames = partial(iter, values[:, None])
                        yield Series(name, conversion.quantity, samples, table.values[:, 0], frames)

    def _of_device(self, device: Device, conversion: Conversion, values: Floats) -> tuple[Indices, Floats]:
        is_layer = conversion.quantity == "layer_height"
        position = self._placement.into_building(np.array([device.position]))[0]
        rises = position[2] - self.samples.points[:, 2]
        is_level = (rises >= 0) & (rises < 3) if is_layer else np.abs(rises - self._placement.height) <= NEAR_HEAD
        samples = np.flatnonzero(is_level & self.samples.around(position) & ~self._taken_of(conversion.quantity))
        if len(samples) and not is_layer:
            self._least_rise = min(self._least_rise, float(rises[samples].min()) - self._placement.height)
        elif len(samples):
            # Whether it counts from the floor or from FDS's origin, the lower of the readings that fit is taken.
            floor = float(self.samples.points[samples, 2].max()) - self._placement.z
            values = values - max((z for z in (0.0, floor) if values[0] - z >= LEAST_CEILING), default=floor)
        return samples, conversion.convert(values)

    def remarks(self, series: list[Series]) -> Iterator[str]:
        ends = {one.file: float(one.times.max()) for one in series}
        reach = f"The results reach {min(ends.values()):,.0f} s"
        if self._faults:
            yield f"Not read: {self._fault_list()}. {reach}, and only where other files cover them."
        end = max(*ends.values(), self._case.end_time or 0.0)
        gaps = {one.file: float(np.diff(one.times).max()) for one in series}
        if short := [f"{name} at {time:,.0f} s" for name, time in ends.items() if time < end - 0.9 * gaps[name]]:
            yield f"The run was to last {end:,.0f} s, but these end sooner: {wording.some(short, 4)}. {reach}."
        if self._walled:
            yield f"These lie inside FDS's walls, and get the worst air round them: {wording.some(self._walled)}."
        if self._least_rise < -WELL_BELOW:
            lowest = self._placement.height + self._least_rise
            yield f"Some results lie only {lowest:.1f} m above the floor, and show smoke late for head height."
        if self._case.has_geometry:
            yield "FDS's &GEOM obstructions are not read, so a sample inside one would pass for clear air."

    def _fault_list(self) -> str:
        return wording.some([f"{name} ({cause})" for name, cause in self._faults.items()], 4, "; ")

    def why_nothing(self) -> str:
        if self._faults:
            return f"no results can be read, so they reach 0 s: {self._fault_list()}"
        inside = np.any([mesh.holds(self._heads) for mesh in self._case.meshes], axis=0)
        if not inside.any():
            spans = [mesh.bounds for mesh in self._case.meshes]
            low, high = (", ".join(f"{value:g}" for value in pick(spans, axis=(0, 2))) for pick in (np.min, np.max))
            return f"its meshes, from ({low}) to ({high}), hold no part of the building. Place it with --fire-origin"
        heights = ", ".join(f"{z:g}" for z in np.unique(self._heads[inside, 2].round(1))[:1])
        return (
            "it has no slice or device of smoke, heat or gas at head height. Add this to the FDS input for each "
            f"storey, and run it again: &SLCF PBZ={heights}, QUANTITY='VISIBILITY' /"
        )


def _converted(file: SliceFile, count: int, cells: Indices, conversion: Conversion) -> Iterator[Floats]:
    return map(conversion.convert, file.frames(count, cells))


def _nearest(
    mesh: Mesh, ranges: list[tuple[int, int]], is_in_cells: bool, points: Floats
) -> tuple[Indices, Floats, Mask]:
    """For each point, find the slice's nearest value: its indices, its position, and whether it is near enough."""
    indices = np.zeros((len(points), 3), np.intp)
    positions = np.zeros((len(points), 3))
    is_near = np.ones(len(points), bool)
    for number, ((first, last), nodes) in enumerate(zip(ranges, mesh.axes, strict=True)):
        middles = (nodes[1:] + nodes[:-1]) / 2
        # Cell i lies between nodes i - 1 and i. Cell 0 is outside the mesh.
        found = np.searchsorted(nodes if is_in_cells else middles, points[:, number] + 1e-6)
        found = found.clip(int(is_in_cells), len(middles)).clip(first, last)
        indices[:, number] = found - first
        positions[:, number] = middles[(found - 1).clip(0)] if is_in_cells else nodes[found]
        reach = NEAR_HEAD if number == 2 else np.diff(nodes).max() / 2
        is_near &= np.abs(positions[:, number] - points[:, number]) <= reach + 1e-6
    return indices, positions, is_near

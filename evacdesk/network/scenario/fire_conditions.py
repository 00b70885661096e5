"""What a scenario's fire does to its network: each place's ASET, the slowing by smoke, and the doses."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.integrate import cumulative_trapezoid

from evacdesk.model.deadlines import DoseTable
from evacdesk.model.fire import Fire
from evacdesk.model.network import Network
from evacdesk.model.network_arrays import Floats, Mask
from evacdesk.model.scenario import Scenario
from evacdesk.model.smoke import Slowing
from evacdesk.model.tenability import SMALL_ROOM, Criterion, heat_rate, pace_in_smoke, toxic_rate
from evacdesk.network.scenario.fire_coverage import FireCoverage, FirePlace, Samples

Cover = Literal["whole", "part", "none"]
MOSTLY = 0.95  # of a place's samples, which must have results for it to count as covered
PACE_STEP = 0.01
STORED_PRECISION = 1e-6  # a value that equals its limit is not past it


@dataclass(frozen=True)
class PlaceAset:
    """Its times count from ignition."""

    place: FirePlace
    cover: Cover
    times: dict[Criterion, float | None]
    """The first frame past each limit that the results can judge there. None where it is not reached."""
    tenable_until: float
    """The last moment at which the results show it within every limit."""

    @property
    def criterion(self) -> Criterion | None:
        """The one that governs."""
        reached = {key: time for key, time in self.times.items() if time is not None}
        return min(reached, key=reached.__getitem__, default=None)

    @property
    def aset(self) -> float | None:
        return self.times[self.criterion] if self.criterion else None


class FireConditions:
    def __init__(self, fire: Fire, scenario: Scenario, coverage: FireCoverage) -> None:
        self.fire = fire
        self.criteria = scenario.criteria
        self._coverage = coverage
        self._lead = scenario.timing.before_alarm
        self._times = np.array(fire.times)
        self._failures: dict[Criterion, Floats] = {}
        """By sample, the first time past the limit: infinite if never, and NaN if the results do not say."""
        self._ends = np.full(fire.sample_count, np.inf)
        self._judge()
        self.places = [self._aset_of(place) for place in coverage.places]
        self.arcs = [self._aset_of(place) for place in coverage.arcs]
        self.until = float(self._ends.min(initial=self._times[-1]))
        """When the first of the results end."""

    @property
    def unjudged(self) -> list[Criterion]:
        """The criteria for which the results have no quantity anywhere."""
        return [key for key, times in self._failures.items() if np.isnan(times).all()]

    @property
    def longest_frame(self) -> float:
        return float(np.diff(self._times).max())

    def sample_asets(self) -> Floats:
        """Return each sample's ASET: infinite if it is not reached, and NaN if it is not known."""
        return np.asarray(np.fmin.reduce(list(self._failures.values())))

    def _rates(self) -> dict[str, Floats]:
        values = self.fire.values
        return {
            "toxic": toxic_rate(values("co"), values("co2"), values("o2"), values("hcn")),
            "heat": heat_rate(values("temperature"), values("radiation")),
        }

    def _judge(self) -> None:
        criteria = self.criteria
        doses = {kind: self._summed(rates) for kind, rates in self._rates().items()}
        in_small_rooms = np.zeros(self.fire.sample_count, bool)
        for place in sorted(self._coverage.places, key=lambda place: place.outline.area):
            in_small_rooms[list(place.samples)] = 0 < place.outline.area < SMALL_ROOM  # the largest has the last word
        for key, limit in criteria.limits.items():
            if key == "visibility":
                limits = np.where(in_small_rooms, criteria.small_room_visibility or limit, limit)
                excess = self.fire.values("extinction") - criteria.visibility_factor / limits
            elif key == "layer_height":
                excess = limit - self.fire.values("layer_height")
            elif key in ("temperature", "radiation"):
                excess = self.fire.values("temperature" if key == "temperature" else "radiation") - limit
            else:
                excess = doses[key.removesuffix("_dose")] - limit
            excess -= STORED_PRECISION * min(limit, 1.0)
            self._failures[key] = self._first_past(excess, is_gradual=key.endswith("_dose"))

    def _summed(self, rates: Floats) -> Floats:
        return np.where(np.isnan(rates), np.nan, cumulative_trapezoid(rates, self._times, axis=0, initial=0))

    def _first_past(self, excess: Floats, is_gradual: bool) -> Floats:
        """A place that recovers has still failed. A dose grows steadily, so its time is found between two frames."""
        is_known: Mask = np.logical_and.accumulate(~np.isnan(excess))
        ends = self._times[is_known.sum(axis=0) - 1]
        self._ends = np.where(is_known[0], np.minimum(self._ends, ends), self._ends)
        frames = (excess > 0).argmax(axis=0)
        times = self._times[frames]
        if is_gradual:
            columns = np.arange(len(frames))
            after, before = excess[frames, columns], excess[frames - 1, columns]
            times = times - np.diff(self._times)[frames - 1] * after / np.where(frames > 0, after - before, np.inf)
        return np.where((excess > 0).any(axis=0), times, np.where(is_known[0], np.inf, np.nan))

    def _aset_of(self, place: FirePlace) -> PlaceAset:
        samples = list(place.samples)
        times: dict[Criterion, float | None] = {}
        shares = {}
        for key, failures in self._failures.items():
            known = np.sort(failures[samples][~np.isnan(failures[samples])])
            shares[key] = len(known) / max(1, len(samples))
            if len(known):
                time = float(known[int(self.criteria.spared_share * len(known)) if place.outline else 0])
                times[key] = time if time < math.inf else None
        if not times:
            return PlaceAset(place, "none", {}, 0.0)
        # Smoke nearly always governs, so without it the other criteria prove nothing.
        share = shares.get("visibility", max(shares.values()))
        ends = [float(self._ends[samples].min())]
        for key, failure in times.items():
            if failure is not None:
                before = self._times[max(0, int(np.searchsorted(self._times, failure)) - 1)]
                ends.append(failure if key.endswith("_dose") else float(before))
        return PlaceAset(place, "whole" if share >= MOSTLY and not place.has_gaps else "part", times, min(ends))

    def _sharing_samples(self) -> dict[Samples, list[str]]:
        names = defaultdict(list)
        for name, samples in self._coverage.samples.items():
            names[samples].append(name)
        return names

    def smoke(self, network: Network) -> dict[str, Slowing]:
        """Work out each arc's and each door's pace, for the mean speed of the people who walk."""
        walkers = [group for group in network.groups if group.size and not group.assistance] or network.groups
        speed = np.average([g.speed for g in walkers], weights=[g.size + 1e-9 for g in walkers]) if walkers else 1.0
        extinction = self.fire.values("extinction")
        last_known = np.maximum.accumulate(np.where(np.isnan(extinction), 0, np.arange(len(extinction))[:, None]))
        slowness = 1 / pace_in_smoke(np.take_along_axis(extinction, last_known, axis=0), float(speed))
        times = (self._times - self._lead).clip(0)
        found: dict[str, Slowing] = {}
        for samples, names in self._sharing_samples().items():
            paces = np.floor(1 / slowness[:, samples].mean(axis=1) / PACE_STEP + 1e-6).clip(1) * PACE_STEP
            # Smoke may have come at any moment since the frame before, so each step has the worse of its two ends.
            paces = np.minimum(paces, np.append(paces[1:], paces[-1]))
            if len(changes := np.flatnonzero(np.diff(paces, prepend=1.0))):
                slowing = Slowing(tuple(times[changes].tolist()), tuple(paces[changes].round(2).tolist()))
                nodes = network.node_by_id
                found |= {name: slowing for name in names if name not in nodes or nodes[name].capacity}
        return found

    @cached_property
    def doses(self) -> DoseTable:
        """Each node and arc has the worst rate among its samples, apart from the spared share of a room."""
        sharing = self._sharing_samples()
        rooms = {place.samples for place in self._coverage.places if place.outline}
        spared = [int(self.criteria.spared_share * len(samples)) * (samples in rooms) for samples in sharing]
        doses = {}
        for kind, rates in self._rates().items():
            if not np.isnan(rates).all():
                worst = (-np.sort(-rates[:, samples])[:, rank] for samples, rank in zip(sharing, spared, strict=True))
                columns = np.column_stack([np.zeros(len(rates)), *worst])
                highest = np.nan_to_num(np.fmax.reduce(columns))  # for the time after a file that is cut short
                doses[kind] = self._summed(np.where(np.isnan(columns), highest, columns)).T.copy()
        rows = {name: row for row, names in enumerate(sharing.values(), 1) for name in names}
        return DoseTable(self._times - self._lead, doses, rows)

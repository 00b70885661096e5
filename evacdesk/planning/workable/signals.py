"""Put the storeys or alarm zones into bands, and find when each band's signal sounds."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from evacdesk.model.deadlines import Deadlines
from evacdesk.model.network import Group, Network
from evacdesk.model.workable import EVERYWHERE, TradeOff
from evacdesk.planning.workable.rehearsal import Rehearsal, Score
from evacdesk.simulation.releases import Release
from evacdesk.support import wording

ALLOWANCES = (0.0, 0.02, 0.05, 0.1, 0.2)  # the points of the curve from which the user chooses
LEAST_INTERVAL = 30.0  # seconds between two signals, or they could not be told apart
SIGNAL_STEP = 10.0  # seconds; signals are at multiples of this
FIRST_STRETCHES = (0.6, 0.8, 0.95)  # of the time at once, over which the signals are first spread
STARTS = 2  # of the first guesses, which are improved
PLAYS = 30  # for each of those, and for each point of the curve
WORTH_A_SIGNAL = 0.03  # of the queueing with one signal
WORTH_STAGING = 10.0  # seconds of queueing for each person, below which it is everyone at once
OVER_TIME = 25.0  # the cost of each share of time beyond the allowance, in shares of the queueing


class Bands(NamedTuple):
    """Zones in their order, cut into runs that share a signal."""

    order: tuple[str, ...]
    cuts: tuple[int, ...]
    """Where each band after the first begins."""
    times: tuple[float, ...]
    """Of those bands' signals. The first band's is the alarm."""

    def by_zone(self) -> dict[str, float]:
        spans = pairwise((0, *self.cuts, len(self.order)))
        return {zone: time for (a, b), time in zip(spans, (0.0, *self.times), strict=True) for zone in self.order[a:b]}


def zone_of(network: Network, group: Group) -> str:
    return group.alarm_zone or network.node_by_id[group.node].floor or EVERYWHERE


def threatened_zones(network: Network, releases: Sequence[Release], deadlines: Deadlines) -> list[str]:
    """List the zones whose rooms or routes have an ASET, by the last moment at which their people can set off."""
    latest: dict[str, float] = {}
    for release in releases if deadlines.ways else ():
        walked = 0.0
        for way in pairwise(release.route):
            walked += network.passages[way].travel_time(release.group.speed)
            if way in deadlines.ways:
                zone = zone_of(network, release.group)
                latest[zone] = min(deadlines.ways[way] - walked, latest.get(zone, math.inf))
    return sorted(latest, key=latest.__getitem__)


def zone_orders(
    network: Network, releases: Sequence[Release], first: Sequence[str], fixed: Sequence[str]
) -> list[tuple[str, ...]]:
    """List the orders that can be remembered: upwards or downwards, after the `first` and the `fixed` zones."""
    places = defaultdict(list)
    for release in releases:
        places[zone_of(network, release.group)].append(
            (network.node_by_id[release.group.node].z, _walk(network, release))
        )
    if all(z is not None for own in places.values() for z, _ in own):
        rank = {
            zone: (round(min(z or 0.0 for z, _ in own)), min(walk for _, walk in own)) for zone, own in places.items()
        }
        upwards = sorted(places, key=rank.__getitem__)
    else:
        upwards = sorted(places, key=wording.natural_order)
    leading = [zone for zone in dict.fromkeys([*first, *fixed]) if zone in places]
    rest = [zone for zone in upwards if zone not in leading]
    # Going downwards, the exits would stand idle at first unless the lowest storeys went with the top ones.
    lowest = sorted({0, 1, round(len(rest) / 10), round(len(rest) / 5)})
    downwards = [(*leading, *rest[:count], *reversed(rest[count:])) for count in lowest]
    return list(dict.fromkeys([(*leading, *rest), *downwards]))


class SignalSearch:
    """A pattern search for the least queueing within an allowance of time. It remembers everything that it played."""

    def __init__(
        self,
        network: Network,
        releases: Sequence[Release],
        rehearsal: Rehearsal,
        longest_wait: float | None,
        first: int,
    ) -> None:
        """The `first` zones of every order get the first signal."""
        self._rehearsal = rehearsal
        self._names, self._zones = np.unique([zone_of(network, one.group) for one in releases], return_inverse=True)
        people = np.bincount(self._zones, [one.people for one in releases])
        walks = np.bincount(self._zones, [one.people * _walk(network, one) / one.group.speed for one in releases])
        self._people = dict(zip(self._names.tolist(), people.tolist(), strict=True))
        self._walks = dict(zip(self._names.tolist(), (walks / people).tolist(), strict=True))
        self._longest_wait = longest_wait
        self._least_cut = max(1, first)
        self.at_once = rehearsal.score()
        self._one_band = Bands(tuple(self._people), (), ())
        self._starts: list[Bands] = []
        self._scores = {self._one_band: self.at_once}

    def guess(self, orders: list[tuple[str, ...]], most_signals: int) -> tuple[object, ...]:
        """Play first guesses at the bands, unless there is too little queueing for staging to help. Rank the best."""
        is_limited = self._excess_wait(self.at_once)
        stretches = (*FIRST_STRETCHES, 1.5, 2.5) if is_limited else FIRST_STRETCHES
        for order in orders if self.at_once.queueing > WORTH_STAGING or is_limited else ():
            guesses = (self._even_bands(order, most_signals, stretch) for stretch in stretches)
            self._starts += sorted((bands for bands in guesses if self._play(bands)), key=self._promise)[:1]
        return min(map(self._promise, (self._one_band, *self._starts)))

    @property
    def may_stage(self) -> bool:
        return any(bands.cuts for bands in self._starts)

    def run(self, allowance: float) -> tuple[Bands, list[TradeOff]]:
        """Improve the guesses. Return the best bands for an allowance, and the curve of the others."""
        allowances = sorted({*ALLOWANCES, allowance})
        if self._starts:
            for bands in sorted(dict.fromkeys(self._starts), key=self._promise)[:STARTS]:
                self._improve(bands, ALLOWANCES[2])
            # The usual points come first, so that choosing one of them gives exactly what the curve showed.
            for one in dict.fromkeys([*ALLOWANCES, allowance]):
                staged = [bands for bands in self._scores if bands.cuts] or [self._one_band]
                self._improve(min(staged, key=partial(self._cost, allowance=one)), one)
        best = {one: self._chosen(one) for one in allowances}
        curve = [
            TradeOff(one, self._scores[bands].time, self._scores[bands].queueing, len(set(bands.by_zone().values())))
            for one, bands in best.items()
        ]
        return best[allowance], curve

    def _chosen(self, allowance: float) -> Bands:
        best = self._best(allowance)
        score = self._scores[best]
        is_as_good = (
            score.harm >= self.at_once.harm
            and self._excess_wait(score) >= self._excess_wait(self.at_once)
            and score.queueing > self.at_once.queueing - WORTH_STAGING
            and score.time > 0.97 * self.at_once.time
        )
        return self._one_band if is_as_good else best

    def _best(self, allowance: float) -> Bands:
        return min(self._scores, key=lambda bands: self._cost(bands, allowance))

    def _excess_wait(self, score: Score) -> bool:
        return self._longest_wait is not None and score.longest_wait > self._longest_wait

    def _cost(self, bands: Bands, allowance: float) -> tuple[object, ...]:
        score = self._scores[bands]
        longer = (score.time + score.tightness - self.at_once.tightness) / max(self.at_once.time, 1.0) - 1
        cost = score.queueing / max(self.at_once.queueing, 1.0) + WORTH_A_SIGNAL * len(set(bands.times) - {0.0})
        return score.harm, self._excess_wait(score), cost + 0.5 * longer + OVER_TIME * max(0.0, longer - allowance)

    def _promise(self, bands: Bands) -> tuple[object, ...]:
        """Rank bands whose times have not been tuned yet, so a little lateness is forgiven."""
        score = self._scores[bands]
        return score.harm, self._excess_wait(score), score.queueing + 0.7 * score.time

    def _improve(self, best: Bands, allowance: float) -> None:
        limit = len(self._scores) + PLAYS
        step = _rounded(self.at_once.time / 16)
        while len(self._scores) < limit:
            before = best
            for change in range(6 * len(best.cuts)):
                other = self._changed(best, change, max(step, SIGNAL_STEP))
                if len(self._scores) < limit and self._play(other):
                    best = min(best, other, key=lambda bands: self._cost(bands, allowance))
            if best == before:
                if step <= SIGNAL_STEP:
                    return
                step = _rounded(step / 2.5)

    def _changed(self, bands: Bands, change: int, step: float) -> Bands:
        """Move one signal, all signals from one on, or one cut together with its signal, earlier or later."""
        index, kind = divmod(change, 6)
        sign = 1 if kind % 2 else -1
        cuts = list(bands.cuts)
        times = list(bands.times)
        if kind < 4:
            for moved in range(index, len(times) if kind < 2 else index + 1):
                times[moved] += sign * step
        else:
            zone = bands.order[cuts[index] - (sign < 0)]
            cuts[index] += sign
            times[index] += sign * _rounded(self.at_once.time * self._people[zone] / sum(self._people.values()))
        return Bands(bands.order, tuple(cuts), tuple(times))

    def _even_bands(self, order: tuple[str, ...], count: int, stretch: float) -> Bands:
        shares = np.cumsum([self._people[zone] for zone in order]) / sum(self._people.values())
        cuts = {int(np.abs(shares[:-1] - band / count).argmin()) + 1 for band in range(1, count) if order[1:]}
        kept = sorted({max(cut, self._least_cut) for cut in cuts} - {len(order)})
        times = [0.0]
        for cut in kept:
            # The band is to reach the exits as those before it have passed them.
            lead = min(self._walks[zone] for zone in order[cut : min([*(c for c in kept if c > cut), len(order)])])
            due = stretch * self.at_once.time * shares[cut - 1] - lead
            times.append(max(_rounded(due), times[-1] + LEAST_INTERVAL))
        return Bands(order, tuple(kept), tuple(times[1:]))

    def _play(self, bands: Bands) -> bool:
        """Score some bands, and return whether they are valid."""
        if any(self._faults(bands)):
            return False
        if bands not in self._scores:
            by_zone = bands.by_zone()
            self._scores[bands] = self._rehearsal.score(np.array([by_zone[name] for name in self._names])[self._zones])
        return True

    def _faults(self, bands: Bands) -> Iterator[bool]:
        yield from (a >= b for a, b in pairwise((self._least_cut - 1, *bands.cuts, len(bands.order))))
        yield from (a != b < a + LEAST_INTERVAL for a, b in pairwise((0.0, *bands.times)))


def _walk(network: Network, release: Release) -> float:
    return sum(network.passages[way].equivalent_length for way in pairwise(release.route))


def _rounded(seconds: float) -> float:
    return SIGNAL_STEP * round(seconds / SIGNAL_STEP)

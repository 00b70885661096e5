"""How smoke slows one arc or node as time goes on."""

import math
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Slowing:
    """From each of `times`, which count from the alarm, people keep that share of their speed and of the flow."""

    times: tuple[float, ...]
    paces: tuple[float, ...]

    @staticmethod
    def worst_of(slowings: Iterable["Slowing"]) -> "Slowing":
        first, *others = slowings
        if not others:
            return first
        times = sorted({time for one in (first, *others) for time in one.times})
        return Slowing(tuple(times), tuple(min(one.at(time) for one in (first, *others)) for time in times))

    def at(self, time: float) -> float:
        index = bisect_right(self.times, time)
        return self.paces[index - 1] if index else 1.0

    def worst(self, start: float, end: float) -> float:
        return min((self.at(start), *self.paces[bisect_right(self.times, start) : bisect_right(self.times, end)]))

    def walk(self, start: float, seconds: float) -> float:
        """Return how long a walk from `start` takes, if it takes `seconds` in clear air."""
        time = start
        pace = self.at(start)
        index = bisect_right(self.times, start)
        for change, following in zip((*self.times[index:], math.inf), (*self.paces[index:], 1.0), strict=True):
            if seconds <= (change - time) * pace:
                break
            seconds -= (change - time) * pace
            time = change
            pace = following
        return time + seconds / pace - start

    def beyond(self, pace: float) -> "Slowing":
        """Return what is left of it for a place that is slowed to `pace` already."""
        return Slowing(self.times, tuple(min(1.0, own / pace) for own in self.paces))


CLEAR = Slowing((), ())

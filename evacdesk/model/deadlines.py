"""What planners must know of tenability: when each way must be clear, and the doses that people take on it."""

from dataclasses import dataclass, field, replace

import numpy as np

from evacdesk.model.network import Network, Way, open_until
from evacdesk.model.network_arrays import Floats, Indices


@dataclass(frozen=True, eq=False)
class DoseTable:
    """The doses of someone who stays in one place from ignition on. Row 0 is fresh air, or is not known."""

    times: Floats
    """From the alarm."""
    doses: dict[str, Floats]
    """`toxic` and `heat`, where the results give them. Each has a row for each place and a column for each time."""
    rows: dict[str, int]
    """By the id of each node and arc that has one."""

    def until(self, kind: str, rows: Indices, times: Floats) -> Floats:
        """Return the dose by each time. After the results end, it goes on at its last rate."""
        times = np.maximum(times, self.times[0])
        before = np.searchsorted(self.times, times, "right").clip(1, len(self.times) - 1) - 1
        share = (times - self.times[before]) / np.diff(self.times)[before]
        doses = self.doses[kind]
        return np.asarray(doses[rows, before] + share * (doses[rows, before + 1] - doses[rows, before]))

    def between(self, kind: str, rows: Indices, starts: Floats, ends: Floats) -> Floats:
        return (self.until(kind, rows, ends) - self.until(kind, rows, starts)).clip(0)


@dataclass(frozen=True, eq=False)
class Deadlines:
    ways: dict[Way, float] = field(default_factory=dict)
    """When each way that has an ASET must be clear, in seconds from the alarm, with the safety factor allowed for."""
    doses: DoseTable | None = None

    def on(self, network: Network) -> "Deadlines":
        return replace(self, ways={way: time for way, time in self.ways.items() if way in network.passages})

    def as_closures(self, network: Network) -> Network:
        """Return the network in which each arc closes at its deadline."""
        times: dict[str, float] = {}
        for way, time in self.on(network).ways.items():
            arc = network.passages[way]
            times[arc.id] = min(max(time, 0.0), times.get(arc.id, open_until(arc)))
        if not times:
            return network
        return replace(
            network, arcs=tuple(replace(a, closes_at=times[a.id]) if a.id in times else a for a in network.arcs)
        )

"""Judge routes and signals by playing them in the simulator, with late reactions and mixed speeds."""

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from evacdesk.model.deadlines import Deadlines
from evacdesk.model.network import Network
from evacdesk.model.network_arrays import Floats
from evacdesk.simulation.behaviour import draw_behaviour
from evacdesk.simulation.releases import Release
from evacdesk.simulation.simulator import Played, simulator_of
from evacdesk.simulation.stays import dose_rows, walkers_stays

SEARCH_LEGS = 30_000  # in one run of a search. Beyond that, several people are moved as one
FEW_LEGS = 20_000  # below which a search can afford twice the runs
SEARCH_RUNS = 2
THREADED_LEGS = 5_000
AMPLE_MARGIN = 300.0  # seconds


@dataclass(frozen=True)
class Score:
    trapped: float
    turned_back: float
    """These two are people who find their way shut."""
    overdue: float
    """The seconds by which ways are cleared after their ASET, summed, when all react at once."""
    overdue_when_late: float
    worst_dose: float
    """It counts only if some way is overdue."""
    tightness: float
    """The seconds by which the least margin falls short of an ample one. Each is worth a second of the time."""
    time: float
    queueing: float
    """The mean seconds in queues."""
    longest_wait: float

    @property
    def harm(self) -> tuple[float, ...]:
        """What no saving of time makes up for."""
        caught = (round(self.trapped, 3), round(self.turned_back, 3))
        return *caught, float(f"{self.worst_dose:.2g}"), math.ceil(self.overdue), round(self.overdue_when_late)


class Rehearsal:
    """One set of routes, ready to be played with any signals. Every play meets the same random behaviour."""

    def __init__(
        self,
        network: Network,
        releases: Sequence[Release],
        deadlines: Deadlines,
        *,
        seed: int,
        runs: int | None = None,
        most_legs: float = SEARCH_LEGS,
    ) -> None:
        arrays = network.arrays
        routes = [arrays.along(release.route) for release in releases]
        sizes = np.array([release.people for release in releases], np.intp)
        self.legs = int(sizes @ np.array([len(route) for route in routes], np.intp))
        # A closure may catch only the last few people, so those networks are played in finer clumps.
        self._clump = max(1, math.ceil(self.legs / most_legs / (4 if network.closes_later else 1)))
        self.legs //= self._clump
        self._simulator = simulator_of(network).in_clumps(self._clump) if self._clump > 1 else simulator_of(network)
        clumps = np.diff(np.ceil(np.cumsum(sizes) / self._clump), prepend=0).astype(np.intp)
        self._crowd = self._simulator.crowd(releases, routes, clumps)
        self._owners = self._crowd.releases
        self._ready = np.array([release.group.ready for release in releases], float)
        self._deadline_ways = np.array([arrays.way_number[way] for way in deadlines.ways], np.intp)
        self._deadlines = np.array(list(deadlines.ways.values()), float).clip(0)
        self._doses = deadlines.doses
        self._dose_rows = dose_rows(deadlines.doses, network) if deadlines.doses else np.zeros(0, np.intp)
        number = {group.id: index for index, group in enumerate(network.groups)}
        groups = np.array([number[release.group.id] for release in releases], np.intp)
        runs = runs or SEARCH_RUNS * (2 if self.legs < FEW_LEGS else 1)
        draws = [draw_behaviour(len(number), len(self._owners), seed, run) for run in range(runs)]
        self._draws = [(draw.reactions[groups], draw.paces) for draw in draws]
        self._has_limits = network.closes_later or bool(deadlines.ways)

    def score(self, signals: Floats | None = None) -> Score:
        """`signals` are by release. Without them, everyone is released at once."""
        given = np.zeros(len(self._ready)) if signals is None else signals

        def play(draw: tuple[Floats | float, Floats | None], legs: int = 0) -> Played:
            starts = np.maximum(given + draw[0], self._ready)[self._owners]
            return self._simulator.play(self._crowd, starts, draw[1], legs)

        if self.legs > THREADED_LEGS:
            with ThreadPoolExecutor(2) as pool:
                runs = list(pool.map(play, self._draws))
        else:
            runs = list(map(play, self._draws))
        # The plan must hold for people who react at once. Late ones who are caught only tell two plans apart.
        prompt = play((0.0, None)) if self._has_limits else runs[0]
        late_share = 0.5 / (1 + len(self._owners))
        overdue = self._overdue(prompt)
        return Score(
            trapped=self._clump * (prompt.trapped + math.ceil(1e3 * late_share * fmean(r.trapped for r in runs)) / 1e3),
            turned_back=self._clump * prompt.diverted,
            overdue=overdue,
            overdue_when_late=fmean(map(self._overdue, runs)),
            worst_dose=self._worst_dose(play((0.0, None), prompt.leg_count)) if overdue and self._doses else 0.0,
            tightness=fmean(map(self._tightness, runs)),
            time=fmean(run.total_time for run in runs),
            queueing=fmean(float(run.people["standing"].sum()) / max(1, len(run.people)) for run in runs),
            longest_wait=max(float(run.people["queued"].max(initial=0.0)) for run in runs),
        )

    def _overdue(self, played: Played) -> float:
        return float((played.ways["last_out"][self._deadline_ways] - self._deadlines).clip(0).sum())

    def _tightness(self, played: Played) -> float:
        ways = played.ways[self._deadline_ways]
        margins = (self._deadlines - ways["last_out"])[ways["passed"] > 0]
        return float(AMPLE_MARGIN - margins.clip(0).min(initial=AMPLE_MARGIN))

    def _worst_dose(self, played: Played) -> float:
        assert self._doses
        stays = walkers_stays(played, played.legs, self._crowd.start_nodes)
        doses = stays.doses(self._doses, self._dose_rows, len(played.people))
        is_out = played.nodes["is_exit"][played.ways["head"][played.people["last_way"]]]
        return max((float(own[is_out].max(initial=0.0)) for own in doses.values()), default=0.0)

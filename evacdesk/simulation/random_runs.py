"""Play one schedule many times, with random delays and mixed speeds."""

import random
from collections.abc import Iterator

import numpy as np

from evacdesk.model.network import Network
from evacdesk.model.timing import Distribution
from evacdesk.simulation.behaviour import draw_behaviour
from evacdesk.simulation.releases import ReleaseSchedule
from evacdesk.simulation.run import SimulationRun
from evacdesk.simulation.simulator import Played, simulator_of


def random_runs(
    network: Network, schedule: ReleaseSchedule, run: SimulationRun, pre_movement: Distribution, seed: int, count: int
) -> Iterator[Played]:
    """A group's delay is drawn from the pre-movement time, or if there is none, from the usual time to react.

    `run` is any run of the schedule. It lends its people.
    """
    releases = schedule.releases
    numbers = {group.id: number for number, group in enumerate(network.groups)}
    groups = np.array([numbers[one.group.id] for one in releases], np.intp)
    planned = np.array([one.start for one in releases], float)
    earliest = np.array([max(one.signal, one.group.ready) for one in releases], float)
    owners = run.crowd.releases
    turns = run.crowd.people["start"] - np.array([one.start for one in run.releases], float)[owners]
    rng = random.Random(seed)
    for number in range(count):
        behaviour = draw_behaviour(len(numbers), len(owners), seed, number)
        delays = behaviour.reactions
        if pre_movement.high:
            delays = np.array([pre_movement.at(rng.random()) for _ in numbers])
        starts = np.maximum(planned, earliest + delays[groups])[owners] + turns
        yield simulator_of(network).play(run.crowd, starts, behaviour.paces)

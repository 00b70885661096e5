"""Find those whom a workable plan saves only if all goes well, so that they are not counted as saved."""

import numpy as np

from evacdesk.model.network import Network
from evacdesk.model.plan import Stranded
from evacdesk.model.timing import Distribution
from evacdesk.model.workable import WorkablePlan
from evacdesk.simulation.random_runs import random_runs
from evacdesk.simulation.releases import as_workable
from evacdesk.simulation.run import SimulationRun
from evacdesk.simulation.simulator import Played

AT_RISK = "with random delays and speeds, their way closes before them in more than 1 run in 20"
LEGS = 12_000_000  # in all the runs together
FEWEST_RUNS = 40
MOST_RUNS = 200
SURE = 98  # the percentile of these runs, so that 95% still holds in others


def people_at_risk(network: Network, plan: WorkablePlan, pre_movement: Distribution, seed: int) -> tuple[Stranded, ...]:
    """Without them and the stranded, each group's saved and the total are saved in 95% of runs."""
    if not (network.closes_later and plan.moves):
        return ()
    schedule = as_workable(network, plan)
    run = SimulationRun(network, schedule)
    names, groups = np.unique([release.group.id for release in schedule.releases], return_inverse=True)

    def trapped(played: Played) -> list[int]:
        people = played.people
        return list(np.bincount(groups[people["release"][people["trapped_at"] >= 0]], minlength=len(names)))

    count = int(np.clip(LEGS // max(1, run.played.leg_count), FEWEST_RUNS, MOST_RUNS))
    # Another seed than the search's, whose draws the plan has been fitted to.
    runs = np.array([trapped(one) for one in random_runs(network, schedule, run, pre_movement, abs(seed) + 2, count)])
    known = np.array(trapped(run.played))
    lost = np.maximum(known, np.percentile(runs, SURE, axis=0, method="higher"))
    # Many groups may each be cut off seldom, and yet one of them in most runs.
    most = np.percentile(runs.sum(axis=1), SURE, method="higher")
    for group in np.argsort(-runs.mean(axis=0), kind="stable").tolist():
        lost[group] += max(0, min(most - lost.sum(), runs[:, group].max() - lost[group]))
    more = (lost - known).astype(int).tolist()
    return tuple(Stranded(name, people, AT_RISK) for name, people in zip(names.tolist(), more, strict=True) if people)

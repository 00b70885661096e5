"""Check a workable plan's instructions, and play them out in the simulator to get its times."""

import math

import numpy as np

from evacdesk.model.deadlines import Deadlines
from evacdesk.model.network import Network
from evacdesk.model.plan import Stranded
from evacdesk.model.workable import Instruction, Phase, WorkablePlan
from evacdesk.planning.validator import refuse_faulty
from evacdesk.planning.workable.posts import describe_posts
from evacdesk.planning.workable.rehearsal import Rehearsal
from evacdesk.planning.workable.validator import instruction_faults
from evacdesk.simulation.releases import ReleaseSchedule, as_signalled
from evacdesk.simulation.run import SimulationRun

REHEARSED_LEGS = 1_000_000  # in all the runs with late reactions together
MOST_REHEARSALS = 10


def played_out(
    network: Network,
    phases: tuple[Phase, ...],
    instructions: tuple[Instruction, ...],
    without_instruction: tuple[Stranded, ...],
    seed: int,
) -> WorkablePlan:
    refuse_faulty("the workable planner", list(instruction_faults(network, instructions, without_instruction)))
    releases = as_signalled(network, phases, instructions)
    run = SimulationRun(network, ReleaseSchedule(releases, without_instruction))
    at_once = run
    if len(phases) > 1:
        together = as_signalled(network, (Phase(0.0, ()),) * len(phases), instructions)
        at_once = SimulationRun(network, ReleaseSchedule(together, ()))
    queues = run.played.nodes["longest_queue"].copy()
    queues[[network.arrays.node_number[one.route[0]] for one in instructions]] = 0
    longest_wait, longest_at_once = (float(one.played.people["queued"].max(initial=0.0)) for one in (run, at_once))
    has_queue = longest_wait >= 1 and queues.any()
    runs = int(np.clip(REHEARSED_LEGS // max(1, run.played.leg_count), 1, MOST_REHEARSALS))
    # Another seed than the search's, whose draws the plan has been fitted to.
    rehearsal = Rehearsal(network, releases, Deadlines(), seed=abs(seed) + 1, runs=runs, most_legs=math.inf)
    return WorkablePlan(
        phases,
        instructions,
        moves=run.moves(),
        stranded=run.stranded,
        total_time=run.played.total_time,
        longest_wait=longest_wait,
        longest_queue=int(queues.max()) if has_queue else 0,
        longest_queue_at=network.arrays.node_ids[queues.argmax()] if has_queue else None,
        longest_wait_at_once=longest_at_once,
        turned_back=run.played.diverted - run.played.trapped,
        rehearsed_time=rehearsal.score(np.array([release.signal for release in releases])).time,
        posts=describe_posts(network, instructions),
    )

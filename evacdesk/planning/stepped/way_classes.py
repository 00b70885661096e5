"""Give each way the lowest class that carries its load, so that people slow down only where they must crowd."""

import numpy as np

from evacdesk.planning.bounds.lower_bound import lower_bound
from evacdesk.planning.problem import Problem
from evacdesk.planning.stepped.step_graph import Counts

LENIENCE = (0.6, 0.85, 1.0, 1.2, 1.5, 2.0, 3.0)  # times the lower bound, in which a way must pass its load
MOST_TRIED = 2
QUICK_ARCS = 20_000


def promising_classes(problem: Problem, weights: tuple[float, ...]) -> list[Counts]:
    """Return a few choices of a class for each way, from 0. They are those with the least lower bounds."""
    graph = problem.graph
    count, ways = len(weights), len(graph.ways)
    if not graph.demands:
        return []
    loads = np.zeros(len(graph.tails))
    for route, people in problem.first_trips:
        loads[route.array] += people
    busy = (loads / graph.capacities)[:ways] / problem.bound.time
    choices = [np.full(ways, level) for level in range(count)]
    for lenience in LENIENCE:
        needed = np.maximum(np.ceil(count * busy / lenience).astype(np.int64) - 1, 0)
        choices += [np.minimum(needed, highest) for highest in range(1, count)]

    def bound(levels: Counts) -> float:
        other = graph.serving(graph.demands)
        other.capacities, other.equivalent_lengths = graph.capacities.copy(), graph.equivalent_lengths.copy()
        other.capacities[:ways] *= (levels + 1) / count
        other.equivalent_lengths[:ways] *= np.array(weights)[levels]
        return lower_bound(other, QUICK_ARCS).time

    return sorted({levels.tobytes(): levels for levels in choices}.values(), key=bound)[:MOST_TRIED]

"""The textbook way to a quickest evacuation: one linear program over a time-expanded network, solved by HiGHS."""

import math
import time

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

from evacdesk.model.network import Network


def solve_lp(network: Network, horizon: float, step: float, time_limit: float) -> tuple[float, float | None]:
    """The seconds that HiGHS takes, and the total time that it finds, or None if it runs out of time.

    People may split, walk at the fastest group's speed and wait only where they start. The sum of their times out
    is minimised, which with one sink also minimises the last.
    """
    steps, speed = math.ceil(horizon / step), max(group.speed for group in network.groups)
    layers, rows = np.arange(steps), {node.id: 2 * steps * index for index, node in enumerate(network.nodes)}
    blocks = []  # the row that a variable takes from, the row that it feeds, its limit, and its cost
    for (tail, head), arc in network.passages.items():
        delay = round(arc.length / arc.speed_factor / speed / step)
        starts = layers[: max(steps - delay, 0)]
        blocks.append((rows[tail] + steps + starts, rows[head] + starts + delay, arc.capacity * step, 0))
    for node in network.nodes:
        limit, row = (node.capacity or math.inf) * step, rows[node.id] + layers
        blocks.append((row, -1, limit, layers + 1) if node.kind == "exit" else (row, row + steps, limit, 0))
    first_supply = 2 * steps * len(network.nodes)
    for row, group in enumerate(network.groups, first_supply):
        blocks.append((row, rows[group.node] + steps + layers[int(group.ready / step) :], math.inf, 0))
    takes, feeds, limits, costs = np.hstack([np.broadcast_arrays(*block) for block in blocks])
    columns, inside = np.arange(len(takes)), feeds >= 0
    places = (np.r_[takes, feeds[inside]].astype(int), np.r_[columns, columns[inside]])
    supplies = np.r_[np.zeros(first_supply), [group.size for group in network.groups]]
    balance = coo_array((np.r_[np.ones(len(takes)), -np.ones(inside.sum())], places), (len(supplies), len(takes)))
    bounds = np.c_[np.zeros(len(limits)), limits]
    began = time.perf_counter()
    found = linprog(costs, A_eq=balance, b_eq=supplies, bounds=bounds, options={"time_limit": time_limit})
    seconds = time.perf_counter() - began
    if found.status not in (0, 1):
        raise RuntimeError(found.message)
    return seconds, step * costs[found.x > 1e-6].max() if found.success else None

"""Check a plan's JSON against its network's, and bound the best time. It shares no code with evacdesk."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate, pairwise, product
from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import maximum_flow

Json = dict[str, Any]
ROUNDING = 1e-3  # seconds
PRECISION = 1.002  # of the bound


def walkable(network: Json) -> nx.DiGraph:
    graph = nx.DiGraph()
    graph.add_nodes_from((node["id"], node) for node in network["nodes"] if not node.get("closed"))
    for arc in (arc for arc in network["arcs"] if not arc.get("closed")):
        for tail, head in [(arc["from"], arc["to"]), (arc["to"], arc["from"])][: 1 if arc.get("one_way") else 2]:
            if tail in graph and head in graph and graph.nodes[tail].get("kind") != "exit":
                graph.add_edge(tail, head, **arc, metres=arc["length"] / arc.get("speed_factor", 1))
    return graph


def metres_to_exit(graph: nx.DiGraph) -> dict[str, float]:
    exits = [name for name, kind in graph.nodes(data="kind") if kind == "exit"]
    return nx.multi_source_dijkstra_path_length(graph.reverse(copy=False), exits, weight="metres")


def faults(network: Json, plan: Json) -> Iterator[str]:
    """Everyone must get out, so it suits only networks in which everyone can."""
    graph = walkable(network)
    groups = {group["id"]: group for group in network["groups"]}
    changes, stays, moved, end = defaultdict(list), defaultdict(list), defaultdict(list), 0.0
    for move in plan["moves"]:
        group, route, rate = groups[move["group"]], move["route"], move["rate"]
        moved[group["id"]].append(move["people"])
        if not nx.is_simple_path(graph, route) or (route[0], graph.nodes[route[-1]]["kind"]) != (group["node"], "exit"):
            yield f"{group['id']} has no sound route"
            continue
        span, ways = move["people"] / rate, list(pairwise(route))
        times = list(accumulate((graph.edges[way]["metres"] / group["speed"] for way in ways), initial=move["start"]))
        limits = []
        for way, (enters, leaves) in zip(ways, pairwise(times), strict=True):
            stays[way].append((enters, leaves + span))
            arc, node = graph.edges[way], graph.nodes[way[1]]
            for place, part, time in (
                ((way, "start"), arc, enters),
                ((way, "end"), arc, leaves),
                (way[1], node, leaves),
            ):
                limits.append(part.get("capacity", math.inf))
                changes[place, limits[-1]] += [(time + ROUNDING, rate), (time + span, -rate)]
                if time + span > part.get("closes_at", math.inf) + ROUNDING:
                    yield f"{group['id']} is late at {place}"
        if move["start"] < group.get("ready", 0) - ROUNDING or rate < 0.2499 * min(limits):
            yield f"{group['id']} leaves too soon or too slowly"
        end = max(end, times[-1] + span)
    for (place, capacity), steps in changes.items():
        if max(accumulate(step for _, step in sorted(steps))) > 1.0001 * capacity:
            yield f"{place} is overfilled"
    for way, own in stays.items():
        if any(min(a[1], b[1]) > max(a[0], b[0]) + ROUNDING for a, b in product(own, stays.get(way[::-1], ()))):
            yield f"groups meet head-on at {way}"
    for name, group in groups.items():
        if sum(moved[name]) != group["size"] or len(moved[name]) > math.ceil(group["size"] / 30):
            yield f"the {group['size']} people of {name} move as {moved[name]}"
    if abs(end - plan["total_time"]) > 0.02:
        yield f"the moves take {end:.2f} s"


def lower_bound(network: Json, steps: int = 200) -> float:
    """Search for the longest time in which a time-expanded network cannot get everyone out.

    Everyone walks as fast as the fastest and may split. Layers count the time at which one would be out by the shortest
    way, so only detours are rounded, and they are rounded down.
    """
    graph, groups = walkable(network), network["groups"]
    to_go = metres_to_exit(graph)
    speed, people = max(group["speed"] for group in groups), sum(group["size"] for group in groups)
    entry = {name: 2 * number for number, name in enumerate(to_go)}
    leave = {name: entry[name] + ("capacity" in graph.nodes[name]) for name in entry}
    links = [
        (entry[name], leave[name], 0, graph.nodes[name]["capacity"]) for name in entry if leave[name] > entry[name]
    ]
    inflows = Counter[str]()
    for tail, head, arc in graph.subgraph(to_go).edges(data=True):
        links.append(
            (leave[tail], entry[head], max(arc["metres"] + to_go[head] - to_go[tail], 0) / speed, arc["capacity"])
        )
        inflows[head] += arc["capacity"]
    exits = {name: min(inflows[name], node.get("capacity", math.inf)) for name, node in graph.nodes.items()}
    exits = {name: flow for name, flow in exits.items() if graph.nodes[name].get("kind") == "exit"}
    tails, heads, detours, capacities = map(np.array, zip(*links, strict=True))
    width, layer, parts = 2 * len(entry), np.arange(steps)[:, None], min(1000, 2**30 // people)
    source, sink = width * steps, width * steps + 1
    supplies = sink + 1 + np.arange(len(groups))
    sizes, homes = np.array([(parts * group["size"], leave[group["node"]]) for group in groups]).T
    first_out = np.array([group.get("ready", 0) + to_go[group["node"]] / speed for group in groups])

    def left_inside(time: float) -> float:
        step = time / steps
        later = layer + (detours // step).astype(int)
        room = np.minimum(np.ceil(capacities * step * parts), people * parts) * (later < steps)
        blocks = [
            (layer * width + tails, np.minimum(later, steps - 1) * width + heads, room),
            (layer * width + [leave[name] for name in exits], sink, people * parts),
            (source, supplies, sizes),
            (supplies, layer * width + homes, sizes * (layer >= first_out // step)),
        ]
        arcs = np.hstack([np.reshape(np.broadcast_arrays(*block), (3, -1)) for block in blocks]).astype(np.int32)
        rows, columns, values = arcs[:, arcs[2] > 0]
        matrix = coo_array((values, (rows, columns)), shape=(supplies[-1] + 1,) * 2).tocsr()
        return people - maximum_flow(matrix, source, sink).flow_value / parts

    outflow = sum(exits.values())
    too_short = max(people / outflow, *(g.get("ready", 0) + to_go[g["node"]] / g["speed"] for g in groups))
    enough = math.inf
    while enough > PRECISION * too_short:
        time = min(1.05 * too_short, (too_short + enough) / 2)
        left = left_inside(time)
        too_short, enough = (time + left / outflow, enough) if left else (too_short, time)
    return too_short

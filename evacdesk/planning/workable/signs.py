"""Point one sign at each place, so that the exits and stairs all clear at about the same time."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from evacdesk.model.network_arrays import Floats, Indices, Mask
from evacdesk.planning.flow_graph import Commodity, Demand, FlowGraph
from evacdesk.planning.workable.route_rules import RouteRules
from evacdesk.planning.workable.sign_records import LINK, TRY, VERTEX

SHARPNESSES = (8.0, 30.0, 80.0)  # of the soft maximum over the times at which links clear; blunt first
WALKING = 0.15  # the weight of the mean walk beside that
LEAST_GAIN = 0.001  # of the time, for which a sign is turned
MOST_SWEEPS = 12
HEAT = 0.02  # of the time
STAGES = 16
PARTIAL_TRIES = 0.4
TRIES_PER_LINK = 1000
MOST_TRIES = 400_000
CONTRADICTING = 15.0  # metres of walk that it must save to point away from another kind's sign
SHUT_LATER = 1e4  # metres of walk that are worth keeping clear of a place that closes
CLOSING_SLACK = 1.25  # times the estimate, which is to fit before a place closes
CROWDED_PACE = 0.75  # of the free speed, at which a detour must still fit into the time
FEW = 0.02  # of all people; a kind of group with fewer takes its shortest routes
MANY = 0.15  # and one with fewer than this is not annealed
NEVER = 1e7  # seconds


class Party(NamedTuple):
    """A group, or a part of one, with its route."""

    demand: Demand
    people: int
    links: tuple[int, ...]


@dataclass(frozen=True)
class SignStyle:
    """One way of searching for the signs."""

    levels_load: bool = True
    """Without it, everyone takes the nearest exit."""
    annealing_seed: int | None = None
    most_posts: int = 0
    """Only annealing makes any."""
    is_natural: bool = True
    """It keeps to the route rules."""
    keeps_clear: bool = False
    """Of places that close later, wherever it can."""


@dataclass
class Signage:
    """The routes that some signs give, and what a search needs to change them."""

    parties: list[Party] = field(default_factory=list)
    posts: list[tuple[Commodity, int, float]] = field(default_factory=list)
    """The links onto which so many people should be sent, against the sign. `posts.py` chooses who."""
    signs: dict[Commodity, list[int]] = field(default_factory=dict)
    """The link to take at each vertex."""
    usable: dict[Commodity, Mask] = field(default_factory=dict)
    longest_walks: dict[Demand, float] = field(default_factory=dict)


def link_lengths(graph: FlowGraph) -> Floats:
    return np.append(graph.network.arrays.lengths, np.zeros(len(graph.limited)))


def follow_signs(signs: list[int], heads: list[int], vertex: int) -> tuple[int, ...]:
    links = []
    while (link := signs[vertex]) >= 0:
        links.append(link)
        vertex = heads[link]
    return tuple(links)


def point_signs(graph: FlowGraph, rules: RouteRules, longest_detour: float, style: SignStyle) -> Signage:
    """Each kind of group has signs of its own, which agree with the earlier kinds' unless that costs a detour."""
    signage = Signage()
    loads = np.zeros(len(graph.tails))
    for kind, demands in sorted(graph.by_kind().items(), key=lambda item: -sum(one.people for one in item[1])):
        is_signed = np.isin(graph.tails, graph.tails[loads > 0])
        costs = rules.costs + CONTRADICTING * (is_signed & (loads == 0))
        search = _SignSearch(graph, demands, loads, costs, rules.unnatural & style.is_natural, style.keeps_clear)
        search.limit_detours(longest_detour)
        share = sum(one.people for one in demands) / graph.network.people
        if style.levels_load and share >= FEW:
            search.level()
            if style.annealing_seed is not None and share >= MANY:
                search.anneal(style.annealing_seed, style.most_posts - len(signage.posts))
        signage.signs[kind] = search.vertices["sign"].tolist()
        signage.usable[kind] = search.usable
        signage.longest_walks |= {one: float(search.vertices["longest_walk"][one.source]) for one in demands}
        signage.parties += search.parties()
        signage.posts += [(kind, link, people) for link, people in search.posts()]
        loads = loads + search.links["load"]
    return signage


def point_signs_in_turn(graph: FlowGraph, rules: RouteRules, known: Signage, batches: list[list[Demand]]) -> Signage:
    """Level the load of one batch of storeys after another, so that every band keeps all the stairs busy.

    The batches hold the largest kind of group. Other kinds keep their `known` routes.
    """
    kind = batches[0][0].kind
    parties = [party for party in known.parties if party.demand.kind is not kind]
    loads = np.zeros(len(graph.tails))
    for demands in batches:
        contradicts = np.isin(graph.tails, graph.tails[loads > 0]) & (loads == 0)
        costs = np.where(contradicts | ~known.usable[kind], np.inf, rules.costs)
        search = _SignSearch(graph, demands, loads, costs, contradicts | ~known.usable[kind], keeps_clear=False)
        for demand in demands:
            search.vertices["longest_walk"][demand.source] = known.longest_walks[demand]
        search.level()
        parties += search.parties()
        loads = loads + search.links["load"]
    return replace(known, parties=parties, posts=[])


class _SignSearch:
    """The signs of one kind of group. They start along the shortest routes."""

    def __init__(
        self, graph: FlowGraph, demands: list[Demand], others: Floats, costs: Floats, unnatural: Mask, keeps_clear: bool
    ) -> None:
        self._graph = graph
        self._demands = demands
        self._kind = demands[0].kind
        self._heads: list[int] = graph.heads.tolist()
        self._speed = float(np.average([one.group.speed for one in demands], weights=[one.people for one in demands]))
        is_shut_later = np.isfinite(graph.closings) & keeps_clear
        self._costs = costs + SHUT_LATER * is_shut_later * graph.harms
        tree = graph.tree(self._kind, self._costs)
        is_shortest = np.isin(np.arange(len(costs)), tree.onward)
        leads_on = self._kind.allowed & np.isfinite(tree.costs[graph.heads])
        self.usable: Mask = is_shortest | (leads_on & ~unnatural & ~is_shut_later)
        self._entering: Indices = np.argsort(graph.heads, kind="stable")
        rows = np.searchsorted(graph.heads[self._entering], np.arange(graph.size + 1))
        self.vertices = np.zeros(graph.size, VERTEX)
        self.vertices["sign"] = tree.onward
        self.vertices["first_in"] = rows[:-1]
        self.vertices["end_in"] = rows[1:]
        self.vertices["longest_walk"] = np.inf
        self.links = np.zeros(len(costs), LINK)
        self.links["tail"] = graph.tails
        self.links["head"] = graph.heads
        self.links["length"] = link_lengths(graph)
        self.links["gap"] = 1 / graph.capacities
        self.links["others"] = others
        idle = graph.idle_times(demands)
        self.links["idle"] = np.where(np.isfinite(idle), idle, 0.0)
        onward = graph.tree(self._kind).costs[graph.heads] / max(one.group.speed for one in demands)
        self._reached = (self.links["idle"] - np.minimum(onward, NEVER)).clip(0)
        for party in self.parties():
            self.links["load"][list(party.links)] += party.people

    def parties(self) -> list[Party]:
        signs = self.vertices["sign"].tolist()
        return [Party(one, one.people, follow_signs(signs, self._heads, one.source)) for one in self._demands]

    def posts(self) -> list[tuple[int, float]]:
        """List the links that carry people against a sign, with their loads. The furthest upstream come first."""
        links = self.links
        used = np.flatnonzero(links["load"] > 0)
        against = used[self.vertices["sign"][links["tail"][used]] != used].tolist()
        if not against:
            return []
        onward: dict[int, list[int]] = defaultdict(list)
        for tail, head in links[["tail", "head"]][used].tolist():
            onward[tail].append(head)
        try:
            from_the_end = {vertex: rank for rank, vertex in enumerate(TopologicalSorter(onward).static_order())}
        except CycleError:
            return []
        against.sort(key=lambda link: -from_the_end[links["tail"][link]])
        return [(link, float(links["load"][link])) for link in against]

    def limit_detours(self, longest: float) -> None:
        """Nor may a detour make someone the last out, by their walk alone."""
        time = self._time()
        lengths = self.links["length"].tolist()
        for demand, _, links in self.parties():
            shortest = sum(lengths[link] for link in links)
            in_time = (time - demand.group.ready) * demand.group.speed * CROWDED_PACE
            allowed = shortest + (longest if self._graph.network.closes_later else min(longest, in_time - shortest))
            vertex = self.vertices[demand.source]
            vertex["longest_walk"] = min(vertex["longest_walk"], max(allowed, shortest) + 1e-6)

    def level(self) -> None:
        tries = np.flatnonzero(self.usable)
        for sharpness in SHARPNESSES:
            for _ in range(MOST_SWEEPS):
                self._point_unused_signs(sharpness)
                if not self._turn(tries, LEAST_GAIN / sharpness * SHARPNESSES[0], sharpness):
                    break

    def anneal(self, seed: int, most_posts: int) -> None:
        rng = np.random.default_rng(abs(seed))
        choices = np.flatnonzero(self.usable)
        choices = choices[np.bincount(self._graph.tails[choices])[self._graph.tails[choices]] > 1]
        count = min(MOST_TRIES, TRIES_PER_LINK * len(choices)) // STAGES
        for stage in range(STAGES if count else 0):
            tries = rng.choice(choices, count)
            shares = np.ones(count)
            if most_posts > 0:
                # Posts are few and their head counts need fine tuning, so the busy places are tried more often.
                through = np.bincount(self._graph.tails, self.links["load"])[self._graph.tails[choices]] ** 2 + 1
                is_partial = rng.random(count) < PARTIAL_TRIES
                tries[is_partial] = rng.choice(choices, is_partial.sum(), p=through / through.sum())
                sizes = rng.choice([1, 1, -1, -1, -9], count) * rng.random(count) ** 3
                shares[is_partial] = sizes[is_partial].clip(-1, 0.99)
            heat = HEAT * 0.7**stage if stage < STAGES - 2 else -1e-9
            sharpness = SHARPNESSES[0] * (SHARPNESSES[-1] / SHARPNESSES[0]) ** (stage / (STAGES - 1))
            self._turn(tries, -heat * rng.exponential(size=count), sharpness, shares, most_posts)
        # Annealing leaves walks that wander. Take them back wherever that costs no time.
        for _ in range(MOST_SWEEPS):
            if not self._turn(choices, 1e-9, SHARPNESSES[-1], most_posts=most_posts):
                break

    def _turn(
        self,
        links: Indices,
        least_gains: Floats | float,
        sharpness: float,
        shares: Floats | float = 1.0,
        most_posts: int = 0,
    ) -> int:
        from evacdesk.planning.workable.sign_turning import turn_signs  # which loads Numba

        tries = np.empty(len(links), TRY)
        tries["link"] = links
        tries["least_gain"] = least_gains
        tries["share"] = shares
        time = self._time()
        scale = CLOSING_SLACK * time / self._graph.closings.clip(1.0)
        self.links["closing_idle"] = scale * self._reached
        self.links["closing_gap"] = scale * self.links["gap"]
        self.links["cost"] = WALKING * self._costs / self._speed / sum(one.people for one in self._demands) / time
        stack = np.empty(2 * self._graph.size, np.int64)
        return turn_signs(self.links, self.vertices, self._entering, stack, tries, max(0, most_posts), time, sharpness)

    def _clear_times(self) -> Floats:
        return np.asarray(self.links["idle"] + (self.links["others"] + self.links["load"]) * self.links["gap"])

    def _time(self) -> float:
        return float(self._clear_times()[self.links["load"] > 0].max(initial=1.0))

    def _point_unused_signs(self, sharpness: float) -> None:
        """Point the signs that nobody passes away from the crowds, so that one turn can open a whole new route."""
        graph = self._graph
        time = self._time()
        is_used = self.links["load"] > 0
        is_late = is_used & (CLOSING_SLACK * (self._reached + self.links["load"] * self.links["gap"]) > graph.closings)
        pressure = np.maximum(np.exp(sharpness * np.minimum(self._clear_times() / time - 1, 0)) * is_used, is_late)
        is_free = self.usable & ~np.isin(graph.tails, graph.tails[is_used])
        costs = np.where(is_used | is_free, self._costs + pressure * time * self._speed, np.inf)
        self.vertices["sign"] = graph.tree(self._kind, costs).onward

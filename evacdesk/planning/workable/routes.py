"""Choose the workable plan's routes: the simplest signs and the fewest posts that nothing else clearly beats."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from evacdesk.model.deadlines import Deadlines
from evacdesk.model.workable import WorkableSettings
from evacdesk.planning.flow_graph import FlowGraph
from evacdesk.planning.workable.posts import with_posts_manned
from evacdesk.planning.workable.rehearsal import Rehearsal, Score
from evacdesk.planning.workable.route_rules import route_rules
from evacdesk.planning.workable.signals import zone_of
from evacdesk.planning.workable.signs import (
    Party,
    Signage,
    SignStyle,
    follow_signs,
    link_lengths,
    point_signs,
    point_signs_in_turn,
)
from evacdesk.simulation.releases import Release
from evacdesk.support import wording

WORTH_TURNING_SIGNS = 0.04  # of the time, which other signs must save over simpler ones
WORTH_UNNATURAL = 0.12  # and routes that pass an exit or change stairs
LEAST_SAVING = 5.0  # seconds
ANNEALINGS = 3
MOST_BATCHES = 10
RESCUE_LEGS = 6_000_000  # that are played in turning single signs, while a closure still catches people
MOST_RESCUE_TRIES = 300


@dataclass(frozen=True)
class Routing:
    signage: Signage
    releases: tuple[Release, ...]
    score: Score
    """With everyone released at once."""

    def beats(self, other: "Routing", by: float) -> bool:
        if self.score.harm != other.score.harm:
            return self.score.harm < other.score.harm
        gain = other.score.time - self.score.time + other.score.tightness - self.score.tightness
        return gain > max(LEAST_SAVING, by * other.score.time)


class RouteChooser:
    def __init__(self, graph: FlowGraph, settings: WorkableSettings, deadlines: Deadlines, seed: int) -> None:
        # The signs keep clear of places that have an ASET as they do of those that close.
        self._graph = graph = graph.closing_by(deadlines)
        self._closes = bool(np.isfinite(graph.closings).any())
        self._settings = settings
        self._deadlines = deadlines
        self._seed = seed
        self._rules = route_rules(graph)
        self._legs = 1
        self.nearest = self._signed(SignStyle(levels_load=False), settings.longest_detour)

    def choose(self) -> Routing:
        detour = self._settings.longest_detour
        best = self._searched(True, detour, ANNEALINGS)
        if best.score.trapped >= 1 or best.score.overdue >= 1:  # a longer walk is better than none
            detour = math.inf
        if self._rules.unnatural.any() or detour == math.inf:
            other = self._searched(False, detour, 1)
            best = other if other.beats(best, WORTH_UNNATURAL) else best
        return best

    def levelled_by_zone(self, chosen: Routing, order: Sequence[str]) -> Routing | None:
        """Offer routes that share the stairs evenly within each few zones, if those are about as good at once."""
        graph = self._graph
        if chosen.signage.posts or self._closes or len(order) < 3:
            return None
        batch_of = {zone: number * MOST_BATCHES // len(order) for number, zone in enumerate(order)}
        batches = defaultdict(list)
        for demand in graph.by_kind()[next(iter(chosen.signage.signs))]:
            batches[batch_of[zone_of(graph.network, demand.group)]].append(demand)
        signage = point_signs_in_turn(graph, self._rules, chosen.signage, [batches[key] for key in sorted(batches)])
        lengths = link_lengths(graph)
        if any(lengths[list(links)].sum() > signage.longest_walks[demand] for demand, _, links in signage.parties):
            return None
        other = self._judged(signage)
        return None if chosen.beats(other, WORTH_TURNING_SIGNS) else other

    def notes(self, chosen: Routing) -> Iterator[str]:
        """Say what the detours buy, and where a route is not the natural one."""
        lengths = link_lengths(self._graph)
        shortest = {party.demand: party.links for party in self.nearest.signage.parties}
        further = [
            (float(lengths[list(party.links)].sum() - lengths[list(shortest[party.demand])].sum()), party)
            for party in chosen.signage.parties
        ]
        if further := [(metres, party) for metres, party in further if metres > 1]:
            saved = math.floor(self.nearest.score.time - chosen.score.time)
            is_safer = chosen.score.harm < self.nearest.score.harm or saved < 1
            gain = (
                "keeps more people ahead of the hazard or within the ASET" if is_safer else f"saves about {saved:,} s"
            )
            people = sum(party.people for _, party in further)
            yield (
                f"{wording.people(people)} {wording.agreeing(people, 'walk')} further than to the nearest exit, by at "
                f"most {math.ceil(max(metres for metres, _ in further)):,} m. That {gain}."
            )
        natural = {link for links in shortest.values() for link in links}
        odd = [
            party.demand.group.label
            for party in chosen.signage.parties
            if any(self._rules.unnatural[link] and link not in natural for link in party.links)
        ]
        if odd:
            yield (
                "These pass an open exit or change stairs, since no natural route is nearly as good, and will need a "
                f"marshal to make them: {wording.some(list(dict.fromkeys(odd)))}."
            )

    def _searched(self, is_natural: bool, detour: float, annealings: int) -> Routing:
        closes = self._closes
        styles = [SignStyle(is_natural=is_natural, keeps_clear=clear) for clear in dict.fromkeys([closes, False])]
        best = self.nearest
        for style in (*([SignStyle(levels_load=False, keeps_clear=True)] if closes else []), *styles):
            other = self._signed(style, detour)
            best = other if other.beats(best, WORTH_TURNING_SIGNS) else best
        for posts in dict.fromkeys([0, self._settings.most_posts]):
            annealed = [
                self._signed(replace(style, annealing_seed=self._seed + number, most_posts=posts), detour)
                for style in styles
                for number in range(annealings if posts or not self._settings.most_posts else 1)
            ]
            other = min(annealed, key=lambda one: (one.score.harm, one.score.time + one.score.tightness))
            best = other if other.beats(best, WORTH_TURNING_SIGNS) else best
            best = best if posts else self._rescued(best)
        return best

    def _rescued(self, best: Routing) -> Routing:
        """While a closure or an ASET catches anyone, try turning each sign, and judge it in the simulator."""
        tries = min(MOST_RESCUE_TRIES, RESCUE_LEGS // (3 * self._legs))
        while tries > 0 and (best.score.trapped >= 1 or best.score.turned_back or best.score.overdue >= 1):
            for signage in islice(self._single_turns(best.signage), tries):
                tries -= 1
                if (other := self._judged(signage)).score.harm < best.score.harm:
                    best = other
                    break
            else:
                break
        return best

    def _single_turns(self, signage: Signage) -> Iterator[Signage]:
        graph = self._graph
        heads: list[int] = graph.heads.tolist()
        tails: list[int] = graph.tails.tolist()
        for kind, signs in signage.signs.items():
            routes = [party.links for party in signage.parties if party.demand.kind is kind]
            threatened = [links for links in routes if graph.closings[list(links)].min() < math.inf]
            vertices = {tails[link] for links in threatened for link in links}
            for link in signage.usable[kind].nonzero()[0].tolist():
                vertex = tails[link]
                if vertex in vertices and signs[vertex] not in (link, *follow_signs(signs, heads, heads[link])):
                    turned = [*signs[:vertex], link, *signs[vertex + 1 :]]
                    parties = [
                        Party(
                            demand, people, follow_signs(turned, heads, demand.source) if demand.kind is kind else links
                        )
                        for demand, people, links in signage.parties
                    ]
                    yield replace(signage, parties=parties, signs=signage.signs | {kind: turned})

    def _signed(self, style: SignStyle, detour: float) -> Routing:
        return self._judged(with_posts_manned(self._graph, point_signs(self._graph, self._rules, detour, style)))

    def _judged(self, signage: Signage) -> Routing:
        releases = tuple(
            Release(demand.group, people, self._graph.nodes_along(links), demand.group.ready)
            for demand, people, links in signage.parties
        )
        rehearsal = Rehearsal(self._graph.network, releases, self._deadlines, seed=self._seed)
        self._legs = max(1, rehearsal.legs)
        return Routing(signage, releases, rehearsal.score())

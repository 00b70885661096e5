"""Plan at fixed speeds where smoke changes with time, by slowing each place for the smoke in it while it is used."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import TypeVar

from evacdesk.model.aided_plan import AidedPlan, Walk
from evacdesk.model.network import Network
from evacdesk.model.plan import Plan

Made = TypeVar("Made")
Use = tuple[str, float, float, float]
"""An arc or a node, when the first and the last of a party enter it, and their seconds on it in clear air."""

FORESIGHT = (1.0, 1.05, 1.25, 2.0)  # each round allows for the smoke at these multiples of the last plan's times
ROUNDING = 1e-6


def allowing_for_smoke(network: Network, make: Callable[[Network], Made], plan_of: Callable[[Made], Plan]) -> Made:
    """Plan again on an ever slower network, until no place is planned as quicker than its smoke lets it be."""
    paces: dict[str, tuple[float, float]] = {}
    for foresight in (*FORESIGHT, math.inf):
        slowed = network.allowing_for_smoke(paces)
        made = make(slowed)
        uses = list(_uses(network, slowed, plan := plan_of(made))) if network.smoke else []
        if all(_is_allowed_for(paces.get(name), pace) for name, pace in _paces(network, uses, 1.0).items()):
            return made
        # A place that is not used must not lure the next plan by seeming clear.
        end = min(foresight * plan.total_time, 1e12)
        wanted = {name: (smoke.worst(0, end),) * 2 for name, smoke in network.smoke.items()}
        for name, (speed, flow) in (
            wanted | (_paces(network, uses, foresight) if foresight < math.inf else {})
        ).items():
            before = paces.get(name, (1.0, 1.0))
            paces |= {name: (min(speed, before[0]), min(flow, before[1]))} if flow < 1 else {}
    return make(network.allowing_for_smoke(paces))


def with_unused_places_slowed(network: Network, plan: Plan) -> Network:
    """Give each place that a plan does not use its worst smoke, since nothing says when a new plan will use it."""
    if not network.smoke:
        return network
    clear = network.without_allowance
    used = {name for name, *_ in _uses(clear, network, plan)}
    worst = {name: (min(smoke.paces), min(smoke.paces)) for name, smoke in network.smoke.items() if name not in used}
    return clear.allowing_for_smoke((network.smoke_allowance.paces if network.smoke_allowance else {}) | worst)


def _is_allowed_for(planned: tuple[float, float] | None, pace: tuple[float, float]) -> bool:
    return all(a <= b + ROUNDING for a, b in zip(planned or (1.0, 1.0), pace, strict=True))


def _paces(network: Network, uses: list[Use], foresight: float) -> dict[str, tuple[float, float]]:
    found: dict[str, tuple[float, float]] = {}
    for name, first, last, seconds in uses:
        smoke = network.smoke[name]
        last *= foresight
        starts = (first, last, *(time for time in smoke.times if first < time < last))
        speed = seconds / max(smoke.walk(start, seconds) for start in starts) if seconds > ROUNDING else 1.0
        before = found.get(name, (1.0, 1.0))
        found[name] = (min(before[0], speed), min(before[1], smoke.worst(first, last + seconds / speed)))
    return found


def _uses(network: Network, slowed: Network, plan: Plan) -> Iterator[Use]:
    walks = [Walk(move.route, tuple(move.timing(slowed).departures), move.span) for move in plan.moves]
    aided = plan.aided or AidedPlan(())
    walks += [walk for trip in (*aided.assisted, *aided.onward) for walk in (trip.walk, *trip.approaches)]
    walks += [walk for _, one in aided.boardings() for walk in (one.to_landing, one.onward)]
    for walk in walks:
        for way, (enters, leaves) in zip(pairwise(walk.route), pairwise(walk.times), strict=True):
            way = way if way in network.passages else way[::-1]  # staff walk in by an exit
            if (arc := network.passages.get(way)) and arc.id in network.smoke:
                pace = slowed.passages[way].speed_factor / arc.speed_factor
                yield arc.id, enters, enters + walk.span, (leaves - enters) * pace
            if way[1] in network.smoke:
                yield way[1], leaves, leaves + walk.span, 0.0

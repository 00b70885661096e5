"""Work out RSET by simulation, and compare it with each area's ASET. Both count from ignition."""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from evacdesk.assessment.aset_areas import AsetArea, areas_with_aset
from evacdesk.assessment.dose import DoseMeter
from evacdesk.model.aided_plan import AidedPlan, LiftTrip
from evacdesk.model.network import Network, Way
from evacdesk.model.network_arrays import Floats
from evacdesk.model.smoke import CLEAR
from evacdesk.model.timing import Timing
from evacdesk.network.scenario.case import Case
from evacdesk.results.dose import Doses
from evacdesk.results.rset import Margin, RsetAssessment
from evacdesk.simulation.random_runs import random_runs
from evacdesk.simulation.releases import ROUTE_CHOICES, Release, ReleaseSchedule, delayed, partly_ignored, unmanaged
from evacdesk.simulation.run import SimulationRun

RANDOM_LEGS = 2_000_000  # in all the random runs of one case
FEWEST_RUNS = 5
MOST_RUNS = 40


def assess_cases(assessed_case: Case, schedule: ReleaseSchedule, seed: int) -> RsetAssessment:
    """Assess the plan when all follow it, when some ignore it, and when all do, by the slower choice of route."""
    network = assessed_case.network
    scenario = assessed_case.scenario
    areas = areas_with_aset(assessed_case)

    def case(given: ReleaseSchedule, ignoring: float) -> RsetAssessment:
        found = assess(network, given, scenario.timing, areas, seed, scenario.safety_factor)
        return replace(found, ignoring=ignoring, dose=doses_of(assessed_case, given, seed, areas))

    own_ways = [unmanaged(network, choice) for choice in ROUTE_CHOICES]
    assessed = [(case(own, 1.0), own) for own in own_ways]
    worst, own = max(assessed, key=lambda pair: (pair[0].fails, pair[0].trapped, pair[0].rset))
    partial = case(partly_ignored(own, schedule, scenario.non_compliance, seed), scenario.non_compliance)
    return replace(case(schedule, 0.0), partial=partial, unmanaged=worst)


def doses_of(case: Case, schedule: ReleaseSchedule, seed: int, areas: list[AsetArea] | None = None) -> Doses | None:
    """Any group may be the slowest to start, so there is a second run in which all are."""
    if case.fire is None:
        return None
    timing = case.scenario.timing
    delays = _delays(schedule, timing, seed)
    longest = max(delays.values(), default=timing.pre_movement.high)
    trials = [delays, *([dict.fromkeys(delays, longest)] if len(set(delays.values())) > 1 else [])]
    runs = [SimulationRun(case.network, delayed(schedule, one)) for one in trials]
    meter = DoseMeter(case.network, case.fire, areas or areas_with_aset(case), timing.before_alarm)
    return meter.measure(schedule, runs, longest)


def _delays(schedule: ReleaseSchedule, timing: Timing, seed: int) -> dict[str, float]:
    names = sorted({release.group.id for release in schedule.releases})
    random.Random(seed).shuffle(names)
    return dict(zip(names, timing.pre_movement.ladder(len(names)), strict=True))


def assess(
    network: Network, schedule: ReleaseSchedule, timing: Timing, areas: list[AsetArea], seed: int, factor: float = 1.0
) -> RsetAssessment:
    """Groups get evenly spaced percentiles of the pre-movement time, in an order that the seed gives.

    Any group may be the slowest to start, so no time is less than any would then take alone.
    """
    delays = _delays(schedule, timing, seed)
    run = SimulationRun(network, delayed(schedule, delays))
    longest = max(delays.values(), default=0.0)
    outcome = run.outcome()
    before = timing.before_alarm
    clear = {way: one.time for way, one in outcome.ways.items()}
    parts = [(0.0, 0.0, 0.0)]
    safe = run.played.safe
    if len(safe):
        last = safe[safe["end"].argmax()]
        group = schedule.releases[last["release"]].group
        ready = group.ready + delays[group.id]
        parts.append((ready, max(0.0, float(last["start"]) - ready), float(last["end"] - last["start"])))
    left: dict[str, float] = {}
    for time, number in sorted(safe[["set_off", "release"]].tolist()):
        left[schedule.releases[number].route[0]] = time
    for release in schedule.releases if longest else ():
        node = release.route[0]
        start = max(release.signal, release.group.ready) + longest
        times = _alone(network, release, start)
        left[node] = max(left.get(node, 0.0), start + (release.people - 1) * release.gap)
        clear |= {way: max(clear.get(way, 0.0), start + time) for way, time in times.items()}
        parts.append((release.group.ready + longest, start - longest - release.group.ready, max(times.values())))
    aided = schedule.aided or AidedPlan(())
    # Staff start at the alarm, but a car cannot leave before its riders do.
    aided_times = list(aided.last_times(timing.pre_movement.high))
    for place, time in aided_times:
        if isinstance(place, str):
            left[place] = max(left.get(place, 0.0), time)
        else:
            clear[place] = max(clear.get(place, 0.0), time)
    for trip in aided.assisted:
        parts.append((trip.depart - trip.reached, trip.reached, trip.safe - trip.depart))
    for stop, one in aided.boardings():
        parts.append((timing.pre_movement.high, stop.depart, one.onward.end - stop.depart))
    inside = run.trapped_at.copy()
    for name, people in aided.staying:
        inside[network.group_by_id[name].node] += people
    for entry in schedule.stranded:
        inside[network.group_by_id[entry.group].node] += entry.people
    inside.update({node.id: outcome.ends[node.id].people for node in network.refuges if node.id in outcome.ends})
    occupied = left.keys() | (+inside).keys()
    unused = {id(a) for a in areas if a.tenable_until is not None and not (a.ways & clear.keys() or a.nodes & occupied)}
    uncovered = tuple(area.name for area in areas if not (area.is_covered or id(area) in unused))
    areas = [area for area in areas if id(area) not in unused and (area.is_covered or area.is_reached)]
    totals, area_times = _random_runs(network, schedule, run, timing, areas, seed)
    totals = np.maximum(totals, max(aided.staff_time, aided.lift_time and aided.lift_time + timing.pre_movement.high))
    margins = []
    for area, times_clear in zip(areas, area_times, strict=True):
        lasts = [*(clear[way] for way in area.ways & clear.keys()), *(left[node] for node in area.nodes & left.keys())]
        rset = before + max(lasts) if lasts else 0.0
        left_behind = sum(inside[node] for node in area.nodes)
        aided_here = [time for place, time in aided_times if place in area.ways or place in area.nodes]
        slow = before + max([_percentile_95(times_clear), *aided_here]) if lasts else 0.0
        margin = Margin(area.name, area.subject, area.aset, rset, left_behind, 0, factor, slow, area.criterion)
        known = area.tenable_until if area.is_covered else 0.0
        margins.append(replace(margin, tenable_until=known, is_reached=area.is_reached))
    exceeded = {number: area for number, area in enumerate(areas) if area.is_reached and margins[number].margin < 0}
    for number, late in _late_people(network, schedule, run, exceeded, before, longest).items():
        margins[number] = replace(margins[number], late=late)
    for number, area in exceeded.items():
        late = _late_with_aid(aided, area, before, timing.pre_movement.high)
        margins[number] = replace(margins[number], late=margins[number].late + late)
    margins.sort(key=lambda one: (not one.fails, one.is_checked, not one.is_reached, one.margin))
    return RsetAssessment(
        timing.detection,
        timing.alarm,
        *max(parts, key=sum),
        margins=tuple(margins),
        trapped=run.trapped_at.total(),
        median=before + float(np.median(totals)),
        percentile_95=before + _percentile_95(totals),
        runs=len(totals),
        uncovered=uncovered,
        unhelped=sum(
            e.people for e in schedule.stranded if e.group in aided.groups or network.group_by_id[e.group].assistance
        ),
    )


def _late_with_aid(aided: AidedPlan, area: AsetArea, before_alarm: float, lift_delay: float) -> int:
    def is_late(part: AidedPlan) -> bool:
        times = (time for place, time in part.last_times(lift_delay) if place in area.ways or place in area.nodes)
        return any(before_alarm + time > area.aset for time in times)

    late = sum(is_late(AidedPlan((), (trip,))) for trip in aided.assisted)
    for stop, one in aided.boardings():
        late += one.people * is_late(AidedPlan((), (), (LiftTrip("", 1, (replace(stop, boardings=(one,)),)),)))
    return late


def _random_runs(
    network: Network, schedule: ReleaseSchedule, run: SimulationRun, timing: Timing, areas: list[AsetArea], seed: int
) -> tuple[Floats, Floats]:
    """Return each random run's time, and by area when each run clears it."""
    ways = [[network.arrays.way_number[way] for way in area.ways if way in network.passages] for area in areas]
    count = int(np.clip(RANDOM_LEGS // max(1, run.played.leg_count), FEWEST_RUNS, MOST_RUNS))
    rows = [
        [played.total_time, *(played.ways["last_out"][own].max(initial=0.0) for own in ways)]
        for played in random_runs(network, schedule, run, timing.pre_movement, seed, count)
    ]
    columns = np.array(rows).T
    return columns[0], columns[1:]


def _percentile_95(values: Floats) -> float:
    return float(np.percentile(values, 95, method="higher"))


def _late_people(
    network: Network,
    schedule: ReleaseSchedule,
    run: SimulationRun,
    areas: dict[int, AsetArea],
    before_alarm: float,
    longest_delay: float,
) -> Counter[int]:
    """Count those who leave each area after its ASET: in the run, or of any one group that is the slowest to start."""
    areas_at: dict[Way | str, list[int]] = defaultdict(list)
    for number, area in areas.items():
        places: set[Way | str] = {*area.ways, *area.nodes}
        for place in places:
            areas_at[place].append(number)

    def overstays(departures: Iterable[tuple[Way | str, float]]) -> dict[int, float]:
        return {
            number: excess
            for place, time in departures
            for number in areas_at.get(place, ())
            if (excess := before_alarm + time - areas[number].aset) > 0
        }

    late = Counter(
        number
        for one in (run.itineraries() if areas else ())
        if one.is_safe
        for number in overstays(zip((one.route[0], *pairwise(one.route)), one.times, strict=True))
    )
    for release in schedule.releases if areas and longest_delay else ():
        start = max(release.signal, release.group.ready) + longest_delay
        departures: list[tuple[Way | str, float]] = [(release.route[0], start + (release.people - 1) * release.gap)]
        departures += [(way, start + time) for way, time in _alone(network, release, start).items()]
        for number, excess in overstays(departures).items():
            people = math.ceil(excess / release.gap) if release.gap else release.people
            late[number] = max(late[number], min(people, release.people))
    return late


def _alone(network: Network, release: Release, start: float) -> dict[Way, float]:
    """The seconds from its start until its last person is past each way, with nobody else about."""
    walked = 0.0
    gap = release.gap
    times = {}
    for way in pairwise(release.route):
        arc = network.passages[way]
        smoke = network.smoke.get(arc.id, CLEAR)
        last_enters = start + walked + (release.people - 1) * gap
        walked += smoke.walk(last_enters, arc.travel_time(release.group.speed))
        capacity = min(arc.capacity, network.node_by_id[way[1]].capacity or arc.capacity)
        gap = max(gap, 1 / capacity / smoke.at(last_enters))
        times[way] = walked + (release.people - 1) * gap
    return times

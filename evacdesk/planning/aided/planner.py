"""Part a network's people into those who walk, ride and are fetched, and add the last two to the walkers' plan."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar
from weakref import WeakKeyDictionary

from evacdesk.model.aided_plan import AidedPlan, LiftTrip
from evacdesk.model.deadlines import Deadlines
from evacdesk.model.network import Network, open_until
from evacdesk.model.network_arrays import NetworkArrays
from evacdesk.model.plan import Plan, Stranded
from evacdesk.model.workable import WorkablePlan
from evacdesk.planning.aided.bookings import Bookings
from evacdesk.planning.aided.lift_plan import schedule_lifts
from evacdesk.planning.aided.sharing import bound_with_lifts, choose_riders
from evacdesk.planning.aided.staff_plan import Person, StaffPlanner
from evacdesk.planning.aided.validator import aided_faults
from evacdesk.planning.validator import refuse_faulty
from evacdesk.results.timeline import Timeline, timeline_of
from evacdesk.routing.aided_routes import AidedRoutes
from evacdesk.routing.lift_access import Access
from evacdesk.support.errors import InputError

TOO_LATE = "their way closes before a lift can take them out"
AnyPlan = TypeVar("AnyPlan", Plan, WorkablePlan)
# The choice is slow, and the timetable and the workable plan of one network make the same one.
_RIDERS: WeakKeyDictionary[NetworkArrays, dict[str, Access]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Aid:
    network: Network
    seed: int = 0
    earlier: tuple[AidedPlan, float] | None = None
    """The plan that is being carried out, and the time of an incident that changes it."""
    deadlines: Deadlines | None = None

    @cached_property
    def _routes(self) -> AidedRoutes:
        return AidedRoutes(self.network)

    @cached_property
    def _riders(self) -> dict[str, Access]:
        if self.earlier or not self.network.lifts:
            return {}
        if (key := self.network.arrays) not in _RIDERS:
            _RIDERS[key] = choose_riders(self._routes)
        return _RIDERS[key]

    @cached_property
    def _groups(self) -> tuple[str, ...]:
        if self.earlier:
            return self.earlier[0].groups
        return tuple(group.id for group in self.network.groups if group.assistance or group.id in self._riders)

    @cached_property
    def walkers(self) -> Network:
        """The network for the other planners."""
        return self.network.without_aid(set(self._groups))

    def added_to(self, plan: AnyPlan) -> tuple[AnyPlan, float]:
        """Return the whole plan, and a lower bound on the staff's time. The walkers keep their times."""
        timeline = timeline_of(self.network, Plan(plan.moves, (), plan.total_time))
        added, bound = self._fitted_round(timeline)
        if self.deadlines and self.deadlines.ways:
            # The staff keep to the ASETs as to closures, unless that would leave anyone more behind.
            hurried = Aid(self.deadlines.as_closures(self.network), self.seed)
            if hurried._groups == self._groups:
                other = hurried._fitted_round(timeline)[0]
                added = other if other.stranded == added.stranded else added
        total = max(plan.total_time, added.total_time)
        return replace(plan, stranded=plan.stranded + added.stranded, total_time=total, aided=added.aided), bound

    def _fitted_round(self, timeline: Timeline) -> tuple[Plan, float]:
        network = self.network
        bookings = Bookings(self._routes, timeline)
        sheltered = Counter[str]()
        for move in timeline.moves:
            sheltered[move.exit] += move.people
        staff = StaffPlanner(self._routes, bookings, sheltered, self.seed)
        assisted = staff.resume(self.earlier[0].assisted, self.earlier[1]) if self.earlier else []
        assisted += staff.first_stage()
        lift_trips, late = self._kept_rides() if self.earlier else schedule_lifts(self._routes, self._riders, bookings)
        staying = tuple((group.id, group.size) for group in staff.staying)
        aided = AidedPlan(self._groups, tuple(assisted), tuple(lift_trips), staying)
        if network.staging.onward:
            onward = staff.second_stage(list(self._still_inside(timeline, aided)))
            aided = replace(aided, onward=tuple(onward), has_second_stage=True)
        stranded = [*staff.stranded, *(Stranded(name, people, TOO_LATE) for name, people in late.items())]
        refuse_faulty("the planner of staff and lifts", aided_faults(network, aided, stranded))
        return Plan((), tuple(stranded), aided.total_time, aided=aided), staff.lower_bound

    def _kept_rides(self) -> tuple[list[LiftTrip], Counter[str]]:
        assert self.earlier
        plan, at = self.earlier
        nodes, groups = self.network.node_by_id, self.network.group_by_id
        is_cut = any(
            not (self._routes.is_open(one.to_landing) and self._routes.is_open(one.onward))
            or open_until(nodes[stop.node]) < stop.depart
            for stop, one in plan.boardings()
        )
        if is_cut or any(walk.times[0] < at for trip in plan.onward for walk in trip.approaches):
            what = "cuts off a lift that people still need" if is_cut else "comes during the staff's second stage"
            raise InputError(f"the incident {what}, which cannot be replanned. Add it as a hazard, and plan again")
        riders = Counter({name: groups[name].size for name in plan.groups if not groups[name].assistance})
        return list(plan.lift_trips), riders - plan.people()

    def _still_inside(self, walkers: Timeline, aided: AidedPlan) -> Iterator[Person]:
        groups, nodes = self.network.group_by_id, self.network.node_by_id
        for name, people in aided.staying:
            yield from [(groups[name], groups[name].node, groups[name].ready)] * people
        for trip in aided.assisted:
            if nodes[end := trip.walk.route[-1]].kind == "refuge":
                yield groups[trip.group], end, trip.safe
        for move, first_out in zip(walkers.moves, walkers.first_out.tolist(), strict=True):
            if nodes[move.exit].kind == "refuge":
                yield from [(groups[move.group], move.exit, first_out + move.span)] * move.people

    def lower_bound(self, of_walkers: float, of_staff: float, plan: Plan) -> float:
        """`of_walkers` holds only for these riders, so where people could choose, a wider bound takes its place."""
        if any(lift.riders == "all" for lift in self.network.lifts):
            of_walkers = 0.0 if plan.stranded else bound_with_lifts(self._routes, self._riders)
        elif self.network.lifts and any(group.step_free for group in self.walkers.groups):
            of_walkers = 0.0
        return min(max(of_walkers, of_staff), plan.total_time)

"""A checked plan together with the network that it was made for."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

from evacdesk.model.network import Network
from evacdesk.model.plan import EXTRA_FLOW, Bottleneck, Plan, PlanOptions
from evacdesk.model.stepping import Stepping
from evacdesk.model.workable import WorkablePlan
from evacdesk.results.aided import aided_dict
from evacdesk.results.metrics import Metrics, measure
from evacdesk.results.rset import RsetAssessment
from evacdesk.results.simulation import SimulationComparison
from evacdesk.results.timeline import Timeline, timeline_of
from evacdesk.support.lazy import Lazy


@dataclass(frozen=True)
class Result(Lazy):
    planner: str
    network: Network
    plan: Plan
    lower_bound: float
    """No staged plan beats it."""
    planning_seconds: float
    options: PlanOptions
    bottlenecks: tuple[Bottleneck, ...] = ()
    phased: WorkablePlan | None = None
    """The workable plan, unless a timetable alone was asked for."""
    slowest_group: str | None = None
    """The group that sets the lower bound by itself, if one does."""
    trial: SimulationComparison | None = None
    """None until it is simulated."""
    safety: RsetAssessment | None = None
    """If the scenario has an ASET, or times before anyone moves."""
    left_out: int = 0
    """People whom the input names, and who are not in the network at all."""
    is_finished: bool = True
    """False for the best plan so far, while the search goes on or after it was stopped."""
    played: Timeline | None = None
    """A simulation's timeline, where that is to be shown in place of the plan's."""
    is_workable: bool = False
    """Whether `plan` and `trial.managed` are the workable plan's. Otherwise they are the timetable's."""
    timetable: "Result | None" = None
    """The workable plan's yardstick."""

    def leading(self) -> "Result":
        """Return the result that is to be shown: the workable plan's if there is one, and else this."""
        if self.is_workable or (workable := self.phased) is None:
            return self
        return replace(
            self,
            network=self.network.without_allowance,
            plan=Plan(workable.moves, workable.stranded, workable.total_time, workable.notes, aided=workable.aided),
            trial=self.trial and replace(self.trial, managed=self.trial.phased or self.trial.managed),
            is_workable=True,
            timetable=self,
        )

    def yardstick(self) -> "Result":
        """Return the timetable's result, with the workable plan beside it."""
        if self.timetable is None:
            return self
        return replace(self.timetable, left_out=self.left_out, is_finished=self.is_finished, safety=self.safety)

    @cached_property
    def timeline(self) -> Timeline:
        return self.played or timeline_of(self.network, self.plan)

    @cached_property
    def metrics(self) -> Metrics:
        return measure(self.network, self.timeline)

    @property
    def gap(self) -> float:
        """The most by which the time can be above the best possible, as a share of that."""
        gap = self.total_time / self.lower_bound - 1 if self.lower_bound else 0.0
        return max(0.0, gap) if self.is_workable else gap

    @property
    def total_time(self) -> float:
        """Seconds from the alarm until the last person who has a way out is out, or in a refuge."""
        return (self.played or self.plan).total_time

    @property
    def cut_off(self) -> int:
        """Those whom the plan has out, and the simulation does not."""
        return max(0, self.trial.managed.stranded_people - self.plan.stranded_people) if self.trial else 0

    @property
    def lacks_time(self) -> bool:
        return self.safety is not None and self.safety.fails

    @property
    def left_behind(self) -> int:
        """As planned, or in any simulation of the plan if that is more."""
        simulated = self.trial.managed.stranded_people if self.trial else 0
        # The workable plan's stranded already include those who are trapped with no pre-movement.
        told = self.phased.provided_for if self.is_workable and self.phased else None
        untold = self.plan.stranded_people if told is None else self.network.people - told
        known = self.plan.stranded_people + self.at_risk
        return max(known, simulated, untold + (self.safety.trapped if self.safety else 0))

    @property
    def at_risk(self) -> int:
        """People who get out if all react at once, but are cut off in more than 1 run in 20."""
        return self.phased.people_at_risk if self.is_workable and self.phased else 0

    @property
    def fails(self) -> bool:
        """Whether anyone is left out or left behind, or has not time enough. A command then ends with status 3."""
        is_broken = self.is_workable and self.phased and self.phased.broken
        return bool(self.left_out or self.left_behind or self.lacks_time or is_broken or self.not_fetched)

    @property
    def outside(self) -> int:
        # Where a lift's discharge is an exit, its riders have no walk to show.
        rides = (one for _, one in self.plan.aided.boardings()) if self.plan.aided else ()
        return sum(zone.people for zone in self.metrics.zones) + sum(r.people for r in rides if not r.onward.route[1:])

    @property
    def in_refuges(self) -> int:
        """With those who stay in another compartment than the fire's."""
        staying = self.plan.aided.staying_people if self.plan.aided else 0
        return staying + sum(zone.people for zone in self.metrics.refuges)

    @property
    def moves_anyone(self) -> bool:
        return bool(self.timeline.moves or self.outside)

    @property
    def not_fetched(self) -> int:
        """Those who are still inside after a second stage that was to bring everyone out."""
        aided = self.plan.aided
        return self.in_refuges - len(aided.onward) if aided and aided.has_second_stage else 0

    def as_dict(self) -> dict[str, Any]:
        """Make the JSON document. At its top is the timetable, and the workable plan is under `phased`."""
        if self.timetable:
            return self.yardstick().as_dict()
        metrics = self.metrics
        return {
            "planner": self.planner,
            "total_time": self.total_time,
            "simulated": self.trial and _trial_dict(self.trial),
            "safety": self.safety and _safety_dict(self.safety),
            "dose": self.safety and _dose_dict(self.safety),
            "flow_margin": self.options.flow_margin,
            "lower_bound": self.lower_bound,
            "gap": self.gap,
            "planning_seconds": self.planning_seconds,
            "people": self.network.people,
            "people_left_out": self.left_out,
            "outside": self.outside,
            "in_refuges": self.in_refuges,
            "ops": metrics.ops,
            "mns": metrics.mns,
            "er": metrics.er,
            "mce": metrics.mce,
            "mean_path_length": metrics.mean_path_length,
            "notes": list(self.plan.notes),
            "zones": [{"exit": z.exit, "groups": z.groups, "people": z.people, "time": z.time} for z in metrics.zones],
            "refuges": [
                {"refuge": z.exit, "groups": z.groups, "people": z.people, "time": z.time} for z in metrics.refuges
            ],
            "moves": [move.as_dict() for move in self.plan.moves],
            **aided_dict(self.plan.aided),
            "stranded": [asdict(entry) | _place_dict(self.network, entry.group) for entry in self.plan.stranded],
            "bottlenecks": [
                {
                    "place": place.place,
                    "kind": place.kind,
                    "arcs": [list(way) for way in place.ways],
                    "capacity": place.capacity,
                    "share": place.share,
                    "extra_capacity": EXTRA_FLOW,
                    "saving": place.saving,
                }
                for place in self.bottlenecks
            ],
            "phased": self.phased and workable_dict(self.phased),
            "stepped": self.plan.stepping and _stepped_dict(self.plan, self.plan.stepping),
        }


def _place_dict(network: Network, name: str) -> dict[str, Any]:
    group = network.group_by_id[name]
    return {"name": group.label, "node": group.node, "floor": network.node_by_id[group.node].floor}


def _trial_dict(trial: SimulationComparison) -> dict[str, Any]:
    runs = {"plan": trial.managed, "unmanaged": trial.unmanaged, "phased": trial.phased}
    runs["unmanaged_quickest"] = trial.avoiding_queues
    return {
        name: run
        and {
            "total_time": run.total_time,
            "queue_person_seconds": run.lost,
            "held_person_seconds": run.held,
            "stranded_people": run.stranded_people,
        }
        for name, run in runs.items()
    }


def _safety_dict(safety: RsetAssessment) -> dict[str, Any]:
    margins = [
        asdict(margin)
        | {
            "margin": margin.margin,
            "safety_factor": margin.factor,
            "passed": not margin.fails if margin.is_checked else None,
        }
        for margin in safety.margins
    ]
    cases = {"unmanaged": safety.unmanaged, "partial": safety.partial}
    found = {"rset": safety.rset, "margins": margins, "verdict": safety.verdict, "safety_factor": safety.factor}
    own = {key: value for key, value in vars(safety).items() if key != "dose"}
    return own | found | {name: case and _safety_dict(case) for name, case in cases.items()}


def _dose_dict(safety: RsetAssessment) -> dict[str, Any] | None:
    unmanaged = safety.unmanaged and safety.unmanaged.dose
    return safety.dose.as_dict() | {"unmanaged": unmanaged and unmanaged.as_dict()} if safety.dose else None


def _stepped_dict(plan: Plan, stepping: Stepping) -> dict[str, Any]:
    return {
        "time_step": stepping.step,
        "weights": list(stepping.weights),
        "horizon": stepping.horizon,
        "objective": plan.summed_time,
        "objective_bound": stepping.objective_bound,
        "objective_gap": plan.objective_gap,
        "isolated": [{"node": node, "people": people} for node, people in stepping.isolated],
    }


def workable_dict(plan: WorkablePlan) -> dict[str, Any]:
    return {
        "estimated_time": plan.total_time,
        "longest_wait": plan.longest_wait,
        "longest_wait_at_once": plan.longest_wait_at_once,
        "longest_queue": plan.longest_queue,
        "longest_queue_at": plan.longest_queue_at,
        "rehearsed_time": plan.rehearsed_time,
        "turned_back": plan.turned_back,
        "stranded": list(map(asdict, plan.stranded)),
        "at_risk": list(map(asdict, plan.at_risk)),
        "saved": plan.saved,
        **aided_dict(plan.aided),
        "posts": list(map(asdict, plan.posts)),
        "trade_offs": list(map(asdict, plan.trade_offs)),
        "approved": plan.approval is not None,
        "approval": plan.approval and {key: getattr(plan.approval, key) for key in ("name", "date", "revision")},
        "broken": list(plan.broken),
        "notes": list(plan.notes),
        "phases": [
            {"release": phase.release, "zones": list(phase.zones), "people": plan.people_in(number)}
            for number, phase in enumerate(plan.phases)
        ],
        "routes": [
            {
                "group": one.group,
                "people": one.people,
                "route": list(one.route),
                "release": plan.phases[one.phase].release,
            }
            for one in plan.instructions
        ],
    }

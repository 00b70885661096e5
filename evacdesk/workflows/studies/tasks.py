"""The runs of a study. Each depends on nothing but its context and itself, so it is the same wherever it is done."""

import math
import pickle
import random
from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from typing import Any

from evacdesk.assessment.deadlines import deadlines_of
from evacdesk.editing import care, settings
from evacdesk.model.network import Network
from evacdesk.model.plan import Plan, PlanOptions
from evacdesk.model.project import Project
from evacdesk.model.study import MonteCarloRun, StudyQuestion, VariantOutcome
from evacdesk.model.timing import Distribution
from evacdesk.network.layout.cache import LayoutCache
from evacdesk.network.scenario.case import Case
from evacdesk.planning.solve import solve
from evacdesk.results.result import Result
from evacdesk.simulation import releases as schedule
from evacdesk.simulation.releases import ReleaseSchedule
from evacdesk.simulation.run import SimulationRun
from evacdesk.support.errors import InputError
from evacdesk.support.progress import Progress
from evacdesk.workflows.planning import prepare
from evacdesk.workflows.simulating import run_of


@dataclass(frozen=True)
class Planning:
    case: Case
    planner: str
    options: PlanOptions
    baseline: Plan | None = None
    """Each case's search starts from it."""


@dataclass(frozen=True)
class Variant:
    closed: tuple[str, ...] = ()
    occupancy: float = 1.0
    capacity: tuple[str, float] | None = None
    lost_lift: str | None = None
    """One of its cars is out of service."""
    staff: int | None = None
    fire_compartment: str | None = None

    def applied_to(self, case: Case) -> Project:
        project = case.project
        name = case.scenario.name
        for place in self.closed:
            project = settings.set_closed(project, project.scenario(name), place, True)
        if self.capacity:
            project = settings.set_capacity(project, project.scenario(name), *self.capacity)
        if self.fire_compartment:
            project = care.set_care(project, project.scenario(name), fire_compartment=self.fire_compartment)
        if self.occupancy != 1:
            project = settings.set_head_counts(
                project, project.scenario(name), _scaled(case.head_counts, self.occupancy)
            )
        return project

    def run(self, context: Planning, layout_cache: LayoutCache) -> VariantOutcome:
        project = self.applied_to(context.case)
        scenario = project.scenario(context.case.scenario.name)
        case = (
            prepare(project, scenario, layout_cache=layout_cache)
            if self.closed
            else Case(project, scenario, context.case.layout)
        )
        network = case.network if self.staff is None else _with_staff(case.network, self.staff)
        if self.lost_lift:
            lifts = (
                replace(x, cars=x.cars - 1) if x.id == self.lost_lift else x
                for x in network.lifts
                if x.id != self.lost_lift or x.cars > 1
            )
            network = replace(network, lifts=tuple(lifts))
        try:
            result = solve(network, context.planner, context.options, None, deadlines_of(case), context.baseline)
            return outcome_of(case, result)
        except InputError as refusal:
            return VariantOutcome(case.network.people, None, None, 0, note=str(refusal))


def _with_staff(network: Network, count: int) -> Network:
    """Those who come soonest are kept, and any more join them."""
    teams = []
    for team in sorted(network.staff, key=lambda team: team.ready):
        teams.append(replace(team, size=min(team.size, count)))
        count -= teams[-1].size
    return replace(network, staff=(replace(teams[0], size=teams[0].size + count), *teams[1:]))


def outcome_of(case: Case, result: Result) -> VariantOutcome:
    simulated, left = run_of(result).ending()
    too_late = left - sum(entry.people for entry in case.stranded)
    return VariantOutcome(case.network.people, result.total_time, simulated, left, too_late, result.in_refuges)


def _scaled(counts: dict[str, int], factor: float) -> dict[str, int]:
    """Rounding is carried from room to room, so that the total is right."""
    scaled = {}
    so_far = 0
    for name, people in counts.items():
        scaled[name] = math.ceil(factor * (so_far + people) - 1e-9) - math.ceil(factor * so_far - 1e-9)
        so_far += people
    return scaled


@dataclass(frozen=True)
class Sampling:
    network: Network
    planned: ReleaseSchedule
    unmanaged: ReleaseSchedule
    pre_movement: Distribution
    question: StudyQuestion
    seed: int


@dataclass(frozen=True)
class MonteCarloSample:
    number: int

    def run(self, context: Sampling, _: LayoutCache) -> MonteCarloRun:
        """The plan stays as it is, as it would on the day."""
        rng = random.Random(f"{context.seed} {self.number}")
        question = context.question
        ignoring = rng.uniform(0, question.vary_ignoring)
        given = schedule.partly_ignored(context.unmanaged, context.planned, ignoring, rng.getrandbits(32))
        groups = {}
        crowds = {}
        delays = {}
        for group in context.network.groups:
            groups[group.id] = replace(group, speed=group.speed * (1 + question.vary_speed * rng.uniform(-1, 1)))
            crowds[group.id] = 1 + question.vary_people * rng.uniform(-1, 1)
            delays[group.id] = context.pre_movement.at(rng.random())
        releases = tuple(
            replace(
                one, group=groups[one.group.id], people=math.floor(one.people * crowds[one.group.id] + rng.random())
            )
            for one in given.releases
        )
        time, stranded = SimulationRun(
            context.network, schedule.delayed(replace(given, releases=releases), delays)
        ).ending()
        aided = given.aided.people().total() if given.aided else 0
        people = sum(one.people for one in releases) + sum(one.people for one in given.stranded) + aided
        return MonteCarloRun(time, people, stranded)


Task = Variant | MonteCarloSample


def perform(packed: bytes, task: Task, _: Progress | None = None) -> dict[str, Any]:
    """The context comes pickled, so that a process unpacks it once."""
    return asdict(task.run(*_unpacked(packed)))


@lru_cache(maxsize=2)
def _unpacked(packed: bytes) -> tuple[Any, LayoutCache]:
    return pickle.loads(packed), LayoutCache()

"""Turning a study's question into runs, and their outcomes into its answer."""

import math
import pickle
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import replace
from itertools import islice
from typing import Any

from evacdesk.assessment.deadlines import deadlines_of
from evacdesk.model.plan import PlanOptions
from evacdesk.model.study import (
    MOST_OCCUPANCY,
    OCCUPANCY,
    Loss,
    MonteCarloRun,
    StaffingCurve,
    StudyAnswer,
    StudyQuestion,
    VariantOutcome,
)
from evacdesk.network.scenario.care import compartment_names
from evacdesk.network.scenario.case import Case
from evacdesk.network.scenario.stair_runs import stair_runs
from evacdesk.planning.solve import solve
from evacdesk.presentation.messages.simulation import stair_name
from evacdesk.results.result import Result
from evacdesk.simulation import releases
from evacdesk.storage.project_file import project_json
from evacdesk.support import limits
from evacdesk.support.errors import InputError
from evacdesk.support.progress import Progress, silent
from evacdesk.support.version import VERSION
from evacdesk.workflows.planning import require_exit
from evacdesk.workflows.simulating import schedule_of
from evacdesk.workflows.studies.executors import Submit, cluster, local_cores
from evacdesk.workflows.studies.journal import Journal
from evacdesk.workflows.studies.tasks import MonteCarloSample, Planning, Sampling, Task, Variant, outcome_of
from evacdesk.workflows.workable import workable_plan

IN_FLIGHT = 512  # runs; each carries its context
CLOSE_ENOUGH, MOST_ROUNDS = 1.02, 12  # for the largest occupancy


def run_study(
    case: Case,
    planner: str,
    options: PlanOptions,
    question: StudyQuestion,
    jobs: int | None,
    scheduler: str | None,
    progress: Progress = silent,
) -> StudyAnswer:
    require_exit(case)
    losses = _losses(case, question)
    swept = _swept(case, question)
    settings = (VERSION, case.scenario.name, planner, options, replace(question, runs=0))
    journal = Journal(project_json(case.project) + repr(settings).encode())
    with cluster(scheduler) if scheduler else local_cores(jobs) as submit:
        progress(0.0, "Planning")
        result = solve(case.network, planner, options, deadlines=deadlines_of(case))
        baseline = outcome_of(case, result)
        study = _Study(Planning(case, planner, options, result.plan), submit, journal, progress)
        draws = study.monte_carlo(question, result) if question.runs else ()
        outcomes = study.variants([*(variant for *_, variant in losses), *swept])
        largest = study.largest(baseline, question.target_time or 0.0) if question.seeks_occupancy else None
        curves = tuple(study.staffing(question.target_time)) if question.staff_needed else ()
    journal.discard()
    ranked = sorted(
        (
            Loss(key, name, one, key not in case.project.names.exits and not variant.lost_lift)
            for (key, name, variant), one in zip(losses, outcomes, strict=False)
        ),
        key=_severity,
    )
    sweep = tuple(outcomes[len(losses) :][: len(swept)])
    return StudyAnswer(question, baseline, tuple(ranked), sweep, largest, draws, study.resumed, curves)


def _severity(loss: Loss) -> tuple[float, ...]:
    outcome = loss.outcome
    return outcome.total_time is not None, -outcome.stranded_people, -outcome.in_refuges, -(outcome.total_time or 0)


def _losses(case: Case, question: StudyQuestion) -> list[tuple[str, str, Variant]]:
    exits = case.network.open_exits if question.lose_each_exit else ()
    found = [(node.id, f"Exit {node.id}", Variant(closed=(node.id,))) for node in exits]
    for lift in case.network.lifts if question.lose_each_exit else ():
        name = f"One car of lift {lift.id}" if lift.cars > 1 else f"Lift {lift.id}"
        found.append((lift.id, name.replace("ift Lift", "ift"), Variant(lost_lift=lift.id)))
    for run in stair_runs(case) if question.lose_each_stair else ():
        arcs = (case.network.passages[way] for way in run)
        ids = ((case.building and arc.element) or arc.id for arc in arcs)
        places = tuple(dict.fromkeys(ids))
        if case.layout and (stairway := case.layout.stairway_of(places[0])):
            places = tuple(dict.fromkeys((*places, *stairway.flights)))
        found.append((places[0], stair_name(case, run), Variant(closed=places)))
    return found


def _holds_assisted(case: Case, compartment: str) -> bool:
    project = Variant(fire_compartment=compartment).applied_to(case)
    network = Case(project, project.scenario(case.scenario.name), case.layout).unharmed
    return any(group.assistance and group.size and group.node in network.staging.fire_zone for group in network.groups)


def _swept(case: Case, question: StudyQuestion) -> list[Variant]:
    if (sweep := question.sweep) is None:
        return []
    if sweep.what == OCCUPANCY:
        return [Variant(occupancy=value) for value in sweep.values]
    variants = [Variant(capacity=(sweep.what, value)) for value in sweep.values]
    variants[0].applied_to(case)  # an unknown place is refused before any work
    return variants


class _Study:
    def __init__(self, planning: Planning, submit: Submit, journal: Journal, progress: Progress) -> None:
        self._planning = planning
        self._submit = submit
        self._journal = journal
        self._progress = progress
        self._packed = pickle.dumps(planning)
        self._kept = set(journal.runs)
        self.resumed = 0

    def variants(self, variants: Sequence[Variant], title: str = "Planning each case") -> list[VariantOutcome]:
        return [VariantOutcome(**row) for row in self._all(self._packed, variants, title)]

    def monte_carlo(self, question: StudyQuestion, result: Result) -> tuple[MonteCarloRun, ...]:
        """Of the workable plan if that is named or approved, and else of the timetable."""
        network = self._planning.case.network
        scenario = self._planning.case.scenario
        options = self._planning.options
        workable = workable_plan(self._planning.case) if scenario.insists_on_workable_plan else None
        given = (schedule_of(replace(result, phased=workable).leading()), releases.unmanaged(network))
        packed = pickle.dumps(Sampling(network, *given, scenario.timing.pre_movement, question, options.seed))
        rows = self._all(packed, [MonteCarloSample(number) for number in range(question.runs)], "Simulating")
        return tuple(MonteCarloRun(**row) for row in rows)

    def staffing(self, target: float | None) -> Iterator[StaffingCurve]:
        """For a fire in each compartment that holds assisted people, or with no compartments, for them all."""
        case = self._planning.case
        helped = [(group, group.assistance) for group in case.network.groups if group.assistance and group.size]
        if not (helped and case.network.staff):
            raise InputError("the study of staff needs assisted people, and one team to show where staff start")
        least = min(help_.staff for _, help_ in helped)
        most = min(limits.STAFF.most, sum(group.size * help_.staff_on(True) for group, help_ in helped))
        fires: list[str | None] = [name for name in compartment_names(case.building) if _holds_assisted(case, name)]
        for fire in fires or [None]:
            tried: dict[int, VariantOutcome] = {}
            counts = [n for n in (*range(least, least + 8), 12, 16, 24, 32, 48, 64, 128) if least <= n < most] + [most]
            while counts := sorted(set(counts) - tried.keys()):
                variants = [Variant(staff=count, fire_compartment=fire) for count in counts]
                tried |= zip(counts, self.variants(variants, "Trying each number of staff"), strict=True)
                curve = StaffingCurve(fire, tuple(sorted(tried.items())))
                enough = curve.fewest(target) or least
                too_few = max((count for count in tried if count < enough), default=enough)
                counts = [(too_few + enough + 1) // 2]
            yield curve

    def largest(self, baseline: VariantOutcome, target: float) -> tuple[float, VariantOutcome] | None:
        """Each round tries two occupancies, so that the answer does not depend on the number of cores."""

        def slowest(outcome: VariantOutcome) -> float:
            """A case that fails for another cause counts as twice too slow, which guides the next guess."""
            time = max(outcome.total_time or 0, outcome.simulated_time or 0)
            return max(time, 2 * target) if outcome.note or outcome.too_late else time

        tried = {1.0: baseline}
        least = 1 / max(1, baseline.people)
        low = 0.0
        high = math.inf
        for _ in range(MOST_ROUNDS):
            high = min((factor for factor, one in tried.items() if slowest(one) > target), default=math.inf)
            low = max((factor for factor in tried if factor < high), default=0.0)
            if low >= MOST_OCCUPANCY or high <= max(CLOSE_ENOUGH * low, low + least):
                break
            if low and high < math.inf:
                factors = [low + (high - low) * share for share in (1 / 3, 2 / 3)]
            else:
                guess = (low or high) * target / max(slowest(tried[low or high]), 1e-9)
                factors = [guess, 1.2 * guess] if low else [guess, 0.6 * guess]
            factors = sorted({min(max(factor, least), MOST_OCCUPANCY) for factor in factors})
            outcomes = self.variants([Variant(occupancy=factor) for factor in factors], "Closing in on the occupancy")
            tried |= zip(factors, outcomes, strict=True)
        return (low, tried[low]) if low else None

    def _all(self, packed: bytes, tasks: Sequence[Task], title: str) -> list[dict[str, Any]]:
        known = self._journal.runs
        keys = {repr(task): task for task in tasks}
        self.resumed += len(self._kept.intersection(keys))
        missing = [key for key in keys if key not in known]
        waiting = iter(missing)
        done = len(keys) - len(missing)
        running: dict[Future[dict[str, Any]], str] = {}
        while done < len(keys):
            self._progress(done / len(keys), f"{title}: {done:,} of {len(keys):,}")
            running |= {self._submit(packed, keys[key]): key for key in islice(waiting, IN_FLIGHT - len(running))}
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                self._journal.keep(running.pop(future), future.result())
                done += 1
        return [known[repr(task)] for task in tasks]

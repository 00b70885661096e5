"""Turn plans, their routes and studies into the results that a project keeps, and back."""

import hashlib
import json
import re
from contextlib import suppress
from dataclasses import MISSING, fields, is_dataclass, replace
from typing import Any

import msgspec
from shapely.geometry.base import BaseGeometry

from evacdesk.model.network import Network
from evacdesk.model.plan import Bottleneck, Move, Plan, PlanOptions, SteppedMove
from evacdesk.model.project import Project
from evacdesk.model.saved_result import SavedResult
from evacdesk.model.study import StudyAnswer
from evacdesk.model.workable import WorkablePlan
from evacdesk.network.layout.layout import METHOD_VERSION, Layout, LayoutInputs
from evacdesk.network.scenario.case import Case, layout_inputs
from evacdesk.planning.checking import plan_faults
from evacdesk.planning.workable.validator import instruction_faults
from evacdesk.results.result import Result
from evacdesk.results.rset import RsetAssessment
from evacdesk.results.simulation import Clearance, Simulation, SimulationComparison
from evacdesk.results.timeline import timeline_of
from evacdesk.simulation.releases import as_workable
from evacdesk.storage.network_file import network_document

Json = dict[str, Any]
_DECIMAL_ZERO = re.compile(rb"\.0(?=[,}\]])")
_DAMAGE = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError, msgspec.MsgspecError)


def inputs_of(case: Case, *settings: object) -> str:
    """Hash the network and the scenario, with whatever else the user chose for the result.

    Defaults are left out, so that a field which a later release adds does not put every saved result out of date.
    """
    network = network_document(case.network)
    return _digest([network, _without_defaults(case.scenario.essentials), _without_defaults(settings)])


def _digest(value: object) -> str:
    # A whole number is a decimal once it has been saved and read, so it must hash as one.
    text = _DECIMAL_ZERO.sub(b"", msgspec.json.encode(value, order="sorted", enc_hook=_plain))
    return hashlib.sha256(text).hexdigest()


def _plain(value: Any) -> Any:
    return value.wkb if isinstance(value, BaseGeometry) else value.item()  # the other kind is NumPy's numbers


def _without_defaults(value: Any) -> Any:
    if is_dataclass(value):
        defaults = {f.name: f.default if f.default_factory is MISSING else f.default_factory() for f in fields(value)}
        given = {name: getattr(value, name) for name in defaults}
        return {name: _without_defaults(item) for name, item in given.items() if item != defaults[name]}
    if isinstance(value, dict):
        return {key: _without_defaults(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_without_defaults(item) for item in value]
    return value


def _saved_plan(case: Case, result: Result) -> SavedResult:
    result = result.yardstick()
    simulations = vars(result.trial) if result.trial else {}
    content = {
        "planner": result.planner,
        "options": result.options,
        "plan": result.plan,
        "smoke_allowance": result.network.smoke_allowance and result.network.smoke_allowance.paces,
        "lower_bound": result.lower_bound,
        "planning_seconds": result.planning_seconds,
        "bottlenecks": result.bottlenecks,
        "phased": result.phased,
        "slowest_group": result.slowest_group,
        "simulations": {name: _simulation_json(run) for name, run in simulations.items() if run},
        "rset": result.safety,
        "is_finished": result.is_finished,
    }
    return SavedResult("plan", case.scenario.name, inputs_of(case, case.scenario.planning), _dump(content))


def current_plan(case: Case) -> Result | None:
    """Return the project's saved plan for exactly this case, if it has one. The plan is validated again."""
    if (content := _current_content(case, "plan", case.scenario.planning)) is None:
        return None
    try:
        result = _read_plan(json.loads(content), case.network)
        faults = plan_faults(result.network, result.plan, result.options.flow_margin)
        if workable := result.phased:
            faults += instruction_faults(
                case.network, workable.instructions, as_workable(case.network, workable).stranded, workable.aided
            )
            timeline_of(case.network, result.leading().plan)
    except _DAMAGE:
        return None
    return None if faults else replace(result, left_out=case.people_left_out).leading()


def with_plan(project: Project, scenario: str, case: Case, result: Result) -> Project:
    """Put a plan into the project, with the routes that it was made on, so that opening it need not lay them again."""
    project = project.with_result(replace(_saved_plan(case, result), scenario=scenario))
    if inputs := layout_inputs(case.project, case.scenario):
        project = project.with_result(
            SavedResult("layout", scenario, _digest([METHOD_VERSION, inputs]), _dump(case.layout))
        )
    return project


def current_layout(project: Project, inputs: LayoutInputs) -> Layout | None:
    """Return the saved routes for exactly this building, if today's method laid them."""
    candidates = [saved for saved in project.results if saved.kind == "layout"]
    digest = _digest([METHOD_VERSION, inputs]) if candidates else None
    for saved in (saved for saved in candidates if saved.inputs == digest):
        with suppress(*_DAMAGE):
            layout = msgspec.json.decode(saved.content, type=Layout)
            if layout.rooms.keys() == inputs.building.space_by_id.keys():
                return layout
    return None


def last_total_time(saved: SavedResult) -> float | None:
    """Return the time of a saved plan, even one that is out of date."""
    try:
        return float(((content := json.loads(saved.content))["phased"] or content["plan"])["total_time"])
    except _DAMAGE:
        return None


def saved_study(case: Case, answer: StudyAnswer) -> SavedResult:
    return SavedResult(
        "study", case.scenario.name, inputs_of(case, case.scenario.planning, answer.question), _dump(answer)
    )


def current_study(case: Case) -> StudyAnswer | None:
    """Return the saved answer to the scenario's study, if it is up to date."""
    if (content := _current_content(case, "study", case.scenario.planning, case.scenario.study)) is None:
        return None
    try:
        return msgspec.convert(json.loads(content), StudyAnswer)
    except _DAMAGE:
        return None


def _current_content(case: Case, kind: str, *settings: object) -> str | None:
    """A duplicated scenario finds its original's result, since the hash leaves out the name."""
    if not (candidates := [saved for saved in case.project.results if saved.kind == kind]):
        return None
    inputs = inputs_of(case, *settings)
    candidates.sort(key=lambda saved: saved.scenario != case.scenario.name)
    return next((saved.content for saved in candidates if saved.inputs == inputs), None)


def _dump(content: object) -> str:
    # The standard library keeps an infinite time, where msgspec would write null.
    return json.dumps(msgspec.to_builtins(content, enc_hook=_plain), separators=(",", ":"))


def _read_plan(content: Json, network: Network) -> Result:
    written = content["plan"]
    moves = msgspec.convert(written["moves"], tuple[SteppedMove, ...] if written["stepping"] else tuple[Move, ...])
    plan = replace(msgspec.convert(written | {"moves": []}, Plan), moves=moves)
    paces = msgspec.convert(content.get("smoke_allowance") or {}, dict[str, tuple[float, float]])
    runs = {name: _read_simulation(run) for name, run in content["simulations"].items()}
    return Result(
        planner=msgspec.convert(content["planner"], str),
        network=network.allowing_for_smoke(paces),
        plan=plan,
        lower_bound=float(content["lower_bound"]),
        planning_seconds=float(content["planning_seconds"]),
        options=msgspec.convert(content["options"], PlanOptions),
        bottlenecks=msgspec.convert(content["bottlenecks"], tuple[Bottleneck, ...]),
        phased=msgspec.convert(content["phased"], WorkablePlan | None),
        slowest_group=content["slowest_group"],
        trial=SimulationComparison(**runs) if runs else None,
        safety=msgspec.convert(content["rset"], RsetAssessment | None),
        is_finished=bool(content["is_finished"]),
    )


def _simulation_json(run: Simulation) -> Json:
    """JSON has no pairs as keys, so the ways become rows."""
    rows = [(*way, one.people, one.time, run.densities[way]) for way, one in run.ways.items()]
    return vars(run) | {"groups": dict(run.groups), "ways": rows, "densities": {}}


def _read_simulation(content: Json) -> Simulation:
    rows = msgspec.convert(content["ways"], list[tuple[str, str, int, float, float]])
    return replace(
        msgspec.convert(content | {"ways": {}}, Simulation),
        ways={(tail, head): Clearance(people, time) for tail, head, people, time, _ in rows},
        densities={(tail, head): density for tail, head, *_, density in rows},
    )

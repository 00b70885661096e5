"""The plans of several scenarios, or of several planners, side by side."""

import math
from dataclasses import dataclass

import numpy as np

from evacdesk.geometry.polygons import Floats
from evacdesk.model.project import Project
from evacdesk.planning.registry import PLANNERS
from evacdesk.presentation.colours import PALETTE
from evacdesk.presentation.document import Cell, Column, Table
from evacdesk.presentation.messages import glance, rset
from evacdesk.presentation.messages.differences import differences
from evacdesk.results.metrics import Zone
from evacdesk.results.result import Result
from evacdesk.support import wording

COLUMNS = (
    Column("Time (s)", ",.1f"),
    Column("Simulated (s)", ",.1f"),
    Column("RSET (s)", ",d"),
    Column("Margin", ""),
    Column("Outside", ",d"),
    Column("In refuges", ",d"),
    Column("Left behind", ",d"),
)
PLANNER_COLUMNS = (
    Column("Planner", wide=True),
    Column("Model"),
    Column("Time (s)", ",.1f"),
    Column("Simulated (s)", ",.1f"),
    Column("Gap", ".1%"),
    Column("OPS", ".3f"),
    Column("MCE", ",d"),
    Column("Path (m)", ",.1f", quantity="length"),
    Column("Took (s)", ",.2f"),
)
MEASURES = "OPS is 0 when all exits finish together, and 1 when only one is used. MCE is the most people at one exit."
MODELS = {
    "Staged": "groups stay together, wait only where they start, and walk at full speed",
    "Stepped": "people split up, may queue on the way, and walk at full speed in any crowd; times are in whole steps",
    "Crowded": "stepped, and the fuller an arc is, the more slowly it is walked",
}


@dataclass(frozen=True)
class PlanSummary:
    figures: tuple[Cell, ...]
    people_out: Floats
    """Rows of a time and the people outside by then."""
    lacks_time: bool = False
    """Whether a place's ASET is exceeded."""
    left_behind: int = 0


def summarise(result: Result) -> PlanSummary:
    metrics = result.metrics
    people = (result.outside, result.in_refuges, result.left_behind + result.left_out)
    everyone = Zone("", tuple(journey for zone in metrics.zones for journey in zone.journeys))
    margin = glance.margin(result)
    shown = None if margin.value == glance.NO_ASET else margin.value + " if managed" * ("managed" in margin.caption)
    figures = (*_times(result), math.ceil(result.safety.rset) if result.safety else None, shown, *people)
    curve = np.column_stack(everyone.people_out(result.total_time))
    return PlanSummary(figures, curve, result.lacks_time, result.left_behind + result.left_out)


def comparison_table(title: str, summaries: dict[str, PlanSummary], project: Project | None = None) -> Table:
    """With the project, it also says what differs in each scenario."""
    rows = tuple((name, *summary.figures) for name, summary in summaries.items())
    swatches = tuple(PALETTE[i % len(PALETTE)] for i in range(len(rows)))
    if project is None:
        return Table((Column(title, wide=True), *COLUMNS), rows, ((),) * len(rows), swatches)
    known = {scenario.name: differences(project, scenario) for scenario in project.scenarios}
    rows = tuple((name, known.get(str(name)), *figures) for name, *figures in rows)
    return Table((Column(title), Column("What differs", wide=True), *COLUMNS), rows, ((),) * len(rows), swatches)


def planner_table(results: dict[str, Result]) -> Table:
    """If any planner leaves people behind, there is a column for them: its time is not for everyone."""
    has_left = any(result.left_behind for result in results.values())
    rows = tuple((name, *_figures(r), *[r.left_behind] * has_left) for name, r in results.items())
    columns = (*PLANNER_COLUMNS, *[Column("Left behind", ",d")] * has_left)
    return Table(columns, rows, ((),) * len(rows), tuple(map(planner_colour, results)))


def planner_colour(name: str) -> str:
    return PALETTE[list(PLANNERS).index(name) % len(PALETTE)]


def common_bound(results: dict[str, Result]) -> float:
    """A stepped plan that beats it has a lower one."""
    return max((result.lower_bound for result in results.values()), default=0.0)


def planner_remarks(results: dict[str, Result]) -> list[str]:
    models = [name for name in MODELS if name in map(_model, results.values())]
    remarks = [f"Gaps are measured from {common_bound(results):,.1f} s, which no staged plan beats."] if results else []
    remarks += [MEASURES] * bool(results)
    if models[1:]:
        remarks.append("These planners rest on different assumptions, so a shorter time need not be a better plan.")
    remarks += [f"{name}: {MODELS[name]}." for name in models]
    if in_turn := [name for name in results if PLANNERS[name].takes_turns]:
        remarks.append(f"Only one group at a time passes each exit in: {wording.some(in_turn)}.")
    if unproven := [name for name, r in results.items() if PLANNERS[name].is_exact and r.plan.objective_gap != 0]:
        remarks.append(f"Not proven optimal: {wording.some(unproven)}.")
    return [*rset.failures(results), *remarks]


def _times(result: Result) -> tuple[Cell, Cell]:
    return result.total_time, result.trial.managed.total_time if result.trial else None


def _figures(result: Result) -> tuple[Cell, ...]:
    m = result.metrics
    return _model(result), *_times(result), result.gap, m.ops, m.mce, m.mean_path_length, result.planning_seconds


def _model(result: Result) -> str:
    if (stepping := result.plan.stepping) is None:
        return "Staged"
    return "Stepped" if stepping.weights == (1,) else "Crowded"

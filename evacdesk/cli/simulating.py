"""What `evacdesk simulate` does."""

from dataclasses import asdict
from typing import Any

from evacdesk.analysis.simulation import orders
from evacdesk.analysis.simulation.outcome import Run, Simulation
from evacdesk.cli import terminal
from evacdesk.cli.options import Request
from evacdesk.cli.request import case_for
from evacdesk.cli.runs import planned
from evacdesk.cli.statuses import DONE, FAILED
from evacdesk.network.case import Case
from evacdesk.reports import simulation, verdict
from evacdesk.storage.files import naming
from evacdesk.workflows.planning import require_exit
from evacdesk.workflows.simulating import advise_margin, run_of, with_trial


def without_plan(request: Request) -> int:
    with terminal.progress_bar() as progress:
        case = case_for(request, progress)
        if case.scenario.asks_for_rset:
            terminal.note("RSET and its margins are worked out only with a plan. This run has no added pre-movement.")
        progress(1.0, "Simulating")
        with naming(request.source):
            require_exit(case)
            outcome = Run(case.network, orders.unmanaged(case.network)).outcome()
    facts = {"planner": None, "planned_time": None}
    return _conclude(request, case, outcome, {simulation.UNMANAGED: outcome}, facts, [])


def with_plan(request: Request, ignoring: float, suggests: bool) -> int:
    """Looking for a margin plans again several times, so a script has to ask for it."""
    case, result = planned(request)
    with terminal.progress_bar() as progress, naming(request.source):
        progress(0.0, "Simulating")
        result = with_trial(result, is_asked=True)
        runs, name = simulation.runs_of(result), simulation.PHASED if result.phased else simulation.PLAN
        if ignoring:
            runs[name := f"{name}, {ignoring:.0%} ignore it"] = run_of(result, bool(result.phased), ignoring).outcome()
        advice = advise_margin(result, progress) if suggests or not request.as_json else None
    facts = {
        "planner": result.planner,
        "planned_time": (result.phased or result).total_time,
        **{key: value for key, value in result.as_dict().items() if key in ("simulated", "safety")},
        "suggested_margin": advice and asdict(advice),
    }
    sentences = [verdict.headline(result), *simulation.verdicts(result), *([str(advice)] if advice else [])]
    status = _conclude(request, case, runs[name], runs, facts, sentences)
    if not request.as_json:
        terminal.print_safety(result)
    return FAILED if result.lacks_time else status


def _conclude(
    request: Request,
    case: Case,
    outcome: Simulation,
    runs: dict[str, Simulation],
    facts: dict[str, Any],
    texts: list[str],
) -> int:
    terminal.warn_of(case.findings)
    if request.as_json:
        terminal.print_json(facts | simulation.as_dict(case, outcome))
        return FAILED if outcome.stranded else DONE
    terminal.print_table(simulation.run_table(runs))
    terminal.say(f"{next(name for name, run in runs.items() if run is outcome)}:")
    for table in (simulation.clearance_table(case, outcome), simulation.queue_table(case, outcome)):
        if table.rows:
            terminal.print_table(table)
    terminal.print_stranded(case.network, outcome.stranded)
    for text in texts:
        terminal.say(text)
    return FAILED if outcome.stranded else DONE

"""What `export` and `animate` do. Each returns its exit status."""

from pathlib import Path
from typing import Any

from evacdesk import wording
from evacdesk.cli import runs, terminal
from evacdesk.cli.extras import airlift_failures, with_airlift
from evacdesk.cli.options import Request
from evacdesk.cli.request import case_for, plan_options
from evacdesk.cli.statuses import DONE, FAILED
from evacdesk.model.network import Network
from evacdesk.reports import verdict
from evacdesk.reports.animation.film import Film
from evacdesk.reports.exports.registry import ANIMATION_FORMATS, DATA_FORMATS
from evacdesk.reports.materials import Materials
from evacdesk.reports.units import Units
from evacdesk.storage.files import naming
from evacdesk.workflows import outputs
from evacdesk.workflows.exporting import Export
from evacdesk.workflows.planning import plan_case, require_exit


def export(request: Request, output: Path, models: tuple[Path, ...], imperial: bool) -> int:
    if outputs.writer_for(output, dict.fromkeys(outputs.EXPORTS) | DATA_FORMATS) is None:
        return _export_network(request, output)
    return _write(request, Export(output, request.inputs, models), Units(imperial))


def animate(request: Request, output: Path, film: Film, imperial: bool) -> int:
    outputs.writer_for(output, ANIMATION_FORMATS)
    return _write(request, Export(output, request.inputs, film=film), Units(imperial))


def _write(request: Request, export: Export, units: Units) -> int:
    planner, options = request.planner, plan_options(request)
    runs.refuse_overwriting_input(request, export.target)
    export.check_place()
    with terminal.progress_bar() as progress:
        case = case_for(request, progress)
        export.check(case.project)
        progress(1.0, "Planning")
        with naming(request.source):
            result = plan_case(case, planner, options)
            materials = Materials(case, result, units)
            if export.target.suffix.lower() in (".xlsx", ".csv"):
                materials = with_airlift(materials, progress)
        written = export.write(materials, progress)
    terminal.warn_of(case.findings)
    terminal.warn(*written.warnings)
    if request.as_json:
        outcome = {"total_time": result.total_time, "stranded_people": result.plan.stranded_people}
        files = {"files": list(map(str, written.files)), "warnings": written.warnings}
        terminal.print_json(_counts(export.target, case.network) | outcome | files)
    unserved = airlift_failures(materials)
    terminal.note(" ".join(filter(None, (verdict.headline(result), verdict.stranded_warning(result), *unserved))))
    terminal.note(written.sentence)
    return FAILED if unserved else runs.status_of(result)


def _export_network(request: Request, output: Path) -> int:
    """It needs no plan."""
    runs.refuse_overwriting_input(request, output)
    with terminal.progress_bar() as progress:
        case = case_for(request, progress)
    with naming(request.source):
        require_exit(case)
    outputs.write_export(case, output)
    terminal.warn_of(case.findings)
    network = case.network
    if request.as_json:
        terminal.print_json(_counts(output, network))
    terminal.note(f"Wrote {output}: {wording.count(len(network.nodes), 'node')}, {wording.people(network.people)}.")
    return FAILED if case.stranded_groups else DONE


def _counts(output: Path, network: Network) -> dict[str, Any]:
    counts = {"nodes": len(network.nodes), "arcs": len(network.arcs), "groups": len(network.groups)}
    return {"output": str(output), **counts, "people": network.people}

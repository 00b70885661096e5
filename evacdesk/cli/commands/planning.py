"""The commands that import, plan and test a plan."""

from pathlib import Path
from typing import Any

import click

from evacdesk.cli.options import FILE, INPUT, Request, common_options
from evacdesk.storage.bundled import SAMPLES


@click.command("open")
@click.argument("sources", metavar="[INPUT]...", type=FILE, nargs=-1)
def open_window(sources: tuple[Path, ...] = ()) -> int:
    """Open the window. The word `open` may be left out."""
    from evacdesk.gui.launch import launch

    return launch(sources)


@click.command("desktop-entry")
@click.option("--remove", is_flag=True, help="Take them away again.")
def desktop_entry(remove: bool) -> int:
    """Add evacdesk and the .evac type to a Linux desktop's menu."""
    from evacdesk.storage import desktop_entry

    for path in desktop_entry.remove() if remove else desktop_entry.install():
        click.echo(f"{'Removed' if remove else 'Wrote'} {path}", err=True)
    return 0


@click.command("import")
@click.argument("sources", metavar="SOURCE...", type=FILE, nargs=-1, required=True)
@click.option("-o", "--output", type=FILE, metavar="P.evac", help="Save a project.")
@click.option("--revises", type=FILE, metavar="OLD.evac", help="Carry this project's corrections and scenarios over.")
@common_options
def import_model(output: Path | None, **options: Any) -> int:
    """Import a model and print what was found."""
    from evacdesk.cli import runs

    return runs.import_model(Request(**options), output)


@click.command()
@INPUT
@click.option("-o", "--output", type=FILE, metavar="PLAN.json", help="Save the plan.")
@common_options
def plan(output: Path | None, **options: Any) -> int:
    """Plan, and print the zone table."""
    from evacdesk.cli import runs

    return runs.plan(Request(**options), output)


@click.command()
@INPUT
@click.option("--scenarios", is_flag=True, help="Compare the project's scenarios under one planner.")
@click.option("--play", is_flag=True, help="Then play the first two planners' plans side by side in the window.")
@common_options
def compare(scenarios: bool, play: bool, **options: Any) -> int:
    """Run the planners, or the scenarios, side by side."""
    from evacdesk.cli import runs

    if scenarios and play:
        raise click.UsageError("--play is for planners, and not for --scenarios.")
    request = Request(**options)
    return runs.compare_scenarios(request) if scenarios else runs.compare_planners(request, play)


@click.command()
@INPUT
@click.option("--unmanaged", is_flag=True, help="Send everyone to the nearest exit at once.")
@click.option("--ignoring", type=click.FloatRange(0, 1), default=0, metavar="SHARE", help="Of the groups, as 0.2.")
@click.option("--suggest-margin", is_flag=True, help="With --json too, look for a flow margin at which the plan holds.")
@common_options
def simulate(unmanaged: bool, ignoring: float, suggest_margin: bool, **options: Any) -> int:
    """Replay the plan with slowing and queues. With --phased, the phased plan."""
    from evacdesk.cli import simulating

    request = Request(**options)
    return simulating.without_plan(request) if unmanaged else simulating.with_plan(request, ignoring, suggest_margin)


@click.command()
@INPUT
@click.option("--rules", metavar="SET", default="adb", show_default=True, help="adb, ibc, or a TOML file of your own.")
@click.option("--occupancy", metavar="KIND", help="The rule set's occupancy or purpose group. Guessed by default.")
@click.option("--sprinklers", is_flag=True, help="The building has sprinklers.")
@click.option("--voice-alarm", is_flag=True, help="The building has a voice alarm.")
@common_options
def check(rules: str, occupancy: str | None, sprinklers: bool, voice_alarm: bool, **options: Any) -> int:
    """Check travel distances, exits and widths against a rule set."""
    from evacdesk.cli import checking

    return checking.check(Request(**options), rules, occupancy, sprinklers, voice_alarm)


@click.command()
@INPUT
@click.option("--lose-each-exit", is_flag=True, help="Close each exit in turn.")
@click.option("--lose-each-stair", is_flag=True, help="Close each stair in turn. With no study named, both are done.")
@click.option("--sweep", metavar="WHAT=VALUES", help="As in occupancy=0.5,1,1.5 or E1=1,2,3 for a capacity.")
@click.option("--target-time", type=float, metavar="S", help="Find the largest occupancy that is out by then.")
@click.option("--runs", type=int, default=0, metavar="N", help="Monte Carlo runs of the plan.")
@click.option("--vary-people", default=0.2, show_default=True, metavar="SHARE", help="Each head count, either way.")
@click.option("--vary-speed", default=0.2, show_default=True, metavar="SHARE", help="Each group's speed, either way.")
@click.option("--vary-ignoring", default=0.2, show_default=True, metavar="SHARE", help="The most that ignore the plan.")
@click.option("--jobs", type=click.IntRange(1, 256), metavar="N", help="Local processes. One a core by default.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@common_options
def study(sweep: str | None, jobs: int | None, scheduler: str | None, **options: Any) -> int:
    """What-if and Monte Carlo studies. One that is interrupted resumes."""
    from evacdesk.cli import studying

    return studying.study(options, sweep, jobs, scheduler)


@click.command("open-room")
@click.option("-o", "--output", type=FILE, metavar="FILE", required=True, help="An .evac or .network.json file.")
@click.option("--people", default=256, show_default=True)
@click.option("--exits", default=4, show_default=True)
@click.option("--layout", type=click.Choice(["adjacent", "opposite", "all-sides"]), default="adjacent")
@click.option("--side", default=100, show_default=True, help="Of the square, in metres.")
@click.option("--seed", default=0, show_default=True)
def open_room(output: Path, **options: Any) -> int:
    """Generate Kurdi et al.'s open room, with people at random."""
    from evacdesk.cli import runs
    from evacdesk.model.open_room import OpenRoom

    return runs.open_room(OpenRoom(**options), output)


@click.command()
@click.option("--sample", type=click.Choice(list(SAMPLES)), default="school", show_default=True)
@click.option("-o", "--output", type=FILE, metavar="FILE.pdf", default="evacdesk-demo.pdf", show_default=True)
@click.option("--no-window", is_flag=True, help="Do not play the plan, even if there is a display.")
@common_options
def demo(sample: str, output: Path, no_window: bool, **options: Any) -> int:
    """Plan a bundled building, write its report, and play the plan."""
    from evacdesk.cli import runs

    return runs.demo(Request((SAMPLES[sample].path,), **options), output, play=not no_window)


COMMANDS = [demo, import_model, plan, compare, simulate, check, study, open_room, open_window, desktop_entry]

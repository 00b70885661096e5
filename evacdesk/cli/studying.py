"""What `evacdesk study` does."""

from dataclasses import fields, replace
from typing import Any

from evacdesk.cli import terminal
from evacdesk.cli.options import Request
from evacdesk.cli.request import case_for, plan_options
from evacdesk.cli.statuses import DONE, FAILED
from evacdesk.model.study import Answer, Question, Sweep
from evacdesk.reports import study as report
from evacdesk.storage.files import naming
from evacdesk.workflows.studies.study import run_study


def study(options: dict[str, Any], sweep: str | None, jobs: int | None, scheduler: str | None) -> int:
    asked = {field.name: options[field.name] for field in fields(Question) if field.name in options}
    question = Question(**asked, sweep=read_sweep(sweep))
    if not any((question.lose_each_exit, question.lose_each_stair, sweep, question.target_time, question.runs)):
        question = replace(question, lose_each_exit=True, lose_each_stair=True)
    request = Request.among(options)
    planner, settings = request.planner, plan_options(request)
    with terminal.progress_bar() as progress:
        case = case_for(request, progress)
        with naming(request.source):
            answer = run_study(case, planner, settings, question, jobs, scheduler, progress)
    terminal.warn_of(case.findings)
    if request.as_json:
        terminal.print_json(report.as_dict(answer))
    else:
        _print(answer)
    return FAILED if report.fails(answer) else DONE


def read_sweep(text: str | None) -> Sweep | None:
    if text is None:
        return None
    what, _, values = text.rpartition("=")
    with naming(f"--sweep {text}"):
        return Sweep.read(what, values)


def _print(answer: Answer) -> None:
    terminal.print_table(report.case_table(answer))
    if bins := report.histogram(answer):
        terminal.print_table(report.percentile_table(answer))
        most = max(runs for *_, runs in bins)
        for low, high, runs in bins:
            terminal.say(f"  {low:6,.0f} to {high:6,.0f} s  {'#' * round(terminal.CHART_WIDTH * runs / most)} {runs}")
        terminal.say("")
    for text in report.sentences(answer):
        terminal.say(text)

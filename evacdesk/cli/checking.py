"""What `evacdesk check` does."""

from dataclasses import replace

from evacdesk.cli import terminal
from evacdesk.cli.options import Request
from evacdesk.cli.request import case_for
from evacdesk.cli.statuses import DONE, FAILED
from evacdesk.progress import portion
from evacdesk.reports import rules as report
from evacdesk.rules.judge import judge
from evacdesk.rules.outcome import Choices, Outcome
from evacdesk.rules.rule_set import RuleSet, load_rules
from evacdesk.rules.survey import survey
from evacdesk.storage.files import naming
from evacdesk.workflows.planning import require_exit

MOST_OF_A_KIND = 15


def check(request: Request, rules: str, occupancy: str | None, sprinklers: bool, voice_alarm: bool) -> int:
    rule_set, choices = read_rules(rules, Choices(occupancy, sprinklers, voice_alarm))
    with terminal.progress_bar() as progress:
        case = case_for(request, portion(progress, 0.0, 0.6))
        with naming(request.source):
            require_exit(case)
            measured = survey(case, portion(progress, 0.6, 1.0))
    outcome = judge(measured, rule_set, choices)
    terminal.warn_of(case.findings)
    if request.as_json:
        terminal.print_json(report.as_dict(outcome))
    else:
        _print(outcome)
    return FAILED if outcome.passed is False else DONE


def read_rules(name: str, choices: Choices) -> tuple[RuleSet, Choices]:
    """The occupancy is given the rule set's own key."""
    rule_set = load_rules(name)
    if choices.occupancy is None:
        return rule_set, choices
    with naming("--occupancy"):
        return rule_set, replace(choices, occupancy=rule_set.occupancy_key(choices.occupancy))


def _print(outcome: Outcome) -> None:
    numbers, open_ = report.sources(outcome.checks), [*outcome.having(False), *outcome.having(None)]
    kinds = dict.fromkeys((check.passed, check.check) for check in open_)
    shown = [c for kind in kinds for c in [c for c in open_ if (c.passed, c.check) == kind][:MOST_OF_A_KIND]]
    terminal.say(report.basis(outcome))
    if shown:
        terminal.print_table(report.sourced_table(shown, numbers))
    if len(shown) < len(open_):
        terminal.say(f"These are the worst of each kind. --json lists the other {len(open_) - len(shown):,} too.")
    terminal.print_table(report.count_table(outcome, numbers))
    cited = (f"[{number}] {source}" for source, number in numbers.items())
    for text in (report.headline(outcome), "", *cited, "", *report.caveats(outcome)):
        terminal.say(text)

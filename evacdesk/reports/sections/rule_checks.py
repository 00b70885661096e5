"""The report's section on the rule checks."""

from collections import defaultdict
from dataclasses import replace
from itertools import count

from evacdesk.assessment.rules.outcome import Check, RuleResults
from evacdesk.presentation.document import Block, Bullets, Column, Paragraph, Section, Table
from evacdesk.presentation.messages import rules
from evacdesk.presentation.units import Units
from evacdesk.reports.inputs import ReportInputs
from evacdesk.reports.plans.failure_plans import failure_plans


def rule_checks(report_inputs: ReportInputs) -> list[Section]:
    if (outcome := report_inputs.rules) is None:
        return []
    numbers = rules.sources(outcome.checks)
    failures = defaultdict(list)
    for check in outcome.having(False):
        failures[rules.title(check)].append(check)
    failed = [check for checks in failures.values() for check in checks]
    counter = count(1)

    def numbered(table: Table) -> Table:
        rows = tuple((str(next(counter)), *row) for row in table.rows)
        return replace(table, columns=(Column("No."), *table.columns), rows=rows)

    cited = tuple((f"[{number}]", source) for source, number in numbers.items())
    tables = (
        *(
            numbered(_listed(numbers, report_inputs.units, f"Failed: {kind.lower()}", checks, "Check"))
            for kind, checks in failures.items()
        ),
        Table((Column("Mark"), Column("Source", wide=True)), cited, title="Sources of the limits"),
    )
    blocks: list[Block] = [
        Paragraph(rules.basis(outcome)),
        Paragraph(rules.headline(outcome), alert=outcome.passed is False),
        rules.count_table(outcome, numbers).titled("Checks by kind"),
        *failure_plans(report_inputs.case, failed, report_inputs.page),
        *(table for table in tables if table.rows),
        Bullets("Scope of the checks", tuple(rules.caveats(outcome))),
    ]
    return [Section("Rule checks", tuple(blocks))]


def rule_details(report_inputs: ReportInputs) -> list[Section]:
    if (outcome := report_inputs.rules) is None:
        return []
    numbers = rules.sources(outcome.checks)
    tables = (
        _listed(numbers, report_inputs.units, "Checks not made", outcome.having(None), "Measured", "Limit"),
        _listed(numbers, report_inputs.units, "Narrowest pass of each kind", _narrowest_passes(outcome)),
    )
    filled = tuple(table for table in tables if table.rows)
    return [Section("Rule checks in detail", filled)] if filled else []


def _listed(numbers: dict[str, int], units: Units, title: str, checks: list[Check], *omitted: str) -> Table:
    return rules.sourced_table(checks, numbers, units).without("Result", *omitted).titled(title)


def _narrowest_passes(outcome: RuleResults) -> list[Check]:
    passes = sorted((check for check in outcome.having(True) if check.share_used), key=lambda check: check.share_used)
    return list({check.check: check for check in passes}.values())

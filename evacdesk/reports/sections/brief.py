"""The scope, the criteria and the assumptions in brief, and the engineer's own words."""

from collections import Counter
from collections.abc import Iterator
from textwrap import shorten

from evacdesk.model.tenability import CRITERIA
from evacdesk.model.title_block import STATEMENTS
from evacdesk.presentation.document import Paragraph, Section
from evacdesk.presentation.messages import drills, glance, rules
from evacdesk.reports.inputs import ReportInputs
from evacdesk.support import wording

LONGEST_ON_FIRST_PAGE = 400  # characters of each statement


def statement(name: str, inputs: ReportInputs) -> list[Section]:
    """The scope and the criteria get a section only if the first page cannot hold them."""
    text = getattr(inputs.case.project.title_block, name)
    if not text or (name in ("scope", "acceptance") and len(text) <= LONGEST_ON_FIRST_PAGE):
        return []
    return [Section(STATEMENTS[name], tuple(map(Paragraph, text.splitlines())))]


def basis_of_decision(inputs: ReportInputs) -> Iterator[tuple[str, str]]:
    block = inputs.case.project.title_block
    yield "Scope", _opening(block.scope) + _scope(inputs)
    yield "Criteria", _opening(block.acceptance) + " ".join(_criteria(inputs))
    yield "Failed checks", _failed_checks(inputs)
    left = glance.who_is_left(inputs.result)
    yield "Who is left", left.value + (". See People who need help." if left.mood != "plain" else ".")
    yield "Assumed", " ".join(_assumed(inputs))
    if history := inputs.case.project.drills:
        yield "Last drill", drills.sentence(history[-1])
    if block.conclusions:
        yield "Conclusions", _opening(block.conclusions).strip()


def _opening(text: str) -> str:
    return text and shorten(text, LONGEST_ON_FIRST_PAGE, placeholder=" … (continued in its own section).") + " "


def _scope(inputs: ReportInputs) -> str:
    case = inputs.case
    network, building = case.network, case.building
    where = f"a network of {wording.count(len(network.nodes), 'node')}"
    if building:
        storeys = len({space.storey for space in building.spaces})
        where = f"{wording.count(len(building.spaces), 'room')} on {wording.count(storeys, 'storey')}"
    exits = f"{len(network.open_exits)} of {wording.count(len(network.exits), 'exit')} open"
    threats = [*(hazard.label for hazard in case.scenario.hazards), *["a fire model's results"] * bool(case.fire)]
    threat = f"It allows for: {wording.some(threats, 3, '; ')}." if threats else "No fire or smoke is modelled."
    return f"Scenario {case.scenario.name}: {wording.people(network.people)} in {where}, with {exits}. {threat}"


def _criteria(inputs: ReportInputs) -> Iterator[str]:
    scenario, safety = inputs.case.scenario, inputs.result.safety
    yield "Everyone reaches an exit or a refuge."
    if safety and (safety.margins or safety.uncovered):
        factor = f" by a factor of {scenario.safety_factor:g}" * (scenario.safety_factor > 1)
        yield f"ASET exceeds RSET{factor} in each place that has one."
    else:
        yield "No ASET is set, so this report does not show that there is time enough."
    if inputs.case.fire:
        limits = scenario.criteria.limits.items()
        named = (f"{CRITERIA[key][0].lower()} {limit:g} {CRITERIA[key][1]}".strip() for key, limit in limits)
        yield f"Tenability limits: {', '.join(named)}."
    if inputs.rules:
        yield f"Rules: {inputs.rules.rules.name}."


def _failed_checks(inputs: ReportInputs) -> str:
    if inputs.rules is None:
        return "No rules were checked."
    kinds = Counter(rules.title(check).lower() for check in inputs.rules.having(False))
    named = wording.some([f"{kind} ({number:,})" for kind, number in kinds.most_common()], 6, "; ")
    return f"{rules.headline(inputs.rules)}{named and f' Failed: {named}.'}"


def _assumed(inputs: ReportInputs) -> Iterator[str]:
    case = inputs.case
    scenario, timing = case.scenario, case.scenario.timing
    if case.building:
        speed = inputs.units.show(scenario.speed or case.project.assumptions.movement.speed, "speed")
        given = f", except for {wording.count(len(scenario.head_counts), 'given count')}" * bool(scenario.head_counts)
        yield f"Head counts follow each room's area and use{given}. Adults walk at {speed}."
    else:
        yield "Head counts, speeds and capacities are the network's."
    if timing.before_alarm or timing.pre_movement.high:
        yield f"The alarm sounds {timing.before_alarm:g} s after ignition, and pre-movement is {timing.pre_movement} s."
    else:
        yield "Times count from the alarm, with no time to react beyond each profile's."
    counts = Counter(finding.severity for finding in case.findings if finding.severity != "info")
    if doubts := " and ".join(wording.count(number, kind) for kind, number in counts.items()):
        yield f"The import raised {doubts}, which are among the findings."

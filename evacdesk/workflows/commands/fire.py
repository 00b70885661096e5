"""`evacdesk fire`: each place's ASET in a fire model's results, or one plan against every design fire."""

from evacdesk.network.scenario.fire_conditions import FireConditions
from evacdesk.presentation.messages import fire as messages
from evacdesk.results.design_fires import DesignFires
from evacdesk.support.errors import InputError
from evacdesk.support.files import naming
from evacdesk.support.progress import Progress
from evacdesk.workflows.commands.outcome import Outcome
from evacdesk.workflows.design_fires import check_design_fires
from evacdesk.workflows.request import Request


def fire(request: Request, progress: Progress) -> Outcome[FireConditions]:
    opened = request.open(progress)
    if (conditions := opened.case.fire) is None:
        raise InputError(
            f"{request.source}: scenario {opened.case.scenario.name} has no fire results. Give --fire FILE"
        )
    return Outcome(conditions, lambda: messages.as_dict(conditions), opened.findings)


def design_fires(request: Request, progress: Progress) -> Outcome[DesignFires]:
    opened = request.open(progress)
    with naming(request.source):
        checked = check_design_fires(opened.case, None, progress)
    fields = {"scenario": checked.scenario, "approved": checked.is_approved, "worst": checked.fires[0].scenario}
    return Outcome(
        checked,
        lambda: fields | {"fires": [one.as_dict() for one in checked.fires]},
        opened.findings,
        messages.design_fire_findings(checked),
    )

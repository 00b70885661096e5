"""`evacdesk notices`: room cards, wardens' sheets and wall plans."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from evacdesk.model.notice_settings import LANGUAGES, NoticeSettings
from evacdesk.network.scenario.case import Case
from evacdesk.posted_notices.contents import NoticeSelection
from evacdesk.posted_notices.phrases import check_wording
from evacdesk.posted_notices.spots import read_spot
from evacdesk.posted_notices.suggested_spots import suggested_spots
from evacdesk.presentation.departures import occupied_rooms
from evacdesk.presentation.drawing.sheets import draw_sheets
from evacdesk.presentation.places import find_room, require_storey
from evacdesk.storage.safe_writing import write_atomically
from evacdesk.support.errors import InputError
from evacdesk.support.files import naming
from evacdesk.support.progress import Progress, portion
from evacdesk.workflows import notices as workflow
from evacdesk.workflows.commands.outcome import Outcome, warnings
from evacdesk.workflows.commands.plan import PlannedCase, plan_opened
from evacdesk.workflows.commands.printing import read_page, read_units
from evacdesk.workflows.planning import require_exit
from evacdesk.workflows.reporting import check_target
from evacdesk.workflows.request import Request, names

NOTICE_OPTIONS = (
    "cards",
    "wardens",
    "personal",
    "at",
    "walls",
    "language",
    "wording",
    "storey",
    "room",
    "phone",
    "paper",
    "units",
)


def notices(request: Request, output: Path, options: Mapping[str, Any], progress: Progress) -> Outcome[PlannedCase]:
    """`options` are the `NOTICE_OPTIONS`. They are checked before the planning begins."""
    check_target(output)
    request.require_output(output)
    read_page(options.get("paper"))
    read_units(options.get("units"))
    opened = request.open(portion(progress, 0.0, 0.3))
    page = read_page(options.get("paper"), opened.case.project)
    units = read_units(options.get("units"), opened.case.project)
    with naming(request.source):
        require_exit(opened.case)
        selection = NoticeSelection(**vars(_settings(opened.case, options)), page=page, units=units)
    planned = plan_opened(request, opened, portion(progress, 0.0, 0.3))
    with naming(request.source):
        made = workflow.make(opened.case, planned.value.result, selection, output.name, portion(progress, 0.5, 1.0))
    write_atomically(output, made.content)
    return replace(planned, findings=(*planned.findings, *warnings(*made.warnings)), written=[str(output)])


def _settings(case: Case, options: Mapping[str, Any]) -> NoticeSettings:
    """Start from the scenario's settings. Options that name any kind of notice replace its choice of notices."""
    spots = list(suggested_spots(case)) if options.get("walls") else []
    for text in names(options.get("at") or ()):
        with naming(f"--at {text}"):
            spots.append(read_spot(case, text))
    rooms = []
    for text in names(options.get("room") or ()):
        with naming(f"--room {text}"):
            rooms.append(_occupied(case, text))
    storeys = names(options.get("storey") or ())
    with naming("--storey"):
        for name in storeys:
            require_storey(name, draw_sheets(case).names)
    settings = saved = case.scenario.notices
    if rooms or spots or any(options.get(kind) for kind in ("cards", "wardens", "personal", "walls")):
        cards, personal = bool(options.get("cards") or rooms), bool(options.get("personal"))
        settings = NoticeSettings(
            cards, bool(options.get("wardens")), tuple(spots), rooms=tuple(rooms), personal=personal
        )
    phone = options.get("phone") or saved.phone
    codes = {name.lower(): code for code, name in LANGUAGES.items()}
    given = (name.strip().lower() for text in names(options.get("language") or ()) for name in text.split(","))
    languages = tuple(dict.fromkeys(codes.get(name, name) for name in given)) or saved.languages
    own = saved.wording | {
        k.strip(): text for k, _, text in (w.partition("=") for w in names(options.get("wording") or ()))
    }
    with naming("--wording"):
        check_wording(own)
    return replace(settings, storeys=storeys or settings.storeys, phone=phone, languages=languages, wording=own)


def _occupied(case: Case, name: str) -> str:
    space = find_room(case.building, name) if case.building else None
    for room in occupied_rooms(case, None):
        if room.id == space.id if space else name in (room.id, room.label):
            return room.id
    raise InputError("nobody is in that room, so it has no card" if space else "there is no such room or group")

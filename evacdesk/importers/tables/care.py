"""Staff and named residents from tables."""

from pathlib import Path

from evacdesk.importers.tables.columns import RESIDENTS, STAFF
from evacdesk.importers.tables.places import Places
from evacdesk.importers.tables.reader import TableReader
from evacdesk.model.care import PersonalPlan, Staffing
from evacdesk.model.finding import Finding
from evacdesk.model.project import Project
from evacdesk.model.source import ImportOptions
from evacdesk.model.staff import WALKING_SPEED
from evacdesk.support import limits
from evacdesk.support.errors import InputError
from evacdesk.support.files import naming
from evacdesk.support.quantities import SPEED, TIME

_NO_ROWS = "it has no rows below its headings"


def read_staff(path: Path, project: Project, options: ImportOptions) -> tuple[list[Staffing], list[Finding]]:
    reader = TableReader((STAFF,), options, 'Head the columns "Team", "Room", "Day" and "Night"')
    places = Places(project, project.names.anchors if project.bare else frozenset())
    found: dict[str, Staffing] = {}
    with naming(path):
        for record in reader.records(path):
            with record.blamed():
                place = places.location_of(record)
                if (by_day := record.people("day")) is None:
                    raise InputError("it gives no number. Write 0 if there are none")
                by_night = record.people("night") if "night" in record.table.columns else by_day
                name = record.text("team") or f"{record.text('device') or 'Staff'} {len(found) + 1}"
                if name in found:
                    raise InputError(f"{name} is listed twice. Give each row a name of its own")
                ready, speed = record.number("ready", TIME) or 0.0, record.number("speed", SPEED)
                figures = (by_day, by_night or 0, ready, WALKING_SPEED if speed is None else speed)
                found[name] = Staffing(name, place, *figures, record.text("device").casefold())
        if not found:
            raise InputError(_NO_ROWS)
    return list(found.values()), reader.findings


def read_residents(
    path: Path, project: Project, options: ImportOptions
) -> tuple[list[tuple[PersonalPlan, str]], list[Finding]]:
    """Each person, in their room, with the key of their profile."""
    reader = TableReader((RESIDENTS,), options, 'Head the columns "Resident", "Room" and "Dependency"')
    places = Places(project, frozenset())
    profiles = project.assumptions.profiles
    keys = {name.casefold(): key for key, profile in profiles.items() for name in (key, profile.label)}
    keys |= {"wheelchair": "pushed-wheelchair"} if "pushed-wheelchair" in profiles else {}  # the cautious reading
    found = []
    with naming(path):
        for record in reader.records(path):
            with record.blamed():
                if (key := keys.get(record.text("dependency").casefold())) is None:
                    labels = "; ".join(profile.label for profile in profiles.values())
                    raise InputError(f'the dependency "{record.text("dependency")}" is not one of: {labels}')
                details = (record.text(meaning) for meaning in ("alerted_by", "needs", "review"))
                found.append((PersonalPlan(record.text("person"), places.of(record)[0], *details), key))
                limits.ASSISTED.check(len(found), "it has over")
        if not found:
            raise InputError(_NO_ROWS)
    return found, reader.findings

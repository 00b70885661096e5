"""When each place becomes untenable, from a table such as a fire model gives."""

import math
from pathlib import Path

from evacdesk.importers.tables.columns import HAZARD_TIMES
from evacdesk.importers.tables.places import Places
from evacdesk.importers.tables.reader import TableReader
from evacdesk.model import checks
from evacdesk.model.project import Project
from evacdesk.model.source import ImportOptions
from evacdesk.support import wording
from evacdesk.support.errors import InputError
from evacdesk.support.files import naming
from evacdesk.support.quantities import TIME

_ADVICE = 'Head one column "Place" and another "Time (s)", or name yours with --field room=NAME --field time=NAME'
_NEVER = ("never", "nie")


def read_hazard_times(path: Path, project: Project, options: ImportOptions) -> tuple[dict[str, float], list[str]]:
    """Seconds from ignition by place, and what was left out. A place that is listed twice has the earlier time."""
    reader = TableReader((HAZARD_TIMES,), options, _ADVICE)
    places = Places(project, project.names.places)
    times: dict[str, float] = {}
    untimed = []
    with naming(path):
        for record in reader.records(path):
            with record.blamed():
                place = places.location_of(record)
                is_spared = record.is_unlimited("time") or record.text("time").casefold() in _NEVER
                if is_spared:
                    continue
                if (seconds := record.number("time", TIME)) is None:
                    untimed.append(f"{project.label_of(place)} ({record.place})")
                else:
                    checks.not_negative(project.label_of(place), "the time", seconds)
                    times[place] = min(seconds, times.get(place, math.inf))
        if not times:
            raise InputError("no row gives a time. Fill in the table below its headings")
    notes = [finding.message for finding in reader.findings]
    if untimed:
        notes.append(f'These have no time, so they stay tenable: {wording.some(untimed)}. To confirm, write "never".')
    return times, notes

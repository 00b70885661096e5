"""The times of head counts, as stopwatches, loggers and spreadsheets write them."""

import re

from evacdesk.errors import InputError
from evacdesk.importers.tables.headings import TIME
from evacdesk.importers.tables.table import Record

LONGEST_ELAPSED = 3 * 3600  # seconds; a later h:mm:ss is a time of day
HOUR, DAY = 3600, 24 * 3600
UNIX_MILLISECONDS = 1e11  # as seconds, this would be the year 5138
_CLOCK = re.compile(r"(?:(\d{1,2}):)?(\d{1,3}):([0-5]\d(?:[.,]\d+)?)")
# An evacuation is over within the day, so the order of day and month does not matter.
_DATE = r"(?:\d{1,4}[-/. ]+(?:\d{1,2}|[^\W\d_]{3,10})|[^\W\d_]{3,10}\.? \d{1,2})[-/., ]+\d{1,4}(?:T|,? )"
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_TIME_OF_DAY = re.compile(
    rf"(?:{_DATE})?([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?"
    r"(?: ?([ap])\.?m\.?)? ?(?:Z|UTC|[+-]\d\d(?::?\d\d)?)?",
    re.IGNORECASE,
)


def seconds_from_alarm(record: Record, alarm: Record | None) -> float:
    time, is_of_day = _moment(record)
    if alarm:
        zero, alarm_is_of_day = _moment(alarm)
        if alarm_is_of_day and not is_of_day and record.cell("time").text.count(":") != 2:
            return time
        if alarm_is_of_day:
            return (time - zero + DAY / 2) % DAY - DAY / 2
        if is_of_day and ":" not in alarm.cell("time").text:
            raise InputError("it gives a time of day, and the alarm's line does not")
        return (time - zero) / (1000 if zero > UNIX_MILLISECONDS else 1)
    if is_of_day:
        raise InputError('it gives a time of day, so a line with the place "alarm" must say when that sounded')
    return time


def _moment(record: Record) -> tuple[float, bool]:
    """Seconds, and whether they are a time of day."""
    text = record.text("time")
    if clock := _CLOCK.fullmatch(text):
        seconds = _seconds(*clock.groups())
        return seconds, seconds > LONGEST_ELAPSED
    if clock := _TIME_OF_DAY.fullmatch(text):
        if not (clock[3] or _ISO_DATE.match(text)):
            raise InputError(f"{record.quoted('time')} has no seconds, which a spreadsheet drops unless it shows them")
        seconds = _seconds(*clock.groups()[:3])
        return seconds % (DAY / 2) + (DAY / 2 if clock[4] in "pP" else 0) if clock[4] else seconds, True
    if (number := record.number("time", TIME)) is None:
        raise InputError("it has no time")
    return number, False


def _seconds(*parts: str | None) -> float:
    hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts)
    return HOUR * hours + 60 * minutes + seconds

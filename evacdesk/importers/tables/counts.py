"""Timed head counts from CSV or JSON Lines. Each line stands alone, so a bad one is reported and stops nothing."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from functools import lru_cache

from evacdesk.errors import InputError
from evacdesk.importers.tables.cells import Cell, Row, Sheet, tidy
from evacdesk.importers.tables.columns import COUNTS
from evacdesk.importers.tables.delimited import SEPARATORS, decode, split_rows
from evacdesk.importers.tables.headings import TIME
from evacdesk.importers.tables.places import NAMING, Places
from evacdesk.importers.tables.reader import quote
from evacdesk.importers.tables.table import Record, Table
from evacdesk.model import checks
from evacdesk.model.counts import Count, Counts
from evacdesk.model.project import Project

LONGEST_LINE, MOST_PEOPLE = 10_000, 1_000_000
LONGEST_ELAPSED = 3 * 3600  # seconds; a later h:mm:ss is a time of day
DAY = 24 * 3600
NEEDS = 'a "time", a "place" and "people"'
_CLOCK = re.compile(r"(?:(\d{1,2}):)?(\d{1,3}):([0-5]\d(?:[.,]\d+)?)")


def read_counts(content: bytes, project: Project, is_growing: bool = False) -> Counts:
    """While the file is growing, a last line that has no end yet is left for later."""
    lines, remarks = re.split(r"\r*\n|\r", decode(content)), list[str]()
    if is_growing and lines.pop().strip():
        remarks.append(f"line {len(lines) + 1} is still being written")
    records, places = list(_records(lines, remarks)), Places(project, project.names.exits)
    alarm = next((r for r in records if any(r.cell(key).text.casefold() == "alarm" for key in NAMING)), None)
    found: dict[tuple[float, str, bool], tuple[Count, int]] = {}
    latest: dict[str, float] = {}
    for record in (record for record in records if record is not alarm):
        try:
            with record.blamed():
                count = _count(record, places, alarm)
        except InputError as error:
            remarks.append(f"{error}. It is left out")
            continue
        key = (count.time, count.place, count.is_exit)
        if key in found:
            verdict = "repeats" if found[key][0] == count else "overrules"
            remarks.append(f"{record.place} {verdict} line {found[key][1]}")
        elif count.time < latest.get(count.place, 0.0):
            remarks.append(f"{record.place} came late, and is put in its place")
        found[key], latest[count.place] = (count, record.row.line), max(count.time, latest.get(count.place, 0.0))
    return Counts(tuple(_rising([found[key] for key in sorted(found)], remarks)), tuple(remarks))


def _rising(counts: list[tuple[Count, int]], remarks: list[str]) -> Iterator[Count]:
    """An exit's count is a running total. One that falls is kept, since it may correct the one before."""
    before: dict[str, int] = {}
    for count, line in counts:
        if count.is_exit and count.people < before.get(count.place, 0):
            remarks.append(f"line {line}: the running total at {count.place} falls from {before[count.place]:,}")
        before |= {count.place: count.people} if count.is_exit else {}
        yield count


def _records(lines: list[str], remarks: list[str]) -> Iterator[Record]:
    table: Table | None = None
    for number, line in enumerate(lines, 1):
        try:
            if len(line) > LONGEST_LINE or "\0" in line:
                raise InputError("it is not a line of text")
            if line.lstrip().startswith("{"):
                yield _json_record(line, number)
            elif not any(map(str.isalnum, line)):
                continue
            elif headed := _headed_by(line):
                table = headed
            elif table is None:
                raise InputError(f"no headings come before it that name {NEEDS}")
            else:
                yield Record(table, _row(line, number, table))
        except InputError as error:
            remarks.append(f"line {number}: {error}. It is left out")


def _row(line: str, number: int, table: Table) -> Row:
    try:
        row = Row(number, next(split_rows(line, table.sheet.separator or ",")).cells)
    except InputError:
        raise InputError("a quotation mark is not closed") from None
    if any(cell.text for cell in row.cells[len(table.header.cells) :]):
        raise InputError(f"{quote(row)} has more cells than there are headings")
    return row


def _headed_by(line: str) -> Table | None:
    for separator in SEPARATORS if not re.search(r"\d\d|[,;\t|] *\d", line) else ():
        with suppress(InputError, StopIteration):
            if table := _table(tuple(cell.text for cell in next(split_rows(line, separator)).cells), separator):
                return table
    return None


@lru_cache(maxsize=64)
def _table(headings: tuple[str, ...], separator: str | None) -> Table | None:
    header = Row(0, tuple(map(Cell, headings)))
    columns = {meaning: found[0] for meaning, found in COUNTS.candidates(header, {}).items()}
    table = Table(COUNTS, Sheet((), separator=separator), None, header, columns, None)
    table.marks = {"," if separator == ";" else "."}
    return table if COUNTS.fits(columns) or (separator is None and "time" in columns) else None


def _json_record(line: str, number: int) -> Record:
    try:
        fields = json.loads(line.strip().removesuffix(","), parse_constant=str)
    except (ValueError, RecursionError):
        raise InputError("it is cut short, or is not JSON") from None
    if (table := _table(tuple(fields), None)) is None:
        raise InputError(f"it needs {NEEDS}")
    return Record(table, Row(number, tuple(map(_json_cell, fields.values()))))


def _json_cell(value: object) -> Cell:
    is_number = isinstance(value, int | float) and not isinstance(value, bool) and abs(value) <= checks.LARGEST
    return Cell("" if value is None else tidy(str(value)), float(value) if is_number else None)  # type: ignore[arg-type]


def _count(record: Record, places: Places, alarm: Record | None) -> Count:
    (place, is_holder), people, time = places.of(record), record.people("people"), _seconds(record, alarm)
    if people is None or people > MOST_PEOPLE:
        raise InputError("it has no head count" if people is None else f"{people:,} is too many people")
    if time < 0:
        raise InputError("it is from before the alarm")
    checks.finite("it", "the time", time)
    return Count(time, place, not is_holder, people)


def _seconds(record: Record, alarm: Record | None) -> float:
    time, is_of_day = _moment(record)
    if alarm:
        zero, alarm_is_of_day = _moment(alarm)
        if alarm_is_of_day and not is_of_day and record.cell("time").text.count(":") != 2:
            return time
        return (time - zero + DAY / 2) % DAY - DAY / 2 if alarm_is_of_day else time - zero
    if is_of_day:
        raise InputError('it gives a time of day, so a line with the place "alarm" must say when that sounded')
    return time


def _moment(record: Record) -> tuple[float, bool]:
    """Seconds, and whether they are a time of day."""
    text = record.text("time")
    if clock := _CLOCK.fullmatch(text):
        seconds = 3600 * int(clock[1] or 0) + 60 * int(clock[2]) + float(clock[3].replace(",", "."))
        return seconds, seconds > LONGEST_ELAPSED
    if re.match(r"\d{4}-\d\d-\d\d[T ]", text):
        with suppress(ValueError):
            moment = datetime.fromisoformat(text)
            return 3600 * moment.hour + 60 * moment.minute + moment.second + moment.microsecond / 1e6, True
    if (number := record.number("time", TIME)) is None:
        raise InputError("it has no time")
    return number, False

"""A table whose columns have meanings, and the values of its rows."""

import math
import re
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, field

from evacdesk.errors import InputError
from evacdesk.importers.tables import numbers
from evacdesk.importers.tables.cells import Cell, Row, Sheet
from evacdesk.importers.tables.headings import PEOPLE, Column, Kind, Units
from evacdesk.model import limits
from evacdesk.storage.files import naming

WHOLE = 1e-9  # what a spreadsheet's arithmetic leaves on a whole number
QUOTED_LENGTH = 60  # characters of a row or a cell that a message shows
NOTHING = ("", "-", "–", "—", "n/a", "na", "n.a.", "k.a.", "none", "null", "nan", "\\n")
_NOT_A_COUNT = re.compile(r"%|/|percent|prozent|m[2²]|sq|(?<!\d)1?,?000|thousand|tsd")
_UNLIMITED = ("inf", "infinity", "infinite", "∞", "unlimited", "unbegrenzt")
_YES = ("true", "t", "yes", "y", "1", "x", "wahr", "ja", "j", "on", "✓")
_NO = ("false", "f", "no", "n", "0", "falsch", "nein", "off")


@dataclass
class Table:
    kind: Kind
    sheet: Sheet
    file: str | None
    """Named only where there are several."""
    header: Row
    columns: dict[str, Column]
    decimal: str | None
    """The user's word on the decimal mark."""
    rows: list[Row] = field(default_factory=list)
    marks: set[str] = field(default_factory=set)
    """The decimal marks that the file's numbers prove."""

    def __iter__(self) -> Iterator["Record"]:
        return (Record(self, row) for row in self.rows)

    def place(self, row: Row) -> str:
        return place(self.file, self.sheet, row)

    def unit(self, meaning: str) -> str:
        return self.columns[meaning].unit if meaning in self.columns else ""

    def typed(self, meaning: str) -> list[str]:
        """The column's cells that are text, not a workbook's numbers."""
        cells = [row.cell(self.columns[meaning].index) for row in self.rows] if meaning in self.columns else []
        return [cell.text for cell in cells if cell.number is None]


def shortened(text: str) -> str:
    return text[:QUOTED_LENGTH] + ("…" if len(text) > QUOTED_LENGTH else "")


def place(file: str | None, sheet: Sheet, row: Row | None = None) -> str:
    line = f"{'line' if sheet.name is None else 'row'} {row.line}" if row else None
    return ", ".join(filter(None, (file, sheet.name and f'sheet "{sheet.name}"', line)))


@dataclass(frozen=True)
class Record:
    """One row. Its complaints leave out the place, which `blamed` adds."""

    table: Table
    row: Row

    @property
    def place(self) -> str:
        return self.table.place(self.row)

    def blamed(self) -> AbstractContextManager[None]:
        return naming(self.place)

    def cell(self, meaning: str) -> Cell:
        column = self.table.columns.get(meaning)
        return self.row.cell(column.index) if column else Cell()

    def quoted(self, meaning: str) -> str:
        return f'"{shortened(self.cell(meaning).text)}" under "{self.table.columns[meaning].heading}"'

    def text(self, meaning: str) -> str:
        cell = self.cell(meaning)
        if cell.fault:
            raise InputError(f"{self.quoted(meaning)} {cell.fault}")
        return cell.text

    def plain(self, meaning: str) -> str:
        """Without the ".0" that some programs put on a whole number."""
        return re.sub(r"^(-?\d+)[.,]0+$", r"\1", self.text(meaning))

    def is_blank(self, meaning: str) -> bool:
        return self.text(meaning).casefold() in NOTHING

    def is_unlimited(self, meaning: str) -> bool:
        return self.text(meaning).casefold() in _UNLIMITED

    def flag(self, meaning: str) -> bool | None:
        word = self.plain(meaning).casefold()
        if word not in (*_YES, *_NO, *NOTHING):
            raise InputError(f"{self.quoted(meaning)} is neither yes nor no. Write true or false")
        return None if word in NOTHING else word in _YES

    def number(self, meaning: str, units: Units) -> float | None:
        """In SI units."""
        if self.is_blank(meaning):
            return None
        unit = self.table.unit(meaning)
        if unit and unit not in units:
            usual = f"Give it in {next(iter(units))}, and say so in the heading" if units else "Leave the unit out"
            raise InputError(f'the unit of "{self.table.columns[meaning].heading}" is not known here. {usual}')
        value, own_unit = self._value(meaning, units, self.table.marks)
        if unit and own_unit and not math.isclose(units[unit], units[own_unit]):
            raise InputError(f"{self.quoted(meaning)} is not in the heading's unit. Use one unit for the column")
        return value * units.get(own_unit or unit, 1.0)

    def people(self, meaning: str) -> int | None:
        if self.is_blank(meaning):
            return None
        if _NOT_A_COUNT.search(self.table.unit(meaning)):
            heading = self.table.columns[meaning].heading
            raise InputError(f'the unit of "{heading}" is not people. Give whole people, and leave the unit out')
        if self.cell(meaning).merged:
            raise InputError(f"{self.quoted(meaning)} is merged over several rows. Give each row its own number")
        # Other columns are not trusted here: a wrong mark would turn 1.000 people into one.
        value, _ = self._value(meaning, PEOPLE, None)
        limits.PEOPLE.check(value, f"{self.quoted(meaning)} is")
        if not value >= 0 or abs(value - round(value)) > WHOLE:
            raise InputError(f"{self.quoted(meaning)} is not a number of people. Write a whole number, 0 or more")
        return round(value)

    def _value(self, meaning: str, units: Units, marks: set[str] | None) -> tuple[float, str]:
        """The number, and the unit written after it. Without `marks`, only its own column can show the mark."""
        cell, unit = self.cell(meaning), ""
        if cell.number is not None:
            return cell.number, unit
        found = numbers.readings(cell.text)
        if not found and (split := re.fullmatch(r"(.*\d) ?(\D+)", cell.text)) and split[2].casefold() in units:
            found, unit = numbers.readings(split[1]), split[2].casefold()
        if not found:
            raise InputError(f"{self.quoted(meaning)} is not a number. Write one plain number")
        if mark := self.table.decimal:
            if mark not in found:
                raise InputError(f'{self.quoted(meaning)} does not have the decimal mark "{mark}" that --decimal gives')
            return found[mark], unit
        if len(set(found.values())) == 1:
            return next(iter(found.values())), unit
        marks = numbers.marks_shown(self.table.typed(meaning)) if marks is None else marks
        if len(marks) != 1:
            raise InputError(
                f"{self.quoted(meaning)} is {found['.']:g} with a decimal point, but {found[',']:g} with a decimal "
                'comma. Say which with --decimal "." or --decimal ","'
            )
        return found[next(iter(marks))], unit

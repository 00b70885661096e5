"""Read the CSV files of FDS and CFAST: some rows of headings, and then a row of numbers for each time."""

import csv
import io
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from evacdesk.geometry.polygons import Floats
from evacdesk.storage.decoding import decode
from evacdesk.support import limits
from evacdesk.support.errors import InputError
from evacdesk.support.files import read_bytes

_BARE_EXPONENT = re.compile(r"(?<=\d)(?=[+-]\d{3}$)")  # Fortran drops the E before three digits


@dataclass(frozen=True)
class NumberTable:
    headings: list[list[str]]
    values: Floats
    """The first column is the time."""
    is_cut_short: bool


def read_number_table(path: Path, first_heading: str, heading_count: int) -> NumberTable:
    """The table begins with the row whose first cell is `first_heading`. A spreadsheet may have saved it again."""
    text = decode(read_bytes(path, limits.TABLE)).text
    start = re.search(rf'(?im)(?:^|(?<=\r))[ "]*{first_heading}[ "]*([,;\t|])', text)
    if start is None:
        raise InputError(f'it has no row of headings that begins with "{first_heading}"')
    skipped = text.count("\n", 0, start.start())
    reader = csv.reader(io.StringIO(text[start.start() :], None), delimiter=start[1], skipinitialspace=True)
    headings: list[list[str]] = []
    values: list[Floats] = []
    short_line = 0
    try:
        for cells in ([cell.strip() for cell in row] for row in reader if any(map(str.strip, row))):
            line = skipped + reader.line_num
            width = max(number for number, cell in enumerate((headings or [cells])[0], 1) if cell)
            if short_line:
                raise InputError(f"line {short_line}: it has fewer values than there are headings")
            if len(headings) < heading_count:
                headings.append((cells + [""] * width)[:width])
            elif any(cells[width:]):
                raise InputError(f"line {line}: it has more values than there are headings")
            elif len(cells) < width or not cells[width - 1] or _ends_midway(cells[width - 1]):
                short_line = line
            else:
                values.append(_numbers(cells[:width], line, values[-1][0] if values else -np.inf))
                limits.FIRE_FRAMES.check(len(values))
    except csv.Error as error:
        raise InputError(f"line {skipped + reader.line_num}: {error}") from None
    if len(values) < 2:
        raise InputError("it is cut short before its second row of results")
    return NumberTable(headings, np.array(values), bool(short_line))


def _ends_midway(cell: str) -> bool:
    return cell[-1] in "Ee+-"


def _numbers(cells: list[str], line: int, time_before: float) -> Floats:
    try:
        row = np.array([_BARE_EXPONENT.sub("E", cell).replace(",", ".") for cell in cells], float)
    except ValueError as error:
        raise InputError(f"line {line}: {str(error).rpartition(': ')[2][:40]} is not a number") from None
    if not time_before <= row[0] < limits.LARGEST or row[0] < -limits.LARGEST:
        raise InputError(f"line {line}: its time, {cells[0]}, does not follow on from the row before")
    return row

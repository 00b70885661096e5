"""An Excel workbook with a sheet for each table."""

import io
import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.hyperlink import Hyperlink

from evacdesk.errors import InputError
from evacdesk.progress import Progress, silent
from evacdesk.reports import colours
from evacdesk.reports.document import Cell, Column, Report, Table
from evacdesk.reports.exports import tabulation
from evacdesk.reports.exports.order import Order, Output
from evacdesk.reports.exports.text import Namer, plain

MOST_ROWS, LONGEST_NAME = 1_048_576, 31  # Excel's limits
NARROWEST, WIDEST, MOST_LINES, ROWS_MEASURED = 9, 70, 20, 200
FONT, LINE_HEIGHT = "Calibri", 15  # points
_HEADING = {"font": Font(FONT, 11, bold=True), "fill": PatternFill("solid", fgColor=colours.OCCUPIED[1:])}
_LINK = Font(FONT, 11, color=colours.PALETTE[0][1:], underline="single")
_WRAPPED, _CENTRED = Alignment(wrap_text=True, horizontal="left"), Alignment(horizontal="center")

Sheet = Any


def write(order: Order, output: Output, progress: Progress) -> None:
    progress(0.0, "Making the tables")
    raw = [replace(table, title=f"data {table.title}") for table in tabulation.raw_tables(order.ledger)]
    tables = [*tabulation.report_tables(order), *raw]
    _workbook(order.ledger.summary(), tables, progress).save(output.file)


def workbook_bytes(report: Report) -> bytes:
    """Of a report that has no plan behind it, and so no raw data."""
    facts, stream = {caption.lower(): entry for caption, entry in report.cover.facts if entry}, io.BytesIO()
    _workbook(facts, tabulation.tables_of(report), silent).save(stream)
    return stream.getvalue()


def _workbook(facts: Mapping[str, Cell], tables: list[Table], progress: Progress) -> Workbook:
    for table in tables:
        if len(table.rows) >= MOST_ROWS:
            raise InputError(f"{table.title} has {len(table.rows):,} rows, more than Excel holds. Export CSV instead")
    book, namer = Workbook(write_only=True), Namer("[]:*?/\\'", LONGEST_NAME, ["About", "History"])
    names = [namer(table.title) for table in tables]
    front = book.create_sheet("About")
    _fill(front, tabulation.about_table(facts), is_list=False)
    _list_contents(front, tables, names)
    done, rows = 0, sum(len(table.rows) for table in tables)
    for table, name in zip(tables, names, strict=True):
        progress(0.2 + 0.7 * done / rows, f"Writing {name}")
        _fill(book.create_sheet(name), table)
        done += len(table.rows)
    return book


def _list_contents(sheet: Sheet, tables: list[Table], names: list[str]) -> None:
    sheet.append([])
    sheet.append([_text(sheet, title, **_HEADING) for title in ("sheet", "table")])
    for table, name in zip(tables, names, strict=True):
        link = _text(sheet, name, font=_LINK)
        link.hyperlink = Hyperlink("", location=f"'{name}'!A1")
        sheet.append([link, _text(sheet, table.title)])


def _fill(sheet: Sheet, table: Table, is_list: bool = True) -> None:
    for index, column in enumerate(table.columns):
        lengths = [len(_shown(column, row[index])) for row in table.rows[:ROWS_MEASURED]]
        width = max(NARROWEST if is_list else LONGEST_NAME, len(column.title) + 4, *lengths) + 3
        sheet.column_dimensions[get_column_letter(index + 1)].width = min(width, WIDEST)
    if is_list:
        sheet.freeze_panes = "A2"
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(table.columns))}{len(table.rows) + 1 - table.has_total}"
    sides = [_WRAPPED if column.number_format is None else _CENTRED for column in table.columns]
    sheet.append(
        [_text(sheet, c.title, alignment=side, **_HEADING) for c, side in zip(table.columns, sides, strict=True)]
    )
    styles = [_style(column) for column in table.columns]
    wide = [index for index, style in enumerate(styles) if "alignment" in style]
    for number, row in enumerate(table.rows, 2):
        if (longest := max((len(str(row[index])) for index in wide), default=0)) > WIDEST:
            sheet.row_dimensions[number].height = LINE_HEIGHT * min(math.ceil(longest / (WIDEST - 5)), MOST_LINES)
        sheet.append([_cell(sheet, value, style) for value, style in zip(row, styles, strict=True)])


def _shown(column: Column, value: Cell) -> str:
    return column.show(round(value, 2) if isinstance(value, float) else value)


def _style(column: Column) -> dict[str, Any]:
    """A number keeps all its digits, and shows those that the report does."""
    if match := re.fullmatch(r"\+?(,?)(?:\.(\d)([f%])|d)", column.number_format or ""):
        decimals = f".{'0' * int(match[2])}" if int(match[2] or 0) else ""
        return {"number_format": f"{'#,##0' if match[1] else '0'}{decimals}{'%' if match[3] == '%' else ''}"}
    return {"alignment": _WRAPPED} if column.wide and column.number_format is None else {}


def _cell(sheet: Sheet, value: Cell, style: dict[str, Any]) -> Any:
    if isinstance(value, str) or (isinstance(value, float) and not math.isfinite(value)):
        return _text(sheet, str(value), **style)
    return _styled(WriteOnlyCell(sheet, value), style) if style and value is not None else value


def _text(sheet: Sheet, text: str, **style: Any) -> Any:
    """openpyxl would take =1+1 for a formula and #N/A for an error. The prefix keeps it text when it is edited."""
    cell = WriteOnlyCell(sheet, plain(text))
    cell.data_type = "s"
    return _styled(cell, style | ({"quotePrefix": True} if text.startswith(("=", "+", "-", "@")) else {}))


def _styled(cell: Any, style: dict[str, Any]) -> Any:
    for name, value in style.items():
        setattr(cell, name, value)
    return cell

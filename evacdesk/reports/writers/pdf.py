"""The PDF writer, which hands the report to `resources/report.typ` as data."""

from dataclasses import asdict, replace
from io import BytesIO
from typing import Any

from evacdesk.presentation.document import BOTTOM_MARGIN, SIDE_MARGIN, TOP_MARGIN, Block, Report, Section, Table
from evacdesk.presentation.drawing.svg import FONTS
from evacdesk.reports.writers.columns import NUMBER_GAP, PADDING, SHORT_TABLE, breakable, column_widths
from evacdesk.reports.writers.text import plain
from evacdesk.reports.writers.typesetter import typeset
from evacdesk.support.bundled import RESOURCES

SHEETS_AT_ONCE = 100


def pdf_bytes(report: Report) -> bytes:
    """Typst keeps every page in memory, so a long run of whole sheets at the end, such as cards, is set in parts."""
    sections = report.sections
    first = max((number + 1 for number, section in enumerate(sections) if not section.sheet_size), default=0)
    if not report.plain or len(sections) - first <= SHEETS_AT_ONCE:
        return _typeset(report)
    import pypdfium2

    with pypdfium2.PdfDocument(_typeset(replace(report, sections=sections[: first + 1]))) as whole:
        for start in range(first + 1, len(sections), SHEETS_AT_ONCE):
            part = replace(report, sections=sections[start : start + SHEETS_AT_ONCE])
            with pypdfium2.PdfDocument(_typeset(part)) as pages:
                whole.import_pages(pages)
        whole.save(joined := BytesIO())
    return joined.getvalue()


def _typeset(report: Report) -> bytes:
    logo = report.cover.logo
    data = {
        "title": report.title,
        "footer": report.footer,
        "plain": report.plain,
        "has_long_contents": report.has_long_contents,
        "facts": report.cover.facts,
        "remark": report.cover.remark,
        "fonts": FONTS,
        "page": report.page.size(),
        "margins": (SIDE_MARGIN, TOP_MARGIN, BOTTOM_MARGIN),
        "sections": [_section(report, section) for section in report.on_paper],
    }
    picture = {"logo": logo and {"png": list(logo.png), "width": logo.size[0]}}
    return typeset((RESOURCES / "report.typ").read_bytes(), _plain(data) | picture)


def _section(report: Report, section: Section) -> dict[str, Any]:
    room = report.page.printable(section.landscape)[0]
    return vars(section) | {"blocks": [_block(block, room) for block in section.blocks]}


def _block(block: Block, room: float) -> dict[str, Any]:
    if not isinstance(block, Table):
        return {"kind": type(block).__name__.lower()} | asdict(block)
    widths = column_widths(block, room)
    return {
        "kind": "table",
        "title": block.title,
        "note": block.note,
        "columns": [
            {"title": column.title, "right": column.number_format is not None, "width": width}
            for column, width in zip(block.columns, widths, strict=True)
        ],
        "rows": [list(map(breakable, row, widths)) for row in block.shown()],
        "colours": block.colours,
        "has_total": block.has_total,
        "is_short": len(block.rows) <= SHORT_TABLE,
        "padding": PADDING,
        "gap": NUMBER_GAP,
    }


def _plain(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: value if key == "svg" else _plain(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return list(map(_plain, data))
    return plain(data) if isinstance(data, str) else data

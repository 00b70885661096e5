"""The PDF writer. Text reaches Typst as JSON data, never as markup."""

import json
import shutil
import tempfile
from pathlib import Path
from typing import Any

from evacdesk.reports.document import Block, Figure, Paragraph, Report
from evacdesk.reports.svg import FONTS
from evacdesk.storage.bundled import RESOURCES


def pdf_bytes(report: Report) -> bytes:
    import typst

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sections = [vars(section) | {"blocks": list(map(_data, section.blocks))} for section in report.sections]
        document = vars(report) | {"sections": sections, "fonts": FONTS, "page": report.page.size()}
        (folder / "report.json").write_text(json.dumps(document, ensure_ascii=False), "utf-8", errors="replace")
        return typst.compile(shutil.copy(RESOURCES / "report.typ", folder))


def _data(block: Block) -> dict[str, Any]:
    if isinstance(block, Paragraph | Figure):
        return {"kind": type(block).__name__.lower()} | vars(block)
    return {
        "kind": "table",
        "title": block.title,
        "columns": [{"title": c.title, "right": c.number_format is not None, "wide": c.wide} for c in block.columns],
        "rows": block.shown(),
        "colours": block.colours,
    }

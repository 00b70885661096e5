"""Filling in the report's title block."""

import io
from dataclasses import replace
from pathlib import Path
from typing import Any

from evacdesk.importers.picture import read_picture
from evacdesk.model.project import Project
from evacdesk.model.title_block import STATEMENTS
from evacdesk.support.files import naming, read_bytes

LOGO_PIXELS = (1200, 600)  # about 500 to the inch at the size at which it is printed


def set_entries(project: Project, /, **entries: str) -> Project:
    tidied: dict[str, Any] = {}
    for name, text in entries.items():
        paragraphs = text.splitlines() if name in STATEMENTS else [text]
        tidied[name] = "\n".join(filter(None, (" ".join(paragraph.split()) for paragraph in paragraphs)))
    return replace(project, title_block=replace(project.title_block, **tidied))


def set_logo(project: Project, png: bytes) -> Project:
    """No bytes removes it."""
    return replace(project, title_block=replace(project.title_block, logo=png))


def read_logo(path: Path) -> bytes:
    """As a PNG that is small enough to keep in the project."""
    from PIL import Image

    with naming(path):
        image = Image.open(io.BytesIO(read_picture(read_bytes(path)).png))
    image.thumbnail(LOGO_PIXELS)
    stream = io.BytesIO()
    image.save(stream, "PNG")
    return stream.getvalue()

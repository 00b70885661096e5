"""The report's title block."""

import io
from datetime import date

from evacdesk.errors import InputError
from evacdesk.model.title_block import CAPTIONS
from evacdesk.network.case import Case
from evacdesk.reports.document import Cover, Logo

LOGO_ROOM = (60.0, 22.0)  # mm


def project_title(case: Case) -> str:
    return case.project.title_block.project or case.project.name


def subtitle(case: Case) -> str:
    block = case.project.title_block
    parts = (f"Scenario {case.scenario.name}", block.revision and f"Revision {block.revision}", _date(case))
    return " · ".join(filter(None, parts))


def cover(case: Case, left_out: list[str]) -> Cover:
    """An entry that is not filled in stays blank, to be signed by hand."""
    block = case.project.title_block
    entries = vars(block) | {"project": project_title(case), "date": _date(case)}
    facts = [(caption, entries[name]) for name, caption in CAPTIONS.items()]
    facts.insert(2, ("Scenario", case.scenario.name))
    remark = f"Left out of this issue: {'; '.join(left_out)}." if left_out else ""
    return Cover(tuple(facts), _logo(block.logo) if block.logo else None, remark)


def _date(case: Case) -> str:
    return case.project.title_block.date or date.today().isoformat()


def _logo(png: bytes) -> Logo:
    from PIL import Image

    try:
        with Image.open(io.BytesIO(png), formats=["PNG"]) as image:
            image.load()
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        raise InputError("the title block's logo is damaged. Choose it again, or remove it") from None
    scale = min(LOGO_ROOM[0] / image.width, LOGO_ROOM[1] / image.height)
    return Logo(png, (scale * image.width, scale * image.height))

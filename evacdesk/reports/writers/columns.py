"""The widths of a table's columns on paper, the same in PDF and in Word."""

import numpy as np

from evacdesk.reports.document import Table
from evacdesk.reports.svg import text_width

TABLE_TEXT = 8 * 25.4 / 72  # mm
PADDING, SWATCH = 1.4, 3.6  # mm, on each side of a cell, and before a row's name
LONG_WORD = 36.0  # mm; a longer one, such as an id or a Chinese name, may be broken
SHORT_TABLE = 10  # rows; one with no more is kept on one page
BREAK = "\u200b"


def column_widths(table: Table, room: float) -> list[float]:
    """As a browser does it: each gets its longest word, and the rest goes to those that would wrap most."""
    least, most = np.array([_needs(table, index) for index in range(len(table.columns))]).T
    if least.sum() >= room:
        widths = least * room / least.sum()
    elif most.sum() > room:
        # Short entries stay on one line, and so the longest texts do the wrapping.
        caps = np.linspace(0, most.max(), 400)[:, None]
        trials = np.clip(caps, least, most)
        widths = trials[trials.sum(axis=1) <= room][-1]
    else:
        widths = most
    wide = np.array([column.wide for column in table.columns], float)
    takers = wide if wide.any() else np.ones(len(wide))
    return list((widths + (room - widths.sum()) * takers / takers.sum()).tolist())


def breakable(text: str, width: float) -> str:
    """With places to break any word that is too long for a column of this width."""
    room = width - 2 * PADDING
    if text_width(text, TABLE_TEXT) <= room:
        return text
    return " ".join(
        _broken(word, room - SWATCH) if text_width(word, TABLE_TEXT) > room else word for word in text.split()
    )


def _broken(word: str, room: float) -> str:
    pieces = [""]
    for character in word:
        if text_width(pieces[-1] + character, TABLE_TEXT) > room:
            pieces.append("")
        pieces[-1] += character
    return BREAK.join(pieces)


def _needs(table: Table, index: int) -> tuple[float, float]:
    """The least width, and that at which no cell wraps. A heading may always wrap."""
    column = table.columns[index]
    cells = {column.show(row[index]) for row in table.rows}
    swatch = SWATCH if index == 0 and any(table.colours) else 0.0

    def widest(texts: set[str], bold: bool) -> float:
        return max((text_width(text, TABLE_TEXT, bold) for text in texts), default=0.0)

    heading, whole = widest(set(column.title.split()), True), widest(cells, table.has_total) + swatch
    word = min(widest({word for cell in cells for word in cell.split()}, table.has_total) + swatch, LONG_WORD)
    least = max(heading, word if column.number_format is None else whole)
    return least + 2 * PADDING + 0.2, max(least, whole) + 2 * PADDING + 0.2

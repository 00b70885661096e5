"""A report, apart from any file format. All of its strings are plain text."""

from dataclasses import dataclass
from typing import Literal

Cell = str | int | float | None
Quantity = Literal["length", "area", "speed"]


@dataclass(frozen=True)
class Column:
    title: str
    number_format: str | None = None
    """As for `format`. A column without one holds text."""
    wide: bool = False
    """Whether it takes up the spare width."""
    quantity: Quantity | None = None
    """What its SI numbers measure, where imperial units differ. Its title then holds the metric unit."""

    def show(self, value: Cell) -> str:
        if value is None:
            return "–"
        return value if isinstance(value, str) else format(value, self.number_format or "")


@dataclass(frozen=True)
class Table:
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...] = ()
    subjects: tuple[tuple[str, ...], ...] = ()
    """For each row, the ids of what it is about."""
    colours: tuple[str | None, ...] = ()
    """For each row, a swatch for its first cell."""

    def shown(self) -> list[list[str]]:
        return [[column.show(cell) for column, cell in zip(self.columns, row, strict=True)] for row in self.rows]


@dataclass(frozen=True)
class Paragraph:
    text: str
    alert: bool = False


@dataclass(frozen=True)
class Figure:
    svg: str
    caption: str


Block = Paragraph | Table | Figure


@dataclass(frozen=True)
class Section:
    title: str
    blocks: tuple[Block, ...]
    own_page: bool = False
    landscape: bool = False


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    sections: tuple[Section, ...]

"""A report, apart from any file format. All of its strings are plain text."""

from dataclasses import dataclass, field
from typing import Literal

Cell = str | int | float | None
Quantity = Literal["length", "area", "speed"]
Paper = Literal["A4", "Letter"]
Size = tuple[float, float]
"""A width and a height in millimetres."""

PAPER_SIZES: dict[Paper, Size] = {"A4": (210.0, 297.0), "Letter": (215.9, 279.4)}
SIDE_MARGIN, TOP_MARGIN, BOTTOM_MARGIN = 16.0, 16.0, 18.0
HEADING_AND_CAPTION = 24.0  # mm for a section's heading and three lines of caption


@dataclass(frozen=True)
class Page:
    paper: Paper = "A4"

    def size(self, landscape: bool = False) -> Size:
        width, height = PAPER_SIZES[self.paper]
        return (height, width) if landscape else (width, height)

    def printable(self, landscape: bool = False) -> Size:
        """Within the margins."""
        width, height = self.size(landscape)
        return width - 2 * SIDE_MARGIN, height - TOP_MARGIN - BOTTOM_MARGIN

    def figure(self, landscape: bool = False) -> Size:
        """The largest figure that shares one page with its section's heading and its caption."""
        width, height = self.printable(landscape)
        return width, height - HEADING_AND_CAPTION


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
    title: str = ""

    def shown(self) -> list[list[str]]:
        return [[column.show(cell) for column, cell in zip(self.columns, row, strict=True)] for row in self.rows]


@dataclass(frozen=True)
class Paragraph:
    text: str
    alert: bool = False


@dataclass(frozen=True)
class Figure:
    svg: str
    """Its width and height are in millimetres, and it is printed at that size."""
    caption: str


Block = Paragraph | Table | Figure


@dataclass(frozen=True)
class Section:
    title: str
    blocks: tuple[Block, ...]
    own_page: bool = False
    landscape: bool = False
    sheet_size: Size | None = None
    """If it is one figure that fills a sheet of this size, with no margin, heading, caption or footer."""

    @staticmethod
    def sheet(title: str, svg: str, size: Size) -> "Section":
        return Section(title, (Figure(svg, title),), own_page=True, sheet_size=size)


@dataclass(frozen=True)
class Report:
    title: str
    subtitle: str
    sections: tuple[Section, ...]
    page: Page = field(default_factory=Page)
    plain: bool = False
    """With no title page, contents or numbered headings. Its title and subtitle are only in the footer."""

    @property
    def tables(self) -> list[Table]:
        return [block for section in self.sections for block in section.blocks if isinstance(block, Table)]

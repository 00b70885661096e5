"""Showing and reading numbers in metric or imperial units. Everything else in evacdesk is metric."""

import math
import re
from dataclasses import dataclass, replace

from evacdesk.errors import InputError
from evacdesk.model.source import METRES_PER_UNIT
from evacdesk.reports.document import Quantity, Table

_FOOT = METRES_PER_UNIT["ft"]
_METRIC = {"length": "m", "area": "m²", "speed": "m/s", "step": "m", "specific flow": "persons/s/m"}
_IMPERIAL = {
    "length": ("ft", _FOOT),
    "area": ("ft²", _FOOT**2),
    "speed": ("ft/s", _FOOT),
    "step": ("in", METRES_PER_UNIT["in"]),
    "specific flow": ("persons/s/ft", 1 / _FOOT),
}
_MARKS = METRES_PER_UNIT | {"'": _FOOT, "’": _FOOT, '"': METRES_PER_UNIT["in"], "”": METRES_PER_UNIT["in"]}
_PART = re.compile(r"\s*([\d.,]+)\s*(mm|cm|m|ft|in|['’\"”])?\s*-?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([,.'\s]\d{3})+")


@dataclass(frozen=True)
class Units:
    imperial: bool = False

    def symbol(self, quantity: Quantity) -> str:
        return _IMPERIAL[quantity][0] if self.imperial else _METRIC[quantity]

    def size(self, quantity: Quantity | None) -> float:
        """Of one shown unit, in SI units."""
        return _IMPERIAL[quantity][1] if self.imperial and quantity else 1.0

    def show(self, value: float, quantity: Quantity = "length", decimals: int = 2) -> str:
        return f"{value / self.size(quantity):,.{decimals}f} {self.symbol(quantity)}"

    def editable(self, value: float, quantity: Quantity = "length") -> str:
        """With no thousands mark, which would be read back as a decimal comma."""
        return self.show(value, quantity).replace(",", "")

    def table(self, table: Table) -> Table:
        """Its columns lose their quantities, so that it cannot be converted twice."""
        if not self.imperial:
            return table
        sizes = [self.size(column.quantity) for column in table.columns]
        columns = tuple(
            replace(c, title=re.sub(rf"\b{_METRIC[c.quantity]}(?!\w)", self.symbol(c.quantity), c.title), quantity=None)
            if c.quantity
            else c
            for c in table.columns
        )
        rows = tuple(
            tuple(
                cell / size if isinstance(cell, int | float) and size != 1 else cell
                for cell, size in zip(row, sizes, strict=True)
            )
            for row in table.rows
        )
        return replace(table, columns=columns, rows=rows)

    def read_length(self, text: str) -> float:
        """Such as 4.5, 4500 mm or 12'6". A bare number is in the unit shown, or after feet, in inches."""
        rest, total, unit = text.strip().lower().removeprefix("-").removeprefix("+"), 0.0, self.size("length")
        while part := _PART.match(rest):
            size = _MARKS.get(part[2] or "", unit)
            total, rest = total + read_number(part[1]) * size, rest[part.end() :]
            if not rest:
                return -total if text.strip().startswith("-") else total
            if size != _FOOT or not part[2]:
                break
            unit = METRES_PER_UNIT["in"]
        raise InputError(f"“{text.strip()}” is not a length. Write it like 4.5, 4500 mm or 12'6\"")


METRIC = Units()


def read_number(text: str) -> float:
    """With a decimal point or a decimal comma."""
    try:
        if math.isfinite(value := float(text.strip().replace("−", "-").replace(",", "."))):
            return value
    except ValueError:
        pass
    raise InputError(f"“{text.strip()}” is not a number")


def read_count(text: str) -> int:
    """A count has no decimals, so 1,200 and 1.200 are both twelve hundred."""
    if _GROUPED.fullmatch(text.strip()):
        return int(re.sub(r"\D", "", text))
    if not (value := read_number(text)).is_integer():
        raise InputError(f"“{text.strip()}” is not a whole number")
    return int(value)

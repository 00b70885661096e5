"""Features and layers, whichever format they came in."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from shapely.geometry.base import BaseGeometry

from evacdesk.importers.tables.cells import tidy


@dataclass(frozen=True)
class Feature:
    id: str
    shape: BaseGeometry | None
    values: dict[str, Any]

    def text(self, field: str | None) -> str:
        """Empty where there is no value. Of a name in several languages, the English or else the first."""
        value = self.values.get(field) if field else None
        if isinstance(value, dict):
            value = value.get("en") or next(iter(value.values()), None)
        if isinstance(value, list):
            value = ";".join(map(str, value))
        if isinstance(value, float):
            value = None if math.isnan(value) else int(value) if value.is_integer() else value
        return "" if value is None else tidy(str(value))

    def tag(self, field: str | None) -> str:
        return self.text(field).casefold()


@dataclass(frozen=True)
class Layer:
    name: str
    features: tuple[Feature, ...]
    crs: str | None = None
    """As the file states it."""
    usual_crs: str | None = None
    """What the format implies where the file states none."""

    @cached_property
    def fields(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for feature in self.features for name in feature.values))

    def only(self, features: Iterator[Feature]) -> "Layer":
        return replace(self, features=tuple(features))


class Ids:
    """Hands out each id once, and none that an exit will need."""

    def __init__(self) -> None:
        self._times: Counter[str] = Counter()

    def claim(self, wanted: str) -> str:
        self._times[wanted] += 1
        if self._times[wanted] == 1 and not re.fullmatch(r"E\d+", wanted):
            return wanted
        return self.claim(f"{wanted}~{self._times[wanted]}")

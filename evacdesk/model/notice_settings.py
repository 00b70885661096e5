"""Which room cards, wardens' sheets and wall plans a scenario has."""

import math
from dataclasses import dataclass, field

import numpy as np

from evacdesk.geometry.polygons import XY, Floats
from evacdesk.model import checks
from evacdesk.support.errors import InputError

LONGEST_PHONE, LONGEST_PHRASE = 60, 200
LANGUAGES = {"en": "English", "de": "German", "fr": "French", "es": "Spanish", "zh": "Chinese"}


@dataclass(frozen=True)
class Spot:
    """Where a wall plan hangs, and which way its reader looks."""

    sheet: str
    point: XY
    facing: float
    """Degrees clockwise from the y axis."""
    place: str
    """The id of its room, or of a bare network's node."""
    label: str

    def __post_init__(self) -> None:
        checks.finite("the spot", "position", *self.point, self.facing)

    @property
    def heading(self) -> Floats:
        return np.array([math.sin(math.radians(self.facing)), math.cos(math.radians(self.facing))])


@dataclass(frozen=True)
class NoticeSettings:
    cards: bool = True
    wardens: bool = True
    spots: tuple[Spot, ...] = ()
    """For wall plans."""
    storeys: tuple[str, ...] = ()
    """Those whose cards and wardens' sheets are wanted. With none, all."""
    rooms: tuple[str, ...] = ()
    """The same for cards alone, by id."""
    phone: str = ""
    personal: bool = False
    """Each named person's own plan, which is confidential."""
    languages: tuple[str, ...] = ("en",)
    wording: dict[str, str] = field(default_factory=dict)
    """The user's own words, by `language.phrase`."""

    def __post_init__(self) -> None:
        if not 1 <= len(self.languages) <= 2 or not LANGUAGES.keys() >= set(self.languages):
            raise InputError(f"notices have one or two languages, from: {', '.join(LANGUAGES)}")
        for key in (key for key, text in self.wording.items() if len(text) > LONGEST_PHRASE):
            raise InputError(f"the wording of {key} is longer than {LONGEST_PHRASE} characters")
        if len(self.phone) > LONGEST_PHONE:
            raise InputError(f"the emergency number is longer than {LONGEST_PHONE} characters")

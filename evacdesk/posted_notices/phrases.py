"""The fixed words of wall plans and cards, in one or two languages, with the user's own changes."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from functools import cache

from evacdesk.model.notice_settings import LANGUAGES
from evacdesk.support.bundled import RESOURCES
from evacdesk.support.errors import InputError

_SLOT = re.compile(r"\{(\w+)\}")


@cache
def shipped() -> dict[str, dict[str, str]]:
    """By phrase, and then by language."""
    return tomllib.loads((RESOURCES / "wording.toml").read_text("utf-8"))


def check_wording(wording: Mapping[str, str]) -> None:
    """The keys are `language.phrase`. A phrase must keep its slots, or a notice would lose an exit's name."""
    for key, text in wording.items():
        language, _, phrase = key.partition(".")
        if language not in LANGUAGES or phrase not in shipped():
            raise InputError(f"there is no phrase {key}. Give LANGUAGE.PHRASE, with one of: {', '.join(shipped())}")
        slots = sorted(_SLOT.findall(shipped()[phrase]["en"]))
        if sorted(set(_SLOT.findall(text))) != slots:
            wanted = " and ".join(f"{{{slot}}}" for slot in slots) or "nothing in braces"
            raise InputError(f"the wording of {key} must hold {wanted}")


class Phrases:
    def __init__(self, languages: Sequence[str] = ("en",), wording: Mapping[str, str] | None = None) -> None:
        check_wording(wording or {})
        self.languages = languages
        self._wording = wording or {}
        self.has_english = "en" in languages
        """Directions turn by turn exist only in English."""

    def one(self, language: str, phrase: str, **slots: str) -> str:
        text = self._wording.get(f"{language}.{phrase}") or shipped()[phrase][language]
        return _SLOT.sub(lambda slot: slots[slot[1]], text)

    def each(self, phrase: str, **slots: str) -> list[str]:
        return list(dict.fromkeys(self.one(language, phrase, **slots) for language in self.languages))

    def __call__(self, phrase: str, **slots: str) -> str:
        return " / ".join(self.each(phrase, **slots))

    @property
    def provenance(self) -> str:
        """Say which languages still have machine-translated words."""
        own = {
            language for language in self.languages if all(f"{language}.{key}" in self._wording for key in shipped())
        }
        notes = (self.one(language, "translated") for language in self.languages if language not in {"en", *own})
        return " ".join(notes)

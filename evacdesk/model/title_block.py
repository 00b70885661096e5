"""Who made the report, for whom, and which issue of it this is, and what its engineer states."""

from dataclasses import dataclass

from evacdesk.support.errors import InputError

LONGEST_ENTRY = 200  # characters; more would not leave the front page room for the contents
CAPTIONS = {
    "project": "Project",
    "client": "Client",
    "reference": "Reference",
    "revision": "Revision",
    "date": "Date",
    "author": "Author",
    "checker": "Checker",
}
STATEMENTS = {
    "scope": "Scope",
    "acceptance": "Acceptance criteria",
    "strategy": "Strategy",
    "conclusions": "Conclusions",
}
LONGEST_STATEMENT = 20_000


@dataclass(frozen=True)
class TitleBlock:
    project: str = ""
    """Without it, the project's own name."""
    client: str = ""
    reference: str = ""
    revision: str = ""
    date: str = ""
    """Without it, the day on which the report is written."""
    author: str = ""
    checker: str = ""
    logo: bytes = b""
    """A PNG."""
    scope: str = ""
    acceptance: str = ""
    strategy: str = ""
    conclusions: str = ""
    """These four are the engineer's own words, with a line for each paragraph."""

    def __post_init__(self) -> None:
        for name in STATEMENTS:
            if len(getattr(self, name)) > LONGEST_STATEMENT:
                raise InputError(f"the report's {name} is longer than {LONGEST_STATEMENT:,} characters")
        for name in CAPTIONS:
            if len(getattr(self, name)) > LONGEST_ENTRY:
                raise InputError(f"the title block's {name} is longer than {LONGEST_ENTRY} characters")

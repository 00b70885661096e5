from dataclasses import dataclass


@dataclass(frozen=True)
class TitleBlock:
    pass

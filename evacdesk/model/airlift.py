from dataclasses import dataclass


@dataclass(frozen=True)
class Airlift:
    pass

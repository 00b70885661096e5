"""Synthetic benchmark networks, each a compressed `.network.json`.

`school-paper` and `school-one-wing` have Han et al.'s room counts, speed and capacities. `mall` has as many nodes as
Oh et al.'s. `tower-mixed` has slow groups and pre-movement times.
"""

import lzma
from pathlib import Path

BUILDINGS = ("school-paper", "school-one-wing", "school-real", "tower", "tower-mixed", "mall", "tight-mall", "campus")


def network_bytes(name: str) -> bytes:
    return lzma.decompress((Path(__file__).parent / f"{name}.network.json.xz").read_bytes())

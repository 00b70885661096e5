"""How long a planner may search. It stands alone so that --help need not load NumPy."""

from typing import Literal, get_args

Effort = Literal["quick", "normal", "thorough"]
EFFORTS: tuple[Effort, ...] = get_args(Effort)

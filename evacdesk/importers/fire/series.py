"""Put series with frames of their own onto one list of times, always erring towards the worse value."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from evacdesk.geometry.polygons import Floats
from evacdesk.model.fire import LOWER_IS_WORSE, Quantity
from evacdesk.model.network_arrays import Indices
from evacdesk.support import limits
from evacdesk.support.errors import InputError

SAME_TIME = 1e-3  # seconds


@dataclass(frozen=True)
class Series:
    """One quantity at some of the samples, from one file."""

    file: str
    quantity: Quantity
    samples: Indices
    times: Floats
    frames: Callable[[], Iterable[Floats]]


def on_common_times(series: Sequence[Series], sample_count: int) -> tuple[Floats, dict[Quantity, Floats]]:
    """A time that stands for several frames has the worst of them, and one between two frames has the later."""
    finest = np.unique(max(series, key=lambda one: len(one.times)).times)
    longest = np.unique(max(series, key=lambda one: one.times.max()).times)
    times = np.append(finest, longest[longest > finest[-1] + SAME_TIME])
    if len(times) < 2:
        raise InputError("its results hold only one moment")
    step = math.ceil(len(times) / (limits.FIRE_VALUES.most // sample_count - 1))
    times = np.append(times[:-1:step], times[-1])
    found: dict[Quantity, Floats] = {}
    for one in series:
        worse = np.fmin if one.quantity in LOWER_IS_WORSE else np.fmax
        own = np.full((len(times), len(one.samples)), np.nan)
        rows = (np.searchsorted(times, one.times + SAME_TIME) - 1).clip(0)
        for row, values in zip(rows.tolist(), one.frames(), strict=True):
            own[row] = worse(own[row], np.where(np.isfinite(values), values, np.nan))
        filled = np.unique(rows)
        own[: filled[-1]] = own[filled[np.searchsorted(filled, np.arange(filled[-1]))]]
        if one.quantity not in found:
            found[one.quantity] = np.full((len(times), sample_count), np.nan)
        found[one.quantity][:, one.samples] = worse(found[one.quantity][:, one.samples], own)
    return times.round(4), found

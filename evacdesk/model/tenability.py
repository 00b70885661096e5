"""The limits at which a place is no longer tenable, and what smoke, gases and heat do to people."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from evacdesk.geometry.polygons import Floats
from evacdesk.model import checks
from evacdesk.support.errors import InputError

Criterion = Literal["visibility", "temperature", "radiation", "layer_height", "toxic_dose", "heat_dose"]
CRITERIA: dict[Criterion, tuple[str, str]] = {
    "visibility": ("Visibility", "m"),
    "temperature": ("Temperature", "°C"),
    "radiation": ("Radiation", "kW/m²"),
    "layer_height": ("Layer height", "m"),
    "toxic_dose": ("Toxic dose", ""),
    "heat_dose": ("Heat dose", ""),
}
"""Each one's title and unit."""
SMALL_ROOM = 100.0  # m²
FURTHEST_VISIBILITY = 30.0  # metres, at which FDS caps it
PAINFUL_RADIATION = 2.5  # kW/m²; less can be borne for minutes
SLOWEST_IN_SMOKE = 0.2  # m/s
DOSE_FORMULA = (
    "The toxic dose is Purser's fractional effective dose as FDS computes it: CO and HCN, hastened by CO2, and lack of "
    "oxygen. Irritants are not counted. The heat dose sums 1/t, with t = 5×10⁷ T^-3.4 minutes for hot air on light "
    "clothing, and from 2.5 kW/m², t = 4.2 q^-1.9 minutes for the pain of radiation. A dose of 1 incapacitates half of "
    "all people, and 0.3 about one in nine."
)


@dataclass(frozen=True)
class Criteria:
    """A limit of None is not applied."""

    name: str = "Standard"
    visibility: float | None = 10.0
    temperature: float | None = 60.0
    radiation: float | None = 2.5
    layer_height: float | None = None
    toxic_dose: float | None = 0.3
    heat_dose: float | None = 0.3
    small_room_visibility: float | None = None
    """In place of `visibility`, in rooms under 100 m²."""
    visibility_factor: float = 3.0
    """Visibility times the extinction coefficient: 3 for signs that reflect light, and 8 for lit ones."""
    spared_share: float = 0.0
    """The share of a room's floor, such as the fire's plume, that may fail before the room does."""

    def __post_init__(self) -> None:
        for key, (title, _) in CRITERIA.items():
            checks.positive("the criteria", title.lower(), getattr(self, key))
        checks.positive("the criteria", "the visibility in small rooms", self.small_room_visibility)
        checks.positive("the criteria", "the visibility factor", self.visibility_factor)
        if not self.limits:
            raise InputError("the criteria need at least one limit")
        if max(self.visibility or 0, self.small_room_visibility or 0) >= FURTHEST_VISIBILITY:
            raise InputError(f"a visibility limit must be under {FURTHEST_VISIBILITY:g} m")
        if not 0 <= self.spared_share <= 0.5:
            raise InputError(f"the share of a room that may fail must be from 0 to 50%, not {self.spared_share:.0%}")

    @property
    def limits(self) -> dict[Criterion, float]:
        return {key: limit for key in CRITERIA if (limit := getattr(self, key)) is not None}


NAMED_CRITERIA = {
    "standard": Criteria(),
    "clear-layer": Criteria("Clear layer (after PD 7974-6)", layer_height=2.5, small_room_visibility=5.0),
    "nz": Criteria("New Zealand C4.3", temperature=None, radiation=None, small_room_visibility=5.0),
    "australia": Criteria("Engineers Australia, up to 10 min", temperature=100.0),
}


def toxic_rate(co: Floats, co2: Floats, o2: Floats, hcn: Floats) -> Floats:
    """Return the toxic dose a second. It is not known without CO, and any other gas that is NaN counts as fresh air."""
    co2 = np.nan_to_num(co2).clip(0, 100)
    o2 = np.nan_to_num(o2, nan=20.9)
    poisons = 2.764e-5 * co.clip(0) ** 1.036 + np.expm1(np.nan_to_num(hcn).clip(0, 600) / 43) / 220
    breathing = np.where(co2 > 0, np.exp(0.1903 * co2 + 2.0004) / 7.1, 1.0)
    hypoxia = np.where(o2 < 20, np.exp(0.54 * (20.9 - o2) - 8.13), 0.0)
    return np.asarray((poisons * breathing + hypoxia) / 60)


def heat_rate(temperature: Floats, radiation: Floats) -> Floats:
    """Return the heat dose a second. It is not known without the temperature."""
    radiant = np.where(radiation >= PAINFUL_RADIATION, radiation.clip(0) ** 1.9 / 4.2, 0.0)
    return np.asarray((temperature.clip(0) ** 3.4 / 5e7 + radiant) / 60)


def pace_in_smoke(extinction: Floats, speed: float) -> Floats:
    """Return the share of `speed` that people keep, by Fridolf and others (2019). It is whole where smoke is NaN."""
    visibility = 2 / np.nan_to_num(extinction).clip(1e-9)
    return np.asarray(np.minimum(1.0, np.maximum(SLOWEST_IN_SMOKE, speed - 0.34 * (3 - visibility)) / speed))

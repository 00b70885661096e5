"""Turn the quantities that FDS writes into those that tenability needs."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from evacdesk.geometry.polygons import Floats
from evacdesk.model.fire import Quantity

SOOT_EXTINCTION = 8700.0  # m²/kg, FDS's default
USUAL_VISIBILITY_FACTOR = 3.0
_GASES: dict[Quantity, tuple[str, str, float]] = {
    "co": ("CARBON MONOXIDE", "CO", 1e6),
    "hcn": ("HYDROGEN CYANIDE", "HCN", 1e6),
    "co2": ("CARBON DIOXIDE", "CO2", 100.0),
    "o2": ("OXYGEN", "O2", 100.0),
}
"""Each one's name and formula, and the factor from mol/mol."""
_FRACTIONS = {"mol/mol": 1.0, "ppm": 1e-6, "%": 0.01}


class Conversion(NamedTuple):
    quantity: Quantity
    convert: Callable[[Floats], Floats]
    rank: int = 0
    """Where several give the same quantity, the lowest is read."""


@dataclass(frozen=True)
class FdsInput:
    """What only the `.fds` file says."""

    visibility_factor: float = USUAL_VISIBILITY_FACTOR
    species: dict[str, str] = field(default_factory=dict)
    """By device."""

    @staticmethod
    def read(text: str) -> "FdsInput":
        groups = re.findall(r"(?m)^\s*&(MISC|DEVC)\b((?:[^/'\"&]|'[^'\n]*'|\"[^\"\n]*\")*)", text)
        factor = re.search(r"VISIBILITY_FACTOR\s*=\s*(\d+\.?\d*)", "".join(body for _, body in groups))
        entries = [dict(re.findall(r"\b(ID|SPEC_ID)\s*=\s*['\"]([^'\"]*)", body)) for _, body in groups]
        species = {entry["ID"]: entry["SPEC_ID"].upper() for entry in entries if len(entry) == 2}
        return FdsInput(float(factor[1]) if factor else USUAL_VISIBILITY_FACTOR, species)

    def conversion(self, name: str, unit: str, device: str = "") -> Conversion | None:
        """Return None for a quantity of no use, or in a unit that is not known."""
        unit = unit.strip().lower()
        if name.endswith("VISIBILITY") and unit == "m":
            return Conversion("extinction", lambda metres: self.visibility_factor / np.maximum(metres, 1e-3), 2)
        if name.endswith("VOLUME FRACTION") and unit in _FRACTIONS:
            species = name.removesuffix("VOLUME FRACTION").strip() or self.species.get(device, "")
            words = re.split(r"[^A-Z0-9]+", device.upper()) if not species else [species]
            for quantity, (gas, formula, factor) in _GASES.items():
                if species == gas or formula in words:
                    return _scaled(quantity, factor * _FRACTIONS[unit])
        return _PLAIN.get((name.removeprefix("SOOT ") if name != "SOOT DENSITY" else name, unit))


def _scaled(quantity: Quantity, factor: float, rank: int = 0) -> Conversion:
    return Conversion(quantity, lambda values: values * factor, rank)


_PLAIN = {
    ("EXTINCTION COEFFICIENT", "1/m"): _scaled("extinction", 1.0),
    ("OPTICAL DENSITY", "1/m"): _scaled("extinction", math.log(10), 1),
    ("SOOT DENSITY", "kg/m3"): _scaled("extinction", SOOT_EXTINCTION, 3),
    ("TEMPERATURE", "c"): _scaled("temperature", 1.0),
    ("THERMOCOUPLE", "c"): _scaled("temperature", 1.0, 1),
    ("RADIATIVE HEAT FLUX GAS", "kw/m2"): _scaled("radiation", 1.0),
    ("GAUGE HEAT FLUX GAS", "kw/m2"): _scaled("radiation", 1.0),
    ("RADIOMETER GAS", "kw/m2"): _scaled("radiation", 1.0),
    ("INTEGRATED INTENSITY", "kw/m2"): _scaled("radiation", 0.25, 1),  # the mean over all directions
    ("LAYER HEIGHT", "m"): _scaled("layer_height", 1.0),
}

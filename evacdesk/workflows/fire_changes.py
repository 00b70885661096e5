"""Read the options that place a fire's results and set its criteria."""

from dataclasses import fields, replace

from evacdesk.model.fire import FirePlacement
from evacdesk.model.tenability import Criteria
from evacdesk.support import quantities
from evacdesk.support.errors import InputError

_LIMITS = [field.name for field in fields(Criteria) if field.name != "name"]
_UNITS = {"%": 0.01, "c": 1.0, "°c": 1.0, "kw/m²": 1.0, **quantities.LENGTH}


def read_origin(text: str, placement: FirePlacement) -> FirePlacement:
    position, _, degrees = text.partition("@")
    if len(parts := position.split(",")) != 3:
        raise InputError("write it as X,Y,Z in metres, and then @DEGREES if it is turned, as in 12.5,-3,0@90")
    x, y, z = map(quantities.read_length, parts)
    return replace(placement, x=x, y=y, z=z, degrees=quantities.read_quantity(degrees or "0", {"°": 1.0}))


def read_limit(name: str, text: str) -> dict[str, float | None]:
    key = name.strip().lower().replace("-", "_").replace(" ", "_")
    if key not in _LIMITS:
        raise InputError(f"give one of: {', '.join(_LIMITS)}")
    if text.strip().lower() in ("none", "off", "") and key not in ("visibility_factor", "spared_share"):
        return {key: None}
    return {key: quantities.read_quantity(text, _UNITS)}

"""Where the files that ship with evacdesk are."""

from dataclasses import dataclass
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel holds them inside the package; a checkout keeps them at its root.
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent

RESOURCES = _ROOT / "resources"
_SAMPLES = _ROOT / "sample_buildings"


@dataclass(frozen=True)
class Sample:
    title: str
    summary: str
    path: Path


SAMPLES = {
    "school": Sample("School", "An IFC model of five storeys and 338 rooms", _SAMPLES / "school.ifczip"),
    "tower": Sample("Office tower", "Twelve storeys, two stairs, and refuges", _SAMPLES / "tower.evac"),
    "cinema": Sample("Cinema", "Six screens with rows of seats", _SAMPLES / "cinema.evac"),
    "metro": Sample("Metro station", "A platform, a concourse and two ways up", _SAMPLES / "metro.evac"),
    "mall": Sample("Mall", "Two storeys of shops, with a ramp", _SAMPLES / "mall.evac"),
    "hall": Sample("Open hall", "One floor with twelve exits", _SAMPLES / "hall.evac"),
}
DEMO_BUILDING = SAMPLES["school"].path

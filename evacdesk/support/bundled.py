"""Where the files that ship with evacdesk are."""

from dataclasses import dataclass
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel holds them inside the package; a checkout keeps them at its root.
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent

RESOURCES = _ROOT / "resources"
MANUAL = _ROOT / "docs"
_SAMPLES = _ROOT / "sample_buildings"


@dataclass(frozen=True)
class SampleBuilding:
    title: str
    summary: str
    path: Path


SAMPLES = {
    "school": SampleBuilding("School", "An IFC model of five storeys and 338 rooms", _SAMPLES / "school.ifczip"),
    "tower": SampleBuilding("Office tower", "Twelve storeys, two stairs, and refuges", _SAMPLES / "tower.evac"),
    "cinema": SampleBuilding("Cinema", "Six screens with seats, and a CFAST fire", _SAMPLES / "cinema.evac"),
    "metro": SampleBuilding("Metro station", "A platform, a concourse and two ways up", _SAMPLES / "metro.evac"),
    "mall": SampleBuilding("Mall", "Two storeys of shops, with a ramp", _SAMPLES / "mall.evac"),
    "hall": SampleBuilding("Open hall", "One floor with twelve exits", _SAMPLES / "hall.evac"),
    "care_home": SampleBuilding("Care home", "24 residents whom staff must fetch", _SAMPLES / "care_home.evac"),
}
DEMO_BUILDING = SAMPLES["school"].path

"""A fire's results in words and tables: the criteria, each place's ASET, the doses, and the design fires."""

import math
from collections.abc import Iterator
from typing import Any

from evacdesk.model.finding import Finding
from evacdesk.model.fire import Fire
from evacdesk.model.network import Network
from evacdesk.model.tenability import CRITERIA, Criteria, Criterion
from evacdesk.network.scenario.fire_conditions import FireConditions, PlaceAset
from evacdesk.presentation.document import Cell, Column, Table
from evacdesk.results.design_fires import DesignFires
from evacdesk.results.dose import Doses, GroupDose
from evacdesk.results.result import Result
from evacdesk.support import wording

NOT_COVERED = "Not covered"
PLACE_KEY = (
    "Times count from ignition. A place's ASET is the first moment at which any of it is past a limit, even if it "
    "recovers. Where none is reached, nothing is known of the time after the results end."
)
DOSE_COLUMNS = (
    Column("Who", wide=True),
    Column("Toxic", ".3f"),
    Column("Heat", ".3f"),
    Column("Exposed", ",d"),
    Column("Tightest place"),
    Column("Route ASET (s)", ",d"),
    Column("Margin (s)", ",d"),
    Column("Unmanaged dose", ".3f"),
)
DOSE_KEY = (
    "Each row is for the worst off of a group, from ignition on, with the wait in their room. It also allows for "
    "every group being the slowest to start, so a route's margin can be less than its places'. The exposed are in a "
    "place after its ASET, or over a dose limit. A dose marked ≥ leaves out a place or a time that the results do "
    "not cover. Whoever stays inside takes a dose until the results end."
)
FIRE_COLUMNS = (
    Column("Scenario"),
    Column("Fire", wide=True),
    Column("RSET (s)", ",d"),
    Column("Least margin (s)", ",d"),
    Column("In"),
    Column("Highest dose", ".3f"),
    Column("Exposed", ",d"),
    Column("Left behind", ",d"),
    Column("Result"),
)


def summary(conditions: FireConditions) -> str:
    places = conditions.places
    covered = sum(one.cover != "none" for one in places)
    reach = f"{conditions.fire.name} ({conditions.fire.program}) reaches {conditions.until:,.0f} s"
    text = f"{reach}, and covers {covered:,} of {wording.count(len(places), 'place')}."
    if failing := sorted((one for one in places if one.criterion), key=lambda one: one.aset or 0.0):
        first = failing[0]
        assert first.criterion
        cause = CRITERIA[first.criterion][0].lower()
        return f"{text} The first to fail is {first.place.label}, at {math.floor(first.aset or 0):,} s, by {cause}."
    return f"{text} No limit is reached in them by then."


def source_table(fire: Fire, until: float) -> Table:
    at = fire.placement
    rows: list[tuple[Cell, ...]] = [
        ("Program", fire.program),
        ("Files", wording.some(fire.files, 40)),
        ("Results", f"{len(fire.times):,} frames, to {until:,.0f} s, read {at.height:g} m above the floor"),
    ]
    if fire.points:
        rows.append(("Origin", f"x {at.x:g} m, y {at.y:g} m, z {at.z:g} m, turned by {at.degrees:g}°"))
        rows.append(("Samples", f"{len(fire.points):,}, {fire.spacing:.2g} m apart"))
    return Table((Column("Source"), Column("Value", wide=True)), tuple(rows), title="The fire model")


def criteria_table(criteria: Criteria, unjudged: list[Criterion]) -> Table:
    rows = []
    for key, limit in criteria.limits.items():
        title, unit = CRITERIA[key]
        text = f"{'at least' if key in ('visibility', 'layer_height') else 'at most'} {limit:g} {unit}".strip()
        if key == "visibility":
            text += f", or {small:g} m in rooms under 100 m²" if (small := criteria.small_room_visibility) else ""
            text += f", taken as {criteria.visibility_factor:g} over the extinction coefficient"
        rows.append((title, text, "No: not in the results" if key in unjudged else "Yes"))
    note = f"{criteria.spared_share:.0%} of a room's floor may fail before it does." if criteria.spared_share else ""
    columns = (Column("Criterion"), Column("Limit", wide=True), Column("Judged"))
    return Table(columns, tuple(rows), title=f"Criteria: {criteria.name}", note=note)


def place_table(conditions: FireConditions | None, with_uncovered: bool = True) -> Table:
    keys = [key for key in conditions.criteria.limits if key not in conditions.unjudged] if conditions else []
    times = (Column(f"{CRITERIA[key][0]} (s)", ",d") for key in keys)
    columns = (Column("Place", wide=True), Column("Storey"), Column("ASET (s)", ",d"), Column("Governed by"), *times)
    places = [one for one in (conditions.places if conditions else ()) if with_uncovered or one.cover != "none"]
    places.sort(key=lambda one: (one.cover == "none", math.inf if one.aset is None else one.aset))
    rows = tuple(
        (one.place.label, one.place.floor, *_aset_cells(one), *(_floor(one.times.get(key)) for key in keys))
        for one in places
    )
    return Table(columns, rows, tuple((one.place.id,) for one in places), title="ASET of each place", note=PLACE_KEY)


def _aset_cells(one: PlaceAset) -> tuple[Cell, Cell]:
    if one.cover == "none":
        return None, NOT_COVERED
    partly = ", partly covered" * (one.cover == "part")
    if one.criterion is None:
        return f"> {math.floor(one.tenable_until):,}", f"Not reached{partly}"
    return _floor(one.aset), CRITERIA[one.criterion][0] + partly


def _floor(seconds: float | None) -> int | None:
    return None if seconds is None else math.floor(seconds)


def as_dict(conditions: FireConditions) -> dict[str, Any]:
    def entry(one: PlaceAset) -> dict[str, Any]:
        place = {"id": one.place.id, "name": one.place.label, "floor": one.place.floor, "covered": one.cover == "whole"}
        until = None if one.cover == "none" else one.tenable_until
        return place | {"aset": one.aset, "criterion": one.criterion, "times": one.times, "tenable_until": until}

    return {
        "program": conditions.fire.program,
        "files": list(conditions.fire.files),
        "until": conditions.until,
        "criteria": vars(conditions.criteria),
        "not_judged": conditions.unjudged,
        "places": list(map(entry, conditions.places)),
        "arcs": list(map(entry, conditions.arcs)),
        "not_covered": [one.place.id for one in conditions.places if one.cover != "whole"],
    }


def _who(network: Network, one: GroupDose) -> str:
    return network.group_by_id[one.group].label if one.group in network.group_by_id else one.group


def dose_sentence(dose: Doses) -> str:
    if (highest := dose.highest) is None:
        return "The results have no gases and no temperatures, so no dose is known."
    kinds = "" if dose.everyone[0].toxic is not None else " heat"
    return f"The highest{kinds} dose is {'' if dose.is_complete else 'at least '}{_rounded_up(highest):.3f}."


def dose_findings(network: Network, dose: Doses) -> Iterator[Finding]:
    if exposed := [one for one in dose.everyone if one.exposed]:
        names = wording.some([f"{_who(network, one)} ({one.exposed:,})" for one in exposed], 4)
        over = " That is over the limit." * dose.is_over_limit
        message = f"Exposed to untenable conditions: {wording.people(dose.exposed)}, of {names}."
        yield Finding("error", f"{message} {dose_sentence(dose)}{over}")


def dose_table(network: Network, dose: Doses | None, unmanaged: Doses | None = None) -> Table:
    others = {one.group: one for one in unmanaged.groups} if unmanaged else {}
    entries = dose.everyone if dose else ()
    rows = tuple(
        (
            _who(network, one),
            *(_dose_cell(value, one) for value in (one.toxic, one.heat)),
            *(one.exposed, one.place, _floor(one.aset), _floor(one.margin)),
            _dose_cell(other.highest, other) if (other := others.get(one.group)) else None,
        )
        for one in entries
    )
    groups = network.group_by_id
    subjects = tuple((groups[one.group].space or one.group,) if one.group in groups else () for one in entries)
    return Table(DOSE_COLUMNS, rows, subjects, title="Doses and route margins", note=DOSE_KEY)


def doses_of(result: Result) -> Table:
    if (safety := result.safety) is None:
        return Table(DOSE_COLUMNS)
    return dose_table(result.network, safety.dose, safety.unmanaged.dose if safety.unmanaged else None)


def _dose_cell(value: float | None, one: GroupDose) -> Cell:
    return None if value is None else _rounded_up(value) if one.is_complete else f"≥ {value:.3f}"


def _rounded_up(dose: float) -> float:
    return math.ceil(1000 * dose - 1e-9) / 1000


def design_fire_table(checked: DesignFires | None) -> Table:
    rows = tuple(
        (
            *(one.scenario, one.source, math.ceil(one.safety.rset)),
            *((math.floor(one.tightest.margin), one.tightest.place) if one.tightest else (None, None)),
            *(one.highest_dose and _rounded_up(one.highest_dose), one.exposed, one.left_behind),
            one.verdict[0].upper() + one.verdict[1:],
        )
        for one in (checked.fires if checked else ())
    )
    return Table(FIRE_COLUMNS, rows, ((),) * len(rows), title="One plan against each design fire")


def design_fire_findings(checked: DesignFires) -> list[Finding]:
    plan = f"The {'approved' if checked.is_approved else 'unapproved'} plan of {checked.scenario}"
    worst = checked.fires[0]
    margin = f", with {math.floor(m.margin):,} s of margin in {m.place}" if (m := worst.tightest) else ""
    ending = f"The worst is {worst.scenario}{margin}."
    count = wording.count(len(checked.fires), "design fire")
    alike = sum(one.verdict == worst.verdict for one in checked.fires)
    if worst.verdict == "fails":
        return [Finding("error", f"{plan} fails in {alike} of {count}. {ending}")]
    if worst.verdict == "passes":
        return [Finding("info", f"{plan} holds in {alike} of {count}. {ending}")]
    text = f'{plan} is "{worst.verdict}" in {alike} of {count}. {ending}'
    return [Finding("error" if worst.verdict == "not checked" else "warning", text)]

"""What a planner must know about a fire's results: what they do not cover, and what they cannot judge."""

from collections.abc import Iterator

import numpy as np

from evacdesk.model.finding import Finding
from evacdesk.model.network import Network
from evacdesk.model.scenario import Scenario
from evacdesk.model.tenability import CRITERIA, Criterion
from evacdesk.network.scenario.fire_conditions import FireConditions
from evacdesk.support import wording

PLUME = 0.05  # of a room's floor
COARSE = 10.0  # seconds between frames
_TO_ADD: dict[Criterion, str] = {
    "visibility": "&SLCF QUANTITY='VISIBILITY'",
    "temperature": "&SLCF QUANTITY='TEMPERATURE'",
    "heat_dose": "&SLCF QUANTITY='TEMPERATURE'",
    "radiation": "&SLCF QUANTITY='INTEGRATED INTENSITY'",
    "toxic_dose": "&SLCF QUANTITY='VOLUME FRACTION' for CARBON MONOXIDE, CARBON DIOXIDE and OXYGEN",
    "layer_height": "&DEVC QUANTITY='LAYER HEIGHT' in each room",
}


def fire_findings(conditions: FireConditions, scenario: Scenario, network: Network) -> Iterator[Finding]:
    fire = conditions.fire
    yield from fire.findings
    if unmatched := [room for room in fire.rooms if room not in fire.matches.values()]:
        yield Finding(
            "warning",
            f"These rooms of {fire.name} match no single place, so their conditions are not used: "
            f"{wording.some(unmatched)}. Match them under Scenario > Fire results, or with --fire-room.",
        )
    exits = {node.id for node in network.exits}
    for cover, how in (("none", "do not cover"), ("part", "cover only a part, or not the smoke, of")):
        if places := [one.place for one in conditions.places if one.cover == cover and one.place.id not in exits]:
            names = wording.some(list(dict.fromkeys(place.label for place in places)))
            stated = "You have stated that they stay clear." if scenario.clear_elsewhere else "They are not checked."
            message = f"The fire results {how} {wording.count(len(places), 'place')}: {names}. {stated}"
            yield Finding("info" if scenario.clear_elsewhere else "warning", message, tuple(p.id for p in places))
    if unjudged := conditions.unjudged:
        names = ", ".join(CRITERIA[key][0].lower() for key in unjudged)
        slices = "; ".join(dict.fromkeys(_TO_ADD[key] for key in unjudged))
        advice = f" Add to the FDS input, at head height: {slices}." * bool(fire.points)
        yield Finding("warning", f"{fire.name} has nothing by which to judge: {names}.{advice}")
    if "co" in fire.conditions and (lacking := [gas.upper() for gas in ("co2", "o2") if gas not in fire.conditions]):
        yield Finding("warning", f"{fire.name} has no {' or '.join(lacking)}, so the toxic doses are too low.")
    if not conditions.criteria.spared_share and (plumes := _failed_by_a_spot(conditions)):
        yield Finding(
            "warning",
            f"Under {PLUME:.0%} of the floor sets the ASET of: {wording.some(plumes)}. If that is only the fire's "
            "plume, let that share of a room fail, under Criteria or with --limit spared-share=5%.",
        )
    if (step := conditions.longest_frame) > COARSE:
        yield Finding(
            "warning",
            f"The frames of {fire.name} are up to {step:,.0f} s apart, so a limit may be passed that long before its "
            "ASET. A margin that rests on that time is not checked.",
        )


def _failed_by_a_spot(conditions: FireConditions) -> list[str]:
    """List the rooms of which nearly all stays tenable for over twice their ASET."""
    asets = conditions.sample_asets()
    rooms = (one for one in conditions.places if one.aset is not None and one.place.outline)
    return [
        one.place.label
        for one in rooms
        if np.sort(asets[list(one.place.samples)])[int(PLUME * len(one.place.samples))] > 2 * (one.aset or 0.0)
    ]

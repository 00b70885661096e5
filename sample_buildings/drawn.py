"""Writes the drawn samples. None of them is a real building.

python -m sample_buildings.drawn
"""

from dataclasses import replace
from itertools import product
from pathlib import Path

from evacdesk.editing import care, compartments, scenarios, settings, stairs
from evacdesk.importers.fire.reader import read_fire
from evacdesk.model.care import Staffing
from evacdesk.model.fire import FirePlacement
from evacdesk.model.timing import Distribution, Timing
from sample_buildings.drafting import Draft


def tower() -> Draft:
    """Twelve storeys of offices round a core with two stairs. Each stair has a refuge on every upper floor."""
    draft = Draft("Office tower")
    draft.room("Lobby", "circulation", (0, 8, 36, 16))
    draft.room("Café", "dining", (0, 0, 14, 8), 40)
    draft.room("Entrance", "circulation", (14, 0, 22, 8))
    draft.room("Post room", "office", (22, 0, 36, 8), 6)
    for point, width in (((7, 8), 1.8), ((29, 8), 1.0)):
        draft.door(point, width)
    draft.door((18, 8), 5.0, "opening")
    _tower_core(draft)
    draft.exit((18, 0), 2.4)
    west = draft.exit((0, 17.3), 1.4)
    draft.exit((36, 17.3), 1.4)
    draft.assembly_point((18, -5))
    draft.add_storey("Floor 1", 3.6)
    draft.room("Corridor", "circulation", (0, 13.5, 36, 16))
    for name, left, right in (("West office", 0, 14), ("East office", 22, 36)):
        draft.room(name, "office", (left, 0, right, 13.5), 26)
        draft.door(((left + right) / 2, 13.5), 1.2)
    draft.room("Meeting room", "meeting", (14, 0, 22, 13.5), 14)
    draft.door((18, 13.5))
    _tower_core(draft)
    for x in (4.1, 31.9):
        draft.refuge((x, 17), 2)
    draft.go_to("Ground floor")
    for x in (2.0, 34.0):
        draft.stair((x, 19), (x, 23.6), 1.4, turns_back=True)
    draft.go_to("Floor 1")
    draft.copy_upwards(10)
    for storey in ("Floor 3", "Floor 8"):
        draft.go_to(storey)
        draft.group(f"Wheelchair user, {storey}", (10, 6), 1, "wheelchair")
    draft.variant("West stair exit shut", west)
    return draft


def _tower_core(draft: Draft) -> None:
    for name, left, door in (("West stair", 0, 2), ("East stair", 31, 34)):
        draft.room(name, "stair", (left, 16, left + 5, 24))
        draft.door((door, 16), 1.3)
    draft.room("Toilets", "toilet", (5, 16, 14, 24), 2)
    draft.room("Lifts", "lift", (14, 16, 22, 24))
    draft.room("Store", "storage", (22, 16, 31, 24), 0)
    for x in (9.5, 26.5):
        draft.door((x, 16))


def cinema() -> Draft:
    """Six screens off one corridor. Each has raked rows of seats, a door at the back and an exit by the screen."""
    draft = Draft("Cinema")
    draft.room("Foyer", "circulation", (-14, 6, 0, 35), 80)
    draft.room("Corridor", "circulation", (0, 18, 42, 23))
    draft.door((0, 20.5), 4.0, "opening")
    front = draft.exit((-14, 20.5), 3.0)
    draft.hang_towards((-20, 20.5))
    draft.exit((42, 20.5), 1.8)
    draft.hang_towards((48, 20.5))
    draft.obstacle((-10, 30, -4, 31))
    for number in range(6):
        left, is_north = 14 * (number // 2), number % 2
        back, screen, inwards = (23, 41, 1) if is_north else (18, 0, -1)
        draft.room(f"Screen {number + 1}", "assembly", (left, min(back, screen), left + 14, max(back, screen)))
        draft.door((left + 1.5, back), 1.8)
        draft.hang_towards((left + 1.5, 20.5))
        draft.exit((left + 12.5, screen), 1.4)
        draft.hang_towards((left + 12.5, screen + inwards))
        first = screen - 4.5 * inwards
        draft.seats(
            (left + 2.5, first),
            (left + 11.5, first),
            (left + 7, first - 10 * inwards),
            pitch=1.0,
            seat_width=0.6,
            rake=0.15,
        )
    draft.group("Wheelchair users", (7, 2), 2, "wheelchair")
    draft.group("Children's party", (-7, 11), 20, "child")
    draft.assembly_point((-20, 20.5))
    draft.assembly_point((48, 20.5))
    draft.variant("Front doors shut", front)
    results = Path(__file__).with_name("cinema_fire_compartments.csv")
    fire = replace(read_fire(results, draft.project, FirePlacement()), path=results.name)
    timing = Timing(detection=30.0, alarm=10.0, pre_movement=Distribution("uniform", 15.0, 45.0))
    draft.project = scenarios.add(
        draft.project, "Kiosk fire", replace(draft.project.scenario(), fire=fire, timing=timing)
    )
    return draft


def metro() -> Draft:
    """An island platform under a concourse under the street. Everyone escapes upwards."""
    draft = Draft("Metro station")
    for name, left in (("West entrance", 4), ("East entrance", 80)):
        draft.room(name, "circulation", (left, 12, left + 16, 20))
    west = draft.exit((4, 16), 3.6)
    draft.exit((96, 16), 3.6)
    draft.assembly_point((50, 26))
    draft.add_storey("Concourse", 4.5, below=True)
    draft.room("Concourse", "assembly", (22, 0, 78, 20), 180)
    for name, left, door in (("West passage", 4, 22), ("East passage", 78, 78)):
        draft.room(name, "circulation", (left, 12, left + 18, 20))
        draft.door((door, 16), 5.0, "opening")
    draft.room("Ticket office", "office", (44, 20, 56, 25), 4)
    draft.door((50, 20))
    for left in (22, 53):
        draft.obstacle((left, 10.6, left + 25, 11))
    draft.stair((19, 16), (10, 16), 3.6)
    draft.stair((81, 16), (90, 16), 3.6)
    draft.add_storey("Platform", 5.0, below=True)
    draft.room("Platform", "assembly", (0, 0, 100, 10), 900)
    stair = draft.stair((26, 5), (36, 5), 3.0)
    draft.stair((74, 5), (64, 5), 3.0)
    escalator = draft.stair((46, 2), (54.7, 2), 1.2)
    draft.project = stairs.describe_stair(draft.project, [escalator], escalator="stopped")
    for x in (10, 18, 44, 56, 82, 90):
        draft.obstacle((x - 0.4, 4.6, x + 0.4, 5.4))
    draft.refuge((2, 5), 4)
    draft.group("Wheelchair user", (14, 2), 1, "wheelchair")
    draft.variant("West entrance shut", west)
    draft.variant("One platform stair shut", stair)
    return draft


def mall() -> Draft:
    """Two storeys of shops along a mall, joined by three stairs and a step-free ramp."""
    draft = Draft("Mall")
    for storey in ("Ground floor", "Floor 1"):
        if storey == "Floor 1":
            draft.add_storey(storey, 4.0)
        draft.room("Mall", "retail", (0, 14, 96, 26), 120)
        for bay in range(8):
            left = 12 * bay
            for side, (bottom, top, front) in zip("SN", ((0, 14, 14), (26, 40, 26)), strict=True):
                if side == "N" and bay in (0, 7):
                    draft.room("Escape stair", "stair", (left, 26, left + 12, 40))
                    draft.door((left + 6, 26), 2.2)
                else:
                    draft.room(f"Shop {side}{bay + 1}", "retail", (left, bottom, left + 12, top))
                    draft.door((left + 6, front), 2.4, "opening")
        draft.room("Ramp hall", "circulation", (96, 0, 104, 40))
        draft.door((96, 20 if storey == "Floor 1" else 16), 2.4)
    draft.group("Wheelchair users", (60, 20), 2, "wheelchair")
    draft.go_to("Ground floor")
    for x in (6, 90):
        draft.stair((x, 32), (x, 38), 2.0, turns_back=True)
    draft.stair((44, 20), (52, 20), 3.0)
    draft.stair((101.2, 8), (101.2, 35), 1.8, turns_back=True, is_ramp=True)
    main = draft.exit((0, 20), 4.0)
    for point in ((0, 29), (90, 40), (100, 0)):
        draft.exit(point, 2.2)
    draft.group("Coach party", (20, 20), 30, "elderly")
    draft.assembly_point((-8, 24))
    draft.assembly_point((110, 20))
    draft.variant("Main entrance shut", main)
    return draft


def hall() -> Draft:
    """An exhibition hall with three exits in each wall."""
    draft = Draft("Open hall")
    draft.room("Hall", "assembly", (0, 0, 60, 40), 2400)
    south = [draft.exit((x, 0), 2.0) for x in (12, 30, 48)]
    for point in (*((x, 40) for x in (12, 30, 48)), *((x, y) for x in (0, 60) for y in (8, 20, 32))):
        draft.exit(point, 2.0)
    draft.assembly_point((30, -6))
    draft.assembly_point((30, 46))
    draft.variant("South side shut", *south)
    return draft


def care_home() -> Draft:
    """Two storeys, each with two wings of six bedrooms, and a fire door between the wings."""
    draft = Draft("Care home")
    bedrooms = []
    for storey in ("Ground floor", "Floor 1"):
        if storey == "Floor 1":
            draft.add_storey(storey, 3.0)
        level = "G" if storey == "Ground floor" else "1"
        for wing, left in (("West", 0.0), ("East", 16.0)):
            rooms = [draft.room(f"{wing} corridor", "circulation", (left, 5, left + 16, 7.4))]
            for bay, (bottom, top, front) in product(range(4), ((0, 5, 5), (7.4, 12.4, 7.4))):
                box = (left + 4 * bay, bottom, left + 4 * bay + 4, top)
                if bay == (3 if wing == "West" else 0):
                    name, use = (
                        ("Lounge", "dwelling")
                        if not bottom
                        else ("Office", "office")
                        if wing == "West"
                        else ("Lift", "lift")
                    )
                    rooms.append(draft.room(name, use, box, 0))
                    office = rooms[-1] if name == "Office" and level == "G" else None
                    if office:
                        staff = (Staffing("Carer", office, 6, 2, 30.0), Staffing("On call", office, 0, 2, 300.0))
                        staff += tuple(
                            Staffing(d.capitalize(), office, 4, 4, device=d) for d in ("evacuation chair", "sheet")
                        )
                else:
                    rooms.append(draft.room(f"Bedroom {level}{len(bedrooms) % 12 + 1:02}", "ward", box, 1))
                    bedrooms.append(rooms[-1])
                draft.door((box[0] + 2, front), 1.2)
            draft.project = compartments.mark_compartment(draft.project, rooms, f"{wing} {level}", 30.0)
        for left, door in ((-4, 0), (32, 32)):
            draft.room("Stair", "stair", (left, 0, left + 4, 12.4))
            draft.door((door, 6.2), 1.4)
            draft.change_door(rating=30.0)
        draft.door((16, 6.2), 1.6)
        draft.change_door(rating=30.0)
    draft.go_to("Ground floor")
    for x in (-2, 34):
        draft.stair((x, 8), (x, 12), 1.4, turns_back=True)
        draft.exit((x, 0), 1.4)
    for first, profile in enumerate(("escorted", "chair")):
        draft.project = settings.set_profile(draft.project, draft.scenario, bedrooms[first::3], profile)
    draft.project = care.set_care(draft.project, draft.scenario, staffing=staff, fire_compartment="West 1")
    night = replace(draft.scenario.care, is_night=True, goes_outside=True)
    draft.project = scenarios.add(draft.project, "Night, everyone out", replace(draft.scenario, care=night))
    return draft


ALL = (tower, cinema, metro, mall, hall, care_home)

if __name__ == "__main__":
    for make in ALL:
        print(make().save(Path(__file__).with_name(f"{make.__name__}.evac")))

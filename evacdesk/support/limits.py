"""How much evacdesk takes on. Each limit lies well above real use, and docs/reference/limits.md lists them all."""

from dataclasses import dataclass

from evacdesk.support.errors import InputError

MB = 1024**2


@dataclass(frozen=True)
class Limit:
    most: int
    unit: str
    advice: str

    def __str__(self) -> str:
        return f"{self.most // MB:,} MB" if self.unit == "bytes" else f"{self.most:,} {self.unit}"

    def check(self, amount: float, subject: str = "it has") -> None:
        if amount > self.most:
            raise InputError(f"{subject} more than the limit of {self}. {self.advice}")


# Files, whether they are packed or not
MODEL = Limit(2048 * MB, "bytes", "Export only the architecture, or one building at a time")
DOCUMENT = Limit(500 * MB, "bytes", "Divide the site, or leave out what is not needed")
PROJECT = Limit(1024 * MB, "bytes", "Remove some underlays, or divide the site")
TABLE = Limit(100 * MB, "bytes", "Copy only the tables that are needed into a new file")
COUNTS = Limit(20 * MB, "bytes", "Keep only the counts of one evacuation")
SETTINGS = Limit(MB, "bytes", "Check that it is the right file")

# What is in them
MEMBERS = Limit(10_000, "files", "Pack only those that are needed")
PACKING = Limit(200, "times its packed size", "No real file does, so get a fresh copy")
FREELY_PACKED = 50 * MB  # a small file may be mostly blanks
NESTING = Limit(100, "levels", "Export it again")
LINE = Limit(10_000, "characters", "Check that it is the right file")
ROWS = Limit(2_000_000, "rows", TABLE.advice)
CELLS = Limit(10_000_000, "cells", TABLE.advice)
MERGED_CELLS = Limit(2_000_000, "cells", "Unmerge them, or copy the tables into a new workbook")
DRAWN_LINES = Limit(1_000_000, "lines", "Save a copy with only the plan in it")
WALL_LINES = Limit(150_000, "lines", "Turn off the layers that hold no walls or doors, or draw a box round one plan")
ASSISTED = Limit(2_000, "assisted people", "Plan one part of the building at a time")
STAFF = Limit(500, "staff", "Plan one part of the building at a time")
DEVICES = Limit(2_000, "devices", "Leave out a kind of which everyone has their own")
LIFT_CARS = Limit(200, "lift cars", "Plan one building at a time")
FIRE_VALUES = Limit(1_500_000, "values of one quantity", "Write fewer frames")
FIRE_FRAMES = Limit(200_000, "frames", "Write fewer frames")
PIXELS = Limit(50_000_000, "pixels", "Add the picture again")
DIGITS = 100  # a longer whole number is read as a decimal, and so is out of range wherever it is used

# Networks
NODES = Limit(500_000, "nodes", "Divide the site")
ARCS = Limit(1_500_000, "arcs", "Divide the site")
GROUPS = Limit(500_000, "groups", "Join those that start in one place")
PEOPLE = Limit(2_000_000, "people", "Check the head counts and the unit of length, or divide the site")
WALK = Limit(10**9, "s", "Check its length and the speeds")  # much longer overflows the flow solver

# Places, in metres. Beyond these the unit or the coordinate system is wrong, and the work would take hours.
ROOM = Limit(5_000, "m", "Check the unit, and look for a stray corner")
RISE = Limit(500, "m", "Check the heights and their unit")
SITE_RADIUS = 50_000.0
PLAN_SIDE = 5_000.0
PLAN_WALLS = 200_000.0
LEVELS = 200  # above or below ground; a larger number is a room's or a height

# Numbers
LARGEST = 1e9  # beyond any length, flow, time or map coordinate; sums of these stay finite
SMALLEST = 1e-6  # below any real flow or speed; dividing by it stays finite

# Planning and simulating
WAIT = Limit(int(LARGEST), "s", "Check the capacities on its way out, and their unit")
SIMULATED_PEOPLE = Limit(1_000_000, "people", "Divide the site")
RESERVED_BYTES = 1_000_000_000  # by the stepped heuristics
EXACT_MODEL = 2_000_000  # variables and constraints: about 1 GB

# Onward transport
AIRLIFT_LISTS = {
    "classes": 10,
    "pickups": 500,
    "care_sites": 200,
    "bases": 200,
    "vehicles": 300,
    "travel_times": 250_000,
}
AIRLIFT_PEOPLE = 100_000
AIRLIFT_MODES = 10

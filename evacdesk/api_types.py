"""The types of the Python API's options and results. docs/reference/formats.md explains each field of a result."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal, NotRequired, TypedDict

FilePath = str | PathLike[str]
Quantity = float | str
"""A number in metres, seconds or persons, or text with a unit, such as "2 min"."""
Names = str | Sequence[str]
Row = dict[str, Any]


class Options(TypedDict, total=False):
    """The options of every command that plans a building."""

    scenario: str | None
    people: Mapping[str, int | str]
    profile: Mapping[str, str]
    pin: Mapping[str, str]
    speed: Quantity
    occupants: FilePath
    accounted_for: bool
    jurisdiction: Literal["adb", "ibc"]
    furniture: bool
    to_assembly: bool
    compartment: Mapping[str, str]
    assumptions: FilePath
    close: Names
    exits: Names
    exit_capacity: Mapping[str, Quantity]
    capacity: Mapping[str, Quantity]
    width: Mapping[str, Quantity]
    one_way: Mapping[str, str]
    stairwells: bool
    hazard: Mapping[str, Quantity]
    smoke: Mapping[str, Quantity]
    hazard_table: FilePath
    fire: FilePath
    fire_origin: str
    fire_height: Quantity
    fire_room: Mapping[str, str]
    criteria: str
    limit: Mapping[str, Quantity | None]
    clear_elsewhere: bool
    staff: Mapping[str, int | str]
    equipment: Mapping[str, str]
    staff_table: FilePath
    residents: FilePath
    night: bool
    fire_compartment: str
    all_out: bool
    lift: Mapping[str, str]
    escalator: Mapping[str, str]
    detection: Quantity
    alarm: Quantity
    pre_movement: Quantity
    aset: Mapping[str, Quantity]
    phased: bool
    phases: int
    longest_wait: Quantity
    posts: int
    longest_detour: Quantity
    time_allowance: Quantity
    signal_order: Names
    safety_factor: Quantity
    non_compliance: Quantity
    alarm_zone: Mapping[str, str]
    planner: str | None
    seed: int
    effort: Literal["quick", "normal", "thorough"]
    flow_margin: Quantity
    merge_groups: bool
    time_step: Quantity
    weights: str
    classes: int
    only_class: int
    horizon: Quantity
    time_limit: Quantity
    field: Mapping[str, str]
    decimal: Literal[".", ","]


class LoadOptions(Options, total=False):
    layer: Mapping[str, str]
    unit: Quantity
    scale: Quantity
    plan: Names
    storey_height: Quantity
    crs: str
    revises: FilePath


class CheckOptions(Options, total=False):
    rules: str
    occupancy: str
    sprinklers: bool
    voice_alarm: bool
    layout_known: bool
    occupancy_of: Mapping[str, str]


class StudyOptions(Options, total=False):
    lose_each_exit: bool
    lose_each_stair: bool
    staff_needed: bool
    sweep: str | tuple[str, Sequence[float]]
    target_time: Quantity
    runs: int
    vary_people: Quantity
    vary_speed: Quantity
    vary_ignoring: Quantity
    jobs: int


class _Printing(TypedDict, total=False):
    paper: Literal["A4", "Letter"]
    units: Literal["metric", "imperial"]


class ReportOptions(CheckOptions, StudyOptions, _Printing, total=False):
    sections: Names
    without: Names
    scenarios: bool
    block: Names
    at: Quantity
    title: str
    client: str
    reference: str
    revision: str
    date: str
    author: str
    checker: str
    scope: str
    acceptance: str
    strategy: str
    conclusions: str
    logo: FilePath


class NoticeOptions(Options, _Printing, total=False):
    cards: bool
    wardens: bool
    personal: bool
    at: Names
    storey: Names
    room: Names
    phone: str
    walls: bool
    language: Names
    wording: Names


class DrillOptions(Options, total=False):
    date: str
    time: Quantity
    counted: int
    at_exit: Names
    note: str


class Finding(TypedDict):
    severity: Literal["error", "warning", "info"]
    message: str
    subjects: list[str]
    fix: str | None
    people_left_out: int


class Move(TypedDict):
    group: str
    people: int
    route: list[str]
    start: NotRequired[float]
    rate: NotRequired[float]
    times: NotRequired[list[float]]
    arrivals: NotRequired[list[float]]
    classes: NotRequired[list[int]]
    changed: NotRequired[bool]


class Stranded(TypedDict):
    group: str
    people: int
    reason: str
    needs_assistance: bool
    name: NotRequired[str]
    node: NotRequired[str]
    floor: NotRequired[str | None]


class Zone(TypedDict):
    exit: str
    groups: int
    people: int
    time: float


class SimulatedRun(TypedDict):
    total_time: float
    queue_person_seconds: float
    held_person_seconds: float
    stranded_people: int


class SimulatedRuns(TypedDict):
    plan: SimulatedRun
    unmanaged: SimulatedRun
    phased: SimulatedRun | None
    unmanaged_quickest: SimulatedRun | None


class Margin(TypedDict):
    place: str
    subject: str
    aset: float
    rset: float
    margin: float
    left_behind: int
    late: int
    required_factor: float
    safety_factor: float | None
    percentile_95: float
    criterion: str | None
    tenable_until: float | None
    is_reached: bool
    passed: bool | None


class Safety(TypedDict):
    rset: float
    detection: float
    alarm: float
    pre_movement: float
    waiting: float
    travel: float
    trapped: int
    unhelped: int
    margins: list[Margin]
    median: float
    percentile_95: float
    runs: int
    ignoring: float
    safety_factor: float | None
    verdict: Literal["passes", "only if managed", "fails", "not checked", "no ASET"]
    uncovered: list[str]
    partial: "Safety | None"
    unmanaged: "Safety | None"


class Dose(TypedDict):
    formula: str
    highest: float | None
    exposed: int
    is_complete: bool
    groups: list[Row]
    staff: list[Row]
    unmanaged: NotRequired[Row | None]


class _Document(TypedDict):
    findings: list[Finding]


class Plan(_Document):
    planner: str
    total_time: float
    simulated: SimulatedRuns | None
    safety: Safety | None
    dose: Dose | None
    flow_margin: float
    lower_bound: float
    gap: float
    planning_seconds: float
    people: int
    people_left_out: int
    outside: int
    in_refuges: int
    ops: float
    mns: float
    er: float
    mce: int
    mean_path_length: float
    notes: list[str]
    zones: list[Zone]
    refuges: list[Row]
    moves: list[Move]
    assisted: list[Row]
    staying: list[Row]
    second_stage: list[Row]
    lift_trips: list[Row]
    stranded: list[Stranded]
    bottlenecks: list[Row]
    phased: Row | None
    stepped: Row | None


class Replan(Plan):
    at: float
    already_out: int
    not_counted: int
    total_time_before: float
    delay: float
    longest_halt: float
    changes: list[Row]
    positions: list[Row]


class Simulation(_Document):
    planner: str | None
    planned_time: float | None
    simulated: NotRequired[SimulatedRuns]
    safety: NotRequired[Safety | None]
    dose: Dose | None
    suggested_margin: NotRequired[Row | None]
    total_time: float
    queue_person_seconds: float
    standing_person_seconds: float
    held_person_seconds: float
    people: int
    zones: list[Zone]
    refuges: list[Row]
    storeys: list[Row]
    stairs: list[Row]
    queues: list[Row]
    arcs: list[Row]
    stranded: list[Stranded]


class Fire(_Document):
    program: str
    files: list[str]
    until: float
    criteria: Row
    not_judged: list[str]
    places: list[Row]
    arcs: list[Row]
    not_covered: list[str]


class DesignFires(_Document):
    scenario: str
    approved: bool
    worst: str
    fires: list[Row]


class RuleChecks(_Document):
    rules: str
    occupancy: str
    occupancy_guessed: bool
    sprinklers: bool
    voice_alarm: bool
    layout_known: bool
    other_occupancies: list[str]
    passed: bool | None
    failed: int
    not_checked: int
    notes: list[str]
    checks: list[Row]


class Study(_Document):
    baseline: Row
    cases: list[Row]
    sweep: Row | None
    largest: Row | None
    monte_carlo: Row | None
    staffing: list[Row]


class Schedule(_Document):
    method: str
    assignment: Literal["fixed", "free"]
    people: int
    delivered: int
    unserved: int
    lower_bound: int
    unserved_by_class: dict[str, int]
    bound_by_class: dict[str, int]
    optimal: bool
    gap: float
    mean_delivery: float | None
    last_delivery: float | None
    planning_seconds: float
    notes: list[str]
    unserved_at: list[Row]
    vehicles: list[Row]
    smallest_fleet: NotRequired[Row]
    comparison: NotRequired[Row]


class Export(_Document):
    output: str
    nodes: int
    arcs: int
    groups: int
    people: int
    total_time: NotRequired[float]
    stranded_people: NotRequired[int]
    files: NotRequired[list[str]]
    warnings: NotRequired[list[str]]
